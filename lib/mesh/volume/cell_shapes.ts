/** The reference cells, with their corners and edges in Gmsh's order. */
import { segmentRule, tetrahedronRule, triangleRule } from "../../numerics/quadrature.ts";
import { AXES, blend, type Vector } from "../../numerics/vector.ts";
import { ONE, Sloped } from "./sloped.ts";

/** Places in a reference cell, with weights that add up to its volume. */
export interface CellRule {
  places: Vector[];
  weights: number[];
}

/** The faces run anticlockwise, seen from outside. */
export interface Polyhedron {
  edges: number[][];
  faces: number[][];
}

export interface CellShape extends Polyhedron {
  name: "tetrahedra" | "prisms" | "hexahedra";
  corners: Vector[];
  /** The cell is a product of simplices. These are the barycentric coordinates in each. */
  coordinates(place: Vector): Sloped[][];
  /** For each corner, its number in each of those simplices. */
  indices: number[][];
  rule(degree: number): CellRule;
}

const lists = (text: string): number[][] => text.split(" ").map((word) => Array.from(word, Number));

function barycentric(place: Vector, axes: number[]): Sloped[] {
  const own = axes.map((axis) => new Sloped(place[axis], AXES[axis]));
  return [own.reduce((rest, part) => rest.plus(part, -1), ONE), ...own];
}

/** A rule in the plane, carried along z. */
function swept(base: { points: number[][]; weights: number[] }, area: number, degree: number): CellRule {
  const { points, weights } = segmentRule(degree);
  return {
    places: points.flatMap(([, z]) => base.points.map(([, x, y]): Vector => [x, y, z])),
    weights: weights.flatMap((weight) => base.weights.map((other) => area * weight * other)),
  };
}

export const TETRAHEDRON: CellShape = {
  name: "tetrahedra",
  corners: [[0, 0, 0], ...AXES],
  edges: lists("01 12 02 03 23 13"),
  faces: lists("123 032 013 021"),
  indices: lists("0 1 2 3"),
  coordinates: (place) => [barycentric(place, [0, 1, 2])],
  rule(degree): CellRule {
    const { points, weights } = tetrahedronRule(degree);
    return { places: points.map(([, x, y, z]) => [x, y, z]), weights: weights.map((weight) => weight / 6) };
  },
};

export const PRISM: CellShape = {
  name: "prisms",
  corners: lists("000 100 010 001 101 011") as unknown as Vector[],
  edges: lists("01 02 03 12 14 25 34 35 45"),
  faces: lists("021 345 0143 1254 2035"),
  indices: lists("00 10 20 01 11 21"),
  coordinates: (place) => [barycentric(place, [0, 1]), barycentric(place, [2])],
  rule: (degree) => swept(triangleRule(degree), 0.5, degree),
};

const CUBE = lists("000 100 110 010 001 101 111 011");

export const HEXAHEDRON: CellShape = {
  name: "hexahedra",
  corners: CUBE as unknown as Vector[],
  edges: lists("01 03 04 12 15 23 26 37 45 47 56 67"),
  faces: lists("0321 4567 0154 1265 2376 3047"),
  indices: CUBE,
  coordinates: (place) => [0, 1, 2].map((axis) => barycentric(place, [axis])),
  rule(degree): CellRule {
    const { points, weights } = segmentRule(degree);
    const square = {
      points: points.flatMap(([, y]) => points.map(([, x]) => [0, x, y])),
      weights: weights.flatMap((weight) => weights.map((other) => weight * other)),
    };
    return swept(square, 1, degree);
  },
};

/** By the number of corners. */
export const SHAPES: Record<number, CellShape> = { 4: TETRAHEDRON, 6: PRISM, 8: HEXAHEDRON };

/** A mesh that has pyramids is cut into tetrahedra as it is made. */
export const POLYHEDRA: Record<number, Polyhedron> = {
  ...SHAPES,
  5: { edges: lists("01 03 04 12 14 23 24 34"), faces: lists("0321 014 124 234 304") },
};

/** An edge lies in one of the simplices: the coordinates of its two ends there, and the product of those that stay. */
export function edgeFactors(shape: CellShape, coordinates: Sloped[][], [from, to]: number[]): Sloped[] {
  const one = shape.indices[from], other = shape.indices[to], along = one.findIndex((k, n) => k !== other[n]);
  const across = one.reduce((product, k, n) => n === along ? product : product.times(coordinates[n][k]), ONE);
  return [coordinates[along][one[along]], coordinates[along][other[along]], across];
}

/** A function that is 1 at each corner, and then one that is 1 at the middle of each edge and 0 on the others. */
export function shapeFunctions(shape: CellShape, place: Vector): Sloped[] {
  const coordinates = shape.coordinates(place);
  return [
    ...shape.indices.map((own) => own.reduce((product, k, n) => product.times(coordinates[n][k]), ONE)),
    ...shape.edges.map((edge) => edgeFactors(shape, coordinates, edge).reduce((a, b) => a.times(b)).times(4)),
  ];
}

/** How far a place lies inside its reference cell. It is negative outside. */
export function depthIn(shape: CellShape, [x, y, z]: Vector): number {
  const far = shape === TETRAHEDRON ? x + y + z : shape === PRISM ? Math.max(x + y, z) : Math.max(x, y, z);
  return Math.min(x, y, z, 1 - far);
}

export function centreOf(shape: CellShape, corners?: number[]): Vector {
  return blend(corners?.map((k) => shape.corners[k]) ?? shape.corners);
}

/** Triangles that make up a face. A quadrangle is cut through its least node, so that neighbours agree. */
export function trianglesOfFace(face: number[]): number[][] {
  if (face.length === 3) return [face];
  const first = face.indexOf(Math.min(...face));
  return [1, 2].map((k) => [0, k, k + 1].map((n) => face[(first + n) % 4]));
}

/** Tetrahedra that make up a cell: the cones from its least node (Dompierre et al., 1999). */
export function tetrahedraOf(nodes: number[]): number[][] {
  const apex = Math.min(...nodes),
    faces = POLYHEDRA[nodes.length].faces.map((face) => face.map((k) => nodes[k]));
  return faces.filter((face) => !face.includes(apex)).flatMap(trianglesOfFace).map((base) => [apex, ...base]);
}

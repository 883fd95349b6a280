/** Quadrature on the faces of cells. */
import { segmentRule, triangleRule } from "../../numerics/quadrature.ts";
import { blend, cross, minus, times, type Vector, vectorAt } from "../../numerics/vector.ts";
import { type CellMap, tableAt } from "./cell_map.ts";
import type { CellShape } from "./cell_shapes.ts";
import type { VolumeMesh } from "./volume_mesh.ts";
import { cellOfSide, SIDES } from "./volume_topology.ts";

export interface FacePoint {
  cell: number;
  place: Vector;
  position: Vector;
  /** The outward normal, times the area that the point stands for. */
  area: Vector;
}

/** The share of each corner of a face in each point, and the points' areas in the reference face. */
function faceRule(corners: number, degree: number): { shares: number[]; weight: number }[] {
  if (corners === 3) {
    const { points, weights } = triangleRule(degree);
    return points.map((shares, q) => ({ shares, weight: weights[q] / 2 }));
  }
  const { points, weights } = segmentRule(degree);
  return points.flatMap(([left, right], i) =>
    points.map(([low, high], j) => ({
      shares: [left * low, right * low, right * high, left * high],
      weight: weights[i] * weights[j],
    }))
  );
}

const known = new Map<string, { place: Vector; table: Float64Array; weight: number }[]>();

function placesOn(shape: CellShape, face: number, degree: number): NonNullable<ReturnType<typeof known.get>> {
  const key = `${shape.name} ${face} ${degree}`, corners = shape.faces[face].map((k) => shape.corners[k]);
  if (!known.has(key)) {
    const places = faceRule(corners.length, degree).map(({ shares, weight }) => {
      const place = blend(corners, shares);
      return { place, weight, table: tableAt(shape, place) };
    });
    known.set(key, places);
  }
  return known.get(key)!;
}

export function pointsOnSide(map: CellMap, side: number, degree: number): FacePoint[] {
  const cell = cellOfSide(side), { shape } = map.load(cell);
  const corners = shape.faces[side % SIDES].map((k) => shape.corners[k]);
  const steps = [corners[1], corners.at(-1)!].map((corner) => minus(corner, corners[0]));
  return placesOn(shape, side % SIDES, degree).map(({ place, table, weight }) => {
    map.evaluate(table);
    const area = times(cross(map.push(steps[0]), map.push(steps[1])), weight * Math.sign(map.determinant));
    return { cell, place, position: map.point, area };
  });
}

/** The normal of the polygon through some nodes, times its area. */
export function areaOf({ points }: VolumeMesh, nodes: number[]): Vector {
  const [a, b, c, d = a] = nodes.map((node) => vectorAt(points, node));
  return times(cross(minus(c, a), minus(d, b)), 0.5);
}

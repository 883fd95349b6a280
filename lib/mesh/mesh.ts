import { suggest } from "../numerics/arguments.ts";
import { indicesWhere } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import { centroidAt, type Point, pointAt, showPoint, turnAt } from "./point.ts";
import { Topology } from "./topology.ts";

/** A region or a curve goes by its name or by its number. */
export interface Named {
  readonly name: string;
  readonly number: number;
}

/** A zone is a set of triangles that all belong to the same regions. */
export interface MeshRegion extends Named {
  readonly zones: readonly number[];
}

export interface MeshCurve extends Named {
  /** Pairs of nodes. */
  readonly edges: Int32Array;
}

export interface MeshData {
  points: Float64Array;
  /** Anticlockwise. */
  triangles: Int32Array;
  zones: Int32Array;
  regions: MeshRegion[];
  curves: MeshCurve[];
  /** The middle of each curved edge, after its two nodes. */
  bends: [number, number, Point][];
  order: 1 | 2;
  /** The polygon that each triangle is part of, unless each is its own. */
  polygons?: Int32Array;
}

/** The name that every mesh has for its whole edge. */
export const OUTLINE = "outline";

/** Triangles in the plane, with named regions and curves. */
export class Mesh {
  /** x and y of each node, in metres. */
  readonly points: Float64Array;
  /** Three nodes for each, anticlockwise. */
  readonly triangles: Int32Array;
  readonly regions: readonly MeshRegion[];
  readonly curves: readonly MeshCurve[];
  /** The order of the elements that `solve` uses unless it is told otherwise. */
  readonly order: 1 | 2;
  /** @internal */
  readonly zones: Int32Array;
  /** @internal */
  readonly polygons?: Int32Array;
  /** @internal */
  readonly topology: Topology;
  /** @internal The middle of each curved side. */
  readonly bends: Map<number, Point> = new Map();

  /** Nodes that no triangle has are dropped, and so are the edges of curves that are no side of one. */
  constructor(data: MeshData) {
    const renumbered = new Int32Array(data.points.length / 2).fill(-1);
    for (let k = 0; k < data.triangles.length; k++) renumbered[data.triangles[k]] = 0;
    const kept = indicesWhere(renumbered.length, (node) => renumbered[node] === 0);
    const points = this.points = new Float64Array(2 * kept.length);
    for (let node = 0; node < kept.length; node++) {
      renumbered[kept[node]] = node;
      points[2 * node] = data.points[2 * kept[node]];
      points[2 * node + 1] = data.points[2 * kept[node] + 1];
    }
    this.triangles = data.triangles.map((node) => renumbered[node]);
    const topology = this.topology = new Topology(this.triangles, kept.length);
    const sideOf = (from: number, to: number): number =>
      renumbered[from] < 0 || renumbered[to] < 0
        ? -1
        : topology.sideBetween(renumbered[from], renumbered[to]);
    this.curves = data.curves.map(({ edges, ...named }) => ({
      ...named,
      edges: edges.filter((_, k) => sideOf(edges[k], edges[k ^ 1]) >= 0).map((node) => renumbered[node]),
    })).filter(({ edges }) => edges.length > 0);
    for (const [from, to, middle] of data.bends) {
      const side = sideOf(from, to);
      for (const either of [side, topology.twins[side]]) if (either >= 0) this.bends.set(either, middle);
    }
    this.zones = data.zones;
    this.regions = data.regions;
    this.order = data.order;
    this.polygons = data.polygons;
  }

  get nodeCount(): number {
    return this.points.length / 2;
  }

  get triangleCount(): number {
    return this.triangles.length / 3;
  }

  /** The area in m² of a region's straight-sided triangles, or of all. */
  area(region?: string | number): number {
    const { points, triangles } = this,
      zones = region === undefined ? undefined : findRegion(this, region, "area").zones;
    let total = 0;
    for (let k = 0; k < triangles.length; k += 3) {
      if (zones?.includes(this.zones[k / 3]) === false) continue;
      total += turnAt(points, triangles[k], triangles[k + 1], triangles[k + 2]) / 2;
    }
    return total;
  }
}

/** The plain data from which the same mesh can be made again. Its arrays are the mesh's own. */
export function meshData(mesh: Mesh): MeshData {
  const { points, triangles, zones, topology, order } = mesh;
  const bends = Array.from(
    mesh.bends,
    ([side, middle]): MeshData["bends"][0] => [triangles[side], topology.end(side), middle],
  );
  return {
    points,
    triangles,
    zones,
    regions: [...mesh.regions],
    curves: [...mesh.curves],
    bends,
    order,
    ...mesh.polygons && { polygons: mesh.polygons },
  };
}

function find<Entry extends Named>(entries: readonly Entry[], key: unknown): Entry | undefined {
  return entries.find(({ name }) => name === String(key)) ??
    entries.find(({ number }) => String(number) === String(key));
}

/** `others` are the entries of the other kind, with which a name may have been confused. */
export function findNamed<Entry extends Named>(
  kind: string,
  entries: readonly Entry[],
  key: unknown,
  place: string,
  others: readonly Named[],
  otherKind = "region",
): Entry {
  const entry = find(entries, key), known = [...new Set(entries.map(({ name }) => name))];
  if (entry) return entry;
  const other = find(others, key) ? ` That is the name of a ${otherKind}.` : "";
  throw new InputError(
    `${place}: the mesh has no ${kind} "${String(key)}".${other} ${suggest(String(key), known)}`,
  );
}

/** What meshes in the plane and in space share. */
export interface Zoned {
  regions: readonly MeshRegion[];
  zones: Int32Array;
  curves?: readonly Named[];
  surfaces?: readonly Named[];
}

export function findRegion({ regions, curves, surfaces }: Zoned, key: unknown, place: string): MeshRegion {
  return findNamed("region", regions, key, place, curves ?? surfaces!, curves ? "curve" : "surface");
}

/** The sides of a curve. Those of the outline have the mesh on their left. */
export function findSides(mesh: Mesh, key: unknown, place: string): Int32Array {
  const outline = { name: OUTLINE, number: NaN, edges: new Int32Array() };
  const curve = findNamed("curve", [...mesh.curves, outline], key, place, mesh.regions), { edges } = curve;
  if (curve === outline) return mesh.topology.outline;
  return Int32Array.from(
    { length: edges.length / 2 },
    (_, k) => mesh.topology.sideBetween(edges[2 * k], edges[2 * k + 1]),
  );
}

export function cellsOf(mesh: Zoned, zones: readonly number[]): Int32Array {
  const chosen = new Set(zones);
  return indicesWhere(mesh.zones.length, (cell) => chosen.has(mesh.zones[cell]));
}

export function endsOf(mesh: Mesh, side: number): [Point, Point] {
  return [pointAt(mesh.points, mesh.triangles[side]), pointAt(mesh.points, mesh.topology.end(side))];
}

/** Where a triangle is, for messages. */
export function showTriangle(mesh: Mesh, triangle: number): string {
  return showPoint(centroidAt(mesh.points, mesh.triangles, triangle));
}

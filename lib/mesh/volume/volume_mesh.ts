import { sortRange } from "../../numerics/sparse/pattern.ts";
import { boxOf, type Vector } from "../../numerics/vector.ts";
import { cellsOf, findNamed, findRegion, type MeshRegion, type Named, OUTLINE } from "../mesh.ts";
import { CellMap, tableOf } from "./cell_map.ts";
import { type CellShape, SHAPES } from "./cell_shapes.ts";
import { VolumeTopology } from "./volume_topology.ts";

export interface MeshSurface extends Named {
  /** Four nodes for each face, anticlockwise about its normal. The last of a triangle is −1. */
  readonly corners: Int32Array;
}

export interface VolumeData {
  points: Float64Array;
  /** Cell c has the nodes from `corners[starts[c]]` up to `corners[starts[c + 1]]`. */
  starts: Int32Array;
  corners: Int32Array;
  zones: Int32Array;
  regions: MeshRegion[];
  surfaces: MeshSurface[];
  /** The two nodes of each curved edge, and how far its middle lies from that of its chord. */
  bentEdges: Int32Array;
  bends: Float64Array;
  order: 1 | 2;
  /** The polyhedron that each cell is part of, unless each is its own. */
  polyhedra?: Int32Array;
}

/** Tetrahedra, prisms and hexahedra, straight or curved, with named regions and surfaces. */
export class VolumeMesh {
  /** x, y and z of each node, in metres. */
  readonly points: Float64Array;
  /** Cell c has the nodes from `corners[starts[c]]` up to `corners[starts[c + 1]]`. */
  readonly starts: Int32Array;
  readonly corners: Int32Array;
  readonly regions: readonly MeshRegion[];
  readonly surfaces: readonly MeshSurface[];
  /** 2 makes `solve` use second-order elements unless it is told otherwise. */
  readonly order: 1 | 2;
  /** @internal */
  readonly zones: Int32Array;
  /** @internal */
  readonly topology: VolumeTopology;
  /** @internal The bend of each edge. Empty if all are straight. */
  readonly bends: Float64Array;
  /** @internal The plain data from which the same mesh can be made again. */
  readonly data: VolumeData;

  /** The corners of a tetrahedron are put in rising order, so that all share one set of basis functions. */
  constructor(data: VolumeData) {
    const { starts, corners } = this.data = data;
    for (let cell = 0; cell + 1 < starts.length; cell++) {
      if (starts[cell + 1] - starts[cell] === 4) sortRange(corners, starts[cell], starts[cell + 1]);
    }
    this.points = data.points;
    this.starts = starts;
    this.corners = corners;
    this.zones = data.zones;
    this.regions = data.regions;
    this.surfaces = data.surfaces;
    this.order = data.order;
    this.topology = new VolumeTopology(starts, corners, this.nodeCount);
    this.bends = new Float64Array(data.bends.length && 3 * this.topology.edgeCount);
    for (let n = 0; 3 * n < data.bends.length; n++) {
      const edge = this.topology.edgeBetween(data.bentEdges[2 * n], data.bentEdges[2 * n + 1]);
      if (edge >= 0) this.bends.set(data.bends.subarray(3 * n, 3 * n + 3), 3 * edge);
    }
  }

  get nodeCount(): number {
    return this.points.length / 3;
  }

  get edgeCount(): number {
    return this.topology.edgeCount;
  }

  get cellCount(): number {
    return this.zones.length;
  }

  /** The least and the greatest corner of the box around the nodes. */
  get bounds(): [Vector, Vector] {
    return boxOf(this.points);
  }

  /** @internal */
  shapeOf(cell: number): CellShape {
    return SHAPES[this.starts[cell + 1] - this.starts[cell]];
  }

  /** @internal */
  nodesOf(cell: number): number[] {
    return Array.from(this.corners.subarray(this.starts[cell], this.starts[cell + 1]));
  }

  /** The volume in m³ of a region, or of all. */
  volume(region?: string | number): number {
    const cells = region === undefined
      ? this.zones.keys()
      : cellsOf(this, findRegion(this, region, "volume").zones);
    const map = new CellMap(this);
    let total = 0;
    for (const cell of cells) {
      const { tables, weights } = tableOf(map.load(cell).shape, map.curved ? 5 : 2);
      tables.forEach((table, q) => total += weights[q] * Math.abs(map.evaluate(table).determinant));
    }
    return total;
  }
}

/** The faces of a surface, each as its nodes. */
export function polygonsOf({ corners }: MeshSurface): number[][] {
  return Array.from(
    { length: corners.length / 4 },
    (_, n) => [...corners.subarray(4 * n, 4 * n + 4)].filter((node) => node >= 0),
  );
}

export function packPolygons(polygons: number[][]): Int32Array {
  const corners = new Int32Array(4 * polygons.length).fill(-1);
  polygons.forEach((nodes, n) => corners.set(nodes, 4 * n));
  return corners;
}

/** The nodes of each face of a named surface. */
export function findPolygons(mesh: VolumeMesh, key: unknown, place: string): number[][] {
  const outline = { name: OUTLINE, number: NaN, corners: new Int32Array() };
  const surface = findNamed("surface", [...mesh.surfaces, outline], key, place, mesh.regions);
  const { topology } = mesh;
  return surface === outline
    ? Array.from(topology.outline, (face) => topology.nodesOfFace(face))
    : polygonsOf(surface);
}

export function findFaces(mesh: VolumeMesh, key: unknown, place: string): Int32Array {
  return Int32Array.from(findPolygons(mesh, key, place), (nodes) => mesh.topology.faceWith(nodes));
}

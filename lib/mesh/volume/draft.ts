/** A mesh in space while it is made: cells of any shape in any order, and bends by their two nodes. */
import { norm } from "../../numerics/arrays.ts";
import { accumulate } from "../../numerics/sparse/pattern.ts";
import { blend, minus, ORIGIN, plus, type Vector, vectorAt } from "../../numerics/vector.ts";
import type { MeshRegion, Named } from "../mesh.ts";
import { POLYHEDRA, tetrahedraOf, trianglesOfFace } from "./cell_shapes.ts";
import { packPolygons, polygonsOf, VolumeMesh } from "./volume_mesh.ts";

const MOST_NODES = 2 ** 26;

/** One number for the edge between two nodes. */
export const edgeKey = (one: number, other: number): number =>
  Math.min(one, other) * MOST_NODES + Math.max(one, other);

/** Sorts nodes in place, by halving the longest side of their box, so that neighbours stay close in memory. */
function sortInSpace(points: number[], nodes: Int32Array): void {
  if (nodes.length < 2) return;
  let axis = 0, widest = 0, middle = 0, low = 0;
  for (let i = 0; i < 3; i++) {
    let least = Infinity, greatest = -Infinity;
    for (let k = 0; k < nodes.length; k++) {
      least = Math.min(least, points[3 * nodes[k] + i]);
      greatest = Math.max(greatest, points[3 * nodes[k] + i]);
    }
    if (greatest - least > widest) [axis, widest, middle] = [i, greatest - least, (least + greatest) / 2];
  }
  for (let k = 0; k < nodes.length; k++) {
    const node = nodes[k];
    if (points[3 * node + axis] >= middle) continue;
    nodes[k] = nodes[low];
    nodes[low++] = node;
  }
  if (widest === 0 || low === 0) return;
  sortInSpace(points, nodes.subarray(0, low));
  sortInSpace(points, nodes.subarray(low));
}

export class Draft {
  points: number[] = [];
  cells: number[][] = [];
  zones: number[] = [];
  /** For each cell, if they are merged. */
  polyhedra: number[] = [];
  regions: MeshRegion[] = [];
  surfaces: (Named & { polygons: number[][] })[] = [];
  bends: Map<number, Vector> = new Map();
  /** The centres of quadrangles that are curved both ways, by their diagonals, where they are known. */
  readonly centres: Map<number, Vector> = new Map();
  order: 1 | 2 = 1;

  /** Without its cells. */
  static after(mesh: VolumeMesh): Draft {
    const draft = new Draft(), { bentEdges, bends } = mesh.data;
    for (let n = 0; 3 * n < bends.length; n++) {
      draft.bends.set(edgeKey(bentEdges[2 * n], bentEdges[2 * n + 1]), vectorAt(bends, n));
    }
    draft.points = Array.from(mesh.points);
    draft.regions = [...mesh.regions];
    draft.surfaces = mesh.surfaces.map((surface) => ({
      name: surface.name,
      number: surface.number,
      polygons: polygonsOf(surface),
    }));
    draft.order = mesh.order;
    return draft;
  }

  addNode(point: Vector): number {
    return this.points.push(...point) / 3 - 1;
  }

  addCell(nodes: number[], zone: number, polyhedron?: number): void {
    if (polyhedron !== undefined) this.polyhedra.push(polyhedron);
    this.cells.push(nodes);
    this.zones.push(zone);
  }

  /** Makes an edge pass through a point halfway. */
  bendThrough(one: number, other: number, middle: Vector): void {
    const from = vectorAt(this.points, one),
      chord = minus(vectorAt(this.points, other), from),
      bend = minus(middle, plus(from, chord, 0.5));
    if (norm(bend) > 1e-7 * norm(chord)) this.bends.set(edgeKey(one, other), bend);
  }

  /** Bends the diagonal of a curved quadrangle or hexahedron through its centre. */
  #bendDiagonal(one: number, other: number, nodes: number[], edges: number[][]): void {
    const bends = edges.map(([from, to]) => this.bends.get(edgeKey(nodes[from], nodes[to])) ?? ORIGIN);
    if (bends.every((bend) => bend === ORIGIN)) return;
    const centre = blend(nodes.map((node) => vectorAt(this.points, node)));
    this.bendThrough(
      one,
      other,
      this.centres.get(edgeKey(one, other)) ?? plus(centre, blend(bends), nodes.length === 4 ? 2 : 3),
    );
  }

  cutIntoTetrahedra(): this {
    const { cells, zones, polyhedra } = this,
      ring = [[0, 1], [1, 2], [2, 3], [3, 0]],
      opposite = [6, 7, 4, 5, 2, 3, 0, 1];
    [this.cells, this.zones, this.polyhedra] = [[], [], []];
    cells.forEach((nodes, cell) => {
      const { faces, edges } = POLYHEDRA[nodes.length], apex = Math.min(...nodes);
      for (const face of this.bends.size > 0 ? faces.filter(({ length }) => length === 4) : []) {
        const corners = face.map((k) => nodes[k]), [[from, , to]] = trianglesOfFace(corners);
        this.#bendDiagonal(from, to, corners, ring);
      }
      if (nodes.length === 8) this.#bendDiagonal(apex, nodes[opposite[nodes.indexOf(apex)]], nodes, edges);
      for (const tetrahedron of tetrahedraOf(nodes)) this.addCell(tetrahedron, zones[cell], polyhedra[cell]);
    });
    for (const surface of this.surfaces) surface.polygons = surface.polygons.flatMap(trianglesOfFace);
    return this;
  }

  /** Drops the nodes that no cell has, and the faces of surfaces that are none of a cell. */
  finish(): VolumeMesh {
    if (this.cells.some(({ length }) => length === 5)) this.cutIntoTetrahedra();
    const { cells, points } = this, ranks = new Int32Array(points.length / 3).fill(-1);
    for (const nodes of cells) for (const node of nodes) ranks[node] = node;
    const kept = ranks.filter((node) => node >= 0);
    sortInSpace(points, kept);
    kept.forEach((node, rank) => ranks[node] = rank);

    // The cells go by their least node.
    const keys = new Float64Array(cells.length).map((_, cell) =>
      cells[cell].reduce((least, node) => Math.min(least, ranks[node]), Infinity) * cells.length + cell
    );
    const order = new Int32Array(keys.sort().map((key) => key % cells.length)),
      starts = new Int32Array(cells.length + 1);
    order.forEach((cell, n) => starts[n + 1] = cells[cell].length);
    accumulate(starts);
    const corners = new Int32Array(starts[cells.length]);
    order.forEach((cell, n) => cells[cell].forEach((node, k) => corners[starts[n] + k] = ranks[node]));
    const bentEdges = new Int32Array(2 * this.bends.size), bends = new Float64Array(3 * this.bends.size);
    let bent = 0;
    this.bends.forEach((bend, key) => {
      const one = ranks[Math.floor(key / MOST_NODES)], other = ranks[key % MOST_NODES];
      if (one < 0 || other < 0) return;
      bentEdges[2 * bent] = one;
      bentEdges[2 * bent + 1] = other;
      bends.set(bend, 3 * bent++);
    });
    const mesh = new VolumeMesh({
      points: new Float64Array(3 * kept.length).map((_, k) => points[3 * kept[Math.floor(k / 3)] + k % 3]),
      starts,
      corners,
      zones: order.map((cell) => this.zones[cell]),
      regions: this.regions,
      surfaces: [],
      bentEdges: bentEdges.slice(0, 2 * bent),
      bends: bends.slice(0, 3 * bent),
      order: this.order,
      ...this.polyhedra.length > 0 && { polyhedra: order.map((cell) => this.polyhedra[cell]) },
    });
    for (const { polygons, ...named } of this.surfaces) {
      const faces = polygons.map((nodes) => nodes.map((node) => ranks[node]))
        .filter((nodes) => !nodes.includes(-1) && mesh.topology.faceWith(nodes) >= 0);
      if (faces.length > 0) mesh.data.surfaces.push({ ...named, corners: packPolygons(faces) });
    }
    return mesh;
  }
}

const cut = new WeakMap<VolumeMesh, VolumeMesh>();

/** The same mesh with straight edges. */
export function straightened(mesh: VolumeMesh): VolumeMesh {
  return mesh.bends.length > 0
    ? new VolumeMesh({ ...mesh.data, bentEdges: new Int32Array(), bends: new Float64Array() })
    : mesh;
}

/** The same mesh in tetrahedra alone. */
export function inTetrahedra(mesh: VolumeMesh): VolumeMesh {
  if (mesh.corners.length === 4 * mesh.cellCount) return mesh;
  if (!cut.has(mesh)) {
    const draft = Draft.after(mesh);
    mesh.zones.forEach((zone, cell) => draft.addCell(mesh.nodesOf(cell), zone));
    cut.set(mesh, draft.cutIntoTetrahedra().finish());
  }
  return cut.get(mesh)!;
}

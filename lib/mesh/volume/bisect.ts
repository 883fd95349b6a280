/** Refinement of tetrahedra by halving their longest edges (Rivara, 1991). New nodes follow the curved geometry. */
import { norm } from "../../numerics/arrays.ts";
import { blend, minus, type Vector, vectorAt } from "../../numerics/vector.ts";
import { CellMap } from "./cell_map.ts";
import { TETRAHEDRON } from "./cell_shapes.ts";
import { Draft, edgeKey } from "./draft.ts";
import type { VolumeMesh } from "./volume_mesh.ts";

const EDGES = [0, 1, 2, 3, 4, 5];

/** Halves the `counts[cell]` longest edges of each tetrahedron, and as many more as keep the mesh whole and in shape. */
export function bisect(mesh: VolumeMesh, counts: ArrayLike<number>): VolumeMesh {
  const { topology, points } = mesh, { edges } = topology, draft = Draft.after(mesh), map = new CellMap(mesh);
  const lengths = new Float64Array(topology.edgeCount).map((_, edge) =>
    norm(minus(vectorAt(points, edges[2 * edge]), vectorAt(points, edges[2 * edge + 1])))
  );
  const longerFirst = (one: number, other: number): number => lengths[other] - lengths[one] || one - other;
  const ranked = Array.from(
    mesh.zones,
    (_, cell) => EDGES.map((k) => topology.edgeOf(cell, k)).sort(longerFirst),
  );
  const marked = new Uint8Array(lengths.length), middles = new Int32Array(lengths.length).fill(-1);
  ranked.forEach((own, cell) => own.slice(0, counts[cell]).forEach((edge) => marked[edge] = 1));
  for (let changed = true; changed;) {
    changed = false;
    for (const own of ranked) {
      if (marked[own[0]] || !own.some((edge) => marked[edge])) continue;
      marked[own[0]] = 1;
      changed = true;
    }
  }
  /** All take their edges in one order, so the two sides of a face agree. */
  const halved = (nodes: number[], own: number[]): number[][] =>
    own.filter((edge) => marked[edge]).reduce((parts, edge) => {
      const ends = [edges[2 * edge], edges[2 * edge + 1]];
      return parts.flatMap((part) =>
        ends.every((end) => part.includes(end))
          ? ends.map((end) => part.map((node) => node === end ? middles[edge] : node))
          : [part]
      );
    }, [nodes]);

  ranked.forEach((own, cell) => {
    const nodes = mesh.nodesOf(cell),
      places = new Map(nodes.map((node, k) => [node, TETRAHEDRON.corners[k]]));
    const halfway = (ends: number[]): Vector => blend(ends.map((node) => places.get(node)!));
    map.load(cell);
    for (const edge of own.filter((edge) => marked[edge])) {
      const place = halfway([edges[2 * edge], edges[2 * edge + 1]]);
      if (middles[edge] < 0) middles[edge] = draft.addNode(map.pointAt(place));
      places.set(middles[edge], place);
    }
    for (const part of halved(nodes, own)) {
      draft.addCell(part, mesh.zones[cell]);
      for (const [from, to] of map.curved ? TETRAHEDRON.edges : []) {
        const ends = [part[from], part[to]];
        if (Math.max(ends[0], ends[1]) >= mesh.nodeCount && !draft.bends.has(edgeKey(ends[0], ends[1]))) {
          draft.bendThrough(ends[0], ends[1], map.pointAt(halfway(ends)));
        }
      }
    }
  });
  marked.forEach((isMarked, edge) =>
    isMarked && draft.bends.delete(edgeKey(edges[2 * edge], edges[2 * edge + 1]))
  );
  for (const surface of draft.surfaces) {
    surface.polygons = surface.polygons.flatMap((nodes) =>
      halved(nodes, nodes.map((node, k) => topology.edgeBetween(node, nodes[(k + 1) % 3])).sort(longerFirst))
    );
  }
  return draft.finish();
}

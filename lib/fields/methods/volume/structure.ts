/** What the linear solvers need to know of an edge space. */
import { cochainsOn, spanningTree } from "../../../mesh/volume/cochains.ts";
import { EDGE, NODE } from "../../../mesh/volume/marks.ts";
import { indicesWhere } from "../../../numerics/arrays.ts";
import { type Transfer, transferOf } from "../../../numerics/sparse/transfer.ts";
import type { Structure } from "../../system/solving.ts";
import type { EdgeSpace } from "./edge_space.ts";

/** The corrections along x, y and z overlap, and together they would overshoot. */
const COMPONENT_SHARE = 0.8;

/** `hasGates` says that part of the outline is free, so that a field with no curl may go round a hole in the mesh. */
export function structureOf(space: EdgeSpace, hasGates = false): Structure {
  const { mesh, lowest, interior, owners, gradients, firsts } = space,
    { points, topology: { edges, faceCount } } = mesh;
  const ofEdges = firsts.lowest[EDGE], ofNodes = firsts.nodal[NODE], edgeOf = new Int32Array(lowest).fill(-1);
  ofEdges?.forEach((unknown, edge) => unknown >= 0 && (edgeOf[unknown] = edge));
  const fromNodes = (weightOf: (from: number, to: number, end: number) => number): Transfer =>
    transferOf(lowest, mesh.nodeCount, (unknown, add) => {
      const at = 2 * edgeOf[unknown];
      for (let end = 0; at >= 0 && end < 2; end++) {
        add(edges[at + end], weightOf(edges[at], edges[at + 1], end));
      }
    });
  return {
    lowest,
    interior,
    owners,
    gradients,
    subspaces: () => [
      ofNodes
        ? {
          transfer: transferOf(lowest, lowest, (unknown, add) =>
            edgeOf[unknown] < 0 && unknown < space.firstExtra && add(unknown, 1)),
          share: 1,
        }
        : { transfer: fromNodes((_, __, end) => 2 * end - 1), share: 1, gradients: true },
      ...(ofEdges ? [0, 1, 2] : []).map((axis) => (
        {
          transfer: fromNodes((from, to) => (points[3 * to + axis] - points[3 * from + axis]) / 2),
          share: COMPONENT_SHARE,
        }
      )),
    ],
    gauge(isFree, isDamped): number[] {
      if (!ofEdges) return [];
      // Beside a scalar potential every gradient is one too many. Without one, eddy currents fix those in conductors.
      const fixed = Uint8Array.from(
        ofEdges,
        (unknown) => Number(unknown < 0 || !isFree(unknown) || (!ofNodes && isDamped(unknown))),
      );
      const used = Uint8Array.from(ofEdges, (unknown) => Number(unknown >= 0 || !!ofNodes));
      if (!hasGates) return spanningTree(mesh, used, fixed).map((edge) => ofEdges[edge]);
      const { tree, pivots } = cochainsOn(mesh, indicesWhere(faceCount, () => true), fixed);
      return [...tree, ...pivots].map((edge) => ofEdges[edge]);
    },
  };
}

import type { Mesh } from "../mesh.ts";
import { squaredDistanceAt, turnAt } from "../point.ts";
import { previousSide } from "../topology.ts";

/** The signed square of the sine of the smallest angle in the triangles around a node. */
function worstAround({ points, triangles, topology }: Mesh, node: number): number {
  let worst = 1;
  for (let k = topology.starts[node]; k < topology.starts[node + 1]; k++) {
    const b = topology.end(topology.leaving[k]), c = triangles[previousSide(topology.leaving[k])];
    const p = squaredDistanceAt(points, node, b), q = squaredDistanceAt(points, b, c);
    const r = squaredDistanceAt(points, c, node), area = turnAt(points, node, b, c);
    worst = Math.min(worst, area * Math.abs(area) * Math.min(p, q, r) / (p * q * r));
  }
  return worst;
}

/** Moves each of the `free` nodes to the mean of its neighbours, if that does not sharpen the worst angle there. */
export function smooth(mesh: Mesh, free: Int32Array): void {
  const { points, topology } = mesh;
  for (let sweep = 0; sweep < 3; sweep++) {
    for (const node of free) {
      const x = points[2 * node], y = points[2 * node + 1], before = worstAround(mesh, node);
      const first = topology.starts[node], count = topology.starts[node + 1] - first;
      points[2 * node] = points[2 * node + 1] = 0;
      for (let k = first; k < first + count; k++) {
        points[2 * node] += points[2 * topology.end(topology.leaving[k])] / count;
        points[2 * node + 1] += points[2 * topology.end(topology.leaving[k]) + 1] / count;
      }
      if (worstAround(mesh, node) >= before) continue;
      points[2 * node] = x;
      points[2 * node + 1] = y;
    }
  }
}

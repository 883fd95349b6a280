import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import type { Surface } from "./surface.ts";

/**
 * The closed strips of triangles that go round a surface's handles and holes, each as the sides by which it leaves its
 * triangles. One tree spans the triangles and another the nodes, and each edge in neither closes a strip (Eppstein, 2003).
 */
export function cyclesOf({ triangles, nodes, topology, pieces }: Surface): number[][] {
  const { twins } = topology,
    triangleOf = (side: number): number => Math.floor(side / 3),
    sets = new DisjointSets(nodes.length);
  // The side by which each triangle leads towards its root, and how far that is.
  const homeward = new Int32Array(triangles.length / 3).fill(-1), depths = homeward.slice();
  for (const [root] of pieces) {
    depths[root] = 0;
    const queue = [root], rim: number[] = [];
    for (const t of queue) {
      for (let side = 3 * t; side < 3 * t + 3; side++) {
        const other = triangleOf(twins[side]);
        if (other < 0) rim.push(triangles[side]);
        else if (depths[other] < 0) {
          [homeward[other], depths[other]] = [twins[side], depths[t] + 1];
          queue.push(other);
        }
      }
    }
    for (const node of rim) sets.join(node, rim[0]);
  }
  const inTree = (side: number): boolean => homeward[triangleOf(side)] === side;
  const closing = Array.from(twins.keys()).filter((side) =>
    twins[side] > side && !inTree(side) && !inTree(twins[side])
  )
    .sort((a, b) => depths[triangleOf(b)] - depths[triangleOf(a)]).filter((side) =>
      !sets.join(triangles[side], topology.end(side))
    );
  return closing.map((side) => {
    const exits = [side];
    for (let behind = triangleOf(side), ahead = triangleOf(twins[side]); behind !== ahead;) {
      if (depths[ahead] >= depths[behind]) ahead = triangleOf(twins[exits[exits.push(homeward[ahead]) - 1]]);
      else behind = triangleOf(exits[exits.push(twins[homeward[behind]]) - 1]);
    }
    return exits;
  });
}

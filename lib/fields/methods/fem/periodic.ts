import { endsOf, type Mesh } from "../../../mesh/mesh.ts";
import { distance, showPoint } from "../../../mesh/point.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Boundary } from "../../problem/boundaries.ts";
import type { Space } from "./space.ts";

/** Sides of the outline as chains, each in its order. A closed one starts anywhere. */
export function chainsOf({ triangles, topology }: Mesh, sides: Iterable<number>): number[][] {
  const leaving = new Map([...sides].map((side) => [triangles[side], side])), chains: number[][] = [];
  const reached = new Set([...sides].map((side) => topology.end(side))), nodes = [...leaving.keys()];
  for (let node of [...nodes.filter((start) => !reached.has(start)), ...nodes]) {
    const chain: number[] = [];
    for (let side; (side = leaving.get(node)) !== undefined; node = topology.end(side)) {
      chain.push(side);
      leaving.delete(node);
    }
    if (chain.length > 0) chains.push(chain);
  }
  return chains;
}

/** Ties each node of a periodic edge to its image. Whether shifted or turned, the image runs the other way round. */
export function tiePeriodic(space: Space, { name, sides, partner }: Boundary): void {
  const { mesh } = space.device, chains = [sides, partner!.sides].map((list) => chainsOf(mesh, list));
  const refuse = (cause: string, remedy: string): InputError =>
    new InputError(
      `solve: boundaries: the periodic edges "${name}" and "${partner!.name}" ${cause}. ${remedy}`,
    );
  if (chains.some((list) => list.length !== 1)) {
    throw refuse("are not each in one piece", "Pair them piece by piece.");
  }
  const one = chains[0][0],
    other = chains[1][0].reverse(),
    lengthOf = (side: number): number => distance(...endsOf(mesh, side));
  const remedy = `Give createMesh { periodic: ["${name}", "${
    partner!.name
  }"] }, or use Gmsh's Periodic Curve.`;
  if (one.length !== other.length) throw refuse(`have ${one.length} and ${other.length} elements`, remedy);
  one.forEach((side, n) => {
    if (Math.abs(lengthOf(side) / lengthOf(other[n]) - 1) > 1e-4) {
      throw refuse(`have different nodes from ${showPoint(endsOf(mesh, side)[0])} on`, remedy);
    }
    const [start, end, ...middle] = space.nodesOn(other[n]), images = [end, start, ...middle];
    space.nodesOn(side).forEach((node, k) => space.tie(node, images[k], partner!.sign));
  });
}

import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import type { Rows } from "../../system/terms.ts";
import type { MagneticPart } from "../method.ts";

/** One unknown from each connected part of the mesh that has none of the `fixed` ones, with the test of that part. */
export function looseParts(
  size: number,
  parts: MagneticPart[],
  fixed: Iterable<number>,
  rows?: Rows,
): { unknown: number; holds: (unknown: number) => boolean }[] {
  const sets = new DisjointSets(size), loose = [];
  for (const { points: { unknowns, width } } of parts) {
    for (let k = 0; k < unknowns.length; k++) if (k % width) sets.join(unknowns[k - 1], unknowns[k]);
  }
  rows?.forEach((row, slave) => row.forEach((_, master) => sets.join(slave, master)));
  const anchored = new Set(Array.from(fixed, (unknown) => sets.find(unknown)));
  for (let unknown = 0; unknown < size; unknown++) {
    if (sets.find(unknown) !== unknown || anchored.has(unknown)) continue;
    loose.push({ unknown, holds: (other: number) => sets.find(other) === unknown });
  }
  return loose;
}

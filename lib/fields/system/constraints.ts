/** Which unknowns are free, and the signs of a problem that has no solution. */
import { indicesWhere } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { ReducedMatrix } from "./reduced_matrix.ts";
import type { Anchor, Terms } from "./terms.ts";

export function freeUnknowns(
  size: number,
  held: number[],
  anchors: Anchor[],
  moves = (_: number): boolean => true,
): Int32Array {
  const fixed = new Set([...held, ...anchors.map(({ unknown }) => unknown)]);
  return indicesWhere(size, (unknown) => moves(unknown) && !fixed.has(unknown));
}

/** An anchor that bears more than the iteration and rounding leave over shows a problem with no solution. */
export function checkAnchors(
  anchors: Anchor[],
  reactionAt: (unknown: number) => number,
  leftOver: number,
  loads: number,
): void {
  for (const { unknown, complaint } of anchors) {
    const reaction = Math.abs(reactionAt(unknown));
    if (complaint && reaction > 100 * leftOver + 1e-7 * loads) {
      throw new InputError(complaint(formatNumber(reaction, 3)));
    }
  }
}

/** Throws if the unknown that had no pivot is one of the circuit's. */
export function refuseSingular({ free, solver }: ReducedMatrix, { names }: Terms): void {
  const name = names.get(free[solver.singularAt]);
  if (!name) return;
  throw new InputError(
    `solve: the circuit is singular: nothing fixes ${name}. Windings that share all their flux, or an exact resonance, ` +
      "need a resistance.",
  );
}

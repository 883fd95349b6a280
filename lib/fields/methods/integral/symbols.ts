/**
 * The inverse of an operator on a surface, from what it does to a wave of each length. That is a sum of low-pass filters,
 * each of which is one sparse solution, so the iterations do not grow as the surface is refined.
 */
import { addScaled, indicesWhere } from "../../../numerics/arrays.ts";
import { Complex } from "../../../numerics/complex.ts";
import type { Orderings } from "../../../numerics/sparse/analysis.ts";
import { GaugedSolver } from "../../../numerics/sparse/gauged.ts";
import { addMultiple } from "../../../numerics/sparse/krylov.ts";
import { patternOf, slotOf } from "../../../numerics/sparse/pattern.ts";
import { addProlonged, restrictTo, type Transfer } from "../../../numerics/sparse/transfer.ts";
import type { Points } from "../../system/points.ts";
import { assemble } from "../../system/system.ts";
import { isotropicTerm } from "../../system/terms.ts";

export interface Block {
  /** With S from the slopes and M from the values, a wave has S = k²·M, and the operator is `symbol(k)`·M. */
  slopes: Points;
  values: Points;
  symbol(wavenumber: number): Complex;
  /** The least and the greatest wavenumber at which the symbol changes. */
  band: number[];
  /** From its own unknowns, if those are not the field's. */
  lift?: Transfer;
}

const RATIO = 4;

/** Gives the function that adds the inverse's image of a complex vector to another. */
export function inverseOf(
  { slopes, values, symbol, band: [least, greatest], lift }: Block,
  whole: number,
): (x: Float64Array[], y: Float64Array[]) => void {
  const size = lift?.width ?? whole,
    pattern = patternOf(size, [slopes, values]),
    [stiffness, mass] = [slopes, values].map((points) => assemble([isotropicTerm(points, 1)], pattern));
  const kept = indicesWhere(size, (n) => stiffness[slotOf(pattern, n, n)] > 0),
    orderings: Orderings = new Map(),
    gain = (k: number): Complex => new Complex(1).over(symbol(k));
  const count = kept.length && Math.max(1, Math.ceil(Math.log(greatest / least) / Math.log(RATIO)) + 1);
  const corners = Array.from({ length: count }, (_, n) => least * RATIO ** n);
  let weights = corners.map((corner) => gain(corner).times(corner ** 2));
  // Each weight is scaled by what the sum misses at its own corner.
  for (let round = 0; round < 12; round++) {
    weights = weights.map((weight, n, all) =>
      weight.times(gain(corners[n])).over(
        all.reduce(
          (total, other, m) => total.plus(other.times(1 / (corners[n] ** 2 + corners[m] ** 2))),
          new Complex(0),
        ),
      )
    );
  }
  const filters = corners.map((corner, n) => {
    const solver = new GaugedSolver(pattern, kept, 0, orderings);
    solver.factorise({ values: stiffness.map((value, k) => value + corner ** 2 * mass[k]) });
    return { solver, weight: weights[n] };
  });
  return (x, y) => {
    const right = new Float64Array(2 * size), total = right.slice();
    x.forEach((part, n) =>
      lift ? restrictTo(lift, part, right.subarray(n * size, (n + 1) * size)) : right.set(part, n * size)
    );
    for (const { solver, weight } of filters) {
      const image = right.slice();
      for (const at of [0, size]) solver.solve(image.subarray(at, at + size));
      addMultiple(total, image, weight);
    }
    y.forEach((part, n) => {
      const own = total.subarray(n * size, (n + 1) * size);
      if (lift) addProlonged(lift, own, part);
      else addScaled(part, own, 1);
    });
  };
}

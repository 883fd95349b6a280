import { tabulate } from "./arrays.ts";

/** Between the two nearest of some sorted values. */
function quantileOf(sorted: Float64Array, share: number): number {
  const at = share * (sorted.length - 1), below = Math.floor(at);
  return sorted[below] + (at - below) * (sorted[Math.ceil(at)] - sorted[below]);
}

/** The median of some curves at each sample, and the band that holds the share `level` of them. */
export class Band {
  readonly lower: Float64Array;
  readonly median: Float64Array;
  readonly upper: Float64Array;
  readonly count: number;

  constructor(
    curves: ArrayLike<number>[],
    readonly x: Float64Array,
    readonly level: number,
    readonly names: { x: string; y: string },
  ) {
    const sorted = Array.from(x, (_, n) => Float64Array.from(curves, (curve) => curve[n]).sort());
    const at = (share: number): Float64Array => tabulate(x.length, (n) => quantileOf(sorted[n], share));
    this.lower = at((1 - level) / 2);
    this.median = at(0.5);
    this.upper = at((1 + level) / 2);
    this.count = curves.length;
  }
}

import { tabulate } from "./arrays.ts";
import { quantile } from "./noise.ts";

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
    const samples = Array.from(x, (_, n) => curves.map((curve) => curve[n]));
    const at = (share: number): Float64Array => tabulate(x.length, (n) => quantile(samples[n], share));
    this.lower = at((1 - level) / 2);
    this.median = at(0.5);
    this.upper = at((1 + level) / 2);
    this.count = curves.length;
  }
}

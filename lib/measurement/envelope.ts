/** The two branches of a simple loop, each as a rising function of one field. */
import { extent, interpolate, tabulate } from "../numerics/arrays.ts";
import { isotonic } from "../numerics/statistics.ts";

/** Points of a curve, with `x` rising strictly. */
export interface Sweep {
  x: Float64Array;
  y: Float64Array;
}

/** The rising curve nearest to scattered points. It keeps the area below them. */
export function risingCurve(x: ArrayLike<number>, y: ArrayLike<number>): Sweep {
  const { x: nodes, y: values } = sortedCurve(x, y);
  return {
    x: nodes,
    y: isotonic(values, nodes.map((node, i) => (nodes[i + 1] ?? node) - (nodes[i - 1] ?? node))),
  };
}

/** Points in the order of x. Those with the same x are averaged. */
function sortedCurve(x: ArrayLike<number>, y: ArrayLike<number>): Sweep {
  const order = new Uint32Array(x.length).map((_, i) => i).sort((i, j) => x[i] - x[j]),
    xs: number[] = [],
    ys: number[] = [];
  for (let first = 0, end = 0; first < order.length; first = end) {
    let total = 0;
    for (; end < order.length && x[order[end]] === x[order[first]]; end++) total += y[order[end]];
    xs.push(x[order[first]]);
    ys.push(total / (end - first));
  }
  return { x: Float64Array.from(xs), y: Float64Array.from(ys) };
}

export function valueOn({ x, y }: Sweep, at: number): number {
  return interpolate(x, y, Math.max(x[0], Math.min(x[x.length - 1], at)));
}

/** The indices of the samples on the way down from the greatest x to the least, and on the way back. */
export function splitAtTips(x: Float64Array): { falling: Uint32Array; rising: Uint32Array } {
  const count = x.length, [bottom, top] = extent(x).map((end) => x.indexOf(end));
  const between = (from: number, to: number): Uint32Array =>
    new Uint32Array((to - from + count) % count + 1).map((_, n) => (from + n) % count);
  return { falling: between(top, bottom), rising: between(bottom, top) };
}

/** A loop made symmetric about the origin. Its rising branch is the mirror image of its falling one. */
export class Envelope {
  readonly amplitude: number;
  /** The output at the tip. */
  readonly height: number;
  readonly #falling: Sweep;
  readonly #rising: Sweep;
  readonly #centre: number;

  /** `x` is the field that the branches are functions of. They are made to rise unless `asMeasured`. */
  constructor(x: Float64Array, y: Float64Array, asMeasured = false) {
    const { falling, rising } = splitAtTips(x), [least, greatest] = extent(x);
    [this.#falling, this.#rising] = [falling, rising].map((indices) =>
      (asMeasured ? sortedCurve : risingCurve)(
        tabulate(indices.length, (n) => x[indices[n]]),
        tabulate(indices.length, (n) => y[indices[n]]),
      )
    );
    this.#centre = (least + greatest) / 2;
    this.amplitude = (greatest - least) / 2;
    this.height = this.middle(this.amplitude);
  }

  falling(x: number): number {
    return (valueOn(this.#falling, this.#centre + x) - valueOn(this.#rising, this.#centre - x)) / 2;
  }

  /** The mean of the two branches, which is odd. */
  middle(x: number): number {
    return (this.falling(x) - this.falling(-x)) / 2;
  }

  /** How far the falling branch lies above the mean, which is even. It is negative if x is B. */
  halfGap(x: number): number {
    return (this.falling(x) + this.falling(-x)) / 2;
  }

  /** `count` intervals from 0 to the tip, of about equal length along the branches. */
  evenNodes(count: number): Float64Array {
    const given = [this.#falling, this.#rising].flatMap(({ x }) =>
      Array.from(x, (value) => Math.abs(value - this.#centre))
    );
    const x = Float64Array.from(
      new Set([0, ...given.filter((value) => value < this.amplitude), this.amplitude]),
    ).sort();
    const length = x.map((value) => value / this.amplitude + this.middle(value) / (this.height || 1));
    return tabulate(
      count + 1,
      (n) => n === count ? this.amplitude : interpolate(length, x, length[length.length - 1] * n / count),
    );
  }
}

import { findInterval, tabulate } from "./arrays.ts";
import { Curve } from "./curve.ts";

/** Slopes at the nodes that keep a cubic Hermite interpolant monotone (Fritsch and Butland, 1984). */
function monotoneSlopes(nodes: Float64Array, values: Float64Array): Float64Array {
  const last = nodes.length - 1;
  const widths = tabulate(last, (i) => nodes[i + 1] - nodes[i]);
  const secants = tabulate(last, (i) => (values[i + 1] - values[i]) / widths[i]);
  // At an end, the trend of two secants is carried on geometrically, so that the slope keeps its sign.
  const endSlope = (end: number, next: number): number => {
    const trend = secants[end] * secants[next] > 0 ? secants[end] / secants[next] : 1;
    return secants[end] * Math.min(2, trend ** (widths[end] / (widths[end] + widths[next])));
  };
  return tabulate(last + 1, (i) => {
    if (last === 1) return secants[0];
    if (i === 0 || i === last) return i === 0 ? endSlope(0, 1) : endSlope(last - 1, last - 2);
    if (secants[i - 1] * secants[i] <= 0) return 0;
    const before = 2 * widths[i] + widths[i - 1], after = widths[i] + 2 * widths[i - 1];
    return (before + after) / (before / secants[i - 1] + after / secants[i]);
  });
}

/** The once differentiable curve through given points that has no extremes between them. */
export class ShapePreserving extends Curve {
  protected readonly slopes: Float64Array;
  #interval = 0;

  constructor(protected readonly nodes: Float64Array, protected readonly values: Float64Array) {
    super();
    this.slopes = monotoneSlopes(nodes, values);
  }

  at(x: number): void {
    const { nodes, values, slopes } = this, i = this.#interval = findInterval(nodes, x, this.#interval);
    const width = nodes[i + 1] - nodes[i], t = (x - nodes[i]) / width;
    const secant = (values[i + 1] - values[i]) / width;
    const quadratic = 3 * secant - 2 * slopes[i] - slopes[i + 1],
      cubic = slopes[i] + slopes[i + 1] - 2 * secant;
    this.value = values[i] + width * t * (slopes[i] + t * (quadratic + t * cubic));
    this.slope = slopes[i] + t * (2 * quadratic + 3 * t * cubic);
  }
}

/**
 * The odd extension of such a curve, for points that start at the origin. Beyond the last point its slope tends to
 * `finalSlope` as 1/x², the usual approach to saturation. Without one the curve goes straight on, but never falls.
 */
export class MonotoneCubic extends ShapePreserving {
  constructor(nodes: Float64Array, values: Float64Array, private readonly finalSlope?: number) {
    super(nodes, values);
    this.slopes[0] = values[1] / nodes[1]; // An odd curve has no curvature at the origin.
  }

  override at(x: number): void {
    const { nodes, values } = this, size = Math.abs(x), last = nodes.length - 1;
    if (size < nodes[last]) super.at(size);
    else {
      const initial = Math.max(0, this.slopes[last]),
        final = this.finalSlope ?? initial,
        decay = nodes[last] / size;
      this.value = values[last] + (size - nodes[last]) * (final + (initial - final) * decay);
      this.slope = final + (initial - final) * decay * decay;
    }
    this.value *= Math.sign(x);
  }
}

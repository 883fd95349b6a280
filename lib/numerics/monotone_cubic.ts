import { findInterval, tabulate } from "./arrays.ts";
import { Curve } from "./curve.ts";

/** Slopes at the nodes that keep a cubic Hermite interpolant monotone (Fritsch and Butland, 1984). */
function monotoneSlopes(nodes: Float64Array, values: Float64Array): Float64Array {
  const last = nodes.length - 1;
  const widths = tabulate(last, (i) => nodes[i + 1] - nodes[i]);
  const secants = tabulate(last, (i) => (values[i + 1] - values[i]) / widths[i]);
  return tabulate(last + 1, (i) => {
    if (i === 0 || last === 1) return secants[0];
    if (i === last) {
      // The trend of the last two secants, carried on geometrically so that the slope stays positive.
      const trend = secants[i - 2] > 0 ? secants[i - 1] / secants[i - 2] : 1;
      return secants[i - 1] * Math.min(2, trend ** (widths[i - 1] / (widths[i - 1] + widths[i - 2])));
    }
    if (secants[i - 1] === 0 || secants[i] === 0) return 0;
    const before = 2 * widths[i] + widths[i - 1], after = widths[i] + 2 * widths[i - 1];
    return (before + after) / (before / secants[i - 1] + after / secants[i]);
  });
}

/**
 * The odd, monotone, once differentiable curve through points that start at the origin. Beyond the last point
 * its slope tends to `finalSlope` as 1/x², the usual approach to saturation, or stays as it is if none is given.
 */
export class MonotoneCubic extends Curve {
  readonly #slopes: Float64Array;
  #interval = 0;

  constructor(
    private readonly nodes: Float64Array,
    private readonly values: Float64Array,
    private readonly finalSlope?: number,
  ) {
    super();
    this.#slopes = monotoneSlopes(nodes, values);
  }

  at(x: number): void {
    const { nodes, values } = this, slopes = this.#slopes;
    const size = Math.abs(x), last = nodes.length - 1;
    if (size >= nodes[last]) {
      const final = this.finalSlope ?? slopes[last], decay = nodes[last] / size;
      this.value = Math.sign(x) *
        (values[last] + (size - nodes[last]) * (final + (slopes[last] - final) * decay));
      this.slope = final + (slopes[last] - final) * decay * decay;
      return;
    }
    const i = this.#interval = findInterval(nodes, size, this.#interval);
    const width = nodes[i + 1] - nodes[i], t = (size - nodes[i]) / width;
    const secant = (values[i + 1] - values[i]) / width;
    const quadratic = 3 * secant - 2 * slopes[i] - slopes[i + 1],
      cubic = slopes[i] + slopes[i + 1] - 2 * secant;
    this.value = Math.sign(x) * (values[i] + width * t * (slopes[i] + t * (quadratic + t * cubic)));
    this.slope = slopes[i] + t * (2 * quadratic + 3 * t * cubic);
  }
}

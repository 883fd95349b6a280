import { findInterval } from "./arrays.ts";
import { ConvergenceError } from "./errors.ts";

/** A function of one variable. `at(x)` leaves its result in `value` and `slope`, and so allocates nothing. */
export abstract class Curve {
  value = 0;
  slope = 0;
  abstract at(x: number): void;
}

/** The line through the origin. */
export class Line extends Curve {
  constructor(gradient: number) {
    super();
    this.slope = gradient;
  }

  at(x: number): void {
    this.value = this.slope * x;
  }
}

/** A curve plus a line through the origin. */
export class Sheared extends Curve {
  constructor(private readonly curve: Curve, private readonly gradient: number) {
    super();
  }

  at(x: number): void {
    this.curve.at(x);
    this.value = this.curve.value + this.gradient * x;
    this.slope = this.curve.slope + this.gradient;
  }
}

/** The odd function that joins points from the origin by straight lines, and is level beyond the last. */
export class Polyline extends Curve {
  #interval = 0;

  constructor(private readonly nodes: Float64Array, private readonly values: Float64Array) {
    super();
  }

  at(x: number): void {
    const { nodes, values } = this;
    const size = Math.min(Math.abs(x), nodes[nodes.length - 1]);
    const i = this.#interval = findInterval(nodes, size, this.#interval);
    const slope = (values[i + 1] - values[i]) / (nodes[i + 1] - nodes[i]);
    this.value = Math.sign(x) * (values[i] + slope * (size - nodes[i]));
    this.slope = size < Math.abs(x) ? 0 : slope;
  }
}

/** The inverse of an odd, increasing curve. */
export class Inverse extends Curve {
  readonly #initialSlope: number;

  constructor(private readonly curve: Curve) {
    super();
    curve.at(0);
    this.#initialSlope = curve.slope > 0 ? curve.slope : 1;
  }

  at(y: number): void {
    const size = Math.abs(y);
    this.value = Math.sign(y) * findRoot(this.curve, size, size / this.#initialSlope, 0, Infinity, 0);
    this.slope = 1 / this.curve.slope;
  }
}

/**
 * Solves `curve(x) = target` for a curve that lies below the target at `low` and above it at `high`, by Newton's
 * method with bisection as a safeguard. Either end may be infinite. It stops when x is known to 13 digits of
 * |x| + `scale` or the residual is within `slack`, and leaves the curve evaluated at the root.
 */
export function findRoot(
  curve: Curve,
  target: number,
  guess: number,
  low: number,
  high: number,
  scale: number,
  slack: number = Number.EPSILON * Math.abs(target),
): number {
  let x = guess, lastStep = Infinity, stepBeforeLast = Infinity;
  for (let iteration = 0; iteration < 400; iteration++) {
    curve.at(x);
    const residual = curve.value - target;
    if (Math.abs(residual) <= slack) return x;
    if (Number.isNaN(residual)) break;
    if (residual < 0) low = x;
    else high = x;

    const resolution = 1e-13 * (Math.abs(x) + scale);
    let next = x - residual / curve.slope;
    if (high - low <= resolution || (Math.abs(next - x) <= resolution && curve.slope < Infinity)) return x;
    const inside = next > low && next < high;
    if (high - low < Infinity) {
      if (!inside || Math.abs(next - x) > stepBeforeLast / 2) next = (low + high) / 2;
    } else if (!inside) {
      next = x - Math.sign(residual) * (Math.abs(x - guess) + (Math.abs(guess) || 1));
    }
    stepBeforeLast = lastStep;
    lastStep = Math.abs(next - x);
    x = next;
  }
  throw new ConvergenceError(
    `The material law could not be inverted at ${target}: the search ended at ${x}, which gives ` +
      `${curve.value}. Check that the law keeps rising and reaches that value.`,
  );
}

import { dot, norm } from "./arrays.ts";

/**
 * The secant method for a slowly converging iteration x ← P(x), which is Anderson's method of depth one. It watches
 * a few numbers of x and says how far to extrapolate all of it.
 */
export class SecantAccelerator {
  /** The size of the last plain step, |P(x) − x|. */
  change = Infinity;
  /** The estimated distance to the fixed point. Infinite until the iteration is seen to contract. */
  distance = Infinity;
  /** The fixed point is near P(x) + `leap`·(P(x) − P(x before)). */
  leap = 0;
  #last?: { x: Float64Array; image: Float64Array; residual: Float64Array };
  /** The longest leap in plain steps, which grows each time that it binds. */
  #reach = 10;

  observe(x: Float64Array, image: Float64Array): void {
    const minus = (left: Float64Array, right: Float64Array): Float64Array =>
      left.map((value, i) => value - right[i]);
    const residual = minus(image, x), last = this.#last;
    this.#last = { x, image, residual };
    this.change = norm(residual);
    this.distance = Infinity;
    this.leap = 0;
    if (!last) return;
    const residualChange = minus(residual, last.residual), squared = dot(residualChange, residualChange);
    const contraction = -dot(residualChange, minus(x, last.x));
    if (!(contraction > 0)) return;
    this.distance = this.change * Math.max(1, contraction / squared);
    const wanted = -dot(residual, residualChange) / squared;
    const longest = this.#reach * this.change / norm(minus(image, last.image));
    if (Math.abs(wanted) > longest) this.#reach *= 4;
    this.leap = Math.max(-longest, Math.min(longest, wanted)) || 0;
  }
}

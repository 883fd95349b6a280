/** A first guess for the next solution, from the parabola through the last three. */
export class Predictor {
  /** The divided differences of the last steps. */
  readonly #slope: Float64Array;
  readonly #bend: Float64Array;
  lastStep = 0;

  constructor(size: number) {
    this.#slope = new Float64Array(size);
    this.#bend = new Float64Array(size);
  }

  get arrays(): Float64Array[] {
    return [this.#slope, this.#bend];
  }

  /** A step that is not `smooth` says nothing of the next. */
  observe(from: Float64Array, to: Float64Array, step: number, smooth: boolean): void {
    const slope = this.#slope,
      bend = this.#bend,
      perSpan = smooth && this.lastStep > 0 ? 1 / (step + this.lastStep) : 0;
    for (let i = 0; i < slope.length; i++) {
      const next = smooth ? (to[i] - from[i]) / step : 0;
      bend[i] = (next - slope[i]) * perSpan;
      slope[i] = next;
    }
    this.lastStep = smooth ? step : 0;
  }

  /** Writes the guess for `lead` seconds after the `present`. */
  guess(present: Float64Array, lead: number, x: Float64Array): void {
    const reach = Math.min(lead, 2.5 * this.lastStep), curve = reach * (reach + this.lastStep);
    for (let i = 0; i < x.length; i++) x[i] = present[i] + reach * this.#slope[i] + curve * this.#bend[i];
  }
}

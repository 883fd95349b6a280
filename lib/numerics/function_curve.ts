import { Curve } from "./curve.ts";
import { InputError, show } from "./errors.ts";

/** The odd extension of a user's rising function of x ≥ 0. Its slope comes from a central difference. */
export class FunctionCurve extends Curve {
  constructor(private readonly formula: (x: number) => number, private readonly place: string) {
    super();
  }

  #call(x: number): number {
    if (x === 0) return 0;
    const value = this.formula(x);
    if (Number.isFinite(value) && value >= 0) return value;
    throw new InputError(
      `${this.place} gives ${
        show(value)
      } at ${x}. It must give a finite value, not below 0, for every argument above 0.`,
    );
  }

  at(x: number): void {
    const size = Math.abs(x), step = 1e-5 * size;
    this.value = Math.sign(x) * this.#call(size);
    this.slope = step > 0
      ? (this.#call(size + step) - this.#call(size - step)) / (2 * step)
      : this.#call(1e-9) / 1e-9;
    if (this.slope < 0 && -this.slope * size > 1e-9 * Math.abs(this.value)) {
      throw new InputError(`${this.place} makes the field fall at ${size}. Give a law whose field rises.`);
    }
  }
}

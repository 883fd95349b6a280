import { Curve } from "./curve.ts";

/** `height`·L(x/`width`), with the Langevin function L(u) = coth u − 1/u. */
export class Langevin extends Curve {
  readonly #height: number = 0;
  readonly #perWidth: number = 0;

  constructor(height: number, width: number) {
    super();
    this.#height = height;
    this.#perWidth = 1 / width;
  }

  at(x: number): void {
    const u = x * this.#perWidth, size = Math.abs(u);
    let value: number, slope: number;
    if (size < 0.15) {
      // The closed form cancels here; the series is exact to 13 digits.
      const q = u * u;
      value = u *
        (1 / 3 + q * (-1 / 45 + q * (2 / 945 + q * (-1 / 4725 + q * (2 / 93555 - q * 1382 / 638512875)))));
      slope = 1 / 3 + q * (-1 / 15 + q * (2 / 189 + q * (-1 / 675 + q * (2 / 10395 - q * 1382 / 58046625))));
    } else {
      const decay = size < 20 ? Math.exp(-2 * size) : 0;
      const ratio = 1 / (1 - decay), inverse = 1 / size;
      value = (1 + decay) * ratio - inverse;
      if (u < 0) value = -value;
      slope = inverse * inverse - 4 * decay * ratio * ratio;
    }
    this.value = this.#height * value;
    this.slope = this.#height * this.#perWidth * slope;
  }
}

import { Curve } from "./curve.ts";

/** Below this the closed form cancels, and the series is exact to 13 digits. From the second on, coth u is 1. */
const SERIES_END = 0.125, TABLE_END = 20;
const INTERVALS_PER_UNIT = 32;

/** L(u) and its first two derivatives, per interval of the table. */
function exact(u: number): number[] {
  const coth = 1 / Math.tanh(u), cosechSquared = 1 / Math.sinh(u) ** 2, width = 1 / INTERVALS_PER_UNIT;
  return [
    coth - 1 / u,
    width * (1 / u ** 2 - cosechSquared),
    width ** 2 * 2 * (coth * cosechSquared - 1 / u ** 3),
  ];
}

/** Six coefficients of a quintic Hermite piece for each interval. They are good to 13 digits, and spare an exponential. */
const TABLE = new Float64Array(6 * TABLE_END * INTERVALS_PER_UNIT);
for (let n = SERIES_END * INTERVALS_PER_UNIT; n < TABLE_END * INTERVALS_PER_UNIT; n++) {
  const [value, slope, bend] = exact(n / INTERVALS_PER_UNIT), end = exact((n + 1) / INTERVALS_PER_UNIT);
  const gap = end[0] - value - slope - bend / 2, slopeGap = end[1] - slope - bend, bendGap = end[2] - bend;
  const higher = [
    10 * gap - 4 * slopeGap + bendGap / 2,
    -15 * gap + 7 * slopeGap - bendGap,
    6 * gap - 3 * slopeGap + bendGap / 2,
  ];
  TABLE.set([value, slope, bend / 2, ...higher], 6 * n);
}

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
    const u = Math.abs(x * this.#perWidth);
    let value: number, slope: number;
    if (u < SERIES_END) {
      const q = u * u;
      value = u * (1 / 3 + q * (-1 / 45 + q * (2 / 945 + q * (-1 / 4725 + q * (2 / 93555)))));
      slope = 1 / 3 + q * (-1 / 15 + q * (2 / 189 + q * (-1 / 675 + q * (2 / 10395))));
    } else if (u < TABLE_END) {
      const n = u * INTERVALS_PER_UNIT | 0, t = u * INTERVALS_PER_UNIT - n, q = t * t, at = 6 * n;
      const c1 = TABLE[at + 1],
        c2 = TABLE[at + 2],
        c3 = TABLE[at + 3],
        c4 = TABLE[at + 4],
        c5 = TABLE[at + 5];
      value = TABLE[at] + t * c1 + q * (c2 + t * c3 + q * (c4 + t * c5));
      slope = INTERVALS_PER_UNIT * (c1 + 2 * t * c2 + q * (3 * c3 + 4 * t * c4 + 5 * q * c5));
    } else {
      const inverse = 1 / u;
      value = 1 - inverse;
      slope = inverse * inverse;
    }
    this.value = x < 0 ? -this.#height * value : this.#height * value;
    this.slope = this.#height * this.#perWidth * slope;
  }
}

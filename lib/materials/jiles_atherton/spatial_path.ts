import { MU0 } from "../../numerics/constants.ts";
import { Langevin } from "../../numerics/langevin.ts";
import { type Coefficients, LEAST_DENOMINATOR } from "./coefficients.ts";
import { STRIDE } from "./planar_path.ts";

const triple = (): Float64Array => new Float64Array(3);

/** The scheme of `PlanarPath` in 3D, for the values alone. */
export class SpatialPath {
  /** He at the start, and the lag Δ = Man − M there. */
  readonly start: Float64Array = triple();
  readonly startLag: Float64Array = triple();
  readonly knee: number;
  startSize = 0.5;
  /** |He| where the last path ended, and whether the curve jumped on it. */
  size = 0.5;
  jumps = false;
  readonly #axes: Coefficients[];
  readonly #curves: Langevin[];
  readonly #perK: Float64Array;
  readonly #weight: number;
  readonly #startMan = triple();
  // The He to locate, and Man there.
  readonly #field = triple();
  readonly #man = triple();
  // A substep, the change of (1 − c)·Man over it, and the lag.
  readonly #step = triple();
  readonly #rise = triple();
  readonly #lag = triple();

  constructor(axes: Coefficients[]) {
    const [first] = this.#axes = axes, alike = axes.every(({ ms, a }) => ms === first.ms && a === first.a);
    this.knee = Math.min(...axes.map(({ a }) => a));
    this.#curves = (alike ? [first] : axes).map(({ ms, a }) => new Langevin(ms, a));
    this.#perK = Float64Array.from(axes, ({ k }) => 1 / k);
    this.#weight = Math.cbrt(this.#perK.reduce((product, value) => product * value)) ** 2 / 6;
  }

  #locate(): void {
    const field = this.#field, curves = this.#curves;
    const size = this.size = Math.sqrt(field[0] * field[0] + field[1] * field[1] + field[2] * field[2]) +
      1e-100;
    for (let i = 0; i < 3; i++) {
      if (i < curves.length) curves[i].at(size);
      this.#man[i] = curves[i % curves.length].value * field[i] / size;
    }
  }

  startAt(state: Float64Array, offset: number): void {
    for (let i = 0; i < 3; i++) {
      const m = state[offset + 3 + i] / MU0 - state[offset + i];
      this.#field[i] = this.start[i] = state[offset + i] + this.#axes[i].alpha * m;
      this.startLag[i] = -m;
    }
    this.#locate();
    for (let i = 0; i < 3; i++) this.startLag[i] += this.#startMan[i] = this.#man[i];
    this.startSize = this.size;
  }

  /** Takes the lag through the substep. */
  #pin(): void {
    const step = this.#step, rise = this.#rise, lag = this.#lag, perK = this.#perK;
    let lead = 0, gain = 0, squared = 0, force = 1e-200, push = 0;
    for (let i = 0; i < 3; i++) {
      lead += step[i] * lag[i] * perK[i];
      gain += step[i] * rise[i] * perK[i];
    }
    const free = lead >= 0 ? 0 : lead + gain <= 0 ? 1 : -lead / gain;
    for (let i = 0; i < 3; i++) {
      lag[i] += free * rise[i];
      rise[i] *= 1 - free;
      squared += ((1 - free) * step[i]) ** 2;
    }
    for (let i = 0; i < 3; i++) {
      const own = (lag[i] + (0.5 + this.#weight * squared) * rise[i]) * perK[i];
      force += own * own;
      push += own * (1 - free) * step[i];
    }
    const sigma = push > 0 ? push / Math.sqrt(force) : 0;
    for (let i = 0; i < 3; i++) {
      const lambda = sigma * perK[i], fill = 1 + lambda * (0.5 + lambda / 6);
      lag[i] = (lag[i] + rise[i] * fill) / (1 + lambda * fill);
    }
  }

  /** Writes the change of M along a change of He. */
  follow(change: Float64Array, result: Float64Array): void {
    const axes = this.#axes,
      field = this.#field,
      man = this.#man,
      step = this.#step,
      rise = this.#rise,
      lag = this.#lag;
    const length = Math.sqrt(change[0] * change[0] + change[1] * change[1] + change[2] * change[2]);
    for (let i = 0; i < 3; i++) {
      man[i] = this.#startMan[i];
      lag[i] = this.startLag[i];
    }
    this.jumps = false;
    this.size = this.startSize;
    for (let reach = 0, done = 0; done < 1;) {
      reach += STRIDE * (this.knee + this.size);
      const share = reach < length ? reach / length : 1, span = (share - done) * length;
      let feedback = 0;
      for (let i = 0; i < 3; i++) {
        step[i] = (share - done) * change[i];
        field[i] = this.start[i] + share * change[i];
        feedback -= axes[i].alpha * step[i] * ((rise[i] = man[i]) - lag[i]);
      }
      this.#locate();
      for (let i = 0; i < 3; i++) rise[i] = (1 - axes[i].c) * (man[i] - rise[i]);
      this.#pin();
      for (let i = 0; i < 3; i++) feedback += axes[i].alpha * step[i] * (man[i] - lag[i]);
      if (feedback > (1 - LEAST_DENOMINATOR) * span * span + 1e-12 * this.knee * this.knee) this.jumps = true;
      done = share;
    }
    for (let i = 0; i < 3; i++) result[i] = man[i] - this.#startMan[i] - lag[i] + this.startLag[i];
  }
}

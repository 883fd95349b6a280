import { MU0 } from "../../numerics/constants.ts";
import { solveInPlace } from "../../numerics/dense.ts";
import { type Field, type Law, recordFields, type Step } from "../contract.ts";
import type { Coefficients } from "./coefficients.ts";
import { SpatialPath } from "./spatial_path.ts";

/** Shares of a + |He|: a last correction that is applied along the tangent, the step of the differences, and a step too short to count. */
const LINEAR_WITHIN = 3e-5, DIFFERENCE = 1e-7, NUDGE = 1e-5;
const MOST_TRIALS = 80;

const triple = (): Float64Array => new Float64Array(3);
const squared = (v: Float64Array): number => v[0] * v[0] + v[1] * v[1] + v[2] * v[2];

/** The 3D model for field solvers. It solves what `PlanarJilesAtherton` does, with the slopes of its path by differences. */
export class SpatialJilesAtherton implements Law {
  readonly stateSize = 6;
  readonly smoothState = true;
  readonly #path: SpatialPath;
  readonly #axes: Coefficients[];
  readonly #byB: boolean;
  readonly #exact: Law;
  readonly #beta: Float64Array;
  // g; the e that stands, the one on trial, and Newton's correction; ΔM there, and a little further.
  readonly #given = triple();
  readonly #change = triple();
  readonly #tried = triple();
  readonly #correction = triple();
  readonly #response = triple();
  readonly #further = triple();
  /** ∂ΔM/∂e, and (I + β·that)⁻¹. */
  readonly #slopes = new Float64Array(9);
  readonly #inverse = new Float64Array(9);
  readonly #matrix = new Float64Array(9);

  constructor(axes: Coefficients[], input: Field, exact: Law) {
    this.#axes = axes;
    this.#byB = input === "b";
    this.#exact = exact;
    this.#path = new SpatialPath(axes);
    this.#beta = Float64Array.from(axes, ({ alpha }) => (input === "b" ? 1 : 0) - alpha);
  }

  /** At the e on trial, whose response is known. False if the matrix is singular. */
  #linearise(): boolean {
    const path = this.#path,
      tried = this.#tried,
      further = this.#further,
      shift = DIFFERENCE * (path.knee + path.size);
    for (let j = 0; j < 3; j++) {
      const own = tried[j];
      tried[j] += shift;
      path.follow(tried, further);
      tried[j] = own;
      for (let i = 0; i < 3; i++) {
        const slope = this.#slopes[3 * i + j] = (further[i] - this.#response[i]) / shift;
        this.#matrix[3 * i + j] = (this.#inverse[3 * i + j] = i === j ? 1 : 0) + this.#beta[i] * slope;
      }
    }
    return solveInPlace(this.#matrix, this.#inverse, 3, 3);
  }

  /** The trial state of a nearby input; for a long step in B a Fröhlich curve; or else a nudge towards the input. */
  #guess({ trial, committed, offset, input }: Step): void {
    const path = this.#path,
      guess = this.#correction,
      given = this.#given,
      at = this.#byB ? offset + 3 : offset;
    let away = 0, whole = 0;
    for (let i = 0; trial && i < 3; i++) {
      away += (input[i] - trial[at + i]) ** 2;
      whole += (input[i] - committed[at + i]) ** 2;
    }
    const size = Math.sqrt(squared(input)) + 1e-100,
      length = Math.sqrt(squared(given)),
      { ms } = this.#axes[0];
    const half = (size / MU0 - ms - 2 * path.knee) / 2,
      effective = half + Math.sqrt(half * half + 2 * path.knee * size / MU0);
    for (let i = 0; i < 3; i++) {
      if (away < 0.04 * whole) {
        guess[i] = trial![offset + i] +
          this.#axes[i].alpha * (trial![offset + 3 + i] / MU0 - trial![offset + i]) - path.start[i];
      } else if (!this.#byB && length > 0) guess[i] = given[i];
      else if (length > 0.15 * ms) guess[i] = effective * input[i] / size - path.start[i];
      else {guess[i] = NUDGE * (path.knee + path.startSize) *
          (length > 0 ? given[i] / length : path.startLag[i] / (Math.sqrt(squared(path.startLag)) + 1e-100));}
    }
  }

  update(step: Step): void {
    const { committed, offset, input } = step,
      path = this.#path,
      inverse = this.#inverse,
      rest = this.#further;
    const given = this.#given,
      change = this.#change,
      tried = this.#tried,
      correction = this.#correction,
      response = this.#response;
    for (let i = 0; i < 3; i++) {
      given[i] = this.#byB ? (input[i] - committed[offset + 3 + i]) / MU0 : input[i] - committed[offset + i];
      change[i] = 0;
    }
    path.startAt(committed, offset);
    this.#guess(step);
    for (let trial = 0, share = 1, least = Infinity; trial < MOST_TRIALS; trial++) {
      for (let i = 0; i < 3; i++) tried[i] = change[i] + share * correction[i];
      path.follow(tried, response);
      for (let i = 0; i < 3; i++) rest[i] = given[i] - tried[i] - this.#beta[i] * response[i];
      const x = rest[0], y = rest[1], z = rest[2], residual = squared(rest), { jumps } = path;
      if (!(residual < least)) {
        share *= 0.4;
        continue;
      }
      if (!this.#linearise()) break;
      for (let i = 0; i < 3; i++) {
        correction[i] = inverse[3 * i] * x + inverse[3 * i + 1] * y + inverse[3 * i + 2] * z;
        change[i] = tried[i];
      }
      least = residual;
      share = 1;
      const left = squared(correction), near = (LINEAR_WITHIN * (path.knee + path.size)) ** 2;
      if (squared(given) === 0) { for (let i = 0; i < 3; i++) change[i] = correction[i] = response[i] = 0; }
      else if (left > near || left > 1e-5 * squared(change) + 1e-9 * near) continue;
      if (jumps) break;
      return this.#respond(step);
    }
    this.#exact.update(step);
  }

  /** The output changes by unit·(e + γ·ΔM), where γ is the β of the other input. */
  #respond(step: Step): void {
    const { committed, offset, output, tangent } = step,
      byB = this.#byB,
      slopes = this.#slopes,
      inverse = this.#inverse;
    for (let i = 0; i < 3; i++) {
      const gamma = (byB ? 0 : 1) - this.#axes[i].alpha;
      let moved = this.#change[i] + this.#correction[i] + gamma * this.#response[i];
      for (let j = 0; j < 3; j++) {
        let slope = inverse[3 * i + j];
        for (let k = 0; k < 3; k++) slope += gamma * slopes[3 * i + k] * inverse[3 * k + j];
        moved += gamma * slopes[3 * i + j] * this.#correction[j];
        tangent[3 * i + j] = slope * (byB ? 1 / MU0 : MU0);
      }
      output[i] = byB ? committed[offset + i] + moved : committed[offset + 3 + i] + MU0 * moved;
    }
    recordFields(step, byB ? "b" : "h");
  }
}

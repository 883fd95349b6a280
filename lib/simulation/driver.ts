import {
  createStep,
  type Dimension,
  type Field,
  type Law,
  type LawOptions,
  ReversalOverflow,
  type Step,
} from "../materials/contract.ts";
import { DEFAULT_REVERSALS, DEFAULT_TOLERANCE } from "../materials/contract.ts";
import { InputError } from "../numerics/errors.ts";

/** How dB/dt is formed: from the last sample, or to second order from the last two. */
export type Integrator = "euler" | "bdf2";

export const INTEGRATORS = ["euler", "bdf2"] as const;

/** Anything that gives a law. */
export interface LawSource {
  law(options: LawOptions): Law;
}

export interface DriverOptions {
  dimension: Dimension;
  input: Field;
  tolerance?: number;
  integrator?: Integrator;
}

/** Takes one material point through a history, committing each step. */
export class Driver {
  readonly law: Law;
  readonly tolerance: number;
  /** The law's state, then the B before the last, which BDF2 needs. */
  readonly state: Float64Array;
  readonly step: Step;
  readonly #origin: Float64Array;
  readonly #secondOrder: boolean;
  #lastDt = Infinity;

  constructor(material: LawSource, readonly options: DriverOptions, reversals: number) {
    const { dimension, input, tolerance = DEFAULT_TOLERANCE } = options;
    this.law = material.law({ dimension, input, tolerance, reversals });
    this.tolerance = tolerance;
    this.state = new Float64Array(this.law.stateSize + dimension);
    this.step = createStep(dimension, 0);
    this.step.committed = this.step.trial = this.state;
    this.step.needsTangent = false;
    this.#origin = new Float64Array(dimension);
    this.#secondOrder = options.integrator === "bdf2";
  }

  /** Moves to sample `index` of the columns in the time `dt`, and writes the response there if asked to. */
  move(columns: Float64Array[], index: number, dt: number, responses?: Float64Array[]): void {
    const { step } = this, size = columns.length;
    for (let axis = 0; axis < size; axis++) step.input[axis] = columns[axis][index];
    step.dt = dt;
    if (this.#secondOrder) this.#useSecondOrder(dt);
    this.law.update(step);
    for (let axis = 0; axis < size; axis++) {
      const value = step.output[axis];
      if (!Number.isFinite(value)) throw this.#notFinite(index);
      if (responses) responses[axis][index] = value;
    }
  }

  /** Moves through the samples from `from` up to `to`, the very first of which is reached infinitely slowly. */
  run(
    columns: Float64Array[],
    t: Float64Array | undefined,
    from: number,
    to: number,
    responses: Float64Array[],
  ): void {
    if (t || columns.length > 1) {
      for (let i = from; i < to; i++) {
        this.move(columns, i, t && i > 0 ? t[i] - t[i - 1] : Infinity, responses);
      }
      return;
    }
    // A scalar history without time is the one that runs to millions of samples, so its loop is bare.
    const { step, law } = this, { input, output } = step, [values] = columns, [response] = responses;
    step.dt = Infinity;
    for (let i = from; i < to; i++) {
      input[0] = values[i];
      law.update(step);
      response[i] = output[0];
      if (!Number.isFinite(output[0])) throw this.#notFinite(i);
    }
  }

  #notFinite(index: number): InputError {
    return new InputError(
      `The material gave ${
        this.step.output.join(", ")
      } at sample ${index}, for ${this.options.input.toUpperCase()} = ` +
        `${this.step.input.join(", ")}. Check the size and unit of that input, and the material's law.`,
    );
  }

  /** BDF2 with uneven steps, written as (B − origin)/dt. A step much longer than the last one restarts it. */
  #useSecondOrder(dt: number): void {
    const { state, step } = this, origin = this.#origin, size = origin.length, before = this.law.stateSize;
    const ratio = dt <= 2.4 * this.#lastDt && dt < Infinity ? dt / this.#lastDt : 0;
    for (let axis = 0; axis < size; axis++) {
      const b = state[size + axis];
      origin[axis] = b + ratio * ratio / (1 + 2 * ratio) * (b - state[before + axis]);
      state[before + axis] = b;
    }
    step.rateOrigin = origin;
    step.dt = dt * (1 + ratio) / (1 + 2 * ratio);
    this.#lastDt = dt;
  }
}

/** Runs `job`, and runs it again with more room whenever the history nests more reversals than the state holds. */
export function withEnoughMemory<Result>(job: (reversals: number) => Result): Result {
  for (let reversals = DEFAULT_REVERSALS;; reversals *= 8) {
    try {
      return job(reversals);
    } catch (error) {
      if (!(error instanceof ReversalOverflow) || reversals > 1e8) throw error;
    }
  }
}

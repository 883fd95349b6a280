import { addScaled, dot, norm } from "../numerics/arrays.ts";
import { Curve, findRoot } from "../numerics/curve.ts";
import { MU0 } from "../numerics/constants.ts";
import { setDiagonal, solveInPlace } from "../numerics/dense.ts";
import { ConvergenceError } from "../numerics/errors.ts";
import {
  createStep,
  type Field,
  fieldOffset,
  inheritStep,
  type Law,
  type LawOptions,
  otherField,
  recordFields,
  type Step,
} from "./contract.ts";

/** A law's output along a line of inputs, projected on that line. It rises wherever the law is monotone. */
class Section extends Curve {
  readonly origin: Float64Array;
  readonly direction: Float64Array;

  constructor(private readonly law: Law, private readonly step: Step) {
    super();
    this.origin = new Float64Array(step.input.length);
    this.direction = new Float64Array(step.input.length).fill(1);
  }

  at(distance: number): void {
    const { origin, direction, step } = this, size = origin.length;
    for (let i = 0; i < size; i++) step.input[i] = origin[i] + distance * direction[i];
    this.law.update(step);
    this.value = dot(step.output, direction);
    let slope = 0;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) slope += direction[i] * step.tangent[i * size + j] * direction[j];
    }
    this.slope = slope;
  }
}

/** Drives a law by its output: the exact inverse of its discrete update, by Newton's method. */
class InverseLaw implements Law {
  readonly stateSize: number;
  readonly smoothState: boolean;
  readonly #inner: Step;
  readonly #section: Section;
  readonly #residual: Float64Array;
  readonly #matrix: Float64Array;

  constructor(private readonly law: Law, private readonly options: LawOptions) {
    this.stateSize = law.stateSize;
    this.smoothState = law.smoothState;
    this.#inner = createStep(options.dimension, 0);
    this.#section = new Section(law, this.#inner);
    this.#residual = new Float64Array(options.dimension);
    this.#matrix = new Float64Array(options.dimension ** 2);
  }

  update(step: Step): void {
    const { dimension, input } = this.options, inner = this.#inner;
    inheritStep(inner, step);
    inner.needsTangent = true;
    // A solver that iterates leaves a trial state that is a better start, and that every evaluation may overwrite.
    const quick = Boolean(this.options.quick) && dimension > 1 && step.trial !== step.committed;
    if (!quick) inner.trial = null;
    const start =
      quick && step.trial && this.#distance(step, step.trial) < this.#distance(step, step.committed)
        ? step.trial
        : step.committed;
    const previous = step.offset + fieldOffset(otherField(input), dimension);
    for (let i = 0; i < dimension; i++) inner.input[i] = start[previous + i];

    if (dimension > 1) this.#solveVector(step.input, quick ? this.options.tolerance ?? 0 : 0);
    else {findRoot(
        this.#section,
        step.input[0],
        inner.input[0],
        -Infinity,
        Infinity,
        Math.abs(inner.input[0]),
      );}

    for (let i = 0; i < dimension; i++) step.output[i] = inner.input[i];
    if (step.needsTangent) {
      setDiagonal(step.tangent, dimension, 1);
      if (!solveInPlace(inner.tangent, step.tangent, dimension, dimension)) {
        throw new ConvergenceError(
          `The material law is level at ${input.toUpperCase()} = ${
            step.input.join(", ")
          }, so its inverse has no ` +
            "tangent there. Give the model a reversible part, or drive it by the other field.",
        );
      }
    }
    if (!step.trial) return;
    inner.trial = step.trial;
    inner.needsTangent = false;
    if (!quick) this.law.update(inner);
    recordFields(step, input);
  }

  /** The squared distance of the step's input from that of a state. */
  #distance({ input, offset }: Step, state: Float64Array): number {
    const at = offset + fieldOffset(this.options.input, input.length);
    let squared = 0;
    for (let i = 0; i < input.length; i++) squared += (input[i] - state[at + i]) ** 2;
    return squared;
  }

  /**
   * Each Newton step is shortened to near the minimum of the potential along it, which copes with kinks.
   * A step below the share `linearWithin` of the result is taken without a look at where it leads.
   */
  #solveVector(target: Float64Array, linearWithin: number): void {
    const inner = this.#inner, section = this.#section, residual = this.#residual, size = target.length;
    const { origin, direction } = section;
    this.law.update(inner);
    const inputScale = norm(inner.input), outputScale = norm(target) + norm(inner.output);
    let error = Infinity;
    for (let iteration = 0; iteration <= 200; iteration++) {
      const lastError = error;
      for (let i = 0; i < size; i++) direction[i] = residual[i] = target[i] - inner.output[i];
      error = norm(residual);
      // An adaptive law is smooth only down to its tolerance, below which Newton's method stalls.
      const stalled = iteration > 20 && error > lastError / 2 && error <= 1e-7 * outputScale;
      if (error <= 1e-15 * outputScale || stalled) return;

      this.#matrix.set(inner.tangent);
      if (!solveInPlace(this.#matrix, direction, size) || !(dot(direction, residual) > 0)) {
        const vacuum = this.options.input === "h" ? MU0 : 1 / MU0;
        for (let i = 0; i < size; i++) direction[i] = vacuum * residual[i];
      } else if (norm(direction) <= 1e-13 * (inputScale + norm(inner.input))) return;
      else if (norm(direction) <= linearWithin * norm(inner.input)) {
        return addScaled(inner.input, direction, 1);
      }
      origin.set(inner.input);
      const slack = 0.3 * dot(direction, residual) + 1e-15 * outputScale * norm(direction);
      findRoot(section, dot(target, direction), 1, 0, Infinity, 0, slack);
    }
    throw new ConvergenceError(
      `The material law could not be inverted at ${this.options.input.toUpperCase()} = (${
        target.join(", ")
      }): ` +
        `the error is still ${error}. Take smaller steps, or drive the model by the other field.`,
    );
  }
}

/** The law for the input that `options` asks for, from one written for the `native` input. */
export function drivenBy(options: LawOptions, native: Field, law: Law): Law {
  return options.input === native ? law : new InverseLaw(law, options);
}

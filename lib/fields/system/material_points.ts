import { createStep, type Dimension, type Field, type Step } from "../../materials/contract.ts";
import type { Iteration } from "../../numerics/newton/iteration.ts";
import type { Pattern } from "../../numerics/sparse/pattern.ts";
import { addStiffness, gather, type Points, scatter, slotsOf } from "./points.ts";
import type { NonlinearTerm } from "./terms.ts";

/** The points of one nonlinear region, with their memory. */
export class MaterialPoints {
  readonly points: Points;
  readonly input: Float64Array;
  readonly output: Float64Array;
  readonly tangents: Float64Array;
  readonly #step: Step;
  readonly #slots: Int32Array;
  readonly #rateOrigin: Float64Array;

  /** Its B lies from `trackedAt` on in the vectors that the integrators combine. */
  constructor(
    readonly term: NonlinearTerm,
    private readonly given: Field,
    pattern: Pattern,
    readonly trackedAt: number,
  ) {
    const { dimension, volumes } = this.points = term.points;
    this.input = new Float64Array(volumes.length * dimension);
    this.output = new Float64Array(volumes.length * dimension);
    this.tangents = new Float64Array(volumes.length * dimension * dimension);
    this.#step = createStep(dimension as Dimension, volumes.length * term.law.stateSize);
    this.#slots = slotsOf(term.points, pattern);
    this.#rateOrigin = new Float64Array(dimension);
  }

  get b(): Float64Array {
    return this.given === "b" ? this.input : this.output;
  }

  get h(): Float64Array {
    return this.given === "h" ? this.input : this.output;
  }

  get memory(): Float64Array {
    return this.#step.committed;
  }

  /** Takes each point from its committed state to x, and adds to the residual. Returns Σ volume·|H|·|B|. */
  evaluate(x: Float64Array, residual: Float64Array, tau: number, origin: Float64Array): number {
    const { points, input, output, tangents, trackedAt } = this, { dimension, volumes } = points;
    const step = this.#step, { law, medium } = this.term, square = dimension * dimension;
    const rateOrigin = step.rateOrigin = medium.material.rateDependent && tau < Infinity
      ? this.#rateOrigin
      : null;
    step.dt = tau;
    gather(points, x, input);
    let product = 0;
    for (let point = 0, at = 0; point < volumes.length; point++, at += dimension) {
      for (let i = 0; i < dimension; i++) step.input[i] = input[at + i];
      for (let i = 0; rateOrigin && i < dimension; i++) rateOrigin[i] = origin[trackedAt + at + i];
      step.offset = point * law.stateSize;
      law.update(step);
      let inputSquared = 0, outputSquared = 0;
      for (let i = 0; i < dimension; i++) {
        inputSquared += input[at + i] * input[at + i];
        outputSquared += (output[at + i] = step.output[i]) * step.output[i];
      }
      for (let k = 0; k < square; k++) tangents[point * square + k] = step.tangent[k];
      product += volumes[point] * Math.sqrt(inputSquared * outputSquared);
    }
    scatter(points, output, residual);
    return product;
  }

  /** Puts the trial state back to the committed one. */
  rollBack(): void {
    this.#step.trial!.set(this.#step.committed);
  }

  /** Makes the state last evaluated the committed one. */
  commit(): void {
    this.#step.committed.set(this.#step.trial!);
  }

  /** The mean of the tangent's diagonal at a point. */
  meanSlope(point: number): number {
    const { dimension } = this.points;
    let trace = 0;
    for (let i = 0; i < dimension; i++) trace += this.tangents[(point * dimension + i) * dimension + i];
    return trace / dimension;
  }

  /** The slope of the chord from the origin or, where there is memory, from the committed state. */
  #chord(point: number): number {
    const { dimension } = this.points, { law, medium } = this.term, { memory } = this;
    const fromStart = law.stateSize >= 2 * dimension && !(medium.lossless && !medium.sheet);
    const inputAt = point * law.stateSize + (this.given === "b" ? dimension : 0);
    const outputAt = point * law.stateSize + (this.given === "b" ? 0 : dimension);
    let run = 0, rise = 0;
    for (let i = 0; i < dimension; i++) {
      run += (this.input[point * dimension + i] - (fromStart ? memory[inputAt + i] : 0)) ** 2;
      rise += (this.output[point * dimension + i] - (fromStart ? memory[outputAt + i] : 0)) ** 2;
    }
    return run > 1e-24 && rise > 0 ? Math.sqrt(rise / run) : this.meanSlope(point);
  }

  /**
   * Adds the tangent matrix, or Picard's of the chords, or that of the polarisation fixed point. The last takes each
   * point's steeper slope, which makes it a contraction nearby (Dlala and Arkkio, 2008).
   */
  addMatrix(method: Iteration, values: Float64Array): void {
    const { dimension, volumes } = this.points;
    const tensors = method === "newton" ? this.tangents : new Float64Array(this.tangents.length);
    for (let point = 0; method !== "newton" && point < volumes.length; point++) {
      const chord = this.#chord(point),
        slope = method === "picard" ? chord : Math.max(chord, 1.5 * this.meanSlope(point));
      for (let i = 0; i < dimension; i++) tensors[(point * dimension + i) * dimension + i] = slope;
    }
    addStiffness(this.points, tensors, this.#slots, values);
  }
}

import { norm } from "../../numerics/arrays.ts";
import { MU0 } from "../../numerics/constants.ts";
import { stepFactor, SystemOfEquations } from "../../numerics/dormand_prince.ts";
import { type Field, fieldOffset, type Law, otherField, recordFields, type Step } from "../contract.ts";
import { type Coefficients, STEP_BUDGET, stepTooLong } from "./coefficients.ts";
import { VectorSlope } from "./vector_slope.ts";

/** The relative change of the step from which the tangent is differenced. */
const PERTURBATION = 1e-7;

/**
 * The vector model, integrated along the straight path of its input from s = 0 to 1. The unknown y is the change
 * of the output, which keeps all its digits however short the step.
 */
export class VectorJilesAtherton extends SystemOfEquations implements Law {
  readonly stateSize: number;
  readonly smoothState = true;
  readonly #slope: VectorSlope;
  readonly #startInput: Float64Array;
  readonly #startOutput: Float64Array;
  readonly #change: Float64Array;
  readonly #unperturbed: Float64Array;
  readonly #inputHere: Float64Array;
  readonly #outputHere: Float64Array;
  readonly #h: Float64Array;
  readonly #b: Float64Array;
  /** The width of the anhysteretic curve's knee, and the unit of H, both in the unit of the input. */
  readonly #knee: number;
  readonly #perField: number;
  /** The accepted values of s. It grows, rarely, when a step needs more. */
  #stations = new Float64Array(64);

  constructor(
    axes: readonly Coefficients[],
    private readonly input: Field,
    private readonly tolerance: number,
  ) {
    super(axes.length);
    const field = (): Float64Array => new Float64Array(axes.length), byH = input === "h";
    this.stateSize = 2 * axes.length;
    this.#slope = new VectorSlope(axes, byH);
    this.#startInput = field();
    this.#startOutput = field();
    this.#change = field();
    this.#unperturbed = field();
    this.#inputHere = field();
    this.#outputHere = field();
    this.#h = byH ? this.#inputHere : this.#outputHere;
    this.#b = byH ? this.#outputHere : this.#inputHere;
    this.#knee = Math.min(...axes.map(({ ms, a }) => byH ? a : MU0 * (0.3 * ms + a)));
    this.#perField = byH ? 1 : MU0;
  }

  derivative(s: number, y: Float64Array, result: Float64Array): void {
    for (let i = 0; i < y.length; i++) {
      this.#inputHere[i] = this.#startInput[i] + s * this.#change[i];
      this.#outputHere[i] = this.#startOutput[i] + y[i];
    }
    this.#slope.evaluate(this.#h, this.#b, this.#change, result);
  }

  /** Integrates with error control, and returns the number of substeps, or 0 if the budget runs out. */
  #integrate(): number {
    const size = norm(this.#startOutput), span = norm(this.#change);
    this.restart();
    let count = 0, length = 1, longest = (this.#knee + 0.5 * this.#perField * norm(this.#h)) / span;
    for (let s = 0, attempts = 0; s < 1; attempts++) {
      if (attempts === STEP_BUDGET) return 0;
      while (length > longest) length /= 2;
      const next = Math.min(1, s + length);
      const error = this.attempt(s, next - s), allowed = this.tolerance * (size + norm(this.reached));
      length = (next - s) * stepFactor(error, allowed);
      if (!(error <= allowed)) continue;
      this.accept();
      if (count === this.#stations.length) {
        const longer = new Float64Array(2 * count);
        longer.set(this.#stations);
        this.#stations = longer;
      }
      this.#stations[count++] = s = next;
      longest = (this.#knee + 0.5 * this.#perField * norm(this.#h)) / span;
    }
    return count;
  }

  /** Differences the update over the same substeps, so that the tangent is that of the discrete update. */
  #differentiate(tangent: Float64Array, substeps: number): void {
    const change = this.#change, size = change.length, shift = PERTURBATION * norm(change);
    this.#unperturbed.set(this.y);
    for (let j = 0; j < size; j++) {
      const kept = change[j];
      change[j] += shift;
      this.restart();
      for (let n = 0, s = 0; n < substeps; s = this.#stations[n++]) {
        this.attempt(s, this.#stations[n] - s);
        this.accept();
      }
      for (let i = 0; i < size; i++) {
        tangent[i * size + j] = (this.y[i] - this.#unperturbed[i]) / (change[j] - kept);
      }
      change[j] = kept;
    }
  }

  /** At rest the tangent is that of carrying on: a vanishing step along the force. */
  #aimAlongForce(): void {
    this.restart();
    const force = this.#slope.force, size = norm(force);
    for (let i = 0; i < force.length; i++) {
      this.#change[i] = 1e-12 * this.#knee * (size > 0 ? force[i] / size : 1);
    }
  }

  update(step: Step): void {
    const { committed, offset, output } = step, size = output.length;
    const inputAt = offset + fieldOffset(this.input, size),
      outputAt = offset + fieldOffset(otherField(this.input), size);
    for (let i = 0; i < size; i++) {
      this.#startInput[i] = committed[inputAt + i];
      this.#startOutput[i] = committed[outputAt + i];
      this.#change[i] = step.input[i] - this.#startInput[i];
    }
    const atRest = norm(this.#change) === 0;
    if (atRest) this.#aimAlongForce();
    const substeps = this.#integrate();
    if (substeps === 0) throw stepTooLong(step);
    for (let i = 0; i < size; i++) output[i] = this.#startOutput[i] + (atRest ? 0 : this.y[i]);
    if (step.needsTangent) this.#differentiate(step.tangent, substeps);
    recordFields(step, this.input);
  }
}

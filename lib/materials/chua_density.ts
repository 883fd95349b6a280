import type { Curve } from "../numerics/curve.ts";
import { ScalarEquation } from "../numerics/dormand_prince.ts";
import { ConvergenceError } from "../numerics/errors.ts";
import { type Law, type LawOptions, recordFields, type Step } from "./contract.ts";

/** The Preisach density between two fields, in either order. */
export type Density = (first: number, second: number) => number;

/**
 * Chua's law with s = ψ·|dH/dt|, from which time drops out: dB/dH = μ_rev + ψ·max(0, ±(H − f_s(B))). The field f_s(B)
 * plays the part of Preisach's reversal field. The maximum keeps the slope positive just after a reversal.
 */
export class DensityChua extends ScalarEquation implements Law {
  readonly stateSize = 2;
  readonly smoothState = true;
  readonly #byH: boolean;
  #direction = 1;
  #longest = 0;

  constructor(
    private readonly saturation: Curve,
    private readonly density: Density,
    private readonly reversible: number,
    private readonly options: Required<LawOptions>,
  ) {
    super();
    this.#byH = options.input === "h";
  }

  derivative(x: number, y: number): number {
    const h = this.#byH ? x : y;
    this.saturation.at(this.#byH ? y : x);
    const lead = this.lead = this.#direction * (h - this.saturation.value);
    const slope = this.reversible +
      (this.engaged && lead > 0 ? lead * Math.max(0, this.density(h, this.saturation.value)) : 0);
    return this.#byH ? slope : 1 / slope;
  }

  longestStep(): number {
    return this.#longest;
  }

  update(step: Step): void {
    const h = step.committed[step.offset], b = step.committed[step.offset + 1], end = step.input[0];
    const x = this.#byH ? h : b;
    this.#direction = end < x ? -1 : 1;
    this.moveTo(x, this.#byH ? b : h);
    this.#longest = (Math.abs(this.x) + Math.abs(end)) / 32;
    if (!this.advance(end, this.options.tolerance, 1e6)) {
      throw new ConvergenceError(`chua: the step to ${end} did not reach its tolerance. Give more samples.`);
    }
    step.output[0] = this.y;
    step.tangent[0] = this.slope;
    recordFields(step, this.options.input);
  }
}

import type { Curve } from "../numerics/curve.ts";
import { createStep, inheritStep, type Law, type LawOptions, recordFields, type Step } from "./contract.ts";
import { drivenBy } from "./inverse_law.ts";
import { RadialMap } from "./single_valued.ts";

/** H = H_inner(B) + f(|dB/dt|) along dB/dt. Its state is its own H and B, then the inner law's state. */
class RateLaw implements Law {
  readonly stateSize: number;
  readonly smoothState: boolean;
  readonly #inner: Step;
  readonly #rate: Float64Array;
  readonly #rateField: RadialMap;

  constructor(private readonly law: Law, rateField: Curve, options: LawOptions) {
    this.stateSize = 2 * options.dimension + law.stateSize;
    this.smoothState = law.smoothState;
    this.#inner = createStep(options.dimension, 0);
    this.#rate = new Float64Array(options.dimension);
    this.#rateField = new RadialMap(rateField);
  }

  update(step: Step): void {
    const inner = this.#inner, rate = this.#rate, size = rate.length;
    for (let i = 0; i < size; i++) {
      const origin = step.rateOrigin ? step.rateOrigin[i] : step.committed[step.offset + size + i];
      rate[i] = (step.input[i] - origin) / step.dt;
    }
    inheritStep(inner, step);
    inner.offset += 2 * size;
    inner.input = step.input;
    inner.output = step.output;
    inner.tangent = step.tangent;
    this.law.update(inner);
    if (step.dt < Infinity) this.#rateField.addTo(step, rate, 1 / step.dt);
    recordFields(step, "b");
  }
}

/** Adds a field that depends on dB/dt to a B-driven law. */
export function withRateField(lawOfB: Law, rateField: Curve, options: LawOptions): Law {
  return drivenBy(options, "b", new RateLaw(lawOfB, rateField, options));
}

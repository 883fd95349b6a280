import {
  createStep,
  type Dimension,
  inheritStep,
  type Law,
  type LawOptions,
  type Material,
  recordFields,
  type Step,
} from "./contract.ts";

class OneAxisLaw implements Law {
  readonly stateSize: number;
  readonly smoothState: boolean;
  readonly #inner: Step;
  readonly #origin: Float64Array;

  constructor(
    private readonly law: Law,
    private readonly axis: number,
    private readonly options: LawOptions,
  ) {
    this.stateSize = 2 + law.stateSize;
    this.smoothState = law.smoothState;
    this.#inner = createStep(axis + 1 as Dimension, 0);
    this.#origin = new Float64Array(axis + 1);
  }

  update(step: Step): void {
    const inner = this.#inner, { axis } = this;
    inheritStep(inner, step);
    inner.offset += 2;
    inner.input[axis] = step.input[0];
    if (step.rateOrigin) (inner.rateOrigin = this.#origin)[axis] = step.rateOrigin[0];
    this.law.update(inner);
    step.output[0] = inner.output[axis];
    step.tangent[0] = inner.tangent[inner.tangent.length - 1];
    recordFields(step, this.options.input);
  }
}

/** A vector material as a scalar one along y (1) or z (2). */
export function alongOneAxis(material: Material, axis: number): Material {
  const { kind, input, rateDependent, saturationField } = material;
  const law = (options: LawOptions): Law =>
    new OneAxisLaw(material.law({ ...options, dimension: axis + 1 as Dimension }), axis, options);
  return { kind, input, rateDependent, saturationField, law };
}

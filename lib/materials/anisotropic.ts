import { checkKeys } from "../numerics/arguments.ts";
import { InputError } from "../numerics/errors.ts";
import {
  createStep,
  inheritStep,
  type Law,
  type LawOptions,
  type Material,
  recordFields,
  type Step,
} from "./contract.ts";
import { drivenBy } from "./inverse_law.ts";
import { type Description, DESCRIPTION_KEYS, Model, readMaterial, typicalFieldOf } from "./model.ts";

/** Component i of H is that of law i at the whole of B. Its state is its own H and B, then each law's state. */
class AxesLaw implements Law {
  readonly stateSize: number;
  readonly smoothState: boolean;
  readonly #inner: Step;

  constructor(private readonly laws: Law[]) {
    this.stateSize = laws.reduce((size, law) => size + law.stateSize, 2 * laws.length);
    this.smoothState = laws.every(({ smoothState }) => smoothState);
    this.#inner = createStep(laws.length as LawOptions["dimension"], 0);
  }

  update(step: Step): void {
    const inner = this.#inner, size = this.laws.length;
    inheritStep(inner, step);
    inner.input = step.input;
    inner.offset += 2 * size;
    for (let i = 0; i < size; i++) {
      this.laws[i].update(inner);
      inner.offset += this.laws[i].stateSize;
      step.output[i] = inner.output[i];
      for (let j = 0; j < size; j++) step.tangent[i * size + j] = inner.tangent[i * size + j];
    }
    recordFields(step, "b");
  }
}

/** The materials of {@linkcode anisotropic}. */
export interface Axes {
  x: Material;
  y: Material;
  z?: Material;
}

/**
 * An anisotropic material from an isotropic one for each principal direction. Each component of H is that which its own
 * material has at the whole of B, so a field along an axis follows that material exactly.
 *
 * @param options.x The material along x, which a scalar field sees. Also `y` and, for 3D, `z`.
 * @example
 * ```ts
 * const sheet = anisotropic({ x: frohlich({ ms: 1.5e6, muR: 8000 }), y: frohlich({ ms: 1.5e6, muR: 3000 }) });
 * plot(steadyLoop(sheet, { b: rotation({ peak: 1.2 }) }));
 * ```
 */
export function anisotropic(options: Axes & Description): Model<Axes> {
  checkKeys(options, ["x", "y", "z", ...DESCRIPTION_KEYS], "anisotropic");
  const { x, y, z } = options,
    axes = (z === undefined ? [x, y] : [x, y, z]).map((axis, n) =>
      readMaterial(axis, `anisotropic: ${"xyz"[n]}`)
    );
  const saturations = axes.map(({ saturationField }) => saturationField ?? NaN);
  return new Model({
    kind: "anisotropic",
    parameters: { x, y, z },
    rateDependent: axes.some(({ rateDependent }) => rateDependent),
    input: "b",
    saturationField: Math.max(...saturations) || undefined,
    typicalField: Math.max(...axes.map(typicalFieldOf)),
    law: (law) => {
      if (law.dimension === 1) return x.law(law);
      if (law.dimension > axes.length) {
        throw new InputError("anisotropic: the field has three components. Add a material for z.");
      }
      return drivenBy(
        law,
        "b",
        new AxesLaw(axes.slice(0, law.dimension).map((axis) => axis.law({ ...law, input: "b" }))),
      );
    },
  }, options);
}

import { checkKeys, POSITIVE, readChoice } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Field, Law, LawOptions } from "../contract.ts";
import { drivenBy } from "../inverse_law.ts";
import { alongAxis, type Description, DESCRIPTION_KEYS, Model, type PerAxis, readPerAxis } from "../model.ts";
import type { Coefficients, Form } from "./coefficients.ts";
import { SpatialJilesAtherton } from "./spatial.ts";
import { PlanarJilesAtherton } from "./planar.ts";
import { ScalarJilesAtherton } from "./scalar.ts";
import { VectorJilesAtherton } from "./vector.ts";

/** The parameters of {@linkcode jilesAtherton}. */
export interface JilesAthertonOptions extends Description {
  ms: PerAxis;
  a: PerAxis;
  k: PerAxis;
  c: number | readonly number[];
  alpha: number | readonly number[];
  form?: Form;
  path?: Field;
}

/** The same in SI units. */
export type JilesAthertonParameters = Record<keyof Coefficients, number | number[]> & {
  form: Form;
  path?: Field;
};

const NAMES = ["ms", "a", "k", "c", "alpha"] as const;

export function coefficientsAlong(parameters: JilesAthertonParameters, axis: number): Coefficients {
  const [ms, a, k, c, alpha] = NAMES.map((name) =>
    alongAxis(parameters[name], axis, `jilesAtherton: ${name}`)
  );
  return { ms, a, k, c, alpha };
}

function lawOf(parameters: JilesAthertonParameters, options: Required<LawOptions>): Law {
  const { dimension, input, tolerance } = options, { form, path = input } = parameters;
  if (dimension === 1) {
    return new ScalarJilesAtherton(coefficientsAlong(parameters, 0), form, input, tolerance);
  }
  if (form === "1986") {
    throw new InputError(
      'jilesAtherton: the "1986" form is scalar only, but the field is a vector. The same numbers give other ' +
        'loops in the default form, so refit: fit("jiles-atherton", loops) on loops simulated with this model.',
    );
  }
  const axes = Array.from({ length: dimension }, (_, axis) => coefficientsAlong(parameters, axis));
  const exact = drivenBy(options, path, new VectorJilesAtherton(axes, path, tolerance));
  if (!options.quick || parameters.path) return exact;
  return dimension === 2
    ? new PlanarJilesAtherton(axes[0], axes[1], input, exact)
    : new SpatialJilesAtherton(axes, input, exact);
}

/**
 * The Jiles-Atherton model, for scalar, 2D and 3D fields. Any parameter may be a list with one value for each
 * principal direction, which makes the model anisotropic; a scalar field then lies along the first.
 *
 * @param options.ms Saturation magnetisation in A/m.
 * @param options.a Width of the anhysteretic curve's knee in A/m.
 * @param options.k Pinning field in A/m.
 * @param options.c Reversible share, from 0 up to but not including 1.
 * @param options.alpha Mean-field coupling.
 * @param options.form "venkataraman" (default), or "1986" for parameters from older papers.
 * @param options.path "h" or "b": the vector field that runs straight between samples. Default: the input.
 * @example
 * ```ts
 * const steel = jilesAtherton({ ms: 1.28e6, a: 26.1, k: 52.3, c: 0.13, alpha: 7.45e-5 });
 * steadyLoop(steel, { hPeak: 500 }).loss;
 * ```
 */
export function jilesAtherton(options: JilesAthertonOptions): Model<JilesAthertonParameters> {
  const place = "jilesAtherton";
  checkKeys(options, [...NAMES, "form", "path", ...DESCRIPTION_KEYS], place);
  const parameters: JilesAthertonParameters = {
    ms: readPerAxis(options.ms, "A/m", `${place}: ms`, POSITIVE),
    a: readPerAxis(options.a, "A/m", `${place}: a`, POSITIVE),
    k: readPerAxis(options.k, "A/m", `${place}: k`, POSITIVE),
    c: readPerAxis(options.c, "", `${place}: c`, { atLeast: 0, below: 1 }),
    alpha: readPerAxis(options.alpha, "", `${place}: alpha`, { atLeast: 0, below: 1 }),
    form: readChoice(options.form ?? "venkataraman", ["venkataraman", "1986"], `${place}: form`),
    path: options.path === undefined ? undefined : readChoice(options.path, ["h", "b"], `${place}: path`),
  };
  const lengths = new Set(Object.values(parameters).filter(Array.isArray).map((list) => list.length));
  if (lengths.size > 1) {
    throw new InputError(`${place}: some parameters have 2 values and some 3. Give each list the same axes.`);
  }
  const axes = Array.from({ length: [...lengths][0] ?? 1 }, (_, axis) => coefficientsAlong(parameters, axis));
  for (const { ms, a, c, alpha } of axes) {
    const feedback = alpha * c * ms / (3 * a);
    if (feedback < 1) continue;
    throw new InputError(
      `${place}: alpha·c·ms/(3a) is ${
        formatNumber(feedback)
      }, so the initial permeability would be infinite or ` +
        `negative. Check the units, or give an alpha below ${formatNumber(alpha / feedback)}.`,
    );
  }
  const width = Math.max(...axes.map(({ a, k }) => Math.max(a, k)));
  return new Model({
    kind: "jiles-atherton",
    parameters,
    units: { ms: "A/m", a: "A/m", k: "A/m" },
    saturationField: 1000 * width,
    typicalField: 5 * width,
    law: (law) => lawOf(parameters, law),
  }, options);
}

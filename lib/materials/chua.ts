import { checkKeys, oneKeyOf, POSITIVE, readNumber, type Samples } from "../numerics/arguments.ts";
import { MU0 } from "../numerics/constants.ts";
import { type Curve, Line } from "../numerics/curve.ts";
import { InputError } from "../numerics/errors.ts";
import { FunctionCurve } from "../numerics/function_curve.ts";
import { MonotoneCubic } from "../numerics/monotone_cubic.ts";
import type { Quantity } from "../numerics/units.ts";
import { type Density, DensityChua } from "./chua_density.ts";
import type { Law, LawOptions, Material } from "./contract.ts";
import { lineOf, readPermeability } from "./linear.ts";
import { type Description, DESCRIPTION_KEYS, isMaterial, Model, typicalFieldOf } from "./model.ts";
import { relaysOf } from "./preisach/relays.ts";
import { withRateField } from "./rate_law.ts";
import { bhTable } from "./saturable.ts";
import { curveFrom, curveLaw, type CurveMaker, curveOf, readCurveTable } from "./single_valued.ts";

type Formula = (x: number) => number;

/** The parameters of {@linkcode chua}. */
export interface ChuaOptions extends Description {
  mu?: Quantity | Formula;
  muR?: number;
  saturation?: Material | { h: Samples; b: Samples } | Formula;
  s?: Quantity | Formula;
  hysteresis?: { rate: Samples; h: Samples } | Formula;
  psi?: Quantity | Material;
  reversible?: number;
}

const UNITS = { mu: "H/m", s: "ohm/m", psi: "T m^2/A^2" };

/** f_s: the curve that the loop is wrapped around. */
function readSaturation(
  options: ChuaOptions,
): { curve: CurveMaker; parameters: ChuaOptions; material?: Material } {
  const key = oneKeyOf(options, ["mu", "muR", "saturation"], "chua"), given = options[key];
  if (typeof given === "function" && key !== "muR") {
    const field: Formula = key === "mu" ? (b) => b / given(b) : given;
    return {
      curve: curveFrom("b", () => new FunctionCurve(field, `chua: ${key}`)),
      parameters: { [key]: given },
    };
  }
  if (key !== "saturation") {
    const mu = readPermeability({ [key]: given }, "chua");
    return { curve: lineOf(mu), parameters: { mu } };
  }
  if (!isMaterial(given)) checkKeys(given, ["h", "b"], "chua: saturation");
  const material = isMaterial(given) ? given : bhTable(given as { h: Samples; b: Samples });
  return { curve: curveOf(material, "chua: saturation"), parameters: { saturation: material }, material };
}

/** f_h: the field that opposes the change of B, and causes all the loss. */
function readRateField(
  options: ChuaOptions,
  key: "s" | "hysteresis",
): { curve: () => Curve; parameters: ChuaOptions } {
  const given = options[key], place = `chua: ${key}`;
  if (typeof given === "function") {
    const field: Formula = key === "s" ? (rate) => rate / given(rate) : given;
    return { curve: () => new FunctionCurve(field, place), parameters: { [key]: given } };
  }
  if (key === "s") {
    const s = readNumber(given, UNITS.s, place, POSITIVE);
    return { curve: () => new Line(1 / s), parameters: { s } };
  }
  checkKeys(given, ["rate", "h"], place);
  const [rate, h] = readCurveTable(given as object, { rate: "T/s", h: "A/m" }, place, false);
  return {
    curve: () => new MonotoneCubic(rate, h),
    parameters: { hysteresis: { rate: Array.from(rate), h: Array.from(h) } },
  };
}

function readDensity(given: unknown, place: string): { density: Density; psi: number | Material } {
  if (!isMaterial(given)) {
    const psi = readNumber(given, UNITS.psi, place, POSITIVE);
    return { density: () => psi, psi };
  }
  const { everett, input } = relaysOf(given, place);
  if (input === "b") throw new InputError(`${place} is a Preisach model of B. Give one whose input is H.`);
  return {
    density: (first, second) => everett.density(Math.max(first, second), Math.min(first, second)),
    psi: given,
  };
}

/**
 * The Chua-type model, H = f_s(B) + f_h(dB/dt), which is B/μ + (dB/dt)/s with constant coefficients.
 * Give one of `mu`, `muR` and `saturation` for f_s, and one of `s`, `hysteresis` and `psi` for f_h.
 *
 * @param options.mu Permeability in H/m, or a function μ(|B|). `muR` gives it relative to vacuum.
 * @param options.saturation f_s as a table `{ h, b }`, a material without memory, or a function H(B) for B > 0.
 * @param options.s The hysteresis coefficient in Ω/m, or a function s(|dB/dt|).
 * @param options.hysteresis f_h as a table `{ rate, h }` with rates in T/s, or a function H(dB/dt) for rates > 0.
 * @param options.psi A Preisach density in T/(A/m)², or a Preisach model. It sets s = ψ·|dH/dt|, which makes the
 * model independent of rate. Scalar only.
 * @param options.reversible With `psi`: the relative permeability just after a reversal. Default 1.
 * @example
 * ```ts
 * steadyLoop(chua({ muR: 3000, s: 4 }), { bPeak: 0.5, frequency: 50 }).loss; // π·ω·B²/s
 * ```
 */
export function chua(options: ChuaOptions): Model<ChuaOptions> {
  checkKeys(
    options,
    ["mu", "muR", "saturation", "s", "hysteresis", "psi", "reversible", ...DESCRIPTION_KEYS],
    "chua",
  );
  const saturation = readSaturation(options), key = oneKeyOf(options, ["s", "hysteresis", "psi"], "chua");
  const define = (parameters: ChuaOptions, law: (options: Required<LawOptions>) => Law): Model<ChuaOptions> =>
    new Model({
      kind: "chua",
      parameters: { ...saturation.parameters, ...parameters },
      units: UNITS,
      rateDependent: key !== "psi",
      input: key === "psi" ? "h" : "b",
      saturationField: saturation.material?.saturationField,
      typicalField: saturation.material ? typicalFieldOf(saturation.material) : 100,
      law,
    }, options);

  if (key !== "psi") {
    if (options.reversible !== undefined) {
      throw new InputError(`chua: reversible is given with ${key}, but belongs with psi. Leave it out.`);
    }
    const { curve, parameters } = readRateField(options, key);
    return define(
      parameters,
      (law) => withRateField(curveLaw(saturation.curve, { ...law, input: "b" }), curve(), law),
    );
  }
  const { density, psi } = readDensity(options.psi, "chua: psi");
  const reversible = readNumber(options.reversible ?? 1, "", "chua: reversible", POSITIVE);
  return define({ psi, reversible }, (law) => {
    if (law.dimension === 1) return new DensityChua(saturation.curve("b"), density, MU0 * reversible, law);
    throw new InputError(
      "chua: psi is for scalar fields, but the field is a vector. Give s, or use preisach.",
    );
  });
}

/**
 * Chua's coefficient s = ψ·|dH/dt| in Ω/m, from the density of a Preisach model (Saito et al.).
 *
 * @param at.h The applied field in A/m.
 * @param at.reversal The field at the last reversal in A/m.
 * @param at.rate dH/dt in A/m/s.
 * @example
 * ```ts
 * const s = chuaCoefficient(rayleigh({ muR: 300, nu: 2e-5 }), { h: 10, reversal: -20, rate: 4000 });
 * chua({ muR: 300, s });
 * ```
 */
export function chuaCoefficient(
  model: Material,
  at: { h: Quantity; reversal: Quantity; rate: Quantity },
): number {
  const place = "chuaCoefficient", { density } = readDensity(model, `${place}: the model`);
  checkKeys(at, ["h", "reversal", "rate"], place);
  const psi = density(
    readNumber(at.h, "A/m", `${place}: h`),
    readNumber(at.reversal, "A/m", `${place}: reversal`),
  );
  return psi * Math.abs(readNumber(at.rate, "A/(m s)", `${place}: rate`));
}

import type { Material } from "../../materials/contract.ts";
import { readMaterial } from "../../materials/model.ts";
import { checkKeys, POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { fundamentalOf, impedanceCurve, initialCurve } from "./half_space.ts";

/** The options of {@linkcode surfaceImpedance}. */
export interface SurfaceImpedanceOptions {
  conductivity: Quantity;
  frequency: Quantity;
  hPeak: Quantity;
  model?: "diffusion" | "step" | "power-law";
}

/** What {@linkcode surfaceImpedance} gives. */
export interface SurfaceImpedance {
  /** E over H in Ω. */
  impedance: Complex;
  /** In W/m². */
  loss: number;
  /** In m: the skin depth of a linear conductor that has the same loss. */
  depth: number;
  /** The relative permeability of a linear conductor that has the same impedance (Bossavit, 1976). */
  permeability: Complex;
}

/** Muhlhaus (1976): the fundamental of B goes as a power of H, and has this permeability at the surface. */
export function powerLaw(
  permeability: number,
  exponent: number,
  omega: number,
  conductivity: number,
): Complex {
  // With B ∝ H^(1 − 2/n) and this 1/n, which is 0 in a linear material: Z = (n + j·m)/(σ·β).
  const share = Math.max(0, 1 - exponent) / 2, lag = Math.sqrt(1 - share);
  return new Complex(1, lag).times(Math.sqrt(omega * permeability / (conductivity * (2 - share) * lag)));
}

function fittedPowerLaw(
  curve: (h: number) => number,
  peak: number,
  omega: number,
  conductivity: number,
): Complex {
  const [b, above, below] = [1, 1.05, 1 / 1.05].map((factor) => fundamentalOf(curve, factor * peak)),
    exponent = Math.log(above / below) / (2 * Math.log(1.05));
  if (exponent <= 1 + 1e-6) return powerLaw(b / peak, exponent, omega, conductivity);
  throw new InputError(
    'surfaceImpedance: B rises faster than H there, which "power-law" cannot follow. Use "diffusion".',
  );
}

/**
 * The impedance of a deep conductor's surface under a sinusoidal H, with its `loss` in W/m², its `depth`, and the
 * complex `permeability` that would give the same.
 *
 * @param options.hPeak At the surface. Also `conductivity` and `frequency`.
 * @param options.model "diffusion" (default) solves in one dimension, with any material. "step" takes the curve as a
 * rectangle of the height that it has at `hPeak`, and "power-law" as Muhlhaus does.
 * @example
 * ```ts
 * surfaceImpedance(frohlich({ ms: 1.5e6, muR: 1000 }), { conductivity: 5e6, frequency: 50, hPeak: "20 kA/m" }).loss;
 * ```
 */
export function surfaceImpedance(material: Material, options: SurfaceImpedanceOptions): SurfaceImpedance {
  const place = "surfaceImpedance", curve = initialCurve(readMaterial(material, `${place}: the material`));
  checkKeys(options, ["conductivity", "frequency", "hPeak", "model"], place);
  const [conductivity, frequency, peak] =
    ([["conductivity", "S/m"], ["frequency", "Hz"], ["hPeak", "A/m"]] as const)
      .map(([key, unit]) => readNumber(options[key], unit, `${place}: ${key}`, POSITIVE));
  const omega = 2 * Math.PI * frequency,
    model = readChoice(options.model ?? "diffusion", ["diffusion", "step", "power-law"], `${place}: model`);
  const impedance = model === "diffusion"
    ? impedanceCurve(material, conductivity, frequency).atH(peak)
    : model === "step"
    ? new Complex(1, 0.5).times(
      16 / (3 * Math.PI) * Math.sqrt(omega * curve(peak) / (2 * peak * conductivity)),
    )
    : fittedPowerLaw(curve, peak, omega, conductivity);
  return {
    impedance,
    loss: impedance.re * peak ** 2 / 2,
    depth: 1 / (conductivity * impedance.re),
    permeability: impedance.times(impedance).times(new Complex(0, -conductivity / (omega * MU0))),
  };
}

/**
 * The relative permeability that stands for a saturating curve under a sinusoidal H.
 *
 * @param options.hPeak The peak of H.
 * @param options.rule "fundamental" (default) takes that of B. "gibson" takes B/H at 0.8 of the peak.
 * @example
 * ```ts
 * effectivePermeability(frohlich({ ms: 1.5e6, muR: 1000 }), { hPeak: "20 kA/m" });
 * ```
 */
export function effectivePermeability(
  material: Material,
  options: { hPeak: Quantity; rule?: "fundamental" | "gibson" },
): number {
  const place = "effectivePermeability",
    curve = initialCurve(readMaterial(material, `${place}: the material`));
  checkKeys(options, ["hPeak", "rule"], place);
  const peak = readNumber(options.hPeak, "A/m", `${place}: hPeak`, POSITIVE);
  const gibson =
    readChoice(options.rule ?? "fundamental", ["fundamental", "gibson"], `${place}: rule`) === "gibson";
  return (gibson ? curve(0.8 * peak) / 0.8 : fundamentalOf(curve, peak)) / (MU0 * peak);
}

import type { JilesAthertonParameters } from "../materials/jiles_atherton/model.ts";
import type { Model } from "../materials/model.ts";

/** GetDP's own vector model is the isotropic one in the default form. */
export function suitsGetDpHysteresis({ kind, parameters }: Model): boolean {
  return kind === "jiles-atherton" && parameters.form === "venkataraman" &&
    !Object.values(parameters).some(Array.isArray);
}

export function getDpHysteresis(model: Model, name: string): string[] {
  const { ms, a, k, c, alpha } = model.parameters as JilesAthertonParameters;
  return [
    "// Jiles-Atherton parameters {ms, a, k, c, alpha} in SI units, for h_Jiles, b_Jiles, dhdb_Jiles and dbdh_Jiles.",
    `${name} = {${[ms, a, k, c, alpha].join(", ")}};`,
  ];
}

export function getDpCurve({ h, b }: { h: number[]; b: number[] }, name: string): string[] {
  const reluctivity = h.map((field, i) => i === 0 ? h[1] / b[1] : field / b[i]);
  return [
    "// A single-valued curve in A/m and T, without hysteresis. The last list pairs B² with the reluctivity, for",
    `// InterpolationLinear[SquNorm[$1]]{${name}_nu_b2()}.`,
    `${name}_h = {${h.join(", ")}};`,
    `${name}_b = {${b.join(", ")}};`,
    `${name}_nu_b2 = {${b.flatMap((flux, i) => [flux * flux, reluctivity[i]]).join(", ")}};`,
  ];
}

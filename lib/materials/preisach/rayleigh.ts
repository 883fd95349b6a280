import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { Line } from "../../numerics/curve.ts";
import type { Quantity } from "../../numerics/units.ts";
import { type Permeability, readPermeability } from "../linear.ts";
import { type Description, DESCRIPTION_KEYS, Model } from "../model.ts";
import { UniformEverett } from "./everett.ts";
import { DEFAULT_CELLS, Relays } from "./relays.ts";

/** The parameters of {@linkcode rayleigh}. */
export interface RayleighOptions extends Permeability, Description {
  nu: Quantity;
  limit?: Quantity;
}

/**
 * Rayleigh's law for weak fields: the Preisach model with the constant density ν. A loop of amplitude Ĥ is
 * B = (μ + νĤ)·H ± ν/2·(Ĥ² − H²), and loses 4/3·ν·Ĥ³.
 *
 * @param options.muR Initial relative permeability; or give `mu`, in H/m.
 * @param options.nu Rayleigh's constant in T/(A/m)².
 * @param options.limit The field in A/m beyond which only the reversible part goes on. Default: none.
 * @example
 * ```ts
 * steadyLoop(rayleigh({ muR: 300, nu: 2e-5 }), { hPeak: 20 }).loss;
 * ```
 */
export function rayleigh(options: RayleighOptions): Model<{ mu: number; nu: number; limit?: number }> {
  checkKeys(options, ["mu", "muR", "nu", "limit", ...DESCRIPTION_KEYS], "rayleigh");
  const units = { mu: "H/m", nu: "T m^2/A^2", limit: "A/m" };
  const mu = readPermeability(options, "rayleigh");
  const nu = readNumber(options.nu, units.nu, "rayleigh: nu", POSITIVE);
  const limit = options.limit === undefined
    ? undefined
    : readNumber(options.limit, "A/m", "rayleigh: limit", POSITIVE);
  const relays = new Relays(
    new UniformEverett(nu, limit ?? Infinity, mu / nu),
    () => new Line(mu),
    "h",
    DEFAULT_CELLS,
  );
  return relays.attachTo(
    new Model({
      kind: "rayleigh",
      parameters: { mu, nu, limit },
      units,
      saturationField: limit,
      typicalField: limit ?? mu / nu,
      law: (law) => relays.law(law),
    }, options),
  );
}

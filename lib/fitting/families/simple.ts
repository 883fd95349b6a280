/** Rayleigh's law, and the laws without memory. */
import { linear, magnet } from "../../materials/linear.ts";
import { rayleigh } from "../../materials/preisach/rayleigh.ts";
import { brauer, frohlich, langevin } from "../../materials/saturable.ts";
import { MU0 } from "../../numerics/constants.ts";
import type { Random } from "../../numerics/random.ts";
import type { Family, Parameter, Scales, Values } from "../family.ts";

/** A positive parameter that lies within a wide factor of a typical value. */
export function around(name: string, unit: string, typical: number, factor = 1e4): Parameter {
  return { name, unit, lower: typical / factor, upper: typical * factor };
}

/** A family whose guesses scatter about the middles of its ranges. */
function familyAround(parameters: Parameter[], build: Family["build"], lossless = true): Family {
  const guess = (random: Random): Values =>
    Object.fromEntries(
      parameters.map((
        { name, lower, upper, scale },
      ) => [name, (scale ?? Math.sqrt(lower * upper)) * Math.exp(0.5 * random.normal())]),
    );
  return { input: "h", parameters, starts: 4, guess, build, lossless };
}

export function rayleighFamily({ hPeak, bPeak }: Scales): Family {
  const mu = { name: "mu", unit: "H/m", lower: 1e-4 * bPeak / hPeak, upper: 10 * bPeak / hPeak };
  return familyAround(
    [mu, around("nu", "T m^2/A^2", bPeak / hPeak ** 2 / 10, 1e6)],
    ({ mu, nu }) => rayleigh({ mu, nu }),
    false,
  );
}

export function linearFamily({ hPeak, bPeak }: Scales): Family {
  return familyAround([around("muR", "", bPeak / hPeak / MU0)], ({ muR }) => linear({ muR }));
}

export function magnetFamily({ bPeak }: Scales): Family {
  const parameters = [around("remanence", "T", bPeak), around("muR", "", 3, 1e5)];
  return familyAround(parameters, ({ remanence, muR }) => magnet({ remanence, muR }));
}

export function frohlichFamily({ mPeak, knee }: Scales): Family {
  const muR = { name: "muR", unit: "", lower: 1 + 1e-3 * mPeak / knee, upper: 1 + 1e3 * mPeak / knee };
  return familyAround([around("ms", "A/m", mPeak, 100), muR], ({ ms, muR }) => frohlich({ ms, muR }));
}

export function langevinFamily({ mPeak, knee, hPeak }: Scales, terms = 1): Family {
  const first = [around("ms", "A/m", mPeak, 100), around("a", "A/m", knee / 2)];
  const second = [
    around("ms2", "A/m", mPeak / 3, 300),
    around("a2", "A/m", Math.sqrt(knee * hPeak) * 2, 100),
  ];
  return familyAround(
    terms === 2 ? [...first, ...second] : first,
    ({ ms, a, ms2, a2 }) => langevin({ ms, a, ms2, a2 }),
  );
}

export function brauerFamily({ hPeak, bPeak, knee }: Scales): Family {
  const parameters = [
    around("k1", "m/H", hPeak / bPeak / 200, 1e8),
    around("k2", "T^-2", 5 / bPeak ** 2, 30),
    { name: "k3", unit: "m/H", lower: 0, upper: 1 / MU0, scale: 2 * knee / bPeak, mayVanish: true },
  ];
  return familyAround(parameters, ({ k1, k2, k3 }) => brauer({ k1, k2, k3 }));
}

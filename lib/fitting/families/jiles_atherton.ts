import type { Form } from "../../materials/jiles_atherton/coefficients.ts";
import { jilesAtherton } from "../../materials/jiles_atherton/model.ts";
import type { Family, Scales, Values } from "../family.ts";

/**
 * The search moves in multiples of the α at which the anhysteretic curve turns vertical. For a weak sample that is
 * far above 1, which α may not reach.
 */
const criticalAlpha = ({ ms, a }: Values): number => Math.min(0.24, 3 * a / ms);

export function jilesAthertonFamily({ mPeak, hPeak, coercivity, knee }: Scales, form?: Form): Family {
  return {
    input: "h",
    parameters: [
      { name: "ms", unit: "A/m", lower: mPeak / 3, upper: 100 * mPeak },
      { name: "a", unit: "A/m", lower: coercivity / 300, upper: 100 * hPeak },
      { name: "k", unit: "A/m", lower: coercivity / 30, upper: 300 * coercivity },
      { name: "c", unit: "", lower: 0, upper: 0.99, scale: 0.5, ceiling: 1 },
      { name: "alpha", unit: "", lower: 0, upper: 4, scale: 1, relativeTo: criticalAlpha },
    ],
    starts: 8,
    guess(random) {
      const ms = mPeak * random.uniform(1.02, 1.4), c = random.uniform(0.05, 0.7);
      const a = 0.6 * knee * Math.exp(0.7 * random.normal());
      const k = coercivity / (1 - 0.7 * c) * Math.exp(0.3 * random.normal());
      return { ms, a, k, c, alpha: random.uniform() * criticalAlpha({ ms, a }) };
    },
    build: ({ ms, a, k, c, alpha }) => jilesAtherton({ ms, a, k, c, alpha, form }),
  };
}

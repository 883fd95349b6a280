import { play } from "../../materials/play/model.ts";
import { langevin } from "../../materials/saturable.ts";
import { sum } from "../../numerics/arrays.ts";
import type { Family, Scales } from "../family.ts";
import { around } from "./simple.ts";

/** Pinning fields in units of the largest loop's half-width. The widest cells carry the loss near saturation. */
const PINNING = [0, 0.2, 0.45, 0.7, 1, 1.4, 2, 3.2, 6, 12];

/** The cells' magnetisations m0, m1, … are free. They share one Langevin curve of two terms, the second with the share `tail`. */
export function playFamily({ mPeak, hPeak, coercivity, knee }: Scales, given?: number[]): Family {
  const pinning = given ??
    PINNING.map((share) => Number((share * coercivity).toPrecision(3))).filter((field) => field < hPeak);
  const cells = pinning.map((_, n) => `m${n}`);
  return {
    input: "h",
    parameters: [
      ...cells.map((name) => ({
        name,
        unit: "A/m",
        lower: 0,
        upper: 30 * mPeak,
        scale: mPeak / 2,
        mayVanish: true,
      })),
      around("a", "A/m", knee / 3, 300),
      { name: "tail", unit: "", lower: 0, upper: 0.95, scale: 0.5, ceiling: 1, mayVanish: true },
      around("a2", "A/m", Math.sqrt(knee * hPeak), 100),
    ],
    starts: 4,
    guess: (random) => ({
      ...Object.fromEntries(
        cells.map((
          name,
          n,
        ) => [
          name,
          2 * mPeak / cells.length * random.uniform(0.5, 1.5) / (1 + (pinning[n] / coercivity / 2) ** 2),
        ]),
      ),
      a: knee / 4 * Math.exp(0.7 * random.normal()),
      tail: random.uniform(0.1, 0.5),
      a2: Math.sqrt(knee * hPeak) * Math.exp(0.7 * random.normal()),
    }),
    build(values) {
      const { a, a2, tail } = values, ms = sum(cells.map((name) => values[name]));
      const kept = [...cells.keys()].filter((n) => values[cells[n]] > 0);
      return play({
        anhysteretic: langevin({ ms: ms * (1 - tail), a, ms2: ms * tail, a2 }),
        pinning: kept.map((n) => pinning[n]),
        weights: kept.map((n) => values[cells[n]] / ms),
      });
    },
  };
}

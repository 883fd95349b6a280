import {
  checkKeys,
  checkSameLength,
  NOT_NEGATIVE,
  readNumber,
  readSamples,
  type Samples,
} from "../../numerics/arguments.ts";
import { peak, sum } from "../../numerics/arrays.ts";
import { MU0 } from "../../numerics/constants.ts";
import { Curve, Line } from "../../numerics/curve.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Material } from "../contract.ts";
import { drivenBy } from "../inverse_law.ts";
import { type Description, DESCRIPTION_KEYS, Model, typicalFieldOf } from "../model.ts";
import { curveOf } from "../single_valued.ts";
import { PlayCell } from "./cell.ts";
import { PlayLaw } from "./law.ts";

/** A share of the polarisation J = B − μ0·H of a B(H) curve. */
class PolarisationShare extends Curve {
  constructor(private readonly curve: Curve, private readonly weight: number) {
    super();
  }

  at(h: number): void {
    this.curve.at(h);
    this.value = this.weight * (this.curve.value - MU0 * h);
    this.slope = this.weight * (this.curve.slope - MU0);
  }
}

/** The parameters of {@linkcode play}. */
export interface PlayOptions extends Description {
  anhysteretic: Material;
  pinning: Samples;
  weights?: ArrayLike<number>;
}

function readNotNegative(values: unknown, unit: string, place: string): number[] {
  return Array.from(
    readSamples(values, unit, place),
    (value, i) => readNumber(value, unit, `${place}[${i}]`, NOT_NEGATIVE),
  );
}

/**
 * The energy-based vector play model: cells with dry friction that share one anhysteretic curve. Minor loops close,
 * under rotating fields too, and the loss is the sum of pinning·|ΔJ| over the cells.
 *
 * @param options.anhysteretic An isotropic material without memory, such as `langevin({ ms, a })`.
 * @param options.pinning Each cell's pinning field in A/m. A cell with 0 is reversible.
 * @param options.weights Each cell's share, adding up to 1. Default: equal shares.
 * @example
 * ```ts
 * const steel = play({
 *   anhysteretic: langevin({ ms: 1.2e6, a: 40 }),
 *   pinning: [0, 20, 50, 110],
 *   weights: [0.1, 0.3, 0.4, 0.2],
 * });
 * plot(steadyLoop(steel, { b: rotation({ peak: 1.2 }) }));
 * ```
 */
export function play(
  options: PlayOptions,
): Model<{ anhysteretic: Material; pinning: number[]; weights: number[] }> {
  checkKeys(options, ["anhysteretic", "pinning", "weights", ...DESCRIPTION_KEYS], "play");
  const { anhysteretic } = options, curve = curveOf(anhysteretic, "play: anhysteretic");
  const pinning = readNotNegative(options.pinning, "A/m", "play: pinning");
  const weights = readNotNegative(
    options.weights ?? pinning.map(() => 1 / pinning.length),
    "",
    "play: weights",
  );
  checkSameLength({ pinning, weights }, "play");
  if (Math.abs(sum(weights) - 1) > 1e-3) {
    throw new InputError(
      `play: the weights add up to ${sum(weights)}. Divide each by that, so that they add up to 1.`,
    );
  }
  const probe = curve("h");
  probe.at(0);
  if (probe.slope < MU0) {
    throw new InputError(
      "play: the anhysteretic material is less permeable than vacuum. Give one with muR above 1.",
    );
  }
  const { saturationField } = anhysteretic;
  return new Model({
    kind: "play",
    parameters: { anhysteretic, pinning, weights },
    units: { pinning: "A/m" },
    saturationField: saturationField && saturationField + 2 * peak(pinning),
    typicalField: typicalFieldOf(anhysteretic) + peak(pinning),
    law: (law) => {
      const cells = pinning.map((field, n) =>
        new PlayCell(new PolarisationShare(curve("h"), weights[n]), field, true, law.dimension)
      );
      return drivenBy(law, "h", new PlayLaw(new Line(MU0), cells, "h", law.dimension));
    },
  }, options);
}

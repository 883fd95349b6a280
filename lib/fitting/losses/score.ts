import { Loop } from "../../measurement/loop.ts";
import type { LossPoint, LossUnit } from "../../measurement/losses.ts";
import { isList, readNumber } from "../../numerics/arguments.ts";
import { peak } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { quantile } from "../../numerics/noise.ts";
import { mean } from "../../numerics/statistics.ts";
import { type Excitation, readFlux } from "./excitation.ts";
import { FORMULAS } from "./formulas.ts";
import { LossModel, readLossUnit } from "./model.ts";

/** Points from `readLosses`, or loops with a frequency. */
export type Losses = readonly (LossPoint | Loop)[];

export interface LossData {
  excitations: Excitation[];
  powers: number[];
  unit: LossUnit;
}

export function readLossData(given: unknown, caller: string): LossData {
  if (!isList(given) || given.length === 0) {
    throw new InputError(
      `${caller}: got ${show(given)}. Give a list of points from readLosses, or of loops.`,
    );
  }
  const points = Array.from(given as Losses), place = (n: number): string => `${caller}: points[${n}]`;
  const excitations = points.map((point, n) => readFlux(point, place(n)));
  const powers = points.map(({ power }, n) => readNumber(power, "", `${place(n)}: power`));
  const empty = powers.findIndex((power, n) => power <= 0 || excitations[n].amplitude === 0);
  if (empty >= 0) {
    throw new InputError(
      `${place(empty)} has no positive loss, so no relative error either. Filter such points out.`,
    );
  }
  const units = new Set(
    points.map((point, n) => point instanceof Loop ? "W/m³" : readLossUnit(point.unit, `${place(n)}: unit`)),
  );
  if (units.size > 1) {
    throw new InputError(`${caller}: the points mix W/kg and W/m³. Convert some with the density.`);
  }
  return { excitations, powers, unit: [...units][0] };
}

/** One point against a loss model. */
export interface PointScore {
  bPeak: number;
  frequency: number;
  power: number;
  predicted: number;
  /** Relative, and positive where the model loses more. */
  error: number;
}

/** A loss model against measurements. The errors are fractions, without their signs. */
export class LossScore {
  readonly perPoint: readonly PointScore[];
  readonly meanError: number;
  /** The 95th percentile. */
  readonly error95: number;
  readonly worstError: number;

  constructor(readonly model: LossModel, { excitations, powers }: LossData) {
    const power = FORMULAS[model.kind].compile(model.parameters);
    this.perPoint = excitations.map((excitation, n) => {
      const predicted = power(excitation);
      return {
        bPeak: excitation.amplitude,
        frequency: excitation.frequency,
        power: powers[n],
        predicted,
        error: predicted / powers[n] - 1,
      };
    });
    const sizes = this.perPoint.map(({ error }) => Math.abs(error));
    [this.meanError, this.error95, this.worstError] = [mean(sizes), quantile(sizes, 0.95), peak(sizes)];
  }
}

/**
 * How well a loss model predicts measured points: `meanError`, `error95`, `worstError` and `perPoint`.
 *
 * @example
 * ```ts
 * const model = lossModel({ kind: "steinmetz", parameters: { k: 0.005, alpha: 1.4, beta: 1.9 }, unit: "W/kg" });
 * scoreLoss(model, [{ bPeak: 1, frequency: 50, power: 1.3, unit: "W/kg" }]).meanError;
 * ```
 */
export function scoreLoss(model: LossModel, points: Losses): LossScore {
  if (!(model instanceof LossModel)) {
    throw new InputError(
      `scoreLoss: the model is ${show(model)}. Give the .model of fitLoss, or a lossModel.`,
    );
  }
  const data = readLossData(points, "scoreLoss");
  if (data.unit === model.unit) return new LossScore(model, data);
  throw new InputError(
    `scoreLoss: the model is in ${model.unit} and the points in ${data.unit}. Convert the points with the density.`,
  );
}

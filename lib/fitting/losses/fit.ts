import { checkKeys } from "../../numerics/arguments.ts";
import { extent, sum, tabulate } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { jacobianColumns, leastSquares } from "../../numerics/least_squares.ts";
import { quantile } from "../../numerics/noise.ts";
import { sandwichCovariance } from "../../numerics/statistics.ts";
import { formatNumber, formatPercent } from "../../numerics/text.ts";
import { readConstraints } from "../constraints.ts";
import { type Estimate, type Estimates, toEstimates } from "../estimates.ts";
import { Coordinates, type Values } from "../family.ts";
import { readWeights } from "../fit.ts";
import type { FitOptions } from "../identification.ts";
import { type Formula, FORMULAS, type LossKind, typicalOf } from "./formulas.ts";
import { LossModel, readLossKind } from "./model.ts";
import { type LossData, type Losses, LossScore, readLossData } from "./score.ts";

/** A fitted loss model, with its errors on the points that it was given. */
export class LossFit extends LossScore {
  /** Each parameter with its 95 % interval. */
  readonly parameters: Readonly<Record<string, Estimate>>;
  readonly correlations: Readonly<Record<string, Record<string, number>>>;
  readonly warnings: readonly string[];

  constructor(model: LossModel, data: LossData, estimates: Estimates, readonly converged: boolean) {
    super(model, data);
    this.parameters = estimates.parameters;
    this.correlations = estimates.correlations;
    const limit = Math.max(0.15, 8 * quantile(this.perPoint.map(({ error }) => Math.abs(error)), 0.5));
    const outliers = this.perPoint.filter(({ error }) => Math.abs(error) > limit)
      .map(({ bPeak, frequency }) => `${formatNumber(bPeak, 3)} T at ${formatNumber(frequency, 3)} Hz`);
    this.warnings = [
      !converged && "The search has not converged. Fix some parameters.",
      ...estimates.warnings,
      this.meanError > 0.05 &&
      `A poor fit: the mean error is ${formatPercent(this.meanError)}. Try "composite", or a narrower range.`,
      outliers.length > 0 &&
      `Outlying: ${outliers.slice(0, 6).join(", ")}${
        outliers.length > 6 ? " and more" : ""
      }. Check them, or give them weight 0.`,
    ].filter((warning) => typeof warning === "string");
  }
}

/**
 * Fits a loss model to measured points by least squares on the logarithm, so that each relative error counts alike.
 * The result has the `model`, its `meanError` and `error95`, `parameters` with intervals, and `warnings`.
 *
 * @param kind "steinmetz", "igse", "bertotti", or "composite", which is the most accurate within the data's range.
 * @param points What `readLosses` returns, or loops with a frequency.
 * @param options.fixed Parameters to hold; also `bounds` and `weights`, as for `fit`.
 * @example
 * ```ts
 * const sheet = lamination(preset("M330-50A"), { thickness: "0.5 mm", conductivity: 2e6, excess: 0.5 });
 * const loops = [50, 200, 800].flatMap((frequency) => [1, 1.2, 1.4].map((bPeak) => steadyLoop(sheet, { bPeak, frequency })));
 * fitLoss("bertotti", loops).model.power({ bPeak: 1.3, frequency: 400 });
 * ```
 */
export function fitLoss(
  kind: LossKind,
  points: Losses,
  options: Pick<FitOptions, "fixed" | "bounds" | "weights"> = {},
): LossFit {
  const formula: Formula = FORMULAS[readLossKind(kind, "fitLoss: the kind of model")];
  checkKeys(options, ["fixed", "bounds", "weights"], "fitLoss");
  const data = readLossData(points, "fitLoss"),
    allWeights = readWeights(options.weights, data.powers, "fitLoss");
  const used = <Item>(items: Item[]): Item[] => items.filter((_, n) => allWeights[n] > 0);
  const [excitations, powers, weights] = [used(data.excitations), used(data.powers), used(allWeights)];
  if (powers.length === 0) throw new InputError("fitLoss: every weight is 0. Give some points a weight.");
  const { parameters, constants } = formula.prepare(typicalOf(excitations, powers), excitations);
  const coordinates = new Coordinates(parameters, readConstraints(options, parameters, "fitLoss")),
    { free, lower, upper } = coordinates;
  if (powers.length < free.length) {
    throw new InputError(
      `fitLoss: ${powers.length} points cannot fix the ${free.length} parameters of "${kind}". Give more, or fix some.`,
    );
  }

  const total = sum(weights),
    ridge = free.map(({ name }) => (formula.ridge?.[name] ?? 0) / Math.sqrt(powers.length));
  const residuals = (x: Float64Array): Float64Array | undefined => {
    const power = formula.compile({ ...coordinates.decode(x), ...constants });
    const errors = tabulate(
      powers.length + x.length,
      (n) =>
        n < powers.length
          ? Math.sqrt(weights[n] / total) * Math.log(power(excitations[n]) / powers[n])
          : ridge[n - powers.length] * x[n - powers.length],
    );
    return errors.every(Number.isFinite) ? errors : undefined;
  };
  const start: Values = { ...coordinates.constraints.fixed };
  for (const { name, start: value, relativeTo } of parameters) {
    start[name] ??= value * (relativeTo?.(start) ?? 1);
  }
  const problem = {
    residuals,
    lower,
    upper,
    differenceStep: 1e-6,
    tolerance: 1e-10,
    noise: 1e-24,
    maxIterations: 300,
    damping: 0.01,
  };
  const { x, converged } = leastSquares(problem, coordinates.encode(start)), base = residuals(x);
  if (!base) throw new InputError("fitLoss: the fixed values give no positive loss. Check them.");

  const columns = jacobianColumns(problem, x, base),
    pulls = powers.map((_, n) => tabulate(x.length, (j) => columns[j][n] * base[n]));
  const estimates = toEstimates(coordinates, x, sandwichCovariance(columns, pulls));
  const [slowest, fastest] = extent(excitations.map(({ frequency }) => frequency));
  if (fastest < 1.2 * slowest) {
    estimates.warnings.push("All points have one frequency, so the model cannot be trusted at another.");
  }
  return new LossFit(
    new LossModel(kind, { ...coordinates.decode(x), ...constants }, data.unit),
    data,
    estimates,
    converged,
  );
}

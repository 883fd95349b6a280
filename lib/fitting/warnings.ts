/** Plain words about what may be wrong with a fit, or with its data. */
import type { Material } from "../materials/contract.ts";
import { halfRange, type Loop } from "../measurement/loop.ts";
import { interpolate, peak } from "../numerics/arrays.ts";
import { quantile } from "../numerics/noise.ts";
import { formatNumber, formatPercent } from "../numerics/text.ts";
import { hasLoss, type LoopScore, Score } from "./score.ts";
import { isSymmetric } from "./shapes.ts";

const POOR_SHAPE = 0.05, POOR_LOSS = 0.1;

function poorFit(perLoop: readonly LoopScore[], lossless: boolean): string[] {
  const { errorB, errorH, errorLoss = 0 } = new Score(perLoop);
  const faults = [
    errorB > POOR_SHAPE && `B by ${formatPercent(errorB)}`,
    errorH > 2 * POOR_SHAPE && `H by ${formatPercent(errorH)}`,
    errorLoss > POOR_LOSS && !lossless && `the loss by ${formatPercent(errorLoss)}`,
  ].filter(Boolean);
  return faults.length
    ? [`A poor fit: the model misses ${faults.join(" and ")}. compare(loops) may find a better one.`]
    : [];
}

/** Loops that the model misses far more than the others. */
function badlyFitted(perLoop: readonly LoopScore[]): LoopScore[] {
  if (perLoop.length < 3) return [];
  const shape = ({ errorB, errorH }: LoopScore): number => Math.min(errorB, errorH),
    loss = ({ errorLoss = 0 }: LoopScore): number => Math.abs(errorLoss);
  const limits = [[shape, 0.01], [loss, 0.05]] as const;
  const outside = limits.map(([error, least]) => Math.max(least, 4 * quantile(perLoop.map(error), 0.5)));
  return perLoop.filter((errors) => limits.some(([error], n) => error(errors) > outside[n]));
}

/** The loop whose loss is furthest off the trend of the others, if it stands out. A model that interpolates hides it. */
function offTrend(perLoop: readonly LoopScore[]): LoopScore[] {
  const nested = perLoop.filter(({ loop }) => hasLoss(loop) && loop.loss > 0 && isSymmetric(loop))
    .sort((left, right) => halfRange(left.loop.b) - halfRange(right.loop.b));
  const x = Float64Array.from(nested, ({ loop }) => Math.log(halfRange(loop.b))),
    y = nested.map(({ loop }) => Math.log(loop.loss));
  if (nested.length < 6 || x.some((value, n) => value - x[n - 1] < 0.005)) return [];
  const deviations = y.map((value, n) =>
    Math.abs(value - interpolate(x.filter((_, m) => m !== n), y.toSpliced(n, 1), x[n]))
  );
  const worst = peak(deviations);
  return worst > Math.max(0.25, 6 * quantile(deviations, 0.5)) ? [nested[deviations.indexOf(worst)]] : [];
}

function isOpen({ h, b, closed }: Loop): boolean {
  return closed && [h, b].some((values) => {
    const longest = peak(values.subarray(1).map((value, i) => value - values[i]));
    return Math.abs(values[values.length - 1] - values[0]) > 2 * longest + 0.02 * halfRange(values);
  });
}

/** `perLoop` holds the loops of one direction that had a say in the fit. */
export function warningsAbout(model: Material, perLoop: readonly LoopScore[], lossless: boolean): string[] {
  const names = (list: LoopScore[]): string =>
    list.slice(0, 8).map(({ label }) => label).join(", ") + (list.length > 8 ? " and more" : "");
  const frequencies = perLoop.flatMap(({ loop }) => loop.closed ? loop.frequency ?? [] : []);
  const [slowest, fastest] = [Math.min(...frequencies), Math.max(...frequencies)],
    spread = fastest > 1.2 * slowest;
  const outliers = [...new Set([...badlyFitted(perLoop), ...spread ? [] : offTrend(perLoop)])];
  const open = perLoop.filter(({ loop }) => isOpen(loop));
  return [
    ...poorFit(perLoop, lossless),
    outliers.length && `Outlying: ${names(outliers)}. Check the measurement, or give it weight 0.`,
    open.length &&
    `Not closed: ${
      names(open)
    }. The ends were joined by a straight line; clean(loops, { close: true }) spreads the gap as drift.`,
    spread && !model.rateDependent &&
    `The loops run from ${formatNumber(slowest, 3)} to ${
        formatNumber(fastest, 3)
      } Hz, but this model ignores the rate. ` +
      'Fit "lamination" for the dynamic terms.',
    !spread && model.kind === "lamination" &&
    "All loops have one frequency, so only their shapes tell the dynamic terms apart.",
  ].filter((warning) => typeof warning === "string");
}

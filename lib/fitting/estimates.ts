/** Fitted parameters with their uncertainty. */
import { dot, tabulate } from "../numerics/arrays.ts";
import { type Covariance, studentFactor } from "../numerics/statistics.ts";
import { formatNumber } from "../numerics/text.ts";
import type { Coordinates } from "./family.ts";

/** One parameter of a fit. */
export interface Estimate {
  value: number;
  unit: string;
  /** Zero if it was fixed, and Infinity if the data say nothing about it. */
  standardError: number;
  /** The 95 % confidence interval. */
  interval: [number, number];
  status: "free" | "fixed" | "at a bound" | "not identifiable";
}

export interface Estimates {
  parameters: Record<string, Estimate>;
  /** Between each two free parameters, by name. */
  correlations: Record<string, Record<string, number>>;
  warnings: string[];
}

/** If a large change moves the residuals by less than this, no measurement can pin the parameter down. */
const LEAST_SENSITIVITY = 2e-5;
/** A 95 % interval that reaches further than this, in units of a large change, says little. */
const WIDEST_INTERVAL = 1;

/** Carries the covariance of the unknowns over to the parameters, to first order. */
export function toEstimates(coordinates: Coordinates, x: Float64Array, covariance: Covariance): Estimates {
  const { free, lower, upper } = coordinates, size = free.length, values = coordinates.decode(x);
  const shifted = free.map((_, j) => {
    const step = x[j] + 1e-6 > upper[j] ? -1e-6 : 1e-6;
    return { step, values: coordinates.decode(x.with(j, x[j] + step)) };
  });
  const gradients = free.map(({ name }) =>
    tabulate(size, (j) => (shifted[j].values[name] - values[name]) / shifted[j].step)
  );
  const between = (i: number, j: number): number =>
    dot(
      gradients[i],
      tabulate(size, (k) => dot(covariance.matrix.subarray(k * size, (k + 1) * size), gradients[j])),
    );

  const parameters: Record<string, Estimate> = {}, bounded: string[] = [], vague: string[] = [];
  for (const { name, unit, ceiling = Infinity } of coordinates.parameters) {
    const j = free.findIndex((parameter) => parameter.name === name), value = values[name];
    if (j < 0) {
      parameters[name] = { value, unit, standardError: 0, interval: [value, value], status: "fixed" };
      continue;
    }
    const { scale, mayVanish } = free[j], factor = studentFactor(covariance.degrees[j]);
    const blind = covariance.sensitivity[j] < LEAST_SENSITIVITY;
    const standardError = blind ? Infinity : Math.sqrt(Math.max(0, between(j, j))),
      reach = factor * standardError;
    const interval: [number, number] = scale
      ? [Math.max(free[j].lower < 0 ? -Infinity : 0, value - reach), Math.min(ceiling, value + reach)]
      : [value * Math.exp(-reach / value), value * Math.exp(reach / value)];
    const atBound = x[j] >= upper[j] - 1e-6 || (x[j] <= lower[j] + 1e-6 && !(mayVanish && value === 0));
    const unclear = blind || factor * Math.sqrt(covariance.matrix[j * size + j]) > WIDEST_INTERVAL;
    if (atBound) bounded.push(`${name} = ${formatNumber(value, 3)}${unit && ` ${unit}`}`);
    else if (unclear) vague.push(name);
    parameters[name] = {
      value,
      unit,
      standardError,
      interval,
      status: atBound ? "at a bound" : unclear ? "not identifiable" : "free",
    };
  }

  const correlation = (i: number, j: number): number =>
    i === j ? 1 : Math.max(-1, Math.min(1, between(i, j) / Math.sqrt(between(i, i) * between(j, j)) || 0));
  const byName = <Entry>(entry: (index: number) => Entry): Record<string, Entry> =>
    Object.fromEntries(free.map(({ name }, index) => [name, entry(index)]));
  const warnings = [
    bounded.length &&
    `At a bound: ${bounded.join(", ")}. The best fit lies beyond, so the intervals are only a guide. ` +
      "Widen the bounds, or try another model.",
    vague.length &&
    `Not identifiable from these data: ${vague.join(", ")}. Other values fit about as well. ` +
      "Fix one of them, or add loops at other amplitudes.",
  ].filter((warning) => typeof warning === "string");
  return { parameters, correlations: byName((i) => byName((j) => correlation(i, j))), warnings };
}

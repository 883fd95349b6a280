/** What a fit minimises. Every residual is linear in the errors of the model's output at the samples. */
import { type Field, type Material, otherField } from "../materials/contract.ts";
import { Branch } from "../measurement/branch.ts";
import { halfRange, Loop } from "../measurement/loop.ts";
import { dot, norm, peak, sum, tabulate } from "../numerics/arrays.ts";
import { noiseLevel } from "../numerics/noise.ts";
import { branchesOf, Replay } from "./replay.ts";
import { hasLoss } from "./score.ts";

export const OBJECTIVES = ["balanced", "b", "h"] as const;

export type ObjectiveName = typeof OBJECTIVES[number];

export interface ObjectiveSettings {
  /** The field that drives the model. */
  input: Field;
  /** Weighs by length along the loop and not by sample, and adds the error of the loss. */
  balanced: boolean;
  lossless: boolean;
  /** One for each loop. */
  weights: readonly number[];
}

/** What a relative error of the loss counts beside the same relative error of the shape. */
const LOSS_WEIGHT = 0.5;
/** Samples within this length along a loop, in units of its half-widths, share one weight. */
const BIN_LENGTH = 0.125;

/** One loop's part of the objective. */
export interface Term {
  replay: Replay;
  measured: Float64Array;
  /** Residual i is `shape[i]` times the error at sample i. */
  shape: Float64Array;
  /** One more residual is the sum of `area[i]` times the error at sample i. */
  area?: Float64Array;
}

/** Each sample's share of the loop's length. Both fields are sorted along each branch, so noise adds no length. */
function lengthShares(loop: Loop, tour: Int32Array, input: Field): Float64Array {
  const shares = new Float64Array(loop.h.length),
    scales = [loop.h, loop.b].map((values) => halfRange(values) || 1);
  for (const branch of branchesOf(tour, loop[input])) {
    const [x, y] = [loop.h, loop.b].map((values, field) => {
      const sorted = tabulate(branch.length, (n) => values[branch[n]] / scales[field]).sort();
      return loop[input][branch[0]] > loop[input][branch[branch.length - 1]] ? sorted.reverse() : sorted;
    });
    for (let first = 0, last = 1; last < branch.length; last++) {
      const length = Math.hypot(x[last] - x[first], y[last] - y[first]);
      if (length < BIN_LENGTH && last < branch.length - 1) continue;
      for (let n = first; n <= last; n++) {
        shares[branch[n]] += length / (last - first) * (n === first || n === last ? 0.5 : 1);
      }
      first = last;
    }
  }
  const total = sum(shares);
  return shares.map((share) => total > 0 ? share / total : 1 / shares.length);
}

/** The change of ∮H dB for a unit change of the output at each sample, over the loss. */
function areaCoefficients(loop: Loop, input: Field): Float64Array {
  const x = loop[input], count = x.length, sign = input === "h" ? -1 : 1;
  const coefficients = tabulate(count, (i) => sign * (x[(i + 1) % count] - x[(i + count - 1) % count]) / 2);
  // A loss that is lost in the noise must not steer the fit.
  const doubt = 20 * noiseLevel(loop[otherField(input)]) * norm(coefficients);
  const scale = Math.hypot(loop.loss, doubt);
  return coefficients.map((value) => value / scale);
}

function termOf(loop: Loop, weight: number, settings: ObjectiveSettings, givenShares?: Float64Array): Term {
  const { input, balanced } = settings,
    measured = loop[otherField(input)],
    scale = Math.sqrt(weight) / peak(measured);
  const replay = new Replay(loop, input);
  const shares = givenShares ??
    (balanced ? lengthShares(loop, replay.tour, input) : measured.map(() => 1 / measured.length));
  const area = balanced && !settings.lossless && hasLoss(loop)
    ? areaCoefficients(loop, input).map((value) => LOSS_WEIGHT * Math.sqrt(weight) * value)
    : undefined;
  return { replay, measured, shape: shares.map((share) => scale * Math.sqrt(share)), area };
}

/** About `count` samples of a loop, evenly spread along it, with the shares of those that they stand for. */
function thin(
  { replay: { loop, input, tour }, shape }: Term,
  count: number,
): { loop: Loop; shares: Float64Array } {
  const lengths = lengthShares(loop, tour, input),
    kept = new Map<number, number>();
  for (const branch of branchesOf(tour, loop[input])) {
    for (let first = 0, last = 1, length = 0; last < branch.length; last++) {
      length += lengths[branch[last]];
      if (length < 1 / count && last < branch.length - 1) continue;
      const half = branch.subarray(first + 1, last + 1).reduce((total, i) => total + shape[i] ** 2, 0) / 2;
      for (const end of [branch[first], branch[last]]) kept.set(end, (kept.get(end) ?? 0) + half);
      [first, length] = [last, 0];
    }
  }
  if (kept.size < 3) return { loop, shares: lengths };
  const indices = [...kept.keys()].sort((i, j) => i - j), total = sum([...kept.values()]);
  const pick = (values: Float64Array): Float64Array => tabulate(indices.length, (n) => values[indices[n]]);
  const samples = { h: pick(loop.h), b: pick(loop.b), t: loop.t && pick(loop.t) };
  return {
    loop: loop instanceof Branch
      ? new Branch({ ...samples, start: loop.start, startDirection: loop.startDirection })
      : new Loop({ ...samples, frequency: loop.frequency }),
    shares: tabulate(indices.length, (n) => kept.get(indices[n])! / total),
  };
}

export class Objective {
  readonly terms: Term[];
  /** The number of residuals. */
  readonly size: number;

  /** With `samples`, each loop is thinned to about that many, for a first search. */
  constructor(loops: readonly Loop[], readonly settings: ObjectiveSettings, samples = Infinity) {
    const total = sum(settings.weights);
    this.terms = loops.flatMap((loop, n) => {
      if (settings.weights[n] === 0) return [];
      const weight = settings.weights[n] / total, term = termOf(loop, weight, settings);
      if (loop.h.length <= samples) return term;
      const thinned = thin(term, samples);
      return termOf(thinned.loop, weight, settings, thinned.shares);
    });
    this.size = sum(this.terms.map(({ shape, area }) => shape.length + (area ? 1 : 0)));
  }

  /** The model's output less the measured one, for each loop. */
  errors(material: Material, tolerance?: number): Float64Array[] {
    return this.terms.map(({ replay, measured }) => {
      const response = replay.response(material, tolerance);
      for (let i = 0; i < response.length; i++) response[i] -= measured[i];
      return response;
    });
  }

  residuals(errors: Float64Array[]): Float64Array {
    const residuals = new Float64Array(this.size);
    let at = 0;
    this.terms.forEach(({ shape, area }, n) => {
      for (let i = 0; i < shape.length; i++) residuals[at++] = shape[i] * errors[n][i];
      if (area) residuals[at++] = dot(area, errors[n]);
    });
    return residuals;
  }
}

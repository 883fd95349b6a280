import { checkKeys, readNumber } from "../numerics/arguments.ts";
import { extent, interpolate, tabulate } from "../numerics/arrays.ts";
import { MU0 } from "../numerics/constants.ts";
import { InputError, show } from "../numerics/errors.ts";
import { mean } from "../numerics/statistics.ts";
import { formatNumber } from "../numerics/text.ts";
import { Branch, readLoopList } from "./branch.ts";
import { splitAtTips } from "./envelope.ts";
import { halfRange, Loop, type LoopData, loopName, zeroCrossings } from "./loop.ts";

/** The corrections of {@linkcode clean}. None is made unless it is asked for. */
export interface CleanOptions {
  close?: boolean;
  centre?: boolean;
  slope?: boolean | number;
  demagnetising?: number;
  symmetrise?: boolean;
}

/** H in A/m and the polarisation J = B − μ0·H in T, which is what the corrections act on. */
interface Samples {
  h: Float64Array;
  j: Float64Array;
  phase?: Float64Array;
}

/** Changes the samples in place, and says what it did. */
type Correction = (samples: Samples, place: string) => string;

/** The slope of y against x within groups of samples that each have their own intercept. */
function commonSlope(x: Float64Array, y: Float64Array, groups: number[][]): number | undefined {
  let covariance = 0, variance = 0;
  for (const group of groups) {
    const centre = mean(group.map((i) => x[i]));
    for (const i of group) {
      covariance += (x[i] - centre) * y[i];
      variance += (x[i] - centre) ** 2;
    }
  }
  return variance > 0 ? covariance / variance : undefined;
}

const close: Correction = ({ h, j, phase }) => {
  const last = h.length - 1, ending = Array.from({ length: Math.min(4, last) }, (_, n) => last - n);
  const gap = j[last] + (commonSlope(h, j, [ending]) ?? 0) * (h[0] - h[last]) - j[0];
  j.forEach((_, i) => j[i] -= gap * (phase?.[i] ?? i / (h[0] === h[last] ? last : last + 1)));
  return `spread a gap of ${formatNumber(gap, 3)} T over the cycle`;
};

/** J is centred between the two tips, and H between the two coercive fields. Each depends a little on the other. */
const centre: Correction = ({ h, j }) => {
  const [bottom, top] = extent(h).map((end) => h.indexOf(end)), reach = halfRange(h);
  const near = (tip: number): number[] =>
    [...h.keys()].filter((i) => Math.abs(h[i] - h[tip]) <= 0.02 * reach);
  const tips = [near(bottom), near(top)],
    slope = Math.min(commonSlope(h, j, tips) ?? 0, 0.3 * halfRange(j) / reach);
  const [middleH, middleJ] = [h, j].map((values) => mean(tips.map((tip) => mean(tip.map((i) => values[i])))));
  let shiftH = middleH, shiftJ = middleJ;
  for (let round = 0; round < 8; round++) {
    const crossings = zeroCrossings(j.map((value) => value - shiftJ), h);
    if (crossings) shiftH = mean(crossings);
    shiftJ = middleJ + slope * (shiftH - middleH);
  }
  h.forEach((_, i) => [h[i], j[i]] = [h[i] - shiftH, j[i] - shiftJ]);
  return `removed offsets of ${formatNumber(shiftH, 3)} A/m and ${formatNumber(shiftJ, 3)} T`;
};

/** Above this share of the peak field the sample is taken to be saturated. */
const SATURATED = 0.7;

const removeSlope = (given?: number): Correction => ({ h, j }, place) => {
  const tails = extent(h).map((end) => [...h.keys()].filter((i) => h[i] / end > SATURATED));
  const slope = given === undefined ? commonSlope(h, j, tails) : MU0 * given;
  if (slope === undefined) {
    throw new InputError(
      `${place} has too few samples at high fields to find a slope. Give it as a susceptibility.`,
    );
  }
  j.forEach((_, i) => j[i] -= slope * h[i]);
  return `removed a susceptibility of ${formatNumber(slope / MU0, 3)}`;
};

const demagnetise = (factor: number): Correction => ({ h, j }) => {
  h.forEach((_, i) => h[i] -= factor * j[i] / MU0);
  return `took the internal field, with a demagnetising factor of ${factor}`;
};

/** Averages each point with its mirror image: half a period later, or else equally far along the other branch. */
const symmetrise: Correction = (samples) => {
  const { h, j, phase } = samples, count = h.length;
  let mirror: (values: Float64Array) => Float64Array;
  if (phase) {
    const nodes = tabulate(2 * count, (i) => phase[i % count] + Math.floor(i / count) * (1 + 1e-12));
    mirror = (values) => {
      const twice = tabulate(2 * count, (i) => values[i % count]);
      return phase.map((at) => -interpolate(nodes, twice, at + 0.5));
    };
  } else {
    const [reachH, reachJ] = [halfRange(h), halfRange(j) || 1],
      along = h.map((value, i) => value / reachH + j[i] / reachJ);
    const { falling, rising } = splitAtTips(along), middle = mean(extent(along));
    mirror = (values) => {
      const images = new Float64Array(count);
      for (const [own, other] of [[falling, rising], [rising, falling]]) {
        const sorted = other.toSorted((m, n) => along[m] - along[n]).filter((i, n, all) =>
          n === 0 || along[i] > along[all[n - 1]]
        );
        const nodes = tabulate(sorted.length, (n) => along[sorted[n]]),
          heights = tabulate(sorted.length, (n) => values[sorted[n]]);
        for (const i of own) {
          images[i] = -interpolate(
            nodes,
            heights,
            Math.max(nodes[0], Math.min(nodes[nodes.length - 1], 2 * middle - along[i])),
          );
        }
      }
      return images;
    };
  }
  const images = [mirror(h), mirror(j)];
  [h, j].forEach((values, n) => values.forEach((value, i) => values[i] = (value + images[n][i]) / 2));
  return "averaged the loop with its mirror image";
};

function readCorrections(options: CleanOptions): [name: string, Correction][] {
  const all = { close, centre, slope: removeSlope(), demagnetising: undefined, symmetrise };
  checkKeys(options, Object.keys(all), "clean");
  const asked = (Object.keys(all) as (keyof CleanOptions)[]).filter((name) =>
    options[name] !== undefined && options[name] !== false
  );
  if (asked.length === 0) {
    throw new InputError(`clean: no correction is asked for. Give some of ${Object.keys(all).join(", ")}.`);
  }
  return asked.map((name) => {
    const value = options[name], place = `clean: ${name}`;
    if (name === "demagnetising") {
      return [name, demagnetise(readNumber(value, "", place, { atLeast: 0, atMost: 1 }))];
    }
    if (value === true) return [name, all[name]];
    if (name === "slope") return [name, removeSlope(readNumber(value, "", place))];
    throw new InputError(`${place} is ${show(value)}. Give true or false.`);
  });
}

/** Loops before and after their corrections. */
export class Cleaning {
  /** `steps[n]` says what was done to loop n. */
  constructor(readonly loops: Loop[], readonly raw: Loop[], readonly steps: string[][]) {}
}

/**
 * Corrects measured loops, in the order of the options below. The result has the new `loops`, the `raw` ones and the
 * `steps` taken, and plots as raw against cleaned.
 *
 * @param options.close Spreads the gap between a loop's two ends over the cycle, as drift of B.
 * @param options.centre Removes the offsets of H and B.
 * @param options.slope Removes a paramagnetic or diamagnetic background: true finds it from the fields above 70 % of
 * the peak, and a number gives its SI susceptibility.
 * @param options.demagnetising The SI factor N, from 0 to 1. H becomes the internal field H − N·M.
 * @param options.symmetrise Averages the loop with its mirror image through the origin.
 * @example
 * ```ts
 * const { h, b } = steadyLoop(preset("FeSi"), { hPeak: 500 });
 * const cleaned = clean({ h, b: b.map((value) => value + 0.1) }, { centre: true });
 * plot(cleaned);
 * ```
 */
export function clean(loops: LoopData | readonly LoopData[], options: CleanOptions = {}): Cleaning {
  const raw = readLoopList(loops, "clean"), corrections = readCorrections(options), steps: string[][] = [];
  const cleaned = raw.map((loop, n) => {
    const { t, frequency, label } = loop, place = `clean: ${loopName(loop, n)}`;
    const samples = {
      h: loop.h.slice(),
      j: loop.b.map((b, i) => b - MU0 * loop.h[i]),
      phase: t && loop.phase,
    };
    steps.push(corrections.map(([name, correct]) => {
      if (loop.closed || name === "slope" || name === "demagnetising") return correct(samples, place);
      throw new InputError(`${place} is an open curve, and ${name} needs a whole loop. Leave that out.`);
    }));
    const data = { h: samples.h, b: samples.j.map((j, i) => j + MU0 * samples.h[i]), t, label };
    return loop instanceof Branch
      ? new Branch({ ...data, start: loop.start, startDirection: loop.startDirection }, place)
      : new Loop({ ...data, phase: loop.phase, frequency }, place);
  });
  return new Cleaning(cleaned, raw, steps);
}

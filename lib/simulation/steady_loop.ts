import { type Field, FIELD_UNITS, type Material, otherField } from "../materials/contract.ts";
import { readMaterial } from "../materials/model.ts";
import { halfRange, Loop } from "../measurement/loop.ts";
import { toComponents, VectorLoop } from "../measurement/trace.ts";
import { checkKeys, oneKeyOf, POSITIVE, readChoice, readNumber } from "../numerics/arguments.ts";
import { peak, tabulate } from "../numerics/arrays.ts";
import { ConvergenceError, InputError } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import { Work } from "../numerics/work.ts";
import { INTEGRATORS, withEnoughMemory } from "./driver.ts";
import {
  checkTimed,
  type Drive,
  type Excitation,
  readExcitation,
  type ScalarSamples,
  type VectorSamples,
} from "./excitation.ts";
import { Cycle, cycleSteps, periodicResponse } from "./periodic.ts";
import type { SimulateOptions } from "./simulate.ts";
import { readStart, START_KEYS, startDriver } from "./start.ts";

/** What {@linkcode steadyLoop} takes with any input. */
export interface SteadyOptions extends SimulateOptions {
  frequency?: Quantity;
  label?: string;
}

/** A sinusoidal input. */
export type SineDrive = ({ hPeak: Quantity; bPeak?: undefined } | { bPeak: Quantity; hPeak?: undefined }) & {
  bias?: Quantity;
  samples?: number;
};

const PLACE = "steadyLoop";
const COMMON_KEYS = ["frequency", "label", "integrator", "tolerance", ...START_KEYS];
const FIRST_SAMPLES = 512, MOST_SAMPLES = 2 ** 19, MOST_BISECTIONS = 30;
/** The figures of merit converge at second order, so their error is a third of this change. */
const SAMPLING_TOLERANCE = 1e-4;

function solveCycle(
  material: Material,
  excitation: Excitation,
  frequency: number | undefined,
  options: SteadyOptions,
  work: Work,
): Loop | VectorLoop {
  const { columns, dimension, input, t, grid } = excitation, { label, tolerance } = options;
  checkTimed(material, frequency !== undefined, PLACE, "Give { frequency } in Hz.");
  const integrator = readChoice(options.integrator ?? "euler", INTEGRATORS, `${PLACE}: integrator`);
  const prelude = readStart(material, options, dimension, PLACE);
  const cycle = new Cycle(columns, material.rateDependent ? cycleSteps(t!, 1 / frequency!) : undefined);
  let cycles = 0;
  const responses = withEnoughMemory((reversals) => {
    const driver = startDriver(material, { dimension, input, integrator, tolerance }, prelude, reversals);
    return periodicResponse(driver, cycle, () => work.report(1 - 10 / (10 + ++cycles)));
  });
  const [h, b] = input === "h" ? [columns, responses] : [responses, columns];
  if (dimension === 1) {
    return new Loop({ h: h[0], b: b[0], t, phase: t ? undefined : grid, frequency, label }, PLACE);
  }
  return new VectorLoop(
    t ?? grid ?? tabulate(h[0].length, (i) => i / h[0].length),
    toComponents(h),
    toComponents(b),
    frequency,
  );
}

function agree(coarse: Loop, fine: Loop): boolean {
  const { hPeak, bPeak } = fine;
  const scales = { loss: hPeak * bPeak, coercivity: hPeak, remanence: bPeak, hPeak, bPeak };
  return (Object.keys(scales) as (keyof typeof scales)[]).every((figure) => {
    const value = fine[figure] ?? 0;
    return Math.abs(value - (coarse[figure] ?? 0)) <=
      SAMPLING_TOLERANCE * (Math.abs(value) + 1e-5 * scales[figure]);
  });
}

/** The phases, in cycles, with a new one in the middle of each interval that `splits`. */
function bisect(phases: Float64Array, splits: (interval: number) => boolean): Float64Array {
  return Float64Array.from(
    Array.from(phases).flatMap((phase, i) => splits(i) ? [phase, (phase + (phases[i + 1] ?? 1)) / 2] : phase),
  );
}

/** Adds samples to a cosine where the response is steep, and then everywhere, until the figures of merit settle. */
function solveSine(
  material: Material,
  options: SineDrive & SteadyOptions,
  input: Field,
  frequency: number | undefined,
  work: Work,
): Loop {
  checkKeys(options, ["hPeak", "bPeak", "bias", "samples", ...COMMON_KEYS], PLACE);
  const amplitude = readNumber(
    options[`${input}Peak`],
    FIELD_UNITS[input],
    `${PLACE}: ${input}Peak`,
    POSITIVE,
  );
  const bias = readNumber(options.bias ?? 0, FIELD_UNITS[input], `${PLACE}: bias`);
  const count = readNumber(options.samples ?? FIRST_SAMPLES, "", `${PLACE}: samples`, {
    atLeast: 4,
    atMost: 1e8,
    whole: true,
  });
  const solve = (phases: Float64Array): Loop => {
    const columns = [phases.map((phase) => bias + amplitude * Math.cos(2 * Math.PI * phase))];
    const t = frequency === undefined ? undefined : phases.map((phase) => phase / frequency);
    const excitation: Excitation = { input, dimension: 1, columns, t, grid: phases };
    return solveCycle(material, excitation, frequency, { integrator: "bdf2", ...options }, work) as Loop;
  };
  let phases = tabulate(count, (i) => i / count), loop = solve(phases);
  if (options.samples !== undefined) return loop;

  // Where the rate matters the steps stay even, as the second-order rule prefers.
  for (let round = 0; round < MOST_BISECTIONS && !material.rateDependent; round++) {
    const response = loop[otherField(input)], longest = halfRange(response) / 64;
    const finer = bisect(
      phases,
      (i) => Math.abs(response[(i + 1) % response.length] - response[i]) > longest,
    );
    if (finer.length === phases.length) break;
    loop = solve(phases = finer);
  }
  while (phases.length < MOST_SAMPLES) {
    const coarse = loop;
    loop = solve(phases = bisect(phases, () => true));
    if (agree(coarse, loop)) return loop;
  }
  throw new ConvergenceError(
    `${PLACE}: the loop's figures still change at ${phases.length} samples a cycle. Check the peak, or give { samples }.`,
  );
}

/** One period of given samples, without a last sample that only repeats the first. */
function readCycle(
  options: Drive<unknown> & SteadyOptions,
  input: Field,
  given?: number,
): [Excitation, number?] {
  checkKeys(options, ["h", "b", "t", ...COMMON_KEYS], PLACE);
  const excitation = readExcitation(options[input], input, options.t, PLACE), { columns, grid } = excitation;
  const last = columns[0].length - 1, size = Math.max(...columns.map(peak));
  if (last < 3) {
    throw new InputError(`${PLACE}: ${input} has ${last + 1} samples. Give a whole cycle, of 4 or more.`);
  }
  const repeats = columns.every((column) => Math.abs(column[last] - column[0]) <= 1e-9 * size);
  if (grid && !repeats) {
    throw new InputError(
      `${PLACE}: the waveform does not end where it starts. Give whole, equal cycles, or use simulate.`,
    );
  }
  if (excitation.t && given !== undefined) {
    throw new InputError(`${PLACE}: both the samples' times and a frequency are given. Give one of the two.`);
  }
  const count = repeats ? last : last + 1;
  const times = excitation.t ??
    (given === undefined
      ? undefined
      : (grid ?? tabulate(last + 1, (i) => i / count)).map((cycle) => cycle / given));
  const frequency = times && last / count / (times[last] - times[0]);
  const phases = grid?.slice(0, count).map((time) => time / grid[last]);
  const period = columns.map((column) => column.slice(0, count));
  return [{ ...excitation, columns: period, t: times?.slice(0, count), grid: phases }, frequency];
}

/**
 * The loop in which a material settles under a periodic H or B. Under a sine, the sampling is refined until the
 * loop's figures are good to 1e-4.
 *
 * @param options.hPeak The amplitude of a sinusoidal H in A/m; or `bPeak`, that of B in T.
 * @param options.bias A constant added to the sine.
 * @param options.samples Fixes the number of samples of the sine.
 * @param options.h One period of any other input, scalar or vector, as for `simulate`; or `b`.
 * @param options.frequency In Hz, for a rate-dependent model and for the loop's `power`.
 * @param options.start As for `simulate`, with `startDirection`, `integrator` and `tolerance`.
 * @example
 * ```ts
 * const major = steadyLoop(preset("M330-50A"), { hPeak: 500 });
 * [major.loss, major.coercivity, major.remanence, major.bPeak];
 * ```
 */
export function steadyLoop(
  material: Material,
  options: (SineDrive | Drive<ScalarSamples>) & SteadyOptions,
): Loop;
export function steadyLoop(material: Material, options: Drive<VectorSamples> & SteadyOptions): VectorLoop;
export function steadyLoop(
  material: Material,
  options: (SineDrive | Drive<unknown>) & SteadyOptions,
): Loop | VectorLoop {
  readMaterial(material, `${PLACE}: the material`);
  checkKeys(options, ["hPeak", "bPeak", "bias", "samples", "h", "b", "t", ...COMMON_KEYS], PLACE);
  const key = oneKeyOf(options, ["hPeak", "bPeak", "h", "b"], PLACE);
  const frequency = options.frequency === undefined
    ? undefined
    : readNumber(options.frequency, "Hz", `${PLACE}: frequency`, POSITIVE);
  using work = new Work("Settling the loop");
  if (key === "hPeak" || key === "bPeak") {
    return solveSine(material, options as SineDrive, key === "hPeak" ? "h" : "b", frequency, work);
  }
  const [excitation, found] = readCycle(options as Drive<unknown>, key, frequency);
  return solveCycle(material, excitation, found, options, work);
}

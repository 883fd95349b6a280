import type { Material } from "../materials/contract.ts";
import { readMaterial } from "../materials/model.ts";
import { toComponents, Trace, VectorTrace } from "../measurement/trace.ts";
import { checkKeys, oneKeyOf, readChoice } from "../numerics/arguments.ts";
import { sampleNumbers } from "../numerics/arrays.ts";
import { Work } from "../numerics/work.ts";
import { type Integrator, INTEGRATORS, withEnoughMemory } from "./driver.ts";
import {
  checkTimed,
  type Drive,
  readExcitation,
  type ScalarSamples,
  type VectorSamples,
} from "./excitation.ts";
import { readStart, START_KEYS, startDriver, type StartOptions } from "./start.ts";

/** The options of {@linkcode simulate}. */
export interface SimulateOptions extends StartOptions {
  integrator?: Integrator;
  tolerance?: number;
}

const SAMPLES_PER_REPORT = 2048;
const OPTION_KEYS = [...START_KEYS, "integrator", "tolerance"];

/**
 * Takes a material through a history of H or of B, and returns `{ t, h, b }`. It reaches the first sample
 * infinitely slowly, and the input runs straight from each sample to the next.
 *
 * @param drive.h Samples in A/m, or a waveform. A vector field is `{ x, y, z }` or a list of points.
 * @param drive.b The same in T, in place of `h`.
 * @param drive.t Rising times in s, where the rate matters.
 * @param options.start "demagnetised" (default), "saturated" or "remanent". Options may also go in `drive`.
 * @param options.startDirection Which way it was saturated: 1, −1 or a vector.
 * @param options.integrator For dB/dt: "euler" (default, exact at corners) or "bdf2" (second order if smooth).
 * @param options.tolerance The relative error allowed inside a step. Default 1e-9.
 * @example
 * ```ts
 * const trace = simulate(preset("FeSi"), { h: sine({ peak: 300, cycles: 2 }) });
 * plot(trace);
 * ```
 */
export function simulate(
  material: Material,
  drive: Drive<ScalarSamples> & SimulateOptions,
  options?: SimulateOptions,
): Trace;
export function simulate(
  material: Material,
  drive: Drive<VectorSamples> & SimulateOptions,
  options?: SimulateOptions,
): VectorTrace;
export function simulate(
  material: Material,
  drive: Drive<unknown> & SimulateOptions,
  options: SimulateOptions = {},
): Trace | VectorTrace {
  const place = "simulate";
  readMaterial(material, `${place}: the material`);
  checkKeys(drive, ["h", "b", "t", ...OPTION_KEYS], place);
  checkKeys(options, OPTION_KEYS, place);
  const settings = { ...drive, ...options }, input = oneKeyOf(drive, ["h", "b"], place);
  const { columns, dimension, t, grid } = readExcitation(drive[input], input, drive.t, place);
  checkTimed(material, t !== undefined, place, "Give { t } in seconds, or a waveform with a frequency.");
  const integrator = readChoice(settings.integrator ?? "euler", INTEGRATORS, `${place}: integrator`);
  const prelude = readStart(material, settings, dimension, place), count = columns[0].length;

  using work = new Work("Simulating");
  const responses = columns.map(() => new Float64Array(count));
  withEnoughMemory((reversals) => {
    const driver = startDriver(
      material,
      { dimension, input, integrator, tolerance: settings.tolerance },
      prelude,
      reversals,
    );
    for (let from = 0; from < count; from += SAMPLES_PER_REPORT) {
      work.report(from / count);
      driver.run(
        columns,
        material.rateDependent ? t : undefined,
        from,
        Math.min(count, from + SAMPLES_PER_REPORT),
        responses,
      );
    }
  });

  const [h, b] = input === "h" ? [columns, responses] : [responses, columns];
  const abscissa = t ?? (grid ? grid.slice() : sampleNumbers(count)), timed = t !== undefined;
  return dimension === 1
    ? new Trace(abscissa, h[0], b[0], timed)
    : new VectorTrace(abscissa, toComponents(h), toComponents(b), timed);
}

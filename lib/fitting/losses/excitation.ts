/** A period of B as the loss models see it: stretches of steady rate, each within a major or a minor loop. */
import { halfRange, Loop } from "../../measurement/loop.ts";
import { POSITIVE, readNumber, readSamples, readTimes, type Samples } from "../../numerics/arguments.ts";
import { tabulate } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { fromTipToTip } from "../../simulation/periodic.ts";
import { Waveform } from "../../simulation/waveform.ts";

/** A sine of amplitude `bPeak`, or one period of samples `b`: a loop, a measured point or a waveform will do. */
export interface Flux {
  bPeak?: Quantity;
  frequency?: Quantity;
  b?: Samples | Waveform;
  phase?: ArrayLike<number>;
}

export interface Stretch {
  /** Of the period. */
  share: number;
  /** |dB/dt| in T/s. */
  rate: number;
  /** Of the loop that it belongs to, in T. */
  amplitude: number;
}

export interface Excitation {
  amplitude: number;
  frequency: number;
  stretches: Stretch[];
}

/** The midpoint rule in this many steps of a quarter period is good to 1e-4 for the powers of a sine. */
const SINE_STEPS = 64;

export function sineExcitation(amplitude: number, frequency: number): Excitation {
  const stretches = Array.from({ length: SINE_STEPS }, (_, n) => {
    const rate = 2 * Math.PI * frequency * amplitude * Math.cos(Math.PI / 2 * (n + 0.5) / SINE_STEPS);
    return { share: 1 / SINE_STEPS, rate, amplitude };
  });
  return { amplitude, frequency, stretches };
}

/** Rainflow counting: a minor loop closes when B returns to the level at which it began. */
function splitLoops(b: Float64Array, phase: Float64Array, frequency: number): Stretch[] {
  const centre = b.reduce((least, value) => Math.min(least, value)),
    tour = fromTipToTip([b.map((value) => value - centre)]);
  const done: Stretch[] = [], open: { from: number; stretches: Stretch[] }[] = [];
  for (let n = 1, direction = 0; n < tour.length; n++) {
    const end = b[tour[n]],
      duration = (phase[tour[n]] - phase[tour[n - 1]] + 1) % 1,
      change = end - b[tour[n - 1]];
    if (change === 0 || duration === 0) continue;
    const rate = Math.abs(change) * frequency / duration;
    for (let level = b[tour[n - 1]]; level !== end;) {
      if (open.length === 0 || Math.sign(change) !== direction) open.push({ from: level, stretches: [] });
      direction = Math.sign(change);
      const limit = open.at(-2)?.from,
        closes = limit !== undefined && direction * (end - limit) >= 0,
        next = closes ? limit : end;
      open[open.length - 1].stretches.push({ share: duration * (next - level) / change, rate, amplitude: 0 });
      level = next;
      if (!closes) continue;
      const [out, back] = open.splice(-2), amplitude = Math.abs(out.from - back.from) / 2;
      for (const stretch of [...out.stretches, ...back.stretches]) done.push({ ...stretch, amplitude });
    }
  }
  return done;
}

/** One period of a waveform, without the sample that repeats its first. */
function periodOf({ t, values, timed }: Waveform, place: string): Flux {
  const last = t.length - 1;
  if (!(values instanceof Float64Array) || Math.abs(values[last] - values[0]) > 1e-9 * halfRange(values)) {
    throw new InputError(
      `${place}: the waveform is a vector, or does not end where it starts. Give whole cycles of a scalar B.`,
    );
  }
  return {
    b: values.subarray(0, last),
    phase: t.subarray(0, last).map((time) => time / t[last]),
    frequency: timed ? 1 / t[last] : undefined,
  };
}

export function readFlux(given: Flux | Waveform, place: string): Excitation {
  if (typeof given !== "object" || given === null) {
    throw new InputError(`${place} is ${show(given)}. Give { bPeak, frequency }, or { b, frequency }.`);
  }
  if (given instanceof Loop && !given.closed) {
    throw new InputError(`${place} is an open curve. Give a whole loop.`);
  }
  const waveform = given instanceof Waveform ? given : given.b instanceof Waveform ? given.b : undefined;
  const flux = waveform ? periodOf(waveform, place) : given as Flux;
  const frequency = readNumber(
    flux.frequency ?? (given as Flux).frequency,
    "Hz",
    `${place}: frequency`,
    POSITIVE,
  );
  if (flux.b === undefined) {
    return sineExcitation(
      readNumber(flux.bPeak, "T", `${place}: bPeak`, { atLeast: 0, below: 10 }),
      frequency,
    );
  }
  const b = readSamples(flux.b, "T", `${place}: b`, 2);
  const phase = flux.phase ? readTimes(flux.phase, b, place) : tabulate(b.length, (i) => i / b.length);
  return { amplitude: halfRange(b), frequency, stretches: splitLoops(b, phase, frequency) };
}

/** What drives a problem: currents, voltages, fluxes and fields as functions of time. */
import {
  checkKeys,
  POSITIVE,
  readNumber,
  readSamples,
  readTimes,
  type Samples,
} from "../../numerics/arguments.ts";
import { interpolate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import { carriesUnit, type Quantity } from "../../numerics/units.ts";
import { Waveform } from "../../simulation/waveform.ts";

/**
 * A constant, a function of time, peak·cos(2πft + phase), or samples joined by straight lines. In a harmonic study a
 * constant is a peak value, and a function or samples give their fundamental.
 */
export type Drive =
  | Quantity
  | ((t: number) => number)
  | { peak: Quantity; phase?: Quantity; frequency?: Quantity }
  | { t: Samples; values: Samples; period?: Quantity };

export interface Source {
  readonly place: string;
  at(time: number): number;
  phasor(frequency: number): Complex;
  /** Whether it is known to be zero at all times. */
  readonly zero?: boolean;
}

const PHASOR_SAMPLES = 4096;

function ofTime(place: string, at: (time: number) => number): Source {
  const phasor = (frequency: number): Complex => {
    let total = new Complex(0);
    for (let n = 0; n < PHASOR_SAMPLES; n++) {
      const share = (n + 0.5) / PHASOR_SAMPLES, angle = 2 * Math.PI * share;
      total = total.plus(new Complex(Math.cos(angle), -Math.sin(angle)).times(at(share / frequency)));
    }
    return total.times(2 / PHASOR_SAMPLES);
  };
  return { place, at, phasor };
}

function sinusoid(given: Record<string, unknown>, unit: string, place: string, studied?: number): Source {
  checkKeys(given, ["peak", "phase", "frequency"], place);
  const peak = readNumber(given.peak, unit, `${place}.peak`),
    phase = readNumber(given.phase ?? 0, "rad", `${place}.phase`);
  const own = given.frequency === undefined
    ? studied
    : readNumber(given.frequency, "Hz", `${place}.frequency`, POSITIVE);
  return {
    place,
    at(time: number): number {
      if (own !== undefined || time === 0) return peak * Math.cos(2 * Math.PI * (own ?? 0) * time + phase);
      throw new InputError(`${place} is a sinusoid with no frequency. Give it one, or give the study one.`);
    },
    phasor(frequency: number): Complex {
      if (Math.abs(own! / frequency - 1) < 1e-9) {
        return new Complex(peak * Math.cos(phase), peak * Math.sin(phase));
      }
      throw new InputError(
        `${place} is at ${own} Hz, but the harmonic study is at ${frequency} Hz. Make them the same.`,
      );
    },
  };
}

function sampled(given: Record<string, unknown>, unit: string, place: string): Source {
  if (given instanceof Waveform && !given.timed) {
    throw new InputError(`${place} is a waveform with no frequency, so it has no times. Give it one.`);
  }
  if (!(given instanceof Waveform)) checkKeys(given, ["t", "values", "period"], place);
  let values = readSamples(given.values, unit, `${place}.values`, 2), t = readTimes(given.t, values, place);
  const period = given.period === undefined ? 0 : readNumber(given.period, "s", `${place}.period`, POSITIVE);
  const first = t[0], last = t[t.length - 1], slack = 1e-9 * (last - first);
  if (period > last - first + slack) {
    [t, values] = [Float64Array.from([...t, first + period]), Float64Array.from([...values, values[0]])];
  }
  return ofTime(place, (time) => {
    if (period) return interpolate(t, values, time - period * Math.floor((time - first) / period));
    if (time >= first - slack && time <= last + slack) return interpolate(t, values, time);
    throw new InputError(
      `${place} has samples from ${formatNumber(first)} to ${formatNumber(last)} s, and is needed at ${
        formatNumber(time)
      } s. ` +
        "Give more samples, or { t, values, period } to repeat them.",
    );
  });
}

/** `frequency` is that of the study, if it has one. */
export function readSource(given: unknown, unit: string, place: string, frequency?: number): Source {
  if (typeof given === "function") {
    return ofTime(place, (time) => {
      const value = given(time);
      return Number.isFinite(value)
        ? value
        : readNumber(value, unit, `${place} at t = ${formatNumber(time)} s`);
    });
  }
  if (typeof given !== "object" || given === null || carriesUnit(given)) {
    const value = readNumber(given, unit, place);
    return { place, at: () => value, phasor: () => new Complex(value), zero: value === 0 };
  }
  if ("peak" in given) return sinusoid(given, unit, place, frequency);
  if ("values" in given && !Array.isArray(given) && !ArrayBuffer.isView(given)) {
    return sampled(given, unit, place);
  }
  throw new InputError(
    `${place} is ${
      show(given)
    }. Give a value in ${unit}, a function of time, { peak, phase }, or samples as { t, values }.`,
  );
}

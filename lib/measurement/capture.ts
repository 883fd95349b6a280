/** From a winding's voltage and current to a loop: H = N₁·i/l and B = ∫v dt/(N₂·A). */
import { checkIncreasing, checkKeys, POSITIVE, readNumber, suggest } from "../numerics/arguments.ts";
import { dot, interpolate, peak, tabulate } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import { reversals } from "../numerics/noise.ts";
import { mean } from "../numerics/statistics.ts";
import { formatNumber } from "../numerics/text.ts";
import type { Quantity } from "../numerics/units.ts";
import { halfRange, Loop } from "./loop.ts";
import { type Channel, channelNamed, channelOf, inSI, type Recording } from "./measurement.ts";
import { findPeriod } from "./period.ts";

/** A wound core, and how its signals were taken. */
export interface CoreOptions {
  /** Of both windings, or of each. */
  turns?: number | { primary: number; secondary: number };
  /** The core's cross-section in m². */
  area?: Quantity;
  /** The magnetic path in m. */
  length?: Quantity;
  /** The name of the channel of the secondary voltage, if there are several. */
  voltage?: string;
  /** The name of the channel of the primary current. */
  current?: string;
  /** Volts for each ampere, if the current was recorded as a voltage. */
  shunt?: Quantity;
  /** How long the current's probe lags the voltage's, in s. */
  delay?: Quantity;
  /** Keeps the mean of the current as a bias of H. Otherwise it is taken for an offset. */
  bias?: boolean;
}

export const CORE_KEYS = ["turns", "area", "length", "voltage", "current", "shunt", "delay", "bias"];

/** A loop has no more samples than this. Finer records are averaged down. */
const MOST_SAMPLES = 2000;

function pick(
  recording: Recording,
  options: CoreOptions,
  role: "voltage" | "current",
  place: string,
): Channel {
  const name = options[role],
    { channels } = recording,
    names = channels.filter(({ quantity }) => quantity !== "time").map(({ name }) => name);
  const other = options.current === undefined ? undefined : channelNamed(channels, options.current);
  const candidates = name === undefined
    ? channels.filter((channel) => channel.quantity === role && channel !== other)
    : [channelNamed(channels, name) ?? []].flat();
  if (candidates.length === 1) return candidates[0];
  if (name !== undefined) throw new InputError(`${place} has no channel "${name}". ${suggest(name, names)}`);
  if (names.length < 2) {
    throw new InputError(
      `${place} has only ${names[0]}. A loop needs a column of voltage and one of current.`,
    );
  }
  throw new InputError(
    `${place}: it is not clear which of ${
      names.join(", ")
    } is the ${role}. Give { voltage, current } with the ` +
      "channels' names, and { shunt } in ohms if the current was recorded as a voltage.",
  );
}

/** The signals on an even time base. Times that are only rounded in print count as even. */
function evenlySampled(
  t: Float64Array,
  signals: Float64Array[],
  place: string,
): { interval: number; signals: Float64Array[] } {
  const interval = (t[t.length - 1] - t[0]) / (t.length - 1),
    offLine = peak(t.map((time, i) => time - t[0] - i * interval));
  const ordered = t.every((time, i) => !(time < t[i - 1]));
  if (interval > 0 && ordered && offLine <= 0.6 * interval + 6e-6 * peak(t)) return { interval, signals };
  checkIncreasing(
    t,
    `${place}: the time`,
    "Give one record in the order of time, or { interval } to ignore that column.",
  );
  return {
    interval,
    signals: signals.map((signal) => tabulate(t.length, (i) => interpolate(t, signal, t[0] + i * interval))),
  };
}

/** The mean of the whole cycles of a signal. If it `drifts`, each is first made to close. */
function meanCycle(
  signal: Float64Array,
  period: number,
  start: number,
  cycles: number,
  drifts: boolean,
): Float64Array {
  const count = Math.min(MOST_SAMPLES, Math.round(period)),
    parts = Math.floor(period / count + 0.5),
    total = new Float64Array(count);
  const at = (wanted: number): number => {
    // A delay reaches a little past the record, where the neighbouring period stands in.
    const position = wanted < 0 ? wanted + period : wanted > signal.length + 0.01 ? wanted - period : wanted;
    const i = Math.max(0, Math.min(signal.length - 2, Math.floor(position)));
    return signal[i] + (position - i) * (signal[i + 1] - signal[i]);
  };
  for (let cycle = 0; cycle < cycles; cycle++) {
    const from = start + cycle * period,
      level = drifts ? at(from) : 0,
      gap = drifts ? at(from + period) - level : 0;
    for (let n = 0; n < count * parts; n++) {
      const phase = n / (count * parts);
      total[Math.floor(n / parts)] += (at(from + phase * period) - level - phase * gap) / (cycles * parts);
    }
  }
  return total;
}

function goesRoundOnce(signal: Float64Array): boolean {
  const turns = reversals(signal, 0.3).length;
  return turns >= 3 && turns <= 4 &&
    Math.abs(signal[signal.length - 1] - signal[0]) < 0.06 * halfRange(signal);
}

function readCore(options: CoreOptions, place: string): { perAmpere: number; perVoltSecond: number } {
  const { turns, area, length } = options,
    missing = (["turns", "area", "length"] as const).filter((key) => options[key] === undefined);
  if (missing.length > 0) {
    throw new InputError(
      `${place} holds volts and amperes. Give { ${
        missing.join(", ")
      } } of the core, or look at it with readMeasurement.`,
    );
  }
  if (typeof turns === "object") checkKeys(turns, ["primary", "secondary"], `${place}: turns`);
  const [primary, secondary] = (typeof turns === "object" ? [turns.primary, turns.secondary] : [turns, turns])
    .map((count) => readNumber(count, "", `${place}: turns`, POSITIVE));
  return {
    perAmpere: primary / readNumber(length, "m", `${place}: length`, POSITIVE),
    perVoltSecond: 1 / (secondary * readNumber(area, "m^2", `${place}: area`, POSITIVE)),
  };
}

/** Finds the period, removes offset and drift, and averages the whole cycles. */
export function captureToLoop(
  recording: Recording,
  options: CoreOptions,
  given: number | undefined,
  place: string,
  notes: string[],
): Loop {
  const { perAmpere, perVoltSecond } = readCore(options, place), time = channelOf(recording, "time");
  const sensed = pick(recording, options, "voltage", place),
    driven = pick(recording, options, "current", place);
  if (!time) throw new InputError(`${place} has no times. Give { interval }, the time between rows.`);
  if ((driven.quantity === "voltage") !== (options.shunt !== undefined) && driven.quantity !== "other") {
    throw new InputError(
      `${place}: the current "${driven.name}" is in ${driven.unit}. Give { shunt } in ohms if, and only if, it is in volts.`,
    );
  }
  const shunt = readNumber(options.shunt ?? 1, "ohm", `${place}: shunt`, POSITIVE);
  const { interval, signals: [voltage, current] } = evenlySampled(inSI(time, place), [
    inSI(sensed, place),
    inSI(driven, place),
  ], place);

  let linkage = 0;
  const flux = voltage.map((value, i) => i === 0 ? 0 : linkage += (value + voltage[i - 1]) * interval / 2);
  let period = given ? 1 / (given * interval) : findPeriod([voltage, current]);
  if (period === undefined && [flux, current].every(goesRoundOnce)) {
    period = voltage.length;
    notes.push(
      `${
        recording.label ?? "The record"
      } does not repeat but ends where it starts, so it was taken as one period.`,
    );
  }
  if (period === undefined) {
    throw new InputError(`${place}: no period was found. Record at least 1.2 cycles, or give { frequency }.`);
  }
  const delay = readNumber(options.delay ?? 0, "s", `${place}: delay`, {
    above: -period * interval,
    below: period * interval,
  }) / interval;
  const cycles = Math.floor((voltage.length + 0.01) / period);
  if (cycles < 1 || period < 8) {
    throw new InputError(
      `${place}: a cycle has ${
        formatNumber(period, 3)
      } samples, and the record ${voltage.length}. Check the frequency and the time unit.`,
    );
  }
  const [cycleOfB, cycleOfH] = [
    meanCycle(flux, period, 0, cycles, true),
    meanCycle(current, period, delay, cycles, false),
  ];
  const [meanB, meanH] = [mean(cycleOfB), mean(cycleOfH)], swing = cycleOfH.map((value) => value - meanH);
  const polarity = dot(swing, cycleOfB) < 0 ? -1 : 1;
  if (polarity < 0) notes.push(`The voltage "${sensed.name}" was reversed, since B fell as H rose.`);
  return new Loop({
    h: (options.bias ? cycleOfH : swing).map((value) => value * perAmpere / shunt),
    b: cycleOfB.map((value) => polarity * (value - meanB) * perVoltSecond),
    frequency: 1 / (period * interval),
    label: recording.label,
  }, place);
}

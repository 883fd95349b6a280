import { InputError } from "../numerics/errors.ts";
import { halfRange, pathIntegral } from "./loop.ts";
import { channelOf, inSI, type Measurement, type Recording } from "./measurement.ts";

export type LossUnit = "W/kg" | "W/m³";

/** One measured loss. Without samples of B, the flux is a sine. */
export interface LossPoint {
  /** The amplitude of B in T. */
  bPeak: number;
  /** In Hz. */
  frequency: number;
  /** The mean power, in `unit`. */
  power: number;
  unit: LossUnit;
  /** One period of B in T. */
  b?: Float64Array;
  /** The place of each sample of `b` in the cycle, from 0 to 1. Default: evenly spaced. */
  phase?: Float64Array;
  /** The file's other columns for this point. */
  facts?: Record<string, number>;
}

export function isLossPoint(value: unknown): value is LossPoint {
  const { bPeak, frequency, power, unit } = (value ?? {}) as Partial<LossPoint>;
  return typeof unit === "string" && [bPeak, frequency, power].every(Number.isFinite);
}

/** A cycle with its reported loss, or else with the area of its loop. */
function cyclePoint(recording: Recording, place: string): LossPoint | [] {
  const { facts } = recording,
    { frequency } = facts,
    flux = channelOf(recording, "b"),
    field = channelOf(recording, "h");
  if (!flux || !frequency || !(facts.lossPerVolume || field)) return [];
  const b = inSI(flux, place),
    power = facts.lossPerVolume ?? frequency * pathIntegral(inSI(field!, place), b, true);
  return { bPeak: halfRange(b), frequency, power, unit: "W/m³", b, facts };
}

function tablePoints(recording: Recording, place: string, givenFrequency?: number): LossPoint[] {
  const loss = channelOf(recording, "lossPerMass", "lossPerVolume"),
    flux = channelOf(recording, "b", "j"),
    rates = channelOf(recording, "frequency");
  if (!loss) return [];
  const frequency = recording.facts.frequency ?? givenFrequency;
  if (!flux || !(rates || frequency)) {
    throw new InputError(
      `${place}: the losses "${loss.name}" have no ${
        flux ? "frequency. Give { frequency }" : "column of B or J. Name it with { columns }"
      }.`,
    );
  }
  const others = recording.channels.filter(({ quantity }) => quantity === "other");
  return Array.from(inSI(loss, place), (power, i) => ({
    bPeak: inSI(flux, place)[i],
    frequency: rates ? inSI(rates, place)[i] : frequency!,
    power,
    unit: loss.unit as LossUnit,
    ...others.length > 0 &&
      { facts: Object.fromEntries(others.map(({ name, values }) => [name, values[i]])) },
  }));
}

export function findLosses({ recordings }: Measurement, place: string, frequency?: number): LossPoint[] {
  const points = recordings.flatMap((recording) =>
    recording.shape === "cycle" ? cyclePoint(recording, place) : tablePoints(recording, place, frequency)
  );
  if (points.length > 0) return points;
  throw new InputError(
    `${place} holds no losses. Name their column with { columns }, or give fitLoss the loops from readLoops.`,
  );
}

import { checkKeys, POSITIVE, readNumber } from "../numerics/arguments.ts";
import { MU0 } from "../numerics/constants.ts";
import { InputError, show } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import { assembleLoops } from "./assemble.ts";
import { captureToLoop, CORE_KEYS, type CoreOptions } from "./capture.ts";
import type { Loop } from "./loop.ts";
import {
  type Channel,
  channelOf,
  inSI,
  Measurement,
  type Recording,
  RESPONSES,
  type Specimen,
} from "./measurement.ts";
import type { Run } from "./run.ts";

/** What it takes to turn a measurement into loops. */
export interface LoopOptions extends CoreOptions {
  /** Of the sample, in m³. */
  volume?: Quantity;
  /** In kg. */
  mass?: Quantity;
  /** In kg/m³. */
  density?: Quantity;
  /** In Hz. */
  frequency?: Quantity;
  /** Whether to look for several cycles in one run of rows. Default true. */
  split?: boolean;
}

export const LOOP_KEYS = [...CORE_KEYS, "volume", "mass", "density", "frequency", "split"];

const SIZE_UNITS = { volume: "m^3", mass: "kg", density: "kg/m^3", frequency: "Hz" } as const;

/** What turns a channel into magnetisation in A/m. */
function perUnit({ quantity }: Channel, { mass, volume, density }: Specimen, place: string): number {
  const factor = quantity === "m"
    ? 1
    : quantity === "moment"
    ? volume ? 1 / volume : density && mass && density / mass
    : density ?? (mass && volume && mass / volume);
  if (factor) return factor;
  const needed = quantity !== "moment"
    ? "{ density }"
    : mass
    ? "{ volume } or { density }"
    : "{ volume }, or { mass, density }";
  throw new InputError(
    `${place} holds the moment, but not the sample's size. Give ${needed}, or look at it with readMeasurement.`,
  );
}

function toRun(
  recording: Recording,
  specimen: Specimen,
  frequency: number | undefined,
  place: string,
): Run | undefined {
  const field = channelOf(recording, "h"),
    response = channelOf(recording, ...RESPONSES),
    time = channelOf(recording, "time");
  if (!field || !response) return undefined;
  const { quantity } = response,
    factor = quantity === "b" || quantity === "j" ? 1 : MU0 * perUnit(response, specimen, place);
  const h = inSI(field, place), values = inSI(response, place), { label, breaks, shape, facts } = recording;
  const b = quantity === "b" ? values : values.map((value, i) => factor * value + MU0 * h[i]);
  const stated = channelOf(recording, "frequency");
  const rate = frequency ?? facts.frequency ?? (stated && inSI(stated, place)[0]);
  return { h, b, t: time && inSI(time, place), frequency: rate || undefined, label, breaks, shape };
}

/** The loops, and in `notes` what was assumed on the way. */
export function findLoops(
  measurement: Measurement,
  options: LoopOptions,
  caller: string,
  notes: string[],
): Loop[] {
  const { recordings, path } = measurement, place = `${caller}: ${path}`;
  const { frequency, ...sizes } = Object.fromEntries(
    (Object.keys(SIZE_UNITS) as (keyof typeof SIZE_UNITS)[]).filter((key) => options[key] !== undefined)
      .map((key) => [key, readNumber(options[key], SIZE_UNITS[key], `${caller}: ${key}`, POSITIVE)]),
  ) as Specimen & { frequency?: number };
  const specimen = { ...measurement.specimen, ...sizes.density && { volume: undefined }, ...sizes };
  const found = recordings.map((recording) => toRun(recording, specimen, frequency, place)),
    runs = found.filter((run) => run !== undefined);
  if (runs.length > 0) {
    const others = recordings.filter((_, n) => !found[n]);
    if (others.length > 0) {
      const rows = others.reduce((total, { channels }) => total + channels[0].values.length, 0);
      const names = others[0].channels.slice(0, 4).map(({ name }) => show(name)).join(", ");
      notes.push(
        `${rows} rows were left out, in tables whose columns (${names}) are not H and B. If they are, give { columns }.`,
      );
    }
    return assembleLoops(runs, options.split ?? true, place, notes);
  }

  const captures = recordings.filter((recording) =>
    channelOf(recording, "voltage") || options.voltage !== undefined
  );
  if (captures.length > 0) {
    return captures.map((capture) =>
      captureToLoop(capture, options, frequency, capture.label ? `${place}, ${capture.label}` : place, notes)
    );
  }
  if (recordings.some((recording) => channelOf(recording, "lossPerMass", "lossPerVolume"))) {
    throw new InputError(`${place} holds losses, and no H. Read it with readLosses.`);
  }
  const names = [...new Set(recordings.flatMap(({ channels }) => channels.map(({ name }) => name)))].slice(
    0,
    12,
  );
  throw new InputError(
    `${place}: it is not clear which columns are H and B among ${
      names.map((name) => `"${name}"`).join(", ")
    }. ` +
      'Name them in their order, as in { columns: ["H (A/m)", "B (T)"] }.',
  );
}

/** Tells the user what a reader assumed or left out. */
export function announce(notes: readonly string[], place: string): void {
  for (const note of new Set(notes)) console.warn(`${place}: ${note}`);
}

/**
 * The loops in a measurement, given what the file does not say. It takes the same options for the sample and the
 * core as `readLoops`.
 *
 * @example
 * ```ts
 * await Deno.writeTextFile("vsm.csv", "Field (Oe),Moment (emu)\n900,2\n0,1\n-900,-2\n0,-1\n");
 * toLoops(await readMeasurement("vsm.csv"), { volume: "4 mm^3" });
 * ```
 */
export function toLoops(measurement: Measurement, options: LoopOptions = {}): Loop[] {
  if (!(measurement instanceof Measurement)) {
    throw new InputError(`toLoops: got ${show(measurement)}. Give what readMeasurement returns.`);
  }
  checkKeys(options, LOOP_KEYS, "toLoops");
  const notes: string[] = [], loops = findLoops(measurement, options, "toLoops", notes);
  announce(notes, `toLoops: ${measurement.path}`);
  return loops;
}

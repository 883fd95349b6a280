/** What a file holds, in SI units and before any of it is turned into loops. */
import { suggest } from "../numerics/arguments.ts";
import { InputError } from "../numerics/errors.ts";

/** The SI unit of each quantity that the readers know. */
export const SI_UNITS = {
  h: "A/m",
  b: "T",
  j: "T",
  m: "A/m",
  moment: "A·m²",
  momentPerMass: "A·m²/kg",
  time: "s",
  voltage: "V",
  current: "A",
  frequency: "Hz",
  lossPerMass: "W/kg",
  lossPerVolume: "W/m³",
} as const;

/** What a column measures: j is polarisation, and m magnetisation. */
export type Measured = keyof typeof SI_UNITS | "other";

/** The quantities from which B follows, the most direct first. */
export const RESPONSES = ["b", "j", "m", "moment", "momentPerMass"] as const;

/** One column. */
export interface Channel {
  /** As the file calls it. */
  name: string;
  quantity: Measured;
  /** The SI unit. Empty if the file does not settle it; the values are then as written, and `doubt` says why. */
  unit: string;
  values: Float64Array;
  doubt?: string;
}

/** Channels with the same rows. */
export interface Recording {
  label?: string;
  channels: Channel[];
  /** The rows that follow a blank line or a comment. */
  breaks: number[];
  /** Single numbers that go with it, such as `frequency` in Hz. */
  facts: Record<string, number>;
  /** Set where the format says what the rows are. */
  shape?: "cycle" | "reversal curve";
}

/** What a file says of the sample, in kg, m³ and kg/m³. */
export interface Specimen {
  mass?: number;
  volume?: number;
  density?: number;
}

export interface MeasurementData {
  path: string;
  format: string;
  recordings: Recording[];
  specimen?: Specimen;
  notes?: string[];
  droppedRows?: number;
}

/** The content of a file. `plot` shows it as it is, and `toLoops` turns it into loops. */
export class Measurement {
  readonly path: string;
  /** What sort of file it is, in a few words. */
  readonly format: string;
  readonly recordings: readonly Recording[];
  readonly specimen: Specimen;
  /** What the reader assumed or left out. */
  readonly notes: readonly string[];
  /** How many rows lacked a value and were left out. */
  readonly droppedRows: number;

  constructor({ path, format, recordings, specimen = {}, notes = [], droppedRows = 0 }: MeasurementData) {
    this.path = path;
    this.format = format;
    this.recordings = recordings;
    this.specimen = specimen;
    this.notes = [...new Set(notes)];
    this.droppedRows = droppedRows;
  }

  /** The values of the first channel with this name or quantity. */
  channel(name: string): Float64Array {
    const channels = this.recordings.flatMap(({ channels }) => channels),
      found = channelNamed(channels, name);
    if (found) return found.values;
    throw new InputError(
      `${this.path} has no channel "${name}". ${
        suggest(name, [...new Set(channels.map(({ name }) => name))])
      }`,
    );
  }
}

/** A channel by its name, with or without the unit, or by its quantity. */
export function channelNamed(channels: Channel[], name: string): Channel | undefined {
  const bare = (text: string): string => text.replace(/\s*[([].*/, "").toLowerCase();
  return channels.find((channel) => channel.name === name) ??
    channels.find((channel) => bare(channel.name) === bare(name)) ??
    channels.find(({ quantity }) => quantity === name);
}

/** The channel of the first of these quantities that a recording has. */
export function channelOf({ channels }: Recording, ...quantities: readonly Measured[]): Channel | undefined {
  return quantities.map((wanted) => channels.find(({ quantity }) => quantity === wanted)).find(Boolean);
}

/** A channel's values, if they are known to be in SI units. */
export function inSI({ values, doubt }: Channel, place: string): Float64Array {
  if (doubt) throw new InputError(`${place}: ${doubt}`);
  return values;
}

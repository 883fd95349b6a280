/** Magnetometers' own formats: a header of settings, then a table that the general reader can take. */
import { peak } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatPercent } from "../../numerics/text.ts";
import type { Recording, Specimen } from "../measurement.ts";
import type { Block } from "./blocks.ts";
import { splitHeading } from "./headings.ts";
import type { Source } from "./options.ts";
import { settingIn } from "./preamble.ts";
import { interpretTables } from "./tables.ts";

export interface InstrumentData {
  format: string;
  recordings: Recording[];
  specimen: Specimen;
}

/** The recordings of a table under the given headings, unless the user has given others. */
function withHeadings(block: Block, headings: (string | null)[], source: Source): Recording[] {
  block.above.length = 0;
  const columns = Array.isArray(source.options.columns) ? source.options.columns : headings;
  return interpretTables([block], { ...source, options: { ...source.options, columns } });
}

/** Each reversal curve follows one point at a fixed field, which tracks the instrument's drift. */
function reversalCurves([{ channels, breaks }]: Recording[], source: Source): Recording[] {
  const starts = [0, ...breaks],
    length = (n: number): number => (starts[n + 1] ?? channels[0].values.length) - starts[n];
  if (starts.length < 2 || starts.some((_, n) => n % 2 === 0 && length(n) !== 1)) {
    throw new InputError(
      `${source.place}: the blank lines that part the reversal curves are missing or out of step. Use the instrument's own file.`,
    );
  }
  const checks = starts.filter((_, n) => n % 2 === 0).map((row) => channels[1].values[row]);
  const drift = peak(checks.map((moment) => moment / checks[0] - 1));
  source.notes.push(
    `${checks.length} drift points were left out. They vary by ${
      formatPercent(drift)
    }, which is not corrected.`,
  );
  return starts.flatMap((start, n) =>
    n % 2 === 0 ? [] : {
      label: `curve ${(n + 1) / 2}`,
      channels: channels.map((channel) => ({
        ...channel,
        values: channel.values.slice(start, start + length(n)),
      })),
      breaks: [],
      facts: {},
      shape: "reversal curve" as const,
    }
  );
}

/** The units of field, moment, mass and volume in each of MicroMag's systems. */
const MICROMAG_UNITS: Record<string, [string, string, number, number]> = {
  "hybrid si": ["T", "Am2", 1, 1],
  si: ["A/m", "Am2", 1, 1],
  cgs: ["Oe", "emu", 1e-3, 1e-6],
};

function readMicroMag(blocks: Block[], source: Source): InstrumentData {
  const block = blocks[blocks.length - 1],
    header = blocks.flatMap(({ above }) => above),
    text = header.map(({ text }) => text).join("\n");
  const system = /^Units of measure\W+(hybrid si|si|cgs)/im.exec(text)?.[1].toLowerCase();
  const [field, moment, perMass, perVolume] = system ? MICROMAG_UNITS[system] : ["Oe"];
  if (!system && !source.options.units?.h) {
    source.notes.push("This old MicroMag format states no units. The field was taken in Oe.");
  }
  const names = header.findLast(({ text }) => /^\s*Field\s+Moment\b/.test(text))?.text.trim().split(/\s+/);
  const units = header.at(-1)!.text.match(/\([^)]*\)/g), { adjusted } = source.options;
  const raw = names && units?.length === names.length
    ? names.map((name, c) => `${name} ${units[c]}`)
    : [`Field (${field})`, moment ? `Moment (${moment})` : "Moment"];
  // The second field and the second moment are those that the instrument's software adjusted.
  const isSecond = (c: number): boolean => names !== undefined && names.indexOf(names[c]) < c;
  if (adjusted && !raw.some((_, c) => isSecond(c))) {
    throw new InputError(`${source.place} has no adjusted columns. Leave out { adjusted }.`);
  }
  if (!adjusted && raw.some((_, c) => isSecond(c))) {
    source.notes.push(
      "The raw columns were read. Give { adjusted: true } for those that the instrument adjusted.",
    );
  }
  const headings = raw.map((heading, c) =>
    (adjusted ? names!.lastIndexOf(names![c]) > c : isSecond(c)) ? null : heading
  );

  const promised = settingIn(header, /^(Number of data|NData)/);
  if (promised && block.rows < promised) {
    source.notes.push(`The header promises ${promised} rows, but the file ends after ${block.rows}.`);
  }
  const [mass, volume] = [/^Mass/, /^Volume/].map((key) => settingIn(header, key)),
    forc = /First-order reversal curves/i.test(text);
  const recordings = withHeadings(block, headings, source).map((recording) => ({
    ...recording,
    channels: recording.channels.filter(({ quantity }) => quantity !== "other"),
  }));
  return {
    format: forc ? "MicroMag reversal curves" : "MicroMag",
    recordings: forc ? reversalCurves(recordings, source) : recordings,
    specimen: {
      mass: mass && perMass ? mass * perMass : undefined,
      volume: volume && perVolume ? volume * perVolume : undefined,
    },
  };
}

function readQuantumDesign(blocks: Block[], source: Source): InstrumentData {
  const block = blocks.reduce((longest, next) => next.rows > longest.rows ? next : longest),
    header = blocks.flatMap(({ above }) => above);
  const names = header[header.findIndex(({ text }) => /^\[Data\]/i.test(text)) + 1].cells;
  const column = (pattern: RegExp): number =>
    names.findIndex((name, c) => pattern.test(splitHeading(name).name) && block.columns[c]?.numeric > 0);
  const moment = [/^(Long )?Moment$/i, /^DC Moment Free Ctr$/i, /^DC Moment/i].map(column).find((c) =>
    c >= 0
  );
  const kept = [column(/^(Magnetic )?Field$/i), moment, column(/^Temperature$/i)];
  const milligrams = Number(header.find(({ cells }) => cells.includes("SAMPLE_MASS"))?.cells[1]);
  const recordings = withHeadings(block, names.map((name, c) => kept.includes(c) ? name : null), source);
  return {
    format: "Quantum Design",
    recordings: recordings.map((recording) => ({
      ...recording,
      channels: recording.channels.filter(({ name }) => names.includes(name)),
    })),
    specimen: { mass: milligrams > 0 ? milligrams * 1e-6 : undefined },
  };
}

/** Undefined unless the tables come from a known instrument. */
export function readInstrument(blocks: Block[], source: Source): InstrumentData | undefined {
  const first = blocks[0].above[0]?.text ?? "";
  if (/^"?(MicroMag [23]900|Model [23]900 ASCII)/.test(first)) return readMicroMag(blocks, source);
  const hasData = blocks.some(({ above }) =>
    above.some(({ text }, n) => /^\[Data\]/i.test(text) && n < above.length - 1)
  );
  return /^\[Header\]/i.test(first) && hasData ? readQuantumDesign(blocks, source) : undefined;
}

import { checkKeys, isList, POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";

export const UNIT_KEYS = [
  "h",
  "b",
  "j",
  "m",
  "moment",
  "time",
  "voltage",
  "current",
  "frequency",
  "loss",
] as const;

/** Settles what a file leaves open. */
export interface ReadOptions {
  /** Names with units in place of the header, such as `["H (Oe)", "B (kG)"]`, or a map from old names to new. Null skips a column. */
  columns?: readonly (string | null)[] | Record<string, string | null>;
  /** The unit of a quantity, such as `{ h: "Oe" }`. */
  units?: Partial<Record<typeof UNIT_KEYS[number], string>>;
  delimiter?: string;
  decimal?: "." | ",";
  encoding?: string;
  /** The one sheet of a workbook to read. */
  sheet?: string;
  /** The time between rows, if the file has none. */
  interval?: Quantity;
  /** Drops and counts rows in which a number cannot be read, and does not stop at them. */
  skipBadRows?: boolean;
  /** Takes a MicroMag file's adjusted columns, and not the raw ones. */
  adjusted?: boolean;
}

export const READ_KEYS = [
  "columns",
  "units",
  "delimiter",
  "decimal",
  "encoding",
  "sheet",
  "interval",
  "skipBadRows",
  "adjusted",
];

/** One file being read. */
export interface Source {
  path: string;
  /** The start of every message. */
  place: string;
  options: Omit<ReadOptions, "interval"> & { interval?: number };
  /** Gathers what is assumed or left out. */
  notes: string[];
  /** The rows that were dropped, as "line 7". */
  dropped: Set<string>;
}

export function openSource(path: string, options: ReadOptions, caller: string): Source {
  const { columns, units = {}, decimal, delimiter, interval } = options;
  checkKeys(units, UNIT_KEYS, `${caller}: units`);
  if (decimal !== undefined) readChoice(decimal, [".", ","], `${caller}: decimal`);
  if (delimiter !== undefined && (typeof delimiter !== "string" || delimiter.length !== 1)) {
    throw new InputError(`${caller}: delimiter is ${show(delimiter)}. Give one character.`);
  }
  const names = typeof columns === "object" && columns !== null
    ? isList(columns) ? Array.from(columns) : Object.values(columns)
    : [columns];
  if (
    columns !== undefined &&
    (typeof columns !== "object" || names.some((name) => name !== null && typeof name !== "string"))
  ) {
    throw new InputError(`${caller}: columns is ${show(columns)}. Give names, such as ["H (A/m)", "B (T)"].`);
  }
  const seconds = interval === undefined
    ? undefined
    : readNumber(interval, "s", `${caller}: interval`, POSITIVE);
  return {
    path,
    place: `${caller}: ${path}`,
    options: { ...options, interval: seconds },
    notes: [],
    dropped: new Set(),
  };
}

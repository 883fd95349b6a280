import { extname } from "node:path";
import { checkKeys, readNumber } from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";
import { readPath, writeAtomically } from "../numerics/files.ts";
import { formatNumber } from "../numerics/text.ts";
import { rowsToCsv } from "./data.ts";
import { tableToLatex } from "./latex.ts";
import type { Table } from "./table.ts";

/** The result of {@linkcode table}. */
export class DataTable implements Table {
  readonly header: string[];
  readonly rows: string[][];
  readonly #values: (number | string | undefined)[][];

  constructor(records: readonly Record<string, unknown>[], readonly title: string, digits: number) {
    this.header = [...new Set(records.flatMap(Object.keys))];
    const cellOf = (value: unknown): number | string | undefined =>
      typeof value === "number" || typeof value === "string" || value === undefined ? value : show(value);
    this.#values = records.map((entry) => this.header.map((key) => cellOf(entry[key])));
    this.rows = this.#values.map((row) =>
      row.map((value) => typeof value === "number" ? formatNumber(value, digits) : value ?? "")
    );
  }

  get latex(): string {
    return tableToLatex(this);
  }

  /** With all the digits. */
  get csv(): string {
    return rowsToCsv([this.header, ...this.#values]);
  }

  // deno-lint-ignore require-await
  async save(path: string | URL): Promise<void> {
    const file = readPath(path, "save"), ending = extname(file).toLowerCase();
    if (ending !== ".tex" && ending !== ".csv") {
      throw new InputError(`save: the format of ${file} is unknown. End the name in .tex or .csv.`);
    }
    writeAtomically(file, ending === ".tex" ? this.latex : this.csv, "save");
  }
}

/**
 * A table with a row for each object and a column for each key. It shows inline, and has `.latex`, `.csv` and `.save(path)`.
 *
 * @param options.title Its caption. Also `digits`, the significant ones that it shows, by default 4.
 * @example
 * ```ts
 * const rows = [1, 1.3].map((bPeak) => ({ "B (T)": bPeak, "loss (J/m³)": steadyLoop(preset("FeSi"), { bPeak }).loss }));
 * await table(rows, { title: "Hysteresis loss" }).save("loss.tex");
 * ```
 */
export function table(
  rows: readonly Record<string, unknown>[],
  options: { title?: string; digits?: number } = {},
): DataTable {
  checkKeys(options, ["title", "digits"], "table");
  if (!Array.isArray(rows) || rows.length === 0 || !rows.every((row) => typeof row === "object" && row)) {
    throw new InputError(`table: got ${show(rows)}. Give a list of objects, one for each row.`);
  }
  return new DataTable(
    rows,
    String(options.title ?? ""),
    readNumber(options.digits ?? 4, "", "table: digits", { atLeast: 1, atMost: 17, whole: true }),
  );
}

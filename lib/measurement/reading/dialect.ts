/** How a text file parts its cells and writes its numbers. */
// @ts-types="npm:@types/papaparse@5.5.3"
import Papa from "npm:papaparse@5.7.2";
import { type Decimal, detectDecimal, looksNumeric } from "./numbers.ts";
import type { Source } from "./options.ts";

/** A space stands for any run of blanks. Where two do equally well, the earlier wins. */
const DELIMITERS = { "\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces" };

/** Faster than `split` on short lines, of which a capture has millions. */
function splitAt(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let from = 0;
  for (let to; (to = line.indexOf(delimiter, from)) >= 0; from = to + 1) cells.push(line.slice(from, to));
  cells.push(line.slice(from));
  return cells;
}

export class Dialect {
  decimal: Decimal = ".";
  readonly #parser: Papa.Parser;

  constructor(readonly delimiter: string) {
    this.#parser = new Papa.Parser({ delimiter, newline: "\r" });
  }

  get description(): string {
    const name = DELIMITERS[this.delimiter as keyof typeof DELIMITERS] ?? `"${this.delimiter}"`;
    return `parted by ${name}${this.decimal === "," ? ", with decimal commas" : ""}`;
  }

  /** The cells of a line, or undefined if a quoted cell goes on in the next. */
  split(line: string): string[] | undefined {
    const { delimiter } = this;
    if (!line.includes('"')) {
      return delimiter === " " ? line.trim().split(/[ \t]+/) : splitAt(line, delimiter);
    }
    if (delimiter === " ") {
      return Array.from(line.matchAll(/"([^"]*)"|[^ \t]+/g), ([whole, quoted]) => quoted ?? whole);
    }
    const tight = line.replaceAll(`${delimiter} "`, `${delimiter}"`);
    const { data, errors } = this.#parser.parse(tight, 0, false) as Papa.ParseResult<string[]>;
    return errors.some(({ code }) => code === "MissingQuotes") ? undefined : data[0];
  }
}

/** The delimiter that makes the most lines look like numbers, and then the decimal mark. */
export function detectDialect(lines: string[], { options }: Source): Dialect {
  const stride = Math.ceil(lines.length / 1500),
    probe = lines.filter((_, n) => n % stride === 0).map((line) => line.slice(0, 5000));
  const merit = (dialect: Dialect): number =>
    probe.reduce((total, line) => {
      const cells = (dialect.split(line) ?? []).filter((cell) => cell.trim() !== ""),
        numeric = cells.filter(looksNumeric).length;
      const parted = (dialect.split(line)?.length ?? 0) > 1;
      return total + (numeric >= 2 ? numeric / cells.length : parted && numeric === 1 ? 0.01 : 0);
    }, 0);
  const declared = options.delimiter ?? /^"?sep=(.)"?\s*$/i.exec(lines[0] ?? "")?.[1];
  const candidates =
    (declared
      ? [declared]
      : Object.keys(DELIMITERS).filter((mark) =>
        mark !== options.decimal || lines.some((line) => line.includes('"'))
      ))
      .map((delimiter) => new Dialect(delimiter)).map((dialect) => ({ dialect, merit: merit(dialect) }));
  const { dialect } = candidates.reduce((best, next) => next.merit > 1.02 * best.merit ? next : best);
  dialect.decimal = options.decimal ??
    detectDecimal(lines.flatMap((line) => dialect.split(line.slice(0, 5000)) ?? []));
  return dialect;
}

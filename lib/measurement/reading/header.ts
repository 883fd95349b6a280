/** Which of the lines above a table name its columns. */
import { isList, suggest } from "../../numerics/arguments.ts";
import { peak } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Block, TextRow } from "./blocks.ts";
import { interpretHeading, type Meaning, splitHeading } from "./headings.ts";
import type { Source } from "./options.ts";
import { parseUnit } from "./unit_names.ts";

export interface Header {
  /** Empty for a column that has none. */
  headings: string[];
  /** What a row above the header calls each column's group, as over loops side by side. */
  groups: string[];
  /** The lines above the table that are not part of the header. */
  preamble: TextRow[];
}

const bare = (cell: string): string => cell.replace(/^[([{]\s*|\s*[)\]}]$/g, "");

/** A row's cells, one for each column. Its names may hold spaces, and `loosely` it may be parted otherwise than its table. */
function cellsFor({ text, cells }: TextRow, width: number, loosely: boolean): string[] | undefined {
  const line = text.replace(/^\s*(#+|%|\/\/|!)\s*/, "").trim(), words: string[] = [];
  for (const word of line.match(/[([][^)\]]*[)\]]|"[^"]*"|[^\s([]+/g) ?? []) {
    const trails = /^[([]|^(in|\/)$/.test(word) || / (in|\/)$/.test(words.at(-1) ?? "") ||
      (parseUnit(word) && !/^[a-z]$/i.test(word));
    if (trails && words.length > 0) words[words.length - 1] += ` ${word}`;
    else words.push(word.replace(/^"|"$/g, ""));
  }
  const own = /^(#+|%|\/\/|!)$/.test(cells[0]) && cells.length > width ? cells.slice(1) : cells;
  const partedBySpaces = own.join(" ") === line.replace(/\s+/g, " ") && !text.includes("\t");
  const others = [line.split(/\s{2,}|\t/), words, line.split(/\s*;\s*/), line.split(/\s*,\s*/)];
  if (own.filter(Boolean).length > 1 && !partedBySpaces) return own;
  return [own, ...loosely || partedBySpaces && own.length > 1 ? others : []].find((candidate) =>
    candidate.length === width && (width === 1 || candidate.filter(Boolean).length > 1)
  );
}

/** What a cell names by itself, without the user's options. */
const quantityIn = (cell: string, source: Source): Meaning["quantity"] =>
  interpretHeading(cell, { ...source, options: {} }).quantity;

/** A row with a name that means something, or failing that the last row that fits. */
function findHeader(block: Block, source: Source, loosely: boolean): Header | undefined {
  const { above } = block,
    width = block.columns.findLastIndex(({ numeric, textual }) => numeric + textual > 0) + 1;
  const rows = above.slice(-6).map((row) => cellsFor(row, width, loosely)), from = above.length - rows.length;
  const isUnits = (cells?: string[]): boolean => {
    const units = cells?.filter((cell) => parseUnit(bare(cell)) || /^[([].*[)\]]$/.test(cell)).length ?? 0;
    return units > 0 && 2 * units >= cells!.slice(0, width).filter((cell) => cell && cell !== "-").length &&
      !cells!.some((cell) => /^[HBtvi]$/.test(cell));
  };
  const known = (cells?: string[]): number =>
    isUnits(cells) || /:$|=/.test(cells?.[0] ?? "")
      ? 0
      : cells?.filter((cell) => quantityIn(cell, source) !== "other")
        .length ?? 0;
  const most = Math.max(0, ...rows.map(known));
  const at = rows.findLastIndex((cells) =>
    most > 0
      ? known(cells) === most
      : cells && !isUnits(cells) && cells.length >= width && !/[:=]/.test(cells.join(""))
  );
  const unitsAt = rows.findIndex((cells, n) => n > at && isUnits(cells));
  if (at < 0 && unitsAt < 0) return undefined;

  const names = rows[at] ?? [], units = rows[unitsAt] ?? [];
  const headings = Array.from({ length: Math.max(width, names.length) }, (_, c) => {
    const unit = bare(units[c] ?? "").replace(/^-$/, ""), name = names[c] ?? "";
    return unit && !splitHeading(name).unit ? `${name} (${unit})`.trim() : name;
  });
  // A group's name may stand above the header, or below it, as the frequencies of a table of losses do.
  const groupRow = [rows.find((cells, n) => n > at && n !== unitsAt && cells), above[from + at - 1]?.cells]
    .find((cells) => cells && cells.filter(Boolean).length > 1 && !/[:=]$/.test(cells[0])) ?? [];
  let group = "";
  return {
    headings,
    groups: headings.map((_, c) => group = groupRow[c] || group),
    preamble: above.filter((_, n) => n !== from + at && n !== from + unitsAt),
  };
}

/** The largest flux density, in T, that a column without a unit is believed to hold. */
export const LARGEST_BARE_FLUX = 3;

/** Bare columns are H and B if their sizes leave no doubt which is which. Whole numbers before them count the loops. */
function guessHeadings(block: Block): string[] | undefined {
  const filled = [...block.columns.keys()].filter((c) => block.columns[c].numeric > 0);
  const counts = filled.length === 3 &&
    block.columns[filled[0]].numbers.values.every((id, i, ids) => Number.isInteger(id) && !(id < ids[i - 1]));
  const pair = counts ? filled.slice(1) : filled,
    sizes = pair.map((c) => peak(block.columns[c].numbers.values));
  const small = sizes.findIndex((size) => size <= LARGEST_BARE_FLUX);
  if (pair.length !== 2 || small < 0 || sizes[1 - small] <= 2 * LARGEST_BARE_FLUX) return undefined;
  const time = block.columns[pair[1 - small]].numbers.values;
  if (
    time.every((value, i) => i === 0 || value > time[i - 1]) &&
    block.columns[pair[small]].numbers.values.some((b, i, all) =>
      b < all[i - 1] - sizes[small] / 2e3 && b < 0
    )
  ) {
    return undefined; // A field that swings while the other column only rises is a record in time.
  }
  return block.columns.map((_, c) =>
    c === pair[small] ? "B (T)" : c === pair[1 - small] ? "H (A/m)" : c === filled[0] ? "loop" : ""
  );
}

/** The header of a table: the user's, its own, that of the table before, or a safe guess. */
export function headerOf(block: Block, source: Source, previous?: Header): Header {
  const { columns } = source.options, width = block.columns.length;
  const blank = { headings: block.columns.map(() => ""), groups: [], preamble: block.above };
  const continues = previous?.headings.length === width;
  let header = findHeader(block, source, false);
  if (!header) {
    // Between tables of one width, a line parted otherwise than they are is a remark, unless it names quantities.
    const loose = findHeader(block, source, true);
    const quantities = loose?.headings.map((heading) => quantityIn(heading, source))
      .filter((quantity) => quantity !== "other" && quantity !== "group");
    if (!continues || (quantities && quantities.length > 1)) header = loose;
  }
  if (isList(columns)) {
    return {
      ...header ?? blank,
      groups: [],
      headings: Array.from(columns as (string | null)[], (name) => name ?? ""),
    };
  }
  if (!header && continues) return { ...blank, headings: previous.headings };
  if (!header) {
    const guessed = guessHeadings(block), units = source.options.units ?? {};
    header = { ...blank, headings: guessed ?? blank.headings };
    if (guessed && !(units.h && units.b)) {
      source.notes.push(
        `The columns have no names, and were taken as ${
          guessed.filter(Boolean).join(", ")
        }. Give { columns } if that is wrong.`,
      );
    }
  }
  const renamed = (columns ?? {}) as Record<string, string | null>, { headings } = header;
  const matches = (heading: string, key: string): boolean =>
    heading === key || splitHeading(heading).name === key;
  const stray = Object.keys(renamed).find((key) =>
    !previous && !headings.some((heading) => matches(heading, key))
  );
  if (stray) {
    throw new InputError(
      `${source.place} has no column "${stray}". ${suggest(stray, headings.filter(Boolean))}`,
    );
  }
  return {
    ...header,
    headings: headings.map((heading) => {
      const key = Object.keys(renamed).find((key) => matches(heading, key));
      return key === undefined ? heading : renamed[key] ?? "";
    }),
  };
}

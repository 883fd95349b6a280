/** Sorts the rows of a file into tables and the text above each. */
import { Block, Column, type TextRow } from "./blocks.ts";
import { MOST_CELLS, tooLarge } from "./limits.ts";
import { type Decimal, isMissing, parseNumber } from "./numbers.ts";
import { parseUnit } from "./unit_names.ts";

export type Cell = string | number;

/** Text is cut here, which bounds the work of finding names and units in it. */
const LONGEST_CELL = 200, LONGEST_TEXT = 5000;
const MOST_TEXT_ROWS = 500, MOST_TEXTS = 1e6;
const COMMENT = /^\s*(#|\/\/|%|!)/;
const RULE = /^[-–—*.\s,;|]*$/;
const LABEL = /^(loop|curve|cycle|run|sweep)\b|[:=]$/i;

interface Row extends TextRow {
  /** NaN where a cell holds none. */
  numbers: number[];
  /** How many cells hold a number, or something without letters that was meant for one. */
  figures: number;
  /** How many hold words. */
  words: number;
  line: number;
  afterBreak: boolean;
}

const isWord = (cell: string | undefined, number: number): boolean =>
  !Number.isFinite(number) && cell !== undefined && !isMissing(cell) && /\p{L}|^\D*$/u.test(cell);

/** A lone whole number above a wider table is a count, and a row that starts with a word where the next has a number is a header. */
function headsTable(row: Row, next: Row): boolean {
  const isCount = row.figures === 1 && row.words === 0 && Number.isInteger(row.numbers[0]) &&
    row.cells.slice(1).every((cell) => !cell);
  return (isCount && next.figures > 1) ||
    (isWord(row.cells[0], row.numbers[0]) && Number.isFinite(next.numbers[0]));
}

/** A row of figures and words between a header and its table is a faulty row of that table, unless it holds units. */
function isFaultyRow(row: Row, header: Row | undefined, first: Row): boolean {
  const width = first.cells.length;
  return header?.figures === 0 && header.words > 1 && header.cells.length === width &&
    row.cells.length === width &&
    row.figures > 0 && !LABEL.test(row.cells[0]) && !row.cells.some(parseUnit);
}

/** Takes rows one by one. The first rows with numbers are held back, since they may be a count or a header. */
export class BlockFinder {
  readonly #blocks: Block[] = [];
  #above: Row[] = [];
  #held: Row[] = [];
  #open?: Block;
  /** Comments inside a table, which belong to the next one if other text follows. */
  #comments: Row[] = [];
  #afterBreak = false;
  #cells = 0;

  constructor(
    private readonly decimal: Decimal,
    private readonly place: string,
    private readonly where = "",
  ) {}

  add(given: Cell[], text: string, line: number): void {
    const row: Row = {
      text: text.length > LONGEST_TEXT ? text.replace(/ {8,}/g, "  ").slice(0, LONGEST_TEXT) : text,
      cells: [],
      numbers: [],
      figures: 0,
      words: 0,
      line,
      afterBreak: this.#afterBreak,
    };
    for (let c = 0; c < given.length; c++) {
      const cell = given[c], written = typeof cell === "number" ? String(cell) : cell.trim();
      const number = typeof cell === "number" ? cell : parseNumber(written, this.decimal);
      row.cells.push(written.length > LONGEST_CELL ? written.slice(0, LONGEST_CELL) : written);
      row.numbers.push(number);
      if (Number.isFinite(number)) row.figures++;
      else if (isWord(written, number)) row.words++;
      else if (!isMissing(written)) row.figures++;
    }
    if (row.figures + row.words === 0) {
      if (RULE.test(text.replaceAll('"', ""))) this.#afterBreak = true;
      else this.#open?.emptyLines.push(line);
    } else if (row.words === 0 || this.#isData(row)) this.#addData(row);
    else this.#addText(row);
  }

  /** Whether a row with words in it still belongs to a table. */
  #isData({ cells, numbers, figures }: Row): boolean {
    if (figures === 0 || (COMMENT.test(cells[0]) && !isMissing(cells[0]))) return false;
    if (!this.#open) {
      return figures > 1 ||
        (this.#held.length > 0 && cells.length === this.#held[0].cells.length && !LABEL.test(cells[0]));
    }
    // "Loop 2" between tables parted by spaces is a label, though it holds a number where the table does.
    const { columns } = this.#open, misplaced = isWord(cells[0], numbers[0]) && columns[0].textual === 0;
    if (misplaced && (cells.length !== columns.length || LABEL.test(cells[0]))) return false;
    return figures > 1 || numbers.some((number, c) => Number.isFinite(number) && columns[c]?.numeric > 0);
  }

  #addText(row: Row): void {
    const passing = COMMENT.test(row.cells[0]) ||
      this.#open?.above.slice(-3).some(({ text }) => text === row.text);
    this.#afterBreak = true;
    if (!this.#open || !passing) this.#close();
    const list = this.#open ? this.#comments : this.#above;
    if (list.length >= MOST_TEXT_ROWS) list.splice(MOST_TEXT_ROWS / 2, list.length - 0.75 * MOST_TEXT_ROWS);
    list.push(row);
  }

  #addData(row: Row): void {
    this.#afterBreak = false;
    if (this.#comments.length > 0) this.#comments = [];
    if (this.#open) return this.#append(this.#open, row);
    this.#above.push(...this.#held.splice(0, this.#held.findLastIndex((held) => headsTable(held, row)) + 1));
    if (this.#held.push(row) === 3) this.#release();
  }

  #release(): void {
    const above = this.#above, last = above.at(-1);
    if (last && isFaultyRow(last, above.at(-2), this.#held[0]) && last.words > 0) {
      this.#held.unshift(above.pop()!);
    }
    const block = this.#open = new Block(above, this.where);
    this.#blocks.push(block);
    this.#above = [];
    for (const row of this.#held.splice(0)) this.#append(block, row);
  }

  #append(block: Block, { cells, numbers, line, afterBreak }: Row): void {
    const row = block.rows;
    if (afterBreak && row > 0) block.breaks.push(row);
    block.lines.set(row, line);
    for (let c = 0; c < cells.length; c++) {
      const column = block.columns[c] ??= new Column();
      if (Number.isFinite(numbers[c])) {
        this.#cells += column.numbers.set(row, numbers[c]);
        column.numeric++;
      } else if (!isMissing(cells[c])) {
        column.textual++;
        if (column.texts.at(-1)?.text !== cells[c] && column.texts.length < MOST_TEXTS) {
          column.texts.push({ row, text: cells[c] });
        }
      }
    }
    if (this.#cells > MOST_CELLS) throw tooLarge(this.place, "numbers", this.#cells, MOST_CELLS);
  }

  /** Ends the open table. Fewer than three rows are a table only if they hold nothing but numbers. */
  #close(): void {
    const plain = ({ numbers, figures, words }: Row): boolean =>
      words === 0 && figures > 1 && numbers.filter(Number.isFinite).length === figures;
    if (this.#held.length > 0 && this.#held.every(plain)) this.#release();
    this.#above.push(...this.#held.splice(0), ...this.#comments.splice(0));
    this.#open = undefined;
  }

  /** The tables, once all rows are in. */
  finish(): Block[] {
    if (this.#blocks.length === 0 && this.#held.length > 0) this.#release();
    this.#close();
    return this.#blocks;
  }
}

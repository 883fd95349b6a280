/** Finds the tables of numbers among the rows of a file, with the lines of text above each. */
import { MOST_CELLS, tooLarge } from "./limits.ts";
import { type Decimal, isMissing, parseNumber } from "./numbers.ts";

export type Cell = string | number;

/** A line that is not data. */
export interface TextRow {
  text: string;
  cells: string[];
}

/** A list of numbers that grows at its end. NaN marks a missing one. */
export class NumberList {
  #values = new Float64Array(8);
  length = 0;

  /** Returns how many entries that added. */
  set(index: number, value: number): number {
    if (index >= this.#values.length) {
      const longer = new Float64Array(Math.max(index + 1, Math.ceil(1.6 * this.#values.length)));
      longer.set(this.#values);
      this.#values = longer;
    }
    const added = index + 1 - this.length;
    if (added > 1) this.#values.fill(NaN, this.length, index);
    this.#values[index] = value;
    this.length = index + 1;
    return added;
  }

  at(index: number): number {
    return index < this.length ? this.#values[index] : NaN;
  }

  get values(): Float64Array {
    return this.#values.subarray(0, this.length);
  }
}

export class Column {
  readonly numbers: NumberList = new NumberList();
  numeric = 0;
  textual = 0;
  /** Each row at which a text differs from the one before. */
  readonly texts: { row: number; text: string }[] = [];
}

export class Block {
  readonly columns: Column[] = [];
  /** The line of each row. */
  readonly lines: NumberList = new NumberList();
  /** The rows that follow a blank line, a comment or a repeated header. */
  readonly breaks: number[] = [];
  /** Lines inside the table in which every value is missing. */
  readonly emptyLines: number[] = [];

  /** `where` names the sheet, if there is one. */
  constructor(readonly above: TextRow[], readonly where: string) {}

  get rows(): number {
    return this.lines.length;
  }

  /** A row as messages name it. */
  locate(line: number): string {
    return this.where ? `sheet "${this.where}", row ${line}` : `line ${line}`;
  }
}

const MOST_TEXT_ROWS = 500, MOST_TEXTS = 1e6;
const COMMENT = /^\s*(#(?!N\/A)|\/\/|%|!)/;

interface ParsedRow extends TextRow {
  numbers: number[];
  count: number;
  line: number;
  afterBreak: boolean;
}

/** Takes rows one by one. The first rows with numbers are held back, since they may be a count or a header. */
export class BlockFinder {
  readonly #blocks: Block[] = [];
  #above: TextRow[] = [];
  #held: ParsedRow[] = [];
  #open?: Block;
  /** Comments inside a table, which start another only if a header follows. */
  #comments: TextRow[] = [];
  #afterBreak = false;
  #cells = 0;

  constructor(
    private readonly decimal: Decimal,
    private readonly place: string,
    private readonly where = "",
  ) {}

  add(given: Cell[], text: string, line: number): void {
    const cells: string[] = [], numbers: number[] = [];
    let count = 0, words = 0, blanks = 0;
    for (let c = 0; c < given.length; c++) {
      const cell = given[c] ?? "", word = typeof cell === "number" ? String(cell) : cell.trim();
      const number = typeof cell === "number" ? cell : word === "" ? NaN : parseNumber(word, this.decimal);
      cells.push(word);
      numbers.push(number);
      if (Number.isFinite(number)) count++;
      else if (word === "") blanks++;
      else if (!isMissing(word)) words++;
    }
    const open = this.#open,
      comment = words > 0 && COMMENT.test(cells[0]) || (count === 0 && COMMENT.test(text) && words > 0);
    if (count + words === 0) {
      if (blanks < cells.length && !/^[-–—*.\s,;|]*$/.test(text)) open?.emptyLines.push(line);
      else this.#afterBreak = true;
    } else if (comment || !this.#isData(cells, numbers, count, words)) {
      this.#addText({ text, cells }, comment);
    } else this.#addData({ text, cells, numbers, count, line, afterBreak: this.#afterBreak });
  }

  /** A row with one number is data only if it is that alone, or if the number stands where the table has numbers. */
  #isData(cells: string[], numbers: number[], count: number, words: number): boolean {
    const columns = this.#open?.columns, width = columns?.length ?? 0;
    const misplaced = (cell: string, c: number): boolean =>
      !isMissing(cell) && !Number.isFinite(numbers[c]) && !/^[-+.,\d]/.test(cell) &&
      columns![c]?.textual === 0 && columns![c].numeric > 0;
    if (count === 0) {
      return !/[a-df-z]{2}|[^\x20-\x7e]/i.test(cells.join("")) &&
        cells.filter((cell) => /^[-+]?[\d.,]+$/.test(cell)).length > 1;
    }
    if (words === 0) return true;
    // "Loop 2" between tables parted by spaces is a label, though it holds a number where the table does.
    if (
      columns && misplaced(cells[0], 0) &&
      (cells.length !== width || /^(loop|curve|cycle|run|sweep)\b|[:=]$/i.test(cells[0]))
    ) return false;
    if (columns) {
      return count >= 2 ||
        (cells.length >= width &&
          numbers.some((number, c) => Number.isFinite(number) && columns[c]?.numeric > 0));
    }
    return count >= 2 || (this.#held.length > 0 && Number.isFinite(numbers[0])) ||
      /^[-+.,\d]+$/.test(cells[0]) && cells.length > 1 && words === 1 && /^[-+.,\d]/.test(cells[1]);
  }

  #addText(row: TextRow, comment: boolean): void {
    const open = this.#open, repeats = open?.above.slice(-3).some(({ text }) => text === row.text);
    this.#afterBreak = true;
    if (open && (comment || repeats)) {
      return void (this.#comments.length < MOST_TEXT_ROWS && this.#comments.push(row));
    }
    this.#close();
    if (this.#above.length === MOST_TEXT_ROWS) this.#above.splice(MOST_TEXT_ROWS / 2, MOST_TEXT_ROWS / 4);
    this.#above.push(row);
  }

  #addData(row: ParsedRow): void {
    this.#afterBreak = false;
    this.#comments.length = 0;
    if (this.#open) return this.#append(this.#open, row);
    // A lone number above a wider table is a count, and a row with words where the next has numbers is a header.
    const heads = (held: ParsedRow): boolean =>
      (held.cells.filter(Boolean).length === 1 && row.count > 1) ||
      held.cells.some((cell, c) =>
        /\p{L}{2}|^\p{L}/u.test(cell) && !isMissing(cell) && !Number.isFinite(held.numbers[c]) &&
        Number.isFinite(row.numbers[c]) && c === 0
      );
    this.#above.push(...this.#held.splice(0, this.#held.findLastIndex(heads) + 1));
    if (this.#held.push(row) === 3) this.#release();
  }

  #release(): void {
    const block = this.#open = new Block(this.#above, this.where);
    this.#blocks.push(block);
    this.#above = [];
    for (const row of this.#held.splice(0)) this.#append(block, row);
  }

  #append(block: Block, { cells, numbers, line, afterBreak }: ParsedRow): void {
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
    if (
      this.#held.length > 0 &&
      this.#held.every(({ cells, count }) => count > 1 && count === cells.filter(Boolean).length)
    ) this.#release();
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

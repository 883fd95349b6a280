/** A table of numbers from a file, with the lines of text above it. */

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

/** Factors on rows and columns after which no entry is much above 1, and each row and column has one that large. */
import { mirrorSlots, type Pattern } from "./pattern.ts";

/** The values on a pattern. */
export interface Entries {
  readonly values: Float64Array;
  readonly imaginary?: Float64Array;
}

export class Scaling {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
  /** For the slot of each entry, that of its mirror image. */
  readonly mirror: Int32Array;
  /** Whether the matrix last fitted was symmetric, in which case rows and columns are scaled alike. */
  symmetric = true;

  constructor(private readonly pattern: Pattern) {
    this.rows = new Float64Array(pattern.size);
    this.columns = new Float64Array(pattern.size);
    this.mirror = mirrorSlots(pattern);
  }

  /** Returns an unknown whose row or column is empty or not finite, or else −1. */
  fit({ values, imaginary }: Entries): number {
    const sizes = imaginary ? values.map((value, k) => Math.abs(value) + Math.abs(imaginary[k])) : values;
    const faulty = this.#fitAlike(sizes);
    if (faulty >= 0) return faulty;
    this.columns.set(this.rows);
    this.symmetric = this.#isSymmetric(values) && (!imaginary || this.#isSymmetric(imaginary));
    return this.symmetric ? -1 : Math.max(this.#lift(sizes, false), this.#lift(sizes, true));
  }

  /** Rows go by their diagonal, and by their other entries where it is weak. */
  #fitAlike(sizes: Float64Array): number {
    const { size, starts, columns } = this.pattern,
      scales = this.rows.fill(0),
      { mirror } = this,
      unscaled: number[] = [];
    for (let i = 0, k = 0; i < size; i++) {
      let own = 0, earlier = 0, total = 0;
      for (const end = starts[i + 1]; k < end; k++) {
        const entry = (Math.abs(sizes[k]) + Math.abs(sizes[mirror[k]])) / 2,
          scaled = entry * scales[columns[k]];
        total += entry;
        if (columns[k] === i) own = entry;
        if (scaled > earlier) earlier = scaled;
      }
      if (!(total > 0 && total < Infinity)) return i;
      if (earlier === 0 && own < 1e-8 * total) unscaled.push(i);
      else scales[i] = 1 / Math.max(Math.sqrt(own), earlier);
    }
    for (const i of unscaled) {
      let scaled = 0, largest = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const entry = (Math.abs(sizes[k]) + Math.abs(sizes[mirror[k]])) / 2;
        scaled = Math.max(scaled, columns[k] === i ? Math.sqrt(entry) : entry * scales[columns[k]]);
        largest = Math.max(largest, entry);
      }
      scales[i] = 1 / (scaled || Math.sqrt(largest));
    }
    return -1;
  }

  #isSymmetric(values: Float64Array): boolean {
    const { size, starts, columns } = this.pattern, { rows, mirror } = this;
    for (let i = 0; i < size; i++) {
      for (let k = starts[i]; columns[k] < i; k++) {
        if (Math.abs(values[k] - values[mirror[k]]) * rows[i] * rows[columns[k]] > 1e-14) return false;
      }
    }
    return true;
  }

  /** Raises each row, or each column, whose entries are all small. */
  #lift(sizes: Float64Array, byColumn: boolean): number {
    const { size, starts, columns } = this.pattern, { mirror } = this;
    const [own, across] = byColumn ? [this.columns, this.rows] : [this.rows, this.columns];
    for (let i = 0; i < size; i++) {
      let largest = 0;
      for (let k = starts[i]; k < starts[i + 1] && largest * own[i] < 0.1; k++) {
        largest = Math.max(largest, Math.abs(sizes[byColumn ? mirror[k] : k]) * across[columns[k]]);
      }
      if (largest === 0) return i;
      if (largest * own[i] < 0.1) own[i] = 1 / largest;
    }
    return -1;
  }
}

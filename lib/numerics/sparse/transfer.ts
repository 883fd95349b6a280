/** Rectangular sparse matrices, which carry vectors from a coarse space to a fine one. */
import { SparseMatrix } from "./matrix.ts";
import { accumulate, sortRange } from "./pattern.ts";

/** Compressed rows, one for each fine unknown. */
export interface Transfer {
  size: number;
  /** The number of coarse unknowns. */
  width: number;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** `fill` lists the entries of a row. A column may come more than once. */
export function transferOf(
  size: number,
  width: number,
  fill: (row: number, add: (column: number, value: number) => void) => void,
): Transfer {
  const starts = new Int32Array(size + 1), columns: number[] = [], values: number[] = [];
  const slots = new Int32Array(width).fill(-1);
  let first = 0;
  const add = (column: number, value: number): void => {
    if (slots[column] >= first) values[slots[column]] += value;
    else if (value !== 0) slots[column] = (columns.push(column), values.push(value) - 1);
  };
  for (let row = 0; row < size; first = starts[++row] = columns.length) fill(row, add);
  return { size, width, starts, columns: Int32Array.from(columns), values: Float64Array.from(values) };
}

/** Some rows, and the columns that pass a test and have an entry in them. */
export function selected(
  whole: Transfer,
  rows: ArrayLike<number>,
  keeps = (_: number): boolean => true,
): Transfer {
  const { starts, columns, values } = whole, ranks = new Int32Array(whole.width).fill(-1);
  for (let i = 0; i < rows.length; i++) {
    for (let k = starts[rows[i]]; k < starts[rows[i] + 1]; k++) ranks[columns[k]] = 0;
  }
  let width = 0;
  for (let j = 0; j < ranks.length; j++) ranks[j] = ranks[j] === 0 && keeps(j) ? width++ : -1;
  return transferOf(rows.length, width, (i, add) => {
    for (let k = starts[rows[i]]; k < starts[rows[i] + 1]; k++) {
      if (ranks[columns[k]] >= 0) add(ranks[columns[k]], values[k]);
    }
  });
}

function transposed({ size, width, starts, columns, values }: Transfer): Transfer {
  const result = {
    size: width,
    width: size,
    starts: new Int32Array(width + 1),
    columns: columns.slice(),
    values: values.slice(),
  };
  for (let k = 0; k < columns.length; k++) result.starts[columns[k] + 1]++;
  accumulate(result.starts);
  const next = result.starts.slice();
  for (let i = 0, k = 0; i < size; i++) {
    for (; k < starts[i + 1]; k++) {
      result.columns[next[columns[k]]] = i;
      result.values[next[columns[k]]++] = values[k];
    }
  }
  return result;
}

/** coarse ← Tᵀ·fine, for real or complex vectors. */
export function restrictTo(
  { size, width, starts, columns, values }: Transfer,
  fine: Float64Array,
  coarse: Float64Array,
): void {
  coarse.fill(0);
  for (let from = 0, to = 0; from < fine.length; from += size, to += width) {
    for (let i = 0, k = 0; i < size; i++) {
      const value = fine[from + i];
      for (const end = starts[i + 1]; k < end; k++) coarse[to + columns[k]] += values[k] * value;
    }
  }
}

/** fine ← fine + factor·T·coarse. */
export function addProlonged(transfer: Transfer, coarse: Float64Array, fine: Float64Array, factor = 1): void {
  const { size, width, starts, columns, values } = transfer;
  for (let from = 0, to = 0; to < fine.length; from += width, to += size) {
    for (let i = 0, k = 0; i < size; i++) {
      let sum = 0;
      for (const end = starts[i + 1]; k < end; k++) sum += values[k] * coarse[from + columns[k]];
      fine[to + i] += factor * sum;
    }
  }
}

/** A sparse row while it is summed. */
class Row {
  count = 0;
  readonly members: Int32Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly #has: Uint8Array;

  constructor(width: number) {
    this.members = new Int32Array(width);
    this.re = new Float64Array(width);
    this.im = new Float64Array(width);
    this.#has = new Uint8Array(width);
  }

  add(column: number, re: number, im: number): void {
    if (!this.#has[column]) {
      this.#has[this.members[this.count++] = column] = 1;
      this.re[column] = this.im[column] = 0;
    }
    this.re[column] += re;
    this.im[column] += im;
  }

  clear(): void {
    while (this.count > 0) this.#has[this.members[--this.count]] = 0;
  }
}

/** Tᵀ·A·T. */
export function coarsened(
  { size, starts, columns, values, imaginary }: SparseMatrix,
  transfer: Transfer,
): SparseMatrix {
  const back = transposed(transfer), { width } = transfer, fine = new Row(size), coarse = new Row(width);
  const rows = new Int32Array(width + 1);
  let listed = new Int32Array(16 * width), parts = [0, 1].map(() => new Float64Array(listed.length));
  for (let row = 0, at = 0; row < width; rows[++row] = at) {
    for (let n = back.starts[row]; n < back.starts[row + 1]; n++) {
      const weight = back.values[n];
      for (let k = starts[back.columns[n]], end = starts[back.columns[n] + 1]; k < end; k++) {
        fine.add(columns[k], weight * values[k], imaginary ? weight * imaginary[k] : 0);
      }
    }
    for (let n = 0; n < fine.count; n++) {
      const i = fine.members[n];
      for (let k = transfer.starts[i]; k < transfer.starts[i + 1]; k++) {
        coarse.add(transfer.columns[k], transfer.values[k] * fine.re[i], transfer.values[k] * fine.im[i]);
      }
    }
    if (at + coarse.count > listed.length) {
      const [room, old] = [2 * (at + coarse.count), [listed, ...parts]];
      [listed, parts] = [new Int32Array(room), parts.map(() => new Float64Array(room))];
      [listed, ...parts].forEach((list, n) => list.set(old[n]));
    }
    sortRange(coarse.members, 0, coarse.count);
    for (let n = 0; n < coarse.count; n++, at++) {
      const column = listed[at] = coarse.members[n];
      parts[0][at] = coarse.re[column];
      parts[1][at] = coarse.im[column];
    }
    fine.clear();
    coarse.clear();
  }
  const [re, im] = parts.map((part) => part.slice(0, rows[width]));
  return new SparseMatrix(
    { size: width, starts: rows, columns: listed.slice(0, rows[width]) },
    re,
    imaginary && im,
  );
}

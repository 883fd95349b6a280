/** Small dense blocks of a sparse matrix, real or complex, such as those of the higher functions of one edge or face. */
import { inverse } from "../dense.ts";
import { ConvergenceError } from "../errors.ts";
import type { SparseMatrix } from "./matrix.ts";
import { slotOf } from "./pattern.ts";

/** Row by row. */
export interface Dense {
  rows: number;
  columns: number;
  re: Float64Array;
  im: Float64Array;
}

function denseOf(rows: number, columns: number): Dense {
  const both = new Float64Array(2 * rows * columns);
  return { rows, columns, re: both.subarray(0, rows * columns), im: both.subarray(rows * columns) };
}

/** The rows from `from` up to `to`, in some columns. */
export function blockOf(matrix: SparseMatrix, from: number, to: number, columns?: Int32Array): Dense {
  const block = denseOf(to - from, columns?.length ?? to - from);
  for (let i = from, n = 0; i < to; i++) {
    for (let j = 0; j < block.columns; j++, n++) {
      const column = columns ? columns[j] : from + j, slot = slotOf(matrix, i, column);
      if (matrix.columns[slot] !== column) continue;
      block.re[n] = matrix.values[slot];
      block.im[n] = matrix.imaginary?.[slot] ?? 0;
    }
  }
  return block;
}

/** By way of the real matrix [re, −im; im, re]. */
export function inverted({ rows: size, re, im }: Dense): Dense {
  const order = im.some((value) => value !== 0) ? 2 * size : size, real = new Float64Array(order * order);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < order; j++) {
      const k = (i % size) * size + j % size;
      real[i * order + j] = i < size === j < size ? re[k] : i < size ? -im[k] : im[k];
    }
  }
  const whole = inverse(real, order), result = denseOf(size, size);
  if (!whole) {
    throw new ConvergenceError(
      'A block of the matrix is singular. Check the materials, or use solver: "direct".',
    );
  }
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < size; j++) {
      (i < size ? result.re : result.im)[(i % size) * size + j] = whole[i * order + j];
    }
  }
  return result;
}

/** A·B, or Aᵀ·B. */
export function productOf(a: Dense, b: Dense, transposes = false): Dense {
  const result = denseOf(transposes ? a.columns : a.rows, b.columns), { re, im, columns } = result;
  for (let i = 0; i < result.rows; i++) {
    for (let k = 0; k < b.rows; k++) {
      const at = transposes ? k * a.columns + i : i * a.columns + k, x = a.re[at], y = a.im[at];
      for (let j = 0, from = k * columns, to = i * columns; j < columns; j++, from++, to++) {
        re[to] += x * b.re[from] - y * b.im[from];
        im[to] += x * b.im[from] + y * b.re[from];
      }
    }
  }
  return result;
}

/** Adds block·source to a vector from `at` on. The source has its imaginary part after `columns` entries. */
export function addBlockProduct(
  { rows, columns, re, im }: Dense,
  source: Float64Array,
  x: Float64Array,
  at: number,
  size: number,
): void {
  for (let i = 0, n = 0; i < rows; i++) {
    let real = 0, imaginary = 0;
    for (let j = 0; j < columns; j++, n++) {
      real += re[n] * source[j] - im[n] * source[columns + j];
      imaginary += re[n] * source[columns + j] + im[n] * source[j];
    }
    x[at + i] += real;
    if (x.length > size) x[size + at + i] += imaginary;
  }
}

/** Copies the entries from `from` up to `to` of a real or complex vector, as a source for a block. */
export function takeRun(
  x: Float64Array,
  from: number,
  to: number,
  size: number,
  source: Float64Array,
): Float64Array {
  for (let i = from; i < to; i++) {
    source[i - from] = x[i];
    source[to + i - 2 * from] = x.length > size ? x[size + i] : 0;
  }
  return source;
}

/** The ends of the runs of equal labels from `from` up to `to`, with `from` first. */
export function runsOf(labelOf: (index: number) => number, from: number, to: number): number[] {
  const ends = [from];
  for (let i = from + 1; i <= to; i++) if (i === to || labelOf(i) !== labelOf(i - 1)) ends.push(i);
  return ends;
}

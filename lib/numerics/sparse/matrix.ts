import { checkKeys, checkSameLength, POSITIVE, readNumber, readSamples } from "../arguments.ts";
import { extent } from "../arrays.ts";
import { InputError, show } from "../errors.ts";
import { addProduct, type Pattern, patternOf, restrict, slotOf } from "./pattern.ts";

/** A complex vector. */
export interface ComplexVector {
  re: Float64Array;
  im: Float64Array;
}

/** A square matrix in compressed rows, with a symmetric pattern that holds the diagonal. */
export class SparseMatrix implements Pattern {
  readonly size: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;

  constructor(pattern: Pattern, readonly values: Float64Array, readonly imaginary?: Float64Array) {
    this.size = pattern.size;
    this.starts = pattern.starts;
    this.columns = pattern.columns;
  }
}

/** y ← y + factor·A·x, where a complex vector has its imaginary part after its real part. */
export function addMatrixProduct(matrix: SparseMatrix, x: Float64Array, y: Float64Array, factor = 1): void {
  const { size, starts, columns, values, imaginary } = matrix;
  if (!imaginary) return addProduct(matrix, values, x, y, factor);
  for (let i = 0, k = 0; i < size; i++) {
    let re = 0, im = 0;
    for (const end = starts[i + 1]; k < end; k++) {
      const a = values[k], b = imaginary[k], c = x[columns[k]], d = x[size + columns[k]];
      re += a * c - b * d;
      im += a * d + b * c;
    }
    y[i] += factor * re;
    y[size + i] += factor * im;
  }
}

/** The values of a whole pattern that lie in a part which `restrict` made of it. */
export function entriesIn(
  { size, starts, columns }: Pattern,
  part: ReturnType<typeof restrict>,
  values: Float64Array,
): Float64Array {
  const { isKept } = part, entries = new Float64Array(part.columns.length);
  for (let i = 0, n = 0; i < size; i++) {
    for (let k = starts[i], end = isKept[i] ? starts[i + 1] : 0; k < end; k++) {
      if (isKept[columns[k]]) entries[n++] = values[k];
    }
  }
  return entries;
}

/** The rows and columns `kept`, which rise. */
export function submatrix(matrix: SparseMatrix, kept: Int32Array): SparseMatrix {
  const part = restrict(matrix, kept), { values, imaginary } = matrix;
  return new SparseMatrix(
    part,
    entriesIn(matrix, part, values),
    imaginary && entriesIn(matrix, part, imaginary),
  );
}

/** The entries of {@linkcode sparseMatrix}. */
export interface Triplets {
  size?: number;
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
  imaginary?: ArrayLike<number>;
}

/**
 * A square sparse matrix from its entries, for `solveLinear`, `factorise` and `newton`. Entries at one place add up.
 *
 * @param entries.rows The row of each entry, from 0. Also `columns`, `values` and, if complex, `imaginary`.
 * @param entries.size The number of rows. Default: as many as the entries reach.
 * @example
 * ```ts
 * sparseMatrix({ rows: [0, 0, 1, 1], columns: [0, 1, 0, 1], values: [2, -1, -1, 2] });
 * ```
 */
export function sparseMatrix(entries: Triplets): SparseMatrix {
  const place = "sparseMatrix";
  checkKeys(entries, ["size", "rows", "columns", "values", "imaginary"], place);
  const [rows, columns, values] = (["rows", "columns", "values"] as const).map((key) =>
    readSamples(entries[key], "", `${place}: ${key}`)
  );
  const imaginary = entries.imaginary && readSamples(entries.imaginary, "", `${place}: imaginary`);
  checkSameLength({ rows, columns, values, ...imaginary && { imaginary } }, place);
  const reach = Math.floor(Math.max(0, extent(rows)[1], extent(columns)[1])) + 1;
  const size = readNumber(entries.size ?? reach, "", `${place}: size`, {
    ...POSITIVE,
    below: 1e9,
    whole: true,
  });
  const pairs = new Int32Array(2 * rows.length);
  for (let k = 0; k < pairs.length; k++) {
    const index = (k % 2 ? columns : rows)[k >> 1];
    if ((pairs[k] = index) === pairs[k] && index >= 0 && index < size) continue;
    throw new InputError(
      `${place}: ${k % 2 ? "columns" : "rows"}[${k >> 1}] is ${index}. Give a whole number from 0 to ${
        size - 1
      }.`,
    );
  }
  const pattern = patternOf(size, [{ unknowns: pairs, width: 2 }]);
  const gathered = (list: Float64Array): Float64Array => {
    const sums = new Float64Array(pattern.columns.length);
    for (let k = 0; k < list.length; k++) sums[slotOf(pattern, pairs[2 * k], pairs[2 * k + 1])] += list[k];
    return sums;
  };
  return new SparseMatrix(pattern, gathered(values), imaginary && gathered(imaginary));
}

export function readSparseMatrix(value: unknown, place: string): SparseMatrix {
  if (value instanceof SparseMatrix) return value;
  throw new InputError(
    `${place} is ${show(value)}. Give what sparseMatrix({ rows, columns, values }) returns.`,
  );
}

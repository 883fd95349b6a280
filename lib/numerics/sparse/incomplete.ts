/** Preconditioners that need only the matrix. */
import { InputError } from "../errors.ts";
import type { SparseMatrix } from "./matrix.ts";
import { slotOf } from "./pattern.ts";

/** Replaces a vector by an approximate solution for it. */
export type Preconditioner = (vector: Float64Array) => void;

/** L·U on the pattern of the matrix, with the inverses of the pivots on the diagonal. */
interface Factors {
  re: Float64Array;
  im: Float64Array;
}

/** Undefined if a pivot vanishes, or in a real matrix turns against its diagonal entry. */
function tryFactors(matrix: SparseMatrix, diagonals: Int32Array, shift: number): Factors | undefined {
  const { size, starts, columns, values, imaginary } = matrix, slots = new Int32Array(size).fill(-1);
  const re = values.slice(), im = imaginary?.slice() ?? new Float64Array(re.length);
  for (let i = 0; i < size; i++) {
    const own = diagonals[i], original = Math.hypot(re[own], im[own]);
    re[own] *= 1 + shift;
    im[own] *= 1 + shift;
    for (let k = starts[i]; k < starts[i + 1]; k++) slots[columns[k]] = k;
    for (let k = starts[i]; k < own; k++) {
      const pivot = diagonals[columns[k]], real = re[k] * re[pivot] - im[k] * im[pivot];
      im[k] = re[k] * im[pivot] + im[k] * re[pivot];
      re[k] = real;
      for (let n = pivot + 1; n < starts[columns[k] + 1]; n++) {
        const slot = slots[columns[n]];
        if (slot < starts[i]) continue;
        re[slot] -= re[k] * re[n] - im[k] * im[n];
        im[slot] -= re[k] * im[n] + im[k] * re[n];
      }
    }
    const squared = re[own] ** 2 + im[own] ** 2;
    if (!(squared > 1e-16 * original ** 2) || (!imaginary && re[own] * values[own] < 0)) return undefined;
    re[own] /= squared;
    im[own] /= -squared;
  }
  return { re, im };
}

function noPivot(kind: string): InputError {
  return new InputError(
    `solveLinear: the "${kind}" preconditioner meets a zero on the diagonal. ` +
      'Use method "direct", or preconditioner "none".',
  );
}

/** LU with no fill, which is incomplete Cholesky for a symmetric matrix. The diagonal is raised until it exists. */
export function incompleteFactors(matrix: SparseMatrix): Preconditioner {
  const { size, starts, columns, imaginary } = matrix;
  const diagonals = Int32Array.from({ length: size }, (_, i) => slotOf(matrix, i, i));
  let factors;
  for (let shift = 0; !factors; shift = 4 * shift || 0.004) {
    if (shift > 1e3) throw noPivot("incomplete");
    factors = tryFactors(matrix, diagonals, shift);
  }
  const { re, im } = factors;
  const reduce = (x: Float64Array, i: number, from: number, to: number): void => {
    let real = x[i];
    for (let k = from; k < to; k++) real -= re[k] * x[columns[k]];
    if (imaginary) {
      for (let k = from; k < to; k++) {
        real += im[k] * x[size + columns[k]];
        x[size + i] -= re[k] * x[size + columns[k]] + im[k] * x[columns[k]];
      }
    }
    x[i] = real;
  };
  return (x) => {
    for (let i = 0; i < size; i++) reduce(x, i, starts[i], diagonals[i]);
    for (let i = size - 1; i >= 0; i--) {
      reduce(x, i, diagonals[i] + 1, starts[i + 1]);
      multiplyEntry(x, i, size, re[diagonals[i]], im[diagonals[i]]);
    }
  };
}

function multiplyEntry(x: Float64Array, i: number, size: number, re: number, im: number): void {
  const real = x[i];
  x[i] *= re;
  if (x.length === size) return;
  x[i] -= im * x[size + i];
  x[size + i] = re * x[size + i] + im * real;
}

export function inverseDiagonal(matrix: SparseMatrix): Preconditioner {
  const { size, values, imaginary } = matrix, re = new Float64Array(size), im = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const slot = slotOf(matrix, i, i), squared = values[slot] ** 2 + (imaginary?.[slot] ?? 0) ** 2;
    if (squared === 0) throw noPivot("jacobi");
    re[i] = values[slot] / squared;
    im[i] = -(imaginary?.[slot] ?? 0) / squared;
  }
  return (x) => {
    for (let i = 0; i < size; i++) multiplyEntry(x, i, size, re[i], im[i]);
  };
}

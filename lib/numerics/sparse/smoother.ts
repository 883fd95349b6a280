/** Sweeps of Gauss and Seidel, real or complex. One forwards and one back make a symmetric pair. */
import type { SparseMatrix } from "./matrix.ts";
import { slotOf } from "./pattern.ts";

const known = new WeakMap<Int32Array, Int32Array>();

export function diagonalSlots(matrix: SparseMatrix): Int32Array {
  if (!known.has(matrix.starts)) {
    known.set(
      matrix.starts,
      new Int32Array(matrix.size).map((_, i) => slotOf(matrix, i, i)),
    );
  }
  return known.get(matrix.starts)!;
}

/** |re| + |im| of each entry on the diagonal. */
export function diagonalSizes(matrix: SparseMatrix): Float64Array {
  const { values, imaginary } = matrix, slots = diagonalSlots(matrix), sizes = new Float64Array(slots.length);
  for (let i = 0; i < sizes.length; i++) {
    sizes[i] = Math.abs(values[slots[i]]) + (imaginary ? Math.abs(imaginary[slots[i]]) : 0);
  }
  return sizes;
}

/** −1 for K − j·M, and else 1. */
export function imaginarySign(matrix: SparseMatrix): number {
  return diagonalSlots(matrix).some((k) => (matrix.imaginary?.[k] ?? 0) < -1e-9 * Math.abs(matrix.values[k]))
    ? -1
    : 1;
}

export class Smoother {
  readonly #diagonals: Int32Array;
  /** The real and the imaginary part of the inverse of each. */
  readonly #inverses: Float64Array;

  constructor(private readonly matrix: SparseMatrix) {
    const { values, imaginary } = matrix, inverses = this.#inverses = new Float64Array(2 * matrix.size);
    this.#diagonals = diagonalSlots(matrix);
    this.#diagonals.forEach((k, i) => {
      const im = imaginary?.[k] ?? 0, squared = values[k] ** 2 + im ** 2 || Infinity;
      inverses[2 * i] = values[k] / squared;
      inverses[2 * i + 1] = -im / squared;
    });
  }

  /** A sweep from zero. It writes x, and the residual that is left. */
  forward(right: Float64Array, x: Float64Array, rest: Float64Array): void {
    const { size, starts, columns, values, imaginary } = this.matrix,
      diagonals = this.#diagonals,
      inverses = this.#inverses;
    if (!imaginary) {
      for (let i = 0; i < size; i++) {
        let sum = right[i];
        for (let k = starts[i], end = diagonals[i]; k < end; k++) sum -= values[k] * x[columns[k]];
        x[i] = sum * inverses[2 * i];
      }
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let k = diagonals[i] + 1, end = starts[i + 1]; k < end; k++) sum -= values[k] * x[columns[k]];
        rest[i] = sum;
      }
      return;
    }
    for (let i = 0; i < size; i++) {
      let re = right[i], im = right[size + i];
      for (let k = starts[i], end = diagonals[i]; k < end; k++) {
        const a = values[k], b = imaginary[k], c = x[columns[k]], d = x[size + columns[k]];
        re -= a * c - b * d;
        im -= a * d + b * c;
      }
      x[i] = re * inverses[2 * i] - im * inverses[2 * i + 1];
      x[size + i] = re * inverses[2 * i + 1] + im * inverses[2 * i];
    }
    for (let i = 0; i < size; i++) {
      let re = 0, im = 0;
      for (let k = diagonals[i] + 1, end = starts[i + 1]; k < end; k++) {
        const a = values[k], b = imaginary[k], c = x[columns[k]], d = x[size + columns[k]];
        re -= a * c - b * d;
        im -= a * d + b * c;
      }
      rest[i] = re;
      rest[size + i] = im;
    }
  }

  backward(right: Float64Array, x: Float64Array): void {
    const { size, starts, columns, values, imaginary } = this.matrix, inverses = this.#inverses;
    if (!imaginary) {
      for (let i = size - 1; i >= 0; i--) {
        let sum = right[i];
        for (let k = starts[i + 1] - 1, first = starts[i]; k >= first; k--) sum -= values[k] * x[columns[k]];
        x[i] += sum * inverses[2 * i];
      }
      return;
    }
    for (let i = size - 1; i >= 0; i--) {
      let re = right[i], im = right[size + i];
      for (let k = starts[i + 1] - 1, first = starts[i]; k >= first; k--) {
        const a = values[k], b = imaginary[k], c = x[columns[k]], d = x[size + columns[k]];
        re -= a * c - b * d;
        im -= a * d + b * c;
      }
      x[i] += re * inverses[2 * i] - im * inverses[2 * i + 1];
      x[size + i] += re * inverses[2 * i + 1] + im * inverses[2 * i];
    }
  }
}

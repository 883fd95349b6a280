import { checkKeys, isList, readSamples } from "../arguments.ts";
import { addScaled, peak } from "../arrays.ts";
import { ConvergenceError, InputError } from "../errors.ts";
import { formatNumber } from "../text.ts";
import { DirectSolver } from "./direct.ts";
import { addMatrixProduct, type ComplexVector, readSparseMatrix, SparseMatrix } from "./matrix.ts";
import { samePattern } from "./pattern.ts";

/** A real vector, or the two parts of a complex one. */
export type RightSide = ArrayLike<number> | { re: ArrayLike<number>; im: ArrayLike<number> };

/** A vector for the solvers: the real part, then the imaginary part if it or the matrix has one. */
export function packVector(given: unknown, matrix: SparseMatrix, place: string): Float64Array {
  const whole = isList(given) || typeof given !== "object";
  if (!whole) checkKeys(given, ["re", "im"], place);
  const parts = whole ? [given] : [(given as ComplexVector).re, (given as ComplexVector).im];
  const packed = new Float64Array((matrix.imaginary ? 2 : parts.length) * matrix.size);
  parts.forEach((part, n) => {
    const values = readSamples(part, "", place);
    if (values.length === matrix.size) return packed.set(values, n * matrix.size);
    throw new InputError(
      `${place} has ${values.length} values, but the matrix has ${matrix.size} rows. Give one for each.`,
    );
  });
  return packed;
}

export function unpackVector(packed: Float64Array, size: number): Float64Array | ComplexVector {
  return packed.length === size ? packed : { re: packed.slice(0, size), im: packed.slice(size) };
}

/** The factors of a sparse matrix. */
export class Factorisation {
  #solver: DirectSolver;
  #matrix?: SparseMatrix;

  constructor(matrix: SparseMatrix) {
    this.#solver = new DirectSolver(matrix);
    this.refactorise(matrix);
  }

  /** The number of entries in the factors. */
  get fill(): number {
    return this.#solver.fill;
  }

  /** What did the dense arithmetic. */
  get kernels(): "OpenBLAS" | "WebAssembly" {
    return this.#solver.usesBlas ? "OpenBLAS" : "WebAssembly";
  }

  /** Takes a new matrix. The ordering and analysis are kept if its pattern is the same. */
  refactorise(matrix: SparseMatrix): void {
    readSparseMatrix(matrix, "refactorise: the matrix");
    if (!samePattern(this.#solver.pattern, matrix)) this.#solver = new DirectSolver(matrix);
    this.#matrix = undefined;
    if (!this.#solver.factorise(matrix)) {
      throw new InputError(
        `The matrix is singular to working precision: unknown ${this.#solver.singularAt} has no pivot. ` +
          "Look for an empty or repeated equation, or a value that nothing fixes.",
      );
    }
    this.#matrix = new SparseMatrix(matrix, matrix.values.slice(), matrix.imaginary?.slice());
  }

  /** The solution for a right side, refined until it is as good as rounding allows. It is `{ re, im }` if complex. */
  solve(right: RightSide): Float64Array | ComplexVector {
    const matrix = this.#matrix;
    if (!matrix) throw new InputError("solve: the last matrix was singular. Call refactorise with another.");
    const packed = packVector(right, matrix, "solve: the right side"), { size } = matrix;
    if (matrix.imaginary || packed.length === size) return unpackVector(this.#refined(matrix, packed), size);
    return {
      re: this.#refined(matrix, packed.subarray(0, size)),
      im: this.#refined(matrix, packed.subarray(size)),
    };
  }

  #refined(matrix: SparseMatrix, right: Float64Array): Float64Array {
    const x = new Float64Array(right.length), residual = right.slice();
    const largest = Math.max(peak(matrix.values), peak(matrix.imaginary ?? []));
    let error = Infinity;
    for (let round = 0, before = Infinity; round < 10 && error > 1e-15 && error <= before / 2; round++) {
      this.#solver.solve(residual);
      addScaled(x, residual, 1);
      residual.set(right);
      addMatrixProduct(matrix, x, residual, -1);
      [before, error] = [error, peak(residual) / (largest * peak(x) + peak(right) || 1)];
    }
    if (error < 1e-10 && x.every(Number.isFinite)) return x;
    throw new ConvergenceError(
      `solve: the backward error stays at ${
        formatNumber(error, 2)
      }. The matrix is nearly singular; check or rescale it.`,
    );
  }
}

/**
 * Factorises a sparse matrix, real or complex, symmetric or not, definite or not. The result has `solve(right)`, and
 * `refactorise(matrix)`, which reuses the analysis.
 *
 * @example
 * ```ts
 * const factors = factorise(sparseMatrix({ rows: [0, 1, 1], columns: [1, 0, 1], values: [1, 1, 2] }));
 * factors.solve([1, 3]);
 * ```
 */
export function factorise(matrix: SparseMatrix): Factorisation {
  return new Factorisation(readSparseMatrix(matrix, "factorise: the matrix"));
}

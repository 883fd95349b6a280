/** Krylov methods in the place of the direct solver. Errors are measured in the preconditioner's energy norm. */
import { addScaled } from "../arrays.ts";
import { ConvergenceError } from "../errors.ts";
import { formatNumber } from "../text.ts";
import type { Preconditioner } from "./incomplete.ts";
import { conjugateGradients, minimalResidual, norm, product } from "./krylov.ts";
import type { Accuracy, LinearSolver } from "./linear_solver.ts";
import { addMatrixProduct, SparseMatrix } from "./matrix.ts";
import { mirrorSlots, type Pattern } from "./pattern.ts";
import type { Entries } from "./scaling.ts";
import { diagonalSizes } from "./smoother.ts";

const MOST_ITERATIONS = 3000, RESTART = 50;

function isSymmetric(matrix: SparseMatrix, roots: Float64Array): boolean {
  const { size, starts, columns, values } = matrix, mirror = mirrorSlots(matrix);
  for (let i = 0; i < size; i++) {
    for (let k = starts[i]; columns[k] < i; k++) {
      if (Math.abs(values[k] - values[mirror[k]]) > 1e-9 * roots[i] * roots[columns[k]]) return false;
    }
  }
  return true;
}

export class IterativeSolver implements LinearSolver {
  readonly singularAt = -1;
  #matrix!: SparseMatrix;
  #precondition?: Preconditioner;
  /** Whether that was made for an earlier matrix, and the iterations that a decade of the error took while it was new. */
  #stale = true;
  #pace = 1;
  /** The roots of the diagonal, by which GMRES scales a matrix that is not symmetric. */
  #roots?: Float64Array;

  /** `report` is told the number of iterations of each solution. */
  constructor(
    private readonly pattern: Pattern,
    private readonly prepare: (matrix: SparseMatrix) => Preconditioner,
    private readonly report?: (iterations: number) => void,
  ) {}

  factorise({ values, imaginary }: Entries): boolean {
    if (!Number.isFinite(norm(values))) return false;
    const matrix = this.#matrix = new SparseMatrix(this.pattern, values, imaginary),
      roots = diagonalSizes(matrix).map(Math.sqrt);
    this.#roots = isSymmetric(matrix, roots) ? undefined : roots;
    this.#stale = true;
    return true;
  }

  /** A preconditioner keeps its own copy of a real matrix, as it may outlast it. */
  #renew(): void {
    const matrix = this.#matrix;
    this.#precondition = this.prepare(
      matrix.imaginary ? matrix : new SparseMatrix(matrix, matrix.values.slice()),
    );
    this.#stale = false;
  }

  solve(vector: Float64Array, { share, floor }: Accuracy = { share: 1e-9, floor: 0 }): void {
    const matrix = this.#matrix,
      complex = matrix.imaginary !== undefined,
      right = vector.slice(),
      residual = vector.slice();
    const x = vector.fill(0), given = vector.slice();
    let iterations = 0, size = NaN, first = NaN;
    const measuring: Preconditioner = (own) => {
      given.set(own);
      this.#precondition!(own);
      size = Math.sqrt(product(given, own, complex, -1).abs);
      if (Number.isNaN(first)) first = size;
    };
    const goal = (): number => Math.max(share * first, floor),
      addProduct = addMatrixProduct.bind(null, matrix);
    const decades = (): number => Math.log10(first / size),
      budget = 4 + 2 * this.#pace * Math.log10(1 / share);
    // An old preconditioner serves for as long as it is half as good as it was.
    const lags = (): boolean =>
      this.#stale && (iterations > budget || iterations > 6 + 3 * this.#pace * Math.max(0, decades()));
    for (let before = -1; iterations > before && iterations < MOST_ITERATIONS && !(size <= goal());) {
      before = iterations;
      if (!this.#precondition || lags()) {
        this.#renew();
        first = NaN;
        if (iterations > 0) measuring(right.slice());
      }
      residual.set(right);
      if (iterations > 0) addProduct(x, residual, -1);
      if (this.#roots) {
        measuring(residual.slice());
        if (size > goal() || iterations === 0) {
          iterations += this.#minimise(
            x,
            residual,
            Math.min(0.5, 0.3 * goal() / size),
            this.#stale ? Math.min(RESTART, budget + 1) : RESTART,
          );
        }
        continue;
      }
      for (
        const _ of conjugateGradients(
          { complex, addProduct, precondition: measuring },
          x,
          residual,
          0,
          MOST_ITERATIONS,
        )
      ) {
        if (++iterations >= MOST_ITERATIONS || size <= goal() || lags()) break;
      }
    }
    if (!this.#stale && decades() > 1) this.#pace = iterations / decades();
    this.report?.(iterations);
    if (size <= goal()) return;
    throw new ConvergenceError(
      `The iterative solver left an error of ${
        formatNumber(size / first, 2)
      } after ${iterations} iterations. ` +
        'Very thin cells slow it down: mesh more evenly, or use solver: "direct".',
    );
  }

  /** One round of GMRES, which lowers the scaled residual to a share of itself if it can. Returns its iterations. */
  #minimise(x: Float64Array, residual: Float64Array, share: number, most: number): number {
    const roots = this.#roots!, matrix = this.#matrix, change = new Float64Array(x.length);
    const over = (vector: Float64Array): Float64Array =>
      vector.map((value, i) => value / roots[i % roots.length]);
    const scaled = over(residual);
    if (norm(scaled) === 0) return 0;
    const steps = [
      ...minimalResidual(RESTART)(
        {
          complex: matrix.imaginary !== undefined,
          addProduct(vector, image, factor): void {
            const own = new Float64Array(x.length);
            addMatrixProduct(matrix, vector, own, factor);
            addScaled(image, over(own), 1);
          },
          precondition: (vector) => {
            for (let i = 0; i < vector.length; i++) vector[i] *= roots[i % roots.length];
            this.#precondition!(vector);
          },
        },
        change,
        scaled,
        share * norm(scaled),
        most,
      ),
    ];
    addScaled(x, change, 1);
    return steps.length;
  }
}

import { dot, peak, tabulate } from "./arrays.ts";
import { solvePositiveInPlace } from "./dense.ts";
import { ConvergenceError } from "./errors.ts";

/** The normal equations AᵀA·x = Aᵀb of a linear least-squares problem, gathered row by row. */
export class NormalEquations {
  /** Only the lower triangle is filled. */
  readonly matrix: Float64Array;
  readonly rhs: Float64Array;
  #squared = 0;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.rhs = new Float64Array(size);
  }

  /** Adds `weight`·(row·x − `target`)² to the cost. */
  add(row: Float64Array, target: number, weight = 1): void {
    const { matrix, size } = this;
    for (let i = 0; i < size; i++) {
      const factor = weight * row[i];
      if (factor === 0) continue;
      for (let j = 0, at = i * size; j <= i; j++) matrix[at + j] += factor * row[j];
      this.rhs[i] += factor * target;
    }
    this.#squared += weight * target * target;
  }

  /** Adds `weight`·(p·x[i] − q·x[j])² to the cost. */
  addDifference(i: number, p: number, j: number, q: number, weight: number): void {
    if (i === j) return;
    this.matrix[i * this.size + i] += weight * p * p;
    this.matrix[j * this.size + j] += weight * q * q;
    this.matrix[Math.max(i, j) * this.size + Math.min(i, j)] -= weight * p * q;
  }

  cost(x: Float64Array): number {
    return Math.max(0, dot(x, multiply(this.matrix, x)) - 2 * dot(x, this.rhs) + this.#squared);
  }
}

/** The product with a symmetric matrix of which the lower triangle is stored. */
function multiply(matrix: Float64Array, x: Float64Array): Float64Array {
  const size = x.length, product = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      product[i] += matrix[i * size + j] * x[j];
      product[j] += matrix[i * size + j] * x[i];
    }
    product[i] += matrix[i * size + i] * x[i];
  }
  return product;
}

/** The minimum over the given unknowns, with the others at zero. A slight ridge settles what the data leave open. */
function solveFree(matrix: Float64Array, rhs: Float64Array, free: number[]): Float64Array {
  const size = rhs.length, count = free.length, block = new Float64Array(count * count);
  free.forEach((i, m) => {
    for (let n = 0; n <= m; n++) block[m * count + n] = matrix[i * size + free[n]];
    block[m * count + m] *= 1 + 1e-11;
  });
  const part = tabulate(count, (m) => rhs[free[m]]), x = new Float64Array(size);
  if (!solvePositiveInPlace(block, part, count)) {
    throw new ConvergenceError(
      "The data leave the least-squares problem singular. Give more data, or more smoothing.",
    );
  }
  free.forEach((i, m) => x[i] = part[m]);
  return x;
}

/**
 * Minimises xᵀNx − 2·rhs·x over x ≥ 0, by an active-set method that frees every promising unknown at once and projects
 * its steps. The cost falls at each step. `start` must not be negative.
 */
export function nonNegativeLeastSquares(
  matrix: Float64Array,
  rhs: Float64Array,
  start?: Float64Array,
): Float64Array {
  const size = rhs.length, scales = tabulate(size, (i) => Math.sqrt(matrix[i * size + i]));
  const tolerance = 1e-9 * peak(rhs.map((value, i) => scales[i] > 0 ? value / scales[i] : 0));
  const cost = (x: Float64Array): number => dot(x, multiply(matrix, x)) - 2 * dot(x, rhs);
  let x: Float64Array = start ?? new Float64Array(size);
  for (let iteration = 0; iteration < 100 + 10 * size; iteration++) {
    const descent = multiply(matrix, x).map((value, i) => rhs[i] - value);
    if (descent.every((value, i) => (x[i] > 0 ? Math.abs(value) : value) <= tolerance * scales[i])) return x;
    let free = [...x.keys()].filter((i) => scales[i] > 0 && (x[i] > 0 || descent[i] > tolerance * scales[i]));
    // Dropping all that would go negative, until none does, is fast and usually lowers the cost.
    let goal = solveFree(matrix, rhs, free), feasible = goal;
    for (let kept = free; feasible.some((value) => value < 0);) {
      feasible = solveFree(matrix, rhs, kept = kept.filter((i) => feasible[i] > 0));
    }
    const before = cost(x);
    if (!(cost(feasible) < before)) {
      // Otherwise go only as far as the first bound each time, as Lawson and Hanson do, which cannot fail.
      for (feasible = x; goal.some((value) => value < 0); goal = solveFree(matrix, rhs, free)) {
        const shares = free.map((i) => goal[i] < 0 ? feasible[i] / (feasible[i] - goal[i]) : Infinity),
          share = Math.min(...shares);
        feasible = feasible.map((value, i) => Math.max(0, value + share * (goal[i] - value)));
        free = free.filter((_, m) => shares[m] > share);
      }
      feasible = goal;
      if (!(cost(feasible) < before)) return x;
    }
    x = feasible;
  }
  throw new ConvergenceError("Non-negative least squares did not converge. Give more smoothing.");
}

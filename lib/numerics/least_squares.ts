import { dot, tabulate } from "./arrays.ts";
import { solveInPlace } from "./dense.ts";

export interface LeastSquaresProblem {
  /** The residuals at x, or undefined where they cannot be computed. */
  residuals(x: Float64Array): Float64Array | undefined;
  /** The unknowns should be scaled so that a change of 1 is a large one for each. */
  lower: ArrayLike<number>;
  upper: ArrayLike<number>;
  /** The step of the forward differences. */
  differenceStep: number;
  /** The relative fall of the cost at which to stop. */
  tolerance: number;
  /** A cost so small that it is the noise of the residuals. */
  noise: number;
  maxIterations: number;
  /** The first damping, as a share of the cost: about 0.1 far from the minimum, and less near it. */
  damping: number;
}

export interface LeastSquaresResult {
  x: Float64Array;
  /** The sum of the squared residuals; Infinity if they cannot be computed at the start. */
  cost: number;
  converged: boolean;
}

/** Forward differences, or backward ones at a bound. */
export function jacobianColumns(
  problem: Pick<LeastSquaresProblem, "residuals" | "lower" | "upper" | "differenceStep">,
  x: Float64Array,
  base: Float64Array,
): Float64Array[] {
  return Array.from(x, (value, j) => {
    for (const step of [problem.differenceStep, -problem.differenceStep]) {
      if (value + step > problem.upper[j] || value + step < problem.lower[j]) continue;
      const moved = problem.residuals(x.with(j, value + step));
      if (moved) return tabulate(base.length, (i) => (moved[i] - base[i]) / step);
    }
    return new Float64Array(base.length);
  });
}

/** Minimises a sum of squares within bounds, by Levenberg-Marquardt with Nielsen's rule for the damping. */
export function leastSquares(problem: LeastSquaresProblem, start: ArrayLike<number>): LeastSquaresResult {
  const { lower, upper, tolerance } = problem, size = start.length;
  const clamp = (value: number, j: number): number => Math.min(upper[j], Math.max(lower[j], value));
  let x = tabulate(size, (j) => clamp(start[j], j));
  let residuals = problem.residuals(x);
  if (!residuals) return { x, cost: Infinity, converged: false };
  let cost = dot(residuals, residuals), damping = problem.damping * cost;

  for (let iteration = 0; iteration < problem.maxIterations; iteration++) {
    if (cost <= problem.noise) return { x, cost, converged: true };
    const columns = jacobianColumns(problem, x, residuals);
    const gradient = tabulate(size, (j) => dot(columns[j], residuals!));
    const normal = tabulate(size * size, (k) => dot(columns[Math.floor(k / size)], columns[k % size]));
    // An unknown that presses against its bound is held there.
    const held = Array.from(x, (value, j) => gradient[j] > 0 ? value <= lower[j] : value >= upper[j]);

    for (let growth = 2;; damping *= growth, growth *= 2) {
      const matrix = tabulate(size * size, (k) => {
        const i = Math.floor(k / size), j = k % size;
        return i === j ? normal[k] + damping : held[i] || held[j] ? 0 : normal[k];
      });
      const step = tabulate(size, (j) => held[j] ? 0 : -gradient[j]);
      if (!solveInPlace(matrix, step, size)) return { x, cost, converged: false };
      const trial = tabulate(size, (j) => clamp(x[j] + step[j], j));
      const taken = tabulate(size, (j) => trial[j] - x[j]);
      if (dot(taken, taken) < 1e-18) return { x, cost, converged: true };

      const trialResiduals = problem.residuals(trial);
      const fall = trialResiduals ? cost - dot(trialResiduals, trialResiduals) : -Infinity;
      if (!trialResiduals || !(fall > 0)) continue;
      const curvature = tabulate(size, (i) => dot(normal.subarray(i * size, (i + 1) * size), taken));
      const predicted = -2 * dot(gradient, taken) - dot(curvature, taken);
      damping *= Math.min(2, Math.max(0.1, 1 - (2 * fall / predicted - 1) ** 3));
      [x, residuals, cost] = [trial, trialResiduals, cost - fall];
      if (Math.max(fall, predicted) <= tolerance * cost) return { x, cost, converged: true };
      break;
    }
  }
  return { x, cost, converged: false };
}

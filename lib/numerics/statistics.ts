import { dot, sum, tabulate } from "./arrays.ts";
import { inverse } from "./dense.ts";

/** The factor on a standard error that gives a 95 % interval, from Student's t (Cornish-Fisher, good to 0.1 % from 3). */
export function studentFactor(degrees: number): number {
  if (degrees < 3) return degrees < 2 ? 12.706 : 4.303;
  return 1.959964 + (2.372272 + (2.8225 + (2.55585 + 1.5895 / degrees) / degrees) / degrees) / degrees;
}

/** The length of a block of neighbouring errors beyond which they count as independent. */
export function correlationLength(errors: Float64Array, longest: number): number {
  const lagged = dot(errors.subarray(1), errors) / (dot(errors, errors) || 1);
  if (lagged < 2.5 / Math.sqrt(errors.length)) return 1;
  return Math.max(1, Math.min(Math.floor(longest), Math.ceil(12 * lagged / (1 - lagged) || 1)));
}

export interface Covariance {
  /** Row by row. */
  matrix: Float64Array;
  /** The effective degrees of freedom of each variance. */
  degrees: Float64Array;
  /** For each unknown, the change of the residuals' norm when it changes by 1 and the others make up for it. */
  sensitivity: Float64Array;
}

/**
 * The sandwich covariance of a least-squares estimate, which needs no equal or independent errors within a block.
 * `columns` is the Jacobian of the residuals, and each of the `pulls` is one block's part of Jᵀr.
 */
export function sandwichCovariance(columns: Float64Array[], pulls: Float64Array[]): Covariance {
  const size = columns.length,
    normal = tabulate(size * size, (k) => dot(columns[Math.floor(k / size)], columns[k % size]));
  for (let j = 0; j < size; j++) normal[j * size + j] = normal[j * size + j] * (1 + 1e-13) + 1e-20;
  const bread = inverse(normal, size)!,
    matrix = new Float64Array(size * size),
    fourth = new Float64Array(size);
  const inflation = pulls.length / Math.max(1, pulls.length - size), shift = new Float64Array(size);
  for (const pull of pulls) {
    for (let i = 0; i < size; i++) {
      shift[i] = 0;
      for (let j = 0; j < size; j++) shift[i] += bread[i * size + j] * pull[j];
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) matrix[i * size + j] += inflation * shift[i] * shift[j];
      fourth[i] += (inflation * shift[i] * shift[i]) ** 2;
    }
  }
  return {
    matrix,
    // Satterthwaite's rule: few blocks may carry most of a variance.
    degrees: tabulate(
      size,
      (j) => Math.min(Math.max(1, pulls.length - size), 3 * matrix[j * size + j] ** 2 / fourth[j] - 2 || 1),
    ),
    sensitivity: tabulate(size, (j) => 1 / Math.sqrt(Math.abs(bread[j * size + j]))),
  };
}

/** The nearest rising sequence in weighted least squares, by pooling adjacent violators. It keeps the weighted mean. */
export function isotonic(values: ArrayLike<number>, weights: ArrayLike<number>): Float64Array {
  const pools: { mean: number; weight: number; end: number }[] = [];
  for (let i = 0; i < values.length; i++) {
    const pool = { mean: values[i], weight: weights[i], end: i + 1 };
    while (pools.length > 0 && pools[pools.length - 1].mean > pool.mean) {
      const last = pools.pop()!, weight = last.weight + pool.weight;
      pool.mean = weight > 0
        ? (last.mean * last.weight + pool.mean * pool.weight) / weight
        : (last.mean + pool.mean) / 2;
      pool.weight = weight;
    }
    pools.push(pool);
  }
  const result = new Float64Array(values.length);
  pools.forEach(({ mean, end }, n) => result.fill(mean, pools[n - 1]?.end ?? 0, end));
  return result;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

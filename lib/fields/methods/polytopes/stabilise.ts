/**
 * A polygon or a polyhedron has a field that is consistent but misses some modes, and a matrix that gives those an energy.
 * Here each such mode becomes a pattern over the cell's points that is orthogonal to the consistent field. A linear
 * material then has exactly the sum of the two matrices, and any other stiffens the modes by its own tangent.
 */
import { addScaled, dot, tabulate } from "../../../numerics/arrays.ts";
import { multiply } from "../../../numerics/dense.ts";

/** Vectors whose outer products add up to a semidefinite matrix, by Cholesky's method with pivots. */
function modesOf(matrix: Float64Array, size: number, least: number): Float64Array[] {
  const rest = matrix.slice(), modes: Float64Array[] = [];
  for (;;) {
    const diagonal = tabulate(size, (i) => rest[i * (size + 1)]),
      largest = Math.max(...diagonal),
      pivot = diagonal.indexOf(largest);
    if (!(largest > least)) return modes;
    const mode = rest.slice(pivot * size, (pivot + 1) * size).map((value) => value / Math.sqrt(largest));
    mode.forEach((value, i) => addScaled(rest.subarray(i * size, (i + 1) * size), mode, -value));
    modes.push(mode);
  }
}

/** `rows` give each component at each point, and are changed. The `consistent` fields are given at the same. */
export function stabilise(
  rows: Float64Array[],
  volumes: Float64Array,
  consistent: Float64Array[],
  stabiliser: Float64Array,
): void {
  const weights = tabulate(rows.length, (k) => volumes[Math.floor(k * volumes.length / rows.length)]),
    patterns: Float64Array[] = [];
  const product = (one: Float64Array, other: Float64Array): number =>
    one.reduce((total, value, k) => total + weights[k] * value * other[k], 0);
  const added = (pattern: Float64Array): Float64Array => {
    for (const other of [...patterns, ...patterns]) addScaled(pattern, other, -product(pattern, other));
    const length = Math.sqrt(product(pattern, pattern));
    return patterns[patterns.push(pattern.map((value) => value / length)) - 1];
  };
  const size = rows.reduce((total, row, k) => total + weights[k] * dot(row, row), 0);
  for (const field of consistent) added(field.slice());
  modesOf(stabiliser, rows[0].length, 1e-11 * size).slice(0, rows.length - consistent.length).forEach(
    (mode, n) => {
      added(weights.map((weight, k) => Math.sin((k + 1) ** 2 * (n + 1.7)) / Math.sqrt(weight))).forEach((
        share,
        k,
      ) => addScaled(rows[k], mode, share));
    },
  );
}

/** (I − P)ᵀ·diag(weights)·(I − P), for a projection P. */
export function stabiliserOf(projection: Float64Array, weights: ArrayLike<number>): Float64Array {
  const size = weights.length, rest = projection.map((value, k) => Number(k % (size + 1) === 0) - value);
  return multiply(rest, rest.map((value, k) => value * weights[Math.floor(k / size)]), size, true);
}

/** Algebraic multigrid by smoothed aggregation (Vaněk, Mandel and Brezina, 1996), for matrices like Laplace's. */
import { ConvergenceError } from "../errors.ts";
import { DirectSolver } from "./direct.ts";
import type { Preconditioner } from "./incomplete.ts";
import type { LinearSolver } from "./linear_solver.ts";
import { SparseMatrix } from "./matrix.ts";
import { diagonalSizes, diagonalSlots, imaginarySign, Smoother } from "./smoother.ts";
import { addProlonged, coarsened, restrictTo, type Transfer, transferOf } from "./transfer.ts";

const COARSEST = 2500;

/** Ties above this share of the diagonal are strong, and on each coarser level half of it. */
const STRONG = 0.06, JACOBI_STEP = 0.8;

/** A copy whose diagonal is larger by a share of itself, which makes a semidefinite matrix definite. */
export function shifted(
  matrix: SparseMatrix,
  share: number,
  sizes: Float64Array = diagonalSizes(matrix),
): SparseMatrix {
  const values = matrix.values.slice();
  diagonalSlots(matrix).forEach((k, i) => values[k] += share * sizes[i] || 1);
  return new SparseMatrix(matrix, values, matrix.imaginary);
}

export function inverseBy(solver: LinearSolver, matrix: SparseMatrix): Preconditioner {
  if (solver.factorise(matrix)) return (vector) => solver.solve(vector);
  throw new ConvergenceError('The preconditioner is singular. Check the materials, or use solver: "direct".');
}

export function exactInverse(matrix: SparseMatrix): Preconditioner {
  return inverseBy(new DirectSolver(matrix), matrix);
}

/** The aggregate of each unknown, or −1 for one with no strong tie, which smoothing alone deals with. */
function aggregatesOf(
  { size, starts, columns }: SparseMatrix,
  ties: Float64Array,
): { owners: Int32Array; count: number } {
  const roots = new Int32Array(size).fill(-1);
  let count = 0;
  for (let i = 0; i < size; i++) {
    let strong = 0, taken = roots[i] >= 0;
    for (let k = starts[i]; !taken && k < starts[i + 1]; k++) {
      if (ties[k] > 0) [strong, taken] = [strong + 1, roots[columns[k]] >= 0];
    }
    if (taken || strong === 0) continue;
    for (let k = starts[i]; k < starts[i + 1]; k++) if (ties[k] > 0) roots[columns[k]] = count;
    roots[i] = count++;
  }
  const owners = roots.map((root, i) => {
    for (let k = starts[i], strongest = 0; roots[i] < 0 && k < starts[i + 1]; k++) {
      if (ties[k] > strongest && roots[columns[k]] >= 0) [strongest, root] = [ties[k], roots[columns[k]]];
    }
    return root;
  });
  return { owners, count };
}

/** Constants on the aggregates, after one step of Jacobi's method along the strong ties. */
function prolongation(matrix: SparseMatrix, threshold: number): Transfer {
  const { size, starts, columns, values, imaginary } = matrix, roots = diagonalSizes(matrix).map(Math.sqrt);
  const sign = imaginarySign(matrix),
    entries = imaginary ? values.map((value, k) => value + sign * imaginary[k]) : values,
    ties = new Float64Array(values.length);
  for (let i = 0, k = 0; i < size; i++) {
    for (; k < starts[i + 1]; k++) {
      const tie = -entries[k] / (roots[i] * roots[columns[k]]);
      if (tie > threshold) ties[k] = tie;
    }
  }
  const { owners, count } = aggregatesOf(matrix, ties);
  return transferOf(size, count, (i, add) => {
    let pull = 0, excess = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (ties[k] > 0) pull -= entries[k];
      excess += entries[k];
    }
    if (owners[i] < 0) return;
    const step = pull && JACOBI_STEP / (pull + Math.max(0, excess));
    add(owners[i], 1 - step * (pull + Math.max(0, excess)));
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (ties[k] > 0 && owners[columns[k]] >= 0) add(owners[columns[k]], -step * entries[k]);
    }
  });
}

/** A subspace, with an approximate inverse of the matrix on it and the share of its correction that is applied. */
export interface Correction {
  transfer: Transfer;
  invert: Preconditioner;
  share: number;
}

/** Smooths, adds the corrections from the subspaces, and smooths back. */
export function cycleOf(matrix: SparseMatrix, corrections: Correction[]): Preconditioner {
  const smoother = new Smoother(matrix), parts = matrix.imaginary ? 2 : 1;
  const [right, rest] = [0, 1].map(() => new Float64Array(parts * matrix.size));
  const coarse = corrections.map(({ transfer }) => new Float64Array(parts * transfer.width));
  return (x) => {
    right.set(x);
    smoother.forward(right, x, rest);
    corrections.forEach(({ transfer, invert, share }, n) => {
      restrictTo(transfer, rest, coarse[n]);
      invert(coarse[n]);
      addProlonged(transfer, coarse[n], x, share);
    });
    smoother.backward(right, x);
  };
}

/** The matrix must be definite. */
export function multigrid(matrix: SparseMatrix, threshold: number = STRONG): Preconditioner {
  if (matrix.size <= COARSEST) return exactInverse(matrix);
  const transfer = prolongation(matrix, threshold);
  if (transfer.width === 0) return cycleOf(matrix, []);
  return cycleOf(matrix, [{
    transfer,
    invert: multigrid(coarsened(matrix, transfer), threshold / 2),
    share: 1,
  }]);
}

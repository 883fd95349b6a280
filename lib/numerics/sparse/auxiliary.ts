/**
 * The auxiliary-space preconditioner of Hiptmair and Xu (2007). What smoothing leaves of an error in edge elements is a
 * gradient plus a continuous vector field, and multigrid on the nodes deals with each.
 */
import { indicesWhere, sampleNumbers } from "../arrays.ts";
import type { Preconditioner } from "./incomplete.ts";
import { type SparseMatrix, submatrix } from "./matrix.ts";
import { type Correction, cycleOf, multigrid, shifted } from "./multigrid.ts";
import { diagonalSizes } from "./smoother.ts";
import { coarsened, restrictTo, selected, type Transfer } from "./transfer.ts";

export interface Subspace {
  transfer: Transfer;
  /** Below 1 for subspaces that overlap. */
  share: number;
}

/** A function with less energy than this share of that of its parts is in the null space, as gradients in air are. */
const NEGLIGIBLE = 1e-11;

function correctionOf(
  matrix: SparseMatrix,
  sizes: Float64Array,
  { transfer, share }: Subspace,
): Correction[] {
  if (transfer.width === 0) return [];
  const coarse = coarsened(matrix, transfer),
    energies = diagonalSizes(coarse),
    parts = new Float64Array(transfer.width);
  restrictTo({ ...transfer, values: transfer.values.map((value) => value * value) }, sizes, parts);
  const counts = (j: number): boolean => energies[j] > NEGLIGIBLE * parts[j],
    kept = indicesWhere(transfer.width, counts);
  if (kept.length === 0) return [];
  const definite = shifted(coarse, NEGLIGIBLE / 10, parts);
  if (kept.length === transfer.width) return [{ transfer, share, invert: multigrid(definite) }];
  return [{
    transfer: selected(transfer, sampleNumbers(transfer.size), counts),
    share,
    invert: multigrid(submatrix(definite, kept)),
  }];
}

export function auxiliarySpaces(matrix: SparseMatrix, subspaces: Subspace[]): Preconditioner {
  const sizes = diagonalSizes(matrix);
  return cycleOf(matrix, subspaces.flatMap((subspace) => correctionOf(matrix, sizes, subspace)));
}

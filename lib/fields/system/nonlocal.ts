/** The dense part of K that open space adds, and the solver for a matrix that has one. */
import { addScaled } from "../../numerics/arrays.ts";
import { ConvergenceError } from "../../numerics/errors.ts";
import { minimalResidual, norm } from "../../numerics/sparse/krylov.ts";
import type { Accuracy, LinearSolver } from "../../numerics/sparse/linear_solver.ts";
import { addMatrixProduct, SparseMatrix } from "../../numerics/sparse/matrix.ts";
import type { Pattern } from "../../numerics/sparse/pattern.ts";
import type { Entries } from "../../numerics/sparse/scaling.ts";

/** It acts on a real vector of the field's unknowns, or on the two parts of a complex one. */
export interface Nonlocal {
  /** For each unknown, whether its diagonal is negative, where the sparse part has it positive. */
  turned: Uint8Array;
  times(parts: Float64Array[]): Float64Array[];
  /** An approximate inverse of the whole matrix. Without one, the sparse part's serves. */
  invert?(parts: Float64Array[]): Float64Array[];
}

export interface Dense {
  nonlocal: Nonlocal;
  /** Whether unknown n stands as 2n and 2n + 1. */
  paired?: boolean;
}

/** Applies an action to a real or complex vector of some unknowns. Those of the circuit get 0. */
function through(
  { nonlocal: { turned: { length } }, paired }: Dense,
  unknowns: ArrayLike<number>,
  vector: Float64Array,
  action: Nonlocal["times"],
): Float64Array {
  const count = unknowns.length,
    parts = Array.from({ length: paired ? 2 : vector.length / count }, () => new Float64Array(length));
  const partOf = (k: number): number => paired ? unknowns[k] & 1 : Math.floor(k / count),
    ownOf = (k: number): number => unknowns[k % count] >> Number(!!paired);
  vector.forEach((value, k) => ownOf(k) < length && (parts[partOf(k)][ownOf(k)] = value));
  const result = action(parts);
  return vector.map((_, k) => ownOf(k) < length ? result[partOf(k)][ownOf(k)] : 0);
}

/** y ← y + factor·N·x, for real or complex vectors of all `size` unknowns. */
export function addNonlocal(
  dense: Partial<Dense> | undefined,
  size: number,
  x: Float64Array,
  y: Float64Array,
  factor = 1,
): void {
  if (!dense?.nonlocal || x.every((value) => value === 0)) return;
  addScaled(
    y,
    through(dense as Dense, new Int32Array(size).map((_, n) => n), x, dense.nonlocal.times),
    factor,
  );
}

const RESTART = 250, MOST_ITERATIONS = 1500;

/** Solves operator·x = right by GMRES from 0, and gives the number of iterations too. */
export function iterate(
  operator: (x: Float64Array) => Float64Array,
  right: Float64Array,
  share: number,
  complex = false,
): { x: Float64Array; count: number } {
  const x = new Float64Array(right.length), goal = share * norm(right);
  const problem = {
    complex,
    precondition(): void {},
    addProduct: (own: Float64Array, y: Float64Array, factor: number): void =>
      addScaled(y, operator(own), factor),
  };
  for (let count = 0, residual = right; count < MOST_ITERATIONS;) {
    const sizes = [
      norm(residual),
      ...goal > 0 ? minimalResidual(RESTART)(problem, x, residual, goal, RESTART) : [],
    ];
    count += Math.max(1, sizes.length - 1);
    if (sizes.at(-1)! <= goal) return { x, count };
    residual = operator(x).map((value, k) => right[k] - value);
  }
  throw new ConvergenceError(
    `solve: the integral equations did not converge in ${MOST_ITERATIONS} iterations. Check the mesh for slivers and for surfaces that cross, or use method: "fem".`,
  );
}

/** It is preconditioned from the left, so that the rows which a gauge leaves out do not count. */
export class NonlocalSolver implements LinearSolver {
  readonly singularAt = -1;
  #matrix!: SparseMatrix;

  constructor(
    private readonly pattern: Pattern,
    private readonly unknowns: Int32Array,
    private readonly dense: Dense,
    private readonly sparse: LinearSolver | undefined,
    private readonly report: (iterations: number) => void,
  ) {}

  factorise(entries: Entries): boolean {
    this.#matrix = new SparseMatrix(this.pattern, entries.values.slice(), entries.imaginary?.slice());
    return this.sparse?.factorise(entries) ?? true;
  }

  #invert(vector: Float64Array): Float64Array {
    const { dense, unknowns, sparse } = this, { invert, turned } = dense.nonlocal;
    const signed = through(
      dense,
      unknowns,
      vector,
      (parts) => parts.map((part) => part.map((value, n) => turned[n] ? -value : value)),
    );
    sparse?.solve(signed);
    return sparse ? signed : through(dense, unknowns, signed, invert!);
  }

  solve(vector: Float64Array, accuracy?: Accuracy): void {
    const { x, count } = iterate(
      (own) => {
        const image = through(this.dense, this.unknowns, own, this.dense.nonlocal.times);
        addMatrixProduct(this.#matrix, own, image);
        return this.#invert(image);
      },
      this.#invert(vector),
      Math.min(1e-2, Math.max(1e-11, accuracy?.share ?? 0)),
      vector.length > this.unknowns.length,
    );
    this.report(count);
    vector.set(x);
  }
}

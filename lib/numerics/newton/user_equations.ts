/** A user's residual and matrices as equations for the iteration. */
import { isList } from "../arguments.ts";
import { dot, norm, peak } from "../arrays.ts";
import { InputError, show } from "../errors.ts";
import { DirectSolver } from "../sparse/direct.ts";
import { SparseMatrix } from "../sparse/matrix.ts";
import { mirrorSlots, type Pattern, samePattern } from "../sparse/pattern.ts";
import type { Equations, Iteration } from "./iteration.ts";

/** Rows of numbers, all the numbers row by row, or a sparse matrix. One unknown needs only a number. */
export type Matrix = number | ArrayLike<number> | ArrayLike<ArrayLike<number>> | SparseMatrix;

export interface Functions {
  residual(x: Float64Array): unknown;
  jacobian?(x: Float64Array): unknown;
  secant?(x: Float64Array): unknown;
  fixedMatrix?: Matrix;
  sparsity?: SparseMatrix;
}

function fullPattern(size: number): Pattern {
  return {
    size,
    starts: Int32Array.from({ length: size + 1 }, (_, i) => i * size),
    columns: Int32Array.from({ length: size * size }, (_, k) => k % size),
  };
}

/** Groups of columns that share no row, so that one evaluation differences them all (Curtis, Powell and Reid, 1974). */
function independentColumns({ size, starts, columns }: Pattern): number[][] {
  if (columns.length === size * size) return Array.from({ length: size }, (_, j) => [j]);
  const groups: number[][] = [],
    groupOf = new Int32Array(size).fill(-1),
    barredFor = new Int32Array(size).fill(-1);
  for (let j = 0; j < size; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      for (let n = starts[columns[k]]; n < starts[columns[k] + 1]; n++) {
        if (groupOf[columns[n]] >= 0) barredFor[groupOf[columns[n]]] = j;
      }
    }
    (groups[groupOf[j] = barredFor.findIndex((column) => column !== j)] ??= []).push(j);
  }
  return groups;
}

/** More unknowns than this need a sparse Jacobian. */
const MOST_DENSE = 8000;

export class UserEquations implements Equations {
  #solver?: DirectSolver;
  #full?: Pattern;
  #groups?: number[][];
  #x: Float64Array = new Float64Array();
  #residual: Float64Array = new Float64Array();
  #linearisedAt: Float64Array = new Float64Array();
  #firstNorm?: number;
  readonly #remaining: Float64Array;
  readonly #start: Float64Array;

  constructor(
    start: Float64Array,
    private readonly functions: Functions,
    private readonly tolerance: number,
    private readonly absoluteTolerance: number,
  ) {
    this.#start = start.slice();
    this.#remaining = start.slice();
  }

  get size(): number {
    return this.#start.length;
  }

  #residualAt(x: Float64Array): ArrayLike<number> {
    const given = this.functions.residual(x.slice()), values = typeof given === "number" ? [given] : given;
    if (isList(values) && values.length === this.size && typeof values[0] === "number") {
      return values as number[];
    }
    throw new InputError(
      `newton: residual returned ${show(given)}, but x0 has ${this.size} values. Return one number for each.`,
    );
  }

  evaluate(x: Float64Array, residual: Float64Array): number {
    [this.#x, this.#residual] = [x, residual];
    if (!x.every(Number.isFinite)) return Infinity;
    residual.set(this.#residualAt(x));
    const largest = peak(residual), size = largest * norm(residual.map((value) => value / (largest || 1)));
    this.#firstNorm ??= size;
    return size;
  }

  #fullPattern(): Pattern {
    if (this.size <= MOST_DENSE) return this.#full ??= fullPattern(this.size);
    throw new InputError(
      `newton: a dense Jacobian of ${this.size} unknowns is too large. Return a sparseMatrix from jacobian, ` +
        "or give one as sparsity.",
    );
  }

  #differences(): SparseMatrix {
    const { sparsity } = this.functions,
      pattern = sparsity ? this.#read(sparsity, "sparsity") : this.#fullPattern();
    const { starts, columns } = pattern, x = this.#x, values = new Float64Array(columns.length);
    const typical = (j: number): number => Math.max(Math.abs(x[j]), 1e-2 * Math.abs(this.#start[j])) || 1;
    const mirror = mirrorSlots(pattern);
    for (const group of this.#groups ??= independentColumns(pattern)) {
      // A step that changes no digit of the residual is lengthened, and one that leaves its domain is turned round.
      for (let share = 2 ** -26, tries = 0; tries < 6; tries++) {
        const moved = x.slice();
        for (const j of group) moved[j] += share * typical(j);
        const there = this.#residualAt(moved);
        let seen = Infinity;
        for (const j of group) {
          let change = 0;
          for (let k = starts[j]; k < starts[j + 1]; k++) {
            const before = this.#residual[columns[k]], difference = there[columns[k]] - before;
            values[mirror[k]] = difference / (moved[j] - x[j]);
            if (difference !== 0) change = Math.max(change, Math.abs(difference / before));
          }
          seen = Math.min(seen, change);
        }
        if (seen > 1e-13) break;
        share *= Number.isNaN(seen) ? -1 : 1e3;
      }
    }
    return new SparseMatrix(pattern, values);
  }

  #read(given: unknown, name: string): SparseMatrix {
    const { size } = this;
    if (given instanceof SparseMatrix && given.size === size && !given.imaginary) return given;
    const rows = typeof given === "number" ? [given] : isList(given) ? Array.from(given) : [];
    const square = rows.length === size && rows.every((row) => isList(row) && row.length === size);
    const entries = square ? rows.flatMap((row) => Array.from(row as number[])) : rows;
    if (entries.length === size * size && entries.every((entry) => typeof entry === "number")) {
      return new SparseMatrix(this.#fullPattern(), Float64Array.from(entries));
    }
    throw new InputError(
      `newton: ${name} gave ${
        show(given)
      }. Give ${size} rows of ${size} numbers, or a real sparseMatrix of that size.`,
    );
  }

  linearise(method: Iteration, done: number): boolean {
    this.#linearisedAt = this.#x.slice();
    if (method === "polarisation" && done > 0) return true;
    const { jacobian, secant, fixedMatrix } = this.functions;
    let matrix;
    if (method === "picard") matrix = this.#read(secant!(this.#x.slice()), "secant");
    else if (method === "polarisation" && fixedMatrix !== undefined) {
      matrix = this.#read(fixedMatrix, "fixedMatrix");
    } else matrix = jacobian ? this.#read(jacobian(this.#x.slice()), "jacobian") : this.#differences();
    if (!this.#solver || !samePattern(this.#solver.pattern, matrix)) this.#solver = new DirectSolver(matrix);
    return this.#solver.factorise(matrix);
  }

  correct(residual: Float64Array, correction: Float64Array): void {
    for (let i = 0; i < residual.length; i++) correction[i] = -residual[i];
    this.#solver!.solve(correction);
  }

  slope(residual: Float64Array, correction: Float64Array): number {
    return dot(residual, correction);
  }

  /**
   * The next correction must be small against x, or x itself be nothing against the start. That correction comes from
   * the last matrix, which is trusted only once the residual has fallen or the last move was short.
   */
  error(residual: Float64Array, size: number): number {
    if (size <= this.absoluteTolerance) return 0;
    if (!this.#solver || this.#solver.singularAt >= 0) return Infinity;
    this.correct(residual, this.#remaining);
    const { tolerance } = this, step = norm(this.#remaining), here = norm(this.#x);
    const move = norm(this.#x.map((value, i) => value - this.#linearisedAt[i]));
    const distance = Math.min(step / here, Math.max(step, here) / Math.min(1, norm(this.#start)));
    return Math.max(distance, Math.min(size / this.#firstNorm!, (move / here) ** 2)) / tolerance;
  }
}

import { tabulate } from "../../numerics/arrays.ts";
import type { Accuracy, LinearSolver } from "../../numerics/sparse/linear_solver.ts";
import { SparseMatrix } from "../../numerics/sparse/matrix.ts";
import {
  addProlonged,
  coarsened,
  restrictTo,
  type Transfer,
  transferOf,
} from "../../numerics/sparse/transfer.ts";
import { type Pattern, restrict, samePattern } from "../../numerics/sparse/pattern.ts";
import type { Entries } from "../../numerics/sparse/scaling.ts";
import { solverFor } from "./linear_solvers.ts";
import { CURRENT, FIELD, type Rows, type Terms } from "./terms.ts";

/** The rows and columns of the free unknowns, and their factors. The analysis is done once for each pattern. */
export class ReducedMatrix {
  pattern: Pattern;
  /** How many of the free unknowns are the field's. */
  readonly fieldSize: number;
  /** The factor on each row that makes the matrix symmetric. */
  readonly weights: Float64Array;
  #values: Float64Array = new Float64Array();
  #solver?: LinearSolver;
  readonly #isKept: Uint8Array;
  /** From the free unknowns to all, if some follow others, as the factors have it. */
  #spread?: Transfer;

  constructor(
    private readonly whole: Pattern,
    readonly free: Int32Array,
    private readonly terms: Pick<Terms, "kinds" | "solving" | "orderings">,
    private readonly steady: boolean,
    private readonly tied: { rows?: Rows } = {},
  ) {
    const part = this.pattern = restrict(whole, free);
    this.#isKept = part.isKept;
    this.fieldSize = free.filter((unknown) => terms.kinds[unknown] === FIELD).length;
    this.weights = new Float64Array(free.length).fill(1);
  }

  get solver(): LinearSolver {
    return this.#solver ??= solverFor(this, this.terms.solving, this.steady, this.terms.orderings);
  }

  /** Weighs the circuit's rows by a time, which puts them on a level with the field's. */
  weigh(time: number): void {
    for (let i = this.fieldSize; i < this.free.length; i++) {
      this.weights[i] = this.terms.kinds[this.free[i]] === CURRENT ? -time : time;
    }
  }

  /** Moves the weighted entries of the free rows and columns to the front of a whole matrix, and gives that part. */
  #compact(values: Float64Array): Float64Array {
    const { whole: { starts, columns }, free, weights } = this, isKept = this.#isKept;
    let count = 0;
    for (let i = 0; i < free.length; i++) {
      for (let k = starts[free[i]], end = starts[free[i] + 1]; k < end; k++) {
        if (isKept[columns[k]]) values[count++] = weights[i] * values[k];
      }
    }
    return values.subarray(0, count);
  }

  /** The weighted entries of the free unknowns, onto which those that follow them are folded. */
  #reduce({ values, imaginary }: Entries): Entries {
    const { rows } = this.tied, { whole, free } = this;
    if (!rows) return { values: this.#compact(values), imaginary: imaginary && this.#compact(imaginary) };
    const ranks = new Int32Array(whole.size).fill(-1);
    free.forEach((unknown, i) => ranks[unknown] = i);
    this.#spread = transferOf(whole.size, free.length, (unknown, add) => {
      if (ranks[unknown] >= 0) add(ranks[unknown], 1);
      rows.get(unknown)?.forEach((weight, master) => ranks[master] >= 0 && add(ranks[master], weight));
    });
    const reduced = coarsened(new SparseMatrix(whole, values, imaginary), this.#spread);
    if (!samePattern(reduced, this.pattern)) [this.pattern, this.#solver] = [reduced, undefined];
    for (let i = this.fieldSize; i < free.length; i++) {
      for (let k = reduced.starts[i]; k < reduced.starts[i + 1]; k++) {
        reduced.values[k] *= this.weights[i];
        if (reduced.imaginary) reduced.imaginary[k] *= this.weights[i];
      }
    }
    return reduced;
  }

  /** Runs a solution on the free part of a real or complex vector of all the unknowns. */
  #through(right: Float64Array, solve: (reduced: Float64Array) => void): Float64Array {
    const { free, whole: { size } } = this, spread = this.#spread, solution = new Float64Array(right.length);
    const at = (k: number): number => k < free.length ? free[k] : size + free[k - free.length];
    const reduced = tabulate(right.length / size * free.length, (k) => right[at(k)]);
    if (spread) restrictTo(spread, right, reduced);
    solve(reduced);
    if (spread) addProlonged(spread, reduced, solution);
    else reduced.forEach((value, k) => solution[at(k)] = value);
    return solution;
  }

  /** It takes the array over, which spares a copy of a large matrix. */
  factorise(whole: Float64Array): boolean {
    this.#values = this.#reduce({ values: whole }).values;
    return this.solver.factorise({ values: this.#values });
  }

  /** Writes factor·A⁻¹·right. */
  solve(right: Float64Array, solution: Float64Array, factor: number, accuracy?: Accuracy): void {
    for (let i = 0; i < right.length; i++) solution[i] = factor * this.weights[i] * right[i];
    this.solver.solve(solution, accuracy);
  }

  /** The same for vectors of all the unknowns. */
  solveWhole(right: Float64Array, accuracy?: Accuracy): Float64Array {
    return this.#through(right, (reduced) => this.solve(reduced, reduced, 1, accuracy));
  }

  /** The circuit's rows are weighed by 1/jω. Returns the function that solves for a complex vector of all the unknowns. */
  factoriseComplex(
    whole: Entries,
    omega: number,
  ): ((right: Float64Array, accuracy?: Accuracy) => Float64Array) | undefined {
    const { free: { length: size }, fieldSize, weights } = this;
    const overJ = (re: Float64Array, im: Float64Array, from: number): void => {
      for (let k = from; k < re.length; k++) [re[k], im[k]] = [im[k], -re[k]];
    };
    this.weigh(1 / omega);
    const entries = this.#reduce({ values: whole.values.slice(), imaginary: whole.imaginary!.slice() });
    overJ(entries.values, entries.imaginary!, this.pattern.starts[fieldSize]);
    if (!this.solver.factorise(entries)) return undefined;
    return (right, accuracy) =>
      this.#through(right, (reduced) => {
        for (let k = 0; k < reduced.length; k++) reduced[k] *= weights[k % size];
        overJ(reduced.subarray(0, size), reduced.subarray(size), fieldSize);
        this.solver.solve(reduced, accuracy);
      });
  }

  /** Twice the energy of a change: that of the field's block, and the diagonal of the circuit's. */
  energyOf(change: Float64Array): number {
    const { size, starts, columns } = this.pattern, { fieldSize } = this, values = this.#values;
    let field = 0, circuit = 0;
    for (let i = 0, k = 0; i < size; i++) {
      for (const end = starts[i + 1]; k < end; k++) {
        if (i < fieldSize && columns[k] < fieldSize) field += change[i] * values[k] * change[columns[k]];
        else if (columns[k] === i) circuit += Math.abs(values[k]) * change[i] ** 2;
      }
    }
    return Math.abs(field) + 1e-6 * circuit;
  }
}

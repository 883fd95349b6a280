import { tabulate } from "../../numerics/arrays.ts";
import type { Accuracy, LinearSolver } from "../../numerics/sparse/linear_solver.ts";
import { type Pattern, restrict } from "../../numerics/sparse/pattern.ts";
import type { Entries } from "../../numerics/sparse/scaling.ts";
import { solverFor } from "./linear_solvers.ts";
import { CURRENT, FIELD, type Terms } from "./terms.ts";

/** The rows and columns of the free unknowns, and their factors. The analysis is done once. */
export class ReducedMatrix {
  readonly pattern: Pattern & { isKept: Uint8Array };
  /** How many of the free unknowns are the field's. */
  readonly fieldSize: number;
  /** The factor on each row that makes the matrix symmetric. */
  readonly weights: Float64Array;
  #values: Float64Array = new Float64Array();
  #solver?: LinearSolver;

  constructor(
    private readonly whole: Pattern,
    readonly free: Int32Array,
    private readonly terms: Pick<Terms, "kinds" | "solving">,
    private readonly steady: boolean,
  ) {
    this.pattern = restrict(whole, free);
    this.fieldSize = free.filter((unknown) => terms.kinds[unknown] === FIELD).length;
    this.weights = new Float64Array(free.length).fill(1);
  }

  get solver(): LinearSolver {
    return this.#solver ??= solverFor(this, this.terms.solving, this.steady);
  }

  /** Weighs the circuit's rows by a time, which puts them on a level with the field's. */
  weigh(time: number): void {
    for (let i = this.fieldSize; i < this.free.length; i++) {
      this.weights[i] = this.terms.kinds[this.free[i]] === CURRENT ? -time : time;
    }
  }

  /** Moves the weighted entries of the free rows and columns to the front of a whole matrix, and gives that part. */
  #compact(values: Float64Array): Float64Array {
    const { whole: { starts, columns }, pattern: { isKept }, free, weights } = this;
    let count = 0;
    for (let i = 0; i < free.length; i++) {
      for (let k = starts[free[i]], end = starts[free[i] + 1]; k < end; k++) {
        if (isKept[columns[k]]) values[count++] = weights[i] * values[k];
      }
    }
    return values.subarray(0, count);
  }

  /** It takes the array over, which spares a copy of a large matrix. */
  factorise(whole: Float64Array): boolean {
    return this.solver.factorise({ values: this.#values = this.#compact(whole) });
  }

  /** Writes factor·A⁻¹·right. */
  solve(right: Float64Array, solution: Float64Array, factor: number, accuracy?: Accuracy): void {
    for (let i = 0; i < right.length; i++) solution[i] = factor * this.weights[i] * right[i];
    this.solver.solve(solution, accuracy);
  }

  /** The same for vectors of all the unknowns. */
  solveWhole(right: Float64Array, accuracy?: Accuracy): Float64Array {
    const { free } = this,
      reduced = tabulate(free.length, (i) => right[free[i]]),
      whole = new Float64Array(right.length);
    this.solve(reduced, reduced, 1, accuracy);
    this.free.forEach((unknown, i) => whole[unknown] = reduced[i]);
    return whole;
  }

  /** The circuit's rows are weighed by 1/jω. Returns the function that solves for a complex vector of all the unknowns. */
  factoriseComplex(
    whole: Entries,
    omega: number,
  ): ((right: Float64Array, accuracy?: Accuracy) => Float64Array) | undefined {
    const { free, fieldSize, weights } = this, { size, starts } = this.pattern;
    const overJ = (re: Float64Array, im: Float64Array, from: number): void => {
      for (let k = from; k < re.length; k++) [re[k], im[k]] = [im[k], -re[k]];
    };
    this.weigh(1 / omega);
    const values = this.#compact(whole.values.slice()), imaginary = this.#compact(whole.imaginary!.slice());
    overJ(values, imaginary, starts[fieldSize]);
    if (!this.solver.factorise({ values, imaginary })) return undefined;
    return (right, accuracy) => {
      const at = (k: number): number => k < size ? free[k] : right.length / 2 + free[k - size];
      const reduced = new Float64Array(2 * size).map((_, k) => weights[k % size] * right[at(k)]),
        solution = new Float64Array(right.length);
      overJ(reduced.subarray(0, size), reduced.subarray(size), fieldSize);
      this.solver.solve(reduced, accuracy);
      reduced.forEach((value, k) => solution[at(k)] = value);
      return solution;
    };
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

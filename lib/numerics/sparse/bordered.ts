import { indicesWhere } from "../arrays.ts";
import { Complex } from "../complex.ts";
import { DirectSolver } from "./direct.ts";
import { addMultiple } from "./krylov.ts";
import type { Accuracy, LinearSolver } from "./linear_solver.ts";
import { addMatrixProduct, entriesIn, SparseMatrix } from "./matrix.ts";
import { type Pattern, patternOf, restrict } from "./pattern.ts";
import type { Entries } from "./scaling.ts";

/** A large block with a few further rows and columns, such as a circuit's, which are solved by their Schur complement. */
export class BorderedSolver implements LinearSolver {
  readonly #block: ReturnType<typeof restrict>;
  readonly #inner: LinearSolver;
  readonly #border: DirectSolver;
  #matrix!: SparseMatrix;
  /** For each unknown of the border, the whole vector that has it at 1 and satisfies the block's rows. */
  #responses: Float64Array[] = [];

  constructor(
    private readonly pattern: Pattern,
    private readonly trailing: number,
    solverFor: (block: Pattern) => LinearSolver,
  ) {
    this.#block = restrict(pattern, indicesWhere(pattern.size - trailing, () => true));
    this.#inner = solverFor(this.#block);
    this.#border = new DirectSolver(
      patternOf(trailing, [{ unknowns: indicesWhere(trailing, () => true), width: trailing }]),
    );
  }

  get singularAt(): number {
    return this.#border.singularAt < 0 ? -1 : this.#block.size + this.#border.singularAt;
  }

  /** Entries `from` up to `to` of each part of a whole vector. */
  #run(whole: Float64Array, from: number, to: number): Float64Array {
    const { size } = this.pattern, run = new Float64Array(whole.length / size * (to - from));
    for (let part = 0; part * size < whole.length; part++) {
      run.set(whole.subarray(part * size + from, part * size + to), part * (to - from));
    }
    return run;
  }

  /** Adds the block's solution for what x leaves of a right side, and gives what is then left in the border's rows. */
  #settle(x: Float64Array, right: Float64Array, accuracy?: Accuracy): Float64Array {
    const { size } = this.pattern, inner = this.#block.size;
    const left = (from: number, to: number): Float64Array => {
      const residual = right.slice();
      addMatrixProduct(this.#matrix, x, residual, -1);
      return this.#run(residual, from, to);
    };
    const change = left(0, inner);
    if (change.some((value) => value !== 0)) this.#inner.solve(change, accuracy);
    change.forEach((value, k) => x[k < inner ? k : size + k - inner] += value);
    return left(inner, size);
  }

  factorise({ values, imaginary }: Entries): boolean {
    const { pattern, trailing } = this,
      within = (whole: Float64Array): Float64Array => entriesIn(pattern, this.#block, whole);
    if (!this.#inner.factorise({ values: within(values), imaginary: imaginary && within(imaginary) })) {
      return false;
    }
    this.#matrix = new SparseMatrix(pattern, values, imaginary);
    const none = new Float64Array((imaginary ? 2 : 1) * pattern.size),
      [re, im] = [0, 1].map(() => new Float64Array(trailing ** 2));
    this.#responses = Array.from({ length: trailing }, (_, j) => {
      const response = none.slice();
      response[this.#block.size + j] = 1;
      this.#settle(response, none).forEach((value, k) =>
        (k < trailing ? re : im)[(k % trailing) * trailing + j] = -value
      );
      return response;
    });
    return this.#border.factorise({ values: re, imaginary: imaginary && im });
  }

  solve(vector: Float64Array, accuracy?: Accuracy): void {
    const right = vector.slice(), border = this.#settle(vector.fill(0), right, accuracy);
    this.#border.solve(border);
    this.#responses.forEach((response, j) =>
      addMultiple(vector, response, new Complex(border[j], border[this.trailing + j] ?? 0))
    );
  }
}

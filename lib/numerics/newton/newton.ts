import { checkKeys, NOT_NEGATIVE, POSITIVE, readChoice, readNumber, readSamples } from "../arguments.ts";
import { ConvergenceError, InputError, show } from "../errors.ts";
import type { SparseMatrix } from "../sparse/matrix.ts";
import { formatNumber } from "../text.ts";
import { type Iterate, type Iteration, ITERATIONS, NonlinearSolver } from "./iteration.ts";
import { ITERATION_KEYS, type IterationOptions, readStrategy } from "./settings.ts";
import { type Matrix, UserEquations } from "./user_equations.ts";

/** The system of {@linkcode newton}. `Point` is a number for one unknown given as a number. */
export interface NewtonOptions<Point = Float64Array> extends IterationOptions {
  residual(x: Point): ArrayLike<number> | number;
  x0: Point extends number ? number : ArrayLike<number>;
  jacobian?(x: Point): Matrix;
  sparsity?: SparseMatrix;
  method?: Iteration;
  secant?(x: Point): Matrix;
  fixedMatrix?: Matrix;
  absoluteTolerance?: number;
}

/** The result of {@linkcode newton}. One that has not converged comes only as the `partial` of an error. */
export class NewtonResult<Point = Float64Array> {
  readonly iterations: number;

  constructor(readonly x: Point, readonly history: Iterate[], readonly converged: boolean) {
    this.iterations = history.length - 1;
  }
}

const KEYS = [
  "residual",
  "x0",
  "jacobian",
  "sparsity",
  "method",
  "secant",
  "fixedMatrix",
  "absoluteTolerance",
];

/**
 * Solves residual(x) = 0 by Newton's method with a line search, and gives `{ x, iterations, history }`. If it does not
 * converge it throws a `ConvergenceError`, whose `partial` holds the same. `plot` draws either's history.
 *
 * @param options.residual A function of x. Also `x0`, the start: an array, or a number for one unknown.
 * @param options.jacobian A function that gives rows of numbers or a `sparseMatrix`. Default: differences, which take
 * few evaluations if `sparsity`, a sparse matrix, shows where the entries are.
 * @param options.lineSearch "armijo" (default), "halving", "energy" where the residual is a gradient, or "none".
 * @param options.method "newton" (default); "picard", which uses `secant(x)`; or "polarisation", which uses
 * `fixedMatrix`, by default the first Jacobian.
 * @param options.fallback Methods to try after a failure. Default: those whose matrix is given.
 * @param options.tolerance Relative. Default 1e-10. Also `absoluteTolerance`, of the residual, and `maxIterations`.
 * @example
 * ```ts
 * const root = newton({
 *   residual: ([x]) => [Math.atan(x)],
 *   jacobian: ([x]) => [[1 / (1 + x * x)]],
 *   x0: [10],
 *   lineSearch: "halving",
 * });
 * plot(root);
 * ```
 */
export function newton<Point extends Float64Array | number = Float64Array>(
  options: NewtonOptions<Point>,
): NewtonResult<Point> {
  checkKeys(options, [...KEYS, ...ITERATION_KEYS], "newton");
  const scalar = typeof options.x0 === "number",
    x = readSamples(scalar ? [options.x0] : options.x0, "", "newton: x0");
  const pointOf = (values: Float64Array): Point => (scalar ? values[0] : values) as Point;
  const available: Iteration[] = [];
  if (options.secant) available.push("picard");
  if (options.fixedMatrix !== undefined) available.push("polarisation");
  const method = readChoice(options.method ?? "newton", ITERATIONS, "newton: method");
  const defaults = { lineSearch: "armijo", fallback: available, maxIterations: 100 } as const;
  const strategy = readStrategy(method, options, defaults, "newton");

  const [residual, jacobian, secant] = (["residual", "jacobian", "secant"] as const).map((key) => {
    const given = options[key],
      needed = key === "residual" || (key === "secant" && strategy.methods.includes("picard"));
    if (typeof given === "function") return (values: Float64Array): unknown => given(pointOf(values));
    if (given !== undefined || needed) {
      throw new InputError(`newton: ${key} is ${show(given)}. Give a function of x.`);
    }
  });
  const equations = new UserEquations(
    x,
    { ...options, residual: residual!, jacobian, secant },
    readNumber(options.tolerance ?? 1e-10, "", "newton: tolerance", { ...POSITIVE, below: 1 }),
    readNumber(options.absoluteTolerance ?? 0, "", "newton: absoluteTolerance", NOT_NEGATIVE),
  );
  const { history, failure } = new NonlinearSolver(equations, strategy).solve(x);
  if (history[0].residual === Infinity) {
    throw new InputError(
      `newton: the residual is not finite at x0 = ${show(options.x0)}. Start where it is.`,
    );
  }
  const result = new NewtonResult(pointOf(x), history, !failure);
  if (!failure) return result;
  const least = Math.min(...history.map(({ residual }) => residual));
  throw new ConvergenceError(
    `newton did not converge: ${failure}. The residual went from ${
      formatNumber(history[0].residual, 3)
    } to at best ` +
      `${
        formatNumber(least, 3)
      }. Check the Jacobian, or try another lineSearch or x0. error.partial has the history.`,
    { partial: result },
  );
}

import { checkKeys, POSITIVE, readChoice, readNumber } from "../arguments.ts";
import { norm, peak } from "../arrays.ts";
import { ConvergenceError, InputError } from "../errors.ts";
import { formatNumber } from "../text.ts";
import { Factorisation, packVector, type RightSide, unpackVector } from "./factorise.ts";
import { incompleteFactors, inverseDiagonal, type Preconditioner } from "./incomplete.ts";
import { conjugateGradients, minimalResidual } from "./krylov.ts";
import { addMatrixProduct, type ComplexVector, readSparseMatrix, SparseMatrix } from "./matrix.ts";
import { mirrorSlots } from "./pattern.ts";

const METHODS = ["direct", "cg", "cocg", "gmres"] as const;
const PRECONDITIONERS: Record<"incomplete" | "jacobi" | "none", (matrix: SparseMatrix) => Preconditioner> = {
  incomplete: incompleteFactors,
  jacobi: inverseDiagonal,
  none: () => () => {},
};
type Vector = Float64Array | ComplexVector;

/** The options of {@linkcode solveLinear}. */
export interface LinearOptions {
  method?: typeof METHODS[number];
  preconditioner?: keyof typeof PRECONDITIONERS | ((residual: Vector) => RightSide);
  tolerance?: number;
  maxIterations?: number;
  restart?: number;
  x0?: RightSide;
}

/** The result of {@linkcode solveLinear}. */
export interface LinearSolution {
  x: Vector;
  iterations: number;
  /** The norm of the residual over that of the right side. */
  residual: number;
  /** The same after each iteration. */
  history: number[];
}

function checkSuits(method: string, matrix: SparseMatrix): void {
  if (method === "cg" && matrix.imaginary) {
    throw new InputError('solveLinear: "cg" is for real systems. Use "cocg" or "gmres".');
  }
  const mirror = mirrorSlots(matrix);
  for (const values of [matrix.values, matrix.imaginary ?? new Float64Array()]) {
    const slack = 1e-12 * peak(values),
      k = values.findIndex((value, k) => Math.abs(value - values[mirror[k]]) > slack);
    if (k < 0) continue;
    throw new InputError(
      `solveLinear: "${method}" needs a symmetric matrix, but entry (${matrix.columns[mirror[k]]}, ${
        matrix.columns[k]
      }) differs from its mirror image. Use "gmres" or "direct".`,
    );
  }
}

function readPreconditioner(given: LinearOptions["preconditioner"], matrix: SparseMatrix): Preconditioner {
  const place = "solveLinear: preconditioner",
    names = Object.keys(PRECONDITIONERS) as (keyof typeof PRECONDITIONERS)[];
  if (typeof given !== "function") {
    return PRECONDITIONERS[readChoice(given ?? "incomplete", names, place)](matrix);
  }
  return (vector) =>
    vector.set(packVector(given(unpackVector(vector, matrix.size)), matrix, `${place}'s result`));
}

/**
 * Solves a sparse linear system, and gives `{ x, iterations, residual, history }`. A complex vector is `{ re, im }`.
 *
 * @param options.method "direct" (default); "cg" if symmetric and definite, "cocg" if complex symmetric, or "gmres".
 * @param options.preconditioner "incomplete" (default), "jacobi", "none", or a function of the residual.
 * @param options.tolerance Of the residual, relative to the right side. Default 1e-10.
 * @param options.maxIterations Default 10 000. Also `x0`, and GMRES's `restart`, by default 50.
 * @example
 * ```ts
 * const matrix = sparseMatrix({ rows: [0, 0, 1, 1], columns: [0, 1, 0, 1], values: [2, -1, -1, 2] });
 * solveLinear(matrix, [1, 0], { method: "cg" }).x;
 * ```
 */
export function solveLinear(
  matrix: SparseMatrix,
  right: RightSide,
  options: LinearOptions = {},
): LinearSolution {
  const place = "solveLinear", { size, values } = readSparseMatrix(matrix, `${place}: the matrix`);
  checkKeys(options, ["method", "preconditioner", "tolerance", "maxIterations", "restart", "x0"], place);
  const method = readChoice(options.method ?? "direct", METHODS, `${place}: method`);
  const tolerance = readNumber(options.tolerance ?? 1e-10, "", `${place}: tolerance`, {
    ...POSITIVE,
    below: 1,
  });
  const most = readNumber(options.maxIterations ?? 1e4, "", `${place}: maxIterations`, {
    ...POSITIVE,
    whole: true,
  });
  const restart = readNumber(options.restart ?? 50, "", `${place}: restart`, { ...POSITIVE, whole: true });
  const b = packVector(right, matrix, `${place}: the right side`), complex = b.length > size, scale = norm(b);
  const system = complex && !matrix.imaginary
    ? new SparseMatrix(matrix, values, values.map(() => 0))
    : matrix;
  const start = method === "direct" ? new Factorisation(matrix).solve(right) : scale > 0 && options.x0;
  const x = start ? packVector(start, system, `${place}: x0`) : new Float64Array(b.length),
    history: number[] = [];
  if (x.length > b.length) {
    throw new InputError(`${place}: x0 is complex, but the system is real. Give a real one.`);
  }
  const remainder = (): Float64Array => {
    const residual = b.slice();
    addMatrixProduct(system, x, residual, -1);
    return residual;
  };

  if (method !== "direct") {
    if (method !== "gmres") checkSuits(method, system);
    const krylov = method === "gmres" ? minimalResidual(restart) : conjugateGradients;
    const problem = {
      complex,
      addProduct: addMatrixProduct.bind(null, system),
      precondition: readPreconditioner(options.preconditioner, system),
    };
    // The recurrences drift from the true residual, so that is what decides.
    for (
      let residual, done = -1;
      done < history.length && norm(residual = remainder()) > tolerance * scale;
    ) {
      done = history.length;
      for (const left of krylov(problem, x, residual, tolerance * scale, most - done)) {
        history.push(left / scale);
      }
    }
  }
  const residual = norm(remainder()) / (scale || 1);
  const solution = { x: unpackVector(x, size), iterations: history.length, residual, history };
  if (method === "direct" || residual <= tolerance) return solution;
  throw new ConvergenceError(
    `${place}: "${method}" left a residual of ${
      formatNumber(residual, 2)
    } after ${history.length} iterations. ` +
      'Allow more, choose another preconditioner, or use method "direct".',
    { partial: solution },
  );
}

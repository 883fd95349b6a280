/** The one nonlinear iteration: Newton's method, with Picard's and the polarisation fixed point in its place or after it. */
import { type Line, type LineSearch, SEARCHES } from "./line_search.ts";

export const ITERATIONS = ["newton", "picard", "polarisation"] as const;

/** Which matrix gives the correction: the tangent, the secant, or one that stays the same. */
export type Iteration = typeof ITERATIONS[number];

/** Equations R(x) = 0. */
export interface Equations {
  readonly size: number;
  /** Writes R(x) and returns its norm, which is not finite if it cannot be evaluated. */
  evaluate(x: Float64Array, residual: Float64Array): number;
  /** Prepares the matrix at the point last evaluated, after `done` iterations of this kind. False if it is singular. */
  linearise(method: Iteration, done: number): boolean;
  /** Writes the solution of matrix·correction = −residual. */
  correct(residual: Float64Array, correction: Float64Array): void;
  /** R·Δx, with the rows weighted so that it is the slope of the energy. */
  slope(residual: Float64Array, correction: Float64Array): number;
  /** The distance of the point last evaluated from the solution, in units of the tolerance. */
  error(residual: Float64Array, norm: number): number;
}

/** One line of the history. The first is the starting point, whose relaxation factor is 0. */
export interface Iterate {
  iteration: number;
  /** The norm of the residual. */
  residual: number;
  /** The share α of the correction that was applied. */
  relaxation: number;
  method: Iteration;
}

export interface Strategy {
  /** The first is the method. The others are tried in turn, from the best point so far. */
  methods: readonly Iteration[];
  lineSearch: LineSearch;
  /** For each method. */
  maxIterations(method: Iteration): number;
}

export interface Outcome {
  history: Iterate[];
  /** Why it stopped short, if it did. */
  failure?: string;
}

/** Iterations in which a method must find a better point, if another method is waiting. */
const PATIENCE = 20;

/** Holds the vectors, so that a time loop allocates none. */
export class NonlinearSolver implements Line {
  norm = 0;
  readonly residual: Float64Array;
  readonly #origin: Float64Array;
  readonly #correction: Float64Array;
  readonly #best: Float64Array;
  #x: Float64Array;
  #error?: number;

  constructor(private readonly equations: Equations, private readonly strategy: Strategy) {
    const vector = (): Float64Array => new Float64Array(equations.size);
    this.residual = vector();
    this.#origin = vector();
    this.#correction = vector();
    this.#x = this.#best = vector();
  }

  get slope(): number {
    return this.norm < Infinity ? this.equations.slope(this.residual, this.#correction) : Infinity;
  }

  get solved(): boolean {
    return this.norm < Infinity && (this.#error ??= this.equations.error(this.residual, this.norm)) <= 1;
  }

  moveTo(relaxation: number): void {
    const x = this.#x, origin = this.#origin, correction = this.#correction;
    for (let i = 0; i < x.length; i++) x[i] = origin[i] + relaxation * correction[i];
    this.#evaluate();
  }

  #evaluate(): void {
    const norm = this.equations.evaluate(this.#x, this.residual);
    this.norm = norm < Infinity ? norm : Infinity;
    this.#error = undefined;
  }

  /** Improves x in place. On success it is the point last evaluated, and on failure the best one seen. */
  solve(x: Float64Array): Outcome {
    const { methods, lineSearch, maxIterations } = this.strategy, { equations } = this;
    this.#x = x;
    this.#evaluate();
    const history: Iterate[] = [{ iteration: 0, residual: this.norm, relaxation: 0, method: methods[0] }];
    if (this.solved) return { history };
    if (this.norm === Infinity) return { history, failure: "the residual is not finite at the start" };
    const failures: string[] = [];
    let least = this.norm;
    this.#best.set(x);
    for (const method of methods) {
      if (failures.length > 0) this.#evaluate();
      const patience = method === methods.at(-1) ? Infinity : PATIENCE;
      let failure = "";
      for (let done = 0, idle = 0; !failure;) {
        if (!equations.linearise(method, done)) {
          failure = "met a singular matrix";
          break;
        }
        equations.correct(this.residual, this.#correction);
        this.#origin.set(x);
        const relaxation = SEARCHES[lineSearch](this);
        if (this.norm === Infinity) {
          failure = "reached a point where the residual is not finite";
          break;
        }
        history.push({ iteration: history.length, residual: this.norm, relaxation, method });
        if (this.solved) return { history };
        if (this.norm < least) {
          [least, idle] = [this.norm, 0];
          this.#best.set(x);
        }
        if (++done >= maxIterations(method)) failure = `used up its ${done} iterations`;
        else if (++idle > patience || relaxation < 1e-9) failure = "stopped making progress";
      }
      failures.push(`"${method}" ${failure}`);
      x.set(this.#best);
    }
    return { history, failure: failures.join(", then ") };
  }
}

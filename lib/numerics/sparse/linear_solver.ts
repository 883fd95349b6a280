import type { Entries } from "./scaling.ts";

/** An iteration ends when the energy norm of its error is this share of the solution's, or below the floor. */
export interface Accuracy {
  share: number;
  floor: number;
}

/** What the direct and the iterative solver share. A complex vector has its imaginary part after its real part. */
export interface LinearSolver {
  /** Returns false if the matrix is singular. */
  factorise(entries: Entries): boolean;
  /** Replaces a right side by its solution. */
  solve(vector: Float64Array, accuracy?: Accuracy): void;
  /** The unknown that had no pivot, if that is known, and else −1. */
  readonly singularAt: number;
}

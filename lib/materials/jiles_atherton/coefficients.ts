import { ConvergenceError } from "../../numerics/errors.ts";
import type { Step } from "../contract.ts";

/** The five parameters along one direction, in SI units. */
export interface Coefficients {
  ms: number;
  a: number;
  k: number;
  c: number;
  alpha: number;
}

/** Which equations the five parameters belong to. */
export type Form = "venkataraman" | "1986";

/**
 * The least value left to the denominator through which the mean field feeds back. Where it would reach zero the
 * curve jumps; this turns the jump into a steep, monotone stretch that H and B can both drive.
 */
export const LEAST_DENOMINATOR = 1e-3;

/** Runge-Kutta steps that one update may take. */
export const STEP_BUDGET = 200_000;

export function stepTooLong(step: Step): ConvergenceError {
  return new ConvergenceError(
    `jiles-atherton: the step to ${
      step.input.join(", ")
    } did not reach its tolerance in ${STEP_BUDGET} substeps. ` +
      "Check the unit of the input and of k, or give more samples.",
  );
}

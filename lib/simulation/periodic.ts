import { fieldOffset, otherField } from "../materials/contract.ts";
import { tabulate, turningPoints } from "../numerics/arrays.ts";
import { ConvergenceError } from "../numerics/errors.ts";
import { SecantAccelerator } from "../numerics/fixed_point.ts";
import { formatNumber } from "../numerics/text.ts";
import type { Driver } from "./driver.ts";

const MOST_CYCLES = 5000, FEW_SAMPLES = 64;

/** The indices of a cycle's samples, from the one of largest size round to the same one. */
export function fromTipToTip(columns: Float64Array[]): Int32Array {
  const count = columns[0].length;
  const sizes = tabulate(count, (i) => columns.reduce((total, column) => total + column[i] ** 2, 0));
  const tip = sizes.reduce((best, size, i) => size > sizes[best] ? i : best, 0);
  return new Int32Array(count + 1).map((_, i) => (tip + i) % count);
}

/** One period of an input, ready to be run many times. */
export class Cycle {
  /** The sample where every run starts and ends. */
  readonly tip: number;
  /** The samples of one run, ending at the tip. */
  readonly order: Int32Array;
  /** The samples that decide the state: for a scalar input whose rate does not matter, the turning points. */
  readonly landmarks: Int32Array;

  /** `steps[i]` is the time that it takes to reach sample i. Leave it out if the rate does not matter. */
  constructor(
    readonly columns: Float64Array[],
    readonly steps?: Float64Array,
    tour: Int32Array = fromTipToTip(columns),
  ) {
    this.tip = tour[0];
    this.order = tour.subarray(1);
    this.landmarks = steps || columns.length > 1
      ? this.order
      : Int32Array.from(turningPoints(tabulate(tour.length, (i) => columns[0][tour[i]])).slice(1), (i) =>
        tour[i]);
  }
}

/** The time to reach each sample of a cycle. The first is reached from the last. */
export function cycleSteps(t: Float64Array, period: number): Float64Array {
  const closing = period - (t[t.length - 1] - t[0]);
  // A last sample that repeats the first takes no time; the rate of the step before it then stands.
  return tabulate(t.length, (i) => i > 0 ? t[i] - t[i - 1] : closing > 1e-9 * period ? closing : 0);
}

/** Runs through the given samples, and returns the largest size of the response. */
function run(driver: Driver, cycle: Cycle, samples: Int32Array, responses?: Float64Array[]): number {
  const { columns, steps } = cycle, { output } = driver.step;
  let largest = 0;
  for (let n = 0; n < samples.length; n++) {
    const index = samples[n], dt = steps ? steps[index] : Infinity;
    if (dt > 0) driver.move(columns, index, dt, responses);
    else responses?.forEach((response, axis) => response[index] = output[axis]);
    for (let axis = 0; axis < output.length; axis++) largest = Math.max(largest, Math.abs(output[axis]));
  }
  return largest;
}

/**
 * Repeats the cycle until the response at its tip stops changing. Where states may be blended, the secant method
 * leaps towards the fixed point, which matters for small loops that creep for thousands of cycles.
 */
function settle(driver: Driver, runCycle: () => number, timed: boolean): void {
  const { state, tolerance, options: { dimension, input } } = driver;
  const at = fieldOffset(otherField(input), dimension), secant = new SecantAccelerator();
  const lastState = driver.law.smoothState ? state.slice() : undefined;
  const before = new Float64Array(dimension);
  let size = 0;
  for (let count = 0; count < MOST_CYCLES; count++) {
    for (let i = 0; i < dimension; i++) before[i] = state[at + i];
    size = runCycle();
    secant.observe(before, driver.step.output);
    // The tip was first reached infinitely slowly, so where the rate matters the first cycle proves nothing.
    if (count === 0 && timed) continue;
    if (secant.change <= tolerance * size || secant.distance <= 300 * tolerance * size) return;
    if (!lastState) continue;
    // Should the leaps not succeed soon, plain cycles in between let the fast modes die out.
    const leap = count > 1 && (count < 12 || count % 4 === 0) ? secant.leap : 0;
    for (let i = 0; i < state.length; i++) {
      const reached = state[i];
      state[i] += leap * (reached - lastState[i]);
      lastState[i] = reached;
    }
  }
  throw new ConvergenceError(
    `The loop has not settled after ${MOST_CYCLES} cycles: it still drifts by ${
      formatNumber(secant.change / size, 2)
    } ` +
      "of its peak in each. Look at the drift with simulate, or give a larger tolerance.",
  );
}

/** The response at each sample of the cycle, in the periodic state that the driver's present state leads to. */
export function periodicResponse(driver: Driver, cycle: Cycle, onCycle?: () => void): Float64Array[] {
  const responses = cycle.columns.map((column) => new Float64Array(column.length));
  driver.move(cycle.columns, cycle.tip, Infinity);
  // Where the landmarks save little, every cycle is recorded, and the last needs no repeat.
  const recordsAll = cycle.order.length <= Math.max(FEW_SAMPLES, cycle.landmarks.length);
  settle(driver, () => {
    onCycle?.();
    return recordsAll ? run(driver, cycle, cycle.order, responses) : run(driver, cycle, cycle.landmarks);
  }, cycle.steps !== undefined);
  if (!recordsAll) run(driver, cycle, cycle.order, responses);
  return responses;
}

/** The time loop. */
import { ConvergenceError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import { beforeJump, signalsOf } from "./breaks.ts";
import type { Stepper } from "./stepper.ts";

export interface Schedule {
  end: number;
  /** The step or, with `accuracy`, the longest one. */
  step: number;
  /** The error allowed in one step, if the steps adapt. */
  accuracy?: number;
}

export interface Observer {
  /** A run or a period starts, and any before it is to be forgotten. */
  begin(): void;
  step(): void;
}

/** What is stepped: a field, or temperatures. `attempt` gives the reason if a step fails. */
export interface Steps {
  time: number;
  tally: { cuts: number };
  effort: { cuts: number };
  attempt(end: number, step: number): string | undefined;
  accept(end: number, step: number): void;
}

function stopped({ time }: Steps, step: number, cause: string, remedy: string): ConvergenceError {
  return new ConvergenceError(
    `The run stopped at t = ${formatNumber(time)} s: in a step of ${
      formatNumber(step, 3)
    } s, ${cause}. ${remedy}`,
  );
}

const REMEDY =
  "Check the sources and the materials there, or try a shorter step, another lineSearch or more cuts.";

/** Goes to `end` in one step or, if that fails, in two halves. */
function advance(stepper: Steps, end: number, step: number, cuts: number): void {
  const failure = stepper.attempt(end, step);
  if (!failure) return stepper.accept(end, step);
  if (cuts === 0) throw stopped(stepper, step, failure, REMEDY);
  stepper.tally.cuts++;
  advance(stepper, end - step / 2, step / 2, cuts - 1);
  advance(stepper, end, step / 2, cuts - 1);
}

export function* evenly(stepper: Steps, { end, step }: Schedule): Iterable<void> {
  const count = Math.ceil(end / step - 1e-6);
  for (let n = Math.round(stepper.time / step) + 1; n <= count && stepper.time < end; n++) {
    const short = n === count && n * step - end > 1e-6 * step;
    advance(stepper, n === count ? end : n * step, short ? end - stepper.time : step, stepper.effort.cuts);
    yield;
  }
}

/** The share η of the greatest energy so far that sets the floor of the error's scale (Benderskaya et al., 2004). */
const FLOOR = 0.01;
const SHORTEST = 1e-12;

function* adaptively(stepper: Stepper, { end, step: longest, accuracy }: Required<Schedule>): Iterable<void> {
  const { system, tally, effort } = stepper, signals = signalsOf(system.terms);
  for (let wanted = Math.min(longest, stepper.wanted), failures = 0; stepper.time < end;) {
    const { time } = stepper,
      left = end - time,
      last = left <= wanted * (1 + 1e-6),
      planned = last ? left : Math.min(wanted, left / 2);
    const target = last ? end : time + planned, next = beforeJump(signals, time, target, SHORTEST * end);
    const step = next === target ? planned : next - time, failure = stepper.attempt(next, step);
    if (failure) {
      if (failures++ >= effort.cuts) throw stopped(stepper, step, failure, REMEDY);
      tally.cuts++;
      wanted = step / 2;
      continue;
    }
    const energy = Math.abs(system.energyProduct()(stepper.error, stepper.error));
    const error = energy && Math.sqrt(energy / (system.energy + FLOOR * system.peakEnergy)) / accuracy;
    const factor = Math.max(0.1, Math.min(3, 0.9 / Math.cbrt(error)));
    // A step that stays the same lets a linear problem keep its factors.
    if (next === target || factor < 0.9) {
      wanted = Math.min(longest, factor >= 0.9 && factor < 1.3 ? step : factor * step);
    }
    if (error <= 1.2) {
      failures = 0;
      stepper.accept(next, step);
      stepper.wanted = wanted;
      yield;
    } else if (tally.rejections++, wanted < SHORTEST * end) {
      throw stopped(
        stepper,
        step,
        "the error stays above the accuracy",
        'A source or a switch forces a current to jump. Give the jump a rise time, or use integrator: "bdf2".',
      );
    }
  }
}

/** Steps on from the stepper's time, and yields at each step that belongs in the result. */
export function march(stepper: Stepper, schedule: Schedule): Iterable<void> {
  const { accuracy } = schedule;
  return accuracy === undefined ? evenly(stepper, schedule) : adaptively(stepper, { ...schedule, accuracy });
}

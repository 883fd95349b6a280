/** The part that moves, within one stage of a time step. Its position and speed take the integrator's own formula. */
import { formatNumber } from "../../numerics/text.ts";
import type { Stage } from "../system/stage.ts";
import type { System } from "../system/system.ts";
import { combine } from "../system/terms.ts";

const MOST_ROUNDS = 30;

/** The field's force along the motion, as the virtual work of the ties. The outside supplies −force·speed. */
export function measurePush(system: System): number {
  const { x, force, pulls, terms: { ties, mover, input } } = system, slaves = [...system.rows!.keys()];
  const [ahead, behind] = [1, -1].map((sign) => ties!.rowsAt(x[mover!.position] + sign * ties!.nudge));
  const slope = slaves.reduce(
    (sum, slave, n) => sum + pulls[n] * (combine(ahead.get(slave)!, x) - combine(behind.get(slave)!, x)),
    0,
  ) / (2 * ties!.nudge);
  x[mover!.push] = input === "b" ? -slope : slope;
  force[mover!.speed] = -x[mover!.push];
  return x[mover!.push];
}

/** Solves a stage. Where forces move the part, the secant method finds the position at which they balance. */
export function solveMoving(system: System, stage: Stage): ReturnType<Stage["solve"]> {
  const { terms: { mover, ties }, origin, tau, time, x } = system;
  if (!mover) return stage.solve();
  const { path, mass, load, stops } = mover.motion, from = origin[mover.position], pace = origin[mover.speed];
  let iterations = 0;
  const solveAt = (position: number, stopped = false): ReturnType<Stage["solve"]> => {
    system.place(position, stopped ? 0 : (position - from) / tau);
    const outcome = stage.solve();
    if (!outcome.failure) measurePush(system);
    return { ...outcome, iterations: iterations += outcome.iterations };
  };
  if (path) return solveAt(path(time));

  const within = (position: number): number => Math.max(stops[0], Math.min(stops[1], position));
  const reachOf = (position: number, push: number): number =>
    from + tau * (pace + tau * (push + load(time, position, (position - from) / tau)) / mass);
  let position = within(reachOf(from + tau * pace, origin[mover.push])), last: [number, number] | undefined;
  for (let round = 0;; round++) {
    const outcome = solveAt(position, position === stops[0] || position === stops[1]);
    const gap = reachOf(position, x[mover.push]) - position,
      allowed = 1e-4 * Math.abs(position - from - tau * pace) + 1e-7 * ties!.nudge;
    if (outcome.failure || Math.abs(within(position + gap) - position) <= allowed) return outcome;
    if (round === MOST_ROUNDS) {
      return {
        ...outcome,
        failure: `the forces found no balance near the position ${formatNumber(position)}`,
      };
    }
    const slope = last ? (gap - last[1]) / (position - last[0]) : -1;
    [last, position] = [[position, gap], within(position - gap / (slope < 0 ? slope : -1))];
  }
}

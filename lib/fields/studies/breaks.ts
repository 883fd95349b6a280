/** Jumps of the sources and switches. No stage lies at the start of a step, so its error estimate can miss them. */
import type { Terms } from "../system/terms.ts";

type Signal = (time: number) => number;

export function signalsOf({ loads, prescribed, valves, mover }: Terms): Signal[] {
  const switches = valves.flatMap(({ closed }) => closed ? (time: number) => Number(closed(time)) : []);
  return [
    ...[...loads, ...prescribed].map(({ source }) => source.at),
    ...switches,
    ...mover?.motion.path ? [mover.motion.path] : [],
  ];
}

/** Closes in on the quarter whose rise differs most from the others'. A smooth signal's differences soon vanish. */
function jumpIn(signal: Signal, from: number, to: number, resolution: number): number | undefined {
  let size = 0;
  while (to - from > resolution) {
    const times = [0, 1, 2, 3, 4].map((n) => n === 4 ? to : from + n * (to - from) / 4),
      values = times.map(signal);
    const rises = values.slice(1).map((value, n) => value - values[n]),
      [, low, high] = rises.toSorted((a, b) => a - b);
    const oddness = rises.map((rise) => Math.abs(rise - (low + high) / 2)),
      oddest = oddness.indexOf(Math.max(...oddness));
    size ||= Math.max(...values.map(Math.abs));
    if (oddness[oddest] <= 1e-5 * size) return undefined;
    [from, to] = [times[oddest], times[oddest + 1]];
  }
  return from;
}

/** The last instant before the first jump after `from`, or else `to`. */
export function beforeJump(signals: Signal[], from: number, to: number, resolution: number): number {
  for (const signal of signals) {
    for (
      let jump;
      to - from > 8 * resolution &&
      (jump = jumpIn(signal, from + 4 * resolution, to, resolution)) !== undefined;
    ) to = jump;
  }
  return to;
}

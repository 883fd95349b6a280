/** Finds the whole cycles in a run of rows. */
import { peak } from "../numerics/arrays.ts";
import { noiseLevel, reversals } from "../numerics/noise.ts";
import { halfRange } from "./loop.ts";
import { findPeriod } from "./period.ts";
import { numbered, part, type Run } from "./run.ts";

/** The end of the cycle that begins at `start`: where the path, having been to both sides, is back there. */
function endOfCycle({ h, b }: Run, start: number, scales: number[]): number | undefined {
  const distance = (i: number, j: number): number =>
    Math.hypot((h[i] - h[j]) / scales[0], (b[i] - b[j]) / scales[1]);
  let low = h[start], high = low, farthest = 0, nearest = -1;
  for (let i = start + 1; i < h.length; i++) {
    const away = distance(i, start);
    if (nearest >= 0 && (away > distance(nearest, start) || away > 0.3 * farthest)) break;
    [low, high, farthest] = [Math.min(low, h[i]), Math.max(high, h[i]), Math.max(farthest, away)];
    const reach = Math.max(1.5 * Math.max(distance(start, start + 1), distance(i, i - 1)), 0.01 * farthest);
    if (Math.abs(low + high) < 0.25 * (high - low) && away <= Math.min(reach, 0.3 * farthest)) nearest = i;
  }
  if (nearest < 0) return undefined;
  // A sample that begins the next cycle is left to it, unless it only repeats the first.
  const goesOn = nearest + 1 < h.length &&
    distance(nearest + 1, start + 1) < 0.5 * distance(start, start + 1) + distance(nearest, start);
  return goesOn ? nearest : nearest + 1;
}

/** The rows at which cycles begin and the last one ends, from `first` on, by where the path closes. */
function closings(run: Run, first: number, scales: number[]): number[] {
  const bounds = [first];
  for (
    let start = first, end;
    start < run.h.length - 3 && (end = endOfCycle(run, start, scales));
    start = end
  ) bounds.push(end);
  return bounds;
}

/** The same by the period, for a run so noisy that it has no one point of closing. */
function periods({ h, b }: Run, first: number, swings: number[]): number[] | undefined {
  const meanStep = 2 * halfRange(h) * (swings.length - 1) / h.length;
  const period = swings.length > 5 && noiseLevel(h) > meanStep / 20 ? findPeriod([h, b]) : undefined;
  if (period === undefined) return undefined;
  const count = Math.floor((h.length + 0.5 - first) / period);
  return Array.from({ length: count + 1 }, (_, n) => Math.min(h.length, first + Math.round(n * period)));
}

/** The whole cycles in a run, or the run itself if it is one loop or some other history. */
export function cyclesOf(run: Run, notes: string[]): Run[] {
  const { h, b } = run, turns = reversals(h, 0.02), scales = [halfRange(h) || 1, halfRange(b) || 1];
  const fromOrigin = Math.abs(h[0]) < 0.05 * peak(h) && Math.abs(b[0]) < 0.5 * peak(b);
  if (turns.length < 4 || (turns.length === 4 && !fromOrigin)) return [run];
  const swings = reversals(h, 0.4);
  const comesBack = [h, b].every((values, n) =>
    Math.abs(values[values.length - 1] - values[0]) < 0.3 * scales[n]
  );
  // Cycles begin at the first row, or else after an initial curve.
  for (const first of [0, swings[1]]) {
    const closed = closings(run, first, scales), end = closed[closed.length - 1];
    if (closed.length < 2 || swings.filter((at) => at > end + 1).length > 2) continue;
    if (closed.length === 2 && comesBack && swings.length <= 4) return [run];
    const regular = periods(run, first, swings),
      bounds = regular?.length === closed.length ? regular : closed;
    const unused = first + h.length - bounds[bounds.length - 1];
    if (unused > 3) {
      notes.push(
        `${unused} rows outside the whole cycles were left out. Give { split: false } to keep one history.`,
      );
    }
    return numbered(bounds.slice(1).map((stop, n) => part(run, bounds[n], stop)), "cycle");
  }
  return [run];
}

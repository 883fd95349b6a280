/** Picks the samples of a long curve that a reader can see, so that a figure stays small and keeps its peaks. */
import { extent } from "../numerics/arrays.ts";

/** In a list of indices, marks a place where the pen lifts. */
export const GAP = -1;

/** The curve is judged on a square of this many pixels, which is finer than print. */
const RESOLUTION = 2000;

function toPixels(values: Float64Array): Float64Array {
  const [least, greatest] = extent(values), scale = RESOLUTION / (greatest - least || 1);
  return values.map((value) => (value - least) * scale);
}

/** For x that only rises: the first, lowest, highest and last sample in each column. */
function columnExtremes(x: Float64Array, y: Float64Array, columns: number): number[] {
  const kept: number[] = [], column = (i: number): number => Math.floor(x[i] * columns / RESOLUTION);
  for (let first = 0, last = 0; first < x.length; first = ++last) {
    let lowest = first, highest = first;
    while (last + 1 < x.length && column(last + 1) === column(first)) {
      if (y[++last] < y[lowest]) lowest = last;
      if (y[last] > y[highest]) highest = last;
    }
    kept.push(...[...new Set([first, lowest, highest, last])].sort((i, j) => i - j));
  }
  return kept;
}

/** Douglas and Peucker's method, in stretches short enough to keep its cost linear. */
function simplify(x: Float64Array, y: Float64Array, peaks: Set<number>): number[] {
  const kept = [0];
  const split = (first: number, last: number): void => {
    const dx = x[last] - x[first], dy = y[last] - y[first], perLength = 1 / (dx * dx + dy * dy || 1);
    let farthest = -1, distance = 0.25;
    for (let i = first + 1; i < last; i++) {
      const along = Math.max(0, Math.min(1, ((x[i] - x[first]) * dx + (y[i] - y[first]) * dy) * perLength));
      const squared = (x[i] - x[first] - along * dx) ** 2 + (y[i] - y[first] - along * dy) ** 2;
      if (squared > distance) [farthest, distance] = [i, squared];
    }
    if (farthest < 0) return void kept.push(last);
    split(first, farthest);
    split(farthest, last);
  };
  for (let first = 0, last = 1; last < x.length; last++) {
    if (last - first < 512 && last < x.length - 1 && !peaks.has(last)) continue;
    split(first, last);
    first = last;
  }
  return kept;
}

/** Keeps the segments that put ink into a cell that had none, or gives up once they exceed the budget. */
function newInk(
  x: Float64Array,
  y: Float64Array,
  path: number[],
  cell: number,
  peaks: Set<number>,
  budget: number,
): number[] | undefined {
  const side = Math.ceil(RESOLUTION / cell) + 2, inked = new Uint8Array(side * side), kept: number[] = [];
  for (let n = 1; n < path.length && kept.length <= budget; n++) {
    const from = path[n - 1], to = path[n], dx = x[to] - x[from], dy = y[to] - y[from];
    const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)) / cell) || 1;
    let fresh = peaks.has(from) || peaks.has(to);
    for (let step = 0; step <= steps; step++) {
      const at = Math.floor((y[from] + dy * step / steps) / cell + 0.5) * side +
        Math.floor((x[from] + dx * step / steps) / cell + 0.5);
      fresh ||= inked[at] === 0;
      inked[at] = 1;
    }
    if (!fresh) continue;
    // A short stretch without new ink is bridged, so that a lone line does not break up.
    const last = kept[kept.length - 1];
    if (last === undefined) kept.push(from);
    else if (last !== from && Math.hypot(x[last] - x[from], y[last] - y[from]) > 2 * cell) {
      kept.push(GAP, from);
    }
    kept.push(to);
  }
  return kept.length <= budget ? kept : undefined;
}

/** The indices to draw: at most about `budget`, always with the extremes of x and y among them. */
export function decimate(xValues: Float64Array, yValues: Float64Array, budget: number): number[] {
  if (xValues.length <= Math.min(budget, 200)) return Array.from(xValues.keys());
  const x = toPixels(xValues), y = toPixels(yValues);
  const peaks = new Set(
    [xValues, yValues].flatMap((values) => extent(values).map((end) => values.indexOf(end))),
  );
  const path = simplify(x, y, peaks);
  if (path.length <= budget) return path;
  if (x.every((value, i) => i === 0 || value >= x[i - 1])) {
    return columnExtremes(x, y, Math.min(1200, budget / 4));
  }
  for (let cell = 2; cell < 2 * RESOLUTION; cell *= 1.5) {
    const kept = newInk(x, y, path, cell, peaks, budget);
    if (kept) return kept;
  }
  return [...peaks].sort((i, j) => i - j);
}

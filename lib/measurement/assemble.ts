/** Finds the loops in rows of H and B, which may hold several, parts of one, or reversal curves. */
import { extent, peak } from "../numerics/arrays.ts";
import { reversals } from "../numerics/noise.ts";
import { Branch, toLoop } from "./branch.ts";
import { halfRange, Loop } from "./loop.ts";
import type { Recording } from "./measurement.ts";

/** Rows as a file has them. */
export interface Run {
  h: Float64Array;
  b: Float64Array;
  t?: Float64Array;
  frequency?: number;
  label?: string;
  breaks?: number[];
  shape?: Recording["shape"];
}

function part(run: Run, from: number, to: number): Run {
  const { h, b, t, frequency, label } = run;
  return { h: h.subarray(from, to), b: b.subarray(from, to), t: t?.subarray(from, to), frequency, label };
}

function cutAt(run: Run, starts: number[]): Run[] {
  return [0, ...starts].map((start, n) => part(run, start, starts[n] ?? run.h.length));
}

/** Gives the parts of a run labels of their own. */
function numbered(runs: Run[], word: string): Run[] {
  return runs.length === 1
    ? runs
    : runs.map((run, n) => ({ ...run, label: [run.label, `${word} ${n + 1}`].filter(Boolean).join(", ") }));
}

const isMonotone = ({ h }: Run): boolean => reversals(h, 0.02).length === 2;

function goesRound(run: Run): boolean {
  const { h } = run;
  return h.length >= 8 && !isMonotone(run) && Math.abs(h[h.length - 1] - h[0]) < 0.5 * halfRange(h);
}

/** Rising curves from many fields, each down to another, are reversal curves. */
function areReversalCurves(runs: Run[]): boolean {
  const starts = runs.map(({ h }) => h[0]),
    sorted = starts.every((h, n) => n === 0 || (h - starts[n - 1]) * (starts[1] - starts[0]) > 0);
  return runs.length >= 3 && sorted &&
    runs.every((run) => isMonotone(run) && run.h[run.h.length - 1] >= run.h[0]);
}

/** Parts a run where the field leaps back, or at blank lines if those part whole loops. */
function separate(run: Run): Run[] {
  const { h } = run, atBreaks = cutAt(run, run.breaks ?? []);
  if (atBreaks.length > 1 && atBreaks.every(goesRound)) return numbered(atBreaks, "loop");
  if (areReversalCurves(atBreaks) && atBreaks.some((piece) => piece.h.length > 2)) {
    return numbered(atBreaks, "curve");
  }
  const turns = reversals(h),
    leaps = turns.filter((at, n) => at - turns[n - 1] === 1 && n < turns.length - 1);
  const pieces = cutAt(run, leaps),
    branches = pieces.length === 2 && pieces.every((piece) => piece.h.length >= 4 && isMonotone(piece));
  return branches
    ? pieces
    : areReversalCurves(pieces) && h.length > 3 * pieces.length
    ? numbered(pieces, "curve")
    : [run];
}

/** Joins each run that has not gone round to the next, if that carries on from its end. */
function mend(runs: Run[]): Run[] {
  const mended: Run[] = [];
  for (const run of runs) {
    const last = mended.at(-1),
      carriesOn = (before: Float64Array, after: Float64Array): boolean => {
        const around = [...before.subarray(-4), ...after.subarray(0, 4)],
          seam = Math.min(4, before.length) - 1;
        const steps = around.slice(1).map((value, i) => value - around[i]);
        return Math.abs(steps[seam]) <= 2 * peak(steps.toSpliced(seam, 1));
      };
    if (
      !last || run.shape || last.frequency !== run.frequency || goesRound(last) || goesRound(run) ||
      !carriesOn(last.h, run.h) || !carriesOn(last.b, run.b)
    ) {
      mended.push(run);
      continue;
    }
    const [h, b, t] = (["h", "b", "t"] as const).map((key) =>
      Float64Array.from([...last[key] ?? [], ...run[key] ?? []])
    );
    const timed = t.length === h.length && t[last.h.length] > t[last.h.length - 1];
    mended[mended.length - 1] = { h, b, t: timed ? t : undefined, frequency: run.frequency };
  }
  return mended;
}

/** Two sweeps over the same range are the branches of one loop, whichever way their rows run. The upper one falls. */
function joinBranches(first: Run, second: Run | undefined): Run | undefined {
  if (!second || !isMonotone(first) || !isMonotone(second) || first.frequency !== second.frequency) {
    return undefined;
  }
  const ends = [first, second].map(({ h }) => extent(h)), [[low, high]] = ends;
  if (low >= 0 || high <= 0 || ends[1].some((end, n) => Math.abs(end - ends[0][n]) > 0.05 * (high - low))) {
    return undefined;
  }
  const area = ({ h, b }: Run): number =>
    b.reduce((total, value, i) => i === 0 ? 0 : total + (value + b[i - 1]) * (h[i] - h[i - 1]), 0) /
    (h[h.length - 1] - h[0]);
  const [upper, lower] = area(first) > area(second) ? [first, second] : [second, first];
  const ordered = (run: Run, field: "h" | "b", falling: boolean): Float64Array =>
    (run.h[0] > run.h[run.h.length - 1]) === falling ? run[field] : run[field].toReversed();
  const [h, b] = (["h", "b"] as const).map((field) =>
    Float64Array.from([...ordered(upper, field, true), ...ordered(lower, field, false)])
  );
  return { h, b, frequency: first.frequency, label: first.label === second.label ? first.label : undefined };
}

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

/** The whole cycles in a run, or the run itself if it is one loop or some other history. */
function cyclesOf(run: Run, notes: string[]): Run[] {
  const { h, b } = run, turns = reversals(h, 0.02), scales = [halfRange(h) || 1, halfRange(b) || 1];
  const fromOrigin = Math.abs(h[0]) < 0.05 * peak(h) && Math.abs(b[0]) < 0.5 * peak(b);
  if (turns.length < 4 || (turns.length === 4 && !fromOrigin)) return [run];
  const swings = reversals(h, 0.4),
    comesBack = [h, b].every((values, n) =>
      Math.abs(values[values.length - 1] - values[0]) < 0.3 * scales[n]
    );
  for (const first of [0, swings[1]]) {
    const cycles: Run[] = [];
    let start = first;
    for (let end; start < h.length - 3 && (end = endOfCycle(run, start, scales)); start = end) {
      cycles.push(part(run, start, end));
    }
    const rest = h.length - start, restTurns = swings.filter((at) => at > start + 1).length;
    if (cycles.length === 0 || restTurns > 2) continue;
    if (cycles.length === 1 && comesBack && swings.length <= 4) return [run];
    if (first + rest > 3) {
      notes.push(
        `${
          first + rest
        } rows before or after the whole cycles were left out. Give { split: false } to keep one history.`,
      );
    }
    return numbered(cycles, "cycle");
  }
  return [run];
}

export function assembleLoops(given: Run[], split: boolean, place: string, notes: string[]): Loop[] {
  const runs = split && !areReversalCurves(given)
    ? mend(given).flatMap((run) => run.shape ? run : separate(run))
    : given;
  if (runs.every(({ shape }) => shape === "reversal curve") || areReversalCurves(runs)) {
    return runs.map(({ h, b, label }) => new Branch({ h, b, label, start: "saturated" }, place));
  }
  const loops: Loop[] = [];
  for (let n = 0; n < runs.length; n++) {
    const joined = joinBranches(runs[n], runs[n + 1]), whole = joined ?? (runs[n].shape && runs[n]);
    for (
      const { h, b, t, frequency, label } of whole ? [whole] : split ? cyclesOf(runs[n], notes) : [runs[n]]
    ) {
      const data = { h, b, t, frequency, label }, where = label ? `${place}, ${label}` : place;
      loops.push(whole ? new Loop(data, where) : toLoop(data, where));
    }
    if (joined) n++;
  }
  return loops;
}

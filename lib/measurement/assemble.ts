/** Finds the loops in rows of H and B, which may hold several, parts of one, or reversal curves. */
import { extent, peak } from "../numerics/arrays.ts";
import { reversals } from "../numerics/noise.ts";
import { Branch, toLoop } from "./branch.ts";
import { cyclesOf } from "./cycles.ts";
import { halfRange, Loop } from "./loop.ts";
import { concatenate, cutAt, goesRound, isMonotone, numbered, type Run } from "./run.ts";

/** Rising curves from many fields, each down to another, are reversal curves. */
function areReversalCurves(runs: Run[]): boolean {
  const starts = runs.map(({ h }) => h[0]),
    sorted = starts.every((h, n) => n === 0 || (h - starts[n - 1]) * (starts[1] - starts[0]) > 0);
  return runs.length >= 3 && sorted &&
    runs.every((run) => isMonotone(run) && run.h[run.h.length - 1] >= run.h[0]);
}

/** Whether the pieces together are whole cycles, more than there are pieces, and a cut misses their ends by over `slack` rows. */
function cutsACycle(pieces: Run[], slack: number): boolean {
  const [cuts, ends] = [pieces, cyclesOf(concatenate(pieces), [])].map((runs) => {
    let rows = 0;
    return runs.map(({ h }) => rows += h.length);
  });
  const near = new Set(ends.flatMap((end) => [end - slack, end, end + slack]));
  return ends.length > cuts.length && ends.at(-1) === cuts.at(-1) && !cuts.every((cut) => near.has(cut));
}

/** Parts a run where the field leaps back, or at blank lines if those part whole loops. */
function separate(run: Run): Run[] {
  const { h } = run, atBreaks = cutAt(run, run.breaks ?? []);
  if (atBreaks.length > 1 && atBreaks.every(goesRound) && !cutsACycle(atBreaks, 0)) {
    return numbered(atBreaks, "loop");
  }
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

/** How far apart the start of one run and the end of another lie, on the scale of a loop. */
function gap(from: Run, to: Run, { h, b }: Run): number {
  return Math.hypot((to.h.at(-1)! - from.h[0]) / halfRange(h), (to.b.at(-1)! - from.b[0]) / halfRange(b));
}

/** Whether one of two runs is a loop by itself, which the other does not help to close. */
function standsAlone(first: Run, second: Run): boolean {
  const round = [first, second].filter(goesRound), [loop] = round;
  if (!loop || (round.length === 1 && gap(first, second, loop) < gap(loop, loop, loop))) return false;
  return !cutsACycle([first, second], 1);
}

/** Whether the step from one run to the next is no longer than those on either side of it, and they belong together. */
function carriesOn(first: Run, second: Run): boolean {
  if (second.shape || first.frequency !== second.frequency) return false;
  return (["h", "b"] as const).every((field) => {
    const before = first[field].subarray(-4), around = [...before, ...second[field].subarray(0, 4)];
    const steps = around.slice(1).map((value, i) => value - around[i]), seam = before.length - 1;
    const rounding = 1e-3 * peak(around);
    return Math.abs(steps[seam]) <= Math.max(2 * peak(steps.toSpliced(seam, 1)), rounding);
  }) && !standsAlone(first, second);
}

/** Joins the parts of a curve that a remark or a column of segments has parted. */
function mend(runs: Run[]): Run[] {
  const chains: Run[][] = [];
  runs.forEach((run, n) =>
    n > 0 && carriesOn(runs[n - 1], run) ? chains[chains.length - 1].push(run) : chains.push([run])
  );
  return chains.map((chain) => chain.length === 1 ? chain[0] : concatenate(chain));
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

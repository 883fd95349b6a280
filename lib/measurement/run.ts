import { peak } from "../numerics/arrays.ts";
import { reversals } from "../numerics/noise.ts";
import { halfRange } from "./loop.ts";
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

export function part(run: Run, from: number, to: number): Run {
  const { h, b, t, frequency, label } = run;
  return { h: h.subarray(from, to), b: b.subarray(from, to), t: t?.subarray(from, to), frequency, label };
}

export function cutAt(run: Run, starts: number[]): Run[] {
  return [0, ...starts].map((start, n) => part(run, start, starts[n] ?? run.h.length));
}

export function concatenate(runs: Run[]): Run {
  const [h, b, t] = (["h", "b", "t"] as const).map((key) => {
    const parts = runs.map((run) => run[key] ?? []),
      all = new Float64Array(parts.reduce((rows, { length }) => rows + length, 0));
    let at = 0;
    for (const values of parts) {
      all.set(values, at);
      at += values.length;
    }
    return all;
  });
  const timed = t.length === h.length && t.every((time, i) => i === 0 || time > t[i - 1]);
  return { h, b, t: timed ? t : undefined, frequency: runs[0].frequency };
}

/** Gives the parts of a run labels of their own. */
export function numbered(runs: Run[], word: string): Run[] {
  return runs.length === 1
    ? runs
    : runs.map((run, n) => ({ ...run, label: [run.label, `${word} ${n + 1}`].filter(Boolean).join(", ") }));
}

export const isMonotone = ({ h }: Run): boolean => reversals(h, 0.02).length === 2;

/** Whether a run comes back to its start, and is more than the few rows around the tip of a larger loop. */
export function goesRound(run: Run): boolean {
  const { h, b } = run, amplitude = halfRange(h);
  if (h.length < 8 || amplitude <= 0.01 * peak(h) || isMonotone(run)) return false;
  const longestStep = peak(b.subarray(1).map((value, i) => value - b[i]));
  return Math.abs(h[h.length - 1] - h[0]) < 0.5 * amplitude &&
    Math.abs(b[b.length - 1] - b[0]) < Math.max(0.5 * halfRange(b), 1.5 * longestStep);
}

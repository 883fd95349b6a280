import { bhTable } from "../materials/saturable.ts";
import { risingCurve, valueOn } from "../measurement/envelope.ts";
import { interpolate, tabulate } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import type { FitRequest, Identification, Identifier } from "./identification.ts";

/** The points at which both columns rise above all before, from the origin on. */
export function strictlyRising(h: ArrayLike<number>, b: ArrayLike<number>): { h: number[]; b: number[] } {
  const table = { h: [0], b: [0] };
  for (let i = 0; i < h.length; i++) {
    if (!(h[i] > table.h[table.h.length - 1] && b[i] > table.b[table.b.length - 1])) continue;
    table.h.push(h[i]);
    table.b.push(b[i]);
  }
  if (table.h.length > 1) return table;
  throw new InputError("fit: B does not rise with H in these data. Check the columns and their signs.");
}

const MOST_POINTS = 200;

function identify({ loops, weights }: FitRequest): Identification {
  const largest = loops.filter((_, n) => weights[n] > 0).reduce((best, loop) =>
    loop.bPeak > best.bPeak ? loop : best
  );
  const curve = risingCurve(largest.h.map(Math.abs), largest.b.map((b, i) => b * Math.sign(largest.h[i])));
  const { hPeak, bPeak } = largest,
    length = curve.x.map((h, i) => h / hPeak + curve.y[i] / bPeak),
    end = length[length.length - 1];
  const h = curve.x.length <= MOST_POINTS
    ? curve.x
    : tabulate(60, (n) => interpolate(length, curve.x, end * (n + 1) / 60));
  return {
    model: bhTable(strictlyRising(h, h.map((field) => valueOn(curve, field)))),
    method: "a monotone table through the largest curve",
  };
}

export const BH_TABLE: Identifier = { keys: [], identify };

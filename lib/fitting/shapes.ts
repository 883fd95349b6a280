/** What sort of loop a measured one is, and the curves that follow from it. */
import { Branch } from "../measurement/branch.ts";
import { Envelope } from "../measurement/envelope.ts";
import { Loop } from "../measurement/loop.ts";
import { extent, tabulate } from "../numerics/arrays.ts";
import { reversals } from "../numerics/noise.ts";
import { tourOf } from "./replay.ts";

function centred(values: Float64Array): boolean {
  const [least, greatest] = extent(values);
  return Math.abs(least + greatest) <= 0.1 * (greatest - least);
}

/** Whether a loop is centred on the origin and has no minor loops. */
export function isSymmetric(loop: Loop): boolean {
  if (!loop.closed || !centred(loop.h) || !centred(loop.b)) return false;
  const tour = tourOf(loop, "b");
  return reversals(tabulate(tour.length, (n) => loop.b[tour[n]]), 0.02).length === 3;
}

/** A lone branch from tip to tip is half of a symmetric loop. Anything else is returned as it is. */
export function completed(loop: Loop): Loop {
  const lone = loop instanceof Branch && loop.start === "saturated" && reversals(loop.h, 0.02).length === 2;
  if (!lone || loop.h[0] * loop.startDirection <= 0 || !centred(loop.h) || !centred(loop.b)) return loop;
  const [h, b] = [loop.h, loop.b].map((values) => [...values, ...values.map((value) => -value)]);
  return new Loop({ h, b, label: loop.label });
}

/** The curve midway between the branches of a symmetric loop, at equal B. */
function midline(loop: Loop): Loop {
  const envelope = new Envelope(loop.b, loop.h),
    b = envelope.evenNodes(Math.max(8, Math.min(60, loop.b.length >> 2)));
  return new Branch({ h: b.map((value) => envelope.middle(value)), b, label: loop.label });
}

/**
 * What a law without memory should follow. The midline of the largest symmetric loop stands for the anhysteretic
 * curve. Those of the inner loops do not, so they get no weight.
 */
export function anhystereticCurves(loops: Loop[], weights: number[]): { loops: Loop[]; weights: number[] } {
  const whole = loops.map(completed);
  const hysteretic = whole.map((loop, n) =>
    weights[n] > 0 && isSymmetric(loop) && loop.loss > 1e-4 * loop.hPeak * loop.bPeak
  );
  const largest = whole.reduce(
    (best, loop, n) => hysteretic[n] && (best < 0 || loop.bPeak > whole[best].bPeak) ? n : best,
    -1,
  );
  return {
    loops: loops.map((loop, n) => n === largest ? midline(whole[n]) : loop),
    weights: weights.map((weight, n) => hysteretic[n] && n !== largest ? 0 : weight),
  };
}

/** A loop as it would be measured under a sinusoidal B, if it does not depend on the rate. */
export function retimed(loop: Loop, frequency: number): Loop {
  const envelope = new Envelope(loop.b, loop.h), count = 512;
  const b = tabulate(count, (i) => envelope.amplitude * Math.cos(2 * Math.PI * i / count));
  const h = b.map((value, i) => i < count / 2 ? envelope.falling(value) : -envelope.falling(-value));
  return new Loop({ h, b, frequency, label: loop.label });
}

import { checkKeys, isList, readChoice, readNumber } from "../numerics/arguments.ts";
import { peak } from "../numerics/arrays.ts";
import { InputError, show } from "../numerics/errors.ts";
import { quantile, reversals } from "../numerics/noise.ts";
import { halfRange, Loop, type LoopData } from "./loop.ts";

/** The samples of an open curve, and the state from which its first sample was reached. */
export interface BranchData extends Omit<LoopData, "frequency" | "phase"> {
  start?: "demagnetised" | "saturated";
  startDirection?: 1 | -1;
}

/** The value of `y` where `x` first reaches zero. */
function atFirstZero(x: Float64Array, y: Float64Array): number | undefined {
  const i = x.findIndex((value, n) => value === 0 || value * x[n + 1] < 0);
  if (i < 0) return undefined;
  return x[i] === 0 ? y[i] : y[i] + (y[i + 1] - y[i]) * x[i] / (x[i] - x[i + 1]);
}

/**
 * A measured curve that does not close: a lone branch, a second quadrant, an initial curve, a reversal curve or any
 * other history. It can stand wherever a loop can, but has no loss.
 *
 * @param data.start The state before the first sample: "demagnetised" (default) or "saturated".
 * @param data.startDirection Which way it was saturated: 1 (default) or −1.
 * @example
 * ```ts
 * new Branch({ h: [0, -20, -40, -60], b: [1.1, 0.9, 0.2, -0.7], start: "saturated" }).coercivity;
 * ```
 */
export class Branch extends Loop {
  readonly start: "demagnetised" | "saturated";
  readonly startDirection: 1 | -1;

  constructor(data: BranchData, place = "Branch") {
    checkKeys(data, ["h", "b", "t", "label", "start", "startDirection"], place);
    super({ h: data.h, b: data.b, t: data.t, label: data.label }, place, 1);
    this.start = readChoice(data.start ?? "demagnetised", ["demagnetised", "saturated"], `${place}: start`);
    this.startDirection = readNumber(data.startDirection ?? 1, "", `${place}: startDirection`) < 0 ? -1 : 1;
  }

  override get closed(): boolean {
    return false;
  }

  override get loss(): number {
    throw new InputError(
      `${this.label ?? "This curve"} does not close, so it has no loss. Check .closed first.`,
    );
  }

  override get power(): undefined {
    return undefined;
  }

  override get coercivity(): number | undefined {
    const h = this.start === "saturated" ? atFirstZero(this.b, this.h) : undefined;
    return h && Math.abs(h);
  }

  override get remanence(): number | undefined {
    const b = this.start === "saturated" ? atFirstZero(this.h, this.b) : undefined;
    return b && Math.abs(b);
  }
}

/** A sweep in one direction: an initial curve if it leaves from the origin, and else a branch of the major loop. */
function loneBranch({ h, b, t, label }: Pick<Loop, "h" | "b" | "t" | "label">, place: string): Branch {
  // Noise is as large in saturation as elsewhere, whereas two branches meet there.
  const quiet = [b.subarray(0, 3 + b.length / 10), b.subarray(-3 - b.length / 10)]
    .map((end) => quantile(end.subarray(1).map((value, i) => Math.abs(value - end[i])), 0.5));
  const large = Math.max(0.15 * halfRange(b), 8 * Math.min(...quiet));
  const trend = Math.sign(b[b.length - 1] - b[0]),
    step = b.findIndex((value, i) => trend * (b[i - 1] - value) > large);
  if (step >= 0) {
    throw new InputError(
      `${place}: H runs one way, but B leaps back at sample ${step}, as if a loop had been sorted by H. ` +
        "Give the rows in the order of time, or remove the spike.",
    );
  }
  const nearest = h[0] ** 2 < h[h.length - 1] ** 2 ? 0 : h.length - 1;
  // The falling branch passes above the origin, whichever way the rows run.
  const above = atFirstZero(h, b) ?? -(atFirstZero(b, h) ?? (h[nearest] * b[nearest] > 0 ? 0 : h[nearest]));
  const initial = h[0] * h[h.length - 1] >= 0 && h[nearest] * b[nearest] >= 0 &&
    (Math.abs(above) <= 0.02 * peak(b) ||
      (atFirstZero(h, b) === undefined && Math.abs(h[nearest]) <= 0.02 * peak(h)));
  const forwards = initial ? nearest === 0 : (h[h.length - 1] < h[0]) === (above >= 0);
  const rows = forwards ? { h, b, t } : { h: h.toReversed(), b: b.toReversed() };
  return new Branch(
    initial
      ? { ...rows, label }
      : { ...rows, label, start: "saturated", startDirection: above >= 0 ? 1 : -1 },
    place,
  );
}

/** A loop if the samples go round, and otherwise the open curve that they are. */
export function toLoop(data: LoopData, place: string): Loop {
  const loop = new Loop({ ...data, frequency: data.t ? undefined : data.frequency }, place),
    { h, b, label } = loop;
  const t = data.t && loop.t, last = h.length - 1;
  if (halfRange(h) > 0 && reversals(h, 0.02).length === 2) return loneBranch({ h, b, t, label }, place);
  const leavesOrigin = Math.abs(h[0]) <= 0.01 * peak(h) && Math.abs(b[0]) <= 0.01 * peak(b);
  const longestStep = (values: Float64Array): number =>
    peak(values.subarray(1).map((value, i) => value - values[i]));
  const fallsShort = [h, b].some((values) =>
    Math.abs(values[last] - values[0]) > 3 * longestStep(values) + 0.02 * peak(values)
  );
  return leavesOrigin && (fallsShort || reversals(h, 0.02).length > 4)
    ? new Branch({ h, b, t, label }, place)
    : data.t && data.frequency
    ? new Loop(data, place)
    : loop;
}

/** One loop or a list of them, from Loops, traces or plain `{ h, b }`. Each is a copy, checked anew. */
export function readLoopList(loops: unknown, caller: string): Loop[] {
  const list = isList(loops) ? Array.from(loops) : [loops];
  if (list.length === 0) {
    throw new InputError(`${caller}: the list of loops is empty. Give at least one loop.`);
  }
  return list.map((entry, n) => {
    const place = `${caller}: loops[${n}]`;
    if (typeof entry !== "object" || entry === null || !("h" in entry && "b" in entry)) {
      throw new InputError(`${place} is ${show(entry)}. Give what readLoops returns, or { h, b }.`);
    }
    const { h, b, t, phase, frequency, label, timed, start, startDirection } = entry as
      & LoopData
      & BranchData
      & { timed?: boolean };
    const samples = { h, b, t: timed === false ? undefined : t, label };
    if (start !== undefined) return new Branch({ ...samples, start, startDirection }, place);
    const data = { ...samples, phase, frequency };
    return entry instanceof Loop ? new Loop(data, place) : toLoop(data, place);
  });
}

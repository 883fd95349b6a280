import {
  checkKeys,
  checkSameLength,
  POSITIVE,
  readNumber,
  readSamples,
  readTimes,
  type Samples,
} from "../numerics/arguments.ts";
import { extent, peak, sum, tabulate } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";

/** The samples of one cycle, in the order in which they were taken. */
export interface LoopData {
  h: Samples;
  b: Samples;
  t?: Samples;
  phase?: ArrayLike<number>;
  frequency?: Quantity;
  label?: string;
}

/** ∫H dB along the samples by the trapezoidal rule, back to the first one if `closed`. */
export function pathIntegral(h: Float64Array, b: Float64Array, closed: boolean): number {
  const last = h.length - 1;
  let total = closed ? (h[0] + h[last]) * (b[0] - b[last]) : 0;
  for (let i = 0; i < last; i++) total += (h[i] + h[i + 1]) * (b[i + 1] - b[i]);
  return total / 2;
}

/**
 * The values of `y` where `x` passes through zero, on its way up to its greatest value and on its way down. Noise or a
 * minor loop may make it cross several times on one way, and those are averaged. Undefined if it keeps its sign.
 */
export function zeroCrossings(x: Float64Array, y: Float64Array): [number, number] | undefined {
  const upward: number[] = [],
    downward: number[] = [],
    count = x.length,
    [bottom, top] = extent(x).map((end) => x.indexOf(end));
  for (let n = 0, way = upward; n < count; n++) {
    const j = (bottom + n) % count, i = (j + 1) % count;
    if (j === top) way = downward;
    if ((x[j] < 0) !== (x[i] < 0)) way.push(y[j] + (y[i] - y[j]) * x[j] / (x[j] - x[i]));
  }
  return upward.length > 0 ? [sum(upward) / upward.length, sum(downward) / downward.length] : undefined;
}

function halfGapAtZero(x: Float64Array, y: Float64Array): number | undefined {
  const crossings = zeroCrossings(x, y);
  return crossings && Math.abs(crossings[0] - crossings[1]) / 2;
}

export function halfRange(values: Float64Array): number {
  const [least, greatest] = extent(values);
  return (greatest - least) / 2;
}

/**
 * One cycle of H in A/m and B in T, with its figures of merit: `loss`, `coercivity`, `remanence`, `hPeak`, `bPeak`,
 * `permeability` and `power`. The last sample joins the first.
 *
 * @param data.t Times in s; or `phase`, the same in cycles. Without either, the samples are evenly spaced.
 * @param data.frequency In Hz. Without it, the period follows from `t`.
 * @example
 * ```ts
 * new Loop({ h: [100, 0, -100, 0], b: [1, 0.4, -1, -0.4], frequency: 50 }).loss;
 * ```
 */
export class Loop {
  readonly h: Float64Array;
  readonly b: Float64Array;
  readonly t?: Float64Array;
  /** The place of each sample in the cycle, from 0 to 1. */
  readonly phase: Float64Array;
  readonly frequency?: number;
  readonly label?: string;

  constructor(data: LoopData, place = "Loop", fewestSamples = 3) {
    checkKeys(data, ["h", "b", "t", "phase", "frequency", "label"], place);
    const h = this.h = readSamples(data.h, "A/m", `${place}: h`, fewestSamples);
    const b = this.b = readSamples(data.b, "T", `${place}: b`, fewestSamples);
    checkSameLength({ h, b }, place);
    this.label = data.label === undefined ? undefined : String(data.label);
    const frequency = data.frequency === undefined
      ? undefined
      : readNumber(data.frequency, "Hz", `${place}: frequency`, POSITIVE);
    if (data.t === undefined) {
      this.frequency = frequency;
      this.phase = data.phase ? readTimes(data.phase, h, place) : tabulate(h.length, (i) => i / h.length);
      this.t = frequency === undefined ? undefined : this.phase.map((phase) => phase / frequency);
      return;
    }
    this.t = readTimes(data.t, h, place);
    const last = h.length - 1, span = this.t[last] - this.t[0];
    const repeatsStart = Math.abs(h[last] - h[0]) <= 1e-9 * peak(h) &&
      Math.abs(b[last] - b[0]) <= 1e-9 * peak(b);
    this.frequency = frequency ?? (repeatsStart ? 1 : last / h.length) / span;
    this.phase = this.t.map((time, _, t) => (time - t[0]) * this.frequency!);
    if (span * this.frequency > 1.01) {
      throw new InputError(
        `${place}: t spans ${span} s, more than the period of ${
          1 / this.frequency
        } s. Give one cycle, and its frequency.`,
      );
    }
  }

  /** True, except in a {@linkcode Branch}. */
  get closed(): boolean {
    return true;
  }

  /** The energy lost in one cycle, ∮H dB, in J/m³. */
  get loss(): number {
    return pathIntegral(this.h, this.b, true);
  }

  /** The loss times the frequency, in W/m³. Undefined without a frequency. */
  get power(): number | undefined {
    return this.frequency && this.frequency * this.loss;
  }

  /** Half the loop's width at B = 0, in A/m. Undefined if B keeps its sign. */
  get coercivity(): number | undefined {
    return halfGapAtZero(this.b, this.h);
  }

  /** Half the loop's height at H = 0, in T. Undefined if H keeps its sign. */
  get remanence(): number | undefined {
    return halfGapAtZero(this.h, this.b);
  }

  /** The largest |H| in A/m. */
  get hPeak(): number {
    return peak(this.h);
  }

  /** The largest |B| in T. */
  get bPeak(): number {
    return peak(this.b);
  }

  /** The swing of B over the swing of H, in H/m. Undefined if H stands still. */
  get permeability(): number | undefined {
    const swing = halfRange(this.h);
    return swing > 0 ? halfRange(this.b) / swing : undefined;
  }
}

/** What messages and tables call the loop at an index. */
export function loopName(loop: { label?: string }, index: number): string {
  return loop.label ?? `loop ${index + 1}`;
}

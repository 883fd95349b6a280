/** A family of models with a few numbers to fit, and the coordinates in which the search moves. */
import type { Field } from "../materials/contract.ts";
import type { Model } from "../materials/model.ts";
import { halfRange, type Loop } from "../measurement/loop.ts";
import { peak } from "../numerics/arrays.ts";
import { MU0 } from "../numerics/constants.ts";
import type { Random } from "../numerics/random.ts";

export type Values = Record<string, number>;

export interface Parameter {
  name: string;
  unit: string;
  lower: number;
  upper: number;
  /** The size of a large change. Without it the search moves in the logarithm. */
  scale?: number;
  /** Makes `lower`, `upper` and `scale` multiples of this function of the parameters listed before. */
  relativeTo?(values: Values): number;
  /** Zero is an ordinary value, and no cause for a warning. */
  mayVanish?: boolean;
  /** What it cannot exceed by its meaning. */
  ceiling?: number;
}

export interface Family {
  parameters: Parameter[];
  /** The field that drives the model under the balanced objective. */
  input: Field;
  /** It has no loss to match. */
  lossless?: boolean;
  /** How many starting points to try. */
  starts: number;
  /** A plausible starting point. */
  guess(random: Random): Values;
  build(values: Values): Model<object>;
}

/** The sizes of the data, from which bounds and guesses follow. */
export interface Scales {
  hPeak: number;
  bPeak: number;
  /** The largest magnetisation in A/m. */
  mPeak: number;
  /** The half-width of the largest loop in A/m, or a stand-in where nothing encloses an area. */
  coercivity: number;
  /** The field at which the largest loop last reaches half of its peak magnetisation. */
  knee: number;
}

export function scalesOf(loops: readonly Loop[]): Scales {
  const hPeak = Math.max(...loops.map((loop) => loop.hPeak)),
    bPeak = Math.max(...loops.map((loop) => loop.bPeak));
  const largest = loops.find((loop) => loop.bPeak === bPeak)!;
  const { h } = largest, m = largest.b.map((b, i) => b / MU0 - h[i]), mPeak = Math.max(peak(m), 1e-9 * hPeak);
  const crossings = [-mPeak / 2, mPeak / 2].flatMap((level) =>
    Array.from(m).flatMap((value, i) =>
      (value - level) * (m[i + 1] - level) < 0
        ? h[i] + (h[i + 1] - h[i]) * (level - value) / (m[i + 1] - value)
        : []
    )
  );
  const knee = peak(crossings) || hPeak / 3;
  const width = largest.closed
    ? Math.abs(largest.loss) / (4 * halfRange(largest.b))
    : largest.coercivity ?? knee / 2;
  return { hPeak, bPeak, mPeak, coercivity: Math.min(Math.max(width, knee / 100), 2 * knee), knee };
}

/** The user's limits on parameters, in SI units. */
export interface Constraints {
  fixed: Values;
  bounds: Record<string, [number, number]>;
}

/** Maps the free parameters to unknowns in which a change of 1 is a large one. */
export class Coordinates {
  readonly free: Parameter[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor(readonly parameters: Parameter[], readonly constraints: Constraints) {
    this.free = parameters.filter(({ name }) => !(name in constraints.fixed)).map((parameter) => {
      if (!(parameter.name in constraints.bounds)) return parameter;
      const { name, unit, mayVanish, relativeTo } = parameter, [low, high] = constraints.bounds[name];
      // An open end falls back on the family's own, which is then absolute.
      const [ownLow, ownHigh] = relativeTo ? [0, 0.5] : [parameter.lower, parameter.upper];
      const upper = high < Infinity ? high : Math.max(ownHigh, 100 * low);
      const lower = low > 0 || (low === 0 && parameter.scale) ? low : Math.min(ownLow, upper / 100);
      const scale = lower > 0 && (relativeTo || !parameter.scale)
        ? undefined
        : Math.min(upper - lower, relativeTo ? 1e-3 : parameter.scale!);
      return { name, unit, mayVanish, lower, upper, scale };
    });
    this.lower = Float64Array.from(this.free, ({ lower, scale }) => scale ? lower / scale : Math.log(lower));
    this.upper = Float64Array.from(this.free, ({ upper, scale }) => scale ? upper / scale : Math.log(upper));
  }

  encode(values: Values): Float64Array {
    return Float64Array.from(this.free, ({ name, scale, relativeTo }) => {
      const value = values[name] / (relativeTo?.(values) ?? 1);
      return scale ? value / scale : Math.log(value);
    });
  }

  decode(x: Float64Array): Values {
    const values: Values = { ...this.constraints.fixed };
    this.free.forEach(({ name, scale, lower, upper, relativeTo }, j) => {
      const value = Math.max(lower, Math.min(upper, scale ? x[j] * scale : Math.exp(x[j])));
      values[name] = value * (relativeTo?.(values) ?? 1);
    });
    return Object.fromEntries(this.parameters.map(({ name }) => [name, values[name]]));
  }
}

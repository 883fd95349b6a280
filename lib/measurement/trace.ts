import { peak, sum, tabulate } from "../numerics/arrays.ts";
import { pathIntegral } from "./loop.ts";

/** The samples of a vector field, one array for each component. */
export interface Components {
  x: Float64Array;
  y: Float64Array;
  z?: Float64Array;
}

export function toComponents([x, y, z]: Float64Array[]): Components {
  return z ? { x, y, z } : { x, y };
}

export function toColumns({ x, y, z }: Components): Float64Array[] {
  return z ? [x, y, z] : [x, y];
}

export function magnitudes(columns: Float64Array[]): Float64Array {
  return tabulate(
    columns[0].length,
    (i) => Math.hypot(columns[0][i], columns[1]?.[i] ?? 0, columns[2]?.[i] ?? 0),
  );
}

/** H in A/m and B in T along a history. */
export class Trace {
  /** `t` is in seconds if `timed`, and is the sample number otherwise. */
  constructor(
    readonly t: Float64Array,
    readonly h: Float64Array,
    readonly b: Float64Array,
    readonly timed: boolean,
  ) {}

  /** The work done on the material, ∫H dB, in J/m³: what is stored plus what is lost. */
  get work(): number {
    return pathIntegral(this.h, this.b, false);
  }
}

/** Vector H in A/m and B in T along a history, as `h.x`, `h.y` and `h.z`. */
export class VectorTrace {
  /** `t` is in seconds if `timed`, and is the sample number otherwise. */
  constructor(
    readonly t: Float64Array,
    readonly h: Components,
    readonly b: Components,
    readonly timed: boolean,
  ) {}

  protected integral(closed: boolean): number {
    const b = toColumns(this.b);
    return sum(toColumns(this.h).map((h, axis) => pathIntegral(h, b[axis], closed)));
  }

  /** The work done on the material, ∫H·dB, in J/m³: what is stored plus what is lost. */
  get work(): number {
    return this.integral(false);
  }

  /** The largest |H| in A/m. */
  get hPeak(): number {
    return peak(magnitudes(toColumns(this.h)));
  }

  /** The largest |B| in T. */
  get bPeak(): number {
    return peak(magnitudes(toColumns(this.b)));
  }
}

/** One cycle of a vector field. The last sample joins the first. */
export class VectorLoop extends VectorTrace {
  constructor(t: Float64Array, h: Components, b: Components, readonly frequency?: number) {
    super(t, h, b, frequency !== undefined);
  }

  /** The energy lost in one cycle, ∮H·dB, in J/m³. */
  get loss(): number {
    return this.integral(true);
  }

  /** The loss times the frequency, in W/m³. Undefined without a frequency. */
  get power(): number | undefined {
    return this.frequency && this.frequency * this.loss;
  }
}

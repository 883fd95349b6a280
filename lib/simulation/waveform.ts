import type { Field } from "../materials/contract.ts";
import type { Components } from "../measurement/trace.ts";

/** What is known of a waveform beside its samples. */
export interface WaveformFacts {
  /** Whether `t` is in seconds. Without a frequency it counts cycles. */
  timed: boolean;
  /** The field that it is, if its peak came with a unit. */
  field?: Field;
}

/** Samples in time, to give to `simulate` or `steadyLoop` as `h` or `b`. */
export class Waveform<Values extends Float64Array | Components = Float64Array> implements WaveformFacts {
  readonly timed: boolean;
  readonly field?: Field;

  constructor(readonly t: Float64Array, readonly values: Values, facts: WaveformFacts) {
    this.timed = facts.timed;
    this.field = facts.field;
  }
}

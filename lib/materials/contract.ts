/** The one contract between material laws and whatever drives them. See docs/materials-contract.md. */

export type Dimension = 1 | 2 | 3;

/** Which field is given: H in A/m or B in T. The law yields the other. */
export type Field = "h" | "b";

/** One update of one material point. The caller makes it once, with {@linkcode createStep}, and reuses it. */
export interface Step {
  /** The given field at the end of the step. */
  input: Float64Array;
  /** Receives the other field. */
  output: Float64Array;
  /** Receives ∂output/∂input of this discrete update, row by row, if `needsTangent` is set. */
  tangent: Float64Array;
  needsTangent: boolean;
  /** The state at the start of the step: H, then B, then the law's own memory. All zeros is demagnetised. */
  committed: Float64Array;
  /** Receives the state at the end. Null writes none, and `committed` itself commits at once. */
  trial: Float64Array | null;
  /** Where this point's slice starts in both state arrays. */
  offset: number;
  /** The length of the step in seconds. Infinity is a static step. */
  dt: number;
  /** dB/dt is taken as (B − `rateOrigin`)/`dt`. Null stands for the committed B, which is implicit Euler. */
  rateOrigin: Float64Array | null;
}

/** What a law is asked for. */
export interface LawOptions {
  dimension: Dimension;
  input: Field;
  /** The relative error allowed inside one step, for laws that integrate. Default 1e-9. */
  tolerance?: number;
  /** How many nested reversals the state has room for, for laws that keep them. Default 64. */
  reversals?: number;
  /** Lets a law trade a little accuracy for a quick and continuous update, as field solvers need. */
  quick?: boolean;
}

/** A material made ready for one dimension and one input. It holds scratch space, so each thread needs its own. */
export interface Law {
  /** The length of one point's state. The layout is the same for either input. */
  readonly stateSize: number;
  /** Whether a blend of states is a state, which lets a search for the periodic state extrapolate. */
  readonly smoothState: boolean;
  update(step: Step): void;
}

/** An immutable law. Its memory lives in the state arrays of the caller. */
export interface Material {
  readonly kind: string;
  /** Whether the response depends on time, and not only on the path of the input. */
  readonly rateDependent: boolean;
  /** The field that the law is written in. Either field can drive it. Default "h". */
  readonly input?: Field;
  /** A field in A/m that erases the history. Undefined if the model has no saturation. */
  readonly saturationField?: number;
  law(options: LawOptions): Law;
}

/** Thrown by a law whose state has no room for one more reversal. The committed state is left as it was. */
export class ReversalOverflow extends Error {
  override name = "ReversalOverflow";
}

export const DEFAULT_TOLERANCE = 1e-9;
export const DEFAULT_REVERSALS = 64;
export const FIELD_UNITS: Readonly<Record<Field, string>> = { h: "A/m", b: "T" };

export function otherField(field: Field): Field {
  return field === "h" ? "b" : "h";
}

/** Where a field starts within a point's state. */
export function fieldOffset(field: Field, dimension: number): number {
  return field === "h" ? 0 : dimension;
}

/**
 * A static step for one demagnetised point, to drive a material law from your own solver.
 *
 * @example
 * ```ts
 * const law = preset("M330-50A").law({ dimension: 2, input: "b" });
 * const step = createStep(2, law.stateSize);
 * step.input.set([1.2, 0.3]);
 * law.update(step); // step.output is H, step.tangent is ∂H/∂B
 * step.committed.set(step.trial!); // accepts the step
 * ```
 */
export function createStep(dimension: Dimension, stateSize: number): Step {
  return {
    input: new Float64Array(dimension),
    output: new Float64Array(dimension),
    tangent: new Float64Array(dimension * dimension),
    needsTangent: true,
    committed: new Float64Array(stateSize),
    trial: new Float64Array(stateSize),
    offset: 0,
    dt: Infinity,
    rateOrigin: null,
  };
}

/** Writes the step's input and output as the H and B of the trial state, if there is one. */
export function recordFields(step: Step, input: Field): void {
  const { trial, offset } = step;
  if (!trial) return;
  const h = input === "h" ? step.input : step.output, b = input === "h" ? step.output : step.input;
  for (let i = 0; i < h.length; i++) {
    trial[offset + i] = h[i];
    trial[offset + h.length + i] = b[i];
  }
}

/** Points a wrapped law's step at the state and the time of the wrapper's. */
export function inheritStep(inner: Step, outer: Step): void {
  inner.committed = outer.committed;
  inner.trial = outer.trial;
  inner.offset = outer.offset;
  inner.dt = outer.dt;
  inner.rateOrigin = outer.rateOrigin;
  inner.needsTangent = outer.needsTangent;
}

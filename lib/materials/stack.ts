/**
 * Sheets side by side with gaps between them. In their plane B = κ·B_sheet + (1 − κ)·μ0·H. Across it, which in 3D is z,
 * H = κ·H_sheet + (1 − κ)·B/μ0 (Jacobs, 1976).
 */
import { norm, tabulate } from "../numerics/arrays.ts";
import { MU0 } from "../numerics/constants.ts";
import { solveInPlace } from "../numerics/dense.ts";
import { ConvergenceError } from "../numerics/errors.ts";
import {
  createStep,
  inheritStep,
  type Law,
  type LawOptions,
  type Material,
  recordFields,
  type Step,
} from "./contract.ts";

/** A last correction of the sheet's field below this many T or A/m is applied along the tangent. */
const LINEAR_WITHIN = { b: 1e-5, h: 1e-3 };

/** Its state is its own H and B, then the sheet's state. */
class StackLaw implements Law {
  readonly stateSize: number;
  readonly smoothState: boolean;
  readonly #inner: Step;
  readonly #rateOrigin: Float64Array;
  readonly #matrix: Float64Array;
  readonly #change: Float64Array;
  /** Along each axis, the shares of the sheet's input and of its output in the stack's input, and then in its output. */
  readonly #shares: Float64Array[];

  constructor(
    private readonly sheet: Law,
    private readonly share: number,
    private readonly options: LawOptions,
  ) {
    const size = options.dimension;
    this.stateSize = 2 * size + sheet.stateSize;
    this.smoothState = sheet.smoothState;
    this.#inner = createStep(size, 0);
    this.#rateOrigin = new Float64Array(size);
    this.#matrix = new Float64Array(size * size);
    this.#change = new Float64Array(size);
    this.#shares = [0, 1, 2, 3].map((k) =>
      tabulate(size, (axis) => {
        const gap = axis < 2 ? (1 - share) * MU0 : (1 - share) / MU0;
        return (axis < 2 === (options.input === "b") ? [share, gap, 0, 1] : [1, 0, gap, share])[k];
      })
    );
  }

  update(step: Step): void {
    const inner = this.#inner, size = step.input.length, { committed, offset } = step;
    inheritStep(inner, step);
    inner.offset += 2 * size;
    if (step.rateOrigin) {
      for (let i = 0; i < size; i++) {
        this.#rateOrigin[i] = committed[inner.offset + size + i] +
          (step.rateOrigin[i] - committed[offset + size + i]) / (i < 2 ? this.share : 1);
      }
      inner.rateOrigin = this.#rateOrigin;
    }
    this.#follow(step);
    recordFields(step, this.options.input);
  }

  /** The slope of the stack's input or output by the sheet's input, transposed if asked. */
  #slope(
    matrix: Float64Array,
    ofOwn: Float64Array,
    ofOther: Float64Array,
    transposed: boolean,
  ): Float64Array {
    const { tangent } = this.#inner, size = ofOwn.length;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        matrix[transposed ? j * size + i : i * size + j] = ofOther[i] * tangent[i * size + j] +
          (i === j ? ofOwn[i] : 0);
      }
    }
    return matrix;
  }

  #follow(step: Step): void {
    const inner = this.#inner,
      change = this.#change,
      size = change.length,
      { input } = this.options,
      { tangent } = step;
    const a = this.#shares[0], b = this.#shares[1], c = this.#shares[2], d = this.#shares[3];
    inner.needsTangent = true;
    for (let i = 0; i < size; i++) {
      inner.input[i] = input === "b"
        ? (step.input[i] - b[i] * step.committed[step.offset + i]) / a[i]
        : b[i]
        ? 0
        : step.input[i];
    }
    for (let iteration = 0;; iteration++) {
      this.sheet.update(inner);
      for (let i = 0; i < size; i++) {
        change[i] = step.input[i] - a[i] * inner.input[i] - b[i] * inner.output[i];
      }
      if (iteration === 50 || !solveInPlace(this.#slope(this.#matrix, a, b, false), change, size)) {
        throw new ConvergenceError(
          `The stack's flux could not be shared out at ${input.toUpperCase()} = (${step.input.join(", ")}).`,
        );
      }
      if (norm(change) <= LINEAR_WITHIN[input]) break;
      for (let i = 0; i < size; i++) inner.input[i] += change[i];
    }
    this.#slope(tangent, c, d, true);
    for (let i = 0; i < size; i++) {
      step.output[i] = c[i] * inner.input[i] + d[i] * inner.output[i];
      for (let j = 0; j < size; j++) step.output[i] += tangent[j * size + i] * change[j];
    }
    solveInPlace(this.#slope(this.#matrix, a, b, true), tangent, size, size);
    this.#matrix.set(tangent);
    for (let k = 0; k < tangent.length; k++) {
      tangent[k] = this.#matrix[(k % size) * size + Math.floor(k / size)];
    }
  }
}

/** `share` is the stacking factor κ. */
export function stacked(sheet: Material, share: number): Material {
  if (share === 1) return sheet;
  const { kind, rateDependent } = sheet;
  return { kind, rateDependent, law: (options) => new StackLaw(sheet.law(options), share, options) };
}

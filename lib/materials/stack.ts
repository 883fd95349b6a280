/** Sheets side by side with gaps between them, magnetised in their plane: B = κ·B_sheet + (1 − κ)·μ0·H. */
import { norm } from "../numerics/arrays.ts";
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

/** A last correction of the sheet's B below this many tesla is applied along the tangent. */
const LINEAR_WITHIN = 1e-5;

/** Its state is its own H and B, then the sheet's state. */
class StackLaw implements Law {
  readonly stateSize: number;
  readonly smoothState: boolean;
  readonly #inner: Step;
  readonly #rateOrigin: Float64Array;
  readonly #matrix: Float64Array;
  readonly #change: Float64Array;
  readonly #gap: number;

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
    this.#gap = (1 - share) * MU0;
  }

  update(step: Step): void {
    const inner = this.#inner, size = step.input.length, { committed, offset } = step;
    inheritStep(inner, step);
    inner.offset += 2 * size;
    if (step.rateOrigin) {
      for (let i = 0; i < size; i++) {
        this.#rateOrigin[i] = committed[inner.offset + size + i] +
          (step.rateOrigin[i] - committed[offset + size + i]) / this.share;
      }
      inner.rateOrigin = this.#rateOrigin;
    }
    if (this.options.input === "h") this.#followH(step);
    else this.#followB(step);
    recordFields(step, this.options.input);
  }

  #followH(step: Step): void {
    const inner = this.#inner, size = step.input.length;
    inner.input.set(step.input);
    this.sheet.update(inner);
    for (let i = 0; i < size; i++) step.output[i] = this.share * inner.output[i] + this.#gap * step.input[i];
    this.#mix(step.tangent, this.#gap, this.share);
  }

  /** Writes diagonal·I + factor·(the sheet's tangent). */
  #mix(matrix: Float64Array, diagonal: number, factor: number): Float64Array {
    const { tangent, input } = this.#inner;
    for (let k = 0; k < matrix.length; k++) {
      matrix[k] = factor * tangent[k] + (k % (input.length + 1) ? 0 : diagonal);
    }
    return matrix;
  }

  #followB(step: Step): void {
    const inner = this.#inner, change = this.#change, size = change.length, { share } = this, gap = this.#gap;
    inner.needsTangent = true;
    for (let i = 0; i < size; i++) {
      inner.input[i] = (step.input[i] - gap * step.committed[step.offset + i]) / share;
    }
    for (let iteration = 0;; iteration++) {
      this.sheet.update(inner);
      for (let i = 0; i < size; i++) {
        change[i] = step.input[i] - share * inner.input[i] - gap * inner.output[i];
      }
      if (iteration === 50 || !solveInPlace(this.#mix(this.#matrix, share, gap), change, size)) {
        throw new ConvergenceError(
          `The stack's flux could not be shared out at B = (${step.input.join(", ")}).`,
        );
      }
      if (norm(change) <= LINEAR_WITHIN) break;
      for (let i = 0; i < size; i++) inner.input[i] += change[i];
    }
    for (let i = 0; i < size; i++) {
      step.output[i] = inner.output[i];
      for (let j = 0; j < size; j++) step.output[i] += inner.tangent[i * size + j] * change[j];
    }
    step.tangent.set(inner.tangent);
    solveInPlace(this.#mix(this.#matrix, share, gap), step.tangent, size, size);
  }
}

/** `share` is the stacking factor κ. */
export function stacked(sheet: Material, share: number): Material {
  if (share === 1) return sheet;
  const { kind, rateDependent } = sheet;
  return { kind, rateDependent, law: (options) => new StackLaw(sheet.law(options), share, options) };
}

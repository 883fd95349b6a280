import type { Model } from "../materials/model.ts";
import { type LoopScore, Score } from "./score.ts";

/** A fitted model, with its errors on the loops that it was fitted to. */
export class FitResult extends Score {
  constructor(
    readonly model: Model,
    perLoop: readonly LoopScore[],
    readonly converged: boolean,
    readonly warnings: readonly string[],
  ) {
    super(perLoop);
  }
}

import type { Model } from "../materials/model.ts";
import type { Estimate } from "./estimates.ts";
import type { Identification } from "./identification.ts";
import { type LoopScore, Score } from "./score.ts";

/** A fitted model, with its errors on the loops that it was given. */
export class FitResult extends Score {
  readonly model: Model;
  /** How the model was found, in a few words. */
  readonly method: string;
  /** False if the search stopped at its limit of iterations. */
  readonly converged: boolean;
  /** Each parameter with its 95 % interval. Empty for a model that is a table. */
  readonly parameters: Readonly<Record<string, Estimate>>;
  /** Between each two free parameters, by name. */
  readonly correlations: Readonly<Record<string, Record<string, number>>>;
  readonly warnings: readonly string[];

  constructor(
    { model, method, estimates, converged = true, warnings = [] }: Identification,
    perLoop: readonly LoopScore[],
  ) {
    super(perLoop);
    this.model = model as Model;
    this.method = method;
    this.converged = converged;
    this.parameters = estimates?.parameters ?? {};
    this.correlations = estimates?.correlations ?? {};
    const stopped =
      "The search has not converged. Run it again with { initial } set to these parameters, or fix some.";
    this.warnings = [...converged ? [] : [stopped], ...estimates?.warnings ?? [], ...warnings];
  }
}

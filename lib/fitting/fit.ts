import {
  checkKeys,
  checkSameLength,
  NOT_NEGATIVE,
  readChoice,
  readNumber,
  readSamples,
} from "../numerics/arguments.ts";
import { InputError } from "../numerics/errors.ts";
import { Work } from "../numerics/work.ts";
import { BH_TABLE } from "./anhysteretic.ts";
import { joinDirections } from "./anisotropic.ts";
import { CHUA } from "./chua.ts";
import type { FitOptions, Identification, Identifier } from "./identification.ts";
import { OBJECTIVES } from "./objective.ts";
import { PARAMETRIC } from "./parametric.ts";
import { PREISACH } from "./preisach/identify.ts";
import { FitResult } from "./result.ts";
import { type DirectionalLoops, type Loops, type LoopScore, readDirections, scoreAlong } from "./score.ts";
import { anhystereticCurves } from "./shapes.ts";
import { warningsAbout } from "./warnings.ts";

const IDENTIFIERS: Record<string, Identifier> = {
  ...PARAMETRIC,
  preisach: PREISACH,
  chua: CHUA,
  "bh-table": BH_TABLE,
};
const WITHOUT_LOSS = ["langevin", "frohlich", "brauer", "bh-table", "linear", "magnet"] as const;

/** A kind of model that {@linkcode fit} can find. */
export type FitKind =
  | "jiles-atherton"
  | "preisach"
  | "play"
  | "chua"
  | "rayleigh"
  | "lamination"
  | typeof WITHOUT_LOSS[number];

export function readFitKind(kind: unknown, place: string): FitKind {
  return readChoice(kind, Object.keys(IDENTIFIERS), place) as FitKind;
}

/** One weight, not negative, for each item. */
export function readWeights(given: unknown, items: unknown[], caller: string): number[] {
  if (given === undefined) return items.map(() => 1);
  const weights = Array.from(readSamples(given, "", `${caller}: weights`));
  checkSameLength({ weights, "the data": items }, caller);
  return weights.map((weight, n) => readNumber(weight, "", `${caller}: weights[${n}]`, NOT_NEGATIVE));
}

/**
 * Fits a model to measured loops, with no need of a starting guess. The result has the `model`, its `errorB`,
 * `errorH` and `errorLoss`, the same `perLoop`, `parameters` with 95 % intervals, `correlations` and `warnings`.
 *
 * @param kind "jiles-atherton", "preisach", "play", "chua", "rayleigh", "lamination", or without memory "langevin",
 * "frohlich", "brauer", "bh-table", "linear" or "magnet".
 * @param loops Loops or open curves. `{ x, y }` holds those of two directions, for an anisotropic model.
 * @param options.objective "balanced" (default) weighs shape and loss; "b" minimises errorB alone, and "h" errorH.
 * @param options.weights One for each loop. 0 leaves a loop out, but still scores it.
 * @param options.fixed Parameters to hold, as `{ ms: 1.3e6 }`. Also `bounds`, as `{ c: [0, 0.5] }`, and `initial`.
 * @param options.seed Of the search. Default 0. Also `starts`, `workers` (threads) and an abort `signal`.
 * @param options.form For "jiles-atherton". Also `pinning` for "play", and `terms` for "langevin".
 * @param options.method For "preisach": "symmetric-loops", "major-loop" or "least-squares", with `input` and
 * `smoothing`. For "chua": "fourier" or "least-squares", with `frequency`. Default: what suits the data.
 * @param options.material For "lamination": the static model, or its kind. With `thickness` the fit gives σ.
 * @example
 * ```ts
 * const loops = [150, 400, 1000].map((hPeak) => steadyLoop(preset("FeSi"), { hPeak })); // synthetic
 * const result = await fit("jiles-atherton", loops, { fixed: { c: 0.55 } });
 * result.parameters.k.interval;
 * ```
 */
export async function fit(
  kind: FitKind,
  loops: Loops | DirectionalLoops,
  options: FitOptions = {},
): Promise<FitResult> {
  const identifier = IDENTIFIERS[readFitKind(kind, "fit: the kind of model")];
  checkKeys(
    options,
    ["objective", "weights", "seed", "workers", "signal", ...identifier.keys],
    `fit("${kind}")`,
  );
  const objective = readChoice(options.objective ?? "balanced", OBJECTIVES, "fit: objective");
  const directions = readDirections(loops, "fit"),
    allWeights = readWeights(options.weights, directions.flat(), "fit");
  if (directions.length > 1 && (kind === "magnet" || options.form === "1986")) {
    throw new InputError(
      'fit: a magnet and the "1986" form cannot be anisotropic. Fit each direction alone.',
    );
  }
  using work = new Work(`Fitting ${kind}`, options.signal);
  work.signal.throwIfAborted();
  const fits: Identification[] = [], perLoop: LoopScore[] = [];
  for (const [axis, along] of directions.entries()) {
    const weights = allWeights.splice(0, along.length);
    if (!weights.some(Boolean)) {
      throw new InputError("fit: every weight is 0. Give at least one loop a weight.");
    }
    const lossless = (WITHOUT_LOSS as readonly string[]).includes(kind),
      named = directions.length > 1 ? axis : undefined;
    const target = lossless && kind !== "magnet" && objective === "balanced"
      ? anhystereticCurves(along, weights)
      : { loops: along, weights };
    const found = await identifier.identify({ kind, ...target, objective, options, work });
    const scores = scoreAlong(found.model, found.loops ?? along, named);
    const midline = target.loops.some((loop, n) => loop !== along[n]),
      judged = midline ? scoreAlong(found.model, target.loops) : scores;
    const warnings = warningsAbout(found.model, judged.filter((_, n) => target.weights[n] > 0), lossless);
    const method = found.method + (midline ? ", for the midline of the largest loop" : "");
    fits.push({ ...found, method, warnings: [...found.warnings ?? [], ...warnings] });
    perLoop.push(...scores);
  }
  return new FitResult(fits.length > 1 ? joinDirections(fits) : fits[0], perLoop);
}

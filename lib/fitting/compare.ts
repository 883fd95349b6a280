import { halfRange, type Loop } from "../measurement/loop.ts";
import { checkKeys, isList, readChoice } from "../numerics/arguments.ts";
import { rms } from "../numerics/arrays.ts";
import { ConvergenceError, InputError, show } from "../numerics/errors.ts";
import { Work } from "../numerics/work.ts";
import { fit, type FitKind, readFitKind } from "./fit.ts";
import type { FitOptions } from "./identification.ts";
import type { FitResult } from "./result.ts";
import { type Errors, type Loops, type LoopScore, readMeasuredLoops, Score } from "./score.ts";

const MEASURES = ["overall", "errorB", "errorH", "errorLoss"] as const;
/** With more loops than this, several are left out at a time. */
const MOST_FOLDS = 10;

/** One kind of model, judged on loops that it was not fitted to. */
export interface Ranked extends Errors {
  kind: FitKind;
  /** The rms of the three errors. */
  overall: number;
  /** Each left-out loop against the model that was fitted without it. */
  perLoop: readonly LoopScore[];
  /** The fit to all the loops. */
  fit: FitResult;
}

/** Kinds of model, from the best predictor to the worst. */
export class Comparison {
  /** `failures` holds the kinds that could not be fitted, each with the reason. */
  constructor(readonly ranking: readonly Ranked[], readonly failures: Readonly<Record<string, string>>) {}

  /** The fit to all the loops of the kind that ranks first. */
  get best(): FitResult {
    return this.ranking[0].fit;
  }
}

/** The options of {@linkcode compare}. */
export interface CompareOptions extends Pick<FitOptions, "objective" | "seed" | "workers" | "signal"> {
  models?: readonly FitKind[];
  by?: typeof MEASURES[number];
}

/** The largest loop always stays in, and so does the smallest of four or more: leaving them out would test extrapolation. */
function foldsOf(loops: Loop[]): number[][] {
  const size = (n: number): number => halfRange(loops[n].b),
    bySize = [...loops.keys()].sort((m, n) => size(m) - size(n));
  const inner = bySize.slice(loops.length > 3 ? 1 : 0, -1);
  return [...Map.groupBy(inner, (_, rank) => rank % MOST_FOLDS).values()];
}

async function crossValidate(
  kind: FitKind,
  loops: Loop[],
  options: FitOptions,
  onFold: (share: number) => void,
): Promise<Ranked> {
  const whole = await fit(kind, loops, options), folds = foldsOf(loops), perLoop: LoopScore[] = [];
  // Each fold descends from the whole fit to its own minimum, which saves searching for the valley again.
  const values = Object.entries(whole.parameters).map(([name, { value }]) => [name, value]);
  const foldOptions = values.length ? { ...options, initial: Object.fromEntries(values) } : options;
  for (const [n, fold] of folds.entries()) {
    const { perLoop: scored } = await fit(kind, loops, {
      ...foldOptions,
      weights: loops.map((_, m) => fold.includes(m) ? 0 : 1),
    });
    perLoop.push(...fold.map((m) => scored[m]));
    onFold((n + 1) / folds.length);
  }
  const { errorB, errorH, errorLoss } = new Score(perLoop);
  const overall = rms([errorB, errorH, errorLoss].filter((error) => error !== undefined));
  return { kind, errorB, errorH, errorLoss, overall, perLoop, fit: whole };
}

/**
 * Ranks kinds of model by how well they predict each inner loop when fitted to the others. The result has the
 * `ranking` and the `best` fit.
 *
 * @param options.models The kinds to try. Default: Preisach, play, Jiles-Atherton and Rayleigh, and for loops at
 * several frequencies also lamination and Chua.
 * @param options.by "overall" (default), the rms of the three errors; or "errorB", "errorH" or "errorLoss".
 * @param options.objective As for `fit`, with `seed`, `workers` and `signal`.
 * @example
 * ```ts
 * const loops = [100, 200, 500].map((hPeak) => steadyLoop(preset("FeSi"), { hPeak, samples: 200 })); // synthetic
 * (await compare(loops, { models: ["rayleigh", "preisach"] })).best.model;
 * ```
 */
export async function compare(given: Loops, options: CompareOptions = {}): Promise<Comparison> {
  checkKeys(options, ["models", "by", "objective", "seed", "workers", "signal"], "compare");
  const loops = readMeasuredLoops(given, "compare"), { models, by: measure, ...fitOptions } = options;
  const by = readChoice(measure ?? "overall", MEASURES, "compare: by");
  if (loops.length < 2) {
    throw new InputError("compare: one loop leaves nothing to predict. Give two or more.");
  }
  if (models !== undefined && !(isList(models) && models.length > 0)) {
    throw new InputError(`compare: models is ${show(models)}. Give a list such as ["preisach", "play"].`);
  }
  const frequencies = loops.map(({ frequency, closed }) => closed ? frequency ?? NaN : NaN);
  const dynamic = Math.max(...frequencies) > 1.2 * Math.min(...frequencies) ? ["lamination", "chua"] : [];
  const kinds = (models ?? ["preisach", "play", "jiles-atherton", "rayleigh", ...dynamic])
    .map((kind, n) => readFitKind(kind, `compare: models[${n}]`));

  using work = new Work("Comparing models", options.signal);
  const ranking: Ranked[] = [], failures: Record<string, string> = {};
  for (const [n, kind] of kinds.entries()) {
    try {
      ranking.push(
        await crossValidate(
          kind,
          loops,
          { ...fitOptions, signal: work.signal },
          (share) => work.report((n + share) / kinds.length),
        ),
      );
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ConvergenceError)) throw error;
      failures[kind] = error.message;
    }
  }
  if (ranking.length === 0) {
    throw new InputError(`compare: no model could be fitted. ${Object.values(failures)[0]}`);
  }
  return new Comparison(
    ranking.sort((left, right) => (left[by] ?? left.overall) - (right[by] ?? right.overall)),
    failures,
  );
}

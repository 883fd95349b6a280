import type { Field } from "../../materials/contract.ts";
import type { Loop } from "../../measurement/loop.ts";
import { POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import type { FitRequest, Identification, Identifier } from "../identification.ts";
import { Objective } from "../objective.ts";
import { Score, scoreAlong } from "../score.ts";
import { completed, isSymmetric } from "../shapes.ts";
import { fromHistories } from "./histories.ts";
import { fromMajorLoop } from "./major_loop.ts";
import { byAmplitude, fromSymmetricLoops } from "./symmetric_loops.ts";

const METHODS = ["symmetric-loops", "major-loop", "least-squares"] as const;

/** B is tried first as the input, since steel's loops are not congruent in H. */
function interpolateLoops(loops: Loop[], inputs: Field[]): Identification {
  let best: (Identification & { error: number }) | undefined;
  for (const input of inputs) {
    const groups = byAmplitude(loops, input);
    if (groups.length < 2 || (best && best.error < 0.02)) continue;
    const model = fromSymmetricLoops(groups, input),
      method = `interpolation between symmetric loops, with ${input.toUpperCase()} as input`;
    const { errorB, errorH } = new Score(scoreAlong(model, loops));
    const error = Math.hypot(errorB, errorH);
    if (!best || error < best.error) best = { model, method, error };
  }
  if (best) return best;
  throw new InputError(
    'fit: "symmetric-loops" needs loops of two amplitudes or more. For one, use "major-loop".',
  );
}

function identify({ loops: all, weights, objective, options, work }: FitRequest): Identification {
  const loops = all.filter((_, n) => weights[n] > 0).map(completed), symmetric = loops.every(isSymmetric);
  const input = options.input === undefined ? undefined : readChoice(options.input, ["h", "b"], "fit: input");
  const inputs: Field[] = input ? [input] : objective === "b" ? ["h", "b"] : ["b", "h"];
  const weighted = options.smoothing !== undefined || new Set(weights.filter(Boolean)).size > 1;
  const nested = symmetric && inputs.some((field) => byAmplitude(loops, field).length > 1);
  const natural = !symmetric || weighted ? "least-squares" : nested ? "symmetric-loops" : "major-loop";
  const method = readChoice(options.method ?? natural, METHODS, "fit: method");
  if (method !== "least-squares" && (!symmetric || weighted)) {
    throw new InputError(
      `fit: "${method}" takes simple loops around the origin, without smoothing or unequal weights. Use "least-squares".`,
    );
  }
  if (method === "symmetric-loops") return interpolateLoops(loops, inputs);
  if (input === "b" || objective === "h") {
    throw new InputError(
      `fit: the "${method}" method has H as input. For B, give symmetric loops of several amplitudes.`,
    );
  }
  if (method === "major-loop") {
    return {
      model: fromMajorLoop(loops.reduce((largest, loop) => loop.hPeak > largest.hPeak ? loop : largest)),
      method: "a product density from one major loop",
      warnings: [
        "One loop does not fix the inner loops: they rest on an assumption. Measure some to check them.",
      ],
    };
  }
  const given = options.smoothing === undefined
    ? undefined
    : readNumber(options.smoothing, "", "fit: smoothing", POSITIVE);
  const settings = { input: "h", balanced: objective === "balanced", lossless: false, weights } as const;
  const { model, smoothing } = fromHistories(new Objective(all, settings), given, work);
  const samples = all.reduce((count, { h }) => count + h.length, 0);
  const sparse = all.length < 3 && all.every((loop) => loop.closed ? isSymmetric(loop) : samples < 500);
  const warnings = sparse
    ? ["So few curves leave most of the density to the smoothing. Measure more reversals."]
    : [];
  return { model, method: `non-negative least squares, with smoothing ${smoothing}`, warnings };
}

export const PREISACH: Identifier = { keys: ["method", "input", "smoothing"], identify };

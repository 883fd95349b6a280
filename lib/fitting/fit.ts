import { availableParallelism } from "node:os";
import { loopName } from "../measurement/loop.ts";
import { Work } from "../numerics/work.ts";
import { familyOf } from "./families/index.ts";
import { Coordinates } from "./family.ts";
import { type Loops, readMeasuredLoops, scoreLoop } from "./score.ts";
import { FitResult } from "./result.ts";
import { search } from "./search.ts";

/** Fits a model to loops. */
export async function fit(
  kind: string,
  given: Loops,
  options: { objective?: string; seed?: number; workers?: number } = {},
) {
  const loops = readMeasuredLoops(given, "fit"), spec = { kind }, family = familyOf(spec, loops);
  const constraints = { fixed: {}, bounds: {} },
    coordinates = new Coordinates(family.parameters, constraints);
  const settings = {
    input: options.objective === "h" ? "b" as const : "h" as const,
    balanced: !options.objective,
    lossless: false,
    weights: loops.map(() => 1),
  };
  using work = new Work("Fitting");
  const best = await search({ spec, loops, settings, constraints }, family, coordinates, {
    seed: options.seed ?? 0,
    starts: family.starts,
    threads: options.workers ?? availableParallelism(),
  }, work);
  const model = family.build(coordinates.decode(best.x));
  return new FitResult(
    model as never,
    loops.map((loop, n) => scoreLoop(model, loop, loopName(loop, n))),
    best.converged,
    [],
  );
}

import { availableParallelism } from "node:os";
import { loopName } from "../measurement/loop.ts";
import { Work } from "../numerics/work.ts";
import { familyOf } from "./families/index.ts";
import { Coordinates } from "./family.ts";
import { type Loops, readMeasuredLoops, Score, scoreLoop } from "./score.ts";
import { search } from "./search.ts";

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
  return {
    model,
    converged: best.converged,
    ...new Score(loops.map((loop, n) => scoreLoop(model, loop, loopName(loop, n)))),
  };
}

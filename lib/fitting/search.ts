import { norm } from "../numerics/arrays.ts";
import { InputError, messageOf } from "../numerics/errors.ts";
import type { LeastSquaresResult } from "../numerics/least_squares.ts";
import { seededRandom } from "../numerics/random.ts";
import type { Work } from "../numerics/work.ts";
import { Pool } from "../numerics/workers.ts";
import { prepareDescents, type SearchProblem, type Stage, unlessInfeasible } from "./descent.ts";
import type { Coordinates, Family, Values } from "./family.ts";

export interface SearchOptions {
  seed: number;
  starts: number;
  threads: number;
  /** The user's starting values, which replace the guesses. */
  initial?: Values;
}

/** Loops with more samples than this are refined on thinned copies before the last, costly polish. */
const LARGE_LOOP = 2000;

/** Seeded starting points that make valid models. */
function startingPoints(family: Family, coordinates: Coordinates, options: SearchOptions): Float64Array[] {
  const random = seededRandom(options.seed), { lower, upper } = coordinates, points: Float64Array[] = [];
  for (let attempt = 1; points.length < options.starts; attempt++) {
    // A guess outside the bounds is drawn anew, inside and near the one that it passed.
    const point = coordinates.encode({
      ...family.guess(random),
      ...options.initial,
      ...coordinates.constraints.fixed,
    }).map((x, j) => {
      const inset = random.uniform() * Math.min(1, upper[j] - lower[j]) *
        (options.initial && attempt === 1 ? 0 : 1);
      return x > upper[j] ? upper[j] - inset : x >= lower[j] ? x : lower[j] + inset;
    });
    const build = (): unknown => family.build(coordinates.decode(point));
    if (unlessInfeasible(build)) points.push(point);
    else if (attempt > 200 * (points.length + 1)) {
      if (points.length > 0) break;
      try {
        build();
      } catch (error) {
        throw new InputError(`fit: no model lies within the fixed values and bounds. ${messageOf(error)}`);
      }
    }
  }
  return points;
}

/** The best few results whose cost is within a factor of the least and which lie apart. */
function survivors(results: LeastSquaresResult[], most: number, factor: number): Float64Array[] {
  const ranked = results.toSorted((left, right) => left.cost - right.cost), kept: Float64Array[] = [];
  for (const { x, cost } of ranked) {
    const apart = kept.every((other) => norm(x.map((value, j) => value - other[j])) > 0.5);
    if (kept.length < most && cost <= factor * ranked[0].cost && apart) kept.push(x);
  }
  return kept;
}

/** Descends from many starting points on thinned loops, on all threads, then polishes the best on all the data. */
export async function search(
  problem: SearchProblem,
  family: Family,
  coordinates: Coordinates,
  options: SearchOptions,
  work: Work,
): Promise<LeastSquaresResult> {
  let points = startingPoints(family, coordinates, options), results: LeastSquaresResult[] = [];
  const pool = new Pool({
    module: new URL("./descent_worker.ts", import.meta.url),
    runner: prepareDescents,
    shared: problem,
    threads: Math.min(options.threads, points.length),
    signal: work.signal,
  });
  const large = problem.loops.some(({ h }) => h.length > LARGE_LOOP);
  const stages = (["scout", "search", "refine", "polish"] as Stage[])
    .filter((stage) => stage === "scout" ? points.length > 1 : stage !== "refine" || large);
  for (const [n, stage] of stages.entries()) {
    results = await pool.map(
      points.map((start) => ({ stage, start })),
      (share) => work.report((n + share) / stages.length),
    );
    points = stage === "scout"
      ? survivors(results, Math.ceil(points.length / 4), Infinity)
      : survivors(results, 2, 1.05);
  }
  return results.reduce((best, result) => result.cost < best.cost ? result : best);
}

/** One descent from one starting point: the task that the threads of a fit share out. */
import { readLoopList } from "../measurement/branch.ts";
import type { Loop, LoopData } from "../measurement/loop.ts";
import { ConvergenceError, InputError } from "../numerics/errors.ts";
import { leastSquares, type LeastSquaresResult } from "../numerics/least_squares.ts";
import { familyOf, type FamilySpec } from "./families/index.ts";
import { type Constraints, Coordinates } from "./family.ts";
import { Objective, type ObjectiveSettings } from "./objective.ts";

/** A whole fit in plain data. */
export interface SearchProblem {
  spec: FamilySpec;
  loops: LoopData[];
  settings: ObjectiveSettings;
  constraints: Constraints;
}

/** Early stages see a few thinned loops through a loose integrator; the last sees all the data. */
const STAGES = {
  scout: {
    loops: 4,
    samples: 24,
    integrator: 1e-4,
    differenceStep: 1e-2,
    tolerance: 1e-2,
    noise: 1e-8,
    maxIterations: 6,
  },
  search: {
    samples: 48,
    integrator: 1e-5,
    differenceStep: 3e-3,
    tolerance: 1e-4,
    noise: 1e-11,
    maxIterations: 40,
  },
  refine: {
    samples: 400,
    integrator: 1e-7,
    differenceStep: 2e-4,
    tolerance: 1e-5,
    noise: 1e-13,
    maxIterations: 60,
  },
  polish: {
    samples: Infinity,
    integrator: 1e-7,
    differenceStep: 2e-4,
    tolerance: 1e-5,
    noise: 1e-13,
    maxIterations: 200,
  },
};

export type Stage = keyof typeof STAGES;

export interface Descent {
  stage: Stage;
  start: Float64Array;
}

/** The value, or undefined if the parameters behind it make no model or one that does not settle. */
export function unlessInfeasible<Value>(compute: () => Value): Value | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError || error instanceof ConvergenceError) return undefined;
    throw error;
  }
}

/** The weights with all but `most` set to zero. Those that stay span the amplitudes. */
function spread(loops: Loop[], weights: readonly number[], most: number): number[] {
  const ranked = [...loops.keys()].filter((n) => weights[n] > 0).sort((m, n) =>
    loops[m].bPeak - loops[n].bPeak
  );
  if (ranked.length <= most) return [...weights];
  const kept = Array.from(
    { length: most },
    (_, n) => ranked[Math.round((ranked.length - 1) * (n + 0.3) / (most - 0.7))],
  );
  return weights.map((weight, n) => kept.includes(n) ? weight : 0);
}

export function prepareDescents(problem: SearchProblem): (descent: Descent) => LeastSquaresResult {
  const loops = readLoopList(problem.loops, "fit"), family = familyOf(problem.spec, loops);
  const coordinates = new Coordinates(family.parameters, problem.constraints);
  const objectives: Partial<Record<Stage, Objective>> = {};
  return ({ stage, start }) => {
    const { loops: most, samples, integrator, ...limits } = { loops: Infinity, ...STAGES[stage] },
      { lower, upper } = coordinates;
    const objective = objectives[stage] ??= new Objective(loops, {
      ...problem.settings,
      weights: spread(loops, problem.settings.weights, most),
    }, samples);
    const residuals = (x: Float64Array): Float64Array | undefined =>
      unlessInfeasible(() =>
        objective.residuals(objective.errors(family.build(coordinates.decode(x)), integrator))
      );
    return leastSquares(
      { residuals, lower, upper, ...limits, damping: stage === "scout" ? 0.1 : 1e-3 },
      start,
    );
  };
}

/** Adaptive refinement: solve, estimate, halve the edges of the worst cells, and again (Fontana, 2001). */
import { bisect } from "../mesh/volume/bisect.ts";
import type { VolumeMesh } from "../mesh/volume/volume_mesh.ts";
import { checkKeys, NOT_NEGATIVE, POSITIVE, readNumber } from "../numerics/arguments.ts";
import { peak, sum } from "../numerics/arrays.ts";
import { ConvergenceError } from "../numerics/errors.ts";
import { formatNumber } from "../numerics/text.ts";
import type { Work } from "../numerics/work.ts";
import { innerOf } from "./results/solution.ts";
import type { Refinement, StaticSolution } from "./results/static_solution.ts";
import { errorIndicators, relativeError } from "./results/volume/estimate.ts";
import type { AdaptOptions } from "./solve_options.ts";

/** With a tolerance, to run out of unknowns is an error. Without one it is the way to stop. */
export async function refineAdaptively(
  mesh: VolumeMesh,
  solveOn: (mesh: VolumeMesh) => StaticSolution<2 | 3>,
  options: AdaptOptions,
  work: Work,
): Promise<StaticSolution<2 | 3>> {
  const place = "solve: adapt", refinements: Refinement[] = [];
  checkKeys(options, ["tolerance", "maxUnknowns", "factor"], place);
  const tolerance = readNumber(options.tolerance ?? 1e-9, "", `${place}.tolerance`, POSITIVE);
  const most = readNumber(options.maxUnknowns ?? 2e5, "", `${place}.maxUnknowns`, POSITIVE);
  const factor = readNumber(options.factor ?? 0.6, "", `${place}.factor`, { ...NOT_NEGATIVE, below: 1 });
  for (;;) {
    const solution = solveOn(mesh),
      { readings, states } = innerOf(solution),
      indicators = errorIndicators(readings, states[0]);
    const estimate = relativeError(indicators, solution), worst = peak(indicators);
    refinements.push({
      cells: mesh.cellCount,
      unknowns: solution.unknowns,
      energy: solution.energy,
      estimate,
    });
    solution.refinements.push(...refinements);
    if (estimate <= tolerance) return solution;
    const counts = indicators.map((indicator) =>
      [1, 2, 3, 4, 5, 6].filter((n) => indicator >= worst * factor ** n).length
    );
    // Each halved edge adds a node, and about five cells share one. That spares making a mesh that is far too large.
    const likely = mesh.nodeCount + sum(counts) / 6;
    if (likely > most || (mesh = bisect(mesh, counts)).nodeCount > most) {
      if (options.tolerance === undefined) return solution;
      throw new ConvergenceError(
        `${place}: the estimate is still ${
          formatNumber(estimate, 2)
        } with ${solution.unknowns} unknowns. Raise maxUnknowns ` +
          "or the tolerance. error.partial holds this solution.",
        { partial: solution },
      );
    }
    await work.pause(mesh.nodeCount / most);
  }
}

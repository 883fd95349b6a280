import { tabulate } from "../numerics/arrays.ts";
import { jacobianColumns } from "../numerics/least_squares.ts";
import { correlationLength, type Covariance, sandwichCovariance } from "../numerics/statistics.ts";
import { unlessInfeasible } from "./descent.ts";
import type { Coordinates, Family } from "./family.ts";
import type { Objective } from "./objective.ts";

const STEP = 1e-3, TOLERANCE = 1e-8;
/** However smooth the misfit, a loop counts as this many independent pieces. */
const LEAST_BLOCKS = 8;

/**
 * The covariance of the unknowns at a minimum. Each sample pulls on them through its own residual and through the
 * loop's area. Neighbouring samples whose errors are alike, as where the model misses the shape, count as one.
 */
export function covarianceAt(
  objective: Objective,
  family: Family,
  coordinates: Coordinates,
  x: Float64Array,
): Covariance {
  const errorsAt = (point: Float64Array): Float64Array[] =>
    objective.errors(family.build(coordinates.decode(point)), TOLERANCE);
  const errors = errorsAt(x), base = objective.residuals(errors);
  const residuals = (point: Float64Array): Float64Array | undefined =>
    unlessInfeasible(() => objective.residuals(errorsAt(point)));
  const columns = jacobianColumns(
    { residuals, lower: coordinates.lower, upper: coordinates.upper, differenceStep: STEP },
    x,
    base,
  );

  const pulls: Float64Array[] = [];
  let at = 0;
  objective.terms.forEach(({ shape, area }, n) => {
    const count = shape.length,
      block = Math.max(Math.ceil(count / 2000), correlationLength(errors[n], count / LEAST_BLOCKS));
    for (let first = 0; first < count; first += block) {
      pulls.push(tabulate(x.length, (j) => {
        let pull = 0;
        for (let i = first; i < Math.min(count, first + block); i++) {
          pull += (columns[j][at + i] * shape[i] + (area ? columns[j][at + count] * area[i] : 0)) *
            errors[n][i];
        }
        return pull;
      }));
    }
    at += count + (area ? 1 : 0);
  });
  return sandwichCovariance(columns, pulls);
}

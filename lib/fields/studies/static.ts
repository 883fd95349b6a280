import { indicesWhere } from "../../numerics/arrays.ts";
import type { Iterate } from "../../numerics/newton/iteration.ts";
import { type Iterating, Stage } from "../system/stage.ts";
import type { System } from "../system/system.ts";

/** How a nonlinear solution is found, and how often a step that fails may be halved. */
export interface Effort extends Iterating {
  cuts: number;
}

export interface StaticOutcome {
  history: Iterate[];
  iterations: number;
  failure?: string;
}

/** A steady circuit does not feel the field, so it is solved alone. `moves` says which of its unknowns are free. */
export function solveCircuit(
  system: System,
  effort: Effort,
  moves: (unknown: number) => boolean,
): string | undefined {
  const { fieldSize, size, x, targets, terms } = system,
    free = (unknown: number): boolean => unknown >= fieldSize && moves(unknown);
  for (const unknown of terms.held) if (unknown >= fieldSize) x[unknown] = targets[unknown];
  if (
    indicesWhere(size - fieldSize, (n) => free(fieldSize + n) && !terms.held.includes(fieldSize + n))
      .length === 0
  ) return;
  const before = x.slice(), { failure } = new Stage(system, effort, { steady: true, moves: free }).solve();
  x.set(failure ? before : before.subarray(0, fieldSize));
  return failure;
}

/**
 * Takes the field from where it is, with the loads that it bears, to where the system's loads and the circuit's
 * present state put it, and commits it. If that fails, the way is gone in parts. `before` is x at the start.
 */
export function solveField(
  system: System,
  stage: Stage,
  effort: Effort,
  before: Float64Array,
  loadsBefore: Float64Array,
): StaticOutcome {
  const { x, loads, targets } = system,
    moving = stage.matrix.free.at(-1)! >= system.fieldSize ? system.size : system.fieldSize;
  const history: Iterate[] = [], reached = before.slice(0, moving);
  const ways = [[loads, loadsBefore], [targets, before], [x.subarray(moving), before.subarray(moving)]]
    .map(([values, from]) => ({ values, from, to: values.slice() }));
  const magnets = system.magnetShare;
  let iterations = 0;
  for (let done = 0, stride = 1, cuts = 0; done < 1;) {
    const share = Math.min(1, done + stride);
    for (const { values, from, to } of ways) {
      values.set(share === 1 ? to : to.map((value, i) => from[i] + share * (value - from[i])));
    }
    system.magnetShare = magnets + share * (1 - magnets);
    x.set(reached);
    const outcome = stage.solve();
    iterations += outcome.iterations;
    for (const iterate of outcome.history) history.push({ ...iterate, iteration: history.length });
    if (outcome.failure) {
      if (cuts++ >= effort.cuts) return { history, iterations, failure: outcome.failure };
      stride /= 2;
      continue;
    }
    system.commit();
    reached.set(x.subarray(0, moving));
    done = share;
  }
  return { history, iterations };
}

export function fieldStage(system: System, effort: Effort): Stage {
  return new Stage(system, effort, { steady: true, moves: (unknown) => unknown < system.fieldSize });
}

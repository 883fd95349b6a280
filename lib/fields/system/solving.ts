/** What the user and the method say about solving a field in space. */
import type { Subspace } from "../../numerics/sparse/auxiliary.ts";
import type { Hierarchy, HierarchyKind } from "../../numerics/sparse/hierarchy.ts";
import type { Nonlocal } from "./nonlocal.ts";
import type { Points } from "./points.ts";

export const SOLVERS = ["auto", "direct", "iterative"] as const;

export interface LinearSettings {
  solver?: typeof SOLVERS[number];
  preconditioner?: HierarchyKind;
  /** The bytes that may be used. */
  memory?: number;
  /** Whether the matrix is complex, whether one set of its factors serves a whole run, and whether many cells are thin. */
  complex?: boolean;
  reused?: boolean;
  thin?: boolean;
}

export type Test = (unknown: number) => boolean;

/** What a method tells the solvers about its unknowns. */
export interface Structure extends Hierarchy {
  /** Of the lowest order. */
  subspaces(): (Subspace & { gradients?: boolean })[];
  /**
   * Unknowns of the lowest order that can be held at no loss, which leaves the matrix regular. Absent if the null space
   * is not known.
   */
  gauge?(isFree: Test, isDamped: Test): number[];
}

export interface Solving {
  structure: Structure;
  settings: LinearSettings;
  /** For each unknown, whether it carries eddy currents. */
  damped: Uint8Array;
  /** Whether unknown n stands as 2n and 2n + 1, the parts of a phasor. */
  paired?: boolean;
  nonlocal?: Nonlocal;
  /** What was last chosen, and the iterations of each solution by it. */
  report: { used?: "direct" | "iterative"; iterations: number[] };
}

export function solvingOf(
  structure: Structure,
  eddies: { points: Points }[],
  size: number,
  settings: LinearSettings,
): Solving {
  const damped = new Uint8Array(size);
  for (const { points } of eddies) for (const unknown of points.unknowns) damped[unknown] = 1;
  return { structure, settings, damped, report: { iterations: [] } };
}

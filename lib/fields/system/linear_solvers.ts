/** The choice of a linear solver. A field in space has a singular matrix, and soon one too large to factorise. */
import { indicesWhere } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatBytes, memoryLimit } from "../../numerics/memory.ts";
import type { Orderings } from "../../numerics/sparse/analysis.ts";
import { auxiliarySpaces, type Subspace } from "../../numerics/sparse/auxiliary.ts";
import { BorderedSolver } from "../../numerics/sparse/bordered.ts";
import { DirectSolver } from "../../numerics/sparse/direct.ts";
import { GaugedSolver } from "../../numerics/sparse/gauged.ts";
import { hierarchical } from "../../numerics/sparse/hierarchy.ts";
import type { Preconditioner } from "../../numerics/sparse/incomplete.ts";
import { IterativeSolver } from "../../numerics/sparse/iterative.ts";
import { MOST_BYTES } from "../../numerics/sparse/kernels.ts";
import type { LinearSolver } from "../../numerics/sparse/linear_solver.ts";
import type { SparseMatrix } from "../../numerics/sparse/matrix.ts";
import { exactInverse, inverseBy, shifted } from "../../numerics/sparse/multigrid.ts";
import { asPairs } from "../../numerics/sparse/paired.ts";
import type { Pattern } from "../../numerics/sparse/pattern.ts";
import { selected } from "../../numerics/sparse/transfer.ts";
import { NonlocalSolver } from "./nonlocal.ts";
import type { Solving, Structure, Test } from "./solving.ts";

/** The free unknowns, of which the first `fieldSize` are the field's. */
interface Unknowns {
  pattern: Pattern;
  free: Int32Array;
  fieldSize: number;
}

/** For one solution, factors are quicker up to this many unknowns of the lowest order. */
const FEW = 12_000;

/** They are tried up to this many if they serve a whole run, or where thin cells slow an iteration on higher orders. */
const MANY = 300_000;

/** Below higher orders, the lowest is factorised up to this size, since each iteration is then dear. */
const FEW_BELOW_HIGHER = 40_000;

function keptOf(free: Int32Array, gauge: number[], shift = 0): Int32Array {
  const held = new Set(gauge);
  return indicesWhere(free.length, (i) => !held.has(free[i] >> shift));
}

/** The subspaces on some rows. Gradients count only where eddy currents give them an energy. */
function subspacesOn(rows: Int32Array, structure: Structure, isFree: Test, isDamped: Test): Subspace[] {
  return structure.subspaces().map(({ transfer, share, gradients }) => {
    const { starts, columns, size, width } = transfer,
      cut = new Uint8Array(width),
      felt = new Uint8Array(width);
    for (let i = 0; gradients && i < size; i++) {
      const marks = !isFree(i) ? cut : isDamped(i) ? felt : undefined;
      for (let k = starts[i]; marks && k < starts[i + 1]; k++) marks[columns[k]] = 1;
    }
    return {
      transfer: selected(transfer, rows, (column) => !gradients || felt[column] > cut[column]),
      share,
    };
  });
}

function preconditionerFor(
  free: Int32Array,
  { structure, settings }: Solving,
  isFree: Test,
  isDamped: Test,
): (matrix: SparseMatrix) => Preconditioner {
  const countBelow = (end: number): number => free.filter((unknown) => unknown < end).length;
  const lowest = countBelow(structure.lowest), rows = free.subarray(0, lowest);
  const hierarchy = {
    lowest,
    interior: countBelow(structure.interior),
    owners: free.map((unknown) => structure.owners[unknown]),
    gradients: Uint8Array.from(free, (unknown) => structure.gradients[unknown]),
  };
  let factors: GaugedSolver | undefined, subspaces: Subspace[] | undefined;
  const invertLowest = (low: SparseMatrix): Preconditioner =>
    lowest < free.length && lowest <= FEW_BELOW_HIGHER
      ? inverseBy(factors ??= new GaugedSolver(low, keptOf(rows, structure.gauge!(isFree, isDamped))), low)
      : auxiliarySpaces(low, subspaces ??= subspacesOn(rows, structure, isFree, isDamped));
  return (matrix) => hierarchical(matrix, hierarchy, settings.preconditioner ?? "multilevel", invertLowest);
}

function nonlocalSolver(
  { pattern, free, fieldSize }: Unknowns,
  solving: Solving,
  steady: boolean,
  orderings?: Orderings,
): LinearSolver {
  const { nonlocal, paired, report, settings } = solving, own = free.subarray(0, fieldSize);
  const near = {
    ...solving,
    nonlocal: undefined,
    settings: { ...settings, solver: "direct" as const },
    report: { iterations: [] },
  };
  const solverOf = (block: Pattern): LinearSolver => {
    const sparse = nonlocal!.invert
      ? undefined
      : solverFor({ pattern: block, free: own, fieldSize }, near, steady, orderings);
    return new NonlocalSolver(
      block,
      own,
      { nonlocal: nonlocal!, paired },
      sparse,
      (count) => report.iterations.push(count),
    );
  };
  report.used = "iterative";
  return free.length > fieldSize
    ? new BorderedSolver(pattern, free.length - fieldSize, solverOf)
    : solverOf(pattern);
}

export function solverFor(
  { pattern, free, fieldSize }: Unknowns,
  solving: Solving | undefined,
  steady: boolean,
  orderings?: Orderings,
): LinearSolver {
  const trailing = free.length - fieldSize;
  if (!solving || fieldSize === 0) return new DirectSolver(pattern, trailing, orderings);
  if (solving.nonlocal) return nonlocalSolver({ pattern, free, fieldSize }, solving, steady, orderings);
  const { structure, settings, damped, paired, report } = solving,
    shift = paired ? 1 : 0,
    flags = new Uint8Array(damped.length);
  const own = free.subarray(0, fieldSize).filter((unknown) => !paired || unknown % 2 === 0).map((unknown) =>
    unknown >> shift
  );
  for (const unknown of own) flags[unknown] = 1;
  const isFree: Test = (unknown) => flags[unknown] === 1,
    isDamped: Test = (unknown) => !steady && damped[unknown] === 1;
  const iterating = (prepare: (matrix: SparseMatrix) => Preconditioner): LinearSolver => {
    const solverOf = (block: Pattern): LinearSolver =>
      new IterativeSolver(
        block,
        paired ? asPairs(prepare) : prepare,
        (count) => report.iterations.push(count),
      );
    report.used = "iterative";
    return trailing > 0 ? new BorderedSolver(pattern, trailing, solverOf) : solverOf(pattern);
  };
  const { solver = settings.preconditioner ? "iterative" : "auto" } = settings;
  // Factors of a slightly stiffer matrix leave a few iterations.
  if (!structure.gauge && solver !== "iterative") {
    return iterating((matrix) => exactInverse(shifted(matrix, 1e-10)));
  }

  const higher = own.at(-1)! >= structure.lowest,
    pays = (higher && settings.thin) || (settings.reused && !steady);
  if (solver === "direct" || (solver === "auto" && own.length <= (pays ? MANY : FEW))) {
    const gauged = new GaugedSolver(
      pattern,
      keptOf(free, structure.gauge!(isFree, isDamped), shift),
      trailing,
      orderings,
    );
    const bytes = gauged.direct.bytesFor(Boolean(settings.complex) && !paired) * (paired ? 2 : 1);
    const limit = Math.min(MOST_BYTES, settings.memory ?? memoryLimit());
    if (bytes <= limit) {
      report.used = "direct";
      return gauged;
    }
    if (solver === "direct") {
      throw new InputError(
        `solve: the direct solver needs ${
          formatBytes(bytes)
        } for these ${free.length} unknowns, and can have ` +
          `${formatBytes(limit)}. Use solver: "iterative".`,
      );
    }
  }
  return iterating(preconditionerFor(own, solving, isFree, isDamped));
}

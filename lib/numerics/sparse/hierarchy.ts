/** Preconditioners for hierarchical elements: the lowest order as a whole, and a small block for each edge and face. */
import { indicesWhere } from "../arrays.ts";
import { addBlockProduct, blockOf, type Dense, inverted, runsOf, takeRun } from "./blocks.ts";
import { condensed } from "./condensation.ts";
import type { Preconditioner } from "./incomplete.ts";
import { type SparseMatrix, submatrix } from "./matrix.ts";

import { imaginarySign } from "./smoother.ts";

export const HIERARCHIES = ["multilevel", "gradient-aware", "block"] as const;
export type HierarchyKind = typeof HIERARCHIES[number];

/** The unknowns of the lowest order come first, then those of each edge and face, and from `interior` on each cell's. */
export interface Hierarchy {
  lowest: number;
  interior: number;
  /** For each unknown: its edge, face or cell, and whether its function is a gradient. */
  owners: Int32Array;
  gradients: Uint8Array;
}

interface Block {
  from: number;
  to: number;
  inverse: Dense;
}

/**
 * The real block S + |κ|·M. One of gradients is a mass matrix alone, so the gradient-aware form of Ledger and Zaglmayr
 * (2010) keeps it apart and gives it back its factor j.
 */
export function realBlocks(
  matrix: SparseMatrix,
  { lowest, owners, gradients }: Hierarchy,
  aware: boolean,
): Block[] {
  const ends = runsOf((i) => 2 * owners[i] + (aware ? gradients[i] : 0), lowest, matrix.size),
    sign = imaginarySign(matrix);
  return ends.slice(1).map((to, n) => {
    const from = ends[n],
      block = blockOf(matrix, from, to),
      sum = block.re.map((value, k) => value + sign * block.im[k]);
    const none = sum.map(() => 0), turned = aware && gradients[from] && sign * block.im[0] > block.re[0];
    return {
      from,
      to,
      inverse: inverted({
        ...block,
        re: turned ? none : sum,
        im: turned ? sum.map((value) => sign * value) : none,
      }),
    };
  });
}

function sideBySide(
  { size }: SparseMatrix,
  blocks: Block[],
  low: Float64Array,
  lowest: number,
  invert: Preconditioner,
): Preconditioner {
  const source = new Float64Array(256), copy = new Float64Array(2 * size);
  return (x) => {
    const right = copy.subarray(0, x.length);
    right.set(x);
    x.fill(0);
    for (const { from, to, inverse } of blocks) {
      addBlockProduct(inverse, takeRun(right, from, to, size, source), x, from, size);
    }
    for (let part = 0; part * size < x.length; part++) {
      low.set(right.subarray(part * size, part * size + lowest), part * lowest);
    }
    invert(low);
    for (let part = 0; part * size < x.length; part++) {
      x.set(low.subarray(part * lowest, (part + 1) * lowest), part * size);
    }
  };
}

/** Writes right − A·x for the rows from `from` up to `to`, with the imaginary parts after the real ones. */
function residualOf(
  matrix: SparseMatrix,
  right: Float64Array,
  x: Float64Array,
  from: number,
  to: number,
  out: Float64Array,
): void {
  const { size, starts, columns, values, imaginary } = matrix;
  for (let i = from; i < to; i++) {
    let re = right[i], im = 0;
    if (!imaginary) {
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) re -= values[k] * x[columns[k]];
    } else {
      im = right[size + i];
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const a = values[k], b = imaginary[k], c = x[columns[k]], d = x[size + columns[k]];
        re -= a * c - b * d;
        im -= a * d + b * c;
      }
    }
    out[i - from] = re;
    if (to + i - 2 * from < out.length) out[to + i - 2 * from] = im;
  }
}

/** The blocks as they are, each on what the last has left, then the lowest order, and the blocks again backwards. */
function inTurn(
  matrix: SparseMatrix,
  { lowest, owners }: Hierarchy,
  low: Float64Array,
  invert: Preconditioner,
): Preconditioner {
  const { size } = matrix, ends = runsOf((i) => owners[i], lowest, size), source = new Float64Array(256);
  const inverses = ends.slice(1).map((to, n) => inverted(blockOf(matrix, ends[n], to)));
  const right = new Float64Array((matrix.imaginary ? 2 : 1) * size);
  const relax = (x: Float64Array, n: number): void => {
    residualOf(matrix, right, x, ends[n], ends[n + 1], source);
    addBlockProduct(inverses[n], source, x, ends[n], size);
  };
  return (x) => {
    right.set(x);
    x.fill(0);
    for (let n = inverses.length - 1; n >= 0; n--) relax(x, n);
    residualOf(matrix, right, x, 0, lowest, low);
    invert(low);
    for (let part = 0; part * size < x.length; part++) {
      x.set(low.subarray(part * lowest, (part + 1) * lowest), part * size);
    }
    for (let n = 0; n < inverses.length; n++) relax(x, n);
  };
}

export function hierarchical(
  matrix: SparseMatrix,
  hierarchy: Hierarchy,
  kind: HierarchyKind,
  invertLowest: (matrix: SparseMatrix) => Preconditioner,
): Preconditioner {
  const { lowest, interior, owners } = hierarchy;
  if (lowest === matrix.size) return invertLowest(matrix);
  return condensed(matrix, runsOf((i) => owners[i], interior, matrix.size), (rest) => {
    const invert = lowest > 0 ? invertLowest(submatrix(rest, indicesWhere(lowest, () => true))) : () => {};
    const low = new Float64Array((matrix.imaginary ? 2 : 1) * lowest);
    return kind === "multilevel"
      ? inTurn(rest, hierarchy, low, invert)
      : sideBySide(rest, realBlocks(rest, hierarchy, kind === "gradient-aware"), low, lowest, invert);
  });
}

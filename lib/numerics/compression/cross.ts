/** Blocks of low rank, as sums of products of a column and a row. */
import { addScaled, dot } from "../arrays.ts";
import type { Nodes } from "./clusters.ts";
import { applyToKernel, type Functionals } from "./operator.ts";

export interface Cross {
  lefts: Float64Array[];
  rights: Float64Array[];
  /** The row and the column through which each term was taken. */
  pivots: number[][];
}

type Line = (index: number, entries: Float64Array) => void;

/** Short vectors are cut from one buffer, as each new one would cost more than its sums. */
let pool = new Float64Array(), used = 0;

function vectorOf(length: number): Float64Array {
  if (used + length > pool.length) [pool, used] = [new Float64Array(Math.max(length, 1 << 17)), 0];
  return pool.subarray(used, used += length);
}

function largest(values: Float64Array, taken?: Uint8Array): number {
  let best = -1, size = -1;
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) > size && !taken?.[i]) size = Math.abs(values[best = i]);
  }
  return best;
}

/**
 * Adaptive cross approximation (Bebendorf, 2000). Its test can be fooled by a part of the block that no pivot has seen,
 * as at an edge under a double layer, so it ends only once some `checks` rows spread over the block agree too.
 */
export function adaptiveCross(
  height: number,
  width: number,
  rowOf: Line,
  columnOf: Line,
  accuracy: number,
  checks: number,
): Cross {
  const cross: Cross = { lefts: [], rights: [], pivots: [] },
    { lefts, rights } = cross,
    taken = new Uint8Array(height);
  let squared = 0, checked = 0;
  for (let i = 0, checking = false; i >= 0 && lefts.length < width;) {
    const right = vectorOf(width);
    taken[i] = 1;
    rowOf(i, right);
    for (let l = 0; l < lefts.length; l++) addScaled(right, rights[l], -lefts[l][i]);
    const j = largest(right), pivot = right[j];
    let done: boolean = height * dot(right, right) <= (checking ? accuracy ** 2 : 1e-28) * squared;
    if (!done) {
      const left = vectorOf(height);
      for (let k = 0; k < width; k++) right[k] /= pivot;
      columnOf(j, left);
      for (let l = 0; l < lefts.length; l++) addScaled(left, lefts[l], -rights[l][j]);
      const size = dot(left, left) * dot(right, right);
      // The first term is so much the largest that it serves as the block's norm.
      squared = Math.max(squared, size);
      lefts.push(left);
      rights.push(right);
      cross.pivots.push([i, j]);
      done = size <= accuracy ** 2 * squared;
      i = largest(left, taken);
    }
    if (!(checking = done)) continue;
    if (checked++ >= checks) break;
    i = taken.indexOf(0, Math.floor(height * (checked - 0.5) / checks));
    if (i < 0) i = taken.indexOf(0);
  }
  return cross;
}

/** Some functionals, and points that stand for where they lie. */
export interface Side {
  functionals: Functionals;
  members: Int32Array;
  grid: Nodes;
}

/** Hybrid cross approximation (Börm and Grasedyck, 2005). The cross is taken of the kernel itself, so only single integrals are left. */
export function hybridCross(row: Side, column: Side, accuracy: number): Cross {
  const pointOf = ({ grid }: Side, n: number): Float64Array => grid.points.subarray(4 * n, 4 * n + 3);
  const lineOf = (own: Side, other: Side): Line => (n, entries) =>
    applyToKernel(other.grid, other.grid.all, pointOf(own, n), entries);
  const kernel = adaptiveCross(
    row.grid.all.length,
    column.grid.all.length,
    lineOf(row, column),
    lineOf(column, row),
    accuracy,
    1,
  );
  const lefts: Float64Array[] = [], rights: Float64Array[] = [];
  kernel.pivots.forEach(([i, j], k) => {
    const left = vectorOf(row.members.length),
      right = vectorOf(column.members.length),
      pivot = kernel.lefts[k][i];
    applyToKernel(row.functionals, row.members, pointOf(column, j), left);
    applyToKernel(column.functionals, column.members, pointOf(row, i), right);
    for (let l = 0; l < k; l++) {
      addScaled(left, lefts[l], -kernel.rights[l][j]);
      addScaled(right, rights[l], -kernel.lefts[l][i]);
    }
    for (let n = 0; n < right.length; n++) right[n] /= pivot;
    lefts.push(left);
    rights.push(right);
  });
  return { lefts, rights, pivots: kernel.pivots };
}

/** The same block with fewer terms. The lefts are made orthonormal, and the largest rights are then taken one by one. */
export function recompressed({ lefts, rights }: Cross, accuracy: number): Float32Array[] {
  const rank = lefts.length;
  for (let k = 0; k < rank; k++) {
    for (let l = 0; l < k; l++) {
      const along = dot(lefts[k], lefts[l]);
      addScaled(lefts[k], lefts[l], -along);
      addScaled(rights[l], rights[k], along);
    }
    const length = Math.sqrt(dot(lefts[k], lefts[k]));
    for (let i = 0; i < lefts[k].length; i++) lefts[k][i] *= length && 1 / length;
    for (let j = 0; j < rights[k].length; j++) rights[k][j] *= length;
  }
  const sizes = Float64Array.from(rights, (right) => dot(right, right)),
    total = (): number => sizes.reduce((sum, size) => sum + size, 0);
  const enough = accuracy ** 2 * total(), kept: number[] = [];
  while (kept.length < rank && total() > enough) {
    const k = largest(sizes), size = dot(rights[k], rights[k]);
    sizes[k] = 0;
    kept.push(k);
    for (let l = 0; l < rank; l++) {
      if (!(sizes[l] > 0)) continue;
      const share = dot(rights[l], rights[k]) / size;
      addScaled(rights[l], rights[k], -share);
      addScaled(lefts[k], lefts[l], share);
      sizes[l] = Math.max(0, sizes[l] - share * share * size);
    }
  }
  return [lefts, rights].map((vectors) => {
    const length = vectors[0]?.length ?? 0, packed = new Float32Array(kept.length * length);
    kept.forEach((k, n) => packed.set(vectors[k], n * length));
    return packed;
  });
}

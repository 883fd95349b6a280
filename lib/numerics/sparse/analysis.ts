/** The symbolic part of a multifrontal factorisation (Liu, 1992), which depends on the pattern alone. */
import { nestedDissection } from "./ordering.ts";
import { accumulate, type Pattern, sortRange } from "./pattern.ts";

/** Supernodes in postorder. Unknowns go by their rank, which is their place in `order`. */
export interface Analysis {
  order: Int32Array;
  rank: Int32Array;
  /** Supernode s eliminates the ranks from `firsts[s]` up to `firsts[s + 1]`. */
  firsts: Int32Array;
  children: Int32Array;
  /** The later ranks that it touches, from `borders[borderStarts[s]]` on. */
  borderStarts: Int32Array;
  borders: Int32Array;
}

function inverted(order: Int32Array): Int32Array {
  const rank = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) rank[order[i]] = i;
  return rank;
}

/** The elimination tree, and the number of entries below the diagonal in each column of the factor. */
function eliminationTree(
  { size, starts, columns }: Pattern,
  order: Int32Array,
): { parents: Int32Array; below: Int32Array } {
  const rank = inverted(order), parents = new Int32Array(size).fill(-1), below = new Int32Array(size);
  const seenIn = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    seenIn[i] = i;
    for (let k = starts[order[i]]; k < starts[order[i] + 1]; k++) {
      for (let j = rank[columns[k]]; j < i && seenIn[j] !== i; j = parents[j]) {
        if (parents[j] < 0) parents[j] = i;
        seenIn[j] = i;
        below[j]++;
      }
    }
  }
  return { parents, below };
}

/** For each column the last one of its supernode. Small ones merge at the price of some zeros, which saves time. */
function amalgamate(parents: Int32Array, below: Int32Array): { heads: Int32Array; widths: Int32Array } {
  const size = parents.length, widths = new Int32Array(size).fill(1), zeros = new Float64Array(size);
  const heads = new Int32Array(size);
  for (let j = 0; j < size; j++) {
    const parent = parents[heads[j] = j];
    if (parent < 0) continue;
    const width = widths[j] + widths[parent], added = widths[j] * (widths[parent] + below[parent] - below[j]);
    const wasted = zeros[j] + zeros[parent] + added, entries = width * (below[parent] + (width + 1) / 2);
    const allowed = width <= 4 ? 0.5 : width <= 12 ? 0.2 : width <= 48 ? 0.06 : 0.03;
    if (added > 0 && wasted > allowed * entries) continue;
    heads[j] = parent;
    widths[parent] = width;
    zeros[parent] = wasted;
  }
  for (let j = size - 1; j >= 0; j--) heads[j] = heads[heads[j]];
  return { heads, widths };
}

/** For each size of matrix, the order that was last found, and the multiplications that it took then. */
export type Orderings = Map<number, { order: Int32Array; cost: number }>;

/** Ordering takes longer than factorising, so a pattern that changes little keeps its order until that costs this much more. */
const STALE = 2.5;

export function analyse(pattern: Pattern, trailing = 0, orderings?: Orderings): Analysis {
  const known = orderings?.get(pattern.size), kept = known && analyseIn(pattern, known.order);
  if (kept && demandOf(kept, true).multiplications <= STALE * known.cost) return kept;
  const order = nestedDissection(pattern, trailing), analysis = analyseIn(pattern, order);
  orderings?.set(pattern.size, { order, cost: demandOf(analysis, true).multiplications });
  return analysis;
}

function analyseIn(pattern: Pattern, dissected: Int32Array): Analysis {
  const { size, starts, columns } = pattern;
  const { parents, below } = eliminationTree(pattern, dissected);
  const { heads, widths } = amalgamate(parents, below);

  // Each subtree gets one run of supernodes, with its root at the end. Index `size` is the root of the forest.
  const above = (head: number): number => parents[head] < 0 ? size : heads[parents[head]];
  const descendants = new Int32Array(size + 1), free = new Int32Array(size + 1);
  for (let j = 0; j < size; j++) if (heads[j] === j) descendants[above(j)] += descendants[j] + 1;
  const count = free[size] = descendants[size],
    numbers = new Int32Array(size),
    children = new Int32Array(count);
  const firsts = new Int32Array(count + 1), borderStarts = new Int32Array(count + 1);
  for (let j = size - 1; j >= 0; j--) {
    if (heads[j] !== j) continue;
    const s = free[j] = numbers[j] = free[above(j)] - 1;
    free[above(j)] = s - descendants[j];
    firsts[s + 1] = widths[j];
    borderStarts[s + 1] = below[j];
    if (parents[j] >= 0) children[numbers[above(j)]]++;
  }
  accumulate(firsts);
  accumulate(borderStarts);
  const order = new Int32Array(size), next = firsts.slice();
  for (let j = 0; j < size; j++) order[next[numbers[heads[j]]]++] = dissected[j];

  const rank = inverted(order), borders = new Int32Array(borderStarts[count]), waiting: number[] = [];
  const seenIn = new Int32Array(size).fill(-1);
  for (let s = 0, filled = 0; s < count; waiting.push(s++)) {
    const add = (other: number): void => {
      if (other < firsts[s + 1] || seenIn[other] === s) return;
      seenIn[other] = s;
      borders[filled++] = other;
    };
    for (let n = 0; n < children[s]; n++) {
      const child = waiting.pop()!;
      for (let k = borderStarts[child]; k < borderStarts[child + 1]; k++) add(borders[k]);
    }
    for (let i = firsts[s]; i < firsts[s + 1]; i++) {
      for (let k = starts[order[i]]; k < starts[order[i] + 1]; k++) add(rank[columns[k]]);
    }
    sortRange(borders, borderStarts[s], filled);
  }
  return { order, rank, firsts, children, borderStarts, borders };
}

/** What a factorisation takes if no pivot is put off. Sizes count real or complex entries. */
export interface Demand {
  factors: number;
  stack: number;
  largestFront: number;
  multiplications: number;
}

export function remainderEntries(order: number, symmetric: boolean): number {
  return symmetric ? order * (order + 1) / 2 : order * order;
}

/** The entries of one triangular factor of a front. */
export function factorEntries(size: number, pivots: number): number {
  return pivots * size - pivots * (pivots - 1) / 2;
}

export function demandOf({ firsts, children, borderStarts }: Analysis, symmetric: boolean): Demand {
  const demand = { factors: 0, stack: 0, largestFront: 0, multiplications: 0 }, tops = [0];
  const triangles = symmetric ? 1 : 2;
  for (let s = 0; s < children.length; s++) {
    const pivots = firsts[s + 1] - firsts[s], border = borderStarts[s + 1] - borderStarts[s];
    tops.length -= children[s];
    tops.push(tops[tops.length - 1] + remainderEntries(border, symmetric));
    demand.stack = Math.max(demand.stack, tops[tops.length - 1]);
    demand.factors += triangles * factorEntries(pivots + border, pivots);
    demand.largestFront = Math.max(demand.largestFront, pivots + border);
    demand.multiplications += triangles * ((pivots + border) ** 3 - border ** 3) / 6;
  }
  return demand;
}

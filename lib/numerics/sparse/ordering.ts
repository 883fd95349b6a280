/** An order of elimination that keeps the fill small: nested dissection, with minimum degree in the leaves. */
import { indicesWhere } from "../arrays.ts";
import { type Graph, subgraph } from "./graph.ts";
import type { Pattern } from "./pattern.ts";
import { separate } from "./separator.ts";

const LEAF = 120;

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Sorts a leaf in place. Its neighbours in the separators around it count towards the degrees. */
function minimumDegree({ starts, neighbours }: Graph, leaf: Int32Array, renumbered: Int32Array): void {
  const size = leaf.length, seen = Array.from(leaf);
  for (let i = 0; i < size; i++) renumbered[leaf[i]] = i;
  for (let i = 0; i < size; i++) {
    for (let k = starts[leaf[i]]; k < starts[leaf[i] + 1]; k++) {
      if (renumbered[neighbours[k]] < 0) renumbered[neighbours[k]] = seen.push(neighbours[k]) - 1;
    }
  }
  const words = (seen.length + 31) >> 5, rows = new Int32Array(size * words), degrees = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    degrees[i] = starts[leaf[i] + 1] - starts[leaf[i]];
    for (let k = starts[leaf[i]]; k < starts[leaf[i] + 1]; k++) {
      rows[i * words + (renumbered[neighbours[k]] >> 5)] |= 1 << renumbered[neighbours[k]];
    }
  }
  for (const v of seen) renumbered[v] = -1;

  for (let done = 0; done < size; done++) {
    let pivot = 0;
    for (let i = 1; i < size; i++) if (degrees[i] < degrees[pivot]) pivot = i;
    leaf[done] = seen[pivot];
    degrees[pivot] = 2 ** 30;
    const row = pivot * words;
    rows[row + (pivot >> 5)] &= ~(1 << pivot);
    for (let word = 0; 32 * word < size; word++) {
      for (let bits = rows[row + word]; bits !== 0; bits &= bits - 1) {
        const i = 32 * word + 31 - Math.clz32(bits & -bits);
        if (i >= size) break;
        rows[i * words + (pivot >> 5)] &= ~(1 << pivot);
        degrees[i] = 0;
        for (let w = 0; w < words; w++) degrees[i] += countBits(rows[i * words + w] |= rows[row + w]);
      }
    }
  }
}

/** The unknowns in their order. Those with very many neighbours come last, and then the final `trailing` ones. */
export function nestedDissection({ size, starts, columns }: Pattern, trailing = 0): Int32Array {
  const whole: Graph = { size, starts, neighbours: columns }, renumbered = new Int32Array(size).fill(-1);
  const crowded = 16 + 8 * columns.length / size;
  const isLate = (v: number): boolean => v >= size - trailing || starts[v + 1] - starts[v] > crowded;
  const early = indicesWhere(size, (v) => !isLate(v)), order = new Int32Array(size);
  order.set(early);
  order.set(indicesWhere(size, isLate), early.length);

  const parts = [order.subarray(0, early.length)];
  for (let part; (part = parts.pop());) {
    if (part.length <= LEAF) {
      minimumDegree(whole, part, renumbered);
      continue;
    }
    const sides = separate(subgraph(whole, part, renumbered)), members = part.slice(), next = [0, 0, 0, 0];
    for (let i = 0; i < sides.length; i++) next[sides[i] + 1]++;
    next[2] += next[1];
    for (const half of [part.subarray(0, next[1]), part.subarray(next[1], next[2])]) {
      if (half.length < part.length) parts.push(half);
    }
    for (let i = 0; i < sides.length; i++) part[next[sides[i]]++] = members[i];
  }
  return order;
}

/** Where a square sparse matrix has entries. Every pattern here is symmetric and holds the diagonal. */

/** Row i has the rising columns from `columns[starts[i]]` up to `columns[starts[i + 1]]`. */
export interface Pattern {
  readonly size: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

/** Sets of `width` unknowns, one after the other, whose members all couple with each other. */
export interface Cliques {
  readonly unknowns: Int32Array;
  readonly width: number;
}

/** Turns counts, held one place to the right, into the starts of their runs. */
export function accumulate(starts: Int32Array): void {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
}

export function sortRange(values: Int32Array, from: number, to: number): void {
  if (to - from > 32) return void values.subarray(from, to).sort();
  for (let i = from + 1; i < to; i++) {
    const value = values[i];
    let j = i;
    for (; j > from && values[j - 1] > value; j--) values[j] = values[j - 1];
    values[j] = value;
  }
}

export function patternOf(size: number, lists: readonly Cliques[]): Pattern {
  const ends = new Int32Array(size + 1).fill(1, 1);
  for (const { unknowns, width } of lists) {
    for (let k = 0; k < unknowns.length; k++) ends[unknowns[k] + 1] += width - 1;
  }
  accumulate(ends);
  const listed = new Int32Array(ends[size]);
  for (let i = 0; i < size; i++) listed[ends[i]++] = i;
  for (const { unknowns, width } of lists) {
    for (let first = 0; first < unknowns.length; first += width) {
      for (let i = first; i < first + width; i++) {
        for (let j = first; j < first + width; j++) if (i !== j) listed[ends[unknowns[i]]++] = unknowns[j];
      }
    }
  }
  const starts = new Int32Array(size + 1), seenIn = new Int32Array(size).fill(-1);
  for (let i = 0, k = 0, count = 0; i < size; i++) {
    for (; k < ends[i]; k++) {
      if (seenIn[listed[k]] === i) continue;
      seenIn[listed[k]] = i;
      listed[count++] = listed[k];
    }
    sortRange(listed, starts[i], starts[i + 1] = count);
  }
  return { size, starts, columns: listed.slice(0, starts[size]) };
}

/** The place among the values of an entry that the pattern holds. */
export function slotOf({ starts, columns }: Pattern, row: number, column: number): number {
  let low = starts[row], high = starts[row + 1] - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For the slot of each entry (i, j), that of (j, i). */
export function mirrorSlots({ size, starts, columns }: Pattern): Int32Array {
  const next = starts.slice(0, size), mirror = new Int32Array(columns.length);
  for (let k = 0; k < columns.length; k++) mirror[k] = next[columns[k]]++;
  return mirror;
}

/** The rows and columns `kept`, which rise, and for each unknown of the whole whether it is among them. */
export function restrict(whole: Pattern, kept: Int32Array): Pattern & { isKept: Uint8Array } {
  const renumbered = new Int32Array(whole.size), isKept = new Uint8Array(whole.size);
  const starts = new Int32Array(kept.length + 1), columns = new Int32Array(whole.columns.length);
  kept.forEach((unknown, i) => {
    renumbered[unknown] = i;
    isKept[unknown] = 1;
  });
  let count = 0;
  for (let i = 0; i < kept.length; starts[++i] = count) {
    for (let k = whole.starts[kept[i]]; k < whole.starts[kept[i] + 1]; k++) {
      if (isKept[whole.columns[k]]) columns[count++] = renumbered[whole.columns[k]];
    }
  }
  return { size: kept.length, starts, columns: columns.subarray(0, count), isKept };
}

export function samePattern(one: Pattern, other: Pattern): boolean {
  const equal = (a: Int32Array, b: Int32Array): boolean =>
    a === b || (a.length === b.length && a.every((value, i) => value === b[i]));
  return equal(one.starts, other.starts) && equal(one.columns, other.columns);
}

/** y ← y + factor·A·x. */
export function addProduct(
  { size, starts, columns }: Pattern,
  values: Float64Array,
  x: Float64Array,
  y: Float64Array,
  factor = 1,
): void {
  for (let i = 0, k = 0; i < size; i++) {
    let sum = 0;
    for (const end = starts[i + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    y[i] += factor * sum;
  }
}

/** For each of `count` items, the places in `list` that hold it. */
export function placesOf(list: Int32Array, count: number): { starts: Int32Array; places: Int32Array } {
  const starts = new Int32Array(count + 1), places = new Int32Array(list.length);
  for (let k = 0; k < list.length; k++) if (list[k] >= 0) starts[list[k] + 1]++;
  accumulate(starts);
  const next = starts.slice();
  for (let k = 0; k < list.length; k++) if (list[k] >= 0) places[next[list[k]]++] = k;
  return { starts, places };
}

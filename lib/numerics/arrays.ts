/** The least and greatest of the values. */
export function extent(values: ArrayLike<number>): [number, number] {
  let least = Infinity, greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

/** The greatest absolute value. */
export function peak(values: ArrayLike<number>): number {
  const [least, greatest] = extent(values);
  return Math.max(-least, greatest, 0);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function norm(values: ArrayLike<number>): number {
  return Math.sqrt(dot(values, values));
}

export function rms(values: ArrayLike<number>): number {
  return norm(values) / Math.sqrt(values.length);
}

/** An array whose entry i is `entry(i)`. */
export function tabulate(length: number, entry: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = entry(i);
  return values;
}

/** 0, 1, 2 and so on. */
export function sampleNumbers(length: number): Float64Array {
  const numbers = new Float64Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** The index i of the interval [nodes[i], nodes[i + 1]] that holds x, or of the nearest one. */
export function findInterval(nodes: Float64Array, x: number, hint = 0): number {
  if (x >= nodes[hint] && x < nodes[hint + 1]) return hint;
  return bisectInterval(nodes, x, 0, nodes.length - 1);
}

/** The same among the `span` intervals from `low` on. */
export function bisectInterval(nodes: Float64Array, x: number, low: number, span: number): number {
  while (span > 1) {
    const half = span >> 1;
    if (nodes[low + half] <= x) low += half;
    span -= half;
  }
  return low;
}

/** Linear interpolation in a table with increasing nodes, extended along its end intervals. */
export function interpolate(nodes: Float64Array, values: ArrayLike<number>, x: number): number {
  const i = findInterval(nodes, x);
  return values[i] + (values[i + 1] - values[i]) * (x - nodes[i]) / (nodes[i + 1] - nodes[i]);
}

/** The indices of the first and last samples and of each one at which the direction changes. */
export function turningPoints(values: ArrayLike<number>): number[] {
  const indices = [0];
  let direction = 0;
  for (let i = 1; i < values.length; i++) {
    const next = Math.sign(values[i] - values[i - 1]);
    if (next * direction < 0) indices.push(i - 1);
    if (next !== 0) direction = next;
  }
  if (values.length > 1) indices.push(values.length - 1);
  return indices;
}

/** The indices below `length` that pass a test. */
export function indicesWhere(length: number, passes: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (passes(i)) indices[count++] = i;
  return indices.slice(0, count);
}

/** y ← y + factor·x. */
export function addScaled(y: Float64Array, x: Float64Array, factor: number): void {
  for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
}

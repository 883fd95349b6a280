/** A frontal matrix: square, column-major, and with any imaginary part in a second plane after the real one. */
import { goesToHost, subtractProduct } from "./product";
import { copy, scale } from "./vectors";

/**
 * The matrix is equilibrated, so these limits are absolute, but for the first: that grows with a diagonal entry above 1,
 * whose rounding errors do. They are squared, as are the sizes that they meet.
 */
const LEAST_PIVOT = 1e-26, PIVOT_SHARE = 1e-6, MOST_GROWTH = 1e16;

let front: usize = 0, plane: usize = 0, parts = 1, size = 0, symmetric = false;

function at(row: i32, column: i32): usize {
  return front + 8 * (usize(column) * size + row);
}

function squaredSize(entry: usize): f64 {
  const re = load<f64>(entry), im = plane ? load<f64>(entry + plane) : 0.0;
  return re * re + im * im;
}

export function openFront(address: usize, order: i32, complex: bool, lowerOnly: bool): void {
  const bytes = 8 * usize(order) * order;
  front = address;
  size = order;
  plane = complex ? bytes : 0;
  parts = complex ? 2 : 1;
  symmetric = lowerOnly;
  memory.fill(front, 0, bytes + plane);
}

/** Adds what `saveRemainder` wrote, to the rows and columns listed at `places`. */
export function addRemainder(from: usize, order: i32, places: usize): void {
  for (let part = 0; part < parts; part++) {
    for (let j = 0; j < order; j++) {
      const column = at(0, load<i32>(places + 4 * j)) + part * plane;
      for (let i = symmetric ? j : 0; i < order; i++, from += 8) {
        const to = column + 8 * load<i32>(places + 4 * i);
        store<f64>(to, load<f64>(to) + load<f64>(from));
      }
    }
  }
}

/** Writes the Schur complement that is left after `pivots` eliminations. */
export function saveRemainder(to: usize, pivots: i32): void {
  for (let part = 0; part < parts; part++) {
    for (let j = pivots; j < size; j++) {
      const first = symmetric ? j : pivots;
      copy(to, at(first, j) + part * plane, size - first);
      to += 8 * (size - first);
    }
  }
}

/** Writes L·D·U: each column of L after the inverse of its pivot and, unless symmetric, the rows of U alike. */
export function saveFactors(lower: usize, upper: usize, factorPlane: usize, pivots: i32): void {
  for (let j = 0; j < pivots; j++) {
    copy(lower, at(j, j), size - j);
    if (plane) copy(lower + factorPlane, at(j, j) + plane, size - j);
    if (!symmetric) {
      for (let k = j + 1; k < size; k++) {
        store<f64>(upper + 8 * (k - j), load<f64>(at(j, k)));
        if (plane) store<f64>(upper + factorPlane + 8 * (k - j), load<f64>(at(j, k) + plane));
      }
      scale(upper + 8, size - j - 1, factorPlane, load<f64>(lower), load<f64>(lower + factorPlane));
    }
    lower += 8 * (size - j);
    upper += 8 * (size - j);
  }
}

/** Applies the pivots from `first` up to `last` to a block. */
function update(row: i32, column: i32, rows: i32, columns: i32, first: i32, last: i32): void {
  if (first == last) return;
  const c = at(row, column), a = at(row, first), b = at(first, column), depth = last - first;
  subtractProduct(c, a, b, rows, columns, depth, size, 1);
  if (!plane) return;
  subtractProduct(c, a + plane, b + plane, rows, columns, depth, size, -1);
  subtractProduct(c + plane, a + plane, b, rows, columns, depth, size, 1);
  subtractProduct(c + plane, a, b + plane, rows, columns, depth, size, 1);
}

/** Applies them to the rows from `last` on and the columns from `column` on, in pieces that stay in the cache. */
function updateRest(column: i32, first: i32, last: i32): void {
  const hosted = goesToHost(size - last, size - column, 2 * (last - first) / 3);
  const band = hosted ? size : 128, width = !symmetric ? size : hosted ? 128 : 4;
  for (let top = last; top < size; top += band) {
    const bottom = min(size, top + band);
    for (let j = column, end = symmetric ? bottom : size; j < end; j += width) {
      const row = symmetric ? max(top, j) : top;
      update(row, j, bottom - row, min(width, size - j), first, last);
    }
  }
}

/** Exchanges two rows or columns, whose entries are `step` bytes apart, and their labels. */
function exchange(one: usize, other: usize, step: usize, label: usize, otherLabel: usize): void {
  if (one == other) return;
  for (let part = 0; part < parts; part++) {
    for (let k = 0, shift = part * plane; k < size; k++, shift += step) {
      const kept = load<f64>(one + shift);
      store<f64>(one + shift, load<f64>(other + shift));
      store<f64>(other + shift, kept);
    }
  }
  const keptLabel = load<i32>(label);
  store<i32>(label, load<i32>(otherLabel));
  store<i32>(otherLabel, keptLabel);
}

/** A row below `summed` that is a stable pivot for column j, the diagonal if it will do, or else −1. */
function choosePivot(j: i32, summed: i32, floor: f64): i32 {
  const top = at(0, j), diagonal = squaredSize(top + 8 * j);
  let largest = 0.0;
  for (let i = j; i < size; i++) {
    const entry = squaredSize(top + 8 * i);
    if (entry > largest) largest = entry;
  }
  if (symmetric) return diagonal > floor && largest * largest <= MOST_GROWTH * diagonal ? j : -1;
  const least = max(floor, PIVOT_SHARE * largest);
  if (diagonal > 100 * least) return j;
  let best = j;
  for (let i = j + 1; i < summed; i++) if (squaredSize(top + 8 * i) > squaredSize(top + 8 * best)) best = i;
  return squaredSize(top + 8 * best) > least ? best : -1;
}

/** Completes row j, divides column j by the pivot, and leaves the pivot's inverse in its place. */
function takePivot(j: i32, first: i32): void {
  if (symmetric) {
    for (let i = j + 1; i < size; i++) {
      store<f64>(at(j, i), load<f64>(at(i, j)));
      if (plane) store<f64>(at(j, i) + plane, load<f64>(at(i, j) + plane));
    }
  } else update(j, j + 1, 1, size - j - 1, first, j);
  const pivot = at(j, j), squared = squaredSize(pivot);
  const re = load<f64>(pivot) / squared, im = plane ? -load<f64>(pivot + plane) / squared : 0.0;
  scale(pivot + 8, size - j - 1, plane, re, im);
  store<f64>(pivot, re);
  if (plane) store<f64>(pivot + plane, im);
}

/**
 * Eliminates as many of the first `summed` unknowns as is stable, in blocks, and returns their number. An unsymmetric
 * front exchanges rows, and moves a column that has no pivot to the end; a symmetric one stops there.
 * `floors` is scratch space.
 */
export function eliminate(summed: i32, rowLabels: usize, columnLabels: usize, floors: usize): i32 {
  for (let j = 0; j < summed; j++) store<f64>(floors + 8 * j, LEAST_PIVOT * max(1.0, squaredSize(at(j, j))));
  const block = size < 100 ? 8 : size < 300 ? 16 : size < 1500 ? 32 : 64;
  let j = 0, candidates = summed;
  while (j < candidates) {
    const first = j, last = min(candidates, j + block);
    for (; j < last; j++) {
      update(j, j, size - j, 1, first, j);
      const row = choosePivot(j, summed, load<f64>(floors + 8 * j));
      if (row < 0) break;
      exchange(at(j, 0), at(row, 0), 8 * size, rowLabels + 4 * j, rowLabels + 4 * row);
      takePivot(j, first);
    }
    if (j < last && symmetric) return j;
    updateRest(j < last ? j + 1 : j, first, j);
    if (j == last) continue;
    candidates--;
    store<f64>(floors + 8 * j, load<f64>(floors + 8 * candidates));
    exchange(at(0, j), at(0, candidates), 8, columnLabels + 4 * j, columnLabels + 4 * candidates);
  }
  return j;
}

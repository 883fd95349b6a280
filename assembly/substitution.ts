/** Forward and back substitution through one front's factors. Vectors have their imaginary part a plane later. */
import { dot, scale, subtractMultiple } from "./vectors";

let right: usize = 0, solution: usize = 0, work: usize = 0, plane: usize = 0;

export function openVectors(rightSide: usize, unknowns: usize, scratch: usize, vectorPlane: usize): void {
  right = rightSide;
  solution = unknowns;
  work = scratch;
  plane = vectorPlane;
}

function gather(vector: usize, labels: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const entry = vector + 8 * load<i32>(labels + 4 * i);
    store<f64>(work + 8 * i, load<f64>(entry));
    if (plane) store<f64>(work + plane + 8 * i, load<f64>(entry + plane));
  }
}

function scatter(vector: usize, labels: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const entry = vector + 8 * load<i32>(labels + 4 * i);
    store<f64>(entry, load<f64>(work + 8 * i));
    if (plane) store<f64>(entry + plane, load<f64>(work + plane + 8 * i));
  }
}

/** Applies (L·D)⁻¹ to the right side. */
export function forward(lower: usize, factorPlane: usize, size: i32, pivots: i32, rows: usize): void {
  gather(right, rows, 0, size);
  for (let j = 0; j < pivots; lower += 8 * (size - j++)) {
    const entry = work + 8 * j, below = size - j - 1, re = load<f64>(entry);
    subtractMultiple(entry + 8, lower + 8, below, re);
    if (plane) {
      const im = load<f64>(entry + plane);
      subtractMultiple(entry + 8, lower + factorPlane + 8, below, -im);
      subtractMultiple(entry + plane + 8, lower + factorPlane + 8, below, re);
      subtractMultiple(entry + plane + 8, lower + 8, below, im);
      scale(entry, 1, plane, load<f64>(lower), load<f64>(lower + factorPlane));
    } else store<f64>(entry, re * load<f64>(lower));
  }
  scatter(right, rows, size);
}

/** Applies U⁻¹, which gives the front's own unknowns. `end` is where the real part of U ends. */
export function backward(
  end: usize,
  factorPlane: usize,
  size: i32,
  pivots: i32,
  rows: usize,
  columns: usize,
): void {
  gather(right, rows, 0, pivots);
  gather(solution, columns, pivots, size);
  for (let j = pivots - 1; j >= 0; j--) {
    end -= 8 * (size - j);
    const entry = work + 8 * j, after = size - j - 1, row = end + 8, known = entry + 8;
    store<f64>(entry, load<f64>(entry) - dot(row, known, after));
    if (!plane) continue;
    store<f64>(entry, load<f64>(entry) + dot(row + factorPlane, known + plane, after));
    const im = dot(row, known + plane, after) + dot(row + factorPlane, known, after);
    store<f64>(entry + plane, load<f64>(entry + plane) - im);
  }
  scatter(solution, columns, pivots);
}

import type { Preconditioner } from "./incomplete.ts";
import { SparseMatrix } from "./matrix.ts";
import { mirrorSlots } from "./pattern.ts";

/** Preconditions a real matrix whose unknowns are the parts of phasors, in pairs, by the nearest complex symmetric one. */
export function asPairs(
  prepare: (matrix: SparseMatrix) => Preconditioner,
): (matrix: SparseMatrix) => Preconditioner {
  return (real) => {
    const size = real.size / 2, starts = new Int32Array(size + 1).map((_, i) => real.starts[2 * i] / 4);
    const pattern = { size, starts, columns: new Int32Array(starts[size]) }, { values } = real;
    const re = new Float64Array(starts[size]), im = re.slice();
    for (let i = 0, k = 0; i < size; i++) {
      for (
        let top = real.starts[2 * i], low = real.starts[2 * i + 1];
        k < starts[i + 1];
        k++, top += 2, low += 2
      ) {
        pattern.columns[k] = real.columns[top] / 2;
        re[k] = (values[top] + values[low + 1]) / 2;
        im[k] = (values[low] - values[top + 1]) / 2;
      }
    }
    const mirror = mirrorSlots(pattern),
      [a, b] = [re, im].map((part) => part.map((value, k) => (value + part[mirror[k]]) / 2));
    const invert = prepare(new SparseMatrix(pattern, a, b)), parted = new Float64Array(real.size);
    return (vector) => {
      for (let k = 0; k < vector.length; k++) parted[(k & 1) * size + (k >> 1)] = vector[k];
      invert(parted);
      for (let k = 0; k < vector.length; k++) vector[k] = parted[(k & 1) * size + (k >> 1)];
    };
  };
}

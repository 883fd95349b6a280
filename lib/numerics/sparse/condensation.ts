/** Static condensation: the unknowns inside each cell are eliminated, which leaves the pattern of the others as it is. */
import { indicesWhere } from "../arrays.ts";
import { addBlockProduct, blockOf, inverted, productOf, takeRun } from "./blocks.ts";
import type { Preconditioner } from "./incomplete.ts";
import { type SparseMatrix, submatrix } from "./matrix.ts";

/** The cells' own unknowns come last, in the runs `ends`. `invertRest` gets the Schur complement on the others. */
export function condensed(
  matrix: SparseMatrix,
  ends: number[],
  invertRest: (rest: SparseMatrix) => Preconditioner,
): Preconditioner {
  if (ends.length < 2) return invertRest(matrix);
  const { size, starts, columns } = matrix, [outer] = ends, parts = matrix.imaginary ? 2 : 1;
  const rest = submatrix(matrix, indicesWhere(outer, () => true));
  const cells = ends.slice(1).map((to, n) => {
    const from = ends[n],
      around = columns.subarray(starts[from], starts[from + 1]).filter((column) => column < outer);
    const coupling = blockOf(matrix, from, to, around), inverse = inverted(blockOf(matrix, from, to));
    const response = productOf(inverse, coupling), { re, im } = productOf(coupling, response, true);
    around.forEach((row, i) => {
      for (let j = 0, k = rest.starts[row]; j < around.length; j++) {
        while (rest.columns[k] < around[j]) k++;
        rest.values[k] -= re[i * around.length + j];
        if (rest.imaginary) rest.imaginary[k] -= im[i * around.length + j];
      }
    });
    return { from, to, around, inverse, response };
  });
  const invert = invertRest(rest), reduced = new Float64Array(parts * outer), source = new Float64Array(1024);
  return (x) => {
    for (let part = 0; part < parts; part++) {
      reduced.set(x.subarray(part * size, part * size + outer), part * outer);
    }
    for (const { from, to, around, inverse, response: { re, im } } of cells) {
      const count = to - from;
      takeRun(x, from, to, size, source);
      for (let i = 0, n = 0; i < count; i++) {
        for (let j = 0; j < around.length; j++, n++) {
          reduced[around[j]] -= re[n] * source[i] - im[n] * source[count + i];
          if (parts > 1) reduced[outer + around[j]] -= re[n] * source[count + i] + im[n] * source[i];
        }
      }
      for (let part = 0; part < parts; part++) x.fill(0, part * size + from, part * size + to);
      addBlockProduct(inverse, source, x, from, size);
    }
    invert(reduced);
    for (let part = 0; part < parts; part++) {
      x.set(reduced.subarray(part * outer, (part + 1) * outer), part * size);
    }
    for (const { from, around, response } of cells) {
      for (let j = 0; j < around.length; j++) {
        source[j] = -x[around[j]];
        source[around.length + j] = parts > 1 ? -x[size + around[j]] : 0;
      }
      addBlockProduct(response, source, x, from, size);
    }
  };
}

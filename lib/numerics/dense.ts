/**
 * Solves `matrix`·x = `rhs` by elimination with partial pivoting, in place and with no allocation. The matrix is
 * row-major and is destroyed; `rhs` holds `columns` right-hand sides, row-major, and becomes x.
 * Returns false if the matrix is singular.
 */
export function solveInPlace(matrix: Float64Array, rhs: Float64Array, size: number, columns = 1): boolean {
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(matrix[i * size + k]) > Math.abs(matrix[best * size + k])) best = i;
    }
    swapRows(matrix, size, k, best);
    swapRows(rhs, columns, k, best);
    const pivot = matrix[k * size + k];
    if (pivot === 0 || !Number.isFinite(pivot)) return false;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = matrix[i * size + k] / pivot;
      for (let j = k; j < size; j++) matrix[i * size + j] -= factor * matrix[k * size + j];
      for (let j = 0; j < columns; j++) rhs[i * columns + j] -= factor * rhs[k * columns + j];
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < columns; j++) rhs[i * columns + j] /= matrix[i * size + i];
  }
  return true;
}

function swapRows(matrix: Float64Array, width: number, first: number, second: number): void {
  if (first === second) return;
  for (let j = 0; j < width; j++) {
    const kept = matrix[first * width + j];
    matrix[first * width + j] = matrix[second * width + j];
    matrix[second * width + j] = kept;
  }
}

/** Makes a square matrix `value` times the identity. */
export function setDiagonal(matrix: Float64Array, size: number, value: number): void {
  for (let i = 0; i < size * size; i++) matrix[i] = 0;
  for (let i = 0; i < size; i++) matrix[i * size + i] = value;
}

/** Adds `factor`·v·vᵀ to a square matrix. */
export function addOuter(matrix: Float64Array, vector: Float64Array, factor: number): void {
  const size = vector.length;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) matrix[i * size + j] += factor * vector[i] * vector[j];
  }
}

/** The inverse of a square matrix, or undefined if it is singular. */
export function inverse(matrix: Float64Array, size: number): Float64Array | undefined {
  const result = new Float64Array(size * size);
  setDiagonal(result, size, 1);
  return solveInPlace(matrix.slice(), result, size, size) ? result : undefined;
}

/** Solves a symmetric positive definite system by Cholesky's method, in place. It reads the lower triangle only. */
export function solvePositiveInPlace(matrix: Float64Array, rhs: Float64Array, size: number): boolean {
  for (let i = 0, row = 0; i < size; i++, row += size) {
    for (let j = 0, other = 0; j <= i; j++, other += size) {
      let entry = matrix[row + j];
      for (let k = 0; k < j; k++) entry -= matrix[row + k] * matrix[other + k];
      if (j === i && !(entry > 0)) return false;
      matrix[row + j] = j === i ? Math.sqrt(entry) : entry / matrix[other + j];
    }
    for (let k = 0; k < i; k++) rhs[i] -= matrix[row + k] * rhs[k];
    rhs[i] /= matrix[row + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    rhs[i] /= matrix[i * size + i];
    for (let k = 0; k < i; k++) rhs[k] -= matrix[i * size + k] * rhs[i];
  }
  return true;
}

/** A·B, or Aᵀ·B, where B has `height` rows. All are stored row by row. */
export function multiply(a: Float64Array, b: Float64Array, height: number, transposed = false): Float64Array {
  const rows = a.length / height, width = b.length / height, result = new Float64Array(rows * width);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < height; k++) {
      for (
        let j = 0, factor = transposed ? a[k * rows + i] : a[i * height + k];
        factor !== 0 && j < width;
        j++
      ) result[i * width + j] += factor * b[k * width + j];
    }
  }
  return result;
}

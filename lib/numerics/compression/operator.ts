/** A dense matrix whose entries are integrals of Laplace's kernel G = 1/(4π·|x − y|). */

/** Each row or column acts on a smooth function by quadrature: Σ weight·f, or with `normals` Σ weight·∂f/∂n. */
export interface Functionals {
  /** Number n has the points from `starts[n]` up to `starts[n + 1]`. Each is x, y, z and its weight. */
  starts: Int32Array;
  points: Float64Array;
  normals?: Float64Array;
  /** The least and the greatest corner of each one's support. */
  boxes: Float64Array;
}

export interface IntegralOperator {
  /** The matrix is symmetric if these are one object. */
  rows: Functionals;
  columns: Functionals;
  /** Writes some entries, row by row, however near they are. */
  fill(rows: Int32Array, columns: Int32Array, entries: Float64Array): void;
}

export const COMPRESSIONS = ["adaptive", "hybrid", "interpolation", "none"] as const;

export interface Compression {
  compression: typeof COMPRESSIONS[number];
  /** Of a product, as a share of it. */
  accuracy: number;
}

export const PER_FOUR_PI = 1 / (4 * Math.PI);

/** Writes what some functionals make of G(·, source). */
export function applyToKernel(
  { starts, points, normals }: Functionals,
  members: Int32Array,
  source: ArrayLike<number>,
  values: Float64Array,
): void {
  const x = source[0], y = source[1], z = source[2];
  for (let i = 0; i < members.length; i++) {
    let total = 0;
    for (let q = starts[members[i]], end = starts[members[i] + 1]; q < end; q++) {
      const dx = x - points[4 * q],
        dy = y - points[4 * q + 1],
        dz = z - points[4 * q + 2],
        inverse = 1 / Math.sqrt(dx * dx + dy * dy + dz * dz);
      total += points[4 * q + 3] * inverse *
        (normals
          ? (dx * normals[3 * q] + dy * normals[3 * q + 1] + dz * normals[3 * q + 2]) * inverse * inverse
          : 1);
    }
    values[i] = PER_FOUR_PI * total;
  }
}

/** y ← y + A·x, or y + Aᵀ·x, for a matrix stored row by row. The vectors start at the given places. */
export type DenseProduct = (
  matrix: Float32Array,
  width: number,
  x: Float64Array,
  xAt: number,
  y: Float64Array,
  yAt: number,
  transposed: boolean,
) => void;

const ofOne: DenseProduct = (matrix, width, x, xAt, y, yAt, transposed) => {
  for (let i = 0, at = 0; at < matrix.length; i++, at += width) {
    if (transposed) {
      for (let j = 0, factor = x[xAt + i]; j < width; j++) y[yAt + j] += factor * matrix[at + j];
      continue;
    }
    let total = 0;
    for (let j = 0; j < width; j++) total += matrix[at + j] * x[xAt + j];
    y[yAt + i] += total;
  }
};

const ofFour: DenseProduct = (matrix, width, x, xAt, y, yAt, transposed) => {
  const height = matrix.length / width,
    count = transposed ? height : width,
    along = transposed ? width : 1,
    across = transposed ? 1 : width;
  for (let i = 0, to = 4 * yAt, lines = transposed ? width : height; i < lines; i++, to += 4) {
    let a = 0, b = 0, c = 0, d = 0;
    for (let j = 0, at = i * across, from = 4 * xAt; j < count; j++, at += along, from += 4) {
      const entry = matrix[at];
      a += entry * x[from];
      b += entry * x[from + 1];
      c += entry * x[from + 2];
      d += entry * x[from + 3];
    }
    y[to] += a;
    y[to + 1] += b;
    y[to + 2] += c;
    y[to + 3] += d;
  }
};

/** For one vector, or for four whose entries alternate, which is more than twice as quick as one by one. */
export const DENSE_PRODUCTS: Record<1 | 4, DenseProduct> = { 1: ofOne, 4: ofFour };

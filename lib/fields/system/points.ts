/** Quadrature points, which are all that the solver sees of a discretisation. */
import { type Pattern, slotOf } from "../../numerics/sparse/pattern.ts";

/** Cells with `perCell` points and `width` unknowns each. At a point, `operator` turns those into a field. */
export interface Points {
  perCell: number;
  width: number;
  /** The number of the field's components. */
  dimension: number;
  unknowns: Int32Array;
  /** For each point, a row of `width` numbers for each component. */
  operator: Float64Array;
  /** The volume in m³ that each point stands for. */
  volumes: Float64Array;
}

export function allocatePoints(cells: number, perCell: number, width: number, dimension: number): Points {
  return {
    perCell,
    width,
    dimension,
    unknowns: new Int32Array(cells * width),
    operator: new Float64Array(cells * perCell * dimension * width),
    volumes: new Float64Array(cells * perCell),
  };
}

/** From the weights of some unknowns in each component at each point. A cell with fewer than the rest repeats its first. */
export function pointsFrom(rows: Map<number, number>[][], volumes: ArrayLike<number>, perCell = 1): Points {
  const cells = Array.from({ length: rows.length / perCell }, (_, cell) => {
    const own = new Set<number>();
    for (let q = cell * perCell; q < (cell + 1) * perCell; q++) {
      for (const row of rows[q]) {
        for (const unknown of row.keys()) own.add(unknown);
      }
    }
    return [...own];
  });
  const width = cells.reduce((most, { length }) => Math.max(most, length), 1),
    dimension = rows[0]?.length ?? 1;
  const points = allocatePoints(cells.length, perCell, width, dimension);
  points.volumes.set(volumes);
  cells.forEach((own, cell) =>
    points.unknowns.fill(own[0] ?? 0, cell * width, (cell + 1) * width).set(own, cell * width)
  );
  rows.forEach((components, point) =>
    components.forEach((row, i) =>
      cells[Math.floor(point / perCell)].forEach((unknown, k) =>
        points.operator[(point * dimension + i) * width + k] = row.get(unknown) ?? 0
      )
    )
  );
  return points;
}

/** One component of the field at one point. */
export function fieldAt(
  { perCell, width, dimension, unknowns, operator }: Points,
  x: Float64Array,
  point: number,
  component: number,
): number {
  const first = Math.floor(point / perCell) * width, row = (point * dimension + component) * width;
  let value = 0;
  for (let k = 0; k < width; k++) value += operator[row + k] * x[unknowns[first + k]];
  return value;
}

/** Writes the field at every point. */
export function gather(
  { perCell, width, dimension, unknowns, operator }: Points,
  x: Float64Array,
  fields: Float64Array,
): void {
  const rows = perCell * dimension;
  for (let first = 0, at = 0, n = 0; first < unknowns.length; first += width) {
    for (let row = 0; row < rows; row++) {
      let value = 0;
      for (let k = 0; k < width; k++) value += operator[at++] * x[unknowns[first + k]];
      fields[n++] = value;
    }
  }
}

export function fieldsOf(points: Points, x: Float64Array): Float64Array {
  const fields = new Float64Array(points.volumes.length * points.dimension);
  gather(points, x, fields);
  return fields;
}

/** Adds Σ volume·operatorᵀ·field to a residual. `stride` is 0 if all points have the one field. */
export function scatter(
  points: Points,
  fields: Float64Array,
  residual: Float64Array,
  stride: number = points.dimension,
): void {
  const { perCell, width, dimension, unknowns, operator, volumes } = points;
  for (let first = 0, at = 0, point = 0; first < unknowns.length; first += width) {
    for (const end = point + perCell; point < end; point++) {
      for (let i = 0; i < dimension; i++) {
        const weighted = volumes[point] * fields[point * stride + i];
        for (let k = 0; k < width; k++) residual[unknowns[first + k]] += weighted * operator[at++];
      }
    }
  }
}

/** Adds factor·Σ volume·operatorᵀ·operator·x to a residual. */
export function addStiffnessProduct(
  points: Points,
  factor: number,
  x: Float64Array,
  residual: Float64Array,
): void {
  scatter(points, fieldsOf(points, x).map((value) => factor * value), residual);
}

/** The slots of each cell's matrix, row by row. */
export function slotsOf({ width, unknowns }: Points, pattern: Pattern): Int32Array {
  const slots = new Int32Array(unknowns.length * width);
  for (let first = 0, n = 0; first < unknowns.length; first += width) {
    for (let i = first; i < first + width; i++) {
      for (let j = first; j < first + width; j++) slots[n++] = slotOf(pattern, unknowns[i], unknowns[j]);
    }
  }
  return slots;
}

/** The common case of two components, unrolled. */
function addPlaneStiffness(
  { perCell, width, operator, volumes }: Points,
  tensors: Float64Array,
  stride: number,
  slots: Int32Array,
  values: Float64Array,
): void {
  for (let point = 0, first = 0; point < volumes.length; first += width * width) {
    for (const end = point + perCell; point < end; point++) {
      const volume = volumes[point], at = point * stride, xs = 2 * point * width, ys = xs + width;
      for (let k = 0, n = first; k < width; k++) {
        const x = volume * operator[xs + k], y = volume * operator[ys + k];
        const alongX = x * tensors[at] + y * tensors[at + 2],
          alongY = x * tensors[at + 1] + y * tensors[at + 3];
        for (let l = 0; l < width; l++) {
          values[slots[n++]] += alongX * operator[xs + l] + alongY * operator[ys + l];
        }
      }
    }
  }
}

/** Three components. A cell's matrix is summed before it is spread, as cells of high order have many points. */
function addSpaceStiffness(
  { perCell, width, operator, volumes }: Points,
  tensors: Float64Array,
  stride: number,
  slots: Int32Array,
  values: Float64Array,
): void {
  const cell = new Float64Array(width * width);
  for (let point = 0, first = 0; point < volumes.length; first += cell.length) {
    let symmetric = true;
    for (let at = point * stride, n = stride ? perCell : 1; n > 0; n--, at += stride) {
      symmetric &&= tensors[at + 1] === tensors[at + 3] && tensors[at + 2] === tensors[at + 6] &&
        tensors[at + 5] === tensors[at + 7];
    }
    for (const end = point + perCell; point < end; point++) {
      const volume = volumes[point],
        at = point * stride,
        xs = 3 * point * width,
        ys = xs + width,
        zs = ys + width;
      for (let k = 0; k < width; k++) {
        const x = volume * operator[xs + k], y = volume * operator[ys + k], z = volume * operator[zs + k];
        const alongX = x * tensors[at] + y * tensors[at + 3] + z * tensors[at + 6];
        const alongY = x * tensors[at + 1] + y * tensors[at + 4] + z * tensors[at + 7];
        const alongZ = x * tensors[at + 2] + y * tensors[at + 5] + z * tensors[at + 8];
        for (let l = 0, n = k * width, last = symmetric ? k + 1 : width; l < last; l++) {
          cell[n++] += alongX * operator[xs + l] + alongY * operator[ys + l] + alongZ * operator[zs + l];
        }
      }
    }
    for (let k = 0, n = first; k < width; k++) {
      for (let l = 0; l < width; l++) {
        values[slots[n++]] += cell[symmetric && l > k ? l * width + k : k * width + l];
      }
    }
    for (let k = 0; k < cell.length; k++) cell[k] = 0;
  }
}

/** Adds Σ volume·operatorᵀ·tensor·operator to a matrix. `tensors` has one for each point, or one for all. */
export function addStiffness(
  points: Points,
  tensors: Float64Array,
  slots: Int32Array,
  values: Float64Array,
): void {
  const { perCell, width, dimension, operator, volumes } = points, square = dimension * dimension;
  const stride = tensors.length > square ? square : 0, response = new Float64Array(dimension * width);
  if (dimension === 3) return addSpaceStiffness(points, tensors, stride, slots, values);
  if (dimension === 2) return addPlaneStiffness(points, tensors, stride, slots, values);
  for (let point = 0; point < volumes.length; point++) {
    const rows = point * dimension * width, tensor = point * stride;
    for (let i = 0, n = 0; i < dimension; i++) {
      for (let k = 0; k < width; k++) {
        let value = 0;
        for (let j = 0; j < dimension; j++) {
          value += tensors[tensor + i * dimension + j] * operator[rows + j * width + k];
        }
        response[n++] = volumes[point] * value;
      }
    }
    for (let k = 0, n = (point / perCell | 0) * width * width; k < width; k++) {
      for (let l = 0; l < width; l++) {
        let value = 0;
        for (let i = 0; i < dimension; i++) value += operator[rows + i * width + k] * response[i * width + l];
        values[slots[n++]] += value;
      }
    }
  }
}

/** The same points with further unknowns, each of which has a given field at every point. */
export function withColumns(points: Points, columns: { unknown: number; fields: Float64Array }[]): Points {
  if (columns.length === 0) return points;
  const { perCell, width, dimension, unknowns, operator, volumes } = points, wider = width + columns.length;
  const result = { ...allocatePoints(volumes.length / perCell, perCell, wider, dimension), volumes };
  for (let k = 0; k < result.unknowns.length; k++) {
    result.unknowns[k] = k % wider < width
      ? unknowns[Math.floor(k / wider) * width + k % wider]
      : columns[k % wider - width].unknown;
  }
  for (let row = 0, n = 0; row < volumes.length * dimension; row++) {
    for (let k = 0; k < wider; k++) {
      result.operator[n++] = k < width ? operator[row * width + k] : columns[k - width].fields[row];
    }
  }
  return result;
}

/** The points of some of the cells, by their places among these. */
export function pointsOfCells(points: Points, cells: Int32Array): Points {
  const { perCell, width, dimension } = points,
    part = allocatePoints(cells.length, perCell, width, dimension);
  const lengths = { unknowns: width, operator: perCell * dimension * width, volumes: perCell };
  for (const [key, length] of Object.entries(lengths) as [keyof typeof lengths, number][]) {
    cells.forEach((cell, n) =>
      part[key].set(points[key].subarray(cell * length, (cell + 1) * length), n * length)
    );
  }
  return part;
}

/** Points of one component each, on the same cells, as points of two. */
export function stackedPoints(first: Points, second: Points): Points {
  const { width, operator } = first, both = new Float64Array(2 * operator.length);
  for (let at = 0; at < operator.length; at += width) {
    both.set(operator.subarray(at, at + width), 2 * at);
    both.set(second.operator.subarray(at, at + width), 2 * at + width);
  }
  return { ...first, dimension: 2, operator: both };
}

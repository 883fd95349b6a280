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
  const fields = new Float64Array(points.volumes.length * points.dimension);
  gather(points, x, fields);
  scatter(points, fields.map((value) => factor * value), residual);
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

/** Adds Σ volume·operatorᵀ·tensor·operator to a matrix. `tensors` has one for each point, or one for all. */
export function addStiffness(
  points: Points,
  tensors: Float64Array,
  slots: Int32Array,
  values: Float64Array,
): void {
  const { perCell, width, dimension, operator, volumes } = points, square = dimension * dimension;
  const stride = tensors.length > square ? square : 0, response = new Float64Array(dimension * width);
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

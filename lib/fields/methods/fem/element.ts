import { showTriangle } from "../../../mesh/mesh.ts";
import { between, pointAt } from "../../../mesh/point.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Device } from "../../problem/problem.ts";

/** Lagrange's functions of a triangle: those of the corners, then those of the sides. */
export function shapeValues(order: number, weights: number[], values: Float64Array): Float64Array {
  for (let k = 0; k < 3; k++) {
    values[k] = order === 1 ? weights[k] : weights[k] * (2 * weights[k] - 1);
    if (order === 2) values[3 + k] = 4 * weights[k] * weights[(k + 1) % 3];
  }
  return values;
}

/**
 * A first- or second-order triangle, moved over the mesh. Second-order ones follow curved edges. With `squaredRadius`
 * a first-order one is linear in r², so that it holds both a uniform field and none exactly (Henrotte et al., 1993).
 */
export class Element {
  readonly width: number;
  // At the point last evaluated:
  readonly values: Float64Array;
  readonly dx: Float64Array;
  readonly dy: Float64Array;
  x = 0;
  y = 0;
  /** The triangle's area, as the mapping there would make it. */
  area = 0;
  /** The length of a current's path: the depth, or the circumference. */
  length = 0;
  readonly #nodesX: Float64Array;
  readonly #nodesY: Float64Array;
  #triangle = 0;
  private readonly device: Device;
  readonly order: number;
  readonly squaredRadius: boolean;

  constructor(device: Device, order: number, squaredRadius: boolean) {
    this.device = device;
    this.order = order;
    this.squaredRadius = squaredRadius;
    this.width = 3 * order;
    [this.values, this.dx, this.dy, this.#nodesX, this.#nodesY] = [0, 1, 2, 3, 4].map(() =>
      new Float64Array(this.width)
    );
  }

  moveTo(triangle: number): void {
    const { points, triangles, bends } = this.device.mesh;
    this.#triangle = triangle;
    for (let k = 0; k < 3; k++) {
      const node = triangles[3 * triangle + k], x = points[2 * node];
      this.#nodesX[k] = this.squaredRadius ? x * x : x;
      this.#nodesY[k] = points[2 * node + 1];
      if (this.order === 1) continue;
      const next = triangles[3 * triangle + (k + 1) % 3];
      [this.#nodesX[3 + k], this.#nodesY[3 + k]] = bends.get(3 * triangle + k) ??
        between(pointAt(points, node), pointAt(points, next), 0.5);
    }
  }

  /** Sets dx and dy to the derivatives along the second and third barycentric coordinate. */
  #differentiate(weights: number[]): void {
    const { dx, dy } = this,
      first = weights[0],
      second = weights[1],
      third = weights[2],
      linear = this.order === 1;
    dx[0] = dy[0] = linear ? -1 : 1 - 4 * first;
    dx[1] = linear ? 1 : 4 * second - 1;
    dy[2] = linear ? 1 : 4 * third - 1;
    dx[2] = dy[1] = 0;
    if (linear) return;
    dx[3] = 4 * (first - second);
    dy[3] = -(dy[4] = 4 * second);
    dx[5] = -(dx[4] = 4 * third);
    dy[5] = 4 * (first - third);
  }

  at(weights: number[]): void {
    const { values, dx, dy, width, device } = this, nodesX = this.#nodesX, nodesY = this.#nodesY;
    shapeValues(this.order, weights, values);
    this.#differentiate(weights);
    let x = 0, y = 0, xu = 0, xv = 0, yu = 0, yv = 0;
    for (let k = 0; k < width; k++) {
      const offsetX = nodesX[k] - nodesX[0], offsetY = nodesY[k] - nodesY[0];
      x += values[k] * nodesX[k];
      y += values[k] * nodesY[k];
      xu += dx[k] * offsetX;
      xv += dy[k] * offsetX;
      yu += dx[k] * offsetY;
      yv += dy[k] * offsetY;
    }
    const determinant = xu * yv - xv * yu;
    if (!(determinant > 0)) throw this.#folded();
    this.x = this.squaredRadius ? Math.sqrt(x) : x;
    this.y = y;
    const stretch = this.squaredRadius ? 2 * this.x : 1;
    for (let k = 0; k < width; k++) {
      const alongU = dx[k], alongV = dy[k];
      dx[k] = stretch * (yv * alongU - yu * alongV) / determinant;
      dy[k] = (xu * alongV - xv * alongU) / determinant;
    }
    this.area = determinant / (2 * stretch);
    this.length = device.axisymmetric ? 2 * Math.PI * this.x : device.depth;
  }

  #folded(): InputError {
    const fault = this.squaredRadius
      ? "is too flat and too near the axis for first order. Use order: 2, or a better mesh there"
      : "is inverted by its curved edge. Refine the mesh there, or use order: 1";
    return new InputError(
      `solve: the element at ${showTriangle(this.device.mesh, this.#triangle)} ${fault}.`,
    );
  }
}

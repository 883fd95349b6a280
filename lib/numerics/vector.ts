/** Vectors in space, for all but the inner loops. */
import { dot, norm } from "./arrays.ts";

export type Vector = readonly [number, number, number];

export const ORIGIN: Vector = [0, 0, 0];
export const AXES: readonly [Vector, Vector, Vector] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** Entry n of a list of triples. */
export function vectorAt(list: ArrayLike<number>, n: number): Vector {
  return [list[3 * n], list[3 * n + 1], list[3 * n + 2]];
}

/** a + factor·b. */
export function plus(a: Vector, b: Vector, factor = 1): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function minus(a: Vector, b: Vector): Vector {
  return plus(a, b, -1);
}

export function times(a: Vector, factor: number): Vector {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function unit(a: Vector): Vector {
  return times(a, 1 / norm(a));
}

/** Σ weight·vector, by default the mean. */
export function blend(vectors: readonly Vector[], weights?: ArrayLike<number>): Vector {
  let x = 0, y = 0, z = 0;
  for (let n = 0; n < vectors.length; n++) {
    const weight = weights ? weights[n] : 1 / vectors.length;
    x += weight * vectors[n][0];
    y += weight * vectors[n][1];
    z += weight * vectors[n][2];
  }
  return [x, y, z];
}

/** A vector turned about a unit axis. */
export function turned(vector: Vector, axis: Vector, angle: number): Vector {
  const cos = Math.cos(angle);
  return blend([vector, cross(axis, vector), axis], [cos, Math.sin(angle), (1 - cos) * dot(axis, vector)]);
}

/** The axes after the shortest turn that takes axis n to a unit vector. A half turn of x is about z. */
export function axesAlong(direction: Vector, n: number): Vector[] {
  const normal = cross(AXES[n], direction), sin = norm(normal);
  const pivot = sin > 1e-12 ? unit(normal) : AXES[(n + 2) % 3];
  return AXES.map((axis) => turned(axis, pivot, Math.atan2(sin, direction[n])));
}

/** The least and greatest corner of the box around a list of triples. */
export function boxOf(list: ArrayLike<number>): [Vector, Vector] {
  const least = [Infinity, Infinity, Infinity], greatest = [-Infinity, -Infinity, -Infinity];
  for (let k = 0; k < list.length; k++) {
    if (list[k] < least[k % 3]) least[k % 3] = list[k];
    if (list[k] > greatest[k % 3]) greatest[k % 3] = list[k];
  }
  return [vectorAt(least, 0), vectorAt(greatest, 0)];
}

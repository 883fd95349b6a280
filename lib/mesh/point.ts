import { isList, readNumber } from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";
import { formatNumber } from "../numerics/text.ts";
import { unit, type Vector, vectorAt } from "../numerics/vector.ts";
import type { Quantity } from "../numerics/units.ts";

/** (x, y) in metres, or (r, z) in an axisymmetric problem. */
export type Point = readonly [number, number];

/** A point as users give it. */
export type Position = readonly Quantity[];

export function readPoint(value: unknown, place: string): Point {
  if (!isList(value) || value.length !== 2) {
    throw new InputError(`${place} is ${show(value)}. Give two lengths, such as [0, "5 mm"].`);
  }
  return [readNumber(value[0], "m", `${place}[0]`), readNumber(value[1], "m", `${place}[1]`)];
}

/** The same in space. */
export function readSpacePoint(value: unknown, place: string): Vector {
  if (!isList(value) || value.length !== 3) {
    throw new InputError(`${place} is ${show(value)}. Give three lengths, such as [0, 0, "5 mm"].`);
  }
  return vectorAt(Array.from(value, (part, n) => readNumber(part, "m", `${place}[${n}]`)), 0);
}

/** A direction in space, as a unit vector. */
export function readAxis(value: unknown, place: string): Vector {
  const parts = isList(value) && value.length === 3
    ? Array.from(value, (part) => readNumber(part, "", place))
    : [];
  if (parts.some((part) => part !== 0)) return unit(vectorAt(parts, 0));
  throw new InputError(`${place} is ${show(value)}. Give a direction in space, such as [0, 0, 1].`);
}

export function showPoint(point: readonly number[]): string {
  const tidy = (value: number): string =>
    formatNumber(Math.abs(value) < 1e-9 * Math.hypot(...point) ? 0 : value, 5);
  return `(${point.map(tidy).join(", ")})`;
}

export function distance(from: Point, to: Point): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

export function between(from: Point, to: Point, share: number): Point {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/** Twice the area of a triangle, positive if it runs anticlockwise. */
export function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** The same for three of the points in a list of coordinates. */
export function turnAt(points: ArrayLike<number>, a: number, b: number, c: number): number {
  const x = points[2 * a], y = points[2 * a + 1];
  return (points[2 * b] - x) * (points[2 * c + 1] - y) - (points[2 * b + 1] - y) * (points[2 * c] - x);
}

export function squaredDistanceAt(points: ArrayLike<number>, a: number, b: number): number {
  return (points[2 * a] - points[2 * b]) ** 2 + (points[2 * a + 1] - points[2 * b + 1]) ** 2;
}

export function pointAt(points: ArrayLike<number>, node: number): Point {
  return [points[2 * node], points[2 * node + 1]];
}

export function centroidAt(points: ArrayLike<number>, triangles: ArrayLike<number>, triangle: number): Point {
  const [a, b, c] = [0, 1, 2].map((corner) => pointAt(points, triangles[3 * triangle + corner]));
  return [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3];
}

/** The least and greatest corner of the box around a list of coordinates. */
export function boundsOf(points: ArrayLike<number>): [Point, Point] {
  const least = [Infinity, Infinity], greatest = [-Infinity, -Infinity];
  for (let k = 0; k < points.length; k++) {
    if (points[k] < least[k & 1]) least[k & 1] = points[k];
    if (points[k] > greatest[k & 1]) greatest[k & 1] = points[k];
  }
  return [pointAt(least, 0), pointAt(greatest, 0)];
}

/** The points in their order along a Z curve, on which neighbours mostly stay close. */
export function zOrder(points: Float64Array): Int32Array {
  const [least, greatest] = boundsOf(points),
    scale = 8191 / distance(least, greatest),
    count = points.length / 2;
  const keys = new Float64Array(count);
  for (let node = 0; node < count; node++) {
    const x = (points[2 * node] - least[0]) * scale, y = (points[2 * node + 1] - least[1]) * scale;
    let key = 0;
    for (let bit = 12; bit >= 0; bit--) key = 4 * key + 2 * (y >> bit & 1) + (x >> bit & 1);
    keys[node] = key * count + node;
  }
  return new Int32Array(keys.sort().map((key) => key % count));
}

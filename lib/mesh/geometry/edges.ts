/** Straight and circular edges, with a parameter that runs from 0 to 1. */
import { between, distance, type Point, turn } from "../point.ts";

export class Segment {
  constructor(readonly from: Point, readonly to: Point) {}

  get length(): number {
    return distance(this.from, this.to);
  }

  /** Its part of the area of an anticlockwise outline. */
  get area(): number {
    return turn([0, 0], this.from, this.to) / 2;
  }

  at(t: number): Point {
    return t === 1 ? this.to : between(this.from, this.to, t);
  }

  /** The parameter of the nearest point on its line. */
  project([x, y]: Point): number {
    const { from, to } = this, dx = to[0] - from[0], dy = to[1] - from[1];
    return ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy);
  }
}

export class Arc {
  /** Angles are in radians, and a negative `sweep` runs clockwise. */
  constructor(
    readonly centre: Point,
    readonly radius: number,
    readonly start: number,
    readonly sweep: number,
  ) {}

  get length(): number {
    return this.radius * Math.abs(this.sweep);
  }

  get area(): number {
    return new Segment(this.at(0), this.at(1)).area +
      this.radius ** 2 * (this.sweep - Math.sin(this.sweep)) / 2;
  }

  at(t: number): Point {
    const angle = this.start + t * this.sweep,
      exact = (value: number): number => Math.abs(value) < 1e-14 ? 0 : value;
    return [
      this.centre[0] + this.radius * exact(Math.cos(angle)),
      this.centre[1] + this.radius * exact(Math.sin(angle)),
    ];
  }

  project([x, y]: Point): number {
    const offset = Math.atan2(y - this.centre[1], x - this.centre[0]) - this.start - this.sweep / 2;
    return 0.5 + Math.atan2(Math.sin(offset), Math.cos(offset)) / this.sweep;
  }
}

export type Edge = Segment | Arc;

/** The points `reach` either way from `foot` along a unit vector, or the foot alone if the curves just touch. */
function eitherSide(
  foot: Point,
  [dx, dy]: Point,
  radius: number,
  offset: number,
  tolerance: number,
): Point[] {
  if (offset > radius + tolerance) return [];
  if (offset > radius - tolerance) return [foot];
  const reach = Math.sqrt(radius * radius - offset * offset);
  return [-reach, reach].map((along) => [foot[0] + along * dx, foot[1] + along * dy]);
}

/** Where the whole lines or circles of two edges meet, unless they are the same. */
function meetings(one: Edge, other: Edge, tolerance: number): Point[] {
  if (one instanceof Segment && other instanceof Segment) {
    const start = turn(other.from, other.to, one.from), end = turn(other.from, other.to, one.to);
    return Math.abs(start - end) <= tolerance * other.length ? [] : [one.at(start / (start - end))];
  }
  if (other instanceof Segment) return meetings(other, one, tolerance);
  if (one instanceof Segment) {
    const foot = one.at(one.project(other.centre)), { from, to, length } = one;
    const direction: Point = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
    return eitherSide(foot, direction, other.radius, distance(foot, other.centre), tolerance);
  }
  const apart = distance(one.centre, other.centre);
  if (apart <= tolerance) return [];
  const along = (apart ** 2 + one.radius ** 2 - other.radius ** 2) / (2 * apart);
  const across: Point = [
    (one.centre[1] - other.centre[1]) / apart,
    (other.centre[0] - one.centre[0]) / apart,
  ];
  return eitherSide(
    between(one.centre, other.centre, along / apart),
    across,
    one.radius,
    Math.abs(along),
    tolerance,
  );
}

export function liesOn(edge: Edge, point: Point, tolerance: number): boolean {
  return distance(edge.at(Math.max(0, Math.min(1, edge.project(point)))), point) <= tolerance;
}

/** The points that two edges share: where they cross or touch, and where one ends on the other. */
export function contacts(one: Edge, other: Edge, tolerance: number): Point[] {
  return [one.at(0), one.at(1), other.at(0), other.at(1), ...meetings(one, other, tolerance)]
    .filter((point) => liesOn(one, point, tolerance) && liesOn(other, point, tolerance));
}

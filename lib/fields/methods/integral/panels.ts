/** Flat triangles in space, and the integrals of 1/R over them: by quadrature from afar, and else in closed form (Wilton et al., 1984). */
import { dot, norm } from "../../../numerics/arrays.ts";
import type { Functionals } from "../../../numerics/compression/operator.ts";
import { type Rule, triangleRule } from "../../../numerics/quadrature.ts";
import { blend, boxOf, cross, minus, unit, type Vector } from "../../../numerics/vector.ts";

/** For each: three corners, the normal, each side's outward normal in the plane, and the sides' lengths. */
export const STRIDE = 24, NORMAL = 9, OUTWARDS = 12, LENGTHS = 21;

/** With the three barycentric coordinates of each of a panel's points. */
export type Quadrature = Functionals & { shares: Float64Array };

export class Panels {
  readonly count: number;
  readonly normals: Vector[];
  readonly areas: Float64Array;
  /** The centroid and the longest side. */
  readonly balls: Float64Array;
  readonly data: Float64Array;
  // At the point last given to `integrate`: ∫dS/R, the solid angle, the height over the plane, and ∮m/R dl.
  potential = 0;
  angle = 0;
  height = 0;
  readonly rim: Float64Array = new Float64Array(3);
  readonly corners: Vector[][];
  #far?: Float64Array;
  readonly #rules = new Map<number, Quadrature>();

  constructor(corners: Vector[][]) {
    const doubled = corners.map(([a, b, c]) => cross(minus(b, a), minus(c, a))),
      sides = corners.map((own) => own.map((corner, k) => minus(own[(k + 1) % 3], corner)));
    this.corners = corners;
    this.count = corners.length;
    this.normals = doubled.map(unit);
    this.areas = Float64Array.from(doubled, (vector) => norm(vector) / 2);
    this.balls = Float64Array.from(
      corners.flatMap((own, n) => [...blend(own), Math.max(...sides[n].map(norm))]),
    );
    this.data = new Float64Array(STRIDE * this.count);
    this.normals.forEach((normal, n) =>
      this.data.set(
        [...corners[n], normal, ...sides[n].map((side) => unit(cross(side, normal))), sides[n].map(norm)]
          .flat(),
        STRIDE * n,
      )
    );
  }

  centre(n: number): Vector {
    return [this.balls[4 * n], this.balls[4 * n + 1], this.balls[4 * n + 2]];
  }

  /** The integral over each, by the rule of a degree. */
  quadrature(degree: number): Quadrature {
    if (!this.#rules.has(degree)) {
      const { points: places, weights }: Rule = triangleRule(degree),
        points = new Float64Array(4 * weights.length * this.count);
      this.corners.forEach((own, n) =>
        places.forEach((place, q) =>
          points.set([...blend(own, place), weights[q] * this.areas[n]], 4 * (n * weights.length + q))
        )
      );
      const boxes = Float64Array.from(this.corners.flatMap((own) => boxOf(own.flat()).flat()));
      this.#rules.set(degree, {
        starts: new Int32Array(this.count + 1).map((_, n) => n * weights.length),
        points,
        boxes,
        shares: Float64Array.from(places.flat()),
      });
    }
    return this.#rules.get(degree)!;
  }

  /** The distance of a ball's centre from a panel's, in units of the sum of their sizes. Below 1 a rule does not serve. */
  apart(n: number, x: number, y: number, z: number, size: number = this.balls[4 * n + 3]): number {
    const { balls } = this, dx = x - balls[4 * n], dy = y - balls[4 * n + 1], dz = z - balls[4 * n + 2];
    return Math.sqrt(dx * dx + dy * dy + dz * dz) / (size + balls[4 * n + 3]);
  }

  /** The slope within a panel of the function that is 1 at one corner and 0 at the others. */
  slope(n: number, corner: number): Vector {
    const { corners: { [n]: own }, normals, areas } = this,
      side = cross(normals[n], minus(own[(corner + 2) % 3], own[(corner + 1) % 3]));
    return blend([side], [1 / (2 * areas[n])]);
  }

  integrate(n: number, x: number, y: number, z: number): void {
    const { data, rim } = this, at = STRIDE * n;
    const ax = data[at] - x,
      ay = data[at + 1] - y,
      az = data[at + 2] - z,
      a = Math.sqrt(ax * ax + ay * ay + az * az);
    const bx = data[at + 3] - x,
      by = data[at + 4] - y,
      bz = data[at + 5] - z,
      b = Math.sqrt(bx * bx + by * by + bz * bz);
    const cx = data[at + 6] - x,
      cy = data[at + 7] - y,
      cz = data[at + 8] - z,
      c = Math.sqrt(cx * cx + cy * cy + cz * cz);
    const height = this.height =
      -(ax * data[at + NORMAL] + ay * data[at + NORMAL + 1] + az * data[at + NORMAL + 2]);
    const spread = a * b * c + (ax * bx + ay * by + az * bz) * c + (bx * cx + by * cy + bz * cz) * a +
      (cx * ax + cy * ay + cz * az) * b;
    this.angle = Math.abs(height) < 1e-11 * data[at + LENGTHS]
      ? 0
      : 2 * Math.atan2(2 * this.areas[n] * height, spread);
    let potential = -height * this.angle;
    rim[0] = rim[1] = rim[2] = 0;
    for (let k = 0, m = at + OUTWARDS; k < 3; k++, m += 3) {
      const ends = k === 0 ? a + b : k === 1 ? b + c : c + a, length = data[at + LENGTHS + k];
      const line = Math.log((ends + length) / Math.max(ends - length, 1e-14 * length));
      potential += line *
        (k === 1
          ? bx * data[m] + by * data[m + 1] + bz * data[m + 2]
          : ax * data[m] + ay * data[m + 1] + az * data[m + 2]);
      for (let i = 0; i < 3; i++) rim[i] += line * data[m + i];
    }
    this.potential = potential;
  }

  /** Writes the gradient by the point of ∫dS/R. In the panel's own plane it has no normal part. */
  gradient(n: number, x: number, y: number, z: number, result: Float64Array): void {
    if (this.apart(n, x, y, z) < 1) {
      this.integrate(n, x, y, z);
      for (let i = 0; i < 3; i++) result[i] = -this.rim[i] - this.angle * this.data[STRIDE * n + NORMAL + i];
      return;
    }
    const points = this.#far ??= this.quadrature(2).points;
    result[0] = result[1] = result[2] = 0;
    for (let q = 12 * n; q < 12 * n + 12; q += 4) {
      const dx = points[q] - x,
        dy = points[q + 1] - y,
        dz = points[q + 2] - z,
        squared = dx * dx + dy * dy + dz * dz;
      const factor = points[q + 3] / (squared * Math.sqrt(squared));
      result[0] += factor * dx;
      result[1] += factor * dy;
      result[2] += factor * dz;
    }
  }

  /** The one whose centre is nearest to a point, and the height over it. */
  nearest(point: Vector): { panel: number; height: number } {
    let panel = 0;
    for (let n = 0, least = Infinity; n < this.count; n++) {
      const gap = this.apart(n, point[0], point[1], point[2]) * this.balls[4 * n + 3];
      if (gap < least) [panel, least] = [n, gap];
    }
    return { panel, height: dot(minus(point, this.centre(panel)), this.normals[panel]) };
  }
}

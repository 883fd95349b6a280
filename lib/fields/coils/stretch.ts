/** A straight or evenly bent stretch of a coil, and its field by the law of Biot and Savart. */
import { dot } from "../../numerics/arrays.ts";
import { lineRule } from "../../numerics/quadrature.ts";
import { blend, cross, plus, turned, type Vector } from "../../numerics/vector.ts";
import type { Section } from "./section.ts";

/** A place on the centre line, the current's direction there, and those of the section's width and height. */
export interface Pose {
  centre: Vector;
  along: Vector;
  across: Vector;
  up: Vector;
}

const RULES = [3, 4, 6].map(lineRule);

export class Stretch {
  /** Its own axes are `along`, `inward` and `axis` at the start. The width makes an angle with `inward`. */
  readonly #inward: Vector;
  readonly #axis: Vector;
  readonly #cos: number;
  readonly #sin: number;
  /** The point, and the sums of A and B, in those axes. */
  readonly #point = new Float64Array(3);
  readonly #sums = new Float64Array(6);
  /** The point as the section last looked at sees it, and that section's turn. */
  readonly #seen = new Float64Array(5);

  /** It bends towards the unit vector `inward` with a `curvature`. */
  constructor(
    readonly start: Pose,
    readonly length: number,
    readonly curvature = 0,
    inward: Vector = start.across,
  ) {
    this.#inward = inward;
    this.#axis = cross(start.along, inward);
    this.#cos = dot(start.across, inward);
    this.#sin = dot(start.across, this.#axis);
  }

  poseAt(distance: number): Pose {
    const { start, curvature } = this, angle = curvature * distance;
    const [along, across, up] = [start.along, start.across, start.up].map((axis) =>
      turned(axis, this.#axis, angle)
    );
    const shift = curvature
      ? [Math.sin(angle) / curvature, (1 - Math.cos(angle)) / curvature]
      : [distance, 0];
    return { centre: plus(start.centre, blend([start.along, this.#inward], shift)), along, across, up };
  }

  /** The length of the fibre at (u, v) over that of the centre line. */
  fibre(u: number, v: number): number {
    return 1 - this.curvature * (this.#cos * u - this.#sin * v);
  }

  #look(distance: number): Float64Array {
    const { curvature } = this, point = this.#point, seen = this.#seen;
    const sin = curvature && Math.sin(curvature * distance),
      cos = curvature ? Math.cos(curvature * distance) : 1;
    const x = point[0] - (curvature ? sin / curvature : distance),
      y = point[1] - (curvature && (1 - cos) / curvature);
    const inward = cos * y - sin * x;
    seen[0] = this.#cos * inward + this.#sin * point[2];
    seen[1] = this.#cos * point[2] - this.#sin * inward;
    seen[2] = cos * x + sin * y;
    seen[3] = cos;
    seen[4] = sin;
    return seen;
  }

  /** A panel is halved until it is no longer than its distance from the point. */
  #integrate(section: Section, from: number, to: number): void {
    const { curvature } = this, sums = this.#sums, seen = this.#look((from + to) / 2), span = to - from;
    const reach = span * (1 + curvature * section.radius),
      ratio = section.distance(seen[0], seen[1], seen[2]) / reach;
    if (ratio < 1 && reach > Math.min(section.halfWidth, section.halfHeight) / 2) {
      this.#integrate(section, from, from + span / 2);
      return this.#integrate(section, from + span / 2, to);
    }
    const { points, weights } =
      RULES[ratio < 3 || curvature * span > 0.8 ? 2 : ratio < 8 || curvature * span > 0.2 ? 1 : 0];
    for (let q = 0; q < weights.length; q++) {
      this.#look(from + span * points[q][1]);
      section.evaluate(seen[0], seen[1], seen[2], -curvature * this.#cos, curvature * this.#sin);
      const weight = span * weights[q], cos = seen[3], sin = seen[4];
      // B = ∇Φ × along.
      const inward = weight * (this.#sin * section.slopeU + this.#cos * section.slopeV);
      sums[0] += weight * section.potential * cos;
      sums[1] += weight * section.potential * sin;
      sums[3] -= inward * sin;
      sums[4] += inward * cos;
      sums[5] -= weight * (this.#cos * section.slopeU - this.#sin * section.slopeV);
    }
  }

  /** Adds factor·∫J/R dV for a current density of 1, and then its curl. */
  addField(section: Section, point: ArrayLike<number>, factor: number, fields: Float64Array): void {
    const { centre, along } = this.start,
      inward = this.#inward,
      axis = this.#axis,
      own = this.#point,
      sums = this.#sums;
    const x = point[0] - centre[0], y = point[1] - centre[1], z = point[2] - centre[2];
    own[0] = x * along[0] + y * along[1] + z * along[2];
    own[1] = x * inward[0] + y * inward[1] + z * inward[2];
    own[2] = x * axis[0] + y * axis[1] + z * axis[2];
    for (let k = 0; k < 6; k++) sums[k] = 0;
    // Within the winding the integrand has a kink, at the section that holds the point.
    const { curvature, length } = this,
      foot = curvature ? Math.atan2(own[0], 1 / curvature - own[1]) / curvature : own[0];
    const seen = this.#look(foot),
      kinked = foot > 0 && foot < length && section.distance(seen[0], seen[1], 0) < section.radius / 4;
    this.#integrate(section, 0, kinked ? foot : length);
    if (kinked) this.#integrate(section, foot, length);
    for (let k = 0; k < 6; k += 3) {
      for (let i = 0; i < 3; i++) {
        fields[k + i] += factor * (sums[k] * along[i] + sums[k + 1] * inward[i] + sums[k + 2] * axis[i]);
      }
    }
  }
}

import { InputError } from "../numerics/errors.ts";
import type { Mesh } from "./mesh.ts";
import { boundsOf, type Point, showPoint } from "./point.ts";

/** A place in a triangle, as the weights of its three corners. */
export interface Location {
  triangle: number;
  weights: number[];
}

/** Finds points in a mesh. It walks from the last one found, so points along a line are found quickly. */
export class PointLocator {
  #last = 0;
  readonly #weights = [0, 0, 0];

  constructor(private readonly mesh: Mesh) {}

  /** Sets the weights of a point in a triangle, and returns the corner with the least. */
  #weigh(triangle: number, x: number, y: number): number {
    const { points, triangles } = this.mesh, weights = this.#weights;
    let total = 0, least = 0;
    for (let corner = 0; corner < 3; corner++) {
      const a = 2 * triangles[3 * triangle + (corner + 1) % 3],
        b = 2 * triangles[3 * triangle + (corner + 2) % 3];
      total += weights[corner] = (points[a] - x) * (points[b + 1] - y) -
        (points[a + 1] - y) * (points[b] - x);
      if (weights[corner] < weights[least]) least = corner;
    }
    for (let corner = 0; corner < 3; corner++) weights[corner] /= total;
    return least;
  }

  /** `allowed` limits the search, which settles a point on the border between two regions. */
  locate([x, y]: Point, place: string, allowed?: (triangle: number) => boolean): Location {
    const { mesh } = this, weights = this.#weights;
    for (let triangle = this.#last, steps = 0; triangle >= 0 && steps < 300; steps++) {
      const corner = this.#weigh(triangle, x, y);
      if (weights[corner] > 1e-9 && (!allowed || allowed(triangle))) {
        return { triangle: this.#last = triangle, weights: [...weights] };
      }
      if (weights[corner] > -1e-9) break;
      triangle = Math.floor(mesh.topology.twins[3 * triangle + (corner + 1) % 3] / 3);
    }
    // On an edge the first triangle wins, so that the answer does not depend on earlier ones.
    let best = -1, depth = -Infinity;
    for (let triangle = 0; triangle < mesh.triangleCount && depth < -1e-9; triangle++) {
      const least = weights[this.#weigh(triangle, x, y)];
      if (least > depth && (!allowed || allowed(triangle))) [best, depth] = [triangle, least];
    }
    // A curved edge bulges a little beyond its triangle.
    if (best >= 0 && depth >= (mesh.bends.has(3 * best + (this.#weigh(best, x, y) + 1) % 3) ? -0.1 : -1e-9)) {
      return { triangle: this.#last = best, weights: [...weights] };
    }
    const [least, greatest] = boundsOf(mesh.points).map(showPoint);
    throw new InputError(
      `${place}: the point ${showPoint([x, y])} is outside the ${allowed ? "region" : "mesh"}. ` +
        `The mesh spans ${least} to ${greatest}; give a point inside, in metres.`,
    );
  }
}

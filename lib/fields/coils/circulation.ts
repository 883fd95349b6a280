/** Integrals of a coil's H that obey Ampère's law exactly. Iron would magnify what quadrature leaves of a curl by μr. */
import { norm, peak } from "../../numerics/arrays.ts";
import type { Rule } from "../../numerics/quadrature.ts";
import { placesOf } from "../../numerics/sparse/pattern.ts";
import { blend, minus, type Vector } from "../../numerics/vector.ts";

/** A rule does not serve where H times the length is more than this share of the ampere-turns. */
const NEAR = 0.08, DEEPEST = 6;

/** The halves of a line and the quarters of a triangle, each corner as the two that it lies between. */
const PARTS = {
  2: [[[0, 0], [0, 1]], [[0, 1], [1, 1]]],
  3: [0, 1, 2].map((k) => [[k, k], [k, (k + 1) % 3], [k, (k + 2) % 3]]).concat([[[0, 1], [1, 2], [2, 0]]]),
};

/** Visits the points of a rule on a line or a triangle, which is cut finer near the coil. Their weights add up to 1. */
export function eachSample(
  corners: Vector[],
  rule: Rule,
  isNear: (middle: Vector, length: number) => boolean,
  visit: (point: Vector, weight: number) => void,
  share = 1,
  depth = 0,
): void {
  const length = Math.max(...corners.map((corner, k) => norm(minus(corner, corners.at(k - 1)!))));
  if (depth === DEEPEST || !isNear(blend(corners), length)) {
    return rule.points.forEach((place, q) => visit(blend(corners, place), share * rule.weights[q]));
  }
  const parts = PARTS[corners.length as 2 | 3];
  for (const part of parts) {
    eachSample(
      part.map((ends) => blend(ends.map((k) => corners[k]))),
      rule,
      isNear,
      visit,
      share / parts.length,
      depth + 1,
    );
  }
}

/** The test for {@linkcode eachSample}, from the H of so many ampere-turns. */
export const nearnessTo =
  (field: (point: Vector) => Vector, turns: number) => (middle: Vector, length: number): boolean =>
    norm(field(middle)) * length > NEAR * Math.abs(turns);

/**
 * Changes the rises along the links of a graph, so that each loop links the coil a whole number of times. They are summed
 * along a tree, as the jump between the total and the reduced potential is (Fontana, 2001). If the coil runs through the
 * graph, the loops that link a part of it stay as they are, and the answer is false.
 */
export function closeLoops(ends: Int32Array, nodeCount: number, rises: Float64Array, turns: number): boolean {
  const { starts, places } = placesOf(ends, nodeCount),
    levels = new Float64Array(nodeCount),
    seen = new Uint8Array(nodeCount);
  for (let root = 0; root < nodeCount; root++) {
    const queue = seen[root] ? [] : [root];
    seen[root] = 1;
    for (const node of queue) {
      for (const place of places.subarray(starts[node], starts[node + 1])) {
        const other = ends[place ^ 1];
        if (seen[other]) continue;
        seen[other] = 1;
        levels[other] = levels[node] + (place & 1 ? -1 : 1) * rises[place >> 1];
        queue.push(other);
      }
    }
  }
  const defects = rises.map((rise, n) => {
    const linked = (rise - levels[ends[2 * n + 1]] + levels[ends[2 * n]]) / turns;
    return linked - Math.round(linked);
  });
  const clear = peak(defects) < 0.05;
  defects.forEach((defect, n) => (clear || Math.abs(defect) < 1e-3) && (rises[n] -= turns * defect));
  return clear;
}

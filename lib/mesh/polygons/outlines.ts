/** A polygon as the triangles that make it up, and back. */
import { InputError } from "../../numerics/errors.ts";
import type { Mesh } from "../mesh.ts";
import { pointAt, showPoint, squaredDistanceAt, turnAt } from "../point.ts";
import { nextSide } from "../topology.ts";

export interface Outline {
  triangles: number[];
  /** Anticlockwise round it. */
  sides: number[];
}

export function outlinesOf({ polygons, zones, topology: { twins } }: Mesh): Outline[] {
  const groupOf = (side: number): number =>
    side < 0 ? -1 : polygons?.[Math.floor(side / 3)] ?? Math.floor(side / 3);
  return Array.from(Map.groupBy(zones.keys(), (t) => groupOf(3 * t)).values(), (triangles) => {
    const isInner = (side: number): boolean => groupOf(twins[side]) === groupOf(side), sides: number[] = [];
    const first = triangles.flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2]).find((side) => !isInner(side))!;
    for (let side = first; side !== first || sides.length === 0;) {
      sides.push(side);
      for (side = nextSide(side); isInner(side);) side = nextSide(twins[side]);
    }
    return { triangles, sides };
  });
}

/** Cuts an anticlockwise polygon by taking off its roundest ear, again and again. Corners may lie in line. */
export function earsOf(
  points: ArrayLike<number>,
  corners: number[],
  place: string,
  shown = (node: number): string => showPoint(pointAt(points, node)),
): number[][] {
  const left = [...corners], triangles: number[][] = [];
  while (left.length >= 3) {
    const ears = left.map((node, k) => [left.at(k - 1)!, node, left[(k + 1) % left.length]]);
    const roundness = ears.map((ear) => {
      const [a, b, c] = ear,
        longest = Math.max(...ear.map((node, k) => squaredDistanceAt(points, node, ear[(k + 1) % 3])));
      const covers = (node: number): boolean =>
        !ear.includes(node) &&
        ear.every((from, k) => turnAt(points, from, ear[(k + 1) % 3], node) > -1e-10 * longest);
      return left.some(covers) ? 0 : turnAt(points, a, b, c) / longest;
    });
    const best = roundness.indexOf(Math.max(...roundness));
    if (!(roundness[best] > 1e-10)) {
      throw new InputError(
        `${place}: the polygon at ${
          shown(left[0])
        } crosses itself, or has no area. Check the order of its corners.`,
      );
    }
    triangles.push(ears[best]);
    left.splice(best, 1);
  }
  return triangles;
}

/**
 * One round of Delaunay refinement (Ruppert, 1995). Triangles that are too large or too sharp get a node at their
 * circumcentre, as many at once as do not disturb each other; a link that a node would crowd is split instead.
 */
import { squaredDistanceAt } from "../point.ts";
import { nextSide, previousSide } from "../topology.ts";
import type { Link, Skeleton } from "./skeleton.ts";
import type { Triangulation } from "./triangulation.ts";

const LEAST_ANGLE = 27 * Math.PI / 180;
const SHARP = (2 * Math.sin(LEAST_ANGLE)) ** 2;
/** The largest circumradius over the wanted size, at which the mean edge has that size. */
const REACH = 0.73;

/** Lets the sizes at the nodes grow by no more than `grading` times the distance. */
function gradeSizes(
  { points, triangles }: Triangulation,
  sizes: number[],
  limits: Float64Array,
  grading: number,
): void {
  for (let side = 0; side < triangles.length; side++) {
    const limit = limits[Math.floor(side / 3)];
    if (limit > 0 && limit < sizes[triangles[side]]) sizes[triangles[side]] = limit;
  }
  for (let sweep = 0, changed = true; changed && sweep < 6; sweep++) {
    changed = false;
    for (let n = 0; n < triangles.length; n++) {
      const side = sweep % 2 ? triangles.length - 1 - n : n,
        from = triangles[side],
        to = triangles[nextSide(side)];
      if (sizes[to] <= sizes[from]) continue;
      const reached = sizes[from] + grading * Math.sqrt(squaredDistanceAt(points, from, to));
      if (reached < 0.95 * sizes[to]) changed = true;
      if (reached < sizes[to]) sizes[to] = reached;
    }
  }
}

/** The x, y and squared radius of each circumcircle. */
function circumcircles({ points, triangles }: Triangulation): Float64Array {
  const circles = new Float64Array(triangles.length);
  for (let k = 0; k < triangles.length; k += 3) {
    const x = points[2 * triangles[k]], y = points[2 * triangles[k] + 1];
    const bx = points[2 * triangles[k + 1]] - x, by = points[2 * triangles[k + 1] + 1] - y;
    const cx = points[2 * triangles[k + 2]] - x, cy = points[2 * triangles[k + 2] + 1] - y;
    const b = bx * bx + by * by, c = cx * cx + cy * cy, factor = 0.5 / (bx * cy - by * cx);
    const dx = (cy * b - by * c) * factor, dy = (bx * c - cx * b) * factor;
    circles[k] = x + dx;
    circles[k + 1] = y + dy;
    circles[k + 2] = dx * dx + dy * dy;
  }
  return circles;
}

/** Whether a point is inside the circle on a side, or beyond the side. */
function crowds({ points, triangles }: Triangulation, side: number, x: number, y: number): boolean {
  const a = 2 * triangles[side], b = 2 * triangles[nextSide(side)];
  const ax = points[a] - x, ay = points[a + 1] - y, bx = points[b] - x, by = points[b + 1] - y;
  return ax * bx + ay * by < -1e-9 * (ax * ax + ay * ay) || ax * by - ay * bx > 0;
}

function isBad(
  { points, triangles }: Triangulation,
  skeleton: Skeleton,
  first: number,
  radiusSquared: number,
): boolean {
  let size = 0, shortest = Infinity, side = first;
  for (let k = first; k < first + 3; k++) {
    const squared = squaredDistanceAt(points, triangles[k], triangles[nextSide(k)]);
    size += skeleton.sizes[triangles[k]] / 3;
    if (squared < shortest) side = k;
    shortest = Math.min(shortest, squared);
  }
  if (radiusSquared > (REACH * size) ** 2) return true;
  return shortest < SHARP * radiusSquared &&
    !skeleton.spansSharpCorner(triangles[side], triangles[nextSide(side)]);
}

/** `limits` has the largest size in each triangle, or 0 where there is no mesh. Returns whether nodes were added. */
export function refine(
  mesh: Triangulation,
  skeleton: Skeleton,
  limits: Float64Array,
  grading: number,
): boolean {
  const { points, triangles, twins, linkOf, links } = mesh, { sizes } = skeleton, before = sizes.length;
  gradeSizes(mesh, sizes, limits, grading);
  const circles = circumcircles(mesh), crowded = new Set<Link>();
  const claimed = new Uint8Array(limits.length), visitedBy = new Int32Array(limits.length).fill(-1);
  const split = (side: number): void => {
    crowded.add(links[linkOf[side]]);
    claimed[Math.floor(side / 3)] = claimed[Math.floor(twins[side] / 3)] = 1;
  };
  for (let side = 0; side < triangles.length; side++) {
    if (linkOf[side] < 0 || limits[Math.floor(side / 3)] === 0) continue;
    const apex = 2 * triangles[previousSide(side)];
    if (crowds(mesh, side, points[apex], points[apex + 1])) split(side);
  }

  for (let triangle = 0; triangle < limits.length; triangle++) {
    if (
      limits[triangle] === 0 || claimed[triangle] ||
      !isBad(mesh, skeleton, 3 * triangle, circles[3 * triangle + 2])
    ) continue;
    const x = circles[3 * triangle], y = circles[3 * triangle + 1], cavity = [triangle];
    let free = true;
    visitedBy[triangle] = triangle;
    for (let n = 0; n < cavity.length && free; n++) {
      for (let side = 3 * cavity[n]; side < 3 * cavity[n] + 3 && free; side++) {
        const other = Math.floor(twins[side] / 3);
        if (linkOf[side] >= 0) {
          if (!(free = !crowds(mesh, side, x, y))) split(side);
        } else if (visitedBy[other] !== triangle) {
          visitedBy[other] = triangle;
          if (
            (circles[3 * other] - x) ** 2 + (circles[3 * other + 1] - y) ** 2 >
              circles[3 * other + 2] * (1 + 1e-9)
          ) continue;
          free = !claimed[other];
          cavity.push(other);
        }
      }
    }
    if (!free) continue;
    for (const member of cavity) claimed[member] = 1;
    skeleton.add([x, y], Infinity);
  }
  skeleton.split(crowded);
  return sizes.length > before;
}

/**
 * One round of Delaunay refinement (Ruppert, 1995). Triangles that are too large or too sharp get a node at their
 * circumcentre. A link that such a node would crowd is split instead, and its surroundings wait for the next round.
 */
import { squaredDistanceAt } from "../point.ts";
import { nextSide, previousSide } from "../topology.ts";
import type { Link, Skeleton } from "./skeleton.ts";
import type { Triangulation } from "./triangulation.ts";

const LEAST_ANGLE = 27 * Math.PI / 180;
const SHARP = (2 * Math.sin(LEAST_ANGLE)) ** 2;
/** The largest circumradius over the wanted size, at which the mean edge has that size. */
const REACH = 0.73;
/** How many times the triangles may multiply in a round, so that the links and the sizes keep up. */
const GROWTH = 4;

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

/** A copy of a triangulation with room to grow, into which nodes are put as Bowyer and Watson (1981) do. */
class Refiner {
  readonly crowded: Set<Link> = new Set();
  readonly #points: number[];
  readonly #triangles: Int32Array;
  readonly #twins: Int32Array;
  readonly #linkOf: Int32Array;
  /** The x, y and squared radius of each circumcircle. */
  readonly #circles: Float64Array;
  readonly #limits: Float64Array;
  /** Triangles that wait for the next round, and the last attempt that met each. */
  readonly #waiting: Uint8Array;
  readonly #metBy: Int32Array;
  readonly #queue: number[] = [];
  #count: number;

  constructor(
    private readonly mesh: Triangulation,
    private readonly skeleton: Skeleton,
    limits: Float64Array,
    private readonly grading: number,
  ) {
    const room = GROWTH * (this.#count = limits.length);
    [this.#triangles, this.#twins, this.#linkOf] = [mesh.triangles, mesh.twins, mesh.linkOf].map((values) => {
      const longer = new Int32Array(3 * room);
      longer.set(values);
      return longer;
    });
    this.#points = skeleton.points;
    this.#circles = new Float64Array(3 * room);
    this.#limits = new Float64Array(room);
    this.#limits.set(limits);
    this.#waiting = new Uint8Array(room);
    this.#metBy = new Int32Array(room).fill(-1);
    for (let triangle = 0; triangle < limits.length; triangle++) {
      if (limits[triangle] > 0) this.#admit(triangle);
    }
  }

  /** Works out a triangle's circumcircle, and queues it if it is bad. */
  #admit(triangle: number): void {
    const points = this.#points, triangles = this.#triangles, circles = this.#circles, k = 3 * triangle;
    const x = points[2 * triangles[k]], y = points[2 * triangles[k] + 1];
    const bx = points[2 * triangles[k + 1]] - x, by = points[2 * triangles[k + 1] + 1] - y;
    const cx = points[2 * triangles[k + 2]] - x, cy = points[2 * triangles[k + 2] + 1] - y;
    const b = bx * bx + by * by, c = cx * cx + cy * cy, factor = 0.5 / (bx * cy - by * cx);
    const dx = (cy * b - by * c) * factor, dy = (bx * c - cx * b) * factor;
    circles[k] = x + dx;
    circles[k + 1] = y + dy;
    circles[k + 2] = dx * dx + dy * dy;
    for (let side = k; side < k + 3; side++) {
      const apex = 2 * triangles[previousSide(side)];
      if (this.#linkOf[side] >= 0) this.#clears(side, points[apex], points[apex + 1]);
    }
    if (this.#isBad(triangle)) this.#queue.push(triangle);
  }

  #isBad(triangle: number): boolean {
    const triangles = this.#triangles, { skeleton } = this, radiusSquared = this.#circles[3 * triangle + 2];
    let size = 0, shortest = Infinity, side = 0;
    for (let k = 3 * triangle; k < 3 * triangle + 3; k++) {
      const squared = squaredDistanceAt(this.#points, triangles[k], triangles[nextSide(k)]);
      size += skeleton.sizes[triangles[k]] / 3;
      if (squared < shortest) side = k;
      shortest = Math.min(shortest, squared);
    }
    if (radiusSquared > (REACH * size) ** 2) return true;
    return shortest < SHARP * radiusSquared &&
      !skeleton.spansSharpCorner(triangles[side], triangles[nextSide(side)]);
  }

  /** Whether a point keeps out of the circle on a link, and on its own side of it. If not, the link is to be split. */
  #clears(side: number, x: number, y: number): boolean {
    const points = this.#points, a = 2 * this.#triangles[side], b = 2 * this.#triangles[nextSide(side)];
    const ax = points[a] - x, ay = points[a + 1] - y, bx = points[b] - x, by = points[b + 1] - y;
    if (ax * bx + ay * by >= -1e-9 * (ax * ax + ay * ay) && ax * by - ay * bx < 0) return true;
    this.crowded.add(this.mesh.links[this.#linkOf[side]]);
    this.#waiting[Math.floor(side / 3)] = this.#waiting[Math.floor(this.#twins[side] / 3)] = 1;
    return false;
  }

  /** The triangles whose circumcircles hold a point, and the sides around them. Undefined if one of them must wait. */
  #cavity(
    seed: number,
    x: number,
    y: number,
    attempt: number,
  ): { members: number[]; rim: number[] } | undefined {
    const circles = this.#circles, members = [seed], rim: number[] = [];
    this.#metBy[seed] = attempt;
    for (let n = 0; n < members.length; n++) {
      if (this.#waiting[members[n]]) return undefined;
      for (let side = 3 * members[n]; side < 3 * members[n] + 3; side++) {
        const other = Math.floor(this.#twins[side] / 3), linked = this.#linkOf[side] >= 0;
        if (linked && !this.#clears(side, x, y)) return undefined;
        if (!linked && this.#metBy[other] === attempt) continue;
        if (
          linked ||
          (circles[3 * other] - x) ** 2 + (circles[3 * other + 1] - y) ** 2 >
            circles[3 * other + 2] * (1 + 1e-9)
        ) rim.push(side);
        else {
          this.#metBy[other] = attempt;
          members.push(other);
        }
      }
    }
    return { members, rim };
  }

  /** Fills a cavity with a fan from a new node. */
  #fan(members: number[], rim: number[], x: number, y: number): void {
    const triangles = this.#triangles, twins = this.#twins, linkOf = this.#linkOf, { skeleton } = this;
    const limit = this.#limits[members[0]], node = skeleton.add([x, y], limit), { sizes } = skeleton;
    if (rim.length !== members.length + 2) return members.forEach((member) => this.#waiting[member] = 1);
    const edges = rim.map((side) => ({
      from: triangles[side],
      to: triangles[nextSide(side)],
      twin: twins[side],
      link: linkOf[side],
    }));
    members.push(this.#count++, this.#count++);
    edges.forEach(({ from, to, twin, link }, n) => {
      const first = 3 * members[n], onward = 3 * members[edges.findIndex((edge) => edge.from === to)] + 2;
      triangles[first] = from;
      triangles[first + 1] = to;
      triangles[first + 2] = node;
      twins[twins[first] = twin] = first;
      twins[twins[first + 1] = onward] = first + 1;
      linkOf[first] = link;
      linkOf[first + 1] = linkOf[first + 2] = -1;
      this.#limits[members[n]] = limit;
      sizes[node] = Math.min(
        sizes[node],
        sizes[from] + this.grading * Math.sqrt(squaredDistanceAt(this.#points, from, node)),
      );
    });
    for (const member of members) this.#admit(member);
  }

  run(): void {
    const queue = this.#queue, circles = this.#circles;
    for (let head = 0; head < queue.length && this.#count + 2 <= this.#limits.length; head++) {
      const triangle = queue[head], x = circles[3 * triangle], y = circles[3 * triangle + 1];
      const cavity = this.#isBad(triangle) && this.#cavity(triangle, x, y, head);
      if (cavity) this.#fan(cavity.members, cavity.rim, x, y);
    }
  }
}

/** `limits` has the largest size in each triangle, or 0 where there is no mesh. Returns whether nodes were added. */
export function refine(
  mesh: Triangulation,
  skeleton: Skeleton,
  limits: Float64Array,
  grading: number,
): boolean {
  const before = skeleton.sizes.length;
  gradeSizes(mesh, skeleton.sizes, limits, grading);
  const refiner = new Refiner(mesh, skeleton, limits, grading);
  refiner.run();
  skeleton.split(refiner.crowded);
  return skeleton.sizes.length > before;
}

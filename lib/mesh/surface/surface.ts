/** Triangles in space that hang together by their edges, turned so that neighbours agree and closed pieces face outwards. */
import { dot, norm } from "../../numerics/arrays.ts";
import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import { InputError } from "../../numerics/errors.ts";
import { blend, cross, minus, type Vector, vectorAt } from "../../numerics/vector.ts";
import { showPoint } from "../point.ts";
import { nextSide, Topology } from "../topology.ts";
import { edgeKey } from "../volume/draft.ts";

export interface Surface {
  /** Three of the surface's own nodes for each. A node at which two pieces only touch is two nodes here. */
  triangles: Int32Array;
  /** The number that each of those has among the given points. */
  nodes: Int32Array;
  corners: Vector[][];
  topology: Topology;
  pieces: Int32Array[];
}

/** What a triangle subtends at a point, which is positive on the side that its normal points to (Van Oosterom and Strackee, 1983). */
function solidAngle(corners: Vector[], point: Vector): number {
  const [a, b, c] = corners.map((corner) => minus(corner, point)), [p, q, r] = [a, b, c].map(norm);
  return -2 * Math.atan2(dot(a, cross(b, c)), p * q * r + dot(a, b) * r + dot(b, c) * p + dot(c, a) * q);
}

/** Whether a point lies inside a closed surface, whichever way that faces. */
export const encloses = (corners: Vector[][], point: Vector): boolean =>
  Math.abs(corners.reduce((total, own) => total + solidAngle(own, point), 0)) > 2 * Math.PI;

/** Turns triangles round in place until neighbours agree. */
function orient(triangles: number[][], refuse: (nodes: number[], fault: string) => InputError): void {
  const sharing = new Map<number, number[]>(),
    edgesOf = (t: number): number[][] => triangles[t].map((node, k) => [node, triangles[t][(k + 1) % 3]]);
  triangles.forEach((_, t) => {
    for (const [from, to] of edgesOf(t)) {
      const list = sharing.get(edgeKey(from, to)) ??
        sharing.set(edgeKey(from, to), []).get(edgeKey(from, to))!;
      if (list.push(t) > 2) {
        throw refuse(
          [from, to],
          "is not a manifold: more than two faces meet at an edge. Part the bodies there, or join them",
        );
      }
    }
  });
  const seen = new Uint8Array(triangles.length);
  for (let seed = 0; seed < triangles.length; seed++) {
    const queue = seen[seed] ? [] : [seed];
    for (const t of queue) {
      seen[t] = 1;
      for (const [from, to] of edgesOf(t)) {
        const other = sharing.get(edgeKey(from, to))!.find((n) => n !== t);
        if (other === undefined) continue;
        const clashes = edgesOf(other).some(([a, b]) => a === from && b === to);
        if (clashes && seen[other]) {
          throw refuse([from, to], "has only one side, like a Möbius strip. Cut it open");
        }
        if (clashes) triangles[other].reverse();
        if (!seen[other]) queue.push(other);
        seen[other] = 1;
      }
    }
  }
}

/** `bodies` gives each triangle the number of the solid that it bounds, or −1 on a sheet. A solid's must be closed. */
export function surfaceOf(
  points: Float64Array,
  given: number[][],
  bodies: ArrayLike<number>,
  placeOf: (triangle: number) => string,
): Surface {
  const triangles = given.map((nodes) => [...nodes]),
    cornersOf = (t: number): Vector[] => triangles[t].map((node) => vectorAt(points, node));
  const refuse = (nodes: number[], fault: string): InputError =>
    new InputError(
      `${placeOf(triangles.findIndex((own) => nodes.every((node) => own.includes(node))))}, at ${
        showPoint(blend(nodes.map((node) => vectorAt(points, node))))
      }, ${fault}.`,
    );
  triangles.forEach((nodes, t) => {
    const [a, b, c] = cornersOf(t), sides = [minus(b, a), minus(c, a)];
    if (!(norm(cross(sides[0], sides[1])) > 1e-10 * Math.max(...sides.map(norm)) ** 2)) {
      throw refuse(nodes, "has a triangle without area. Mesh it again");
    }
  });
  orient(triangles, refuse);
  const first = new Topology(Int32Array.from(triangles.flat()), points.length / 3),
    pieces = first.pieces(new Int32Array(triangles.length).map((_, t) => t));
  const gap = first.outline.find((side) => bodies[Math.floor(side / 3)] >= 0);
  if (gap !== undefined) {
    throw refuse(
      [triangles[Math.floor(gap / 3)][gap % 3], first.end(gap)],
      "is open, so it bounds no solid. Close it, or list it under sheets",
    );
  }
  const closed = pieces.filter(([t]) => bodies[t] >= 0).map((piece) => ({
    piece,
    corners: Array.from(piece, cornersOf),
  }));
  for (const { piece, corners } of closed) {
    const [origin] = corners[0],
      volume = corners.reduce(
        (total, [a, b, c]) => total + dot(minus(a, origin), cross(minus(b, origin), minus(c, origin))),
        0,
      );
    // The wall of a cavity faces inwards.
    const depth = closed.filter((other) =>
      other.piece !== piece && bodies[other.piece[0]] === bodies[piece[0]] &&
      encloses(other.corners, blend(corners[0]))
    ).length;
    if (volume > 0 !== (depth % 2 === 0)) {
      for (const t of piece) {
        triangles[t].reverse();
      }
    }
  }
  const flat = Int32Array.from(triangles.flat()),
    { twins } = new Topology(flat, points.length / 3),
    fans = new DisjointSets(flat.length);
  twins.forEach((twin, side) => twin >= 0 && fans.join(side, nextSide(twin)));
  const numbers = new Map<number, number>(),
    own = flat.map((_, corner) =>
      numbers.get(fans.find(corner)) ?? numbers.set(fans.find(corner), numbers.size).size - 1
    );
  return {
    triangles: own,
    nodes: Int32Array.from(numbers.keys(), (corner) => flat[corner]),
    corners: triangles.map((_, t) => cornersOf(t)),
    topology: new Topology(own, numbers.size),
    pieces,
  };
}

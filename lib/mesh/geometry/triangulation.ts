import Delaunator from "npm:delaunator@5.1.0";
import { centroidAt, turnAt } from "../point.ts";
import { nextSide } from "../topology.ts";
import { across, type Face } from "./layout.ts";
import { endsOfLink, type Link, type Skeleton } from "./skeleton.ts";

/** The Delaunay triangulation of a skeleton's nodes. Its triangles run clockwise. */
export class Triangulation {
  readonly points: Float64Array;
  readonly triangles: Uint32Array;
  readonly twins: Int32Array;
  readonly links: Link[];
  /** For each side the index of its link, or −1. */
  readonly linkOf: Int32Array;
  /** The links that are no side of a triangle. */
  readonly missing: Link[];

  constructor(skeleton: Skeleton) {
    this.points = Float64Array.from(skeleton.points);
    const { triangles, halfedges } = new Delaunator(this.points), nodes = skeleton.sizes.length;
    this.triangles = triangles;
    this.twins = halfedges;
    this.links = skeleton.links;
    const starting = new Uint8Array(nodes), byEnds = new Map<number, number>(), found = new Set<number>();
    this.links.map(endsOfLink).forEach(([from, to], n) => {
      starting[from] = 1;
      byEnds.set(from * nodes + to, n);
    });
    this.linkOf = new Int32Array(triangles.length).fill(-1);
    for (let side = 0; side < triangles.length; side++) {
      const n = starting[triangles[side]]
        ? byEnds.get(triangles[side] * nodes + triangles[nextSide(side)])
        : undefined;
      if (n === undefined || this.linkOf[side] >= 0) continue;
      this.linkOf[side] = this.linkOf[halfedges[side]] = n;
      found.add(n);
    }
    this.missing = this.links.filter((_, n) => !found.has(n));
  }

  /** Floods the plane from outside, entering and leaving outlines at each link. No link may be missing. */
  faces(): { faces: Face[]; faceOf: Int32Array } {
    const { points, triangles, twins, linkOf } = this, faces: Face[] = [];
    const faceOf = new Int32Array(triangles.length / 3).fill(-1);
    const entries = [{ seed: Math.floor(twins.indexOf(-1) / 3), from: -1, link: -1 }];
    for (const { seed, from, link } of entries) {
      if (faceOf[seed] >= 0) continue;
      const face = faceOf[seed] = faces.length, stack = [seed];
      let largest = seed, most = 0;
      for (let triangle; (triangle = stack.pop()) !== undefined;) {
        const area = -turnAt(
          points,
          triangles[3 * triangle],
          triangles[3 * triangle + 1],
          triangles[3 * triangle + 2],
        );
        if (area > most) [largest, most] = [triangle, area];
        for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
          const other = Math.floor(twins[side] / 3);
          if (other < 0 || faceOf[other] >= 0) continue;
          if (linkOf[side] >= 0) entries.push({ seed: other, from: face, link: linkOf[side] });
          else {
            faceOf[other] = face;
            stack.push(other);
          }
        }
      }
      faces.push({
        within: from < 0 ? new Set() : across(this.links[link].chain.piece, faces[from].within),
        sample: centroidAt(points, triangles, largest),
      });
    }
    return { faces, faceOf };
  }
}

/** The edges of all shapes, cut where they meet and kept once where they coincide. */
import { boundsOf, distance, type Point } from "../point.ts";
import { Arc, contacts, type Edge, Segment } from "./edges.ts";
import type { Shape } from "./shapes.ts";

/** A stretch between two corners that nothing else meets. */
export interface Piece {
  edge: Edge;
  corners: [number, number];
  /** The shapes' edges that it is part of. `forward` says whether it runs the same way. */
  owners: { shape: Shape; name: string; forward: boolean }[];
}

export interface Arrangement {
  corners: Point[];
  pieces: Piece[];
  /** The diagonal of the box around everything. */
  extent: number;
}

function boxOf(edge: Edge): [Point, Point] {
  if (edge instanceof Segment) return boundsOf([...edge.from, ...edge.to]);
  const { centre: [x, y], radius } = edge;
  return [[x - radius, y - radius], [x + radius, y + radius]];
}

export function arrange(shapes: readonly Shape[]): Arrangement {
  const all = shapes.flatMap((shape) =>
    Array.from(
      shape.edges,
      ([name, edge]) => ({ shape, name, edge, box: boxOf(edge), cuts: [edge.at(0), edge.at(1)] }),
    )
  );
  const extent = distance(...boundsOf(all.flatMap(({ box }) => box.flat()))), tolerance = 1e-10 * extent;
  all.forEach((one, n) => {
    for (let k = 0; k < n; k++) {
      const other = all[k],
        apart = (axis: number): boolean =>
          one.box[0][axis] > other.box[1][axis] + tolerance ||
          other.box[0][axis] > one.box[1][axis] + tolerance;
      if (apart(0) || apart(1)) continue;
      const shared = contacts(one.edge, other.edge, tolerance);
      one.cuts.push(...shared);
      other.cuts.push(...shared);
    }
  });

  const corners: Point[] = [], byEnds = new Map<string, Piece[]>();
  const cornerAt = (point: Point): number => {
    const known = corners.findIndex(([x, y]) =>
      Math.abs(x - point[0]) + Math.abs(y - point[1]) <= 4 * tolerance
    );
    return known >= 0 ? known : corners.push(point) - 1;
  };
  for (const { shape, name, edge, cuts } of all) {
    const stops = cuts.map((point, n) => ({ corner: cornerAt(point), t: n < 2 ? n : edge.project(point) }))
      .filter(({ corner }, n, list) => list.findIndex((stop) => stop.corner === corner) === n || n === 1)
      .sort((a, b) => a.t - b.t);
    for (let n = 1; n < stops.length; n++) {
      const from = stops[n - 1], to = stops[n], ends: [number, number] = [from.corner, to.corner];
      if (edge.length * (to.t - from.t) <= 4 * tolerance) continue;
      const part = edge instanceof Arc
        ? new Arc(edge.centre, edge.radius, edge.start + from.t * edge.sweep, (to.t - from.t) * edge.sweep)
        : new Segment(corners[from.corner], corners[to.corner]);
      const key = String(ends.toSorted()), known = byEnds.get(key) ?? [];
      let piece = known.find((other) => distance(other.edge.at(0.5), part.at(0.5)) <= 8 * tolerance);
      if (!piece) byEnds.set(key, [...known, piece = { edge: part, corners: ends, owners: [] }]);
      piece.owners.push({ shape, name, forward: piece.edge.project(part.at(0.25)) < 0.5 });
    }
  }
  return { corners, pieces: [...byEnds.values()].flat(), extent };
}

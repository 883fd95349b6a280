/** Triangles that cover a cut where a method has no cells: in open space, and in solids that are known by their surface. */
import type { OpenSpace } from "../../fields/methods/volume/volume_method.ts";
import type { Point } from "../../mesh/point.ts";
import { type Facet, fanOf, type Vertex, vertexBetween } from "../../mesh/volume/slice.ts";
import { extent } from "../../numerics/arrays.ts";
import { blend, ORIGIN } from "../../numerics/vector.ts";
import type { Cut } from "./cut.ts";
import { coilTriangles, refined } from "./skins.ts";

/** In place of a facet's cell. */
export const IN_AIR = -1, IN_SOLID = -2;

/** How many triangles span the cut, and how many would where a surface or a coil crosses it. */
const COARSE = 36, FINE = 130;

export function backdropOf(cut: Cut, open: OpenSpace): Facet[] {
  const { origin, axes } = cut.plane, [[left, bottom], [right, top]] = cut.bounds, { corners } = open.panels;
  const [borders, solids] = [
    corners.concat(cut.subject.coils.flatMap(coilTriangles)),
    corners.filter((_, n) => open.solid(n)),
  ].map((own) => cut.crossings(own).map((ends) => ends.map((end) => cut.flat(end))));
  const boxOf = (points: Point[]): number[][] => [0, 1].map((i) => extent(points.map((point) => point[i]))),
    boxes = borders.map(boxOf);
  const isCrossed = (vertices: Vertex[]): boolean => {
    const points = vertices.map(({ position }) => cut.flat(position)), own = boxOf(points);
    return borders.some(([[x, y], [u, v]], n) => {
      if (!own.every(([low, high], i) => low <= boxes[n][i][1] && high >= boxes[n][i][0])) return false;
      const [least, greatest] = extent(points.map(([p, q]) => (u - x) * (q - y) - (v - y) * (p - x)));
      return least <= 0 && greatest >= 0;
    });
  };
  const isInside = ([p, q]: Point): boolean =>
    solids.filter(([[x, y], [u, v]]) => y > q !== v > q && p < x + (q - y) * (u - x) / (v - y)).length % 2 ===
      1;
  const frame = [[left, bottom], [right, bottom], [right, top], [left, top]].map((point) => ({
    position: blend([origin, axes[0], axes[1]], [1, ...point]),
    place: ORIGIN,
  }));
  return fanOf(frame).flatMap((half) =>
    refined(half, (own) => cut.size / (isCrossed(own) ? FINE : COARSE), (a, b) => vertexBetween(a, b, 0.5))
  )
    .flatMap((vertices) => {
      if (!isInside(cut.flat(blend(vertices.map(({ position }) => position))))) {
        return { cell: IN_AIR, vertices };
      }
      return open.inside
        ? { cell: IN_SOLID, vertices }
        : isCrossed(vertices)
        ? { cell: IN_AIR, vertices }
        : [];
    });
}

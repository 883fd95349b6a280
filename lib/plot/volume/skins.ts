/** The surfaces of regions and of coils, as flat triangles. */
import type { Coil } from "../../fields/coils/coil.ts";
import { CellMap } from "../../mesh/volume/cell_map.ts";
import { type Facet, fanOf, type Vertex, vertexBetween } from "../../mesh/volume/slice.ts";
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { cellOfSide, SIDES } from "../../mesh/volume/volume_topology.ts";
import { norm } from "../../numerics/arrays.ts";
import { blend, minus, type Vector } from "../../numerics/vector.ts";

/** The sides of the shown cells that face another group, or nothing. A cell that is not shown has the group −1. */
export function sidesBetween(
  { topology: { sides } }: VolumeMesh,
  groupOf: (cell: number) => number,
): number[] {
  const groups = sides.map((side) => side < 0 ? -1 : groupOf(cellOfSide(side)));
  return Array.from(sides).filter((_, k) => groups[k] >= 0 && groups[k] !== groups[k ^ 1]);
}

export function cornersOfSide(map: CellMap, side: number): Vertex[] {
  const { shape } = map.load(cellOfSide(side));
  return shape.faces[side % SIDES].map((k) => ({
    place: shape.corners[k],
    position: map.pointAt(shape.corners[k]),
  }));
}

/** The point halfway in the reference of the cell that the map holds. */
export function middleOn(map: CellMap, one: Vertex, other: Vertex): Vertex {
  const { place } = vertexBetween(one, other, 0.5);
  return { place, position: map.pointAt(place) };
}

/** Halves a triangle's longest edge until none is above a length, which neighbours do alike. */
export function refined(
  corners: Vertex[],
  longest: number | ((corners: Vertex[]) => number),
  middleOf: (one: Vertex, other: Vertex) => Vertex,
): Vertex[][] {
  const lengths = corners.map(({ position }, k) => norm(minus(position, corners[(k + 1) % 3].position)));
  const k = lengths.indexOf(Math.max(...lengths));
  if (!(lengths[k] > (typeof longest === "number" ? longest : longest(corners)))) return [corners];
  const [a, b, c] = [0, 1, 2].map((n) => corners[(k + n) % 3]), middle = middleOf(a, b);
  return [[a, middle, c], [middle, b, c]].flatMap((half) => refined(half, longest, middleOf));
}

/** Curved sides are followed in steps of `longest`, and flat ones too if `everywhere`. */
export function skinOf(mesh: VolumeMesh, sides: number[], longest: number, everywhere = false): Facet[] {
  const map = new CellMap(mesh);
  return sides.flatMap((side) =>
    fanOf(cornersOfSide(map, side)).flatMap((corners) => {
      const size = Math.max(...corners.map(({ position }) => norm(minus(position, corners[0].position))));
      return refined(
        corners,
        everywhere ? longest : map.curved ? Math.max(longest, size / 8) : Infinity,
        (a, b) => middleOn(map, a, b),
      );
    }).map((vertices) => ({ cell: cellOfSide(side), vertices }))
  );
}

/** Rings of four corners along a coil, in pairs. */
export function bandsOf({ stretches, data: { width, height } }: Coil): Vector[][][] {
  return stretches.flatMap((stretch) => {
    const steps = Math.max(1, Math.ceil(stretch.curvature * stretch.length / 0.08));
    const rings = Array.from({ length: steps + 1 }, (_, n) => {
      const { centre, across, up } = stretch.poseAt(n * stretch.length / steps);
      return [[1, 1], [-1, 1], [-1, -1], [1, -1]].map(([u, v]) =>
        blend([centre, across, up], [1, u * width / 2, v * height / 2])
      );
    });
    return rings.slice(1).map((ring, n) => [rings[n], ring]);
  });
}

export function coilTriangles(coil: Coil): Vector[][] {
  return bandsOf(coil).flatMap(([from, to]) =>
    [0, 1, 2, 3].flatMap((k) => fanOf([from[k], from[(k + 1) % 4], to[(k + 1) % 4], to[k]]))
  );
}

/** Where a plane cuts the cells. */
import { dot, norm } from "../../numerics/arrays.ts";
import { blend, minus, plus, type Vector, vectorAt } from "../../numerics/vector.ts";
import { CellMap } from "./cell_map.ts";
import { tetrahedraOf, TETRAHEDRON } from "./cell_shapes.ts";
import type { VolumeMesh } from "./volume_mesh.ts";

/** A point, and its place in the reference of its cell. */
export interface Vertex {
  position: Vector;
  place: Vector;
}

/** A flat, convex polygon within a cell. */
export interface Facet {
  cell: number;
  vertices: Vertex[];
}

export function vertexBetween(one: Vertex, other: Vertex, share: number): Vertex {
  const between = (key: keyof Vertex): Vector => plus(one[key], minus(other[key], one[key]), share);
  return { position: between("position"), place: between("place") };
}

/** The part of a polygon on which a linear function is not negative. */
export function clipped(vertices: Vertex[], heightOf: (position: Vector) => number): Vertex[] {
  const heights = vertices.map(({ position }) => heightOf(position));
  return vertices.flatMap((vertex, n) => {
    const next = (n + 1) % vertices.length, kept = heights[n] >= 0 ? [vertex] : [];
    if (heights[n] >= 0 === heights[next] >= 0) return kept;
    return [...kept, vertexBetween(vertex, vertices[next], heights[n] / (heights[n] - heights[next]))];
  });
}

/** The eighths of a tetrahedron, by its corners and then the middles of its edges. */
const EIGHTHS = ["0467", "1459", "2568", "3789", "4856", "4867", "4879", "4895"].map((word) =>
  Array.from(word, Number)
);

/** A curved cell is cut as straight parts, which are halved up to this often. */
const DEPTH = 2;

/** A face that lies in the plane belongs to the cell on the side of the normal. */
export function sliceOf(mesh: VolumeMesh, cells: Iterable<number>, origin: Vector, normal: Vector): Facet[] {
  const map = new CellMap(mesh),
    facets: Facet[] = [],
    level = dot(origin, normal) + 1e-11 * norm(minus(...mesh.bounds));
  const heightOf = ({ position }: Vertex): number => dot(position, normal) - level;
  const cut = (cell: number, corners: Vertex[], depth: number, reach: number): void => {
    const heights = corners.map(heightOf);
    if (Math.min(...heights) > reach || Math.max(...heights) <= -reach) return;
    if (depth > 0) {
      const middles = TETRAHEDRON.edges.map(([from, to]) => vertexBetween(corners[from], corners[to], 0.5));
      const exact = middles.map(({ place }) => ({ place, position: map.pointAt(place) })),
        all = [...corners, ...exact];
      const sag = Math.max(...exact.map(({ position }, k) => norm(minus(position, middles[k].position))));
      if (sag > 1e-5 * norm(minus(corners[0].position, corners[3].position))) {
        return EIGHTHS.forEach((own) => cut(cell, own.map((k) => all[k]), depth - 1, sag));
      }
    }
    const [below, above] = [false, true].map((side) => [0, 1, 2, 3].filter((k) => heights[k] > 0 === side));
    const pairs = below.flatMap((low, n) => (n % 2 ? above.toReversed() : above).map((high) => [low, high]));
    const vertices = pairs.map(([low, high]) =>
      vertexBetween(corners[low], corners[high], heights[low] / (heights[low] - heights[high]))
    );
    if (vertices.length > 0) facets.push({ cell, vertices });
  };
  for (const cell of cells) {
    const { shape, curved, coefficients } = map.load(cell), count = shape.corners.length;
    const corners = shape.corners.map((place, k) => ({ place, position: vectorAt(coefficients, k) }));
    const reach = curved
      ? 2 * Math.max(...shape.edges.map((_, k) => Math.abs(dot(vectorAt(coefficients, count + k), normal))))
      : 0;
    const nodes = mesh.nodesOf(cell), depth = shape === TETRAHEDRON && !curved ? 0 : DEPTH;
    for (const own of tetrahedraOf(nodes)) {
      cut(
        cell,
        own.map((node) => corners[nodes.indexOf(node)]),
        depth,
        reach,
      );
    }
  }
  return facets;
}

/** The triangles that fan out from a polygon's first corner. */
export function fanOf<Corner>(corners: readonly Corner[]): Corner[][] {
  return corners.slice(2).map((corner, n) => [corners[0], corners[n + 1], corner]);
}

export function placeWithin(vertices: Vertex[], shares: number[]): Vertex {
  return {
    position: blend(vertices.map(({ position }) => position), shares),
    place: blend(vertices.map(({ place }) => place), shares),
  };
}

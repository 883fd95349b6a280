/** The cells of a 3D mesh as polyhedra, with their barycentric dual (Pitassi et al., 2021). */
import { CellMap, tableOf } from "../../../mesh/volume/cell_map.ts";
import { areaOf } from "../../../mesh/volume/faces.ts";
import type { VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { SIDES } from "../../../mesh/volume/volume_topology.ts";
import { dot, norm } from "../../../numerics/arrays.ts";
import { blend, cross, minus, ORIGIN, plus, times, type Vector, vectorAt } from "../../../numerics/vector.ts";

/** An edge or a face: its number in the mesh, its nodes, its vector, and that of its dual within the cell. */
export interface Entity {
  number: number;
  nodes: number[];
  vector: Vector;
  dual: Vector;
}

export interface Polyhedron {
  cells: number[];
  volume: number;
  centre: Vector;
  /** They run from the lesser node. */
  edges: Entity[];
  /** They face outwards, and their nodes run anticlockwise seen from there. */
  faces: (Entity & { side: number; centre: Vector })[];
}

/** The mesh's cells that make up each. */
export function groupsOf({ data: { polyhedra } }: VolumeMesh, cells: Iterable<number>): number[][] {
  return [...Map.groupBy(cells, (cell) => polyhedra?.[cell] ?? cell).values()];
}

function centroidOf(corners: Vector[]): Vector {
  const fan = corners.slice(2).map((corner, k) => [corners[0], corners[k + 1], corner]),
    areas = fan.map(([a, b, c]) => norm(cross(minus(b, a), minus(c, a))));
  return times(blend(fan.map((own) => blend(own)), areas), 1 / areas.reduce((total, area) => total + area));
}

export function polyhedronOf(mesh: VolumeMesh, cells: number[]): Polyhedron {
  const { topology, points } = mesh, map = new CellMap(mesh);
  const bare = cells.flatMap((cell) => {
    const { shape } = map.load(cell),
      upright = map.evaluate(tableOf(shape, 1).tables[0]).determinant > 0,
      own = mesh.nodesOf(cell);
    return shape.faces.flatMap((corners, k) => {
      const number = topology.faceOf(cell, k),
        nodes = (upright ? corners : corners.toReversed()).map((n) => own[n]);
      if (cells.includes(topology.neighbour(cell, number))) return [];
      return {
        number,
        nodes,
        side: SIDES * cell + k,
        vector: areaOf(mesh, nodes),
        centre: centroidOf(nodes.map((node) => vectorAt(points, node))),
      };
    });
  });
  const centre = blend(bare.map((face) => face.centre)),
    faces = bare.map((face) => ({ ...face, dual: minus(face.centre, centre) })),
    edges = new Map<number, Entity>();
  for (const { nodes, dual } of faces) {
    nodes.forEach((from, k) => {
      const to = nodes[(k + 1) % nodes.length],
        number = topology.edgeBetween(from, to),
        ends = [Math.min(from, to), Math.max(from, to)],
        [a, b] = ends.map((node) => vectorAt(points, node));
      const before = edges.get(number)?.dual ?? ORIGIN;
      edges.set(number, {
        number,
        nodes: ends,
        vector: minus(b, a),
        dual: plus(before, cross(dual, minus(blend([a, b]), centre)), from < to ? 0.5 : -0.5),
      });
    });
  }
  return {
    cells,
    centre,
    faces,
    edges: [...edges.values()],
    volume: faces.reduce((total, { vector, dual }) => total + dot(vector, dual), 0) / 3,
  };
}

/** How far Σ dual·vectorᵀ is from the volume times the identity, as a share. It is 0 where the faces are flat. */
export function defectOf(entities: Entity[], volume: number): number {
  return norm(
    [0, 1, 2].flatMap((i) =>
      [0, 1, 2].map((j) =>
        entities.reduce((total, { vector, dual }) => total + dual[i] * vector[j], 0) / volume -
        Number(i === j)
      )
    ),
  );
}

import { checkKeys } from "../../numerics/arguments.ts";
import { dot } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import {
  axesAlong,
  blend,
  cross,
  minus,
  ORIGIN,
  plus,
  unit,
  type Vector,
  vectorAt,
} from "../../numerics/vector.ts";
import { readList, readNamed, readPolygon, weld } from "../given_cells.ts";
import { type Position, readSpacePoint, showPoint } from "../point.ts";
import { earsOf } from "../polygons/outlines.ts";
import { surfaceOf } from "../surface/surface.ts";
import { Draft } from "./draft.ts";
import type { VolumeMesh } from "./volume_mesh.ts";
import { checkJoined } from "./volume_validity.ts";

type Faces = readonly (readonly number[])[];

/** The data of {@linkcode polyhedralMesh}. */
export interface PolyhedralData {
  points: readonly Position[];
  regions: Record<string, readonly Faces[]>;
  surfaces?: Record<string, Faces>;
}

/** A point from which all of a cell's faces are seen from inside: their mean, moved on by relaxation if need be. */
function kernelOf(triangles: Vector[][], place: string): Vector {
  const normals = triangles.map(([a, b, c]) => unit(cross(minus(b, a), minus(c, a)))),
    mean = blend(triangles.flat());
  const depthsOf = (point: Vector): number[] =>
      triangles.map(([corner], n) => dot(minus(corner, point), normals[n])),
    margin = 0.02 * Math.max(...depthsOf(mean));
  for (let point = mean, round = 0; round < 200; round++) {
    const depths = depthsOf(point), least = Math.min(...depths);
    if (least > margin / (1 + round)) return point;
    point = plus(point, normals[depths.indexOf(least)], least - 2 * margin / (1 + round));
  }
  throw new InputError(
    `${place}, at ${showPoint(mean)}, has no point from which all of it can be seen. Cut it in two.`,
  );
}

/**
 * A 3D mesh of any polyhedra. Where cells of different size meet, list the small faces for both. "geometric" and
 * "virtual-elements" take each polyhedron whole, and the other methods take the tetrahedra that it is cut into.
 *
 * @param data.regions For each name its cells, each as its faces, each as places in the list of `points`.
 * @param data.surfaces For each name its faces.
 * @example
 * ```ts
 * const points = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.5, 0.5, 1]];
 * polyhedralMesh({ points, regions: { pyramid: [[[0, 1, 2, 3], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]] } }).volume();
 * ```
 */
export function polyhedralMesh(data: PolyhedralData): VolumeMesh {
  const place = "polyhedralMesh", draft = new Draft(), cuts = new Map<string, number[][]>();
  checkKeys(data, ["points", "regions", "surfaces"], place);
  const listed = readList(data.points, 4, `${place}: points`, readSpacePoint),
    welded = weld(listed),
    points = Float64Array.from(draft.points = listed.flat());
  /** Both cells of a face cut it alike. */
  const readFace = (face: unknown, here: string): number[][] => {
    const nodes = readPolygon(face, welded, here),
      key = String(nodes.toSorted((a, b) => a - b)),
      corners = nodes.map((node) => minus(vectorAt(points, node), vectorAt(points, nodes[0])));
    const axes = axesAlong(
      unit(corners.reduce((area, corner, k) => plus(area, cross(corners.at(k - 1)!, corner)), ORIGIN)),
      2,
    );
    const flat = corners.flatMap((corner) => [dot(corner, axes[0]), dot(corner, axes[1])]);
    return cuts.get(key) ??
      cuts.set(
        key,
        earsOf(flat, [...nodes.keys()], here, (k) => showPoint(corners[k])).map((ear) =>
          ear.map((k) => nodes[k])
        ),
      ).get(key)!;
  };
  let count = 0;
  draft.regions = readNamed(data.regions, `${place}: regions`).map(([name, cells], zone) => {
    readList(cells, 1, `${place}: regions.${name}`, (cell, here) => {
      const faces = readList(cell, 4, here, readFace).flat(), own = [...new Set(faces.flat())];
      const surface = surfaceOf(
        Float64Array.from(own.flatMap((node) => listed[node])),
        faces.map((face) => face.map((node) => own.indexOf(node))),
        faces.map(() => 0),
        () => here,
      );
      const apex = own.length === 4 ? own[3] : draft.addNode(kernelOf(surface.corners, here));
      for (const face of faces.filter((nodes) => !nodes.includes(apex))) {
        draft.addCell([...face, apex], zone, count);
      }
      count++;
    });
    return { name, number: zone + 1, zones: [zone] };
  });
  draft.surfaces = (data.surfaces === undefined ? [] : readNamed(data.surfaces, `${place}: surfaces`)).map((
    [name, faces],
    n,
  ) => (
    { name, number: n + 1, polygons: readList(faces, 1, `${place}: surfaces.${name}`, readFace).flat() }
  ));
  const mesh = draft.finish();
  checkJoined(mesh, place);
  return mesh;
}

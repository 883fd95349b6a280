import { checkKeys } from "../../numerics/arguments.ts";
import { readList, readNamed, readPolygon, weld } from "../given_cells.ts";
import type { Named } from "../mesh.ts";
import { type Position, readSpacePoint } from "../point.ts";
import { trianglesOfFace } from "../volume/cell_shapes.ts";
import { packPolygons, VolumeMesh } from "../volume/volume_mesh.ts";
import { InputError } from "../../numerics/errors.ts";

/** A mesh without cells, in which each surface is also the region inside it. */
export function meshOfSurfaces(
  points: Float64Array,
  surfaces: (Named & { polygons: number[][] })[],
): VolumeMesh {
  const [corners, zones, bentEdges] = [0, 1, 2].map(() => new Int32Array());
  return new VolumeMesh({
    points,
    starts: Int32Array.of(0),
    corners,
    zones,
    regions: surfaces.map(({ name, number }, n) => ({ name, number, zones: [n] })),
    surfaces: surfaces.map(({ polygons, ...named }) => ({
      ...named,
      corners: packPolygons(polygons.flatMap(trianglesOfFace)),
    })),
    bentEdges,
    bends: new Float64Array(),
    order: 1,
  });
}

/**
 * A 3D mesh of surfaces alone, for "eddy-bem" and "thin-shell". List a closed one under `regions` to fill it, and any
 * under `sheets`. Points that coincide are joined, and faces may run either way.
 *
 * @param data.surfaces For each name its triangles or quadrangles, as places in the list of `points`.
 * @example
 * ```ts
 * surfaceMesh({ points: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], surfaces: { plate: [[0, 1, 2, 3]] } });
 * ```
 */
export function surfaceMesh(
  data: { points: readonly Position[]; surfaces: Record<string, readonly (readonly number[])[]> },
): VolumeMesh {
  const place = "surfaceMesh";
  checkKeys(data, ["points", "surfaces"], place);
  const points = readList(data.points, 3, `${place}: points`, readSpacePoint), welded = weld(points);
  const readFace = (face: unknown, here: string): number[] => {
    const nodes = readPolygon(face, welded, here);
    if (nodes.length <= 4) return nodes;
    throw new InputError(`${here} has ${nodes.length} corners. Cut it into triangles.`);
  };
  return meshOfSurfaces(
    Float64Array.from(points.flat()),
    readNamed(data.surfaces, `${place}: surfaces`).map(([name, faces], n) => ({
      name,
      number: n + 1,
      polygons: readList(faces, 1, `${place}: surfaces.${name}`, readFace),
    })),
  );
}

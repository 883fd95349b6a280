/** What the methods without air share: their checks, the surface of the matter, and the sources in free space. */
import { OUTLINE } from "../../../mesh/mesh.ts";
import { type Surface, surfaceOf } from "../../../mesh/surface/surface.ts";
import { showFace } from "../../../mesh/volume/cell_map.ts";
import { findFaces, findPolygons } from "../../../mesh/volume/volume_mesh.ts";
import { cellOfSide } from "../../../mesh/volume/volume_topology.ts";
import type { Compression } from "../../../numerics/compression/operator.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Medium } from "../../problem/regions.ts";
import type { Source } from "../../problem/source.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { Feed } from "../../system/terms.ts";
import { matterOf } from "../volume/free_coils.ts";
import { isAir } from "../volume/parts.ts";
import type { Choices } from "../volume/volume_method.ts";
import { Panels } from "./panels.ts";

export const compressionOf = ({ compression = "hybrid", precision = 1e-4 }: Choices): Compression => ({
  compression,
  accuracy: precision,
});

export function refuse(method: string, cause: string, other = "fem"): InputError {
  return new InputError(`solve: "${method}" cannot do this problem, as ${cause}. Use method: "${other}".`);
}

/** Space is open, so a wall far away means nothing, and one that cuts the matter would need images. */
export function checkOpen(device: VolumeDevice, method: string, takesMeshed = false): void {
  const { mesh, copies, boundaries, windings, regions } = device,
    matter = matterOf(device),
    { sides } = mesh.topology,
    hasAir = matter.includes(0);
  if (copies > 1) throw refuse(method, "it takes the whole device, and no copies");
  for (const { name } of boundaries.filter(({ name, field }) => hasAir || !(field || name === OUTLINE))) {
    const face = findFaces(mesh, name, "solve: boundaries").find((own) =>
      own < 0 || matter[cellOfSide(sides[2 * own])] === 1
    );
    if (face !== undefined) {
      throw refuse(
        method,
        `the boundary "${name}" cuts the matter${face < 0 ? "" : ` at ${showFace(mesh, face)}`}`,
      );
    }
  }
  for (const { coils, ends, branch } of windings) {
    if (ends) {
      throw refuse(method, `the current of "${branch.name}" has ends, and no way back through open space`);
    }
    if (coils.length === 0 && !takesMeshed) {
      throw refuse(method, `the winding "${branch.name}" is a region, and not a coil`, "fem-bem");
    }
  }
  if (regions.every(isAir) && !matter.includes(1) && device.sheets.length === 0) {
    throw refuse(method, "it has nothing but air");
  }
}

/** A surface, and what each of its panels belongs to. */
export interface Skin {
  surface: Surface;
  panels: Panels;
  owners: Medium[];
}

/** Of the matter. In a mesh without cells, each region that is not air fills the surface of its name. */
export function skinOf(device: VolumeDevice): Skin {
  const { mesh, regions, regionIndex, sheets } = device, { topology } = mesh, matter = matterOf(device);
  const faces = Array.from(topology.sides).flatMap((side, k) =>
    matter[cellOfSide(side)] && !matter[cellOfSide(topology.sides[k ^ 1])]
      ? {
        nodes: topology.nodesOfFace(k >> 1),
        owner: regions[regionIndex[cellOfSide(side)]] as Medium,
        body: 0,
      }
      : []
  ).concat(
    regions.flatMap((owner, body) =>
      mesh.cellCount > 0 || isAir(owner)
        ? []
        : findPolygons(mesh, owner.name, "solve: regions").map((nodes) => ({ nodes, owner, body }))
    ),
    sheets.flatMap((owner) => owner.triangles.map((nodes) => ({ nodes, owner, body: -1 }))),
  );
  const surface = surfaceOf(
    mesh.points,
    faces.map(({ nodes }) => nodes),
    faces.map(({ body }) => body),
    (n) => `solve: the surface of "${faces[n].owner.name}"`,
  );
  return { surface, panels: new Panels(surface.corners), owners: faces.map(({ owner }) => owner) };
}

/** The components of a field that a boundary applies, which here comes from infinity. Each is held in an unknown, from `first` on. */
export function appliedOf(
  { boundaries }: VolumeDevice,
  first: number,
): (Feed & { source: Source; axis: number; unknown: number })[] {
  return (boundaries.find(({ field }) => field)?.field ?? []).map((source, axis) => ({
    source,
    axis,
    unknown: first + axis,
    shares: new Map([[first + axis, 1]]),
  }));
}

/** Makes something when it is first needed. A stored solution thus opens without its integrals. */
export function lazily<Made>(make: () => Made): () => Made {
  let made: Made | undefined;
  return () => made ??= make();
}

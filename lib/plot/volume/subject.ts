/** What a picture in space shows: a mesh, the cells that matter in it, and any coils. */
import type { Coil } from "../../fields/coils/coil.ts";
import { matterOf } from "../../fields/methods/volume/free_coils.ts";
import type { VolumeDevice } from "../../fields/problem/volume/volume_problem.ts";
import { readRegionNames, type RegionNames } from "../../fields/problem/windings.ts";
import { areaOf } from "../../mesh/volume/faces.ts";
import { marked } from "../../mesh/volume/marks.ts";
import { polygonsOf, type VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { cellOfSide } from "../../mesh/volume/volume_topology.ts";
import { indicesWhere, norm, sum } from "../../numerics/arrays.ts";
import { boxOf, type Vector, vectorAt } from "../../numerics/vector.ts";
import type { LegendEntry } from "../chart.ts";
import { TINTS } from "../theme.ts";
import { bandsOf } from "./skins.ts";

export interface Subject {
  mesh: VolumeMesh;
  /** For each cell, the first of the mesh's regions that has it. */
  groups: Int32Array;
  shown: Int32Array;
  coils: Coil[];
  /** Triangles that belong to no cell, such as sheets. */
  panels: { name: string; corners: Vector[] }[];
  /** Around the shown cells, and around the coils too. */
  inner: [Vector, Vector];
  outer: [Vector, Vector];
}

/** All but a region that has most of the outline, which is taken for the air. */
function enclosed(mesh: VolumeMesh, groups: Int32Array): Int32Array {
  const { topology } = mesh, areas = new Float64Array(mesh.regions.length);
  for (const face of topology.outline) {
    areas[groups[cellOfSide(topology.sides[2 * face])]] += norm(areaOf(mesh, topology.nodesOfFace(face)));
  }
  const air = areas.findIndex((area) => area > 0.6 * sum(areas));
  return indicesWhere(mesh.cellCount, (cell) => groups[cell] !== air);
}

export function subjectOf(mesh: VolumeMesh, device?: VolumeDevice, regions?: RegionNames): Subject {
  const ofZones: number[] = [];
  mesh.regions.forEach(({ zones }, n) => zones.forEach((zone) => ofZones[zone] ??= n));
  const groups = mesh.zones.map((zone) => ofZones[zone]);
  const coils = regions === undefined ? device?.windings.flatMap(({ coils }) => coils) ?? [] : [];
  let shown = regions !== undefined
    ? readRegionNames(mesh, regions, "plot: regions")
    : device
    ? marked(matterOf(device))
    : enclosed(mesh, groups);
  const named = device ? device.sheets : [],
    bare = mesh.cellCount === 0
      ? mesh.surfaces.map((surface) => ({ name: surface.name, triangles: polygonsOf(surface) }))
      : named;
  const panels = bare.flatMap(({ name, triangles }) =>
    triangles.map((nodes) => ({ name, corners: nodes.map((node) => vectorAt(mesh.points, node)) }))
  );
  if (shown.length + coils.length + panels.length === 0) shown = indicesWhere(mesh.cellCount, () => true);
  const nodes = new Set(Array.from(shown).flatMap((cell) => mesh.nodesOf(cell)));
  const ofCells = Array.from(nodes, (node) => vectorAt(mesh.points, node)).concat(
      panels.flatMap(({ corners }) => corners),
    ).flat(),
    ofCoils = coils.flatMap(bandsOf).flat(3);
  return {
    mesh,
    groups,
    shown,
    coils,
    panels,
    inner: boxOf(ofCells.length > 0 ? ofCells : ofCoils),
    outer: boxOf([...ofCells, ...ofCoils]),
  };
}

/** The regions of the groups that are in sight. */
export function regionLegend({ regions }: VolumeMesh, groups: number[]): LegendEntry[] {
  return [...new Set(groups)].sort((a, b) => a - b).map((n) => ({
    label: regions[n].name,
    colour: TINTS[n % TINTS.length],
    stroke: "fill",
  }));
}

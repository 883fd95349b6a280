/** Edge elements for the vector potential: B = curl A, and E = u·w − ∂A/∂t. Gradients are kept only in conductors. */
import { showCell } from "../../../mesh/volume/cell_map.ts";
import { cochainsOn } from "../../../mesh/volume/cochains.ts";
import { EDGE, marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { cellOfSide } from "../../../mesh/volume/volume_topology.ts";
import { dot, indicesWhere, norm, peak } from "../../../numerics/arrays.ts";
import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import { scatter } from "../../system/points.ts";
import type { Feed } from "../../system/terms.ts";
import { appliedFieldOf } from "./applied_field.ts";
import type { Region } from "../../problem/regions.ts";
import { unit } from "../../../numerics/vector.ts";
import type { MagneticPart } from "../method.ts";
import { Reconstruction } from "../polytopes/reconstruction.ts";
import { surfaceMedium } from "../surface_impedance.ts";
import { batchesOf, sideBatchesOf } from "./batches.ts";
import { CURLING, EdgeSpace, everywhere, WHOLE } from "./edge_space.ts";
import { type Flow, flowsOf, noWayBack } from "./flow.ts";
import { combinationOf, freeCoilsOf, matterOf, ownField } from "./free_coils.ts";
import { linkFreeCoils } from "./coil_loads.ts";
import { interpolate } from "./interpolate.ts";
import { isAir, partOf, strandsOf } from "./parts.ts";
import { structureOf } from "./structure.ts";
import type { VolumeDiscretisation, VolumeMethod } from "./volume_method.ts";

/** A load must do no work on a field without curl. */
function checkReturn(
  { mesh, gates }: VolumeDevice,
  walls: Uint8Array,
  winding: VolumeWinding,
  load: Float64Array,
): void {
  const { edges, faceCount } = mesh.topology,
    sets = new DisjointSets(mesh.nodeCount),
    totals = new Float64Array(mesh.nodeCount);
  for (const edge of marked(walls)) sets.join(edges[2 * edge], edges[2 * edge + 1]);
  for (let k = 0; k < edges.length; k++) totals[sets.find(edges[k])] += (k & 1 ? 1 : -1) * load[k >> 1];
  const loops = gates.length > 0 ? cochainsOn(mesh, indicesWhere(faceCount, () => true), walls).loops : [];
  if (Math.max(peak(totals), peak(loops.map((loop) => dot(loop, load)))) > 1e-4 * peak(load)) {
    throw noWayBack(winding);
  }
}

export function conductingParts(
  device: VolumeDevice,
  space: EdgeSpace,
  flows: Flow[],
  passiveSpace: Pick<EdgeSpace, "points"> = space,
): VolumeDiscretisation["conducting"] {
  const { mesh, regions, regionIndex, copies } = device,
    solids = flows.filter(({ winding }) => winding.solid);
  const owners = new Int32Array(mesh.cellCount).fill(-1), atNodes = new Int32Array(mesh.nodeCount).fill(-1);
  solids.forEach(({ cells }, n) => {
    for (const cell of cells) owners[cell] = n;
    for (const node of marked(marksOf(mesh, cells)[NODE])) atNodes[node] = n;
  });
  const conductors = regions.filter(({ conductivity, surface }) => conductivity > 0 && !surface);
  for (const { name, cells } of solids.length > 0 ? conductors : []) {
    for (const cell of cells) {
      const other = mesh.nodesOf(cell).map((node) => atNodes[node]).find((n) => n >= 0 && n !== owners[cell]);
      const twice = solids.findIndex((flow, n) => n !== owners[cell] && flow.cells[0] === cell);
      if (other === undefined && twice < 0) continue;
      throw new InputError(
        `${solids[other ?? twice].winding.place} touches other metal of "${name}" at ${
          showCell(mesh, cell)
        }. ` +
          "List all that is in contact under one winding's region, or leave a gap.",
      );
    }
  }
  const driven = solids.flatMap(({ winding, batches, drive }) => {
    const terminal = { winding, turns: 1 };
    return batches.map((batch, n) => ({
      ...batch,
      terminal,
      drive: drive![n].map((value) => value / copies),
    }));
  });
  const passive = conductors.flatMap(({ cells }) =>
    batchesOf(mesh, cells.filter((cell) => owners[cell] < 0), Math.max(1, space.order))
  );
  return [...driven, ...passive.map((batch) => ({ ...batch, drive: new Float64Array() }))].map((part) => (
    {
      ...part,
      medium: regions[regionIndex[part.cells[0]]],
      points: ("terminal" in part ? space : passiveSpace).points(part, WHOLE, "value"),
    }
  ));
}

/** The tangential A on the faces between a region that has a surface impedance and the rest. */
function surfaceParts(
  { mesh, regions, regionIndex, frequency, copies }: VolumeDevice,
  space: EdgeSpace,
): MagneticPart[] {
  const { sides } = mesh.topology,
    regionAt = (k: number): Region | undefined => regions[regionIndex[cellOfSide(sides[k])]];
  return regions.filter(({ surface }) => surface).flatMap((region) => {
    const facing = sides.filter((_, k) =>
      regionAt(k) === region && regionAt(k ^ 1) && !regionAt(k ^ 1)!.surface
    );
    const medium = surfaceMedium(region, frequency);
    return sideBatchesOf(mesh, facing, 2 * Math.max(1, space.order)).map((batch) => {
      const points = space.points(batch, WHOLE, "value"), { operator, width } = points;
      batch.facePoints.forEach(({ area }, point) => {
        const normal = unit(area);
        points.volumes[point] = copies * norm(area);
        for (let at = 3 * point * width; at < (3 * point + 1) * width; at++) {
          const across = normal.reduce((sum, part, i) => sum + part * operator[at + i * width], 0);
          normal.forEach((part, i) => operator[at + i * width] -= across * part);
        }
      });
      return { medium, points };
    });
  });
}

export function loadOfFlows(space: EdgeSpace, flows: Flow[]): Float64Array {
  const load = new Float64Array(space.size);
  for (const { batches, density } of flows) {
    batches.forEach((batch, n) => scatter(space.points(batch, CURLING, "value"), density[n], load));
  }
  return load;
}

/** With a `basis` it is the geometric method, whose materials see the cells' constitutive matrices. */
export const edgePotential: VolumeMethod = (device, order, { basis }) => {
  const { mesh, regions, windings, copies } = device,
    all = everywhere(mesh),
    { components, checks } = appliedFieldOf(device);
  const metal = marksOf(
    mesh,
    regions.flatMap(({ conductivity, cells }) => conductivity > 0 ? [...cells] : []),
  );
  const space = new EdgeSpace(mesh, order, { lowest: all, rotational: all, gradient: metal }, {
    copies,
    extras: components.length,
  });
  const shaped = basis && new Reconstruction(space, basis),
    merged = windings.find(({ pieces }) =>
      pieces.some((cells) => cells.some((cell) => shaped && shaped.cellsWith(cell).length > 1))
    );
  if (merged) {
    throw new InputError(
      `${merged.place} lies in polyhedra, which "geometric" cannot feed. Give it as a coil, or use method: "fem".`,
    );
  }
  const closed = marksOf(mesh, [], [...device.walls, ...device.applied]),
    held = space.unknownsOn(WHOLE, closed);
  const isHollow = (cell: number): boolean => !!regions[device.regionIndex[cell]].surface,
    surfaces = surfaceParts(device, space);
  const outside = surfaces.length > 0 &&
    new Set(space.unknownsOn(WHOLE, marksOf(mesh, indicesWhere(mesh.cellCount, (cell) => !isHollow(cell)))));
  const hollow = outside ? space.unknownsOn(WHOLE).filter((unknown) => !outside.has(unknown)) : [];
  const curls = regions.flatMap((region) =>
    batchesOf(mesh, region.cells, Math.max(0, order - 1)).map((batch) => ({
      region,
      batch,
      points: (shaped ?? space).points(batch, CURLING, "curl"),
    }))
  );

  const beside = Int32Array.from(
    new Set(device.applied.map((face) => cellOfSide(mesh.topology.sides[2 * face]))),
  );
  const imposed = space.unknownsOn(WHOLE, marksOf(mesh, [], device.applied));
  const prescribed = components.map(({ source, potential }, n): Feed => {
    const { space: own, vector } = interpolate(mesh, order, beside, potential),
      values = space.adopt(own, vector);
    return {
      source,
      shares: new Map(imposed.map((unknown) => [unknown, values[unknown]])).set(space.firstExtra + n, 1),
    };
  });

  const matter = marked(matterOf(device));
  const carried = new Map(
    freeCoilsOf(device).map((winding) => {
      const { space: own, vector } = interpolate(mesh, order, matter, ownField(winding, "a")),
        values = space.adopt(own, vector);
      for (const unknown of held) values[unknown] = 0;
      return [winding, values];
    }),
  );
  const { linkages, ...inAir } = linkFreeCoils(device, carried, {
    order,
    curls,
    finely: (cells) =>
      batchesOf(mesh, cells, order).map((batch) => ({ batch, points: space.points(batch, CURLING, "curl") })),
    applied: components,
    firstExtra: space.firstExtra,
  });
  const flows = flowsOf(device, order);
  for (const [winding, pieces] of Map.groupBy(flows, ({ winding }) => winding)) {
    const load = loadOfFlows(space, pieces);
    checkReturn(device, closed[EDGE], winding, load);
    linkages.set(winding, combinationOf(load));
  }
  return {
    order,
    size: space.size,
    input: "b",
    magnetic: curls.map(({ region, batch, points }) => partOf(device, region, batch, points, isAir(region))),
    conducting: conductingParts(device, space, flows, shaped),
    strands: strandsOf(flows),
    carried,
    linkages: new Map(windings.map((winding) => [winding, linkages.get(winding)!])),
    ...inAir,
    surfaces,
    held: [
      ...new Set([...held, ...hollow, ...shaped?.idle ?? []]),
      ...components.map((_, n) => space.firstExtra + n),
    ],
    prescribed,
    loads: [],
    checks,
    anchors: space.unknownsOn(["gradient"]).map((unknown) => ({ unknown, staticOnly: true })),
    // A tree would run along the edges that are idle.
    structure: {
      ...structureOf(space, device.gates.length > 0),
      ...shaped?.idle.length && { gauge: undefined },
    },
  };
};

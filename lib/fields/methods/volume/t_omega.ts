/**
 * H = T + grad Ω + Σ i·T₀, with J = curl T in the conductors. T has no part along their surfaces, so the current round
 * each hole has a function of its own. Without conductors this is the scalar potential: total in matter, reduced in air.
 */
import { Reconstruction } from "../polytopes/reconstruction.ts";
import { showFace } from "../../../mesh/volume/cell_map.ts";
import { cochainsOn } from "../../../mesh/volume/cochains.ts";
import { EDGE, FACE, marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { indicesWhere, sum } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import { InputError } from "../../../numerics/errors.ts";
import { cross } from "../../../numerics/vector.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import { type Points, scatter, withColumns } from "../../system/points.ts";
import type { Coupling } from "../../system/terms.ts";
import { type Applied, appliedFieldOf } from "./applied_field.ts";
import type { Kind } from "./basis.ts";
import { type Batch, batchesOf, sampleOn, sideBatchesOf } from "./batches.ts";
import { CURLING, EdgeSpace, everywhere, fieldsOfCochain, SCALAR } from "./edge_space.ts";
import { flowsOf } from "./flow.ts";
import { areaAlong, combinationOf, freeCoilsOf, inductanceInAir, matterOf, ownField } from "./free_coils.ts";
import { partOf, strandsOf } from "./parts.ts";
import { turningTies } from "./turning.ts";
import { bareFaces, freeSource, meshedSource } from "./source_fields.ts";
import { structureOf } from "./structure.ts";
import type { VolumeMethod } from "./volume_method.ts";

/** A function that reaches over many cells, with an unknown of its own. */
interface Column {
  unknown: number;
  touches(cell: number): boolean;
  fields(batch: Batch): Float64Array;
  /** If it has a curl in the cell. */
  curls?: { touches(cell: number): boolean; fields(batch: Batch): Float64Array };
}

function refuseUnsuited(device: VolumeDevice): void {
  const { mesh, windings, walls } = device;
  const refuse = (cause: string): InputError =>
    new InputError(`${cause}, which a method for H cannot do. Use method: "fem".`);
  for (const { solid, branch, place } of windings) {
    if (solid || !branch.current) {
      throw refuse(`${place} is ${solid ? "solid" : "driven by a voltage or a circuit"}`);
    }
  }
  const inner = walls.find((face) => mesh.topology.sides[2 * face + 1] >= 0);
  if (inner !== undefined) {
    throw refuse(`solve: a flux wall runs inside the mesh at ${showFace(mesh, inner)}`);
  }
  const { loops } = cochainsOn(
    mesh,
    indicesWhere(mesh.topology.faceCount, () => true),
    marksOf(mesh, [], bareFaces(device))[EDGE],
  );
  if (loops.length > 0) throw refuse("solve: the mesh itself is a ring, or has a hole right through it");
}

/** Each gate has one potential. One node of each separate piece of the mesh is the ground. */
function gatesAndGrounds(
  { mesh, gates, interfaces }: VolumeDevice,
): { ties: DisjointSets; grounds: number[] } {
  const [ties, pieces] = [0, 1].map(() => new DisjointSets(mesh.nodeCount)), { edges } = mesh.topology;
  for (const edge of marked(marksOf(mesh, [], gates)[EDGE])) ties.join(edges[2 * edge], edges[2 * edge + 1]);
  for (let k = 0; k < edges.length; k += 2) pieces.join(edges[k], edges[k + 1]);
  const onInterfaces = marksOf(mesh, [], interfaces.flatMap(({ slave }) => [...slave]))[NODE],
    grounded = new Set<number>();
  for (const faces of interfaces) {
    pieces.join(
      ...[faces.slave, faces.master].map(([face]) => mesh.topology.nodesOfFace(face)[0]) as [number, number],
    );
  }
  const isGround = (node: number): boolean =>
    !onInterfaces[node] && grounded.size < grounded.add(pieces.find(node)).size;
  return { ties, grounds: [...indicesWhere(mesh.nodeCount, isGround)] };
}

/** ∮(n × A)·v over the surface on which a field is imposed. */
function appliedLoad(
  { mesh, applied, copies }: VolumeDevice,
  { potential }: Applied,
  order: number,
  size: number,
  pointsOf: (batch: Batch) => Points,
  keyOf: (cell: number) => string,
): Float64Array {
  const load = new Float64Array(size), sides = applied.map((face) => mesh.topology.sides[2 * face]);
  for (const batch of sideBatchesOf(mesh, sides, order + 4, keyOf)) {
    const points = pointsOf(batch),
      fields = batch.facePoints.flatMap(({ area, position }) => cross(area, potential(position)));
    scatter({ ...points, volumes: points.volumes.fill(copies) }, Float64Array.from(fields), load);
  }
  return load;
}

function fieldMethod(
  device: VolumeDevice,
  order: number,
  conducts: (cell: number) => boolean,
  virtual = false,
): ReturnType<VolumeMethod> {
  refuseUnsuited(device);
  const { mesh, regions, windings, copies } = device,
    { topology } = mesh,
    { components, checks } = appliedFieldOf(device);
  const all = everywhere(mesh),
    metal = marksOf(mesh, indicesWhere(mesh.cellCount, conducts)),
    { ties, grounds } = gatesAndGrounds(device);
  const gates = marksOf(mesh, [], device.gates),
    insulating = marksOf(mesh, indicesWhere(mesh.cellCount, (cell) => !conducts(cell)), device.gates);
  const loops = metal[NODE].includes(1)
    ? cochainsOn(mesh, marked(insulating[FACE]), marksOf(mesh, [], bareFaces(device))[EDGE]).loops
    : [];
  const extras = loops.length + windings.length + components.length;
  const space = new EdgeSpace(mesh, order, { nodal: all, gradient: all, lowest: metal, rotational: metal }, {
    copies,
    ties,
    extras,
  });
  const carriers = new Map(windings.map((winding, n) => [winding, space.firstExtra + loops.length + n]));
  const shaped = virtual ? new Reconstruction(space, "polyhedral") : undefined,
    shapes = (batch: Batch): Reconstruction | undefined => "facePoints" in batch ? undefined : shaped;
  const firstApplied = space.lowest - components.length;

  const flows = flowsOf(device, 0),
    matter = matterOf(device),
    free = freeCoilsOf(device),
    wound = new Uint8Array(mesh.cellCount);
  for (const { cells } of flows) for (const cell of cells) wound[cell] = 1;
  const columnOf = (unknown: number, cochain: Float64Array, curls: (cell: number) => boolean): Column => {
    const touches = (cell: number): boolean =>
      (shaped?.cellsWith(cell) ?? [cell]).some((own) =>
        mesh.shapeOf(own).edges.some((_, k) => cochain[topology.edgeOf(own, k)] !== 0)
      );
    return {
      unknown,
      touches,
      fields: (batch) => shapes(batch)?.fieldsOf(batch, cochain) ?? fieldsOfCochain(mesh, batch, cochain),
      curls: {
        touches: (cell) => curls(cell) && touches(cell),
        fields: (batch) => fieldsOfCochain(mesh, batch, cochain, "curl"),
      },
    };
  };
  const sources = free.map((winding): Column => {
    const { space: own, vector } = freeSource(device, winding, marked(matter), order);
    return {
      unknown: carriers.get(winding)!,
      touches: (cell) => matter[cell] === 1,
      fields: (batch) =>
        shapes(batch)?.fieldsOf(
          batch,
          Float64Array.from(own.firsts.lowest[EDGE], (unknown) => vector[unknown] ?? 0),
        ) ?? own.fieldsOf(batch, ["lowest", "gradient"], "value", vector),
    };
  });
  const columns = [
    ...loops.map((loop, n) => columnOf(space.firstExtra + n, loop, conducts)),
    ...Array.from(
      Map.groupBy(flows, ({ winding }) => winding),
      ([winding, pieces]) =>
        columnOf(carriers.get(winding)!, meshedSource(device, pieces), (cell) => wound[cell] === 1),
    ),
    ...sources,
  ];
  const keyOf = (cell: number): string =>
    `${conducts(cell)} ${wound[cell]} ${columns.map(({ touches }) => Number(touches(cell))).join("")}`;
  const pointsOf = (batch: Batch, quantity: "value" | "curl" = "value"): Points => {
    const [cell] = batch.cells,
      kinds: Kind[] = [...quantity === "value" ? SCALAR : [], ...conducts(cell) ? CURLING : []];
    const own = columns.flatMap((column) => {
      const part = quantity === "value" ? column : column.curls;
      return part?.touches(cell) ? { unknown: column.unknown, fields: part.fields(batch) } : [];
    });
    return withColumns((quantity === "value" && shapes(batch) || space).points(batch, kinds, quantity), own);
  };
  const batches = regions.flatMap((region) =>
    [true, false].flatMap((curling) =>
      batchesOf(
        mesh,
        region.cells.filter((cell) => (conducts(cell) || wound[cell] === 1) === curling),
        Math.max(order, Number(curling || virtual)),
        keyOf,
      )
    ).map((batch) => ({ region, batch, points: pointsOf(batch) }))
  );
  const currents = batches.filter(({ batch: { cells: [cell] } }) => conducts(cell) || wound[cell]).map((
    part,
  ) => ({ ...part, points: pointsOf(part.batch, "curl") }));

  // The coil's own B and E, which the air does not hold, enter each row as ∫(A₀·curl v − μ0·H₀·v) over the matter.
  const couplings: Coupling[] = [], inMatter = batches.filter(({ batch }) => matter[batch.cells[0]]);
  const couple = (row: number, column: number, stiffness: number): number =>
    couplings.push({ row, column, stiffness, damping: 0 });
  const fields = sources.map((source) => inMatter.map(({ batch }) => source.fields(batch)));
  free.forEach((winding, w) => {
    const row = new Float64Array(space.size), { unknown } = sources[w];
    inMatter.forEach(({ points }, n) => scatter(points, fields[w][n].map((value) => -MU0 * value), row));
    for (const { batch, points } of currents) {
      scatter(points, sampleOn(mesh, batch, ownField(winding, "a")), row);
    }
    free.forEach((other, n) =>
      row[sources[n].unknown] = (row[sources[n].unknown] + inductanceInAir(winding, other)) / 2
    );
    combinationOf(row).forEach((
      value,
      other,
    ) => (couple(unknown, other, value), couple(other, unknown, value)));
  });
  const ofCoils = couplings.slice();
  const loads = components.map((component, n) => {
    const load = appliedLoad(device, component, order, space.size, pointsOf, keyOf);
    carriers.forEach((unknown, winding) => {
      const linked = winding.coils.length > 0 ? areaAlong(winding, component.axis) : -load[unknown];
      couple(unknown, firstApplied + n, linked);
      couple(firstApplied + n, unknown, linked);
      load[unknown] = 0;
    });
    return { source: component.source, shares: combinationOf(load) };
  });

  const closed = new Set([
    ...space.unknownsOn(CURLING, insulating),
    ...space.unknownsOn(["gradient"], gates),
  ]);
  const eddies = [
    ...space.unknownsOn(CURLING).filter((unknown) => !closed.has(unknown)),
    ...loops.map((_, n) => space.firstExtra + n),
  ];
  const given = [
    ...Array.from(carriers, ([{ branch }, unknown]) => ({ source: branch.current!, unknown })),
    ...components.map(({ source }, n) => ({ source, unknown: firstApplied + n })),
  ];
  return {
    order,
    size: space.size,
    input: "h",
    magnetic: batches.map(({ region, batch, points }) =>
      partOf(device, region, batch, points, !matter[batch.cells[0]])
    ),
    conducting: currents.filter(({ batch }) => conducts(batch.cells[0])).map(({ region, batch, points }) => ({
      ...batch,
      medium: region,
      points,
      drive: new Float64Array(),
    })),
    strands: strandsOf(flows),
    carried: new Map(),
    linkages: new Map(windings.map((winding) => [winding, new Map()])),
    carriers,
    ties: turningTies(device, space),
    motion: device.motion,
    couplings,
    extraEnergy: (x) => sum(ofCoils.map(({ row, column, stiffness }) => stiffness * x[row] * x[column])) / 2,
    held: [
      ...closed,
      ...shaped?.idle ?? [],
      ...grounds.map((node) => space.firsts.nodal[NODE][node]),
      ...given.map(({ unknown }) => unknown),
    ],
    prescribed: given.map(({ source, unknown }) => ({ source, shares: new Map([[unknown, 1]]) })),
    loads,
    checks,
    anchors: eddies.map((unknown) => ({ unknown, staticOnly: true })),
    structure: structureOf(space),
  };
}

export const tOmega: VolumeMethod = (device, order) =>
  fieldMethod(device, order, (cell) => device.regions[device.regionIndex[cell]].conductivity > 0);

/** Its order is the degree of the potential, as in 2D. */
export const scalarPotentials: VolumeMethod = (device, order) => ({
  ...fieldMethod(device, order - 1, () => false),
  order,
});

/** Kikuchi's mixed form on polyhedra, with its multiplier taken out by a tree as in 2D. */
export const virtualPolyhedra: VolumeMethod = (device, order) => ({
  ...fieldMethod(device, 0, () => false, true),
  order,
});

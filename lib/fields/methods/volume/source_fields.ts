/** Fields along the edges whose curl is a winding's current, from which a scalar potential can do the rest. */
import { cochainsOn, spanningTree } from "../../../mesh/volume/cochains.ts";
import { CellMap, tableOf } from "../../../mesh/volume/cell_map.ts";
import { areaOf } from "../../../mesh/volume/faces.ts";
import { EDGE, FACE, marked, marksOf } from "../../../mesh/volume/marks.ts";
import { cellOfSide } from "../../../mesh/volume/volume_topology.ts";
import { addScaled, dot, indicesWhere, norm } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { factorise } from "../../../numerics/sparse/factorise.ts";
import { sparseMatrix } from "../../../numerics/sparse/matrix.ts";
import { blend, times, type Vector, vectorAt } from "../../../numerics/vector.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import { noWayBack } from "./edge_potential.ts";
import { type EdgeSpace, fieldsOfCochain } from "./edge_space.ts";
import type { Flow } from "./flow.ts";
import { ownField } from "./free_coils.ts";
import { interpolate } from "./interpolate.ts";

/** The current through each face, as `nodesOfFace` runs: the nearest to the flow's that leaves no cell a surplus. */
function faceCurrents({ mesh }: VolumeDevice, { cells, batches, density, ends }: Flow): Float64Array {
  const { topology } = mesh, map = new CellMap(mesh), open = new Set(ends);
  const inCells = new Map<number, { rank: number; mean: Vector; volume: number }>();
  batches.forEach(({ cells, rule: { weights, shape } }, n) => {
    const { tables: [centre], weights: [whole] } = tableOf(shape, 1);
    cells.forEach((cell, c) => {
      const mean = times(
        blend(weights.map((_, q) => vectorAt(density[n], c * weights.length + q)), weights),
        1 / whole,
      );
      const { determinant } = map.load(cell).evaluate(centre);
      inCells.set(cell, { rank: inCells.size, mean, volume: whole * Math.abs(determinant) });
    });
  });
  const entries = { rows: [0], columns: [0], values: [0] }, surplus = new Float64Array(cells.length);
  const links = Array.from(marked(marksOf(mesh, cells)[FACE])).flatMap((face) => {
    const both = [0, 1].map((k) => inCells.get(cellOfSide(topology.sides[2 * face + k])));
    const sides = both.flatMap((own, k) => own ? { ...own, outward: k ? -1 : 1 } : []);
    if (sides.length < 2 && !open.has(face)) return [];
    const sign = Math.sign(
      map.load(cellOfSide(topology.sides[2 * face])).evaluate(tableOf(map.shape, 1).tables[0]).determinant,
    );
    const area = times(areaOf(mesh, topology.nodesOfFace(face)), sign),
      current = dot(area, blend(sides.map(({ mean }) => mean)));
    const conductance = norm(area) ** 2 / sides.reduce((total, { volume }) => total + volume, 0);
    for (const one of sides) {
      surplus[one.rank] += one.outward * current;
      for (const other of sides) {
        entries.rows.push(one.rank);
        entries.columns.push(other.rank);
        entries.values.push(one.outward * other.outward * conductance);
      }
    }
    return { face, sides, sign, current, conductance };
  });
  if (open.size === 0) entries.values[0] = links[0].conductance;
  const pressures = factorise(sparseMatrix(entries)).solve(surplus) as Float64Array,
    currents = new Float64Array(topology.faceCount);
  for (const { face, sides, sign, current, conductance } of links) {
    currents[face] = sign *
      sides.reduce((total, { rank, outward }) => total - conductance * outward * pressures[rank], current);
  }
  return currents;
}

/** The gates and the interfaces, along which H is the scalar potential's alone. */
export function bareFaces({ gates, interfaces }: VolumeDevice): number[] {
  return [...gates, ...interfaces.flatMap(({ slave, master }) => [...slave, ...master])];
}

/** For a meshed winding, with no part along those. Each flow's density becomes its curl. */
export function meshedSource(device: VolumeDevice, flows: Flow[]): Float64Array {
  const { mesh } = device, faces = indicesWhere(mesh.topology.faceCount, () => true);
  const gates = marksOf(mesh, [], bareFaces(device))[EDGE], total = new Float64Array(mesh.edgeCount);
  for (const flow of flows) {
    const { source } = cochainsOn(mesh, faces, gates, faceCurrents(device, flow));
    if (!source) throw noWayBack(flow.winding);
    const curls = flow.batches.map((batch) => fieldsOfCochain(mesh, batch, source, "curl"));
    const factor = flow.drive ? flow.winding.turns / flow.product(curls, flow.drive) : 1;
    flow.density = curls.map((curl) => curl.map((value) => factor * value));
    addScaled(total, source, factor);
  }
  return total;
}

/**
 * The H of a coil without a mesh, on some cells. It is summed along a tree, as the jump between the total and the
 * reduced potential is, so that the error of its quadrature leaves no curl for iron to magnify (Fontana, 2001).
 */
export function freeSource(
  { mesh }: VolumeDevice,
  winding: VolumeWinding,
  cells: Int32Array,
  order: number,
): { space: EdgeSpace; vector: Float64Array } {
  const inTesla = ownField(winding, "b"), { edges, edgeCount } = mesh.topology;
  const { space, vector } = interpolate(
    mesh,
    order,
    cells,
    (point) => times(inTesla(point), 1 / MU0),
    2 * order + 5,
  );
  const used = marksOf(mesh, cells)[EDGE],
    unknowns = space.firsts.lowest[EDGE],
    levels = new Float64Array(mesh.nodeCount).fill(NaN);
  for (const edge of spanningTree(mesh, used, new Uint8Array(edgeCount))) {
    const [from, to] = edges.subarray(2 * edge), rise = vector[unknowns[edge]];
    if (Number.isNaN(levels[from])) levels[from] = Number.isNaN(levels[to]) ? 0 : levels[to] - rise;
    if (Number.isNaN(levels[to])) levels[to] = levels[from] + rise;
  }
  for (const edge of marked(used)) {
    const rise = levels[edges[2 * edge + 1]] - levels[edges[2 * edge]],
      linked = (vector[unknowns[edge]] - rise) / winding.turns;
    if (Math.abs(linked - Math.round(linked)) < 1e-3) {
      vector[unknowns[edge]] = rise + winding.turns * Math.round(linked);
    }
  }
  return { space, vector };
}

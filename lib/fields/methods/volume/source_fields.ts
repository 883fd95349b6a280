/** Fields along the edges whose curl is a winding's current, from which a scalar potential can do the rest. */
import { cochainsOn } from "../../../mesh/volume/cochains.ts";
import { CellMap, tableOf } from "../../../mesh/volume/cell_map.ts";
import { areaOf } from "../../../mesh/volume/faces.ts";
import { EDGE, FACE, marked, marksOf } from "../../../mesh/volume/marks.ts";
import { cellOfSide } from "../../../mesh/volume/volume_topology.ts";
import { addScaled, dot, indicesWhere, norm } from "../../../numerics/arrays.ts";
import { segmentRule } from "../../../numerics/quadrature.ts";
import { factorise } from "../../../numerics/sparse/factorise.ts";
import { sparseMatrix } from "../../../numerics/sparse/matrix.ts";
import { blend, minus, ORIGIN, plus, times, type Vector, vectorAt } from "../../../numerics/vector.ts";
import { closeLoops, eachSample, nearnessTo } from "../../coils/circulation.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import { type EdgeSpace, fieldsOfCochain } from "./edge_space.ts";
import { type Flow, noWayBack } from "./flow.ts";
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

/** The H of a coil without a mesh, on some cells. Its lowest and its gradient functions have no curl but the coil's own. */
export function freeSource(
  { mesh }: VolumeDevice,
  winding: VolumeWinding,
  cells: Int32Array,
  order: number,
): { space: EdgeSpace; vector: Float64Array } {
  const field = ownField(winding, "h"),
    isNear = nearnessTo(field, winding.turns),
    degree = 2 * order + 5,
    rule = segmentRule(degree);
  const { space, vector } = interpolate(mesh, order, cells, field, degree),
    unknowns = space.firsts.lowest[EDGE];
  const used = marked(marksOf(mesh, cells)[EDGE]),
    ends = Int32Array.from(
      { length: 2 * used.length },
      (_, k) => mesh.topology.edges[2 * used[k >> 1] + (k & 1)],
    );
  const rises = Float64Array.from(used, (edge, n) => {
    const [from, to] = [0, 1].map((k) => vectorAt(mesh.points, ends[2 * n + k])), chord = minus(to, from);
    const middle = plus(blend([from, to]), mesh.bends.length > 0 ? vectorAt(mesh.bends, edge) : ORIGIN);
    if (!isNear(middle, norm(chord))) return vector[unknowns[edge]];
    // Without curl, any path that is near enough to the edge will do.
    let rise = 0;
    for (const path of [[from, middle], [middle, to]]) {
      eachSample(
        path,
        rule,
        isNear,
        (point, weight) => rise += weight * dot(field(point), minus(path[1], path[0])),
      );
    }
    return rise;
  });
  closeLoops(ends, mesh.nodeCount, rises, winding.turns);
  used.forEach((edge, n) => vector[unknowns[edge]] = rises[n]);
  return { space, vector };
}

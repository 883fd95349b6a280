/** The current in a meshed winding. It follows from a conduction problem, so that no gradient of the space feels it. */
import { showCell, showFace } from "../../../mesh/volume/cell_map.ts";
import { cochainsOn } from "../../../mesh/volume/cochains.ts";
import { FACE, marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { addScaled, indicesWhere, norm, sum, tabulate } from "../../../numerics/arrays.ts";
import { InputError } from "../../../numerics/errors.ts";
import { patternOf } from "../../../numerics/sparse/pattern.ts";
import { blend, cross, minus, type Vector, vectorAt } from "../../../numerics/vector.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import { solvingOf } from "../../system/solving.ts";
import { gather, scatter } from "../../system/points.ts";
import { ReducedMatrix } from "../../system/reduced_matrix.ts";
import { assemble } from "../../system/system.ts";
import { isotropicTerm } from "../../system/terms.ts";
import { type Batch, batchesOf, integralOf, sampleOn } from "./batches.ts";
import { EdgeSpace, fieldsOfCochain, SCALAR } from "./edge_space.ts";
import { structureOf } from "./structure.ts";

/** One piece of a winding. Its fields have a list of vectors for each batch. */
export interface Flow {
  winding: VolumeWinding;
  cells: Int32Array;
  batches: Batch[];
  /** The faces through which the current enters and leaves. */
  ends: Int32Array;
  /** J for each ampere in the winding. */
  density: Float64Array[];
  /** The static E for each volt along the piece. A given density has none. */
  drive?: Float64Array[];
  /** ∫one·other over the piece. */
  product(one: Float64Array[], other: Float64Array[]): number;
}

export function noWayBack({ place }: VolumeWinding): InputError {
  return new InputError(
    `${place}: its current has no way back, or links a hole in the mesh that only flux gates surround. Let one ` +
      '"flux-wall" join its two ends, or add the return conductor.',
  );
}

/** A field along the edges with no curl, whose integral is 1 from end to end, or ±1 once round. */
function unitCochain(
  { mesh, walls }: VolumeDevice,
  { ends, place }: VolumeWinding,
  cells: Int32Array,
): { cochain: Float64Array; faces: Int32Array } {
  const own = marksOf(mesh, cells)[FACE],
    { edges, edgeCount } = mesh.topology,
    here = `${place}: its piece at ${showCell(mesh, cells[0])}`;
  if (!ends) {
    const { loops } = cochainsOn(mesh, marked(own), new Uint8Array(edgeCount));
    if (loops.length === 1) return { cochain: loops[0], faces: new Int32Array() };
    throw new InputError(
      loops.length > 1
        ? `${here} has ${loops.length} holes, so the way round is not clear. Give a simple ring.`
        : `${here} is no closed ring. Give the surfaces at which the current enters and leaves, as from and to.`,
    );
  }
  const terminals = ends.map((faces) => faces.filter((face) => own[face])),
    faces = Int32Array.from([...terminals[0], ...terminals[1]]);
  const [from, to] = terminals.map((list) => marksOf(mesh, [], list)[NODE]), onWalls = new Set(walls);
  if (terminals.some(({ length }) => length === 0) || from.some((flag, node) => flag && to[node])) {
    throw new InputError(
      `${here} must reach both from and to, and these must not touch on it. Name its two end faces.`,
    );
  }
  const stray = faces.find((face) => !onWalls.has(face));
  if (stray !== undefined) {
    throw new InputError(
      `${place} ends at ${
        showFace(mesh, stray)
      }, from where its current has no way back. Make that surface a "flux-wall".`,
    );
  }
  return { cochain: tabulate(edgeCount, (edge) => to[edges[2 * edge + 1]] - to[edges[2 * edge]]), faces };
}

function flowOf(device: VolumeDevice, winding: VolumeWinding, cells: Int32Array, order: number): Flow {
  const { mesh, regions, regionIndex } = device, marks = marksOf(mesh, cells);
  const batches = batchesOf(mesh, cells, Math.max(1, order), (cell) => regionIndex[cell]);
  const space = new EdgeSpace(mesh, order, { nodal: marks, gradient: marks });
  const conductivities = batches.map(({ cells }) =>
    winding.solid ? regions[regionIndex[cells[0]]].conductivity : 1
  );
  const terms = batches.map((batch, n) =>
    isotropicTerm(space.points(batch, SCALAR, "value"), conductivities[n])
  );
  const product: Flow["product"] = (one, other) =>
    sum(terms.map(({ points }, n) => integralOf(points.volumes, one[n], other[n])));
  const unit = winding.density ? undefined : unitCochain(device, winding, cells);
  const ends = unit?.faces ?? device.walls.filter((face) => marks[FACE][face]);
  const held = new Set(ends.length > 0 ? space.unknownsOn(SCALAR, marksOf(mesh, [], ends)) : [0]);
  const pattern = patternOf(space.size, terms.map(({ points }) => points));
  const solving = solvingOf(structureOf(space), [], space.size, {});
  const matrix = new ReducedMatrix(pattern, indicesWhere(space.size, (unknown) => !held.has(unknown)), {
    kinds: new Uint8Array(space.size),
    solving,
  }, true);
  matrix.factorise(assemble(terms, pattern));

  /** Less the gradient that leaves conductivity·field without sources. */
  const settled = (fields: Float64Array[]): Float64Array[] => {
    const load = new Float64Array(space.size);
    terms.forEach(({ points }, n) =>
      scatter(points, fields[n].map((value) => -conductivities[n] * value), load)
    );
    const potential = matrix.solveWhole(load, { share: 1e-12, floor: 0 });
    return terms.map(({ points }, n) => {
      const field = fields[n].slice();
      gather(points, potential, field);
      addScaled(field, fields[n], 1);
      return field;
    });
  };
  const scaled = (fields: Float64Array[], factor: number): Float64Array[] =>
    fields.map((field) => field.map((value) => factor * value));
  const flow = { winding, cells, batches, ends, product };
  if (!unit) {
    const given = batches.map((batch) => sampleOn(mesh, batch, winding.density!)), density = settled(given);
    const kept = product(density, density) / product(given, given);
    if (!(kept < 0.9)) return { ...flow, density: scaled(density, winding.turns) };
    throw new InputError(
      `${winding.place}.density has sources, or leaves its region away from a flux wall. Give one whose lines close.`,
    );
  }

  let drive = settled(batches.map((batch) => fieldsOfCochain(mesh, batch, unit.cochain))), guide = drive;
  if (!winding.ends) {
    const centre = blend(Array.from(marked(marks[NODE]), (node) => vectorAt(mesh.points, node)));
    const along = winding.direction ??
      ((point: Vector): Vector => cross(winding.axis!, minus(point, centre)));
    const sense = batches.map((batch) => sampleOn(mesh, batch, along));
    const agreement = product(sense, drive) / Math.sqrt(product(sense, sense) * product(drive, drive));
    if (!(Math.abs(agreement) > 0.1)) {
      throw new InputError(
        `${winding.place}: its ring does not run as its ${
          winding.axis ? "axis" : "direction"
        } says. Give a direction along the ring.`,
      );
    }
    drive = scaled(drive, Math.sign(agreement));
    guide = winding.direction ? sense : drive;
  }
  // Strands lie evenly, so only the direction is kept.
  const current = winding.solid
    ? drive.map((field, n) => field.map((value) => conductivities[n] * value))
    : settled(
      guide.map((field) => field.map((value, k) => value / (norm(vectorAt(field, Math.floor(k / 3))) || 1))),
    );
  return { ...flow, drive, density: scaled(current, winding.turns / product(current, drive)) };
}

export function flowsOf(device: VolumeDevice, order: number): Flow[] {
  return device.windings.flatMap((winding) =>
    winding.pieces.map((cells) => flowOf(device, winding, cells, order))
  );
}

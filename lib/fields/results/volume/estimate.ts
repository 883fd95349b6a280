/** The error of a first-order scalar potential, from the jumps of B·n across the faces (Fontana, 2001). */
import { CellMap } from "../../../mesh/volume/cell_map.ts";
import { centreOf } from "../../../mesh/volume/cell_shapes.ts";
import { pointsOnSide } from "../../../mesh/volume/faces.ts";
import { cellOfSide } from "../../../mesh/volume/volume_topology.ts";
import { dot, norm, sum } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { InputError } from "../../../numerics/errors.ts";
import { minus, ORIGIN, plus, type Vector, vectorAt } from "../../../numerics/vector.ts";
import type { State } from "../../system/state.ts";
import type { Readings } from "../readings.ts";
import { VolumeReadings } from "./volume_readings.ts";

/** Fontana's constant for tetrahedra. */
const FACE_FACTOR = 0.55;

/** For each cell its share of ∫μ·|error of H|², in J. */
export function errorIndicators(readings: Readings, state: State): Float64Array {
  if (
    !(readings instanceof VolumeReadings) || readings.outline.method !== "scalar-potential" ||
    readings.outline.order !== 1
  ) {
    throw new InputError(
      'The error estimate is for a 3D field by method: "scalar-potential" with order: 1. Solve with those.',
    );
  }
  const { device, sampler, coupled } = readings,
    { mesh } = device,
    { topology } = mesh,
    map = new CellMap(mesh);
  const cells = Array.from(mesh.zones, (_, cell) => {
    const fields = sampler.magnetic({ cell, place: centreOf(mesh.shapeOf(cell)) }, false)(
      state,
      new Float64Array(9),
    );
    const [[part]] = sampler.magneticAt(cell), term = coupled.termOf.get(part)!, b = vectorAt(fields, 0);
    return {
      b,
      reduced: part.reduced,
      mu: "tensor" in term ? term.tensor[0] : Math.max(MU0, norm(b) / norm(vectorAt(fields, 1)) || 0),
    };
  });
  const field = device.boundaries.find(({ field }) => field)?.field,
    applied = new Set(device.applied),
    gates = new Set(device.gates);
  const imposed = field ? vectorAt(field.map((source) => source.at(state.time)), 0) : ORIGIN,
    indicators = new Float64Array(mesh.cellCount);
  for (let face = 0; face < topology.faceCount; face++) {
    if (gates.has(face)) continue;
    const [first, second] = [0, 1].map((k) => cellOfSide(topology.sides[2 * face + k])), inner = cells[first];
    const outer = cells[second] ?? { b: applied.has(face) ? imposed : ORIGIN, reduced: true, mu: 0 };
    const lacking = Number(inner.reduced) - Number(outer.reduced);
    const jumpAt = (position: Vector): Vector =>
      plus(minus(inner.b, outer.b), lacking ? sampler.coilsAt(position)(state) : ORIGIN, lacking);
    const squared = pointsOnSide(map, topology.sides[2 * face], lacking ? 2 : 1)
      .reduce((sum, { position, area }) => sum + dot(jumpAt(position), area) ** 2 / norm(area), 0);
    const corners = topology.nodesOfFace(face).map((node) => vectorAt(mesh.points, node));
    const diameter = Math.max(...corners.map((corner, k) => norm(minus(corner, corners.at(k - 1)!))));
    for (const cell of second < 0 ? [first] : [first, second]) {
      indicators[cell] += device.copies * FACE_FACTOR * diameter * squared / (inner.mu + outer.mu);
    }
  }
  return indicators;
}

export function relativeError(
  indicators: Float64Array,
  { energy, coenergy }: { energy: number; coenergy: number },
): number {
  const squared = sum(indicators);
  return squared && Math.sqrt(squared / Math.abs(energy + coenergy));
}

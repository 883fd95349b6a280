/** Results over the whole mesh, for plots and files. */
import type { MagneticPart } from "../methods/method.ts";
import { accountsOf } from "../system/ledger.ts";
import { fieldsAt, type State } from "../system/state.ts";
import { currentDensity } from "./current_density.ts";
import { isLoss } from "./losses.ts";
import type { Readings } from "./readings.ts";
import type { PlaneReadings } from "./plane_readings.ts";

export const CORNERS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]], CENTRE = [[1 / 3, 1 / 3, 1 / 3]];

/** Bx, By, Hx and Hy at some `places` in each triangle. */
export function fieldsOver(
  { device, coupled }: PlaneReadings,
  state: State,
  places: number[][],
): Float64Array {
  const shares = places.map((weights) => coupled.field.interpolation(weights)), fields = new Float64Array(4);
  const values = new Float64Array(4 * places.length * device.mesh.triangleCount);
  for (const part of coupled.field.magnetic) {
    const { perCell } = part.points;
    part.cells?.forEach((triangle, cell) => {
      for (let q = 0; q < perCell; q++) {
        fieldsAt(coupled, part, state, cell * perCell + q, fields);
        for (let k = 0; k < 4 * places.length; k++) {
          values[4 * places.length * triangle + k] += shares[k >> 2][q] * fields[k & 3];
        }
      }
    });
  }
  return values;
}

/** J at the same. */
export function currentOver(
  { device, coupled }: PlaneReadings,
  state: State,
  places: number[][],
): Float64Array {
  const values = new Float64Array(places.length * device.mesh.triangleCount),
    densityAt = currentDensity(device, coupled);
  const carriers = [
    ...coupled.field.conducting.map(({ cells }) => cells!),
    ...device.windings.flatMap(({ bundles }) => bundles.map(({ triangles }) => triangles)),
  ];
  for (const triangles of carriers) {
    for (const triangle of triangles) {
      places.forEach((weights, k) =>
        values[places.length * triangle + k] = densityAt({ triangle, weights })(state)
      );
    }
  }
  return values;
}

/** The mean loss in W/m³ of each cell's materials and eddy currents. */
export function lossOver({ device, coupled }: Readings, powers: Float64Array): Float64Array {
  const values = new Float64Array(device.mesh.zones.length),
    parts: MagneticPart[] = [...coupled.field.magnetic, ...coupled.field.conducting];
  for (const { points, from } of accountsOf(coupled).filter(isLoss)) {
    parts.find((part) => part.points === points)?.cells?.forEach((triangle, cell) => {
      let power = 0, volume = 0;
      for (let point = cell * points!.perCell; point < (cell + 1) * points!.perCell; point++) {
        power += powers[from + point];
        volume += points!.volumes[point];
      }
      values[triangle] += power / volume;
    });
  }
  return values;
}

/** A region's points as its materials see them. */
import { CellMap, tableOf } from "../../../mesh/volume/cell_map.ts";
import { isVacuum, type Medium } from "../../problem/regions.ts";
import type { VolumeDevice, VolumeRegion } from "../../problem/volume/volume_problem.ts";
import type { Points } from "../../system/points.ts";
import { withoutField } from "../surface_impedance.ts";
import type { Batch } from "./batches.ts";
import type { Flow } from "./flow.ts";
import type { VolumeDiscretisation, VolumePart } from "./volume_method.ts";

export const isAir = (region: Medium): boolean =>
  isVacuum(region.material) && !region.reluctivity && region.conductivity === 0;

/** The same points, with the components along three axes in each cell. */
function along(points: Points, axes: Float64Array): Points {
  const { perCell, width, operator } = points, turned = new Float64Array(operator.length);
  for (let row = 0; row * width < operator.length; row++) {
    const point = Math.floor(row / 3), axis = 9 * Math.floor(point / perCell) + 3 * (row % 3);
    for (let i = 0; i < 3; i++) {
      for (let k = 0; k < width; k++) {
        turned[row * width + k] += axes[axis + i] * operator[(3 * point + i) * width + k];
      }
    }
  }
  return { ...points, operator: turned };
}

export function partOf(
  { mesh }: VolumeDevice,
  region: VolumeRegion,
  batch: Batch,
  points: Points,
  reduced: boolean,
): VolumePart {
  if (region.surface) return { ...batch, ...withoutField(region, points), reduced };
  const { axesAt } = region, map = new CellMap(mesh), [centre] = tableOf(batch.rule.shape, 1).tables;
  const axes = axesAt &&
    Float64Array.from(
      Array.from(batch.cells, (cell) => axesAt(map.load(cell).evaluate(centre).point)).flat(2),
    );
  return { ...batch, medium: region, axes, points: axes ? along(points, axes) : points, reduced };
}

export function strandsOf(flows: Flow[]): VolumeDiscretisation["strands"] {
  return flows.flatMap(({ winding, batches, density }) =>
    winding.solid ? [] : batches.map((batch, n) => ({ ...batch, winding, density: density[n] }))
  );
}

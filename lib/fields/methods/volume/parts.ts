/** A region's points as its materials see them. */
import { createStep } from "../../../materials/contract.ts";
import { splitLamination } from "../../../materials/lamination.ts";
import { linear } from "../../../materials/linear.ts";
import { CellMap, tableOf } from "../../../mesh/volume/cell_map.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { AIR, isVacuum, type Medium, mediumOf, type Region } from "../../problem/regions.ts";
import type { VolumeDevice, VolumeRegion } from "../../problem/volume/volume_problem.ts";
import { allocatePoints, type Points } from "../../system/points.ts";
import type { Batch } from "./batches.ts";
import type { Flow } from "./flow.ts";
import type { VolumeDiscretisation, VolumePart } from "./volume_method.ts";

export const isAir = (region: Region): boolean =>
  isVacuum(region.material) && !region.reluctivity && region.conductivity === 0;

/** The same points, with the components along some axes in each cell. */
function along(points: Points, axes: Float64Array, dimension: number): Points {
  const { perCell, width, unknowns, volumes, operator } = points;
  const result = { ...allocatePoints(unknowns.length / width, perCell, width, dimension), unknowns, volumes };
  for (let row = 0; row < volumes.length * dimension; row++) {
    const point = Math.floor(row / dimension),
      axis = 3 * (Math.floor(point / perCell) * dimension + row % dimension);
    for (let i = 0; i < 3; i++) {
      for (let k = 0; k < width; k++) {
        result.operator[row * width + k] += axes[axis + i] * operator[(3 * point + i) * width + k];
      }
    }
  }
  return result;
}

/** Across a stack the gaps are in series with the sheets, and far outweigh them, so the sheets count as linear. */
function acrossStack({ name, options: { material = AIR, stackingFactor: share } }: Region): Medium {
  const law = splitLamination(material).inner.law({ dimension: 1, input: "b" }),
    step = createStep(1, law.stateSize);
  law.update(step);
  return mediumOf(name, linear({ mu: 1 / ((1 - share!) / MU0 + share! * step.tangent[0]) }));
}

/** A stack makes two parts, one in the plane of its sheets and one across them. */
export function partsOf(
  { mesh }: VolumeDevice,
  region: VolumeRegion,
  batch: Batch,
  points: Points,
  reduced: boolean,
): VolumePart[] {
  const { axesAt } = region, map = new CellMap(mesh), [centre] = tableOf(batch.rule.shape, 1).tables;
  if (!axesAt) return [{ ...batch, medium: region, points, reduced }];
  const frames = Array.from(batch.cells, (cell) => axesAt(map.load(cell).evaluate(centre).point));
  const shares: [Medium, number, number][] = (region.options.stackingFactor ?? 1) < 1
    ? [[region, 0, 2], [acrossStack(region), 2, 3]]
    : [[region, 0, 3]];
  return shares.map(([medium, from, to]) => {
    const axes = Float64Array.from(frames.flatMap((frame) => frame.slice(from, to).flat()));
    return { ...batch, medium, axes, points: along(points, axes, to - from), reduced };
  });
}

export function strandsOf(flows: Flow[]): VolumeDiscretisation["strands"] {
  return flows.flatMap(({ winding, batches, density }) =>
    winding.solid ? [] : batches.map((batch, n) => ({ ...batch, winding, density: density[n] }))
  );
}

/**
 * How a coil without a mesh drives a vector potential. With x̃ its own potential on the matter and K₀ the matrix of a vacuum,
 * the load K₀·x̃ leaves nothing scattered where nothing is magnetic or conducts. But the error of x̃ then acts as a current
 * inside the matter, whose field iron would magnify by μr. So in iron all but 1/μr of the load is ∫H·curl v, with an H that
 * has no curl at all.
 */
import { createStep } from "../../../materials/contract.ts";
import { addScaled, dot, peak } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import type { VolumeDevice, VolumeRegion } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import { addStiffnessProduct, type Points, scatter } from "../../system/points.ts";
import type { Applied } from "./applied_field.ts";
import type { Batch } from "./batches.ts";
import { areaAlong, combinationOf, energyInAir, inductanceInAir } from "./free_coils.ts";
import { freeSource } from "./source_fields.ts";
import type { VolumeDiscretisation } from "./volume_method.ts";

export interface CurlSpace {
  order: number;
  /** Those of K₀. */
  curls: { region: VolumeRegion; points: Points }[];
  /** The curls on some cells, at points that integrate their product with an edge field of the order exactly. */
  finely(cells: Int32Array): { batch: Batch; points: Points }[];
  /** Unknown `firstExtra` + n is held at applied component n. */
  applied: Applied[];
  firstExtra: number;
}

/** 1 − 1/μr, with the largest μr that a region may have. */
function ironShareOf({ material, affine, reluctivity }: VolumeRegion): number {
  if (!affine || reluctivity) return 1;
  const step = createStep(3, 0);
  material.law({ input: "h", dimension: 3 }).update(step);
  return peak(step.tangent) > MU0 * (1 + 1e-9) ? 1 - MU0 / peak(step.tangent) : 0;
}

/** What the curl-free H adds to K₀·x̃. */
function ironLoad(
  device: VolumeDevice,
  winding: VolumeWinding,
  own: Float64Array,
  { order, curls, finely }: CurlSpace,
): Float64Array {
  const load = new Float64Array(own.length),
    irons = device.regions.filter((region) => ironShareOf(region) > 0);
  if (irons.length === 0) return load;
  const { space, vector } = freeSource(
    device,
    winding,
    Int32Array.from(irons.flatMap(({ cells }) => [...cells])),
    order,
  );
  for (const iron of irons) {
    const share = ironShareOf(iron);
    for (const { points } of curls.filter(({ region }) => region === iron)) {
      addStiffnessProduct(points, -share / MU0, own, load);
    }
    for (const { batch, points } of finely(iron.cells)) {
      scatter(
        points,
        space.fieldsOf(batch, ["lowest", "gradient"], "value", vector).map((value) => share * value),
        load,
      );
    }
  }
  return load;
}

/** A coil's load is also its linkage. What that gives in a vacuum is exchanged for the true inductance in air. */
export function linkFreeCoils(
  device: VolumeDevice,
  carried: Map<VolumeWinding, Float64Array>,
  space: CurlSpace,
): Required<Pick<VolumeDiscretisation, "linkages" | "inductances" | "extraEnergy">> {
  const coils = Array.from(carried, ([winding, own]) => {
    const load = new Float64Array(own.length), extra = ironLoad(device, winding, own, space);
    for (const { points } of space.curls) addStiffnessProduct(points, 1 / MU0, own, load);
    addScaled(load, extra, 1);
    return { winding, own, load, extra };
  });
  const inductances = coils.flatMap((one) =>
    coils.map((other): [VolumeWinding, VolumeWinding, number] => [
      one.winding,
      other.winding,
      inductanceInAir(one.winding, other.winding) - dot(one.load, other.own) - dot(other.extra, one.own),
    ])
  );
  for (const { winding, load } of coils) {
    space.applied.forEach(({ axis }, n) => load[space.firstExtra + n] = areaAlong(winding, axis));
  }
  return {
    linkages: new Map(coils.map(({ winding, load }) => [winding, combinationOf(load)])),
    inductances,
    extraEnergy: (_, currentOf) => energyInAir(inductances, currentOf),
  };
}

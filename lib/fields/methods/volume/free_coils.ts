/**
 * Windings that have no mesh. Their own field is known everywhere, so the mesh carries it only where there is matter, and
 * in the air holds just the matter's answer. The boundaries act on that answer alone.
 */
import { locatorOf } from "../../../mesh/volume/volume_locator.ts";
import { dot, indicesWhere, norm, sum } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { formatNumber, formatPercent } from "../../../numerics/text.ts";
import { vectorAt } from "../../../numerics/vector.ts";
import type { VectorField } from "../../problem/volume/directions.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import type { Winding } from "../../problem/windings.ts";
import type { Combination } from "../../system/terms.ts";
import { isAir } from "./parts.ts";

export const freeCoilsOf = ({ windings }: VolumeDevice): VolumeWinding[] =>
  windings.filter(({ coils }) => coils.length > 0);

/** A, B or H in free space, for each ampere. */
export function ownField({ coils, turns }: VolumeWinding, quantity: "a" | "b" | "h"): VectorField {
  const fields = new Float64Array(6);
  return (point) => {
    fields.fill(0);
    for (const coil of coils) coil.addField(point, quantity === "h" ? turns / MU0 : turns, fields);
    return vectorAt(fields, quantity === "a" ? 0 : 1);
  };
}

export function inductanceInAir(one: VolumeWinding, other: VolumeWinding): number {
  return one.turns * other.turns *
    sum(one.coils.flatMap((coil) => other.coils.map((second) => coil.inductance(second))));
}

/** The linkage for each tesla along an axis. */
export function areaAlong({ coils, turns }: VolumeWinding, axis: number): number {
  return turns * sum(coils.map(({ moment }) => moment[axis]));
}

/** The cells that are no plain air, or that belong to a winding. */
export function matterOf({ regions, regionIndex, windings }: VolumeDevice): Uint8Array {
  const matter = regions.map((region) => Number(!isAir(region))),
    flags = Uint8Array.from(regionIndex, (n) => matter[n]);
  for (const cells of windings.flatMap(({ pieces }) => pieces)) for (const cell of cells) flags[cell] = 1;
  return flags;
}

/** A coil counts whole, so a mesh that symmetry cuts needs its `copies`. */
export function warnOfCutCoils(device: VolumeDevice): void {
  for (const { coils, place } of freeCoilsOf(device)) {
    const elements = coils.flatMap((coil) => coil.elements()),
      lengths = elements.map(({ moment }) => norm(moment));
    const inside = dot(
      lengths,
      elements.map(({ position }) => Number(!!locatorOf(device.mesh).find(position, undefined, 1e-9))),
    ) / sum(lengths);
    if (device.copies > 1 || inside === 0 || inside > 0.55) {
      continue;
    }
    console.warn(
      `${place}: ${
        formatPercent(inside)
      } of its coil lies in the mesh. If symmetry cuts the device, give copies, such as ` +
        `${
          formatNumber(Math.round(1 / inside))
        }; otherwise its inductance and the losses count only this part of the matter.`,
    );
  }
}

export function combinationOf(vector: Float64Array): Combination {
  return new Map(Array.from(indicesWhere(vector.length, (n) => vector[n] !== 0), (n) => [n, vector[n]]));
}

export function inductancesInAir(device: VolumeDevice): [VolumeWinding, VolumeWinding, number][] {
  return freeCoilsOf(device).flatMap((one, _, all) =>
    all.map((other): [VolumeWinding, VolumeWinding, number] => [one, other, inductanceInAir(one, other)])
  );
}

export const energyInAir = (
  inductances: [Winding, Winding, number][],
  currentOf: (winding: Winding) => number,
): number =>
  sum(inductances.map(([one, other, inductance]) => inductance * currentOf(one) * currentOf(other))) / 2;

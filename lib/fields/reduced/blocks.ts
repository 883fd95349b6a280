/** The shapes of a network's branches, as tubes of flux side by side (Saito, 1978). Gauss's points give their slices. */
import { checkKeys, isList, oneKeyOf, POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { MU0 } from "../../numerics/constants.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { lineRule } from "../../numerics/quadrature.ts";
import type { Quantity } from "../../numerics/units.ts";
import { readAngle } from "../problem/regions.ts";

interface Trapezoid {
  /** The two that are parallel, and the distance between them. */
  sides: readonly Quantity[];
  height: Quantity;
}

/** A branch has a `length` and an `area`, or one of the other settings. */
export interface BlockOptions {
  length?: Quantity;
  area?: Quantity;
  /** In A/Wb, of air. */
  reluctance?: Quantity;
  sector?: {
    radius: Quantity;
    innerRadius: Quantity;
    angle: Quantity;
    thickness: Quantity;
    flux?: "around" | "radial";
  };
  /** The flux runs "along" the parallel sides, "across" from one to the other, or "through" the thickness to the `far` face. */
  trapezoid?: Trapezoid & { thickness: Quantity; far?: Trapezoid; flux?: "along" | "across" | "through" };
}

export const BLOCK_KEYS = ["length", "area", "reluctance", "sector", "trapezoid"];

/** Slices one after the other. */
export type Tube = { length: number; area: number }[];

/** Enough of Gauss's points to integrate the inverse of a size that changes by these ratios, to ten digits. */
function shares(...ratios: number[]): [number, number][] {
  const root = Math.sqrt(Math.max(...ratios.map((ratio) => Math.max(ratio, 1 / ratio))));
  const { points, weights } = lineRule(
    Math.min(24, Math.max(1, Math.ceil(11.5 / Math.log((root + 1) / (root - 1))))),
  );
  return points.map(([, share], n) => [share, weights[n]]);
}

const lengthOf = (value: unknown, place: string): number => readNumber(value, "m", place, POSITIVE);
const mix = (from: number, to: number, share: number): number => from + share * (to - from);

function sectorTubes(options: NonNullable<BlockOptions["sector"]>, place: string): Tube[] {
  checkKeys(options, ["radius", "innerRadius", "angle", "thickness", "flux"], place);
  const [outer, thickness] = (["radius", "thickness"] as const).map((key) =>
    lengthOf(options[key], `${place}.${key}`)
  );
  const inner = readNumber(options.innerRadius, "m", `${place}.innerRadius`, { above: 0, below: outer });
  const angle = readNumber(readAngle(options.angle, `${place}.angle`), "", `${place}.angle`, POSITIVE);
  const rings = shares(outer / inner).map((
    [share, weight],
  ) => [angle * mix(inner, outer, share), weight * (outer - inner)]);
  return readChoice(options.flux ?? "around", ["around", "radial"], `${place}.flux`) === "around"
    ? rings.map(([arc, width]) => [{ length: arc, area: width * thickness }])
    : [rings.map(([arc, width]) => ({ length: width, area: arc * thickness }))];
}

function trapezoidTubes(options: NonNullable<BlockOptions["trapezoid"]>, place: string): Tube[] {
  checkKeys(options, ["sides", "height", "thickness", "far", "flux"], place);
  if (options.far !== undefined) checkKeys(options.far, ["sides", "height"], `${place}.far`);
  const [near, far] = [options, options.far ?? options].map(({ sides, height }, n) => {
    const here = place + (n && options.far ? ".far" : "");
    if (!isList(sides) || sides.length !== 2) {
      throw new InputError(`${here}.sides is ${show(sides)}. Give the two parallel sides.`);
    }
    return [...sides.map((side) => lengthOf(side, `${here}.sides`)), lengthOf(height, `${here}.height`)];
  });
  const thickness = lengthOf(options.thickness, `${place}.thickness`),
    across = shares(near[0] / near[1], far[0] / far[1]);
  const sheets = shares(...near.map((size, k) => size / far[k])).map((
    [share, weight],
  ) => [...near.map((size, k) => mix(size, far[k], share)), weight * thickness]);
  const flux = readChoice(options.flux ?? "along", ["along", "across", "through"], `${place}.flux`);
  if (flux === "through") {
    return [sheets.map(([a, b, height, depth]) => ({ length: depth, area: (a + b) * height / 2 }))];
  }
  return sheets.flatMap(([a, b, height, depth]) =>
    flux === "along"
      ? across.map(([share, weight]) => [{ length: mix(a, b, share), area: weight * height * depth }])
      : [across.map(([share, weight]) => ({ length: weight * height, area: mix(a, b, share) * depth }))]
  );
}

export function tubesOf(options: BlockOptions, place: string): Tube[] {
  const key = oneKeyOf(options, ["length", "reluctance", "sector", "trapezoid"], place);
  if (key !== "length" && options.area !== undefined) {
    throw new InputError(`${place} has a ${key}, which gives its area. Leave area out.`);
  }
  if (key === "sector") return sectorTubes(options.sector!, `${place}.sector`);
  if (key === "trapezoid") return trapezoidTubes(options.trapezoid!, `${place}.trapezoid`);
  if (key === "reluctance") {
    return [[{
      length: MU0 * readNumber(options.reluctance, "A/Wb", `${place}.reluctance`, POSITIVE),
      area: 1,
    }]];
  }
  return [[{
    length: lengthOf(options.length, `${place}.length`),
    area: readNumber(options.area, "m^2", `${place}.area`, POSITIVE),
  }]];
}

import { createStep, type Material } from "../../materials/contract.ts";
import { type EddyField, splitLamination } from "../../materials/lamination.ts";
import { linear, readDirection } from "../../materials/linear.ts";
import { isMaterial, Model, readMaterial } from "../../materials/model.ts";
import { isAffine, isSingleValued } from "../../materials/single_valued.ts";
import { stacked } from "../../materials/stack.ts";
import { cellsOf, findRegion, type Zoned } from "../../mesh/mesh.ts";
import { type Point, showPoint } from "../../mesh/point.ts";
import { checkKeys, isList, NOT_NEGATIVE, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { readThermal, type Thermal, type ThermalOptions } from "./thermal.ts";
import type { Quantity } from "../../numerics/units.ts";

/** An angle from the x axis, or a vector. */
export type Direction = Quantity | readonly number[];

/** One complex reluctivity in m/H, or one along the rolling direction and one across it. */
export type Reluctivity = { re: number; im?: number } | readonly { re: number; im?: number }[];

/** What a region is made of. */
export interface RegionOptions {
  /** Default: air. */
  material?: Material;
  conductivity?: Quantity;
  /** 0 insulates each piece of a conducting region. Otherwise their ends are shorted together. */
  netCurrent?: 0;
  stackingFactor?: number;
  /** Where the material's x axis points. */
  rollingDirection?: Direction | ((x: number, y: number, z: number) => Direction);
  /** In 3D: the normal of a stack's sheets, which is the material's z axis. */
  sheetNormal?: readonly number[] | ((x: number, y: number, z: number) => readonly number[]);
  /** For a harmonic study: only the surface counts, by its impedance. */
  surfaceImpedance?: boolean;
  /** In 2D, of a conductor that moves within its own outline: in rad/s about the origin, or as a velocity. */
  speed?: Quantity | readonly Quantity[];
  /** For a study of heating. */
  thermal?: ThermalOptions;
  /** For a harmonic study, in place of a material. It may be a function of the peak flux density. */
  reluctivity?: Reluctivity | ((bPeak: number) => Reluctivity);
}

/** A material as the solver and the loss accounts see it. */
export interface Medium {
  name: string;
  material: Material;
  affine: boolean;
  /** Whether a sinusoidal H is in proportion to B. */
  proportional: boolean;
  /** Whether the work done on it, less the sheet's eddy field, is all stored. */
  lossless: boolean;
  sheet?: { eddyField: EddyField; stackingFactor: number };
  /** It may differ from point to point. */
  reluctivity?: (bPeak: number, point: number) => Complex[];
  conductivity: number;
  /** Whether it stands for the eddy currents under a surface. */
  surface?: boolean;
}

export interface Region extends Medium {
  cells: Int32Array;
  insulated: boolean;
  angleAt?: (point: Point) => number;
  velocityAt?: (point: Point) => Point;
  thermal?: Thermal;
  /** As they were given. */
  key: string;
  options: RegionOptions;
}

export const AIR: Material = linear({ muR: 1, name: "air" });

export function isVacuum(material: Material): boolean {
  return material instanceof Model && material.kind === "linear" &&
    (material.parameters.muR === 1 || material.parameters.mu === MU0);
}

/** Undefined unless B is in proportion to H, and alike in all directions. */
export function isotropicPermeability({ material, affine }: Medium): number | undefined {
  const step = createStep(3, 0), { tangent, output } = step;
  if (!affine) return undefined;
  material.law({ input: "h", dimension: 3 }).update(step);
  const isotropic = tangent.every((value, k) =>
    Math.abs(value - (k % 4 ? 0 : tangent[0])) < 1e-9 * tangent[0]
  );
  return isotropic && output.every((value) => value === 0) ? tangent[0] : undefined;
}

export function mediumOf(name: string, material: Material, conductivity = 0, stackingFactor = 1): Medium {
  const { inner, eddyField } = splitLamination(material);
  return {
    name,
    material: stacked(material, stackingFactor),
    affine: isAffine(material),
    proportional: isAffine(inner) && !eddyField?.excess,
    lossless: isSingleValued(inner),
    sheet: eddyField && { eddyField, stackingFactor },
    conductivity,
  };
}

export function readAngle(value: unknown, place: string): number {
  if (isList(value)) {
    const [x, y] = readDirection(value, 2, place);
    return Math.atan2(y, x);
  }
  if (typeof value !== "number" || !(Math.abs(value) > 4 * Math.PI)) return readNumber(value, "rad", place);
  throw new InputError(`${place} is ${value}, which is taken as radians. For degrees, give "${value} deg".`);
}

function readReluctivity(value: unknown, place: string): Complex[] {
  const axes = Array.isArray(value) ? value : [value, value];
  if (axes.length !== 2) {
    throw new InputError(`${place} is ${show(value)}. Give { re, im }, or a list of two.`);
  }
  return axes.map((axis) => {
    checkKeys(axis, ["re", "im"], place);
    return new Complex(
      readNumber(axis.re, "m/H", `${place}.re`, POSITIVE),
      readNumber(axis.im ?? 0, "m/H", `${place}.im`, NOT_NEGATIVE),
    );
  });
}

function readVelocity(value: unknown, place: string): (point: Point) => Point {
  if (!isList(value)) {
    const speed = readNumber(value, "rad/s", place);
    return ([x, y]) => [-speed * y, speed * x];
  }
  if (value.length !== 2) {
    throw new InputError(`${place} is ${show(value)}. Give rad/s, or the two parts of a velocity.`);
  }
  const [x, y] = Array.from(value, (part) => readNumber(part, "m/s", place));
  return () => [x, y];
}

const KEYS = [
  "material",
  "conductivity",
  "netCurrent",
  "stackingFactor",
  "rollingDirection",
  "reluctivity",
  "surfaceImpedance",
  "speed",
  "thermal",
];

function readRegion(
  given: RegionOptions | Material,
  name: string,
  cells: Int32Array,
  place: string,
  inSpace = false,
): Region {
  const options = isMaterial(given) ? { material: given } : given;
  checkKeys(
    options,
    inSpace ? [...KEYS.filter((key) => key !== "netCurrent" && key !== "speed"), "sheetNormal"] : KEYS,
    place,
  );
  const { reluctivity, netCurrent } = options, direction = inSpace ? undefined : options.rollingDirection;
  const material = "material" in options ? readMaterial(options.material, `${place}.material`) : AIR;
  const conductivity = readNumber(options.conductivity ?? 0, "S/m", `${place}.conductivity`, NOT_NEGATIVE);
  const share = readNumber(options.stackingFactor ?? 1, "", `${place}.stackingFactor`, {
    above: 0,
    atMost: 1,
  });
  const refuse = (cause: string): InputError => new InputError(`${place} ${cause}.`);
  if (netCurrent !== undefined && (netCurrent !== 0 || conductivity === 0)) {
    throw refuse(
      "has a netCurrent, which can only be 0 and needs a conductivity. To drive a current, list the region in a winding",
    );
  }
  if (conductivity > 0 && (share < 1 || splitLamination(material).eddyField)) {
    throw refuse(
      "is laminated, so no current crosses its sheets. Give their conductivity to lamination(), not to the region",
    );
  }
  if (reluctivity !== undefined && (material !== AIR || share < 1)) {
    throw refuse("has a reluctivity, which stands for the material and the stacking factor. Leave those out");
  }
  const region: Region = {
    ...mediumOf(name, material, conductivity, share),
    cells,
    key: place.replace("solve: regions.", ""),
    options,
    insulated: netCurrent === 0,
    thermal: options.thermal === undefined ? undefined : readThermal(options.thermal, `${place}.thermal`),
  };
  if (options.surfaceImpedance) {
    if (
      conductivity === 0 ||
      [netCurrent, reluctivity, options.speed, options.thermal].some((value) => value !== undefined)
    ) {
      throw refuse(
        "has a surfaceImpedance, which needs a conductivity, and takes a material but no more. Mend that",
      );
    }
    region.surface = true;
  }
  if (options.speed !== undefined) {
    if (conductivity === 0 || !region.lossless || direction !== undefined) {
      throw refuse(
        "has a speed, which suits only an isotropic conductor without memory. Give the problem a motion instead",
      );
    }
    region.velocityAt = readVelocity(options.speed, `${place}.speed`);
  }
  if (typeof direction === "function") {
    region.angleAt = (point) =>
      readAngle(direction(...point, 0), `${place}.rollingDirection at ${showPoint(point)}`);
  } else if (direction !== undefined) {
    const angle = readAngle(direction, `${place}.rollingDirection`);
    region.angleAt = () => angle;
  }
  if (reluctivity === undefined) return region;
  const at = (bPeak: number): Complex[] =>
    readReluctivity(
      typeof reluctivity === "function" ? reluctivity(bPeak) : reluctivity,
      `${place}.reluctivity`,
    );
  return {
    ...region,
    affine: false,
    proportional: typeof reluctivity !== "function",
    lossless: false,
    reluctivity: at,
  };
}

/** The entries of an object that may be left out. */
export function entriesOf<Value>(
  object: Record<string, Value> | undefined,
  place: string,
): [string, Value][] {
  if (object === undefined) return [];
  if (typeof object === "object" && object !== null && !isList(object) && !(object instanceof Map)) {
    return Object.entries(object);
  }
  throw new InputError(`${place} is ${show(object)}. Give an object with one entry for each name.`);
}

/** Regions that together hold each cell once. What is not listed is air. */
export function readRegions(
  mesh: Zoned,
  given: Record<string, RegionOptions | Material> | undefined,
): Region[] {
  const taken = new Map<number, string>();
  const listed = entriesOf(given, "solve: regions").map(([key, options]) => {
    const { name, zones } = findRegion(mesh, key, "solve: regions"), place = `solve: regions.${key}`;
    for (const zone of zones) {
      if (taken.has(zone)) {
        throw new InputError(`${place} shares cells with "${taken.get(zone)}". List only one of them.`);
      }
      taken.set(zone, key);
    }
    return readRegion(options, name, cellsOf(mesh, zones), place, !mesh.curves);
  });
  for (const { name, zones } of mesh.regions) {
    const free = zones.filter((zone) => !taken.has(zone));
    for (const zone of free) taken.set(zone, name);
    if (free.length > 0) listed.push(readRegion({}, name, cellsOf(mesh, free), name));
  }
  return listed;
}

/** The index of each cell's region. */
export function indexOfRegions(mesh: Zoned, regions: Region[]): Int32Array {
  const index = new Int32Array(mesh.zones.length);
  regions.forEach(({ cells }, n) => cells.forEach((cell) => index[cell] = n));
  return index;
}

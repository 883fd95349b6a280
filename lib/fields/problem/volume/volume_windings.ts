import { readAxis } from "../../../mesh/point.ts";
import { showCell } from "../../../mesh/volume/cell_map.ts";
import { findFaces, type VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { oneKeyOf, POSITIVE, readNumber, readSamples } from "../../../numerics/arguments.ts";
import { InputError, show } from "../../../numerics/errors.ts";
import { type Vector, vectorAt } from "../../../numerics/vector.ts";
import { Coil } from "../../coils/coil.ts";
import type { Region } from "../regions.ts";
import {
  readRegionNames,
  readSolid,
  readWindingBranch,
  type RegionNames,
  type Winding,
  type WindingBasics,
} from "../windings.ts";
import { type Answers, readVectorField, type VectorField } from "./directions.ts";

type OfPlace = (x: number, y: number, z: number) => readonly number[];

/** A winding in 3D is a `coil` that needs no mesh, or a `region` with one setting that says how its current runs. */
export interface VolumeWindingOptions extends WindingBasics {
  coil?: Coil | readonly Coil[];
  region?: RegionNames;
  /** The surfaces at which the current enters and leaves. */
  from?: string | number;
  to?: string | number;
  /** In a closed ring, the current runs anticlockwise about this. */
  axis?: readonly number[];
  /** In a closed ring of any shape, it runs along this. */
  direction?: OfPlace;
  /** The current density in A/m² for each ampere-turn. */
  density?: OfPlace;
}

/** How the current runs in a region. */
export interface Course {
  ends?: [Int32Array, Int32Array];
  axis?: Vector;
  direction?: VectorField;
  density?: VectorField;
}

export interface VolumeWinding extends Winding, Course {
  place: string;
  /** Of each coil and of each piece. All are in series. */
  turns: number;
  coils: Coil[];
  pieces: Int32Array[];
}

function readDensity(value: unknown, place: string): Vector {
  const parts = readSamples(value, "A/m^2", place);
  if (parts.length === 3) return vectorAt(parts, 0);
  throw new InputError(`${place} is ${show(value)}. Give the three components of the current density.`);
}

function readCourse(
  options: VolumeWindingOptions,
  mesh: VolumeMesh,
  place: string,
  answers: Answers,
): Course {
  const key = oneKeyOf(options, ["from", "axis", "direction", "density"], place), here = `${place}.${key}`;
  if ((key === "from") !== (options.to !== undefined)) {
    throw new InputError(`${place} needs from and to together, or neither.`);
  }
  if (key === "from") {
    return { ends: [findFaces(mesh, options.from, here), findFaces(mesh, options.to, `${place}.to`)] };
  }
  if (key === "axis") return { axis: readAxis(options.axis, here) };
  return { [key]: readVectorField(options[key], here, answers, key === "density" ? readDensity : readAxis) };
}

export function readFreeCoil(name: string, options: VolumeWindingOptions, frequency?: number): VolumeWinding {
  const place = `solve: windings.${name}`,
    branch = readWindingBranch(name, options, ["coil"], frequency),
    coils = [options.coil!].flat();
  if (coils.length === 0 || !coils.every((coil) => coil instanceof Coil) || options.solid) {
    throw new InputError(
      `${place}.coil is ${
        show(options.coil)
      }. Give what circularCoil, racetrackCoil or pathCoil returns, which is stranded.`,
    );
  }
  return {
    branch,
    place,
    solid: false,
    turns: readNumber(options.turns ?? 1, "", `${place}.turns`, POSITIVE),
    coils,
    pieces: [],
  };
}

export function readVolumeWinding(
  name: string,
  options: VolumeWindingOptions,
  mesh: VolumeMesh,
  regionOf: (cell: number) => Region,
  answers: Answers,
  frequency?: number,
): VolumeWinding {
  if (options?.coil !== undefined) return readFreeCoil(name, options, frequency);
  const place = `solve: windings.${name}`;
  const branch = readWindingBranch(name, options, [
    "coil",
    "region",
    "from",
    "to",
    "axis",
    "direction",
    "density",
  ], frequency);
  const turns = readNumber(options.turns ?? 1, "", `${place}.turns`, POSITIVE);
  oneKeyOf(options, ["coil", "region"], place);
  const cells = readRegionNames(mesh, options.region!, `${place}.region`),
    course = readCourse(options, mesh, place, answers);
  const solid = readSolid(options.solid, new Set(Array.from(cells, regionOf)), place),
    pieces = mesh.topology.pieces(cells);
  if (solid && (course.density || turns !== 1)) {
    throw new InputError(
      `${place} is solid, as its region at ${
        showCell(mesh, cells[0])
      } has a conductivity, so it takes no turns or density. ` +
        "Draw each turn, or leave the conductivity out and give the winding's resistance to make it stranded.",
    );
  }
  return { branch, place, solid, turns, coils: [], pieces, ...course };
}

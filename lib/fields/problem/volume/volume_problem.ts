/** A problem in space as users state it, and the same checked and in SI units. */
import type { Material } from "../../../materials/contract.ts";
import { findFaces, type VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { checkKeys, readNumber } from "../../../numerics/arguments.ts";
import type { Vector } from "../../../numerics/vector.ts";
import type { Branch, ElementOptions } from "../../circuit/netlist.ts";
import { type Interface, type InterfaceOptions, readInterfaces } from "../interfaces.ts";
import { type Motion, type MotionOptions, readMotion } from "../motion.ts";
import { readElements } from "../problem.ts";
import { entriesOf, indexOfRegions, readRegions, type Region, type RegionOptions } from "../regions.ts";
import { type Answers, readAxes } from "./directions.ts";
import { readSheets, type Sheet, type SheetOptions } from "./sheets.ts";
import { readSurfaces, type SurfaceOptions, type Surfaces } from "./volume_boundaries.ts";
import { readVolumeWinding, type VolumeWinding, type VolumeWindingOptions } from "./volume_windings.ts";

/** What {@linkcode solve} solves in 3D. */
export interface VolumeProblem {
  mesh: VolumeMesh;
  /** How many images of the mesh make up the device. Their windings are in series. Default 1. */
  copies?: number;
  regions?: Record<string, RegionOptions | Material>;
  /** For "thin-shell" and "volume-integral". */
  sheets?: Record<string, SheetOptions>;
  windings?: Record<string, VolumeWindingOptions>;
  circuit?: Record<string, ElementOptions>;
  boundaries?: Record<string, SurfaceOptions>;
  interfaces?: Record<string, InterfaceOptions>;
  motion?: MotionOptions;
}

export interface VolumeRegion extends Region {
  axesAt?: (point: Vector) => Vector[];
}

export interface VolumeDevice extends Surfaces {
  mesh: VolumeMesh;
  copies: number;
  regions: VolumeRegion[];
  /** The index of each cell's region. */
  regionIndex: Int32Array;
  sheets: Sheet[];
  windings: VolumeWinding[];
  elements: Branch[];
  answers: Answers;
  interfaces: Interface[];
  motion?: Motion;
  /** Of the study, if it has one. */
  frequency?: number;
}

/** `frequency` is that of the study, if it has one. */
export function readVolumeProblem(problem: VolumeProblem, frequency?: number): VolumeDevice {
  checkKeys(
    problem,
    ["mesh", "copies", "regions", "sheets", "windings", "circuit", "boundaries", "interfaces", "motion"],
    "solve: the 3D problem",
  );
  const { mesh } = problem, answers: Answers = {};
  const regions = readRegions(mesh, problem.regions).map((region) => ({
    ...region,
    axesAt: readAxes(region, answers),
  }));
  const regionIndex = indexOfRegions(mesh, regions);
  const windings = entriesOf(problem.windings, "solve: windings").map(([name, options]) =>
    readVolumeWinding(name, options, mesh, (cell) => regions[regionIndex[cell]], answers, frequency)
  );
  const interfaces = readInterfaces(
    problem.interfaces,
    (name, place) => findFaces(mesh, name, place),
    (face) => mesh.topology.sides[2 * face + 1] < 0,
  );
  return {
    interfaces,
    motion: readMotion(problem.motion, mesh, false),
    frequency,
    mesh,
    copies: readNumber(problem.copies ?? 1, "", "solve: copies", { atLeast: 1 }),
    regions,
    regionIndex,
    sheets: readSheets(mesh, problem.sheets),
    windings,
    elements: readElements(problem.circuit, windings, frequency),
    answers,
    ...readSurfaces(
      mesh,
      problem.boundaries,
      new Set(interfaces.flatMap(({ slave, master }) => [...slave, ...master])),
      frequency,
    ),
  };
}

/** A problem as users state it, and the same checked and in SI units. It names no discretisation and no study. */
import type { Material } from "../../materials/contract.ts";
import { endsOf, findSides, Mesh } from "../../mesh/mesh.ts";
import { boundsOf, distance } from "../../mesh/point.ts";
import { checkKeys, POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { indicesWhere } from "../../numerics/arrays.ts";
import { type Interface, type InterfaceOptions, readInterfaces } from "./interfaces.ts";
import { type Motion, type MotionOptions, readMotion } from "./motion.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";
import { type Branch, type ElementOptions, readElement } from "../circuit/netlist.ts";
import { type Boundary, type BoundaryOptions, readBoundaries } from "./boundaries.ts";
import { entriesOf, indexOfRegions, readRegions, type Region, type RegionOptions } from "./regions.ts";
import { type PlaneWinding, readWinding, type Winding, type WindingOptions } from "./windings.ts";

/** What {@linkcode solve} solves. */
export interface Problem {
  mesh: Mesh;
  /** In an axisymmetric problem x is the radius and y the axis. Default "planar". */
  symmetry?: "planar" | "axisymmetric";
  /** Of a planar problem. Default 1 m. */
  depth?: Quantity;
  regions?: Record<string, RegionOptions | Material>;
  windings?: Record<string, WindingOptions>;
  circuit?: Record<string, ElementOptions>;
  boundaries?: Record<string, BoundaryOptions>;
  interfaces?: Record<string, InterfaceOptions>;
  motion?: MotionOptions;
}

export interface Device {
  mesh: Mesh;
  axisymmetric: boolean;
  depth: number;
  /** The sides on the axis. */
  axis: Set<number>;
  /** Lengths below this count as zero. */
  resolution: number;
  regions: Region[];
  /** The index of each triangle's region. */
  regionIndex: Int32Array;
  windings: PlaneWinding[];
  elements: Branch[];
  boundaries: Boundary[];
  interfaces: Interface[];
  motion?: Motion;
  /** The triangles of a moving part that has no interface, and so lies over the rest. */
  overlay: Int32Array;
  /** Of the study, if it has one. */
  frequency?: number;
}

function readAxis(problem: Problem, resolution: number): Set<number> {
  const { mesh } = problem, [[least]] = boundsOf(mesh.points);
  if (problem.depth !== undefined) {
    throw new InputError("solve: an axisymmetric problem has no depth. Leave it out.");
  }
  if (least < -resolution) {
    throw new InputError(
      `solve: the mesh reaches x = ${formatNumber(least)}, but x is the radius of an axisymmetric problem. ` +
        "Draw only the half with x ≥ 0.",
    );
  }
  return new Set(mesh.topology.outline.filter((side) => endsOf(mesh, side).every(([r]) => r <= resolution)));
}

export function readElements(circuit: Problem["circuit"], windings: Winding[], frequency?: number): Branch[] {
  return entriesOf(circuit, "solve: circuit").map(([name, options]) => {
    if (!windings.some(({ branch }) => branch.name === name)) return readElement(name, options, frequency);
    throw new InputError(
      `solve: circuit.${name} has the name of a winding. To connect a winding, give it between.`,
    );
  });
}

/** `frequency` is that of the study, if it has one. */
export function readProblem(problem: Problem, frequency?: number): Device {
  checkKeys(
    problem,
    ["mesh", "symmetry", "depth", "regions", "windings", "circuit", "boundaries", "interfaces", "motion"],
    "solve: the problem",
  );
  const { mesh } = problem;
  if (!(mesh instanceof Mesh)) {
    throw new InputError(
      `solve: mesh is ${show(mesh)}. Give what createMesh, readMesh, extrudeMesh or revolveMesh returns.`,
    );
  }
  const axisymmetric =
    readChoice(problem.symmetry ?? "planar", ["planar", "axisymmetric"], "solve: symmetry") !== "planar";
  const resolution = 1e-10 * distance(...boundsOf(mesh.points));
  const axis = axisymmetric ? readAxis(problem, resolution) : new Set<number>();
  const regions = readRegions(mesh, problem.regions), regionIndex = indexOfRegions(mesh, regions);
  const windings = entriesOf(problem.windings, "solve: windings").map(([name, options]) =>
    readWinding(name, options, mesh, (triangle) => regions[regionIndex[triangle]], frequency)
  );
  const interfaces = readInterfaces(
    problem.interfaces,
    (name, place) => findSides(mesh, name, place),
    (side) => mesh.topology.twins[side] < 0,
  );
  const joined = interfaces.flatMap(({ slave, master }) => [...slave, ...master]),
    motion = readMotion(problem.motion, mesh, axisymmetric);
  const overlay = motion && !joined.some((side) => motion.moves[Math.floor(side / 3)])
    ? indicesWhere(mesh.triangleCount, (cell) => motion.moves[cell] === 1)
    : new Int32Array();
  const exempt = new Set([
    ...axis,
    ...joined,
    ...mesh.topology.outline.filter((side) => overlay.length > 0 && motion!.moves[Math.floor(side / 3)]),
  ]);
  return {
    interfaces,
    motion,
    overlay,
    frequency,
    mesh,
    axisymmetric,
    depth: readNumber(problem.depth ?? 1, "m", "solve: depth", POSITIVE),
    axis,
    resolution,
    regions,
    regionIndex,
    windings,
    elements: readElements(problem.circuit, windings, frequency),
    boundaries: readBoundaries(mesh, problem.boundaries, exempt, frequency),
  };
}

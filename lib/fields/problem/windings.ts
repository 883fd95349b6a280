import { cellsOf, findRegion, type Mesh, type Zoned } from "../../mesh/mesh.ts";
import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { type Branch, readBranch } from "../circuit/netlist.ts";
import type { Region } from "./regions.ts";
import { type Drive, readSource } from "./source.ts";

/** One region, or several that act as one. */
export type RegionNames = string | number | readonly (string | number)[];

/** A winding is driven by `current` or `voltage`, or lies `between` two nodes of the circuit. With none it is open. */
export interface WindingBasics {
  turns?: number;
  /** Whether its current is free to crowd. Default: whether its regions have a conductivity. */
  solid?: boolean;
  resistance?: Quantity;
  /** Of what the mesh does not hold, such as end turns. */
  inductance?: Quantity;
  current?: Drive;
  voltage?: Drive;
  between?: readonly (string | number)[];
  initialCurrent?: Quantity;
}

export interface WindingOptions extends WindingBasics {
  /** Where its current runs along +z, or along +φ. */
  go: RegionNames;
  back?: RegionNames;
}

/** A cross-section that carries `turns` times the winding's current, along +z if that is positive. */
export interface Bundle {
  triangles: Int32Array;
  turns: number;
}

export interface Winding {
  branch: Branch;
  solid: boolean;
}

export interface PlaneWinding extends Winding {
  bundles: Bundle[];
}

export function readRegionNames(mesh: Zoned, names: RegionNames, place: string): Int32Array {
  const list = Array.isArray(names) ? names : [names];
  if (list.length === 0 || names === undefined) throw new InputError(`${place} is missing. Name a region.`);
  return cellsOf(mesh, list.flatMap((name) => findRegion(mesh, name, place).zones));
}

/** The turns of a solid winding are the separate pieces of its side. */
function solidTurns(mesh: Mesh, { triangles, turns }: Bundle, place: string): Bundle[] {
  const count = Math.abs(turns), pieces = count === 1 ? [triangles] : mesh.topology.pieces(triangles);
  if (pieces.length === count) return pieces.map((piece) => ({ triangles: piece, turns: Math.sign(turns) }));
  throw new InputError(
    `${place} is solid, as its regions have a conductivity, and has ${count} turns but ${pieces.length} separate pieces. ` +
      "Draw each turn, or leave the conductivity out and give the winding's resistance to make it stranded.",
  );
}

const KEYS = [
  "turns",
  "solid",
  "resistance",
  "inductance",
  "current",
  "voltage",
  "between",
  "initialCurrent",
];

/** `keys` are those that say where it lies. */
export function readWindingBranch(
  name: string,
  options: WindingBasics,
  keys: string[],
  frequency?: number,
): Branch {
  const place = `solve: windings.${name}`;
  checkKeys(options, [...keys, ...KEYS], place);
  const branch = readBranch(name, options, place, frequency);
  if (branch.nodes && (branch.voltage || branch.current)) {
    throw new InputError(
      `${place} lies between two nodes and has a source of its own. Put the source in the circuit.`,
    );
  }
  if (!branch.nodes && !branch.voltage) branch.current ??= readSource(0, "A", place);
  return branch;
}

/** Whether a winding in these regions is solid. */
export function readSolid(given: boolean | undefined, regions: Iterable<Region>, place: string): boolean {
  const solid = given ?? [...regions].some(({ conductivity }) => conductivity > 0);
  for (const region of regions) {
    if (region.surface) {
      throw new InputError(
        `${place} lies in "${region.name}", which has a surfaceImpedance. Leave that out.`,
      );
    }
    if (region.conductivity > 0 === solid && !region.insulated) continue;
    const fault = region.insulated
      ? "has netCurrent: 0. Leave that out"
      : solid
      ? "has no conductivity. Give it one under regions"
      : "has a conductivity. Leave that out, and give the winding's resistance";
    throw new InputError(
      `${place} is ${solid ? "solid" : "stranded"}, but its region "${region.name}" ${fault}.`,
    );
  }
  return solid;
}

export function readWinding(
  name: string,
  options: WindingOptions,
  mesh: Mesh,
  regionOf: (triangle: number) => Region,
  frequency?: number,
): PlaneWinding {
  const place = `solve: windings.${name}`,
    branch = readWindingBranch(name, options, ["go", "back"], frequency);
  const turns = readNumber(options.turns ?? 1, "", `${place}.turns`, POSITIVE);
  const bundles = [{ triangles: readRegionNames(mesh, options.go, `${place}.go`), turns }];
  if (options.back !== undefined) {
    const triangles = readRegionNames(mesh, options.back, `${place}.back`),
      going = new Set(bundles[0].triangles);
    const shared = triangles.find((triangle) => going.has(triangle));
    if (shared !== undefined) {
      throw new InputError(`${place} has "${regionOf(shared).name}" in both go and back. List it once.`);
    }
    bundles.push({ triangles, turns: -turns });
  }
  const solid = readSolid(
    options.solid,
    new Set(bundles.flatMap(({ triangles }) => Array.from(triangles, regionOf))),
    place,
  );
  return {
    branch,
    solid,
    bundles: solid ? bundles.flatMap((bundle) => solidTurns(mesh, bundle, place)) : bundles,
  };
}

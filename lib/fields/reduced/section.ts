/**
 * Eddy currents in the section of a long or closed core, whose windings set H = Σ n·i/ℓ on its surface. The Delaunay and
 * the Voronoi system err on opposite sides, so "dual-mesh" lets each stand for half of the core (Saito et al., 1988).
 */
import type { Material } from "../../materials/contract.ts";
import { Mesh, showTriangle } from "../../mesh/mesh.ts";
import { checkKeys, POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { sum, tabulate } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import type { Settings } from "../discretise.ts";
import { UNBOUND } from "../methods/method.ts";
import { indexOfRegions, readRegions } from "../problem/regions.ts";
import type { Reading } from "../results/readings.ts";
import { pointsFrom, withColumns } from "../system/points.ts";
import type { Combination } from "../system/terms.ts";
import { delaunay, lagrange, type Section, voronoi } from "./dual_meshes.ts";
import { type Member, readWindings, ReducedReadings, type Wound } from "./problem.ts";

/** What {@linkcode solve} takes for the section of a core. */
export interface SectionProblem extends Wound {
  /** A mesh, or a rectangle whose region is "core", with so many `cells` across its shorter side. Default 24. */
  section: Mesh | { width: Quantity; height: Quantity; cells?: number };
  /** Of the flux's mean path. */
  length: Quantity;
  regions: Record<string, { material?: Material; conductivity: Quantity }>;
}

export const SECTION_METHODS = {
  "dual-mesh": [delaunay, voronoi],
  delaunay: [delaunay],
  voronoi: [voronoi],
  fem: [lagrange],
};

/** On a grid the leading errors of the two systems are exactly opposite. */
function gridOf(options: Exclude<SectionProblem["section"], Mesh>): Mesh {
  checkKeys(options, ["width", "height", "cells"], "solve: section");
  const sizes = (["width", "height"] as const).map((key) =>
    readNumber(options[key], "m", `solve: section.${key}`, POSITIVE)
  );
  const cells = readNumber(options.cells ?? 24, "", "solve: section.cells", {
    atLeast: 2,
    atMost: 1000,
    whole: true,
  });
  const counts = sizes.map((size) => Math.round(cells * Math.min(10, size / Math.min(...sizes)))),
    row = counts[0] + 1;
  const corners = Array.from({ length: counts[0] * counts[1] }, (_, n) => n + Math.floor(n / counts[0]));
  return new Mesh({
    points: tabulate(
      2 * row * (counts[1] + 1),
      (k) => sizes[k & 1] * (k & 1 ? Math.floor(k / 2 / row) : k / 2 % row) / counts[k & 1],
    ),
    triangles: Int32Array.from(
      corners.flatMap((node) => [node, node + 1, node + row + 1, node, node + row + 1, node + row]),
    ),
    zones: new Int32Array(2 * corners.length),
    regions: [{ name: "core", number: 1, zones: [0] }],
    curves: [],
    bends: [],
    order: 1,
  });
}

function readSection(problem: SectionProblem): Section {
  checkKeys(problem, ["section", "length", "regions", "windings", "circuit"], "solve: the section's problem");
  const mesh = problem.section instanceof Mesh ? problem.section : gridOf(problem.section);
  const regions = readRegions(mesh, problem.regions),
    pieces = mesh.topology.pieces(mesh.zones.map((_, t) => t));
  for (const { name, conductivity, cells, options } of regions) {
    checkKeys(options, ["material", "conductivity"], `solve: regions.${name}`);
    if (conductivity > 0) continue;
    throw new InputError(
      `solve: "${name}", at ${
        showTriangle(mesh, cells[0])
      }, does not conduct. A section is all metal: give it a conductivity, or leave it undrawn.`,
    );
  }
  if (mesh.topology.loops().length > pieces.length) {
    throw new InputError(
      "solve: the section has a hole, whose field its rim would shield. Fill it with a region that conducts poorly.",
    );
  }
  return { mesh, regions, regionIndex: indexOfRegions(mesh, regions) };
}

export function sectionReadings(
  problem: SectionProblem,
  method: unknown,
  settings: Settings,
  frequency?: number,
): ReducedReadings {
  const names = Object.keys(SECTION_METHODS) as (keyof typeof SECTION_METHODS)[],
    section = readSection(problem);
  const schemes = SECTION_METHODS[readChoice(method ?? "dual-mesh", names, "solve: method")].map((scheme) =>
    scheme(section)
  );
  const length = readNumber(problem.length, "m", "solve: length", POSITIVE),
    windings = readWindings(problem, frequency);
  const inner = sum(schemes.map(({ size }) => size)), members = new Map<string, Member>();
  const shifted = (
    row: Combination,
    n: number,
  ): Combination[] => [
    new Map(Array.from(row, ([unknown, weight]) => [unknown + n * schemes[0].size, weight])),
  ];
  const conducting = section.regions.map((medium, index) => {
    const [cells, links] = [
      schemes.map(({ cells }) => cells.map(({ value, ...rest }) => ({ ...rest, row: value }))),
      schemes.map(({ links }) => links.map(({ current, ...rest }) => ({ ...rest, row: current }))),
    ]
      .map((lists) => {
        const own = lists.flatMap((list, n) =>
          list.filter(({ region }) => region === index).map(({ area, row }) => ({
            area,
            rows: shifted(row, n),
          }))
        );
        return pointsFrom(own.map(({ rows }) => rows), own.map(({ area }) => area * length / schemes.length));
      });
    const whole = sum(cells.volumes),
      columns = windings.map(({ turns }, n) => ({
        unknown: inner + n,
        fields: cells.volumes.map(() => turns / length),
      }));
    members.set(medium.name, {
      part: { medium, points: withColumns(cells, columns) },
      points: Array.from(
        cells.volumes,
        (volume, point) => ({ point, area: volume / length, length: length * volume / whole }),
      ),
    });
    return { medium, points: links, drive: new Float64Array() };
  });
  if (windings.length === 0) throw new InputError("solve: the section has no winding. Give it one.");
  const readings = new ReducedReadings(
    problem,
    {
      ...UNBOUND,
      size: inner + windings.length,
      input: "h",
      magnetic: Array.from(members.values(), ({ part }) => part),
      conducting,
      linkages: new Map(windings.map((winding) => [winding, new Map()])),
      carriers: new Map(windings.map((winding, n) => [winding, inner + n])),
      anchors: Array.from(
        { length: inner + windings.length },
        (_, unknown) => ({ unknown, staticOnly: true }),
      ),
    },
    members,
    settings,
    frequency,
    section.mesh,
  );
  const fluxes = [...members.keys()].map((name) => readings.flux(name));
  readings.linkage = (name): Reading => {
    const { branch } = readings.branch(name, "linkage", true),
      { turns } = windings.find((winding) => winding.branch === branch)!;
    return (state) => turns * sum(fluxes.map((flux) => flux(state)));
  };
  return readings;
}

/**
 * Second-order elements across a plate or a rod in a field along it. The unknown Φ is the flux between the centre and a
 * place, as a function of the area u between them: B = dΦ/du, and E is −∂Φ/∂t over the length of the eddy current's path.
 */
import { lineRule, type Rule } from "../../numerics/quadrature.ts";
import type { Medium } from "../problem/regions.ts";
import type { Source } from "../problem/source.ts";
import { allocatePoints, type Points } from "../system/points.ts";
import type { Discretisation } from "./method.ts";

export interface Section {
  round: boolean;
  /** From the centre to the surface. */
  reach: number;
}

/** For a metre of length, and for a plate also of width. */
export const areaWithin = ({ round }: Section, distance: number): number =>
  round ? Math.PI * distance ** 2 : distance;
export const pathAt = ({ round }: Section, distance: number): number => round ? 2 * Math.PI * distance : 1;
const distanceOf = ({ round }: Section, area: number): number => round ? Math.sqrt(area / Math.PI) : area;

/** Distances from the centre of the cells' ends. The cells grow geometrically from one of at most `finest` at the surface. */
export function gradedEnds({ reach }: Section, cells: number, finest: number): number[] {
  let ratio = 1.001;
  while (reach * (ratio - 1) / (ratio ** cells - 1) > finest) ratio *= 1.001;
  return Array.from(
    { length: cells + 1 },
    (_, n) => reach * (1 - (ratio ** (cells - n) - 1) / (ratio ** cells - 1)),
  );
}

const FIELD_RULE = lineRule(2), CURRENT_RULE = lineRule(3);
const valuesAt = (s: number): number[] => [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)];

export interface Line extends Discretisation {
  /** Of each magnetic point from the centre. */
  distances: Float64Array;
  /** Its operator gives Φ over the path's length at the magnetic points. */
  potentials: Points;
}

/** `drive` is H at the surface, or the mean B. */
export function lineElements(
  section: Section,
  ends: number[],
  medium: Medium,
  drive: { field: "h" | "b"; source: Source },
): Line {
  const cells = ends.length - 1, areas = ends.map((end) => areaWithin(section, end)), surface = 2 * cells;
  const distanceAt = (cell: number, s: number): number =>
    distanceOf(section, areas[cell] + s * (areas[cell + 1] - areas[cell]));
  const pointsOf = (rule: Rule, row: (cell: number, s: number) => number[]): Points => {
    const points = allocatePoints(cells, rule.weights.length, 3, 1);
    for (let cell = 0, point = 0; cell < cells; cell++) {
      points.unknowns.set([2 * cell, 2 * cell + 1, 2 * cell + 2], 3 * cell);
      rule.points.forEach(([, s], q) => {
        points.operator.set(row(cell, s), 3 * point);
        points.volumes[point++] = rule.weights[q] * (areas[cell + 1] - areas[cell]);
      });
    }
    return points;
  };
  const slopes = (cell: number, s: number): number[] =>
    [4 * s - 3, 4 - 8 * s, 4 * s - 1].map((slope) => slope / (areas[cell + 1] - areas[cell]));
  const perPath = (cell: number, s: number): number[] =>
    valuesAt(s).map((value) => value / pathAt(section, distanceAt(cell, s)));
  const feed = [{
    source: drive.source,
    shares: new Map([[surface, drive.field === "b" ? areas[cells] : 1]]),
  }];
  return {
    size: surface + 1,
    input: "b",
    magnetic: [{ medium, points: pointsOf(FIELD_RULE, slopes) }],
    conducting: [{ medium, points: pointsOf(CURRENT_RULE, perPath), drive: new Float64Array(3 * cells) }],
    linkages: new Map(),
    held: drive.field === "b" ? [0, surface] : [0],
    prescribed: drive.field === "b" ? feed : [],
    loads: drive.field === "h" ? feed : [],
    anchors: [],
    checks: [],
    distances: new Float64Array(2 * cells).map((_, point) =>
      distanceAt(point >> 1, FIELD_RULE.points[point & 1][1])
    ),
    potentials: pointsOf(FIELD_RULE, perPath),
  };
}

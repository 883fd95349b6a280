/** Finite elements for the flux function Φ = ℓ·A, where ℓ is the depth or 2πr, so that B = curl Φ/ℓ. */
import { endsOf } from "../../../mesh/mesh.ts";
import { between, type Point, showPoint } from "../../../mesh/point.ts";
import { InputError } from "../../../numerics/errors.ts";
import { AIR, mediumOf } from "../../problem/regions.ts";
import type { Source } from "../../problem/source.ts";
import type { Combination, Feed } from "../../system/terms.ts";
import type { Functional, MeshDiscretisation, Method } from "../method.ts";
import { unknownsWithin, withoutField } from "../surface_impedance.ts";
import { surfacePart } from "./surfaces.ts";
import { tiesOf } from "./sliding.ts";
import { looseParts } from "./anchors.ts";
import { conductingParts, linkageOf } from "./conductors.ts";
import { exteriorOf, uniformPotential } from "./exterior.ts";
import { tiePeriodic } from "./periodic.ts";
import { shellOf } from "./shell.ts";
import { type Operator, Space } from "./space.ts";
import { findWalls, type Level, orientationOf, type Wall } from "./walls.ts";

/** The level of each held unknown. A wall that meets an applied field takes its level from there. */
function levelsOf(space: Space, walls: Wall[]): Map<number, Level> {
  const { device } = space, levels = new Map<number, Level>(), applied = new Map<number, number[]>();
  const hold = (node: number, level: Level): void => {
    levels.set(
      space.unknownOf(node),
      new Map(Array.from(level, ([source, weight]) => [source, weight * space.ties.sign(node)])),
    );
  };
  for (const { sides, level } of walls) if (level) hold(space.nodesOn(sides[0])[0], level);
  for (const node of space.vanishing) hold(node, new Map());
  const onWalls = new Map(levels),
    tolerance = 1e3 * device.resolution * (device.axisymmetric ? 1e10 * device.resolution : device.depth);
  for (const { name, kind, sides, field } of device.boundaries) {
    if (!field) continue;
    const place = `solve: boundaries.${name}`;
    if (device.axisymmetric && !field[0].zero) {
      throw new InputError(`${place}.field has a radial part. Give [0, Bz].`);
    }
    const meet = (node: number, at: Point): void => {
      const unknown = space.unknownOf(node),
        weights = field.map((source, axis) => source.zero ? 0 : uniformPotential(device, at, axis));
      const signed = weights.map((weight) => weight * space.ties.sign(node));
      if (
        onWalls.get(unknown)?.size ||
        applied.get(unknown)?.some((weight, axis) => Math.abs(weight - signed[axis]) > tolerance)
      ) {
        throw new InputError(
          `${place}: its field crosses the wall, or disagrees with the edge, that it meets at ${
            showPoint(at)
          }. ` +
            'A "flux-wall" must run along the field; a plane across it is a "flux-gate".',
        );
      }
      applied.set(unknown, signed);
      if (kind === "applied" || onWalls.has(unknown)) {
        hold(node, new Map(field.map((source, axis) => [source, weights[axis]])));
      }
    };
    // A wall that meets an open edge carries on to infinity as it ends.
    const own = new Set(kind === "open" ? [...sides].flatMap((side) => space.nodesOn(side)) : []);
    const onward = walls.flatMap((wall) => wall.sides).filter((side) =>
      space.nodesOn(side).some((node) => own.has(node))
    );
    for (const side of [...sides, ...onward]) {
      space.placesOn(side).forEach((at, k) => meet(space.nodesOn(side)[k], at));
    }
  }
  return levels;
}

export function feedsOf(levels: Map<number, Level>): Feed[] {
  const feeds = new Map<Source, Combination>();
  levels.forEach((level, unknown) =>
    level.forEach((weight, source) =>
      feeds.set(source, (feeds.get(source) ?? new Map()).set(unknown, weight))
    )
  );
  return Array.from(feeds, ([source, shares]) => ({ source, shares }));
}

/** The force on the rows of whole walls or gates, which `owners` lists by side. */
export function totalOn(
  space: Space,
  sides: Int32Array,
  owners: number[][],
  factor: number,
  place: string,
  kind: string,
): Functional {
  const asked = new Set(sides), touched = owners.filter((own) => own.some((side) => asked.has(side))).flat();
  const covered = new Set(touched),
    stray = sides.find((side) => !covered.has(side)) ?? touched.find((side) => !asked.has(side));
  if (stray === undefined) return { ofForces: space.unknownsOn(sides, factor) };
  const at = showPoint(between(...endsOf(space.device.mesh, stray), 0.5));
  throw new InputError(
    `${place}: this method knows it only for a whole ${kind}, and the curve differs from one at ${at}.`,
  );
}

export const vectorPotential: Method = (device, order) =>
  vectorPotentialIn(new Space(device, order as 1 | 2, device.axisymmetric && order === 1));

export function vectorPotentialIn(space: Space): MeshDiscretisation {
  const { device, order } = space, orientation = orientationOf(device);
  const { walls, checks } = findWalls(device), { mesh, boundaries } = device;
  for (const { sides } of walls) space.tieAlong(sides);
  for (const boundary of boundaries) if (boundary.partner) tiePeriodic(space, boundary);
  for (let node = 0; device.axisymmetric && node < mesh.nodeCount; node++) {
    if (mesh.points[2 * node] <= device.resolution) space.vanishing.push(node);
  }
  space.number([
    ...boundaries.flatMap(({ kind, sides, partner }) =>
      kind === "gate" ? [] : [...sides, ...partner?.sides ?? []]
    ),
    ...device.interfaces.flatMap(({ slave, master }) => [...slave, ...master]),
  ]);
  const levels = levelsOf(space, walls), held = [...levels.keys(), ...space.idle];
  const loads = walls.flatMap(({ sides, mmf }) =>
    mmf ? { source: mmf, shares: space.unknownsOn(sides, -orientation) } : []
  );
  const curl: Operator = ({ dx, dy, length }, component, k) =>
    orientation * (component ? -dx[k] : dy[k]) / length;
  const magnetic = device.regions.map((region) => {
    const part = space.magneticPart(region, curl);
    return region.surface ? { ...part, ...withoutField(region, part.points) } : part;
  });
  const surfaces = device.regions.filter(({ surface }) => surface).map((region) =>
    surfacePart(space, region)
  );
  held.push(...unknownsWithin(magnetic, (n) => !!device.regions[n].surface, held));
  const ties = tiesOf(space, magnetic, new Set(held));

  const open = boundaries.filter(({ kind, sides }) => kind === "open" && sides.length > 0);
  const fixed = [
    ...held.filter((unknown) => levels.has(unknown)),
    ...surfaces.map(({ points }) => points.unknowns[0]),
    ...boundaries.flatMap(({ sides, partner }) =>
      partner?.sign === -1 ? [...space.unknownsOn(sides, 1).keys()] : []
    ),
  ];
  if (open.length > 0) {
    const exterior = exteriorOf(space, open, new Set(held));
    magnetic.push({ medium: mediumOf("exterior", AIR), points: exterior.points });
    held.push(...exterior.held);
    loads.push(...exterior.loads);
    fixed.push(...exterior.extras.keys());
  }
  const conducting = conductingParts(space), shorted = conducting.filter(({ terminal }) => !terminal);
  return {
    order,
    size: space.size,
    input: "b",
    magnetic,
    conducting,
    surfaces,
    ties,
    motion: device.motion,
    linkages: new Map(device.windings.map((winding) => [winding, linkageOf(space, winding)])),
    held,
    prescribed: feedsOf(levels),
    loads,
    checks,
    anchors: looseParts(space.size, magnetic, fixed, ties?.rowsAt(device.motion?.start ?? 0)).map((
      { unknown, holds },
    ) => ({
      unknown,
      staticOnly: shorted.some(({ points }) => points.unknowns.some(holds)),
      complaint: (current) =>
        `solve: a net current of ${current} A has no way back, since the outline has no flux wall. ` +
        'Add the return conductor, or make some of the outline a "flux-wall" or "open".',
    })),
    interpolation: (weights) => space.interpolation(weights),
    nodes: () => space.nodes(),
    potential: (location) => space.valueAt(location),
    flux: (sides) => ({ ofUnknowns: space.drop(sides, orientation) }),
    mmf: (sides, place) =>
      totalOn(space, sides, walls.map((wall) => wall.sides), -orientation, place, "flux wall"),
    shell: (body, place) => shellOf(space, magnetic, body, place),
  };
}

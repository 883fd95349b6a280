/** Flux walls and gates (Gyselinck et al., 2004). A gate's flux is the step of the flux function between its walls. */
import { sum } from "../../../numerics/arrays.ts";
import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import { InputError } from "../../../numerics/errors.ts";
import { formatNumber } from "../../../numerics/text.ts";
import type { Device } from "../../problem/problem.ts";
import type { Source } from "../../problem/source.ts";
import type { Terms } from "../../system/terms.ts";
import { chainsOf } from "./periodic.ts";

/** A sum of sources. */
export type Level = Map<Source, number>;

/** A connected stretch of wall. It has either a known level or, if an mmf is imposed on it, none. */
export interface Wall {
  name: string;
  sides: number[];
  mmf?: Source;
  level?: Level;
}

/** An imposed difference: the level of `from` less that of `to`. */
export interface Difference<Place> {
  from: Place;
  to: Place;
  source: Source;
  factor: number;
}

/** Spreads levels from `roots` along differences. Where those close a ring, a check makes sure that they add up. */
export function spreadLevels<Place>(
  roots: Place[],
  differences: Difference<Place>[],
  unit: string,
): { levels: Map<Place, Level>; origins: Place[]; checks: Terms["checks"] } {
  const levels = new Map<Place, Level>(),
    origins: Place[] = [],
    checks: Terms["checks"] = [],
    left = new Set(differences);
  for (const root of roots) {
    if (levels.has(root)) continue;
    origins.push(root);
    levels.set(root, new Map());
    for (let next; (next = [...left].find(({ from, to }) => levels.has(from) || levels.has(to)));) {
      left.delete(next);
      const { from, to, source, factor } = next, forward = levels.has(from);
      const reached = new Map(levels.get(forward ? from : to)).set(source, forward ? -factor : factor),
        known = levels.get(forward ? to : from);
      if (!known) {
        levels.set(forward ? to : from, reached);
        continue;
      }
      known.forEach((weight, other) => reached.set(other, (reached.get(other) ?? 0) - weight));
      const ring = [...reached].filter(([, weight]) => weight !== 0),
        names = ring.map(([{ place }]) => place.replace("solve: ", ""));
      let largest = 0;
      checks.push((valueOf) => {
        const terms = ring.map(([member, weight]) => weight * valueOf(member));
        largest = Math.max(largest, ...terms.map(Math.abs));
        if (Math.abs(sum(terms)) <= 1e-6 * largest || largest < 1e-14) return;
        throw new InputError(
          `solve: ${names.join(", ")} must add up to zero, and leave ${
            formatNumber(Math.abs(sum(terms)), 3)
          } ${unit}. ` +
            "Leave one of them free to take the rest.",
        );
      });
    }
  }
  return { levels, origins, checks };
}

/** The sign with which the flux function falls along a gate whose flux enters the mesh. */
export const orientationOf = ({ axisymmetric }: Device): number => axisymmetric ? -1 : 1;

function connectedWalls({ mesh, boundaries, axis }: Device): { walls: Wall[]; wallAt: Map<number, Wall> } {
  const { triangles, topology } = mesh,
    sets = new DisjointSets(mesh.nodeCount),
    wallAt = new Map<number, Wall>();
  const listed = [
    { name: "the axis", sides: [...axis], mmf: undefined },
    ...boundaries.filter(({ kind }) => kind === "wall"),
  ];
  for (const { sides } of listed) for (const side of sides) sets.join(triangles[side], topology.end(side));
  const byRoot = new Map<number, Wall>();
  for (const { name, sides, mmf } of listed) {
    for (const side of sides) {
      const root = sets.find(triangles[side]), wall = byRoot.get(root) ?? { name, sides: [], mmf };
      if (wall.mmf !== mmf) {
        throw new InputError(
          `solve: boundaries: "${name}" and "${wall.name}" touch, so they are one wall and can have only one mmf. ` +
            "Give them one name, or put a gate between them.",
        );
      }
      wall.sides.push(side);
      byRoot.set(root, wall);
      wallAt.set(triangles[side], wall).set(topology.end(side), wall);
    }
  }
  const walls = [...byRoot.values()];
  for (
    const { name } of walls.filter((wall) =>
      wall.mmf && walls.some((other) => other !== wall && other.mmf === wall.mmf)
    )
  ) {
    throw new InputError(`solve: boundaries.${name} has an mmf, but is in several pieces. Name each piece.`);
  }
  return { walls, wallAt };
}

export function findWalls(
  device: Device,
): { walls: Wall[]; wallAt: Map<number, Wall>; checks: Terms["checks"] } {
  const { mesh } = device, { walls, wallAt } = connectedWalls(device);
  const gates = device.boundaries.filter(({ flux }) => flux).map(
    ({ name, sides, flux }): Difference<Wall> => {
      const chains = chainsOf(mesh, sides), [chain = []] = chains;
      const from = wallAt.get(mesh.triangles[chain[0]]), to = wallAt.get(mesh.topology.end(chain.at(-1)!));
      if (chains.length === 1 && from && to && from !== to && !from.mmf && !to.mmf) {
        return { from, to, source: flux!, factor: orientationOf(device) };
      }
      throw new InputError(
        `solve: boundaries.${name} imposes a flux, so it must run in one piece from one "flux-wall" to another. ` +
          "Make the curves on both sides of it plain flux walls, and leave a gate for the flux to return through.",
      );
    },
  );
  const { levels, origins, checks } = spreadLevels(walls.filter(({ mmf }) => !mmf), gates, "Wb");
  if (gates.length > 0 && origins.length > 1) {
    throw new InputError(
      `solve: boundaries: no imposed flux links the walls "${origins[0].name}" and "${
        origins[1].name
      }", so the flux ` +
        "between them is not fixed. Impose it, or give one of them { mmf: 0 } to let the field decide.",
    );
  }
  for (const wall of walls) wall.level = levels.get(wall);
  return { walls, wallAt, checks };
}

/**
 * Finite elements for the scalar potential u, with H = −grad u (Gyselinck et al., 2004). It is constant on each gate.
 * The energy that it gives lies on the other side of the true one from that of the vector potential.
 */
import { InputError } from "../../../numerics/errors.ts";
import type { Device } from "../../problem/problem.ts";
import type { MeshDiscretisation, Method } from "../method.ts";
import { chainsOf } from "./periodic.ts";
import { shellOf } from "./shell.ts";
import { Space } from "./space.ts";
import { feedsOf, totalOn } from "./vector_potential.ts";
import { type Difference, findWalls, type Level, orientationOf, spreadLevels, type Wall } from "./walls.ts";

function refusal(method: string, cause: string): InputError {
  return new InputError(
    `solve: the method "${method}" cannot do this problem, as ${cause}. Use method: "fem".`,
  );
}

function checkSuits({ mesh, regions, boundaries }: Device, refuse: (cause: string) => InputError): void {
  for (const { name, conductivity } of regions) {
    if (conductivity > 0) throw refuse(`the region "${name}" conducts`);
  }
  for (const { name, kind, sides } of boundaries) {
    if (kind !== "wall" && kind !== "gate") throw refuse(`"${name}" is neither a flux wall nor a gate`);
    if (sides.some((side) => mesh.topology.twins[side] >= 0)) {
      throw refuse(`the wall "${name}" runs inside the mesh`);
    }
  }
  if (mesh.topology.loops().length > 1) throw refuse("the mesh has a hole or is in several pieces");
}

export const scalarPotential: Method = (device, order) => {
  for (const { branch } of device.windings) {
    throw refusal("scalar-potential", `the winding "${branch.name}" carries a current`);
  }
  return scalarPotentialIn(new Space(device, order as 1 | 2, false), "scalar-potential");
};

/** `addSources` is called once the space has its own unknowns. */
export function scalarPotentialIn(space: Space, method: string, addSources?: () => void): MeshDiscretisation {
  const { device, order } = space, refuse = (cause: string): InputError => refusal(method, cause);
  checkSuits(device, refuse);
  const { mesh } = device,
    { walls, wallAt, checks } = findWalls(device);
  const walled = new Set(walls.flatMap(({ sides }) => sides));
  const gates = chainsOf(mesh, mesh.topology.outline.filter((side) => !walled.has(side)));
  for (const gate of gates) space.tieAlong(gate);
  space.number(gates.flat());
  addSources?.();

  // A gate takes the flux that the levels of its walls give, and a wall's mmf is the drop between its gates.
  const fluxes = new Map<number, Level>(),
    starts = new Map<Wall | undefined, number>(),
    ends = new Map<Wall | undefined, number>();
  for (const gate of gates) {
    const first = mesh.triangles[gate[0]], unknown = space.unknownOf(first), flux: Level = new Map();
    const before = wallAt.get(first), after = wallAt.get(mesh.topology.end(gate.at(-1)!));
    before?.level?.forEach((weight, source) => flux.set(source, orientationOf(device) * weight));
    after?.level?.forEach((weight, source) =>
      flux.set(source, (flux.get(source) ?? 0) - orientationOf(device) * weight)
    );
    fluxes.set(unknown, flux);
    ends.set(before, unknown);
    starts.set(after, unknown);
  }
  const drops = walls.flatMap((wall): Difference<number>[] => {
    if (wall.mmf && !starts.has(wall)) throw refuse(`the mmf of "${wall.name}" runs round the whole outline`);
    return wall.mmf ? [{ from: starts.get(wall)!, to: ends.get(wall)!, source: wall.mmf, factor: 1 }] : [];
  });
  const spread = spreadLevels(drops.map(({ from }) => from), drops, "A"), held = [...spread.levels.keys()];
  if (spread.origins.length > 1) throw refuse("its walls with an mmf do not follow one another");

  const magnetic = device.regions.map((region) =>
    space.magneticPart(region, ({ dx, dy }, component, k) => -(component ? dy : dx)[k])
  );
  return {
    order,
    size: space.size,
    input: "h",
    magnetic,
    conducting: [],
    linkages: new Map(),
    held: [
      ...held,
      ...space.idle,
      ...held.length > 0 ? [] : [[...fluxes.keys()][0] ?? space.unknownOf(mesh.triangles[0])],
    ],
    prescribed: feedsOf(spread.levels),
    loads: feedsOf(fluxes),
    checks: [...checks, ...spread.checks],
    anchors: [],
    interpolation: (weights) => space.interpolation(weights),
    nodes: () => space.nodes(),
    potential: (location) => space.valueAt(location),
    flux: (sides, place) =>
      sides.every((side) => walled.has(side)) ? {} : totalOn(space, sides, gates, 1, place, "gate"),
    mmf: (sides) => ({ ofUnknowns: space.drop(sides, 1) }),
    shell: (body, place) => shellOf(space, magnetic, body, place),
  };
}

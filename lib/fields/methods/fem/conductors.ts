/** Currents across the plane. Along a path of length ℓ, E = (u − ∂Φ/∂t)/ℓ. */
import { endsOf, showTriangle } from "../../../mesh/mesh.ts";
import { between, distance } from "../../../mesh/point.ts";
import type { Region } from "../../problem/regions.ts";
import { InputError } from "../../../numerics/errors.ts";
import { type Rule, TRIANGLE_RULES } from "../../../numerics/quadrature.ts";
import type { Device } from "../../problem/problem.ts";
import type { PlaneWinding } from "../../problem/windings.ts";
import { type Points, scatter } from "../../system/points.ts";
import { addTo, type Combination } from "../../system/terms.ts";
import type { ConductingPart, Terminal } from "../method.ts";
import type { Space } from "./space.ts";

export const currentRule = ({ order, device }: Space): Rule =>
  TRIANGLE_RULES[order === 1 && !device.axisymmetric ? 2 : 4];

/** Points whose operator gives Φ/ℓ, and 1/ℓ at each. */
function currentPoints(space: Space, cells: Int32Array): { points: Points; drive: Float64Array } {
  const rule = currentRule(space);
  const drive = new Float64Array(cells.length * rule.weights.length);
  const points = space.points(
    cells,
    rule,
    1,
    ({ values, length }, _, k) => values[k] / length,
    (point) => drive[point] = 1 / space.element.length,
  );
  return { points, drive };
}

/** The solid conductors whose net current is given or follows from the circuit. */
function terminalsOf({ mesh, windings, regions, axisymmetric, resolution }: Device): Map<number, Terminal> {
  const terminals = new Map<number, Terminal>();
  const claim = (triangles: Int32Array, terminal: Terminal, place: string): void => {
    for (const triangle of triangles) {
      const refuse = (cause: string): InputError =>
        new InputError(`solve: ${place}, at ${showTriangle(mesh, triangle)}, ${cause}.`);
      if (terminals.has(triangle)) {
        throw refuse("shares a solid conductor with another winding. Join the two in the circuit");
      }
      if (
        axisymmetric && [0, 1, 2].some((k) => mesh.points[2 * mesh.triangles[3 * triangle + k]] <= resolution)
      ) {
        throw refuse(
          "reaches the axis, so it cannot be cut open to carry a given current. Give it a bore, or only a conductivity",
        );
      }
      terminals.set(triangle, terminal);
    }
  };
  for (const winding of windings.filter(({ solid }) => solid)) {
    for (const { triangles, turns } of winding.bundles) {
      claim(triangles, { winding, turns }, `windings.${winding.branch.name}`);
    }
  }
  for (const { name, cells } of regions.filter(({ insulated }) => insulated)) {
    for (const piece of mesh.topology.pieces(cells)) claim(piece, { turns: 0 }, `regions.${name}`);
  }
  return terminals;
}

/** The points of a conductor that has a speed. Its outline must run along its motion, but where the mesh ends. */
function sweepOf(space: Space, { name, velocityAt }: Region, cells: Int32Array): Points {
  const { mesh, regions, regionIndex, axisymmetric } = space.device;
  for (const side of Array.from(cells).flatMap((cell) => [3 * cell, 3 * cell + 1, 3 * cell + 2])) {
    const [own, twin] = [side, mesh.topology.twins[side]].map((either) =>
      regions[regionIndex[Math.floor(either / 3)]]
    );
    const [from, to] = endsOf(mesh, side), [vx, vy] = velocityAt!(between(from, to, 0.5));
    const across = Math.abs(vx * (to[1] - from[1]) - vy * (to[0] - from[0])) >
      1e-3 * Math.hypot(vx, vy) * distance(from, to);
    if (!(across && twin && twin !== own) && !(axisymmetric && vx !== 0)) continue;
    throw new InputError(
      `solve: regions.${name} has a speed, but at ${
        showTriangle(mesh, Math.floor(side / 3))
      } it would leave its own ` +
        "outline. Give the problem a motion instead.",
    );
  }
  return space.points(cells, currentRule(space), 1, ({ x, y, dx, dy, length }, _, k) => {
    const [vx, vy] = velocityAt!([x, y]);
    return (vx * dx[k] + vy * dy[k]) / length;
  });
}

export function conductingParts(space: Space): ConductingPart[] {
  const terminals = terminalsOf(space.device);
  return space.device.regions.filter(({ conductivity, surface }) => conductivity > 0 && !surface).flatMap((
    medium,
  ) =>
    Array.from(
      Map.groupBy(medium.cells, (triangle) => terminals.get(triangle)),
      ([terminal, triangles]) => {
        const cells = Int32Array.from(triangles);
        return {
          medium,
          cells,
          terminal,
          ...currentPoints(space, cells),
          sweep: medium.velocityAt && sweepOf(space, medium, cells),
        };
      },
    )
  );
}

/** The mean of Φ over each turn, weighed by the current density: uniform if stranded, and as σ/ℓ if solid. */
export function linkageOf(space: Space, { bundles, solid }: PlaneWinding): Combination {
  const { regions, regionIndex } = space.device,
    linkage: Combination = new Map(),
    load = new Float64Array(space.size);
  for (const { triangles, turns } of bundles) {
    const { points, drive } = currentPoints(space, triangles);
    const density = drive.map((perLength, point) =>
      solid ? perLength * regions[regionIndex[triangles[Math.floor(point / points.perCell)]]].conductivity : 1
    );
    const current = density.reduce(
      (total, value, point) => total + value * points.volumes[point] * drive[point],
      0,
    );
    scatter(points, density, load);
    for (const unknown of new Set(points.unknowns)) {
      addTo(linkage, unknown, turns * load[unknown] / current);
      load[unknown] = 0;
    }
  }
  return linkage;
}

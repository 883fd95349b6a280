import type { Location } from "../../mesh/locate.ts";
import { turnAt } from "../../mesh/point.ts";
import type { MeshDiscretisation } from "../methods/method.ts";
import type { Device } from "../problem/problem.ts";
import type { Coupled } from "../system/equations.ts";
import type { State } from "../system/state.ts";
import { combine } from "../system/terms.ts";

type DensityAt = (location: Location) => (state: State) => number;

const known = new WeakMap<object, DensityAt>();

function prepare(
  { mesh, windings, axisymmetric, depth, resolution, regions, regionIndex }: Device,
  { field, circuit }: Coupled<MeshDiscretisation>,
): DensityAt {
  const { points, triangles } = mesh, conductorOf = new Int32Array(mesh.triangleCount).fill(-1);
  field.conducting.forEach(({ cells }, n) => cells!.forEach((triangle) => conductorOf[triangle] = n));
  const areaOf = (t: number): number =>
    turnAt(points, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]) / 2;
  const coils = windings.flatMap(({ bundles, solid }, n) =>
    solid ? [] : bundles.map(({ triangles, turns }) => ({
      members: new Set(triangles),
      current: circuit.branches[n].current,
      density: turns / triangles.reduce((area, triangle) => area + areaOf(triangle), 0),
    }))
  );
  return (location) => {
    const { triangle, weights } = location, conductor = field.conducting[conductorOf[triangle]];
    if (!conductor) {
      const here = coils.filter(({ members }) => members.has(triangle));
      return ({ x }) => here.reduce((total, { current, density }) => total + density * x[current], 0);
    }
    const [radius, height] = [0, 1].map((axis) =>
      weights.reduce((total, weight, k) => total + weight * points[2 * triangles[3 * triangle + k] + axis], 0)
    );
    // v·grad Φ, by a difference along the velocity over a tenth of the triangle.
    const [vx, vy] = regions[regionIndex[triangle]].velocityAt?.([radius, height]) ?? [0, 0],
      area = areaOf(triangle);
    const instant = 0.1 * Math.sqrt(area) / (Math.hypot(vx, vy) || 1);
    const [ahead, behind] = (vx || vy ? [instant, -instant] : []).map((time) =>
      field.potential({
        triangle,
        weights: weights.map((weight, k) => {
          const [a, b] = [1, 2].map((n) => 2 * triangles[3 * triangle + (k + n) % 3]);
          return weight +
            time * (vx * (points[a + 1] - points[b + 1]) - vy * (points[a] - points[b])) / (2 * area);
        }),
      })
    );
    const factor = !axisymmetric ? 1 / depth : radius > resolution ? 1 / (2 * Math.PI * radius) : 0;
    const potential = field.potential(location),
      voltage = conductor.terminal && circuit.terminals.get(conductor.terminal);
    return ({ x, rates }) =>
      conductor.medium.conductivity * factor *
      ((voltage === undefined ? 0 : x[voltage]) - combine(potential, rates) -
        (ahead ? (combine(ahead, x) - combine(behind, x)) / (2 * instant) : 0));
  };
}

/** J in A/m² at a place: σE in a conductor, and the mean over the strands in a stranded winding. */
export function currentDensity(device: Device, coupled: Coupled<MeshDiscretisation>): DensityAt {
  return known.get(coupled) ?? known.set(coupled, prepare(device, coupled)).get(coupled)!;
}

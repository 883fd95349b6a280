/** A uniform field whose flux is imposed on the outline. */
import { showFace } from "../../../mesh/volume/cell_map.ts";
import { EDGE, marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { dot, norm, peak } from "../../../numerics/arrays.ts";
import { addOuter, setDiagonal, solveInPlace } from "../../../numerics/dense.ts";
import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import { InputError } from "../../../numerics/errors.ts";
import {
  AXES,
  blend,
  cross,
  minus,
  ORIGIN,
  times,
  unit,
  type Vector,
  vectorAt,
} from "../../../numerics/vector.ts";
import type { Source } from "../../problem/source.ts";
import type { VectorField } from "../../problem/volume/directions.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { Terms } from "../../system/terms.ts";

/** One component of the field, and a vector potential of 1 T along its axis. */
export interface Applied {
  source: Source;
  axis: number;
  potential: VectorField;
}

/** The gradients of the polynomials of second degree. */
const gaugesAt = (
  [x, y, z]: Vector,
): Vector[] => [...AXES, [x, 0, 0], [0, y, 0], [0, 0, z], [y, x, 0], [z, 0, x], [0, z, y]];

/** The walls that meet the field's surface, directly or by way of others. */
function wallsBeside({ mesh, walls, applied }: VolumeDevice): Int32Array {
  const sets = new DisjointSets(mesh.nodeCount + 1), { topology } = mesh;
  for (const node of marked(marksOf(mesh, [], applied)[NODE])) sets.join(node, mesh.nodeCount);
  for (const face of walls) topology.nodesOfFace(face).forEach((node, _, nodes) => sets.join(node, nodes[0]));
  return walls.filter((face) => sets.find(topology.nodesOfFace(face)[0]) === sets.find(mesh.nodeCount));
}

/** ½·B × r, plus the gradient that takes away its part along those walls. */
function potentialOf(device: VolumeDevice, axis: number, place: string): VectorField {
  const { mesh } = device,
    { edges } = mesh.topology,
    centre = blend(mesh.bounds),
    size = norm(minus(...mesh.bounds));
  const local = (point: Vector): Vector => times(minus(point, centre), 1 / size), walls = wallsBeside(device);
  const weights = new Float64Array(9), matrix = new Float64Array(81);
  const potential = (at: Vector): Vector =>
    blend([cross(AXES[axis], at), ...gaugesAt(at)], [0.5, ...weights]);
  const lines = (faces: Iterable<number>): Vector[][] =>
    Array.from(marked(marksOf(mesh, [], faces)[EDGE]), (edge) => {
      const [from, to] = [0, 1].map((end) => local(vectorAt(mesh.points, edges[2 * edge + end])));
      return [blend([from, to]), unit(minus(to, from))];
    });
  const all = lines(walls), right = new Float64Array(9);
  setDiagonal(matrix, 9, 1e-14 * (all.length + 1));
  for (const [middle, way] of all) {
    const row = Float64Array.from(gaugesAt(middle), (gauge) => dot(gauge, way)),
      excess = dot(potential(middle), way);
    addOuter(matrix, row, 1);
    row.forEach((entry, n) => right[n] -= entry * excess);
  }
  solveInPlace(matrix, right, 9);
  weights.set(right);
  if (peak(all.map(([middle, way]) => dot(potential(middle), way))) < 1e-6) {
    return (point) => times(potential(local(point)), size);
  }
  throw new InputError(
    `${place}: its ${
      "xyz"[axis]
    } component crosses, or is shut in by, the flux walls that it meets, such as that at ` +
      `${
        showFace(mesh, walls[0])
      }. A "flux-wall" must be a plane along the field; one across it is a "flux-gate".`,
  );
}

export function appliedFieldOf(device: VolumeDevice): { components: Applied[]; checks: Terms["checks"] } {
  const [first, ...others] = device.boundaries.filter(({ field }) => field);
  // A component of zero keeps its unknown, so that one solution can start from another.
  const components = (first?.field ?? []).map((source, axis) => ({
    source,
    axis,
    potential: source.zero
      ? (): Vector => ORIGIN
      : potentialOf(device, axis, `solve: boundaries.${first.name}.field`),
  }));
  const checks = others.map(({ name, field }): Terms["checks"][0] => (valueOf) => {
    const [own, theirs] = [field!, first.field!].map((sources) => vectorAt(sources.map(valueOf), 0));
    if (norm(minus(own, theirs)) <= 1e-9 * norm(own)) return;
    throw new InputError(
      `solve: boundaries.${name} and "${first.name}" have different fields. In 3D give all the same one.`,
    );
  });
  return { components, checks };
}

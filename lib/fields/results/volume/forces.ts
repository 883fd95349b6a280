/** Maxwell's stress across a shell of air round a body, by the eggshell method (Henrotte et al., 2004). */
import { CellMap, showCell, tableAt } from "../../../mesh/volume/cell_map.ts";
import { areaOf } from "../../../mesh/volume/faces.ts";
import { FACE, marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { locatorOf, type Spot } from "../../../mesh/volume/volume_locator.ts";
import { dot, indicesWhere, norm } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { InputError } from "../../../numerics/errors.ts";
import {
  blend,
  cross,
  minus,
  ORIGIN,
  plus,
  times,
  unit,
  type Vector,
  vectorAt,
} from "../../../numerics/vector.ts";
import type { Element } from "../../coils/coil.ts";
import { batchesOf } from "../../methods/volume/batches.ts";
import { matterOf } from "../../methods/volume/free_coils.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import type { State } from "../../system/state.ts";
import type { Sample, Sampler } from "./sampler.ts";

const LAYERS = 3;

interface Plane {
  normal: Vector;
  point: Vector;
}

/** The bits of the coils that lie in the mesh. */
function coilsIn({ mesh, windings }: VolumeDevice): (Element & { winding: VolumeWinding; spot: Spot })[] {
  return windings.flatMap((winding) =>
    winding.coils.flatMap((coil) => coil.elements()).flatMap((element) => {
      const spot = locatorOf(mesh).find(element.position);
      return spot ? { ...element, winding, spot } : [];
    })
  );
}

/** 1 on the body, falling to 0 within some layers of cells, before any other matter, and if it can before the `coiled` cells. */
function weightsAround(
  device: VolumeDevice,
  body: Int32Array,
  coiled: number[],
  planes: Plane[],
  place: string,
): Float64Array {
  const { mesh } = device, { topology } = mesh, others = matterOf(device), own = marksOf(mesh, body)[NODE];
  for (const cell of body) others[cell] = 0;
  const touching = marked(others).find((cell) => mesh.nodesOf(cell).some((node) => own[node]));
  if (touching !== undefined) {
    throw new InputError(
      `${place}: the body touches other matter at ${
        showCell(mesh, touching)
      }. Air must surround it, at least one cell thick.`,
    );
  }
  for (const cell of coiled) others[cell] = 1;
  const open = topology.outline.filter((face) =>
    !planes.some((plane) =>
      liesIn(plane, topology.nodesOfFace(face).map((node) => vectorAt(mesh.points, node)))
    )
  );
  const zero = marksOf(mesh, marked(others), open)[NODE],
    weights = Float64Array.from(own),
    { edges } = topology;
  for (let layer = 1; layer < LAYERS; layer++) {
    const before = weights.slice();
    edges.forEach((node, k) =>
      before[node] === 0 && !zero[node] && before[edges[k ^ 1]] > 0 && (weights[node] = 1 - layer / LAYERS)
    );
  }
  return weights;
}

function liesIn({ normal, point }: Plane, corners: Vector[]): boolean {
  return corners.every((corner) =>
    Math.abs(dot(minus(corner, point), normal)) <= 1e-6 * norm(minus(corners[1], corners[0]))
  );
}

/** The planes of the outline that cut the body, which are taken for planes of symmetry. */
function planesThrough({ mesh }: VolumeDevice, body: Int32Array, place: string): Plane[] {
  const faces = marksOf(mesh, body)[FACE], planes: Plane[] = [];
  for (const face of mesh.topology.outline.filter((face) => faces[face])) {
    const nodes = mesh.topology.nodesOfFace(face), corners = nodes.map((node) => vectorAt(mesh.points, node));
    if (!planes.some((plane) => liesIn(plane, corners))) {
      planes.push({ normal: unit(areaOf(mesh, nodes)), point: corners[0] });
    }
    if (planes.length > 4) {
      throw new InputError(
        `${place}: the body reaches the outline. Air must surround it, but for planes of symmetry.`,
      );
    }
  }
  return planes;
}

const stressOf = (b: Vector, gradient: Vector): Vector =>
  blend([gradient, b], [dot(b, b) / (2 * MU0), -dot(b, gradient) / MU0]);

/** Gives the force and then the torque about the origin. What cancels with a mirror image of the body is left out. */
export function forceOn(
  device: VolumeDevice,
  sampler: Sampler,
  body: Int32Array,
  order: number,
  place: string,
): (state: State) => number[] {
  const { mesh } = device,
    planes = planesThrough(device, body, place),
    inBody = new Set(body),
    bits = Map.groupBy(coilsIn(device), ({ spot }) => inBody.has(spot.cell)),
    outside = bits.get(false) ?? [],
    weights = weightsAround(device, body, outside.map(({ spot }) => spot.cell), planes, place),
    map = new CellMap(mesh);
  const shell = indicesWhere(
    mesh.cellCount,
    (cell) => new Set(mesh.nodesOf(cell).map((node) => weights[node])).size > 1,
  );
  // A coil in the shell adds the force on itself, which is taken out again. So is its own stress, which no rule could follow.
  const crossing = outside.flatMap(({ spot, position, moment, winding }) => {
    const table = tableAt(mesh.shapeOf(spot.cell), spot.place),
      weight = dot(mesh.nodesOf(spot.cell).map((node) => weights[node]), table.filter((_, k) => k % 4 === 0));
    return weight === 0 ? [] : {
      position,
      winding,
      moment: times(moment, weight * winding.turns),
      sample: sampler.magnetic(spot, false),
    };
  });
  if (crossing.length > 0 && bits.has(true)) {
    throw new InputError(
      `${place}: one coil lies in the body and another in the cells around it. Make the air there finer.`,
    );
  }
  const points = batchesOf(mesh, shell, Math.max(crossing.length > 0 ? 2 : 1, order - 1)).flatMap((
    { cells, rule },
  ) =>
    [...cells].flatMap((cell) =>
      rule.tables.map((table, q) => {
        const { covariant, determinant, point } = map.load(cell).evaluate(table), nodes = mesh.nodesOf(cell);
        const slope = blend(
          nodes.map((_, k) => vectorAt(table.subarray(4 * k + 1), 0)),
          nodes.map((node) => weights[node]),
        );
        const gradient = times(
          vectorAt([0, 1, 2].map((i) => dot(vectorAt(covariant, i), slope)), 0),
          rule.weights[q] * Math.abs(determinant),
        );
        return {
          point,
          gradient,
          own: crossing.length > 0 && sampler.coilsAt(point),
          sample: sampler.magnetic({ cell, place: rule.places[q] }),
        };
      })
    )
  );
  // The normals made orthogonal, and a point on all the planes.
  const across: Vector[] = [];
  let centre = ORIGIN;
  for (const { normal, point } of planes) {
    const rest = across.reduce((vector, other) => plus(vector, other, -dot(vector, other)), normal);
    if (norm(rest) < 1e-6) continue;
    centre = plus(centre, rest, dot(minus(point, centre), normal) / dot(rest, normal));
    across.push(unit(rest));
  }
  const fields = new Float64Array(9);
  return (state) => {
    let force = ORIGIN, torque = ORIGIN;
    const add = (point: Vector, part: Vector): void => {
      [force, torque] = [plus(force, part), plus(torque, cross(minus(point, centre), part))];
    };
    const fieldBy = (sample: Sample): Vector => vectorAt(sample(state, fields.fill(0)), 0);
    for (const { point, gradient, own, sample } of points) {
      add(point, minus(stressOf(fieldBy(sample), gradient), own ? stressOf(own(state), gradient) : ORIGIN));
    }
    for (const { position, winding, moment, sample } of crossing) {
      add(position, times(cross(moment, fieldBy(sample)), -state.x[sampler.currentOf(winding)]));
    }
    force = across.reduce((vector, normal) => plus(vector, normal, -dot(vector, normal)), force);
    if (across.length > 0) torque = times(across[0], across.length > 1 ? 0 : dot(torque, across[0]));
    return [...force, ...plus(torque, cross(centre, force))];
  };
}

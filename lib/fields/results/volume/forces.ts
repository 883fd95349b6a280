/** Maxwell's stress across a shell of air round a body, by the eggshell method (Henrotte et al., 2004). */
import { CellMap, showCell } from "../../../mesh/volume/cell_map.ts";
import { areaOf } from "../../../mesh/volume/faces.ts";
import { FACE, marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { locatorOf } from "../../../mesh/volume/volume_locator.ts";
import { dot, indicesWhere, norm } from "../../../numerics/arrays.ts";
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
import { batchesOf } from "../../methods/volume/batches.ts";
import { matterOf } from "../../methods/volume/free_coils.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { State } from "../../system/state.ts";
import type { Sampler } from "./sampler.ts";

const LAYERS = 3;

interface Plane {
  normal: Vector;
  point: Vector;
}

/** 1 on the body, falling to 0 within some layers of cells, and before any other matter or coil. */
function weightsAround(device: VolumeDevice, body: Int32Array, planes: Plane[], place: string): Float64Array {
  const { mesh, windings } = device,
    { topology } = mesh,
    others = matterOf(device),
    own = marksOf(mesh, body)[NODE];
  for (const { position } of windings.flatMap(({ coils }) => coils.flatMap((coil) => coil.elements()))) {
    const spot = locatorOf(mesh).find(position);
    if (spot) others[spot.cell] = 1;
  }
  for (const cell of body) others[cell] = 0;
  const touching = marked(others).find((cell) => mesh.nodesOf(cell).some((node) => own[node]));
  if (touching !== undefined) {
    throw new InputError(
      `${place}: the body touches other matter or a coil at ${
        showCell(mesh, touching)
      }. Air must surround it, at least one cell thick.`,
    );
  }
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
    weights = weightsAround(device, body, planes, place),
    map = new CellMap(mesh);
  const shell = indicesWhere(
    mesh.cellCount,
    (cell) => new Set(mesh.nodesOf(cell).map((node) => weights[node])).size > 1,
  );
  const points = batchesOf(mesh, shell, Math.max(1, order - 1)).flatMap(({ cells, rule }) =>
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
        return { point, gradient, sample: sampler.magnetic({ cell, place: rule.places[q] }) };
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
    for (const { point, gradient, sample } of points) {
      const b = vectorAt(sample(state, fields.fill(0)), 0), h = vectorAt(fields, 1);
      const part = plus(times(gradient, dot(b, h) / 2), h, -dot(b, gradient));
      [force, torque] = [plus(force, part), plus(torque, cross(minus(point, centre), part))];
    }
    force = across.reduce((vector, normal) => plus(vector, normal, -dot(vector, normal)), force);
    if (across.length > 0) torque = times(across[0], across.length > 1 ? 0 : dot(torque, across[0]));
    return [...force, ...plus(torque, cross(centre, force))];
  };
}

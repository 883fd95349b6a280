/** Ties between 3D meshes that share no nodes. They lie in air, where there is only the scalar potential (Wallinger, 2019). */
import { showPoint } from "../../../mesh/point.ts";
import { CellMap, showFace, tableAt } from "../../../mesh/volume/cell_map.ts";
import { areaOf, pointsOnSide } from "../../../mesh/volume/faces.ts";
import { FACE, marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { locatorOf } from "../../../mesh/volume/volume_locator.ts";
import { cellOfSide, SIDES } from "../../../mesh/volume/volume_topology.ts";
import { norm } from "../../../numerics/arrays.ts";
import { InputError } from "../../../numerics/errors.ts";
import { type Vector, vectorAt } from "../../../numerics/vector.ts";
import type { Interface } from "../../problem/interfaces.ts";
import { moved } from "../../problem/motion.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { Combination, Rows, Ties } from "../../system/terms.ts";
import { mortarRows, tiesFrom } from "../mortar.ts";
import type { EdgeSpace } from "./edge_space.ts";
import { matterOf } from "./free_coils.ts";

function refuseUnsuited(device: VolumeDevice, order: number): void {
  const { mesh, interfaces, motion, windings, applied, gates } = device,
    place = interfaces[0]?.place ?? "solve: motion";
  const onGates = marksOf(mesh, [], gates)[NODE], inMatter = marksOf(mesh, marked(matterOf(device)))[FACE];
  const touching = interfaces.flatMap(({ slave, master }) => [...slave, ...master])
    .find((face) => inMatter[face] || mesh.topology.nodesOfFace(face).some((node) => onGates[node]));
  const fault = interfaces.length === 0
    ? "needs an interface to slide along. Give one"
    : order > 0
    ? "takes only the lowest order in 3D. Leave order out"
    : interfaces.some(({ wraps }) => wraps)
    ? "has no ends in 3D. Mesh the whole turn"
    : touching !== undefined
    ? `touches matter or a flux gate at ${showFace(mesh, touching)}. Put it in the air, between flux walls`
    : motion && (applied.length > 0 || windings.some(({ coils }) => coils.length > 0))
    ? "turns in a field that is given in one frame. Mesh each coil, and impose no field"
    : undefined;
  if (fault) throw new InputError(`${place} ${fault}.`);
}

function interfaceRows(
  { mesh, motion }: VolumeDevice,
  space: EdgeSpace,
  { slave, master, mortar, place }: Interface,
): (position: number) => Rows {
  const { topology } = mesh, map = new CellMap(mesh), unknowns = space.firsts.nodal[NODE];
  const cellOf = (face: number): number => cellOfSide(topology.sides[2 * face]),
    beside = marksOf(mesh, [], master)[NODE];
  const sense = motion ? motion.moves[cellOf(slave[0])] - motion.moves[cellOf(master[0])] : 0;
  const masters = new Set(
    topology.pieces(mesh.zones.map((_, cell) => cell)).filter((piece) => piece.includes(cellOf(master[0])))
      .flatMap((piece) => [...piece]),
  );
  const faces = Array.from(mortar ? slave : [], (face) => {
    const side = topology.sides[2 * face], shape = mesh.shapeOf(cellOf(face));
    const points = pointsOnSide(map, side, 6).map(({ place, position, area }) => (
      {
        position,
        weight: norm(area),
        values: shape.faces[side % SIDES].map((k) => tableAt(shape, place)[4 * k]),
      }
    ));
    return { unknowns: topology.nodesOfFace(face).map((node) => unknowns[node]), points };
  });
  /** All the nodes of the master's cell count, as a point on a curved face lies a little off it. */
  const valueAt = (own: Vector, position: number): Combination => {
    const point = sense ? moved(motion!, own, sense * position) : own;
    const spot = locatorOf(mesh).find(
      point,
      (cell) => masters.has(cell) && mesh.nodesOf(cell).some((node) => beside[node]),
      0.2,
    );
    if (!spot) {
      throw new InputError(
        `${place}: at ${
          showPoint(point)
        } one side has none opposite. Draw the two on each other, and round about z.`,
      );
    }
    const table = tableAt(mesh.shapeOf(spot.cell), spot.place);
    return new Map(mesh.nodesOf(spot.cell).map((node, k) => [unknowns[node], table[4 * k]]));
  };
  return (position) =>
    mortar
      ? mortarRows(
        faces.map(({ unknowns, points }) => ({
          unknowns,
          points: points.map((point) => ({ ...point, master: valueAt(point.position, position) })),
        })),
        new Set(),
      )
      : new Map(
        Array.from(
          marked(marksOf(mesh, [], slave)[NODE]),
          (node) => [unknowns[node], valueAt(vectorAt(mesh.points, node), position)],
        ),
      );
}

export function turningTies(device: VolumeDevice, space: EdgeSpace): Ties | undefined {
  const { mesh, interfaces, motion } = device;
  if (interfaces.length === 0 && !motion) return undefined;
  refuseUnsuited(device, space.order);
  const nodes = mesh.topology.nodesOfFace(interfaces[0].slave[0]),
    radius = Math.max(...nodes.map((node) => norm(vectorAt(mesh.points, node).slice(0, 2))));
  const nudge = Math.min(0.02, 0.1 * Math.sqrt(norm(areaOf(mesh, nodes))) / radius);
  return tiesFrom(interfaces.map((joint) => interfaceRows(device, space, joint)), motion?.start ?? 0, nudge);
}

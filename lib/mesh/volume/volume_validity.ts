/** What makes a mesh in space unfit to solve on. */
import { extent, norm } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { minus, plus } from "../../numerics/vector.ts";
import { CellMap, showCell, showFace, tableOf } from "./cell_map.ts";
import { centreOf, TETRAHEDRON } from "./cell_shapes.ts";
import { pointsOnSide } from "./faces.ts";
import { locatorOf } from "./volume_locator.ts";
import type { VolumeMesh } from "./volume_mesh.ts";

/** Refuses a cell that is flat, or that its bends turn inside out. */
export function checkCells(mesh: VolumeMesh, place: string, remedy: string): VolumeMesh {
  const map = new CellMap(mesh);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { shape, curved } = map.load(cell),
      { tables } = tableOf(shape, curved ? 5 : shape === TETRAHEDRON ? 1 : 3);
    const [least, greatest] = extent(tables.map((table) => map.evaluate(table).determinant));
    const flat = !(Math.max(-least, greatest) > 1e-14 * norm(map.jacobian) ** 3);
    if (flat || least * greatest <= 0) {
      throw new InputError(
        `${place}: the cell at ${showCell(mesh, cell)} is ${flat ? "flat" : "turned inside out"}. ${remedy}`,
      );
    }
  }
  return mesh;
}

/** Refuses volumes that overlap, or touch without sharing their faces. */
export function checkJoined(mesh: VolumeMesh, place: string): void {
  const { crowded, outline, sides } = mesh.topology, map = new CellMap(mesh);
  const covered = (face: number): boolean => {
    const [{ cell, place, position }] = pointsOnSide(map, sides[2 * face], 1);
    const beyond = plus(position, map.push(minus(place, centreOf(map.shape))), 1e-3);
    return locatorOf(mesh).find(beyond, (other) => other !== cell, 1e-6) !== undefined;
  };
  const face = crowded >= 0 ? crowded : outline.find(covered);
  if (face === undefined) return;
  throw new InputError(
    `${place}: two volumes overlap, or touch without sharing their nodes, at ${showFace(mesh, face)}. ` +
      "Join them in Gmsh with BooleanFragments or Coherence.",
  );
}

/** Whether more than one cell in twenty is at least some ten times as long as it is thick. */
export function hasThinCells(mesh: VolumeMesh): boolean {
  const map = new CellMap(mesh);
  const thin = mesh.zones.filter((_, cell) => {
    const { jacobian, covariant } = map.load(cell).evaluate(tableOf(map.shape, 1).tables[0]);
    return norm(jacobian) * norm(covariant) > 20;
  });
  return thin.length > mesh.cellCount / 20;
}

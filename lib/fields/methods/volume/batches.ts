/** Cells of one shape under one rule, which is what a set of points needs. */
import { CellMap, tableAt, type TabledRule, tableOf } from "../../../mesh/volume/cell_map.ts";
import { TETRAHEDRON } from "../../../mesh/volume/cell_shapes.ts";
import { type FacePoint, pointsOnSide } from "../../../mesh/volume/faces.ts";
import { cellOfSide, SIDES } from "../../../mesh/volume/volume_topology.ts";
import type { VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import type { VectorField } from "../../problem/volume/directions.ts";

export interface Batch {
  cells: Int32Array;
  rule: TabledRule;
}

/** For products of two fields of some degree on straight tetrahedra. Cells with different keys are kept apart. */
export function batchesOf(
  mesh: VolumeMesh,
  cells: Iterable<number>,
  degree: number,
  keyOf?: (cell: number) => unknown,
): Batch[] {
  const map = new CellMap(mesh);
  const ruleOf = (cell: number): TabledRule => {
    const { shape, curved } = map.load(cell);
    return tableOf(
      shape,
      shape === TETRAHEDRON ? 2 * degree + (curved ? 1 : 0) || 1 : Math.max(2, 2 * degree),
    );
  };
  return [...keyOf ? Map.groupBy(cells, keyOf).values() : [cells]].flatMap((own) =>
    Array.from(Map.groupBy(own, ruleOf), ([rule, members]) => ({ rule, cells: Int32Array.from(members) }))
  );
}

/** The same for points on some sides of cells. Their volumes mean nothing, and `facePoints` has their areas. */
export function sideBatchesOf(
  mesh: VolumeMesh,
  sides: Iterable<number>,
  degree: number,
  keyOf?: (cell: number) => unknown,
): (Batch & { facePoints: FacePoint[] })[] {
  const map = new CellMap(mesh);
  const alike = (side: number): string =>
    `${side % SIDES} ${mesh.shapeOf(cellOfSide(side)).name} ${keyOf?.(cellOfSide(side))}`;
  return Array.from(Map.groupBy(sides, alike).values(), (own) => {
    const shape = mesh.shapeOf(cellOfSide(own[0])),
      places = pointsOnSide(map, own[0], degree).map(({ place }) => place);
    const rule = {
      shape,
      degree,
      places,
      weights: places.map(() => 1),
      tables: places.map((place) => tableAt(shape, place)),
    };
    return {
      cells: Int32Array.from(own, cellOfSide),
      rule,
      facePoints: own.flatMap((side) => pointsOnSide(map, side, degree)),
    };
  });
}

/** A function of the place at each point. */
export function sampleOn(
  mesh: VolumeMesh,
  { cells, rule: { tables } }: Batch,
  field: VectorField,
): Float64Array {
  const map = new CellMap(mesh), values = new Float64Array(3 * cells.length * tables.length);
  cells.forEach((cell, n) => {
    map.load(cell);
    tables.forEach((table, q) => values.set(field(map.evaluate(table).point), 3 * (n * tables.length + q)));
  });
  return values;
}

/** Σ volume·one·other over vectors at points. */
export function integralOf(volumes: Float64Array, one: Float64Array, other: Float64Array): number {
  let total = 0;
  for (let k = 0, dimension = one.length / volumes.length; k < one.length; k++) {
    total += volumes[Math.floor(k / dimension)] * one[k] * other[k];
  }
  return total;
}

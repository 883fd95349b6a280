/** First-order elements for the temperature, whose unknowns are the mesh's own nodes. */
import { endsOf } from "../../mesh/mesh.ts";
import { distance } from "../../mesh/point.ts";
import { pointsOnSide } from "../../mesh/volume/faces.ts";
import { CellMap, tableAt } from "../../mesh/volume/cell_map.ts";
import { cellOfSide } from "../../mesh/volume/volume_topology.ts";
import { norm } from "../../numerics/arrays.ts";
import { TRIANGLE_RULES } from "../../numerics/quadrature.ts";
import { Space } from "../methods/fem/space.ts";
import type { MagneticPart } from "../methods/method.ts";
import { type Batch, batchesOf } from "../methods/volume/batches.ts";
import { EdgeSpace, everywhere } from "../methods/volume/edge_space.ts";
import type { Device } from "../problem/problem.ts";
import type { Region } from "../problem/regions.ts";
import type { Thermal } from "../problem/thermal.ts";
import type { VolumeDevice } from "../problem/volume/volume_problem.ts";
import { allocatePoints, type Points, scatter } from "../system/points.ts";

/** A region that is heated. Its volume and its free surface are lumped at the nodes. */
export interface Piece {
  thermal: Thermal;
  gradients: Points[];
  volumes: Float64Array;
  areas: Float64Array;
}

export interface Body {
  pieces: Piece[];
  /** Points of unit volume that give the temperature where a part of the field has its own. */
  valuesAt(part: MagneticPart): Points;
}

/** Each cell has the same `shares` of its nodes at its points. */
export function nodalPoints(nodes: number[][], shares: number[][]): Points {
  const points = allocatePoints(nodes.length, shares.length, shares[0].length, 1), flat = shares.flat();
  points.unknowns.set(nodes.flat());
  points.volumes.fill(1);
  nodes.forEach((_, n) => points.operator.set(flat, n * flat.length));
  return points;
}

function lumped(lists: Points[], count: number): Float64Array {
  const volumes = new Float64Array(count);
  for (const points of lists) scatter(points, Float64Array.of(1), volumes, 0);
  return volumes;
}

export function planeBody(device: Device): Body {
  const { mesh, regions, regionIndex, axisymmetric, depth } = device, space = new Space(device, 1, false);
  const cornersOf = (cells: Int32Array): number[][] =>
    Array.from(cells, (cell) => [...mesh.triangles.subarray(3 * cell, 3 * cell + 3)]);
  space.number();
  const pieceOf = ({ cells, thermal }: Region): Piece => {
    const unknowns = Int32Array.from(cornersOf(cells).flat()), areas = new Float64Array(mesh.nodeCount);
    for (const side of Array.from(cells).flatMap((cell) => [3 * cell, 3 * cell + 1, 3 * cell + 2])) {
      const twin = mesh.topology.twins[side], ends = endsOf(mesh, side);
      if (twin < 0 || regions[regionIndex[Math.floor(twin / 3)]].thermal) continue;
      [side, twin].forEach((own, k) =>
        areas[mesh.triangles[own]] += distance(...ends) *
          (axisymmetric ? Math.PI * (2 * ends[k][0] + ends[1 - k][0]) / 3 : depth / 2)
      );
    }
    const values = space.points(cells, TRIANGLE_RULES[2], 1, ({ values }, _, k) => values[k]);
    const slopes = space.points(cells, TRIANGLE_RULES[1], 2, ({ dx, dy }, i, k) => (i ? dy : dx)[k]);
    return {
      thermal: thermal!,
      gradients: [{ ...slopes, unknowns }],
      volumes: lumped([{ ...values, unknowns }], mesh.nodeCount),
      areas,
    };
  };
  return {
    pieces: regions.filter(({ thermal }) => thermal).map(pieceOf),
    valuesAt: ({ cells, points: { perCell } }) =>
      nodalPoints(
        cornersOf(cells!),
        Object.values(TRIANGLE_RULES).find(({ weights }) => weights.length === perCell)!.points,
      ),
  };
}

/** The outline is a plane of symmetry, through which no heat goes, unless space is `open` beyond it. */
export function volumeBody({ mesh, regions, regionIndex, copies }: VolumeDevice, open: boolean): Body {
  const space = new EdgeSpace(mesh, 0, { nodal: everywhere(mesh) }, { copies }),
    map = new CellMap(mesh),
    { sides } = mesh.topology;
  const regionAt = (k: number): Region | undefined => regions[regionIndex[cellOfSide(sides[k])]];
  const valuesAt = ({ cells, rule }: Batch): Points =>
    nodalPoints(
      Array.from(cells, (cell) => mesh.nodesOf(cell)),
      rule.tables.map((table) => rule.shape.corners.map((_, k) => table[4 * k])),
    );
  const pieceOf = (region: Region): Piece => {
    const batches = batchesOf(mesh, region.cells, 1),
      gradients = batches.map((batch) => space.points(batch, ["nodal"], "value"));
    const areas = new Float64Array(mesh.nodeCount);
    for (
      const side of sides.filter((_, k) =>
        regionAt(k) === region && (regionAt(k ^ 1) ? !regionAt(k ^ 1)!.thermal : open)
      )
    ) {
      for (const { cell, place, area } of pointsOnSide(map, side, 2)) {
        const table = tableAt(mesh.shapeOf(cell), place);
        mesh.nodesOf(cell).forEach((node, k) => areas[node] += copies * norm(area) * Math.abs(table[4 * k]));
      }
    }
    const volumes = lumped(
      batches.map((batch, n) => ({ ...valuesAt(batch), volumes: gradients[n].volumes })),
      mesh.nodeCount,
    );
    return { thermal: region.thermal!, gradients, volumes, areas };
  };
  return {
    pieces: regions.filter(({ thermal }) => thermal).map(pieceOf),
    valuesAt: (part) => valuesAt(part as MagneticPart & Batch),
  };
}

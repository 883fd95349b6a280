/** The cells of a mesh in space as VTK has them, and the fields at their centres. */
import type { VolumeReadings } from "../fields/results/volume/volume_readings.ts";
import type { State } from "../fields/system/state.ts";
import { CellMap, tableOf } from "../mesh/volume/cell_map.ts";
import { centreOf } from "../mesh/volume/cell_shapes.ts";
import type { VolumeMesh } from "../mesh/volume/volume_mesh.ts";
import { tabulate } from "../numerics/arrays.ts";
import type { Cells } from "./vtk_xml.ts";

/** The straight and the curved type; the order of the corners, upright and mirrored; and that of the edges. */
const LAYOUTS = {
  tetrahedra: { types: [10, 24], orders: ["0123", "0213"], edges: "01 12 20 03 13 23" },
  prisms: { types: [13, 26], orders: ["021354", "012345"], edges: "01 12 20 34 45 53 03 14 25" },
  hexahedra: {
    types: [12, 25],
    orders: ["01234567", "03214765"],
    edges: "01 12 23 30 45 56 67 74 04 15 26 37",
  },
};

/** If any edge is curved, all have a node at their middle. */
export function volumeCells(mesh: VolumeMesh): Cells {
  const { nodeCount, points, bends, topology } = mesh,
    { edges } = topology,
    map = new CellMap(mesh),
    curved = bends.length > 0;
  const connectivity: number[] = [],
    offsets = new Int32Array(mesh.cellCount),
    types = new Uint8Array(mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { shape, determinant } = map.load(cell).evaluate(tableOf(map.shape, 1).tables[0]),
      layout = LAYOUTS[shape.name],
      own = mesh.nodesOf(cell);
    const corners = Array.from(layout.orders[Number(determinant < 0)], (k) => own[Number(k)]);
    const middles = curved
      ? layout.edges.split(" ").map(([from, to]) =>
        nodeCount + topology.edgeBetween(corners[Number(from)], corners[Number(to)])
      )
      : [];
    offsets[cell] = connectivity.push(...corners, ...middles);
    types[cell] = layout.types[Number(curved)];
  }
  const middleAt = (k: number): number =>
    bends[k] +
    (points[3 * edges[2 * Math.floor(k / 3)] + k % 3] +
        points[3 * edges[2 * Math.floor(k / 3) + 1] + k % 3]) / 2;
  const all = tabulate(
    points.length + bends.length,
    (k) => k < points.length ? points[k] : middleAt(k - points.length),
  );
  return { points: all, connectivity: Int32Array.from(connectivity), offsets, types };
}

/** For each state: B, H and J. */
export function fieldsAtCentres(
  { device: { mesh }, sampler }: VolumeReadings,
  states: State[],
): Float64Array[][] {
  const lists = states.map(() => [0, 1, 2].map(() => new Float64Array(3 * mesh.cellCount))),
    fields = new Float64Array(9);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const spot = { cell, place: centreOf(mesh.shapeOf(cell)) },
      magnetic = sampler.magnetic(spot),
      electric = sampler.electric(spot);
    states.forEach((state, n) => {
      electric(state, magnetic(state, fields.fill(0)));
      lists[n].forEach((list, k) => list.set(fields.subarray(3 * k, 3 * k + 3), 3 * cell));
    });
  }
  return lists;
}

/**
 * The three components of A at the nodes of 8- or 20-node hexahedra, with no gauge (Alhamadi). The normal component is
 * continuous too, which costs accuracy at iron; it is a baseline for the edge elements.
 */
import { CellMap, showCell, tableOf } from "../../../mesh/volume/cell_map.ts";
import { HEXAHEDRON } from "../../../mesh/volume/cell_shapes.ts";
import { areaOf } from "../../../mesh/volume/faces.ts";
import { marked } from "../../../mesh/volume/marks.ts";
import type { VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { dot } from "../../../numerics/arrays.ts";
import { InputError } from "../../../numerics/errors.ts";
import {
  AXES,
  axesAlong,
  blend,
  cross,
  plus,
  times,
  unit,
  type Vector,
  vectorAt,
} from "../../../numerics/vector.ts";
import type { VectorField } from "../../problem/volume/directions.ts";
import { allocatePoints, type Points, scatter } from "../../system/points.ts";
import { appliedFieldOf } from "./applied_field.ts";
import { type Batch, sampleOn } from "./batches.ts";
import { fieldsOfCochain } from "./edge_space.ts";
import { flowsOf } from "./flow.ts";
import { combinationOf, freeCoilsOf, matterOf, ownField } from "./free_coils.ts";
import { linkFreeCoils } from "./coil_loads.ts";
import { isAir, partOf } from "./parts.ts";
import { meshedSource } from "./source_fields.ts";
import type { VolumeDiscretisation, VolumeMethod } from "./volume_method.ts";

/** Walls whose normals differ by more than 30° meet in an edge. */
const SMOOTH = Math.cos(Math.PI / 6);

/** The value and the gradient of each node's function. The middles of the edges take their share from the corners. */
function nodalTable(table: Float64Array, order: number): Float64Array {
  const own = table.slice(0, order === 1 ? 32 : 80);
  HEXAHEDRON.edges.slice(0, 12 * (order - 1)).forEach((ends, edge) => {
    for (const corner of ends) {
      for (let k = 0; k < 4; k++) own[4 * corner + k] -= table[4 * (8 + edge) + k] / 2;
    }
  });
  return own;
}

/** Node n has the unknowns from 3n on. The middles of the edges follow the corners. */
export class NodalSpace {
  readonly nodeCount: number;
  /** On a wall the unknowns lie along two tangents and the normal. */
  readonly axes: Map<number, readonly Vector[]> = new Map();

  constructor(
    private readonly mesh: VolumeMesh,
    private readonly order: number,
    private readonly copies = 1,
  ) {
    this.nodeCount = mesh.nodeCount + (order - 1) * mesh.edgeCount;
  }

  nodesOf(cell: number): number[] {
    const { mesh } = this;
    return [
      ...mesh.nodesOf(cell),
      ...HEXAHEDRON.edges.slice(0, 12 * (this.order - 1)).map((_, k) =>
        mesh.nodeCount + mesh.topology.edgeOf(cell, k)
      ),
    ];
  }

  nodesOn(face: number): number[] {
    const { topology, nodeCount } = this.mesh, corners = topology.nodesOfFace(face);
    return this.order === 1 ? corners : [
      ...corners,
      ...corners.map((node, k) => nodeCount + topology.edgeBetween(node, corners[(k + 1) % 4])),
    ];
  }

  /** Turns the axes on some faces, and gives the unknowns along them. */
  holdAlong(faces: number[]): number[] {
    const normals = new Map<number, Vector[]>();
    for (const face of faces) {
      const normal = unit(areaOf(this.mesh, this.mesh.topology.nodesOfFace(face)));
      for (const node of this.nodesOn(face)) normals.set(node, [...normals.get(node) ?? [], normal]);
    }
    return [...normals].flatMap(([node, list]) => {
      const cosines = list.map((normal) => dot(normal, list[0]));
      if (cosines.some((cosine) => Math.abs(cosine) < SMOOTH)) return [3 * node, 3 * node + 1, 3 * node + 2];
      this.axes.set(node, axesAlong(unit(blend(list, cosines.map(Math.sign))), 2));
      return [3 * node, 3 * node + 1];
    });
  }

  /** Writes a field's values at some nodes. */
  interpolate(field: VectorField, nodes: Iterable<number>, vector: Float64Array): Float64Array {
    const { points, bends, nodeCount, topology: { edges } } = this.mesh;
    for (const node of nodes) {
      const edge = node - nodeCount, ends = edge < 0 ? [node] : [edges[2 * edge], edges[2 * edge + 1]];
      const chord = blend(ends.map((end) => vectorAt(points, end)));
      const value = field(edge < 0 || bends.length === 0 ? chord : plus(chord, vectorAt(bends, edge)));
      (this.axes.get(node) ?? AXES).forEach((axis, i) => vector[3 * node + i] = dot(value, axis));
    }
    return vector;
  }

  points({ cells, rule }: Batch, quantity: "value" | "curl"): Points {
    const tables = rule.tables.map((table) => nodalTable(table, this.order)),
      width = 3 * tables[0].length / 4;
    const points = allocatePoints(cells.length, tables.length, width, 3), map = new CellMap(this.mesh);
    cells.forEach((cell, n) => {
      const nodes = this.nodesOf(cell);
      points.unknowns.set(nodes.flatMap((node) => [3 * node, 3 * node + 1, 3 * node + 2]), n * width);
      map.load(cell);
      tables.forEach((table, q) => {
        const point = n * tables.length + q, { covariant, determinant } = map.evaluate(rule.tables[q]);
        const rows = [0, 1, 2].map((i) => vectorAt(covariant, i));
        points.volumes[point] = this.copies * rule.weights[q] * Math.abs(determinant);
        nodes.forEach((node, k) => {
          const slope = table.subarray(4 * k + 1), gradient = vectorAt(rows.map((row) => dot(row, slope)), 0);
          (this.axes.get(node) ?? AXES).forEach((axis, j) => {
            const vector = quantity === "curl" ? cross(gradient, axis) : times(axis, table[4 * k]);
            for (let i = 0; i < 3; i++) points.operator[(3 * point + i) * width + 3 * k + j] = vector[i];
          });
        });
      });
    });
    return points;
  }
}

export const nodalPotential: VolumeMethod = (device, order) => {
  const { mesh, regions, windings, copies } = device, rule = tableOf(HEXAHEDRON, 5);
  const other = mesh.zones.findIndex((_, cell) => mesh.shapeOf(cell) !== HEXAHEDRON),
    solid = windings.find(({ solid }) => solid);
  if (other >= 0 || solid) {
    const cause = solid
      ? `${solid.place} is solid`
      : `solve: the mesh has ${mesh.shapeOf(other).name}, as at ${showCell(mesh, other)}`;
    throw new InputError(
      `${cause}, but "nodal" takes only hexahedra and stranded windings. Use method: "fem".`,
    );
  }
  const space = new NodalSpace(mesh, order, copies), { components, checks } = appliedFieldOf(device);
  const firstExtra = 3 * space.nodeCount,
    size = firstExtra + components.length,
    held = space.holdAlong([...device.walls, ...device.applied]);
  const curls = regions.map((region) => ({
    region,
    points: space.points({ cells: region.cells, rule }, "curl"),
  }));
  const imposed = new Set([...device.applied].flatMap((face) => space.nodesOn(face)));
  const prescribed = components.map(({ source, potential }, n) => {
    const values = space.interpolate(potential, imposed, new Float64Array(size));
    return {
      source,
      shares: new Map(held.map((unknown) => [unknown, values[unknown]])).set(firstExtra + n, 1),
    };
  });
  const matter = new Set([...marked(matterOf(device))].flatMap((cell) => space.nodesOf(cell)));
  const carried = new Map(
    freeCoilsOf(device).map((winding) => {
      const values = space.interpolate(ownField(winding, "a"), matter, new Float64Array(size));
      for (const unknown of held) values[unknown] = 0;
      return [winding, values];
    }),
  );
  const { linkages, ...inAir } = linkFreeCoils(device, carried, {
    order: 0,
    curls,
    finely: (cells) => [{ batch: { cells, rule }, points: space.points({ cells, rule }, "curl") }],
    applied: components,
    firstExtra,
  });

  // With no gauge the current must have no divergence at all, which the curl of an edge field ensures.
  const strands: VolumeDiscretisation["strands"] = [];
  for (const [winding, flows] of Map.groupBy(flowsOf(device, 0), ({ winding }) => winding)) {
    const batch = { cells: Int32Array.from(flows.flatMap(({ cells }) => [...cells])), rule },
      source = meshedSource(device, flows);
    const density = winding.density
      ? sampleOn(mesh, batch, winding.density).map((value) => winding.turns * value)
      : fieldsOfCochain(mesh, batch, source, "curl");
    const load = new Float64Array(size);
    scatter(space.points(batch, "value"), density, load);
    linkages.set(winding, combinationOf(load));
    strands.push({ ...batch, winding, density });
  }
  return {
    order,
    size,
    input: "b",
    magnetic: curls.map(({ region, points }) =>
      partOf(device, region, { cells: region.cells, rule }, points, isAir(region))
    ),
    conducting: [],
    strands,
    carried,
    linkages: new Map(windings.map((winding) => [winding, linkages.get(winding)!])),
    ...inAir,
    held: [...held, ...components.map((_, n) => firstExtra + n)],
    prescribed,
    loads: [],
    checks,
    anchors: [],
    structure: {
      lowest: size,
      interior: size,
      owners: new Int32Array(size),
      gradients: new Uint8Array(size),
      subspaces: () => [],
    },
  };
};

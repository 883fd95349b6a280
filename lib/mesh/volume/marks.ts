/** Which nodes, edges, faces and cells belong to some cells or faces. */
import { indicesWhere } from "../../numerics/arrays.ts";
import type { VolumeMesh } from "./volume_mesh.ts";

/** A flag for each node, for each edge, for each face and for each cell. */
export type Marks = readonly [Uint8Array, Uint8Array, Uint8Array, Uint8Array];

export const NODE = 0, EDGE = 1, FACE = 2, CELL = 3;

export function marksOf(mesh: VolumeMesh, cells: Iterable<number>, faces: Iterable<number> = []): Marks {
  const { topology, starts, corners } = mesh;
  const marks = [mesh.nodeCount, topology.edgeCount, topology.faceCount, mesh.cellCount].map((n) =>
    new Uint8Array(n)
  );
  for (const cell of cells) {
    const shape = mesh.shapeOf(cell);
    for (let k = starts[cell]; k < starts[cell + 1]; k++) marks[NODE][corners[k]] = 1;
    for (let k = 0; k < shape.edges.length; k++) marks[EDGE][topology.edgeOf(cell, k)] = 1;
    for (let k = 0; k < shape.faces.length; k++) marks[FACE][topology.faceOf(cell, k)] = 1;
    marks[CELL][cell] = 1;
  }
  for (const face of faces) {
    marks[FACE][face] = 1;
    topology.nodesOfFace(face).forEach((node, k, nodes) => {
      marks[NODE][node] = marks[EDGE][topology.edgeBetween(node, nodes[(k + 1) % nodes.length])] = 1;
    });
  }
  return marks as unknown as Marks;
}

export const marked = (flags: Uint8Array): Int32Array => indicesWhere(flags.length, (n) => flags[n] !== 0);

/** Trees of boxes around the rows and the columns, and the pairs of them that lie far enough apart. */
import type { Functionals } from "./operator.ts";

export interface Cluster {
  /** A run of the tree's order, which starts at `first`. */
  members: Int32Array;
  first: number;
  box: number[];
  diameter: number;
  children: Cluster[];
}

/** Boxes are far apart if neither is wider than this many times the gap between them. */
const NEARNESS = 2;

/** Halves each box across its longest side. */
export function clustersOf({ boxes }: Functionals, leaf: number): Cluster {
  const split = (members: Int32Array, first: number): Cluster => {
    const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    for (const n of members) {
      for (let k = 0; k < 6; k++) box[k] = (k < 3 ? Math.min : Math.max)(box[k], boxes[6 * n + k]);
    }
    const sides = [0, 1, 2].map((i) => box[3 + i] - box[i]),
      axis = sides.indexOf(Math.max(...sides)),
      half = members.length >> 1;
    const cluster = { members, first, box, diameter: Math.hypot(...sides), children: [] };
    if (members.length <= leaf) return cluster;
    members.sort((a, b) =>
      boxes[6 * a + axis] + boxes[6 * a + 3 + axis] - boxes[6 * b + axis] - boxes[6 * b + 3 + axis]
    );
    return {
      ...cluster,
      children: [split(members.subarray(0, half), first), split(members.subarray(half), first + half)],
    };
  };
  return split(new Int32Array(boxes.length / 6).map((_, n) => n), 0);
}

/** Visits blocks that tile the matrix, or its upper half if the two trees are one. */
export function eachBlock(
  row: Cluster,
  column: Cluster,
  visit: (row: Cluster, column: Cluster, far: boolean) => void,
): void {
  const gap = Math.hypot(
    ...[0, 1, 2].map((i) => Math.max(0, row.box[i] - column.box[3 + i], column.box[i] - row.box[3 + i])),
  );
  const far = gap > 0 && Math.max(row.diameter, column.diameter) <= NEARNESS * gap;
  if (far || row.children.length + column.children.length === 0) return visit(row, column, far);
  const partsOf = (own: Cluster, other: Cluster): Cluster[] =>
    own.children.length > 0 && (other.children.length === 0 || 1.5 * own.diameter >= other.diameter)
      ? own.children
      : [own];
  partsOf(row, column).forEach((one, i) =>
    partsOf(column, row).forEach((other, j) => (row !== column || i <= j) && eachBlock(one, other, visit))
  );
}

/** Chebyshev's points along each side of a box: as many as interpolation to an accuracy needs, or its derivative. */
export function gridOf({ box, diameter }: Cluster, accuracy: number, derivative: boolean): number[][] {
  return [0, 1, 2].map((i) => {
    const width = Math.max(box[3 + i] - box[i], 1e-3 * diameter), reach = 2 * diameter / (NEARNESS * width);
    const count = width === 0
      ? 1
      : Math.max(1, Math.ceil(Math.log(0.1 / accuracy) / (1.5 * Math.asinh(reach)))) + Number(derivative);
    return Array.from(
      { length: count },
      (_, k) => (box[i] + box[3 + i]) / 2 + width / 2 * Math.cos(Math.PI * (k + 0.5) / count),
    );
  });
}

/** Points, as functionals that take a function's value. */
export type Nodes = Functionals & { all: Int32Array };

function nodesAt(points: Float64Array): Nodes {
  const starts = new Int32Array(points.length / 4 + 1).map((_, n) => n);
  return { starts, points, boxes: new Float64Array(), all: starts.subarray(0, -1) };
}

export function nodesOf([xs, ys, zs]: number[][]): Nodes {
  return nodesAt(Float64Array.from(xs.flatMap((x) => ys.flatMap((y) => zs.flatMap((z) => [x, y, z, 1])))));
}

/**
 * Some of a cluster's own points, each the farthest from those before. On a surface they serve a cross better than a
 * grid that fills the box. For a normal derivative they lie a little off the surface, on both sides.
 */
export function samplesOf(
  { starts, points, normals }: Functionals,
  { members, diameter }: Cluster,
  most: number,
): Nodes {
  const candidates: number[] = [], every = Math.ceil(members.length / (4 * most));
  for (let n = 0; n < members.length; n += every) {
    for (
      let q = starts[members[n]], step = Math.ceil((starts[members[n] + 1] - q) / 6);
      q < starts[members[n] + 1];
      q += step
    ) {
      const lift = normals ? (candidates.length % 2 - 0.5) * 0.08 * diameter : 0;
      for (let i = 0; i < 3; i++) {
        candidates.push(points[4 * q + i] + (normals ? lift * normals[3 * q + i] : 0));
      }
    }
  }
  const gaps = new Float64Array(candidates.length / 3).fill(Infinity),
    chosen = new Float64Array(4 * Math.min(most, gaps.length)).fill(1);
  for (let at = 0, next = 0; at < chosen.length; at += 4) {
    const x = chosen[at] = candidates[3 * next],
      y = chosen[at + 1] = candidates[3 * next + 1],
      z = chosen[at + 2] = candidates[3 * next + 2];
    for (let n = 0, widest = -1; n < gaps.length; n++) {
      const dx = candidates[3 * n] - x, dy = candidates[3 * n + 1] - y, dz = candidates[3 * n + 2] - z;
      if ((gaps[n] = Math.min(gaps[n], dx * dx + dy * dy + dz * dz)) > widest) widest = gaps[next = n];
    }
    // Neighbours share points, and one that came twice would end a cross too soon.
    if (gaps[next] < 1e-6 * diameter ** 2) return nodesAt(chosen.subarray(0, at + 4));
  }
  return nodesAt(chosen);
}

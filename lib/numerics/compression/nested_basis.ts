/** Lagrange's polynomials on each cluster's grid, where a parent's are sums of its children's (Hackbusch and Börm, 2002). */
import { type Cluster, gridOf, type Nodes, nodesOf } from "./clusters.ts";
import { DENSE_PRODUCTS, type Functionals } from "./operator.ts";

interface Entry {
  nodes: Nodes;
  /** Of its coefficients among all. */
  first: number;
  /** What each member makes of each polynomial; or for each child, their values at its nodes. */
  matrices: Float32Array[];
}

/** The value and the slope of each polynomial. */
function lagrange(nodes: number[], x: number): number[][] {
  return nodes.map((node) =>
    nodes.reduce(
      ([value, slope], other) =>
        other === node
          ? [value, slope]
          : [value * (x - other) / (node - other), (slope * (x - other) + value) / (node - other)],
      [1, 0],
    )
  );
}

function appliedTo(
  grid: number[][],
  { starts, points, normals }: Functionals,
  members: Int32Array,
): Float32Array {
  const rank = grid[0].length * grid[1].length * grid[2].length,
    matrix = new Float64Array(members.length * rank);
  members.forEach((member, n) => {
    for (let q = starts[member]; q < starts[member + 1]; q++) {
      const [xs, ys, zs] = grid.map((nodes, i) => lagrange(nodes, points[4 * q + i])),
        weight = points[4 * q + 3];
      let at = n * rank;
      for (const [x, dx] of xs) {
        for (const [y, dy] of ys) {
          const level = weight * (normals ? normals[3 * q] * dx * y + normals[3 * q + 1] * x * dy : x * y),
            rise = normals ? weight * normals[3 * q + 2] * x * y : 0;
          for (let k = 0; k < zs.length; k++) matrix[at++] += level * zs[k][0] + rise * zs[k][1];
        }
      }
    }
  });
  return Float32Array.from(matrix);
}

export class NestedBasis {
  /** Children come before their parents. */
  readonly entries: Map<Cluster, Entry> = new Map();
  size = 0;
  bytes = 0;

  constructor(functionals: Functionals, root: Cluster, accuracy: number) {
    const add = (cluster: Cluster): Entry => {
      const grid = gridOf(cluster, accuracy, !!functionals.normals), below = cluster.children.map(add);
      const matrices = below.length > 0
        ? below.map(({ nodes }) => appliedTo(grid, nodes, nodes.all))
        : [appliedTo(grid, functionals, cluster.members)];
      const entry = { nodes: nodesOf(grid), first: this.size, matrices };
      this.size += entry.nodes.all.length;
      for (const { byteLength } of matrices) this.bytes += byteLength;
      this.entries.set(cluster, entry);
      return entry;
    };
    add(root);
  }

  /** The coefficients of a vector in the tree's order. */
  up(x: Float64Array, lanes: 1 | 4): Float64Array {
    const coefficients = new Float64Array(lanes * this.size), addDense = DENSE_PRODUCTS[lanes];
    this.entries.forEach(({ nodes, first, matrices }, { children, first: at }) =>
      matrices.forEach((matrix, n) =>
        addDense(
          matrix,
          nodes.all.length,
          children[n] ? coefficients : x,
          this.entries.get(children[n])?.first ?? at,
          coefficients,
          first,
          true,
        )
      )
    );
    return coefficients;
  }

  /** Adds what coefficients stand for to such a vector. */
  down(coefficients: Float64Array, y: Float64Array, lanes: 1 | 4): void {
    const addDense = DENSE_PRODUCTS[lanes];
    for (const [{ children, first: at }, { nodes, first, matrices }] of [...this.entries].reverse()) {
      matrices.forEach((matrix, n) =>
        addDense(
          matrix,
          nodes.all.length,
          coefficients,
          first,
          children[n] ? coefficients : y,
          this.entries.get(children[n])?.first ?? at,
          false,
        )
      );
    }
  }
}

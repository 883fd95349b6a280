/**
 * Fields along edges whose circulation round each face is given: zero, or a current. A spanning tree takes up the
 * gradients, and the rest follows face by face (Webb and Forghani, 1989). Where that sticks, an edge becomes a
 * parameter. The parameters that no face fixes stand for the ways round the holes, so no cuts are needed.
 */
import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import { placesOf } from "../../numerics/sparse/pattern.ts";
import type { VolumeMesh } from "./volume_mesh.ts";

export interface Cochains {
  /** Holding these edges and the `pivots` at zero leaves no field without circulation. */
  tree: number[];
  pivots: number[];
  /** For each pivot, such a field that is no gradient. */
  loops: Float64Array[];
  /** The field with the given circulations, unless they contradict each other. */
  source?: Float64Array;
}

/** A value as a sum of parameters. */
type Sum = Map<number, number>;

const GIVEN = -1, NOTHING: Sum = new Map();

function added(sum: Sum, other: Sum, factor: number, least: number): Sum {
  if (other.size === 0) return sum;
  const result = new Map(sum);
  other.forEach((weight, parameter) => {
    const total = (result.get(parameter) ?? 0) + factor * weight;
    if (Math.abs(total) > (parameter === GIVEN ? least : 1e-9)) result.set(parameter, total);
    else result.delete(parameter);
  });
  return result.size > 0 ? result : NOTHING;
}

/** Breadth first, which keeps the ways along it short. Nodes that zero edges join count as one. */
export function spanningTree(
  { topology: { edges }, nodeCount }: VolumeMesh,
  used: Uint8Array,
  zero: Uint8Array,
): number[] {
  const sets = new DisjointSets(nodeCount), { starts, places } = placesOf(edges, nodeCount);
  const seen = new Uint8Array(nodeCount), tree: number[] = [];
  zero.forEach((isZero, edge) => isZero && used[edge] && sets.join(edges[2 * edge], edges[2 * edge + 1]));
  for (let root = 0; root < nodeCount; root++) {
    const queue = seen[root] ? [] : [root];
    for (const node of queue) {
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        const other = edges[places[k] ^ 1];
        if (!used[places[k] >> 1]) continue;
        if (sets.join(node, other)) tree.push(places[k] >> 1);
        if (!seen[other]) queue.push(other);
        seen[other] = 1;
      }
    }
  }
  return tree;
}

/** On the edges of `faces`, and with none along the edges that are `zero`. `currents` go by face, as `nodesOfFace` runs. */
export function cochainsOn(
  mesh: VolumeMesh,
  faces: Int32Array,
  zero: Uint8Array,
  currents?: Float64Array,
): Cochains {
  const { topology } = mesh, { edgeCount } = topology, used = new Uint8Array(edgeCount);
  const rims = new Int32Array(4 * faces.length).fill(-1), signs = new Int8Array(rims.length);
  faces.forEach((face, n) =>
    topology.nodesOfFace(face).forEach((node, k, nodes) => {
      const next = nodes[(k + 1) % nodes.length];
      used[rims[4 * n + k] = topology.edgeBetween(node, next)] = 1;
      signs[4 * n + k] = node < next ? 1 : -1;
    })
  );
  const tree = spanningTree(mesh, used, zero), { starts, places } = placesOf(rims, edgeCount);
  const largest = currents?.reduce((most, current) => Math.max(most, Math.abs(current)), 0) ?? 0,
    least = 1e-12 * largest;
  const values = new Array<Sum | undefined>(edgeCount).fill(undefined), ready: number[] = [];
  const open = new Int8Array(faces.length).map((_, n) => rims[4 * n + 3] < 0 ? 3 : 4);
  const settle = (edge: number, value: Sum): void => {
    values[edge] = value;
    for (let k = starts[edge]; k < starts[edge + 1]; k++) {
      if (--open[places[k] >> 2] === 1) ready.push(places[k] >> 2);
    }
  };
  /** The circulation of the settled edges, less the current. */
  const excess = (n: number): Sum => {
    let sum = currents?.[faces[n]] ? new Map([[GIVEN, -currents[faces[n]]]]) : NOTHING;
    for (let k = 4 * n; k < 4 * n + 4 && rims[k] >= 0; k++) {
      sum = added(sum, values[rims[k]] ?? NOTHING, signs[k], least);
    }
    return sum;
  };
  for (const edge of tree) settle(edge, NOTHING);
  zero.forEach((isZero, edge) => isZero && used[edge] && settle(edge, NOTHING));
  const parameters = new Set<number>();
  for (let next = 0, head = 0; next < edgeCount;) {
    if (head < ready.length) {
      const n = ready[head++];
      for (let k = 4 * n; open[n] === 1; k++) {
        if (!values[rims[k]]) settle(rims[k], added(NOTHING, excess(n), -signs[k], least));
      }
    } else if (!used[next] || values[next]) next++;
    else {
      parameters.add(next);
      settle(next, new Map([[next, 1]]));
    }
  }

  // Each face that is left over fixes one parameter in terms of the others.
  const fixed = new Map<number, Sum>();
  const reduced = (sum: Sum): Sum => {
    for (const [parameter, weight] of sum) {
      if (fixed.has(parameter)) sum = added(sum, fixed.get(parameter)!, weight, least);
    }
    return sum;
  };
  let consistent = true;
  for (let n = 0; (currents || parameters.size > 0) && n < faces.length; n++) {
    const sum = reduced(excess(n)), pivot = sum.size > 0 ? Math.max(...sum.keys()) : GIVEN;
    if (pivot === GIVEN) consistent &&= Math.abs(sum.get(GIVEN) ?? 0) <= 1e-6 * largest;
    else {
      const change = added(NOTHING, sum, -1 / sum.get(pivot)!, least);
      fixed.forEach((other, parameter) =>
        other.has(pivot) && fixed.set(parameter, added(other, change, other.get(pivot)!, least))
      );
      fixed.set(pivot, change);
      parameters.delete(pivot);
    }
  }
  const fieldOf = (parameter: number): Float64Array =>
    Float64Array.from(values, (sum) => sum?.size ? reduced(sum).get(parameter) ?? 0 : 0);
  const pivots = [...parameters];
  return {
    tree,
    pivots,
    loops: pivots.map(fieldOf),
    source: currents && consistent ? fieldOf(GIVEN) : undefined,
  };
}

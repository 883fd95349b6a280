/** Weighted graphs, made coarser or cut into parts for nested dissection. */

export interface Graph {
  size: number;
  starts: Int32Array;
  neighbours: Int32Array;
  /** How many vertices and edges of the finest graph each stands for. Absent means one. */
  weights?: Int32Array;
  strengths?: Int32Array;
}

/** The graph among `members`. `renumbered` is scratch space that is −1 throughout, before and after. */
export function subgraph(graph: Graph, members: Int32Array, renumbered: Int32Array): Graph {
  const size = members.length, starts = new Int32Array(size + 1);
  let room = 0, count = 0;
  for (let i = 0; i < size; i++) {
    renumbered[members[i]] = i;
    room += graph.starts[members[i] + 1] - graph.starts[members[i]];
  }
  const neighbours = new Int32Array(room);
  for (let i = 0; i < size; starts[++i] = count) {
    for (let k = graph.starts[members[i]], end = graph.starts[members[i] + 1]; k < end; k++) {
      const other = renumbered[graph.neighbours[k]];
      if (other >= 0 && other !== i) neighbours[count++] = other;
    }
  }
  for (let i = 0; i < size; i++) renumbered[members[i]] = -1;
  return { size, starts, neighbours };
}

/** Merges each vertex with the free neighbour to which it is most strongly tied for that neighbour's weight. */
export function coarsen(fine: Graph, heaviest: number): { graph: Graph; parents: Int32Array } {
  const { starts, neighbours, weights, strengths } = fine;
  const parents = new Int32Array(fine.size).fill(-1), pairs = new Int32Array(2 * fine.size);
  let size = 0;
  for (let v = 0; v < fine.size; v++) {
    if (parents[v] >= 0) continue;
    let mate = v, best = 0;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const other = neighbours[k];
      if (parents[other] >= 0 || (weights && weights[v] + weights[other] > heaviest)) continue;
      const tie = weights ? strengths![k] / weights[other] : 1 + (Math.imul(k, 0x9e3779b1) >>> 24);
      if (tie <= best) continue;
      best = tie;
      mate = other;
    }
    pairs[2 * size] = v;
    pairs[2 * size + 1] = mate;
    parents[v] = parents[mate] = size++;
  }

  const graph = {
    size,
    starts: new Int32Array(size + 1),
    neighbours: new Int32Array(starts[fine.size]),
    weights: new Int32Array(size),
    strengths: new Int32Array(starts[fine.size]),
  };
  const slots = new Int32Array(size).fill(-1);
  for (let parent = 0, count = 0; parent < size; graph.starts[++parent] = count) {
    const first = count;
    for (let half = 0; half < (pairs[2 * parent] === pairs[2 * parent + 1] ? 1 : 2); half++) {
      const v = pairs[2 * parent + half];
      graph.weights[parent] += weights ? weights[v] : 1;
      for (let k = starts[v], end = starts[v + 1]; k < end; k++) {
        const other = parents[neighbours[k]];
        if (other === parent) continue;
        if (slots[other] < first) graph.neighbours[slots[other] = count++] = other;
        graph.strengths[slots[other]] += strengths ? strengths[k] : 1;
      }
    }
  }
  return { graph, parents };
}

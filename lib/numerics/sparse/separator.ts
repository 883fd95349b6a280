/** A small set of vertices that cuts a graph in two, by the multilevel scheme of Karypis and Kumar (1998). */
import { Heap } from "../heap.ts";
import { coarsen, type Graph } from "./graph.ts";

/** A vertex lies on side 0, on side 1, or here. */
export const SEPARATOR = 2;

const COARSEST = 60, LARGEST_SHARE = 0.62;

/** Moves vertices out of a separator, and their neighbours into it, as Fiduccia and Mattheyses (1982) do for edges. */
class Cut {
  readonly totals = [0, 0, 0];
  #separator: number[] = [];
  readonly #gains: Int32Array;

  constructor(private readonly graph: Graph, readonly sides: Uint8Array) {
    this.#gains = new Int32Array(graph.size);
    for (let v = 0; v < graph.size; v++) {
      this.totals[sides[v]] += this.#weight(v);
      if (sides[v] === SEPARATOR) this.#separator.push(v);
    }
  }

  /** The separator's weight, and more for uneven sides. */
  get cost(): number {
    const { totals } = this, unevenness = (totals[0] - totals[1]) / (totals[0] + totals[1] + totals[2]);
    return (totals[SEPARATOR] + 0.5) * (1 + 2 * unevenness * unevenness);
  }

  #weight(v: number): number {
    return this.graph.weights ? this.graph.weights[v] : 1;
  }

  #move(v: number, side: number): void {
    this.totals[this.sides[v]] -= this.#weight(v);
    this.totals[this.sides[v] = side] += this.#weight(v);
  }

  #offer(v: number, other: number, heap: Heap): void {
    const { starts, neighbours } = this.graph;
    let gain = this.#weight(v);
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      if (this.sides[neighbours[k]] === other) gain -= this.#weight(neighbours[k]);
    }
    heap.push(v, this.#gains[v] = gain);
  }

  /** Grows one side, uphill too for a while, and keeps the best cut seen. Returns whether that is a new one. */
  #grow(side: number): boolean {
    const { sides, totals } = this, { starts, neighbours } = this.graph, other = 1 - side, heap = new Heap();
    const limit = LARGEST_SHARE * (totals[0] + totals[1] + totals[2]), moved: number[] = [];
    const patience = Math.min(400, 3 * this.#separator.length);
    for (const v of this.#separator) this.#offer(v, other, heap);
    let best = this.cost, kept = 0;
    for (let idle = 0; heap.size > 0 && idle < patience;) {
      const gain = heap.topKey, v = heap.pop();
      if (sides[v] !== SEPARATOR || gain !== this.#gains[v]) continue;
      if (totals[side] + this.#weight(v) > limit) break;
      this.#move(v, side);
      moved.push(v);
      for (let k = starts[v]; k < starts[v + 1]; k++) {
        const pulled = neighbours[k];
        if (sides[pulled] !== other) continue;
        for (let n = starts[pulled]; n < starts[pulled + 1]; n++) {
          const next = neighbours[n];
          if (sides[next] === SEPARATOR) heap.push(next, this.#gains[next] += this.#weight(pulled));
        }
        this.#move(pulled, SEPARATOR);
        moved.push(pulled);
        this.#offer(pulled, other, heap);
      }
      idle++;
      if (this.cost >= best) continue;
      best = this.cost;
      kept = moved.length;
      idle = 0;
    }
    while (moved.length > kept) {
      const v = moved.pop()!;
      this.#move(v, sides[v] === side ? SEPARATOR : other);
    }
    if (kept > 0) this.#separator = this.#separator.concat(moved).filter((v) => sides[v] === SEPARATOR);
    return kept > 0;
  }

  refine(): this {
    let side = this.totals[0] < this.totals[1] ? 0 : 1;
    for (let pass = 0, idle = 0; pass < 12 && idle < 2; pass++, side = 1 - side) {
      idle = this.#grow(side) ? 0 : idle + 1;
    }
    return this;
  }
}

/** Side 0 spreads from a seed until it holds nearly half of the weight. Its border is the separator. */
function spreadFrom(seed: number, { size, starts, neighbours, weights }: Graph, total: number): Uint8Array {
  const sides = new Uint8Array(size).fill(1), queue = [seed];
  for (let head = 0, taken = 0, unseen = 0; taken < 0.42 * total; head++) {
    if (head === queue.length) queue.push(unseen = sides.indexOf(1, unseen));
    const v = queue[head];
    sides[v] = 0;
    taken += weights ? weights[v] : 1;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      if (sides[neighbours[k]] !== 1) continue;
      sides[neighbours[k]] = SEPARATOR;
      queue.push(neighbours[k]);
    }
  }
  return sides;
}

/** The side of each vertex. `total` is the weight of all of them. */
export function separate(graph: Graph, total: number = graph.size): Uint8Array {
  const coarse = graph.size > COARSEST ? coarsen(graph, 2 * total / COARSEST) : undefined;
  if (coarse && coarse.graph.size < 0.9 * graph.size) {
    const coarseSides = separate(coarse.graph, total), sides = new Uint8Array(graph.size);
    for (let v = 0; v < graph.size; v++) sides[v] = coarseSides[coarse.parents[v]];
    return new Cut(graph, sides).refine().sides;
  }
  const tries = total > 2000 ? 8 : 3;
  const cuts = Array.from(
    { length: tries },
    (_, n) => new Cut(graph, spreadFrom(Math.floor(n * graph.size / tries), graph, total)).refine(),
  );
  return cuts.reduce((best, cut) => cut.cost < best.cost ? cut : best).sides;
}

import { bisectInterval, findInterval } from "./arrays.ts";

const BUCKETS_PER_NODE = 8;

/**
 * Finds the interval that holds a value in a time that does not grow with the number of nodes. Buckets are even in
 * x/(|x| + median |node|), which suits even nodes and those that crowd around zero alike.
 */
export class Locator {
  readonly #nodes: Float64Array;
  /** The interval in which each bucket begins. */
  readonly #starts: Int32Array;
  readonly #scale: number = 0;
  readonly #perUnit: number = 0;

  constructor(nodes: Float64Array) {
    const sizes = nodes.map(Math.abs).sort(), count = BUCKETS_PER_NODE * nodes.length;
    this.#nodes = nodes;
    const scale = this.#scale = sizes[nodes.length >> 1];
    this.#perUnit = count / 2;
    this.#starts = new Int32Array(count + 2).map((_, bucket) => {
      const u = Math.min(1, 2 * bucket / count - 1);
      return findInterval(nodes, scale * u / (1 - Math.abs(u)));
    });
  }

  /** For x within the nodes. Rounding may give the neighbour of a value that lies on a node. */
  find(x: number): number {
    const bucket = (x / (Math.abs(x) + this.#scale) + 1) * this.#perUnit | 0, low = this.#starts[bucket];
    return bisectInterval(this.#nodes, x, low, this.#starts[bucket + 1] - low + 1);
  }
}

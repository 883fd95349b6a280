/** The nodes of a mesh in the making, and the chains of them that follow the shapes' edges. */
import { distance, type Point, pointAt } from "../point.ts";
import type { Arrangement, Piece } from "./arrangement.ts";

export interface Chain {
  piece: Piece;
  /** The parameter of each node on the piece, rising. */
  stops: number[];
  nodes: number[];
  /** A chain that must be divided alike. */
  twin?: { chain: Chain; reversed: boolean };
}

/** The stretch of a chain from node `index` to the next. */
export interface Link {
  chain: Chain;
  index: number;
}

export const endsOfLink = (
  { chain, index }: Link,
): [number, number] => [chain.nodes[index], chain.nodes[index + 1]];

export class Skeleton {
  readonly points: number[] = [];
  /** The wanted length of the elements at each node. */
  readonly sizes: number[] = [];
  readonly chains: Chain[];
  /** The chain of each node that lies inside one. */
  readonly chainOf: Map<number, Chain> = new Map();
  /** Corners at which two chains meet at less than 60°. */
  readonly #sharp = new Set<number>();

  constructor({ corners, pieces }: Arrangement) {
    for (const corner of corners) this.add(corner, Infinity);
    this.chains = pieces.map((piece) => ({ piece, stops: [0, 1], nodes: [...piece.corners] }));
    const headings = corners.map((): number[] => []);
    for (const { edge, corners: ends } of pieces) {
      ends.forEach((corner, end) => {
        const [x, y] = edge.at(end ? 1 - 1e-4 : 1e-4),
          [x0, y0] = edge.at(end),
          heading = Math.atan2(y - y0, x - x0);
        if (headings[corner].some((other) => Math.cos(heading - other) > 0.51)) this.#sharp.add(corner);
        headings[corner].push(heading);
      });
    }
  }

  add(point: Point, size: number): number {
    this.points.push(point[0], point[1]);
    return this.sizes.push(size) - 1;
  }

  get links(): Link[] {
    return this.chains.flatMap((chain) => chain.nodes.slice(1).map((_, index) => ({ chain, index })));
  }

  /** Adds nodes to a chain, and to its twin. */
  divide(chain: Chain, stops: number[], size: number = Infinity): void {
    const mirrored = chain.twin &&
      { ...chain.twin, stops: stops.map((t) => chain.twin!.reversed ? 1 - t : t) };
    for (const { chain: own, stops: added } of [{ chain, stops }, ...mirrored ? [mirrored] : []]) {
      const entries = own.stops.map((t, n) => [t, own.nodes[n]]);
      for (const t of added) {
        entries.push([t, this.add(own.piece.edge.at(t), size)]);
        this.chainOf.set(this.sizes.length - 1, own);
      }
      entries.sort((a, b) => a[0] - b[0]);
      own.stops = entries.map(([t]) => t);
      own.nodes = entries.map(([, node]) => node);
      for (const node of own.nodes) this.sizes[node] = Math.min(this.sizes[node], size);
    }
  }

  /** Halves links. One from a sharp corner is cut at a power of two from it, as its neighbours are (Ruppert, 1995). */
  split(links: Iterable<Link>): void {
    const cuts = new Map<Chain, Map<number, number>>();
    for (let { chain, index } of links) {
      if (chain.twin && this.chains.indexOf(chain.twin.chain) < this.chains.indexOf(chain)) {
        if (chain.twin.reversed) index = chain.nodes.length - 2 - index;
        chain = chain.twin.chain;
      }
      const from = chain.stops[index], to = chain.stops[index + 1], { length } = chain.piece.edge;
      const shell = 2 ** Math.round(Math.log2((to - from) * length / 2)) / length;
      const [start, end] = endsOfLink({ chain, index }).map((node) => this.#sharp.has(node));
      if (!cuts.has(chain)) cuts.set(chain, new Map());
      cuts.get(chain)!.set(index, start === end ? (from + to) / 2 : start ? from + shell : to - shell);
    }
    for (const [chain, stops] of cuts) this.divide(chain, [...stops.values()]);
  }

  /** Whether two nodes face each other across a sharp corner, where no new node can widen the angle. */
  spansSharpCorner(one: number, other: number): boolean {
    const first = this.chainOf.get(one), second = this.chainOf.get(other);
    if (!first || !second || first === second) return false;
    return first.piece.corners.some((corner) => {
      if (!this.#sharp.has(corner) || !second.piece.corners.includes(corner)) return false;
      const [a, b] = [one, other].map((node) =>
        distance(pointAt(this.points, node), pointAt(this.points, corner))
      );
      return a < 1.3 * b && b < 1.3 * a;
    });
  }
}

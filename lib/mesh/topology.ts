/** Side 3t + k of a mesh runs from corner k of triangle t to the next corner, with the triangle on its left. */
import { indicesWhere } from "../numerics/arrays.ts";
import { accumulate } from "../numerics/sparse/pattern.ts";

export function nextSide(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

export function previousSide(side: number): number {
  return side % 3 === 0 ? side + 2 : side - 1;
}

export class Topology {
  /** For each side the same edge seen from the other triangle, or −1 on the outline. */
  readonly twins: Int32Array;
  readonly outline: Int32Array;
  /** The sides that leave node n are from `leaving[starts[n]]` up to `leaving[starts[n + 1]]`. */
  readonly starts: Int32Array;
  readonly leaving: Int32Array;
  /** A side that runs the same way as another, which means that two triangles overlap. Otherwise −1. */
  readonly doubled: number = -1;

  constructor(private readonly triangles: Int32Array, nodes: number) {
    const starts = this.starts = new Int32Array(nodes + 1),
      twins = this.twins = new Int32Array(triangles.length);
    for (let side = 0; side < triangles.length; side++) starts[triangles[side] + 1]++;
    accumulate(starts);
    const next = starts.slice(), leaving = this.leaving = new Int32Array(triangles.length);
    for (let side = 0; side < triangles.length; side++) leaving[next[triangles[side]]++] = side;
    const arriving = new Int32Array(nodes).fill(-1), reachedFrom = new Int32Array(nodes).fill(-1);
    for (let node = 0; node < nodes; node++) {
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        const side = previousSide(leaving[k]);
        arriving[triangles[side]] = side;
      }
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        const end = this.end(leaving[k]), back = arriving[end];
        twins[leaving[k]] = back >= 0 && this.end(back) === node ? back : -1;
        if (reachedFrom[end] === node) this.doubled = leaving[k];
        reachedFrom[end] = node;
      }
    }
    this.outline = indicesWhere(twins.length, (side) => twins[side] < 0);
  }

  end(side: number): number {
    return this.triangles[nextSide(side)];
  }

  /** The side from one node to another, or else the one back, or else −1. */
  sideBetween(one: number, other: number): number {
    for (const [from, to] of [[one, other], [other, one]]) {
      for (let k = this.starts[from]; k < this.starts[from + 1]; k++) {
        if (this.end(this.leaving[k]) === to) return this.leaving[k];
      }
    }
    return -1;
  }

  /** The closed chains of the outline's sides. The outer one runs anticlockwise. */
  loops(): number[][] {
    const left = new Set(this.outline), loops: number[][] = [];
    for (let side of left) {
      const loop: number[] = [];
      while (left.delete(side)) {
        loop.push(side);
        for (side = nextSide(side); this.twins[side] >= 0;) side = nextSide(this.twins[side]);
      }
      loops.push(loop);
    }
    return loops;
  }

  /** Some triangles, parted into the sets that hang together by their edges. */
  pieces(chosen: Int32Array): Int32Array[] {
    const waiting = new Uint8Array(this.triangles.length / 3), queue = new Int32Array(chosen.length);
    const pieces: Int32Array[] = [];
    for (const triangle of chosen) waiting[triangle] = 1;
    let count = 0;
    for (const seed of chosen) {
      if (!waiting[seed]) continue;
      const first = count;
      waiting[queue[count++] = seed] = 0;
      for (let head = first; head < count; head++) {
        for (let side = 3 * queue[head]; side < 3 * queue[head] + 3; side++) {
          const other = Math.floor(this.twins[side] / 3);
          if (other >= 0 && waiting[other]) waiting[queue[count++] = other] = 0;
        }
      }
      pieces.push(queue.subarray(first, count).sort());
    }
    return pieces;
  }
}

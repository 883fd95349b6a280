/** The edges and faces of a mesh in space. They are numbered as the cells first meet them, and stored fields rely on that. */
import { indicesWhere } from "../../numerics/arrays.ts";
import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import { SHAPES } from "./cell_shapes.ts";

/** Numbers sets of nodes by their three least. */
class Register {
  count = 0;
  readonly #heads: Int32Array;
  /** For each: the next with the same least node, and its second and third node. */
  readonly #records: Int32Array;

  constructor(nodes: number, most: number) {
    this.#heads = new Int32Array(nodes).fill(-1);
    this.#records = new Int32Array(3 * most);
  }

  find(first: number, second: number, third: number, adds: boolean): number {
    const records = this.#records;
    for (let n = this.#heads[first]; n >= 0; n = records[3 * n]) {
      if (records[3 * n + 1] === second && records[3 * n + 2] === third) return n;
    }
    if (!adds) return -1;
    records[3 * this.count] = this.#heads[first];
    records[3 * this.count + 1] = second;
    records[3 * this.count + 2] = third;
    return this.#heads[first] = this.count++;
  }

  /** The same for the corners of a face in any order, of which a fourth is −1 if there is none. */
  findFace(a: number, b: number, c: number, d: number, adds: boolean): number {
    if (d >= 0) {
      const greatest = Math.max(a, b, c, d);
      if (a === greatest) a = d;
      else if (b === greatest) b = d;
      else if (c === greatest) c = d;
    }
    const least = Math.min(a, b, c), most = Math.max(a, b, c);
    return this.find(least, a + b + c - least - most, most, adds);
  }
}

/** Side SIDES·c + k is face k of cell c. */
export const SIDES = 6;

export const cellOfSide = (side: number): number => Math.floor(side / SIDES);

export class VolumeTopology {
  /** The two nodes of each edge, which runs from the lesser. */
  readonly edges: Int32Array;
  readonly faceCount: number;
  /** The two sides of each face. On the outline the second is −1. */
  readonly sides: Int32Array;
  readonly outline: Int32Array;
  /** A face that more than two cells have, or else −1. */
  readonly crowded: number = -1;
  readonly #edgeRegister: Register;
  readonly #faceRegister: Register;
  /** A cell has fewer faces than corners, and half as many edges again, so `starts` serves for both. */
  readonly #cellEdges: Int32Array;
  readonly #cellFaces: Int32Array;

  constructor(private readonly starts: Int32Array, private readonly corners: Int32Array, nodes: number) {
    const cellEdges = this.#cellEdges = new Int32Array(1.5 * corners.length),
      cellFaces = this.#cellFaces = new Int32Array(corners.length);
    const edgeRegister = this.#edgeRegister = new Register(nodes, cellEdges.length),
      faceRegister = this.#faceRegister = new Register(nodes, corners.length);
    const ends = new Int32Array(2 * cellEdges.length), sides = new Int32Array(2 * corners.length).fill(-1);
    for (let cell = 0; cell + 1 < starts.length; cell++) {
      const first = starts[cell], { edges, faces } = SHAPES[starts[cell + 1] - first];
      for (let k = 0; k < edges.length; k++) {
        const a = corners[first + edges[k][0]], b = corners[first + edges[k][1]];
        const edge = cellEdges[1.5 * first + k] = edgeRegister.find(Math.min(a, b), Math.max(a, b), 0, true);
        ends[2 * edge] = Math.min(a, b);
        ends[2 * edge + 1] = Math.max(a, b);
      }
      for (let k = 0; k < faces.length; k++) {
        const own = faces[k], last = own.length > 3 ? corners[first + own[3]] : -1;
        const face = cellFaces[first + k] = faceRegister.findFace(
          corners[first + own[0]],
          corners[first + own[1]],
          corners[first + own[2]],
          last,
          true,
        );
        if (sides[2 * face + 1] >= 0) this.crowded = face;
        sides[sides[2 * face] < 0 ? 2 * face : 2 * face + 1] = SIDES * cell + k;
      }
    }
    this.edges = ends.slice(0, 2 * edgeRegister.count);
    this.faceCount = faceRegister.count;
    this.sides = sides.slice(0, 2 * this.faceCount);
    this.outline = indicesWhere(this.faceCount, (face) => sides[2 * face + 1] < 0);
  }

  get edgeCount(): number {
    return this.edges.length / 2;
  }

  edgeOf(cell: number, k: number): number {
    return this.#cellEdges[1.5 * this.starts[cell] + k];
  }

  faceOf(cell: number, k: number): number {
    return this.#cellFaces[this.starts[cell] + k];
  }

  /** −1 if there is none. */
  edgeBetween(one: number, other: number): number {
    return this.#edgeRegister.find(Math.min(one, other), Math.max(one, other), 0, false);
  }

  /** The face with these corners, or −1. */
  faceWith(nodes: ArrayLike<number>): number {
    return this.#faceRegister.findFace(nodes[0], nodes[1], nodes[2], nodes[3] ?? -1, false);
  }

  /** The cell across a face, or −1. */
  neighbour(cell: number, face: number): number {
    const first = cellOfSide(this.sides[2 * face]);
    return first === cell ? cellOfSide(this.sides[2 * face + 1]) : first;
  }

  /** In their order around it, as its first side has them. */
  nodesOfFace(face: number): number[] {
    const side = this.sides[2 * face], cell = cellOfSide(side), first = this.starts[cell];
    return SHAPES[this.starts[cell + 1] - first].faces[side % SIDES].map((k) => this.corners[first + k]);
  }

  /** Some cells, parted into the sets that hang together by their faces. */
  pieces(cells: Int32Array): Int32Array[] {
    const { sides } = this,
      sets = new DisjointSets(this.starts.length),
      chosen = new Uint8Array(this.starts.length);
    for (const cell of cells) chosen[cell] = 1;
    for (let k = 0; k < sides.length; k += 2) {
      const one = cellOfSide(sides[k]), other = cellOfSide(sides[k + 1]);
      if (other >= 0 && chosen[one] && chosen[other]) sets.join(one, other);
    }
    return Array.from(
      Map.groupBy(cells, (cell) => sets.find(cell)).values(),
      (piece) => Int32Array.from(piece),
    );
  }
}

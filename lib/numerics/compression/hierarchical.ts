/** An integral operator as a hierarchical matrix. Its entries are stored in single precision, which holds seven digits. */
import { InputError } from "../errors.ts";
import { formatBytes, memoryLimit } from "../memory.ts";
import { type Cluster, clustersOf, eachBlock, samplesOf } from "./clusters.ts";
import { adaptiveCross, type Cross, hybridCross, recompressed, type Side } from "./cross.ts";
import { NestedBasis } from "./nested_basis.ts";
import {
  applyToKernel,
  type Compression,
  DENSE_PRODUCTS,
  type Functionals,
  type IntegralOperator,
} from "./operator.ts";

/** Its entries; or its left and right factors, one term after the other; or the kernel between two grids, if `nested`. */
interface Block {
  /** The first row and column, and how many there are of each. */
  firsts: number[];
  sizes: number[];
  factors: Float32Array[];
  nested?: boolean;
  /** Whether its transpose is a block too. */
  mirrored: boolean;
}

const LEAVES = { adaptive: 32, hybrid: 32, interpolation: 64, none: 256 };

export class HierarchicalMatrix {
  bytes = 0;
  /** Of the assembly of the blocks that are far apart, and of all. */
  readonly seconds: { far: number; all: number } = { far: 0, all: 0 };
  readonly #trees: Cluster[];
  readonly #bases?: NestedBasis[];
  readonly #blocks: Block[] = [];
  readonly #sides = new Map<Cluster, Side>();
  #scratch = new Float64Array();

  constructor(
    private readonly operator: IntegralOperator,
    private readonly settings: Compression,
    memory: number = memoryLimit(),
  ) {
    const { rows, columns } = operator, { compression, accuracy } = settings, started = performance.now();
    const both = <Made>(make: (functionals: Functionals, k: number) => Made): Made[] =>
      rows === columns ? Array(2).fill(make(rows, 0)) : [rows, columns].map(make);
    const trees = this.#trees = both((functionals) => clustersOf(functionals, LEAVES[compression]));
    if (compression === "interpolation") {
      this.#bases = both((functionals, k) => new NestedBasis(functionals, trees[k], accuracy));
    }
    for (const { bytes } of new Set(this.#bases)) this.bytes += bytes;
    eachBlock(trees[0], trees[1], (row, column, far) => {
      const place = {
        firsts: [row.first, column.first],
        sizes: [row.members.length, column.members.length],
        mirrored: rows === columns && row !== column,
      };
      const before = performance.now(),
        block = {
          ...place,
          ...far && compression !== "none" ? this.#far(row, column) : this.#dense(row, column),
        };
      if (far) this.seconds.far += (performance.now() - before) / 1000;
      for (const { byteLength } of block.factors) this.bytes += byteLength;
      this.#blocks.push(block);
      if (this.bytes <= memory) return;
      throw new InputError(
        `solve: the integrals between ${trees[1].members.length} panels need more than the ${
          formatBytes(memory)
        } that there is. Use a coarser mesh, or a looser precision.`,
      );
    });
    this.#sides.clear();
    this.seconds.all = (performance.now() - started) / 1000;
  }

  #dense({ members: rows }: Cluster, { members: columns }: Cluster): Pick<Block, "factors"> {
    const size = rows.length * columns.length;
    if (this.#scratch.length < size) this.#scratch = new Float64Array(size);
    this.operator.fill(rows, columns, this.#scratch);
    return { factors: [new Float32Array(this.#scratch.subarray(0, size))] };
  }

  #sideOf(functionals: Functionals, cluster: Cluster): Side {
    if (!this.#sides.has(cluster)) {
      this.#sides.set(cluster, {
        functionals,
        members: cluster.members,
        grid: samplesOf(
          functionals,
          cluster,
          Math.ceil((functionals.normals ? 3 : 2) * (4 + Math.log10(this.settings.accuracy) ** 2)),
        ),
      });
    }
    return this.#sides.get(cluster)!;
  }

  #cross(row: Cluster, column: Cluster): Cross {
    const { operator } = this,
      { accuracy, compression } = this.settings,
      { members: rows } = row,
      { members: columns } = column;
    if (compression === "hybrid") {
      // A derivative costs about a digit.
      return hybridCross(
        this.#sideOf(operator.rows, row),
        this.#sideOf(operator.columns, column),
        accuracy / (operator.columns.normals ? 10 : 2),
      );
    }
    return adaptiveCross(
      rows.length,
      columns.length,
      (i, entries) => operator.fill(rows.subarray(i, i + 1), columns, entries),
      (j, entries) => operator.fill(rows, columns.subarray(j, j + 1), entries),
      accuracy,
      3,
    );
  }

  #far(row: Cluster, column: Cluster): Partial<Block> & Pick<Block, "factors"> {
    if (!this.#bases) return { factors: recompressed(this.#cross(row, column), this.settings.accuracy) };
    const entries = [row, column].map((cluster, k) => this.#bases![k].entries.get(cluster)!),
      [{ nodes: own }, { nodes: other }] = entries;
    const sizes = [own.all.length, other.all.length], line = new Float64Array(sizes[1]);
    if (sizes[0] * sizes[1] >= row.members.length * column.members.length) return this.#dense(row, column);
    const coupling = new Float32Array(sizes[0] * sizes[1]);
    for (const i of own.all) {
      applyToKernel(other, other.all, own.points.subarray(4 * i), line);
      coupling.set(line, i * sizes[1]);
    }
    return { factors: [coupling], firsts: entries.map(({ first }) => first), sizes, nested: true };
  }

  /** A·x, or Aᵀ·x. It takes one vector, or four whose entries alternate. */
  times(x: Float64Array, transposed = false): Float64Array {
    const to = Number(transposed),
      [order, other] = [to, 1 - to].map((k) => this.#trees[k].members),
      lanes = x.length / other.length as 1 | 4,
      addDense = DENSE_PRODUCTS[lanes];
    const given = x.map((_, k) => x[lanes * other[Math.floor(k / lanes)] + k % lanes]),
      plain = [given, new Float64Array(lanes * order.length)],
      terms = new Float64Array(4096);
    const nested = this.#bases &&
      [this.#bases[1 - to].up(given, lanes), new Float64Array(lanes * this.#bases[to].size)];
    for (const block of this.#blocks) {
      const { firsts, sizes, factors, mirrored } = block, [from, into] = block.nested ? nested! : plain;
      for (let side = to, turns = mirrored ? 2 : 1; turns > 0; turns--, side = 1 - side) {
        if (factors.length === 1) {
          addDense(factors[0], sizes[1], from, firsts[1 - side], into, firsts[side], side === 1);
        } else {
          addDense(
            factors[1 - side],
            sizes[1 - side],
            from,
            firsts[1 - side],
            terms.fill(0, 0, lanes * factors[0].length / sizes[0]),
            0,
            false,
          );
          addDense(factors[side], sizes[side], terms, 0, into, firsts[side], true);
        }
      }
    }
    this.#bases?.[to].down(nested![1], plain[1], lanes);
    const result = new Float64Array(plain[1].length);
    plain[1].forEach((value, k) => result[lanes * order[Math.floor(k / lanes)] + k % lanes] = value);
    return result;
  }
}

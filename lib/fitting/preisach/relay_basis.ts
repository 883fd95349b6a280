import { tabulate } from "../../numerics/arrays.ts";
import type { NormalEquations } from "../../numerics/non_negative.ts";

/**
 * A Preisach model that is linear in non-negative unknowns, on nodes that are symmetric about 0. Each unknown is the
 * polarisation carried by one cell of the plane, or by the reversible part in one interval, and by its mirror image.
 */
export class RelayBasis {
  readonly size: number;
  readonly #count: number;
  /** The unknown of the cell (i, j ≤ i), at i·count + j. */
  readonly #cells: Int32Array;
  readonly #reversibleFrom: number;

  constructor(readonly nodes: Float64Array) {
    const count = this.#count = nodes.length - 1;
    this.#cells = new Int32Array(count * count);
    let size = 0;
    for (let i = 0; i < count; i++) {
      for (let j = Math.max(0, count - 1 - i); j <= i; j++) {
        this.#cells[i * count + j] = this.#cells[(count - 1 - j) * count + count - 1 - i] = size++;
      }
    }
    this.#reversibleFrom = size;
    this.size = size + count / 2;
  }

  #reversible(interval: number): number {
    return this.#reversibleFrom + Math.min(interval, this.#count - 1 - interval);
  }

  /** Adds `factor` times the coefficients of E(up, down) to a row. */
  addEverett(row: Float64Array, up: number, down: number, factor: number): void {
    const { nodes } = this, count = this.#count;
    const covered = (x: number): Float64Array =>
      tabulate(count, (i) => Math.max(0, Math.min(1, (x - nodes[i]) / (nodes[i + 1] - nodes[i]))));
    const belowUp = covered(up), belowDown = covered(down);
    for (let i = 0; i < count && belowUp[i] > 0; i++) {
      const inside = belowUp[i] - belowDown[i];
      row[this.#reversible(i)] += factor * inside;
      row[this.#cells[i * count + i]] += factor * inside * inside;
      for (let j = i - 1; j >= 0 && belowDown[j] < 1; j--) {
        row[this.#cells[i * count + j]] += factor * belowUp[i] * (1 - belowDown[j]);
      }
    }
  }

  /** The coefficients of the polarisation, given the reversal points that are remembered and then the present field. */
  row(memory: number[]): Float64Array {
    const row = new Float64Array(this.size);
    this.addEverett(row, Math.abs(memory[0]), -Math.abs(memory[0]), Math.sign(memory[0]) / 2);
    for (let n = 1; n < memory.length; n++) {
      const [from, to] = [memory[n - 1], memory[n]];
      this.addEverett(row, Math.max(from, to), Math.min(from, to), Math.sign(to - from));
    }
    return row;
  }

  /** Penalises each difference of density between neighbours, as the polarisation that it amounts to. */
  addRoughness(penalty: NormalEquations): void {
    const { nodes } = this, count = this.#count, width = (i: number): number => nodes[i + 1] - nodes[i];
    const area = (i: number, j: number): number => width(i) * width(j) / (i === j ? 2 : 1);
    const link = (first: number, firstSize: number, second: number, secondSize: number): void =>
      penalty.addDifference(first, 1 / firstSize, second, 1 / secondSize, firstSize * secondSize);
    // Mirror symmetry turns the links along one axis into those along the other.
    for (let i = 1; i < count; i++) {
      link(this.#reversible(i), width(i), this.#reversible(i - 1), width(i - 1));
      for (let j = 0; j < i; j++) {
        link(this.#cells[i * count + j], area(i, j), this.#cells[i * count + j + 1], area(i, j + 1));
      }
    }
  }
}

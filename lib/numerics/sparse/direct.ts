/**
 * The supernodal multifrontal solver. A symmetric matrix, real or complex, is factorised as L·D·Lᵀ for as long as that
 * is stable. Any other is factorised as L·D·U with threshold pivoting, and a pivot that fails is put off to the parent.
 */
import {
  analyse,
  type Analysis,
  demandOf,
  factorEntries,
  type Orderings,
  remainderEntries,
} from "./analysis.ts";
import { Kernels } from "./kernels.ts";
import type { Pattern } from "./pattern.ts";
import { type Entries, Scaling } from "./scaling.ts";

/** Where things lie in the kernels' memory. The factors come last, so that they can grow. */
interface Layout {
  vectors: number;
  places: number;
  front: number;
  stack: number;
  factors: number;
  largestFront: number;
}

/** Smaller factorisations do not pay for loading BLAS. */
const BLAS_WORTH = 5e7;
const DONE = -1, NO_ROOM = -2;

export class DirectSolver {
  readonly #analysis: Analysis;
  readonly #kernels: Kernels;
  readonly #scaling: Scaling;
  /** The place in the current front of each rank. */
  readonly #places: Int32Array;
  // For each front: its order, its pivots, and the address of its row labels, column labels, L and U, in that order.
  readonly #sizes: Int32Array;
  readonly #pivots: Int32Array;
  readonly #addresses: Uint32Array;
  #layout!: Layout;
  #parts = 1;
  #needsPivoting = false;
  /** Room for pivots that are put off, as a factor on the size of a front. */
  #slack = 1;
  /** Whether the last factorisation was L·D·Lᵀ. */
  symmetric = false;
  /** The unknown that had no pivot, after a factorisation that failed. */
  singularAt = -1;

  /** The last `trailing` unknowns are eliminated last, which suits constraints and circuits. */
  constructor(readonly pattern: Pattern, trailing = 0, orderings?: Orderings) {
    this.#analysis = analyse(pattern, trailing, orderings);
    this.#kernels = new Kernels(demandOf(this.#analysis, true).multiplications > BLAS_WORTH);
    this.#scaling = new Scaling(pattern);
    this.#places = new Int32Array(pattern.size);
    const fronts = this.#analysis.children.length;
    this.#sizes = new Int32Array(fronts);
    this.#pivots = new Int32Array(fronts);
    this.#addresses = new Uint32Array(fronts);
  }

  get usesBlas(): boolean {
    return this.#kernels.usesBlas;
  }

  /** The number of entries in the factors. */
  get fill(): number {
    return demandOf(this.#analysis, this.symmetric).factors;
  }

  /** The memory that the factorisation of a symmetric matrix will take. */
  bytesFor(complex: boolean): number {
    const { factors, stack, largestFront } = demandOf(this.#analysis, true);
    return (complex ? 16 : 8) * (factors + stack + largestFront ** 2 + 4 * this.pattern.size);
  }

  /** Returns false if the matrix is singular to working precision, or not finite. */
  factorise(entries: Entries): boolean {
    this.singularAt = this.#scaling.fit(entries);
    if (this.singularAt >= 0) return false;
    this.#parts = entries.imaginary ? 2 : 1;
    this.symmetric = !this.#needsPivoting && this.#scaling.symmetric;
    for (;;) {
      this.#layOut();
      const outcome = this.#eliminate(entries);
      if (outcome === DONE) return true;
      if (outcome === NO_ROOM) this.#slack *= 1.3;
      else if (this.symmetric) [this.symmetric, this.#needsPivoting] = [false, true];
      else {
        this.singularAt = this.#analysis.order[outcome];
        return false;
      }
    }
  }

  #layOut(): void {
    const demand = demandOf(this.#analysis, this.symmetric), { size } = this.pattern, bytes = 8 * this.#parts;
    const largestFront = Math.min(size, Math.ceil(this.#slack * demand.largestFront));
    const vectors = 64, places = vectors + 3 * bytes * size, front = places + 8 * largestFront;
    const stack = front + bytes * largestFront ** 2;
    const factors = stack + bytes * Math.ceil(this.#slack ** 2 * (demand.stack + 1));
    this.#layout = { vectors, places, front, stack, factors, largestFront };
    this.#kernels.reserve(factors + bytes * demand.factors + 8 * (size + this.#analysis.borders.length));
  }

  /** Returns DONE, NO_ROOM, or the rank of an unknown that has no pivot. */
  #eliminate(entries: Entries): number {
    const { firsts, children, borderStarts } = this.#analysis, layout = this.#layout, { symmetric } = this;
    const kernels = this.#kernels, { call } = kernels, sizes = this.#sizes, parts = this.#parts;
    const waiting: number[] = [];
    for (let s = 0, top = layout.stack, labels = layout.factors; s < sizes.length; waiting.push(s++)) {
      const firstChild = waiting.length - children[s], border = borderStarts[s + 1] - borderStarts[s];
      let summed = firsts[s + 1] - firsts[s];
      for (let n = firstChild; n < waiting.length; n++) summed += this.#putOff(waiting[n]);
      const size = sizes[s] = summed + border, lower = labels + 8 * size;
      if (size > layout.largestFront) return NO_ROOM;
      const needed = lower + 8 * parts * (symmetric ? 1 : 2) * factorEntries(size, summed);
      if (needed > 8 * kernels.numbers.length) kernels.reserve(1.1 * needed);
      this.#addresses[s] = labels;
      this.#label(s, summed);
      call.openFront(layout.front, size, parts === 2, symmetric);
      this.#addEntries(s, entries.values, layout.front / 8);
      if (entries.imaginary) this.#addEntries(s, entries.imaginary, layout.front / 8 + size * size);
      for (let next = firsts[s + 1] - firsts[s]; waiting.length > firstChild;) {
        const child = waiting.pop()!, order = sizes[child] - this.#pivots[child];
        top -= 8 * parts * remainderEntries(order, symmetric);
        next = this.#placeRemainder(child, s, next);
        call.addRemainder(top, order, layout.places);
      }

      const pivots = this.#pivots[s] = call.eliminate(summed, labels, labels + 4 * size, layout.places);
      if (pivots < summed && (symmetric || border === 0)) return kernels.integers[labels / 4 + size + pivots];
      const triangle = 8 * factorEntries(size, pivots),
        kept = 8 * parts * remainderEntries(size - pivots, symmetric);
      if (top + kept > layout.factors) return NO_ROOM;
      call.saveFactors(lower, lower + parts * triangle, (parts - 1) * triangle, pivots);
      call.saveRemainder(top, pivots);
      top += kept;
      labels = lower + (symmetric ? 1 : 2) * parts * triangle;
    }
    return DONE;
  }

  /** How many unknowns a front leaves to its parent. */
  #putOff(s: number): number {
    const { borderStarts } = this.#analysis;
    return this.#sizes[s] - this.#pivots[s] - (borderStarts[s + 1] - borderStarts[s]);
  }

  /** A front has its own unknowns first, then those that its children put off, then its border. */
  #label(s: number, summed: number): void {
    const { firsts, borderStarts, borders } = this.#analysis,
      { integers } = this.#kernels,
      places = this.#places;
    const rows = this.#addresses[s] >>> 2, columns = rows + this.#sizes[s];
    for (let rank = firsts[s], i = 0; rank < firsts[s + 1]; rank++, i++) {
      places[integers[rows + i] = integers[columns + i] = rank] = i;
    }
    for (let k = borderStarts[s], i = summed; k < borderStarts[s + 1]; k++, i++) {
      places[integers[rows + i] = integers[columns + i] = borders[k]] = i;
    }
  }

  /** Lists where a child's remainder goes, with what it put off from place `next` on. Returns the next free place. */
  #placeRemainder(child: number, s: number, next: number): number {
    const { integers } = this.#kernels, putOff = this.#putOff(child), list = this.#layout.places >>> 2;
    const from = (this.#addresses[child] >>> 2) + this.#pivots[child], to = this.#addresses[s] >>> 2;
    for (let i = 0; i < putOff; i++, next++) {
      integers[to + next] = integers[from + i];
      integers[to + this.#sizes[s] + next] = integers[from + this.#sizes[child] + i];
      integers[list + i] = next;
    }
    const order = this.#sizes[child] - this.#pivots[child], places = this.#places;
    for (let i = putOff; i < order; i++) integers[list + i] = places[integers[from + i]];
    return next;
  }

  #addEntries(s: number, values: Float64Array, front: number): void {
    const { order, rank, firsts } = this.#analysis, { starts, columns } = this.pattern, { symmetric } = this;
    const { numbers } = this.#kernels,
      { rows, columns: across, mirror } = this.#scaling,
      places = this.#places;
    const size = this.#sizes[s];
    for (let own = firsts[s], j = 0; own < firsts[s + 1]; own++, j++) {
      const unknown = order[own];
      for (let k = starts[unknown], end = starts[unknown + 1]; k < end; k++) {
        const other = rank[columns[k]];
        if (other < own) continue;
        const i = places[other], inRow = rows[unknown] * values[k] * across[columns[k]];
        numbers[front + j * size + i] = symmetric
          ? inRow
          : rows[columns[k]] * values[mirror[k]] * across[unknown];
        if (!symmetric) numbers[front + i * size + j] = inRow;
      }
    }
  }

  /** Replaces a right side by its solution. A complex vector has its imaginary part after its real part. */
  solve(vector: Float64Array): void {
    const { size } = this.pattern, { order } = this.#analysis, { call, numbers } = this.#kernels;
    const parts = this.#parts,
      { rows: rowScales, columns: columnScales } = this.#scaling,
      sizes = this.#sizes,
      pivots = this.#pivots;
    const right = this.#layout.vectors >>> 3, solution = right + parts * size, addresses = this.#addresses;
    for (let shift = 0; shift < parts * size; shift += size) {
      for (let i = 0; i < size; i++) {
        numbers[right + shift + i] = rowScales[order[i]] * vector[shift + order[i]];
      }
    }
    call.openVectors(8 * right, 8 * solution, 8 * (solution + parts * size), 8 * (parts - 1) * size);
    for (let s = 0; s < sizes.length; s++) {
      const plane = 8 * (parts - 1) * factorEntries(sizes[s], pivots[s]);
      call.forward(addresses[s] + 8 * sizes[s], plane, sizes[s], pivots[s], addresses[s]);
    }
    for (let s = sizes.length - 1; s >= 0; s--) {
      const triangle = 8 * factorEntries(sizes[s], pivots[s]), rows = addresses[s];
      const end = rows + 8 * sizes[s] + (this.symmetric ? 1 : parts + 1) * triangle;
      call.backward(end, (parts - 1) * triangle, sizes[s], pivots[s], rows, rows + 4 * sizes[s]);
    }
    for (let shift = 0; shift < parts * size; shift += size) {
      for (let i = 0; i < size; i++) {
        vector[shift + order[i]] = columnScales[order[i]] * numbers[solution + shift + i];
      }
    }
  }
}

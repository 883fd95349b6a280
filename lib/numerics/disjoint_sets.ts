/** Sets of whole numbers that merge. Each member has a sign, which relates it to the first of its set. */
export class DisjointSets {
  readonly #parents: Int32Array;
  readonly #signs: Int8Array;

  constructor(size: number) {
    this.#parents = new Int32Array(size).map((_, n) => n);
    this.#signs = new Int8Array(size).fill(1);
  }

  /** The least member of a set. */
  find(member: number): number {
    const parents = this.#parents, signs = this.#signs;
    for (let parent; (parent = parents[member]) !== parents[parent];) {
      signs[member] *= signs[parent];
      parents[member] = parents[parent];
    }
    return parents[member];
  }

  sign(member: number): number {
    this.find(member);
    return this.#signs[member];
  }

  /** Declares that one is `sign` times the other. Returns false if they were in one set already. */
  join(one: number, other: number, sign = 1): boolean {
    const first = this.find(one), second = this.find(other), later = Math.max(first, second);
    if (first === second) return false;
    this.#signs[later] = sign * this.#signs[one] * this.#signs[other];
    this.#parents[later] = Math.min(first, second);
    return true;
  }
}

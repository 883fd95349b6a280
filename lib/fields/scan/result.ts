import { readChoice } from "../../numerics/arguments.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { Vector } from "../../numerics/vector.ts";

/** The result of a scan. Its impedances are in Ω, of one winding or from another to it. */
export class Scan {
  readonly #changes: Complex[][][];
  readonly #reactances: number[][];

  constructor(
    readonly frequency: number,
    /** Of the coils from where they are drawn, in m. */
    readonly offsets: Vector[],
    readonly windings: string[],
    changes: Complex[][][],
    reactances: number[][],
    /** The number of modes that were solved for, the share of the last two in the change, and the unknowns of each. */
    readonly modes: number,
    readonly remainder: number,
    readonly unknowns: number,
  ) {
    this.#changes = changes;
    this.#reactances = reactances;
  }

  #index(name: string, place: string): number {
    return this.windings.indexOf(readChoice(name, this.windings, `${place}: the winding`));
  }

  /** What the part adds at each offset. */
  change(name: string = this.windings[0], other: string = name): Complex[] {
    return [...this.#changes[this.#index(name, "change")][this.#index(other, "change")]];
  }

  /** In free space. */
  reactance(name: string = this.windings[0], other: string = name): number {
    return this.#reactances[this.#index(name, "reactance")][this.#index(other, "reactance")];
  }
}

import type { Curve } from "../../numerics/curve.ts";
import { type Field, type Law, recordFields, type Step } from "../contract.ts";
import { clearResponse, RadialMap } from "../single_valued.ts";
import type { PlayCell } from "./cell.ts";

/** A reversible curve plus a sum of play cells. Its memory is the position of each cell. */
export class PlayLaw implements Law {
  readonly stateSize: number;
  readonly smoothState = false;
  readonly #reversible: RadialMap;

  constructor(
    reversible: Curve,
    private readonly cells: PlayCell[],
    private readonly input: Field,
    dimension: number,
  ) {
    this.stateSize = (2 + cells.length) * dimension;
    this.#reversible = new RadialMap(reversible);
  }

  update(step: Step): void {
    const { committed, trial } = step, size = step.input.length;
    clearResponse(step);
    this.#reversible.addTo(step, step.input, 1);
    for (let n = 0; n < this.cells.length; n++) {
      const cell = this.cells[n], at = step.offset + (2 + n) * size;
      for (let i = 0; i < size; i++) cell.position[i] = committed[at + i];
      cell.addTo(step);
      if (trial) { for (let i = 0; i < size; i++) trial[at + i] = cell.position[i]; }
    }
    recordFields(step, this.input);
  }
}

import { type Position, readSpacePoint } from "../../mesh/point.ts";
import { locatorOf } from "../../mesh/volume/volume_locator.ts";
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { readChoice } from "../../numerics/arguments.ts";
import { norm, sum } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";

/** The result of a study of conduction. */
export class Conduction {
  /** In W. */
  readonly power: number;
  /** @internal For each cell that conducts, the mean potential and the three components of the mean J. */
  readonly means: Map<number, number[]>;
  readonly #electrodes: Map<string, { potential: number; current: number }>;

  constructor(
    readonly mesh: VolumeMesh,
    readonly unknowns: number,
    electrodes: Map<string, { potential: number; current: number }>,
    means: Map<number, number[]>,
  ) {
    this.#electrodes = electrodes;
    this.means = means;
    this.power = sum([...electrodes.values()].map(({ potential, current }) => potential * current));
  }

  /** In A, into the conductor. */
  current(electrode: string): number {
    return this.#electrodes.get(
      readChoice(electrode, [...this.#electrodes.keys()], "current: the electrode"),
    )!.current;
  }

  /** In S, where the electrodes have two potentials. */
  get conductance(): number {
    const levels = [...new Set(Array.from(this.#electrodes.values(), ({ potential }) => potential))];
    if (levels.length === 2) return this.power / (levels[0] - levels[1]) ** 2;
    throw new InputError(
      `conductance: the electrodes have ${levels.length} different potentials, and not two. Ask for the current of each.`,
    );
  }

  /** The means in the cell at a point: the potential in V, and J in A/m². */
  probe(point: Position): Record<"potential" | "jx" | "jy" | "jz" | "j", number> {
    const [potential, jx, jy, jz] = this.means.get(
      locatorOf(this.mesh).locate(readSpacePoint(point, "probe"), "probe", (cell) => this.means.has(cell))
        .cell,
    )!;
    return { potential, jx, jy, jz, j: norm([jx, jy, jz]) };
  }
}

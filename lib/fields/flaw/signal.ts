import { type Position, readSpacePoint } from "../../mesh/point.ts";
import { dot, norm } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { InputError } from "../../numerics/errors.ts";
import { cross, minus, ORIGIN, plus, times, type Vector } from "../../numerics/vector.ts";
import { type HarmonicSolution, peakLength } from "../results/harmonic_solution.ts";
import { innerOf } from "../results/solution.ts";
import type { VolumeReadings } from "../results/volume/volume_readings.ts";

/** What the flaw changes at one point, times its volume: the real and the imaginary part of J, or of the magnetisation. */
export interface Emitter {
  position: Vector;
  parts: Vector[];
  magnetic?: boolean;
}

/** What a flaw changes in a harmonic field. */
export class FlawSignal {
  /** The field with the flaw less that without. Its J leaves out the current that the flaw itself no longer carries. */
  readonly change: HarmonicSolution<3>;
  /** The field with the flaw. */
  readonly flawed: HarmonicSolution<3>;
  /** How many were solved for. */
  readonly unknowns: number;
  readonly #intact: HarmonicSolution<3>;
  readonly #emitters: Emitter[];
  readonly #reaction: Complex;

  /** `reaction` is ∫Δσ·E·E′ over the flaw, of the fields without and with it. */
  constructor(
    fields: Record<"intact" | "change" | "flawed", HarmonicSolution<3>>,
    unknowns: number,
    emitters: Emitter[],
    reaction: Complex,
  ) {
    this.change = fields.change;
    this.flawed = fields.flawed;
    this.unknowns = unknowns;
    this.#intact = fields.intact;
    this.#emitters = emitters;
    this.#reaction = reaction;
  }

  /** The change of B in T at a sensor, by the law of Biot and Savart. It should be a cell's length from the metal. */
  field(point: Position): { bx: Complex; by: Complex; bz: Complex; b: number } {
    const at = readSpacePoint(point, "field: the point"), sums = [ORIGIN, ORIGIN];
    if (innerOf<VolumeReadings>(this.#intact).readings.device.copies > 1) {
      throw new InputError(
        "field: the mesh holds only a part of the currents. Use change.probe(point), or mesh the whole.",
      );
    }
    for (const { position, parts, magnetic } of this.#emitters) {
      const way = minus(at, position), distance = norm(way) || Infinity;
      parts.forEach((part, n) => {
        const own = magnetic ? minus(times(way, 3 * dot(part, way) / distance ** 2), part) : cross(part, way);
        sums[n] = plus(sums[n], own, MU0 / (4 * Math.PI * distance ** 3));
      });
    }
    const [bx, by, bz] = [0, 1, 2].map((i) => new Complex(sums[0][i], sums[1][i]));
    return { bx, by, bz, b: peakLength([bx, by, bz]) };
  }

  /** The change in Ω of the impedance of the one winding that drives the field, by reciprocity (Auld and Moulder, 1999). */
  impedance(name: string): Complex {
    const intact = this.#intact, { windings, boundaries } = innerOf<VolumeReadings>(intact).readings.device;
    const [before, after] = [intact, this.flawed].map((field) => field.current(name));
    if (
      before.abs > 0 &&
      windings.every(({ branch }) => branch.name === name || intact.current(branch.name).abs === 0) &&
      !boundaries.some(({ field }) => field)
    ) {
      return this.#reaction.over(before.times(after)).times(-1);
    }
    throw new InputError(
      `impedance: "${name}" is not the only source of the field. Ask change.voltage("${name}").`,
    );
  }
}

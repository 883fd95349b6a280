/** The values of a solution at the corners of triangles in space. */
import { peakLength } from "../../fields/results/harmonic_solution.ts";
import { lossOver } from "../../fields/results/maps.ts";
import type { Inner } from "../../fields/results/solution.ts";
import type { Sample } from "../../fields/results/volume/sampler.ts";
import type { VolumeReadings } from "../../fields/results/volume/volume_readings.ts";
import type { State } from "../../fields/system/state.ts";
import type { Facet } from "../../mesh/volume/slice.ts";
import { norm, tabulate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import { cross, minus } from "../../numerics/vector.ts";
import type { QuantityName } from "../options.ts";
import { IN_SOLID } from "./backdrop.ts";

const UNITS: Record<string, string> = { b: "T", h: "A/m", j: "A/m²" };

export function labelOf(quantity: QuantityName | "loss", states: State[]): string {
  if (quantity === "loss") return "Mean loss (W/m³)";
  const [field, axis] = quantity,
    name = axis ? field.toUpperCase() + axis : `|${field.toUpperCase()}|`,
    [{ time }] = states;
  return `${name} (${UNITS[field]})${
    states.length > 1 ? ", peak" : time > 0 ? ` at t = ${formatNumber(time, 4)} s` : ""
  }`;
}

/** Corners that coincide within one region take their mean, by area. */
export class Shading {
  /** For each corner, the number of its place. */
  readonly #spots: Int32Array;
  readonly #weights: Float64Array;
  readonly #samples: Sample[] = [];
  /** At each place in the air, the field of the coils that have no mesh. */
  readonly #coils: (((state: State) => readonly number[]) | undefined)[] = [];
  readonly #field: number;

  constructor(
    private readonly inner: Inner<VolumeReadings>,
    private readonly triangles: Facet[],
    private readonly quantity: QuantityName | "loss",
  ) {
    const { sampler, device: { regionIndex, mesh } } = inner.readings,
      numbers = new Map<string, number>(),
      grain = 1e-8 * norm(minus(...mesh.bounds));
    const field = this.#field = "bhj".indexOf(quantity[0]);
    this.#spots = Int32Array.from(
      triangles.flatMap(({ cell, vertices }) =>
        vertices.map(({ position, place }) => {
          const key = `${regionIndex[cell] ?? cell} ${position.map((value) => Math.round(value / grain))}`;
          if (field >= 0) {
            this.#samples.push(
              cell < 0
                ? sampler.beyond(position, cell === IN_SOLID, 0, 9)
                : field === 2
                ? sampler.electric({ cell, place })
                : sampler.magnetic({ cell, place }, false),
            );
          }
          if (numbers.has(key)) return numbers.get(key)!;
          this.#coils.push(
            field >= 0 && field < 2 && sampler.magneticAt(cell)[0]?.[0].reduced
              ? sampler.coilsAt(position)
              : undefined,
          );
          return numbers.set(key, numbers.size).size - 1;
        })
      ),
    );
    const areas = triangles.map(({ vertices: [a, b, c] }) =>
      norm(cross(minus(b.position, a.position), minus(c.position, a.position))) || 1e-300
    );
    const totals = new Float64Array(numbers.size);
    this.#spots.forEach((spot, corner) => totals[spot] += areas[Math.floor(corner / 3)]);
    this.#weights = Float64Array.from(
      this.#spots,
      (spot, corner) => areas[Math.floor(corner / 3)] / totals[spot],
    );
  }

  /** Three numbers for each corner. */
  vectors(state: State): Float64Array {
    const means = new Float64Array(3 * this.#coils.length),
      fields = new Float64Array(9),
      first = 3 * this.#field;
    this.#spots.forEach((spot, corner) => {
      this.#samples[corner](state, fields.fill(0));
      for (let i = 0; i < 3; i++) means[3 * spot + i] += this.#weights[corner] * fields[first + i];
    });
    this.#coils.forEach((coils, spot) =>
      coils?.(state).forEach((b, i) => means[3 * spot + i] += first ? b / MU0 : b)
    );
    return tabulate(3 * this.#spots.length, (k) => means[3 * this.#spots[Math.floor(k / 3)] + k % 3]);
  }

  /** From the vectors of one state, or of the two parts of a phasor, which give the peak. */
  values([re, im]: Float64Array[]): Float64Array {
    const axis = "xyz".indexOf(this.quantity[1] ?? "-"), axes = axis < 0 ? [0, 1, 2] : [axis];
    return tabulate(
      this.#spots.length,
      (n) =>
        !im && axis >= 0
          ? re[3 * n + axis]
          : peakLength(axes.map((i) => new Complex(re[3 * n + i], im?.[3 * n + i] ?? 0))),
    );
  }

  losses(): Float64Array {
    const { readings, powers } = this.inner, means = new Float64Array(this.#coils.length);
    if (!powers) throw new InputError("plot: an instant has no mean loss. Plot the whole solution.");
    const byCell = lossOver(readings, powers);
    this.#spots.forEach((spot, corner) =>
      means[spot] += this.#weights[corner] * byCell[this.triangles[Math.floor(corner / 3)].cell]
    );
    return Float64Array.from(this.#spots, (spot) => means[spot]);
  }
}

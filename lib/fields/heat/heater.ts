/** The harmonic field at given temperatures, and the heat that it puts into each node. */
import type { Material } from "../../materials/contract.ts";
import { sum, tabulate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { ConvergenceError, InputError } from "../../numerics/errors.ts";
import type { Orderings } from "../../numerics/sparse/analysis.ts";
import { wire } from "../circuit/stamps.ts";
import type { ConductingPart, MagneticPart } from "../methods/method.ts";
import { isVacuum, type Region } from "../problem/regions.ts";
import type { Thermal } from "../problem/thermal.ts";
import { phasorPowers } from "../results/losses.ts";
import type { Readings } from "../results/readings.ts";
import { fundamentalOf, initialCurve } from "../skin_effect/half_space.ts";
import { solveHarmonic } from "../studies/harmonic.ts";
import type { Effort } from "../studies/static.ts";
import { couple } from "../system/equations.ts";
import { accountsOf, totalOf } from "../system/ledger.ts";
import { gather, type Points, scatter } from "../system/points.ts";
import type { State } from "../system/state.ts";
import type { Feed } from "../system/terms.ts";
import type { Body } from "./body.ts";

export interface Heat {
  /** In W, at each node of the mesh. */
  powers: Float64Array;
  /** What the sources give, less the losses in all that is not heated. */
  supplied: number;
  states: State[];
}

const FIELDS = tabulate(200, (k) => 1.1 ** k);

/** H/B by the peak of B, where the fundamental of the polarisation is a `share` of the cold one. */
function reluctivityOf(material: Material): (peak: number, share: number) => number {
  const curve = initialCurve(material), polarisations = FIELDS.map((h) => fundamentalOf(curve, h) - MU0 * h);
  return (peak, share) => {
    const at = (k: number): number => MU0 * FIELDS[k] + share * polarisations[k];
    let low = 0;
    for (let span = 128; span > 0; span >>= 1) {
      if (low + span < FIELDS.length - 1 && at(low + span) < peak) low += span;
    }
    if (peak <= at(0)) return FIELDS[0] / at(0);
    return (FIELDS[low] + (FIELDS[low + 1] - FIELDS[low]) * (peak - at(low)) / (at(low + 1) - at(low))) /
      peak;
  };
}

const scaled = (points: Points, factors: Float64Array): Points => ({
  ...points,
  volumes: points.volumes.map((volume, n) => volume * factors[n]),
});

export class Heater {
  readonly #values = new Map<MagneticPart, Points>();
  readonly #curves = new Map<Material, ReturnType<typeof reluctivityOf>>();
  readonly #orderings: Orderings = new Map();
  #last?: State[];

  constructor(
    private readonly readings: Readings,
    body: Body,
    private readonly frequency: number,
    private readonly effort: Effort,
  ) {
    const { magnetic, conducting } = readings.coupled.field;
    for (const part of [...magnetic, ...conducting]) {
      const { thermal, material, name, reluctivity, options } = part.medium as Region;
      if (!thermal) continue;
      if (reluctivity || options.rollingDirection !== undefined || part.medium.sheet) {
        throw new InputError(
          `solve: "${name}" is heated, which needs a solid, isotropic material. Give it one.`,
        );
      }
      this.#values.set(part, body.valuesAt(part));
      if (!isVacuum(material) && !this.#curves.has(material)) {
        this.#curves.set(material, reluctivityOf(material));
      }
    }
  }

  /** A property at each of a part's points. */
  #at(
    part: MagneticPart,
    temperatures: Float64Array,
    property: (thermal: Thermal, temperature: number) => number,
  ): Float64Array {
    const own = new Float64Array(part.points.volumes.length);
    gather(this.#values.get(part)!, temperatures, own);
    return own.map((temperature) => property((part.medium as Region).thermal!, temperature));
  }

  #magnetic(part: MagneticPart, temperatures: Float64Array): MagneticPart {
    const { medium, points } = part, curve = this.#values.has(part) && this.#curves.get(medium.material);
    if (!curve) return part;
    const shares = this.#at(part, temperatures, ({ magnetism }, temperature) => magnetism(temperature));
    if (medium.affine) {
      return {
        ...part,
        points: scaled(points, shares.map((share) => curve(0, share) / curve(0, 1))),
      };
    }
    const reluctivity = (peak: number, point: number): Complex[] =>
      Array(2).fill(new Complex(curve(peak, shares[point])));
    return { ...part, medium: { ...medium, reluctivity } };
  }

  #conducting(part: ConductingPart, temperatures: Float64Array): ConductingPart {
    if (!(part.medium as Region).thermal?.resistivity) return part;
    const factors = this.#at(
      part,
      temperatures,
      ({ resistivity }, temperature) => 1 / (part.medium.conductivity * resistivity!(temperature)),
    );
    return {
      ...part,
      points: scaled(part.points, factors),
      sweep: part.sweep && scaled(part.sweep, factors),
    };
  }

  /** With the sources at a `share` of their strength. */
  heat(temperatures: Float64Array, share: number): Heat {
    const { coupled: { field: cold, terms }, device } = this.readings,
      powers = new Float64Array(temperatures.length);
    const field = {
      ...cold,
      magnetic: cold.magnetic.map((part) => this.#magnetic(part, temperatures)),
      conducting: cold.conducting.map((part) => this.#conducting(part, temperatures)),
    };
    const coupled = couple(
      field,
      wire(field, device.elements, false),
      { tolerance: 1e-6 },
      terms.solving?.settings,
    );
    coupled.terms.orderings = this.#orderings;
    const weakened = ({ source, shares }: Feed): Feed => ({
      source: { ...source, phasor: (f) => source.phasor(f).times(share) },
      shares,
    });
    for (const key of ["loads", "prescribed"] as const) coupled.terms[key] = coupled.terms[key].map(weakened);
    const { states, failure } = solveHarmonic(
      coupled,
      this.frequency,
      this.effort,
      share === 0 ? undefined : this.#last,
    );
    if (failure) {
      throw new ConvergenceError(
        `solve: the field in the heated parts did not converge: ${failure}. Try a smaller rise, or more cuts.`,
      );
    }
    const ledger = phasorPowers(coupled, this.#last = states, 2 * Math.PI * this.frequency),
      accounts = accountsOf(coupled);
    const elsewhere = accounts.slice(0, -1).filter(({ points, from, to }) => {
      const values = this.#values.get(
        cold.conducting[field.conducting.findIndex((part) => part.points === points)],
      );
      if (values) scatter(values, ledger.subarray(from, to), powers);
      return !values;
    });
    return {
      powers,
      states,
      supplied: ledger.at(-1)! - sum(elsewhere.map((account) => totalOf(ledger, account))),
    };
  }
}

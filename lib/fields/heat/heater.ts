/** The harmonic field at given temperatures, and the heat that it puts into each node. */
import type { Material } from "../../materials/contract.ts";
import { sum } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { ConvergenceError, InputError } from "../../numerics/errors.ts";
import type { Orderings } from "../../numerics/sparse/analysis.ts";
import { wire } from "../circuit/stamps.ts";
import type { ConductingPart, MagneticPart } from "../methods/method.ts";
import { isVacuum, type Region } from "../problem/regions.ts";
import type { Thermal } from "../problem/thermal.ts";
import { phasorPowers } from "../results/losses.ts";
import type { Readings } from "../results/readings.ts";
import type { VolumeDiscretisation } from "../methods/volume/volume_method.ts";
import type { VolumeReadings } from "../results/volume/volume_readings.ts";
import { HeatedSkin } from "./heated_skin.ts";
import { HotCurve } from "./hot_curve.ts";
import { solveHarmonic } from "../studies/harmonic.ts";
import type { Effort } from "../studies/static.ts";
import { couple } from "../system/equations.ts";
import { accountsOf, totalOf } from "../system/ledger.ts";
import { fieldsOf, type Points, scatter } from "../system/points.ts";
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

const scaled = (points: Points, factors: Float64Array): Points => ({
  ...points,
  volumes: points.volumes.map((volume, n) => volume * factors[n]),
});

export class Heater {
  readonly #values = new Map<MagneticPart, Points>();
  readonly #curves = new Map<Material, HotCurve>();
  readonly #skins: HeatedSkin[] = [];
  readonly #orderings: Orderings = new Map();
  #last?: State[];

  constructor(
    private readonly readings: Readings,
    body: Body,
    private readonly frequency: number,
    private readonly effort: Effort,
  ) {
    const { magnetic, conducting, surfaces = [], open } = readings.coupled.field as VolumeDiscretisation;
    for (
      const { thermal, name } of open?.skins
        ? (readings as VolumeReadings).device.regions.filter(({ thermal }) => thermal)
        : []
    ) {
      const skin = open!.skins!.find(({ region }) => region.name === name),
        part = surfaces.find(({ points }) => points === skin?.points);
      if (!part) {
        throw new InputError(
          `solve: "${name}" is heated through its surface, so it needs one to the air, and the model "impedance". Make it one region.`,
        );
      }
      const { volumes } = body.pieces.find((piece) => piece.thermal === thermal)!;
      this.#skins.push(
        new HeatedSkin(
          (readings as VolumeReadings).device.mesh,
          skin!.region as Region,
          part,
          skin!.nodes,
          volumes,
          2 * Math.PI * frequency,
        ),
      );
    }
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
        this.#curves.set(material, new HotCurve(material));
      }
    }
  }

  /** A property at each of a part's points. */
  #at(
    part: MagneticPart,
    temperatures: Float64Array,
    property: (thermal: Thermal, temperature: number) => number,
  ): Float64Array {
    return fieldsOf(this.#values.get(part)!, temperatures).map((temperature) =>
      property((part.medium as Region).thermal!, temperature)
    );
  }

  #magnetic(part: MagneticPart, temperatures: Float64Array): MagneticPart {
    const { medium, points } = part, curve = this.#values.has(part) && this.#curves.get(medium.material);
    if (!curve) return part;
    const shares = this.#at(part, temperatures, ({ magnetism }, temperature) => magnetism(temperature));
    if (medium.affine) {
      return {
        ...part,
        points: scaled(points, shares.map((share) => curve.reluctivity(0, share) / curve.reluctivity(0, 1))),
      };
    }
    const reluctivity = (peak: number, point: number): Complex[] =>
      Array(2).fill(new Complex(curve.reluctivity(peak, shares[point])));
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
      surfaces: cold.surfaces?.map((part) =>
        this.#skins.find((skin) => skin.part === part)?.at(temperatures) ?? part
      ),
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
      const skin = this.#skins.find(({ part }) => part.points === points);
      skin?.spread(ledger.subarray(from, to), states, powers);
      return !values && !skin;
    });
    return {
      powers,
      states,
      supplied: ledger.at(-1)! - sum(elsewhere.map((account) => totalOf(ledger, account))),
    };
  }
}

import type { Material } from "../../materials/contract.ts";
import { interpolate, tabulate } from "../../numerics/arrays.ts";
import type { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { fundamentalOf, initialCurve } from "../skin_effect/half_space.ts";
import { powerLaw } from "../skin_effect/surface_impedance.ts";

const FIELDS = tabulate(200, (k) => 1.1 ** k);

/** The last level at which a rising quantity is below a value, and the share of the way to the next. */
function levelOf(at: (level: number) => number, value: number): [number, number] {
  let low = 0;
  for (let span = 128; span > 0; span >>= 1) {
    if (low + span < FIELDS.length - 2 && at(low + span) < value) low += span;
  }
  return [low, Math.max(0, (value - at(low)) / (at(low + 1) - at(low)))];
}

/** The fundamental of B under a sinusoidal H, where the polarisation is a `share` of the cold one. */
export class HotCurve {
  readonly #polarisations: Float64Array;

  constructor(material: Material) {
    const curve = initialCurve(material);
    this.#polarisations = FIELDS.map((h) => fundamentalOf(curve, h) - MU0 * h);
  }

  #at(level: number, share: number): number {
    return MU0 * FIELDS[level] + share * this.#polarisations[level];
  }

  /** H/B by the peak of B. */
  reluctivity(peak: number, share: number): number {
    const [low, way] = levelOf((level) => this.#at(level, share), peak);
    return (FIELDS[low] + way * (FIELDS[low + 1] - FIELDS[low])) / Math.max(peak, this.#at(0, share));
  }

  /** B/H by the peak of H. */
  permeability(peak: number, share: number): number {
    const field = Math.max(1, peak);
    return MU0 + share * interpolate(FIELDS, this.#polarisations, field) / field;
  }

  /** That of a deep conductor, by the peak of A on its surface. */
  impedance(peak: number, share: number, omega: number, conductivity: number): Complex {
    const at = (level: number): Complex =>
      powerLaw(
        this.#at(level, share) / FIELDS[level],
        Math.log(this.#at(level + 1, share) / this.#at(level, share)) / Math.log(1.1),
        omega,
        conductivity,
      );
    const [low, way] = levelOf((level) => at(level).abs * FIELDS[level], omega * peak);
    return at(low).times(1 - way).plus(at(low + 1).times(way));
  }
}

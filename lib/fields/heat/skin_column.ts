/**
 * The field under one point of a surface, where the temperature changes with depth. Past the Curie point a layer that is
 * not magnetic lies over one that is, for which no mean temperature stands. With z the depth, H′ = −σE and E′ = −jωμH.
 */
import { interpolate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { findRoot } from "../../numerics/curve.ts";
import type { HotCurve } from "./hot_curve.ts";

/** The share of the cold polarisation that is left at a depth, and the conductivity there. */
export type Profile = (depth: number) => { share: number; conductivity: number };

interface Wave {
  electric: number;
  impedance: Complex;
  /** From the surface down, with the power that passes each. */
  depths: number[];
  powers: number[];
}

/** A wave is followed up from where E is this share of that on the surface, in steps of this phase. */
const FAINT = 0.02, PHASE = 0.25, LEVELS_IN_OCTAVE = 2;

export class SkinColumn {
  readonly #waves = new Map<number, Wave>();

  constructor(
    private readonly curve: HotCurve,
    private readonly omega: number,
    private readonly profile: Profile,
  ) {}

  /** Upwards, in which direction the wave grows and errors die. */
  #rise(start: number, electric: number): Wave {
    const { curve, omega, profile } = this, deep = profile(start), depths = [start];
    let e = new Complex(electric),
      h = e.over(curve.impedance(electric / omega, deep.share, omega, deep.conductivity));
    const powers = [e.times(h.conjugate()).re];
    const mediumAt = (
      depth: number,
      field: Complex,
    ): { permeability: number; conductivity: number; longest: number } => {
      const { share, conductivity } = profile(depth), permeability = curve.permeability(field.abs, share);
      return { permeability, conductivity, longest: PHASE / Math.sqrt(omega * permeability * conductivity) };
    };
    for (let depth = start; depth > 0;) {
      const here = mediumAt(depth, h);
      let step = Math.min(depth, here.longest);
      // Across a front, the steps are eight times shorter than those on either side.
      for (;; step /= 2) {
        const { longest } = mediumAt(depth - step, h);
        if (
          Math.abs(Math.log(longest / here.longest)) < PHASE || step < Math.min(longest, here.longest) / 8
        ) break;
      }
      const medium = mediumAt(depth - step / 2, h.plus(e.times(here.conductivity * step / 2)));
      const byE = medium.conductivity * step,
        byH = new Complex(0, omega * medium.permeability * step),
        phase = byE * byH.im;
      const cosh = new Complex(1 - phase ** 2 / 24, phase / 2), sinh = new Complex(1, phase / 6);
      [e, h] = [e.times(cosh).plus(h.times(byH).times(sinh)), h.times(cosh).plus(e.times(byE).times(sinh))];
      depths.push(depth -= step);
      powers.push(e.times(h.conjugate()).re);
    }
    return { electric: e.abs, impedance: e.over(h), depths: depths.reverse(), powers: powers.reverse() };
  }

  #waveAt(level: number): Wave {
    if (!this.#waves.has(level)) {
      const electric = 2 ** (level / LEVELS_IN_OCTAVE), { share, conductivity } = this.profile(0);
      const skin = 1 /
        (conductivity * this.curve.impedance(electric / this.omega, share, this.omega, conductivity).re);
      let last = 0;
      const growth = {
        value: 0,
        slope: 0,
        at: (start: number): void => {
          const wave = this.#rise(start, FAINT * electric),
            value = Math.log(wave.electric / (FAINT * electric));
          [growth.slope, growth.value, last] = [(value - growth.value) / (start - last), value, start];
          this.#waves.set(level, wave);
        },
      };
      findRoot(growth, -Math.log(FAINT), skin, 0, Infinity, skin, 2e-3);
    }
    return this.#waves.get(level)!;
  }

  /** Below 1 nV/m every material is linear. */
  #levelOf(electric: number): number {
    return LEVELS_IN_OCTAVE * Math.log2(Math.max(electric, 1e-9));
  }

  /** By the peak of E on the surface. */
  impedance(electric: number): Complex {
    const level = this.#levelOf(electric), low = Math.floor(level);
    return this.#waveAt(low).impedance.times(low + 1 - level).plus(
      this.#waveAt(low + 1).impedance.times(level - low),
    );
  }

  /** The share of the power that passes each of some depths. */
  passing(electric: number, depths: number[]): number[] {
    const level = this.#levelOf(electric), low = Math.floor(level);
    const [lower, upper] = [low, low + 1].map((own) => {
      const wave = this.#waveAt(own), table = Float64Array.from(wave.depths);
      return depths.map((depth) =>
        depth < table.at(-1)! ? interpolate(table, wave.powers, depth) / wave.powers[0] : 0
      );
    });
    return lower.map((share, n) => share + (level - low) * (upper[n] - share));
  }
}

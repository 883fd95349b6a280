/**
 * Integrals over a panel of exp(−κR)/(4πR), with κ = (1 + j)/δ. Nearby they are taken exactly along each ray from the foot
 * of the point, which leaves integrals along the sides. So they hold however thin the skin is beside the panel.
 */
import { PER_FOUR_PI } from "../../../numerics/compression/operator.ts";
import { lineRule } from "../../../numerics/quadrature.ts";
import { LENGTHS, NORMAL, OUTWARDS, type Panels, STRIDE } from "./panels.ts";

const { points: PLACES, weights: WEIGHTS } = lineRule(8), SHARES = PLACES.map(([, share]) => share);

/** So many skin depths away, the kernel has fallen below 1e-4. */
export const REACH = 9.5;

export class Decaying {
  /** As real and imaginary part: ∫G, then ∫(y − x)·G, then the gradient of ∫G by the point x. */
  readonly sums: Float64Array = new Float64Array(14);
  readonly #far: Float64Array;

  constructor(private readonly panels: Panels, private readonly depth: number) {
    this.#far = panels.quadrature(2).points;
  }

  at(panel: number, x: number, y: number, z: number): Float64Array {
    this.sums.fill(0);
    if (this.panels.apart(panel, x, y, z) < 0.75) this.#alongSides(panel, x, y, z);
    else this.#byRule(panel, x, y, z);
    return this.sums;
  }

  #byRule(panel: number, x: number, y: number, z: number): void {
    const { sums } = this, points = this.#far;
    for (let q = 12 * panel; q < 12 * panel + 12; q += 4) {
      const dx = points[q] - x,
        dy = points[q + 1] - y,
        dz = points[q + 2] - z,
        distance = Math.sqrt(dx * dx + dy * dy + dz * dz),
        phase = distance / this.depth;
      const size = PER_FOUR_PI * points[q + 3] * Math.exp(-phase) / distance,
        re = size * Math.cos(phase),
        im = -size * Math.sin(phase);
      const pullRe = (re * (1 + phase) - im * phase) / distance ** 2,
        pullIm = (im * (1 + phase) + re * phase) / distance ** 2;
      sums[0] += re;
      sums[1] += im;
      for (let i = 0; i < 3; i++) {
        const way = i === 0 ? dx : i === 1 ? dy : dz;
        sums[2 + 2 * i] += re * way;
        sums[3 + 2 * i] += im * way;
        sums[8 + 2 * i] += pullRe * way;
        sums[9 + 2 * i] += pullIm * way;
      }
    }
  }

  #alongSides(panel: number, x: number, y: number, z: number): void {
    const { sums, depth } = this, { data } = this.panels, at = STRIDE * panel;
    const along = (corner: number, vector: number): number =>
      (data[corner] - x) * data[vector] + (data[corner + 1] - y) * data[vector + 1] +
      (data[corner + 2] - z) * data[vector + 2];
    const signed = -along(at, at + NORMAL),
      height = Math.abs(signed) < 1e-11 * data[at + LENGTHS] ? 0 : Math.abs(signed);
    const footRe = Math.exp(-height / depth) * Math.cos(height / depth),
      footIm = -Math.exp(-height / depth) * Math.sin(height / depth);
    let rayRe = 0, rayIm = 0, riseRe = 0, riseIm = 0;
    for (let k = 0; k < 3; k++) {
      const from = at + 3 * k,
        to = at + 3 * ((k + 1) % 3),
        outwards = at + OUTWARDS + 3 * k,
        length = data[at + LENGTHS + k];
      const gap = along(from, outwards), closest = Math.max(Math.hypot(gap, height), 1e-9 * length);
      const start =
        ((data[from] - x) * (data[to] - data[from]) + (data[from + 1] - y) * (data[to + 1] - data[from + 1]) +
          (data[from + 2] - z) * (data[to + 2] - data[from + 2])) / length;
      // With s = closest·sinh t, ds/R = dt.
      const low = Math.asinh(start / closest), span = Math.asinh((start + length) / closest) - low;
      let kernelRe = 0, kernelIm = 0, decayRe = 0, decayIm = 0;
      for (let q = 0; q < SHARES.length; q++) {
        const distance = closest * Math.cosh(low + span * SHARES[q]),
          weight = PER_FOUR_PI * span * WEIGHTS[q],
          phase = distance / depth;
        const size = Math.exp(-phase), re = size * Math.cos(phase), im = -size * Math.sin(phase);
        const angle = weight * distance * gap /
          Math.max(distance * distance - height * height, gap * gap, 1e-300);
        rayRe += angle * (footRe - re);
        rayIm += angle * (footIm - im);
        riseRe += angle * (height / distance * re - footRe);
        riseIm += angle * (height / distance * im - footIm);
        kernelRe += weight * re;
        kernelIm += weight * im;
        decayRe += weight * distance * (re - 1);
        decayIm += weight * distance * im;
      }
      for (let i = 0; i < 3; i++) {
        sums[2 + 2 * i] -= data[outwards + i] * depth * (decayRe + decayIm) / 2;
        sums[3 + 2 * i] -= data[outwards + i] * depth * (decayIm - decayRe) / 2;
        sums[8 + 2 * i] -= data[outwards + i] * kernelRe;
        sums[9 + 2 * i] -= data[outwards + i] * kernelIm;
      }
    }
    sums[0] = depth * (rayRe + rayIm) / 2;
    sums[1] = depth * (rayIm - rayRe) / 2;
    for (let k = 0, side = height && Math.sign(signed); k < 6; k++) {
      sums[2 + k] -= signed * data[at + NORMAL + (k >> 1)] * sums[k & 1];
      sums[8 + k] += side * data[at + NORMAL + (k >> 1)] * (k & 1 ? riseIm : riseRe);
    }
  }
}

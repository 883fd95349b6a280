import { MU0 } from "../../numerics/constants.ts";
import { Langevin } from "../../numerics/langevin.ts";
import { type Coefficients, LEAST_DENOMINATOR } from "./coefficients.ts";

/**
 * The differential law of the vector model (Bergqvist, 1996), with diagonal parameter tensors (Leite et al., 2004):
 *
 *     dM = c·dMan + f·max(0, f·dHe)/|f|,   f = k⁻¹(Man − M),   He = H + αM,   Man_i = ms_i·L(|He|/a_i)·He_i/|He|
 *
 * With g = dH or dB/μ0 given, dHe = g − β·dM, where β = −α or 1 − α. As c·∂Man/∂He is a diagonal plus a rank-one
 * matrix and the pinning term has rank one, two Sherman-Morrison steps solve for dM.
 */
export class VectorSlope {
  readonly #size: number;
  readonly #anhysteretic: Langevin[];
  readonly #isotropic: boolean;
  readonly #c: Float64Array;
  readonly #alpha: Float64Array;
  readonly #perK: Float64Array;
  readonly #betaOfH: Float64Array;
  readonly #beta: Float64Array;
  /** Above this |f| the feedback may come near its limit. */
  readonly #safeForce: number;
  // c·∂Man/∂He = diag(#diagonal) + #column·#unitᵀ.
  readonly #diagonal: Float64Array;
  readonly #column: Float64Array;
  readonly #unit: Float64Array;
  /** f, the force against the pinning, at the last point evaluated. */
  readonly force: Float64Array;
  // The changes of He per unit of g, and per unit of irreversible motion.
  readonly #driven: Float64Array;
  readonly #reaction: Float64Array;

  constructor(axes: readonly Coefficients[], private readonly byH: boolean) {
    const each = (value: (axis: Coefficients) => number): Float64Array => Float64Array.from(axes, value);
    this.#size = axes.length;
    this.#anhysteretic = axes.map(({ ms, a }) => new Langevin(ms, a));
    this.#isotropic = axes.every(({ ms, a }) => ms === axes[0].ms && a === axes[0].a);
    this.#c = each(({ c }) => c);
    this.#alpha = each(({ alpha }) => alpha);
    this.#perK = each(({ k }) => 1 / k);
    this.#betaOfH = each(({ alpha }) => -alpha);
    this.#beta = byH ? this.#betaOfH : each(({ alpha }) => 1 - alpha);
    this.#safeForce = 0.9 * Math.min(...each(({ ms, a, c, alpha }) => 1 / alpha - c * ms / (3 * a)));
    this.#diagonal = each(() => 0);
    this.#column = each(() => 0);
    this.#unit = each(() => 0);
    this.force = each(() => 0);
    this.#driven = each(() => 0);
    this.#reaction = each(() => 0);
  }

  /** Sets the tensors and the force at (H, B), and returns |f|. */
  #locate(h: Float64Array, b: Float64Array): number {
    const size = this.#size, unit = this.#unit, force = this.force;
    let squared = 0;
    for (let i = 0; i < size; i++) {
      force[i] = b[i] * (1 / MU0) - h[i];
      unit[i] = h[i] + this.#alpha[i] * force[i];
      squared += unit[i] * unit[i];
    }
    const effective = Math.sqrt(squared), perEffective = effective > 1e-100 ? 1 / effective : 0;
    let curve = this.#anhysteretic[0], forceSquared = 0;
    for (let i = 0; i < size; i++) {
      if (i === 0 || !this.#isotropic) (curve = this.#anhysteretic[i]).at(effective);
      const secant = perEffective > 0 ? curve.value * perEffective : curve.slope;
      unit[i] *= perEffective;
      this.#diagonal[i] = this.#c[i] * secant;
      this.#column[i] = this.#c[i] * (curve.slope - secant) * unit[i];
      force[i] = (curve.value * unit[i] - force[i]) * this.#perK[i];
      forceSquared += force[i] * force[i];
    }
    return Math.sqrt(forceSquared);
  }

  /** With A = I + β·c·∂Man/∂He, sets #driven to A⁻¹g and #reaction to A⁻¹βf. Returns f·A⁻¹βf. */
  #solve(beta: Float64Array, g: Float64Array, scratch: Float64Array): number {
    const size = this.#size, driven = this.#driven, reaction = this.#reaction, unit = this.#unit;
    let denominator = 1, alongDriven = 0, alongReaction = 0, work = 0;
    for (let i = 0; i < size; i++) {
      const inverse = 1 / (1 + beta[i] * this.#diagonal[i]);
      scratch[i] = beta[i] * this.#column[i] * inverse;
      driven[i] = g[i] * inverse;
      reaction[i] = beta[i] * this.force[i] * inverse;
      denominator += unit[i] * scratch[i];
      alongDriven += unit[i] * driven[i];
      alongReaction += unit[i] * reaction[i];
    }
    const perDenominator = 1 / denominator;
    for (let i = 0; i < size; i++) {
      driven[i] -= scratch[i] * alongDriven * perDenominator;
      reaction[i] -= scratch[i] * alongReaction * perDenominator;
      work += this.force[i] * reaction[i];
    }
    return work;
  }

  /** Writes to `result` the change of the output at (H, B) for the change `change` of the input. */
  evaluate(h: Float64Array, b: Float64Array, change: Float64Array, result: Float64Array): void {
    const size = this.#size, driven = this.#driven, force = this.force;
    let resistance = this.#locate(h, b);
    if (resistance > this.#safeForce) {
      resistance = Math.max(
        resistance,
        -this.#solve(this.#betaOfH, change, result) / (1 - LEAST_DENOMINATOR),
      );
    }
    const reactionWork = this.#solve(this.#beta, change, result);
    let push = 0, radial = 0;
    for (let i = 0; i < size; i++) push += force[i] * driven[i];
    const motion = push > 0 && resistance > 0 ? push / (resistance + reactionWork) : 0;
    for (let i = 0; i < size; i++) {
      driven[i] -= motion * this.#reaction[i];
      radial += this.#unit[i] * driven[i];
    }
    for (let i = 0; i < size; i++) {
      const dm = this.#diagonal[i] * driven[i] + this.#column[i] * radial + motion * force[i];
      // dH is taken from dHe, since dB/μ0 − dM would cancel.
      result[i] = this.byH ? MU0 * (change[i] + dm) : (driven[i] - this.#alpha[i] * dm) * (1 / MU0);
    }
  }
}

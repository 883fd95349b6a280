import { MU0 } from "../../numerics/constants.ts";
import { findRoot, Sheared } from "../../numerics/curve.ts";
import { ScalarEquation } from "../../numerics/dormand_prince.ts";
import { Langevin } from "../../numerics/langevin.ts";
import { type Field, type Law, recordFields, type Step } from "../contract.ts";
import { type Coefficients, type Form, LEAST_DENOMINATOR, STEP_BUDGET, stepTooLong } from "./coefficients.ts";

/** The state is forgotten as exp(−ΔHe/k): to the last digit after this many k. */
const MEMORY_LENGTH = 36;

/** The scalar model. It integrates the output itself, so that the tolerance applies to what the caller gets. */
export class ScalarJilesAtherton extends ScalarEquation implements Law {
  readonly stateSize = 2;
  readonly smoothState = true;
  readonly #ms: number = 0;
  readonly #a: number = 0;
  readonly #k: number = 0;
  readonly #perK: number = 0;
  readonly #c: number = 0;
  readonly #alpha: number = 0;
  readonly #anhysteretic: Langevin;
  /** The input on the anhysteretic curve, in A/m, as a function of the effective field. */
  readonly #inputOfEffective: Sheared;
  readonly #byH: boolean;
  readonly #classical: boolean;
  #direction = 0;

  constructor(
    coefficients: Coefficients,
    form: Form,
    private readonly input: Field,
    private readonly tolerance: number,
  ) {
    super();
    const { ms, a, k, c, alpha } = coefficients;
    this.#ms = ms;
    this.#a = a;
    this.#k = k;
    this.#perK = 1 / k;
    this.#c = c;
    this.#alpha = alpha;
    this.#byH = input === "h";
    this.#classical = form === "1986";
    this.#anhysteretic = new Langevin(ms, a);
    this.#inputOfEffective = new Sheared(new Langevin(ms * (this.#byH ? -alpha : 1 - alpha), a), 1);
  }

  /** dB/dH when H drives, dH/dB when B does. */
  derivative(x: number, y: number): number {
    const alpha = this.#alpha, c = this.#c, anhysteretic = this.#anhysteretic;
    const h = this.#byH ? x : y, m = (this.#byH ? y : x) * (1 / MU0) - h;
    anhysteretic.at(h + alpha * m);
    const reversible = c * anhysteretic.slope, feedback = 1 - alpha * reversible;
    const lead = this.lead = this.#direction * (anhysteretic.value - m),
      lag = this.engaged && lead > 0 ? lead : 0;
    let irreversible: number, denominator: number;
    if (this.#classical) {
      // Jiles and Atherton (1986): dMirr/dH = (Man − Mirr)/(±k − α(Man − Mirr)), M = (1 − c)Mirr + c·Man.
      irreversible = lag / Math.max(this.#k - alpha * lag / (1 - c), LEAST_DENOMINATOR * this.#k);
      denominator = feedback;
    } else {
      // dM/dH = X/(1 − αX) with X = c·dMan/dHe + max(0, ±(Man − M))/k.
      irreversible = lag * this.#perK;
      if (alpha * irreversible > (1 - LEAST_DENOMINATOR) * feedback) {
        irreversible = (1 - LEAST_DENOMINATOR) * feedback / alpha;
      }
      denominator = feedback - alpha * irreversible;
    }
    const numerator = MU0 * (denominator + reversible + irreversible);
    return this.#byH ? numerator / denominator : denominator / numerator;
  }

  /** A step may cover most of the way to the knee of the anhysteretic curve, but may not leap across it. */
  longestStep(): number {
    const h = this.#byH ? this.x : this.y;
    return this.#byH ? this.#a + 0.5 * Math.abs(h) : MU0 * (0.3 * this.#ms + this.#a + 0.5 * Math.abs(h));
  }

  /**
   * Stability holds the steps to a few k, however smooth the curve. On a long way only the last stretch matters,
   * so this moves to the anhysteretic curve just before it, wherever that curve is single-valued.
   */
  #skipForgottenPart(end: number): void {
    const ms = this.#ms, alpha = this.#alpha, perInput = this.#byH ? 1 : 1 / MU0;
    const target = end * perInput, curve = this.#inputOfEffective;
    const effectiveAtEnd = findRoot(curve, target, target, target - ms, target + ms, this.#a);
    const effective = effectiveAtEnd - this.#direction * MEMORY_LENGTH * this.#k;
    const folded = alpha * ms > 2.99 * this.#a && this.#direction * effective < 2 * alpha * ms &&
      this.#direction * effectiveAtEnd > -2 * alpha * ms;
    this.#anhysteretic.at(effective);
    const m = this.#anhysteretic.value, h = effective - alpha * m, b = MU0 * (h + m);
    const x = this.#byH ? h : b;
    if (folded || this.#direction * (x - this.x) <= 0 || this.#direction * (end - x) < 0) return;
    this.moveTo(x, this.#byH ? b : h);
  }

  update(step: Step): void {
    const h = step.committed[step.offset], b = step.committed[step.offset + 1], end = step.input[0];
    const x = this.#byH ? h : b, y = this.#byH ? b : h;
    let direction = end > x ? 1 : -1;
    if (end === x) {
      // At rest the tangent is that of carrying on, towards the anhysteretic curve.
      this.#anhysteretic.at(h + this.#alpha * (b / MU0 - h));
      direction = this.#anhysteretic.value >= b / MU0 - h ? 1 : -1;
    }
    if (x !== this.x || y !== this.y || direction !== this.#direction) {
      this.#direction = direction;
      this.moveTo(x, y);
    }
    if (!this.advance(end, this.tolerance, 100)) {
      this.#skipForgottenPart(end);
      if (!this.advance(end, this.tolerance, STEP_BUDGET)) throw stepTooLong(step);
    }
    step.output[0] = this.y;
    step.tangent[0] = this.slope;
    recordFields(step, this.input);
  }
}

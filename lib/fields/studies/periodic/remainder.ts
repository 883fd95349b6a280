/** What is left of the slow transients at the end of a period, estimated from how the period changed the state. */
import { addScaled, tabulate } from "../../../numerics/arrays.ts";
import { solveInPlace } from "../../../numerics/dense.ts";
import { addStiffnessProduct } from "../../system/points.ts";
import type { Stepper } from "../stepper.ts";

/** A transient slower than this many periods is corrected only in part, which keeps an undamped one finite. */
export const SLOWEST = 1e3;

export interface Remainder {
  /** Call it after each step, with the weight of the last change in that step's origin. */
  follow(lead: number): void;
  /** From the change of x, gives what to add to x now and to x a step ago. */
  estimate(change: Float64Array): [Float64Array, Float64Array];
}

/**
 * Newton's method on the circuit's fluxes and charges (Aprille and Trick, 1972). The response to each is carried through
 * the period with the factors that the steps leave, so it follows saturation, resonance and switching.
 */
export class CircuitResponse implements Remainder {
  readonly #rows: number[];
  /** For each row, the response now and a step ago. */
  readonly #responses: Float64Array[][];
  /** How much of the unit that was put into each row is still in the last two steps' history. */
  #injected = [1, 1];

  constructor(private readonly stepper: Stepper) {
    const { system: { terms, size, fieldSize } } = stepper, held = new Set(terms.held);
    this.#rows = [
      ...new Set(
        terms.couplings.filter(({ row, damping }) => row >= fieldSize && damping !== 0 && !held.has(row)).map(
          ({ row }) => row,
        ),
      ),
    ];
    this.#responses = this.#rows.map(() => [new Float64Array(size), new Float64Array(size)]);
  }

  follow(lead: number): void {
    const { system, stage } = this.stepper, [now, before] = this.#injected;
    if (!stage.hasFactors && !stage.linearise("newton", 0)) return;
    this.#responses.forEach(([present, past], n) => {
      const origin = present.map((value, i) => value + lead * (value - past[i])),
        right = system.damped(origin);
      for (
        const { points, term: { medium: { sheet } } } of system.terms.input === "b" ? system.materials : []
      ) {
        if (sheet) {
          addStiffnessProduct(points, sheet.eddyField.classical / sheet.stackingFactor, origin, right);
        }
      }
      right[this.#rows[n]] += now + lead * (now - before);
      this.#responses[n] = [stage.matrix.solveWhole(right).map((value) => value / system.tau), present];
    });
    this.#injected = [0, now];
  }

  estimate(change: Float64Array): [Float64Array, Float64Array] {
    const { system } = this.stepper, rows = this.#rows, count = rows.length, changed = system.damped(change);
    const ends = this.#responses.map(([present, past]) =>
      system.damped(this.stepper.conserved(present, past))
    );
    const matrix = tabulate(
      count * count,
      (k) => (k % (count + 1) ? 0 : 1 + 1 / SLOWEST) - ends[k % count][rows[Math.floor(k / count)]],
    );
    const weights = Float64Array.from(rows, (row) => changed[row]),
      jumps = [0, 1].map(() => new Float64Array(system.size));
    if (solveInPlace(matrix, weights, count)) {
      this.#responses.forEach((response, n) =>
        jumps.forEach((jump, k) => addScaled(jump, response[k], weights[n]))
      );
    }
    return [jumps[0], jumps[1]];
  }
}

/**
 * The equations averaged over the period, which also see slow eddy currents (Takahashi et al., 2010). A mode that falls
 * by e^(−λT) in a period, and changed by Δ in this one, has Δ/(e^(λT) − 1) to go: nearly Δ/(λT·(1 + λT/2)).
 */
export class AveragedResponse implements Remainder {
  constructor(private readonly stepper: Stepper, private readonly period: number) {}

  follow(): void {}

  /** The materials must hold their mean tangents. */
  estimate(change: Float64Array): [Float64Array, Float64Array] {
    const { stepper: { system, stage }, period } = this;
    for (const [tau, factor] of [[SLOWEST * period, 1 / period], [period / 2, 2 / period]]) {
      change = stage.factoriseFor(tau)
        ? stage.matrix.solveWhole(system.damped(change)).map((value) => factor * value)
        : change.map(() => 0);
    }
    return [change, change];
  }
}

export function remainderFor(stepper: Stepper, period: number): Remainder {
  const { damping, valves } = stepper.system.terms;
  return damping.length > 0 && valves.length === 0
    ? new AveragedResponse(stepper, period)
    : new CircuitResponse(stepper);
}

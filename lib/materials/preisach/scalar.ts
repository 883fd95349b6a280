import type { Curve } from "../../numerics/curve.ts";
import { type Field, fieldOffset, type Law, ReversalOverflow, type Step } from "../contract.ts";
import type { Everett } from "./everett.ts";

// The state after H and B: the relays' present output, the number of reversal points, then the input and the relays'
// output at each of those, outermost first. With none, the point is on the initial curve.
const RELAYS = 2, DEPTH = 3, STACK = 4;

/** A return to a reversal point wipes it out even if rounding leaves it this far short. */
const ROUNDING = 1e-12;

/** The scalar Preisach model: a stack of reversal points, and one look-up of the Everett function a step. */
export class ScalarPreisach implements Law {
  readonly stateSize: number;
  readonly smoothState = false;
  readonly #inputAt: number;
  readonly #mirror: Everett;

  constructor(
    private readonly everett: Everett,
    private readonly reversible: Curve,
    input: Field,
    private readonly capacity: number,
  ) {
    this.stateSize = STACK + 2 * capacity;
    this.#mirror = everett.mirror;
    this.#inputAt = fieldOffset(input, 1);
  }

  update(step: Step): void {
    const { committed, trial, offset } = step, { everett, reversible } = this, stack = offset + STACK;
    const x = step.input[0],
      lastInput = committed[offset + this.#inputAt],
      lastRelays = committed[offset + RELAYS];
    const stored = committed[offset + DEPTH] | 0;
    const heading = lastInput - (stored > 0 ? committed[stack + 2 * stored - 2] : 0);

    // A reversal makes the last point the top of the stack. Passing an earlier one wipes out the loop that it began.
    const reverses = (x - lastInput) * heading < 0;
    const direction = (heading > 0) !== reverses ? 1 : -1;
    let depth = reverses ? stored + 1 : stored;
    while (depth > 0) {
      const limit = depth > 1
        ? committed[stack + 2 * depth - 4]
        : stored > 0
        ? -committed[stack]
        : -lastInput;
      if (direction * (x - limit) < -ROUNDING * Math.abs(limit)) break;
      depth = depth > 2 ? depth - 2 : 0;
    }

    let relays: number, slope: number;
    if (depth === 0) {
      everett.at(Math.abs(x), -Math.abs(x));
      relays = Math.sign(x) * everett.value / 2;
      slope = (everett.rising + everett.falling) / 2;
    } else {
      const fromInput = depth > stored ? lastInput : committed[stack + 2 * depth - 2];
      const fromRelays = depth > stored ? lastRelays : committed[stack + 2 * depth - 1];
      const sign = x > fromInput ? -1 : 1, falling = x > fromInput ? this.#mirror : everett;
      falling.at(sign * fromInput, sign * x);
      relays = fromRelays - sign * falling.value;
      slope = falling.falling;
    }
    reversible.at(x);
    step.output[0] = relays + reversible.value;
    step.tangent[0] = slope + reversible.slope;
    if (!trial) return;

    if (depth > this.capacity) {
      throw new ReversalOverflow(
        `preisach: the history has more than ${this.capacity} nested reversals. Ask for the law with more reversals.`,
      );
    }
    if (trial !== committed) {
      for (let i = stack; i < stack + 2 * Math.min(depth, stored); i++) trial[i] = committed[i];
    }
    if (depth > stored) {
      trial[stack + 2 * stored] = lastInput;
      trial[stack + 2 * stored + 1] = lastRelays;
    }
    trial[offset + RELAYS] = relays;
    trial[offset + DEPTH] = depth;
    trial[offset + this.#inputAt] = x;
    trial[offset + 1 - this.#inputAt] = relays + reversible.value;
  }

  /** The inputs at the reversal points that a state remembers, outermost first, and then its present input. */
  memoryOf(state: Float64Array): number[] {
    return [...Array.from({ length: state[DEPTH] }, (_, n) => state[STACK + 2 * n]), state[this.#inputAt]];
  }
}

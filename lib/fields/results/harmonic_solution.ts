import { readNumber } from "../../numerics/arguments.ts";
import { sum } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Iterate } from "../../numerics/newton/iteration.ts";
import type { Quantity } from "../../numerics/units.ts";
import type { StaticOutcome } from "../studies/static.ts";
import { accountsOf, totalOf } from "../system/ledger.ts";
import { blendStates } from "../system/state.ts";
import { Losses } from "./losses.ts";
import type { Reading } from "./readings.ts";
import { type Inner, innerOf, Snapshot, Solution } from "./solution.ts";

/** The greatest length over a cycle of the vector that has these phasors as its components. */
export function peakLength(components: Complex[]): number {
  const squares = components.map((part) => part.times(part));
  return Math.sqrt(
    (sum(squares.map(({ abs }) => abs)) + squares.reduce((total, square) => total.plus(square)).abs) / 2,
  );
}

/** The result of a harmonic study. Its values are peak phasors: x(t) = re·cos ωt − im·sin ωt. */
export class HarmonicSolution<D extends 2 | 3 = 2> extends Solution<Complex, number, D> {
  readonly iterations: number;
  readonly history: Iterate[];
  readonly converged: boolean;

  constructor(inner: Inner, readonly frequency: number, outcome: StaticOutcome) {
    super(inner);
    this.iterations = outcome.iterations;
    this.history = outcome.history;
    this.converged = !outcome.failure;
  }

  protected read(_: string, reading: Reading): Complex {
    const [re, im] = innerOf(this).states.map(reading);
    return new Complex(re, im);
  }

  protected readMean(_: string, reading: Reading): number {
    return sum(innerOf(this).states.map(reading)) / 2;
  }

  protected magnitude(components: Complex[]): number {
    return peakLength(components);
  }

  /** In Ω: the voltage across a winding or an element over its current. */
  impedance(name: string): Complex {
    const current = this.current(name);
    if (current.abs > 0) return this.voltage(name).over(current);
    throw new InputError(
      `impedance: "${name}" carries no current. Drive it, or divide its voltage by another winding's current.`,
    );
  }

  /** In H: the reactance over ω. */
  inductance(name: string): number {
    return this.impedance(name).im / (2 * Math.PI * this.frequency);
  }

  losses(): Losses {
    const { readings, powers } = innerOf(this), accounts = accountsOf(readings.coupled);
    return new Losses(accounts, accounts.map((account) => totalOf(powers!, account)));
  }

  /** The mean power in W that the sources give and that the losses take, and the share that is not accounted for. */
  get balance(): { supplied: number; dissipated: number; error: number } {
    const supplied = innerOf(this).powers!.at(-1)!, dissipated = this.losses().total;
    return { supplied, dissipated, error: dissipated && Math.abs(supplied / dissipated - 1) };
  }

  /** The field at an instant. */
  at(time: Quantity): Snapshot<D> {
    const { readings, states } = innerOf(this),
      t = readNumber(time, "s", "at: the time"),
      angle = 2 * Math.PI * this.frequency * t;
    return new Snapshot({ readings, states: [blendStates(states, [Math.cos(angle), -Math.sin(angle)], t)] });
  }
}

import { type Components, VectorLoop, VectorTrace } from "../../measurement/trace.ts";
import { checkKeys, readNumber } from "../../numerics/arguments.ts";
import { interpolate, peak, sum } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";
import { type Account, accountsOf } from "../system/ledger.ts";
import { isLoss, Losses } from "./losses.ts";
import type { ProbeOptions, Reading } from "./readings.ts";
import { type Inner, innerOf, type RunRecord, Snapshot, Solution } from "./solution.ts";

/** Energies in J since t = 0. */
export interface EnergyBalance {
  supplied: Float64Array;
  stored: Float64Array;
  /** With all the work done on hysteretic materials, of which a part is stored until their cycle closes. */
  dissipated: Float64Array;
  /** The largest share of the energy that is not accounted for. It falls with the step, at the integrator's order. */
  error: number;
}

/** The result of a transient or a periodic study. Its values are series that start at t = 0. */
export class TransientSolution<D extends 2 | 3 = 2> extends Solution<Float64Array, Float64Array, D> {
  readonly time: Float64Array;
  /** The nonlinear iterations of each step, with those of any attempts that failed. */
  readonly iterations: Float64Array;
  /** False only in the `partial` of an error. */
  readonly converged: boolean;
  /** Steps that failed and were halved, steps that were too inaccurate, and solutions that needed a fixed point. */
  readonly cuts: number;
  readonly rejections: number;
  readonly fallbacks: number;
  readonly frequency?: number;
  readonly periods?: number;
  readonly mismatch?: number;
  readonly harmonics?: number[];
  readonly #series: Map<string, Float64Array>;
  readonly #energies: Float64Array[];
  readonly #accounts: Account[];

  constructor(inner: Inner & { run: RunRecord }) {
    super(inner);
    const facts = inner.run;
    this.time = facts.time;
    this.iterations = facts.counts;
    this.converged = facts.converged;
    this.cuts = facts.cuts;
    this.rejections = facts.rejections;
    this.fallbacks = facts.fallbacks;
    this.frequency = facts.frequency;
    this.periods = facts.periods;
    this.mismatch = facts.mismatch;
    this.harmonics = facts.harmonics;
    this.#series = new Map(Object.entries(facts.series));
    this.#energies = facts.energies;
    this.#accounts = accountsOf(inner.readings.coupled);
  }

  protected read(key: string, reading: Reading): Float64Array {
    const { states } = innerOf(this),
      values = this.#series.get(key)?.slice() ??
        (states.length === this.time.length && Float64Array.from(states, reading));
    if (!values) {
      const [kind] = key.split(" "),
        remedy = kind === "force"
          ? "List the body under forces"
          : kind === "probe"
          ? "List the point under probes"
          : innerOf(this).readings.inSpace
          ? "List a search coil under probes"
          : "List the curve under boundaries";
      throw new InputError(
        `${kind}: this run did not record that. ${remedy}, give keep: true, or ask run.last.`,
      );
    }
    // The start of a period comes just after a jump, so its rates are those of the end.
    if (this.periods && this.converged) values[0] = values[values.length - 1];
    return values;
  }

  protected readMean(key: string, reading: Reading): Float64Array {
    return this.read(key, reading);
  }

  protected magnitude(components: Float64Array[]): Float64Array {
    return components[0].map((_, n) => Math.hypot(...components.map((values) => values[n])));
  }

  get meanIterations(): number {
    return sum(this.iterations) / (this.iterations.length || 1);
  }

  /** The field at the end. */
  get last(): Snapshot<D> {
    return this.at(this.time[this.time.length - 1]);
  }

  /** The times at which the field was kept. */
  get keptTimes(): Float64Array {
    return Float64Array.from(innerOf(this).states, ({ time }) => time);
  }

  /** The kept field that is nearest to a time. */
  at(time: Quantity): Snapshot<D> {
    const { readings, states } = innerOf(this), end = states.at(-1)!.time;
    const t = readNumber(time, "s", "at: the time", { atLeast: 0, atMost: end * (1 + 1e-9) });
    if (states.length === 1 && t < end * (1 - 1e-9)) {
      throw new InputError(
        `at: this run kept only its last field, at ${
          formatNumber(end)
        } s. Solve with keep: true, or keep: 10 for every tenth.`,
      );
    }
    const nearest = states.reduce((best, state) =>
      Math.abs(state.time - t) < Math.abs(best.time - t) ? state : best
    );
    return new Snapshot({ readings, states: [nearest] });
  }

  /** H and B at a probe, as `plot` draws them. In a periodic state it is a loop, with its `loss`. */
  loop(where: string | ProbeOptions): VectorTrace {
    const fields = this.probe(where) as unknown as Record<string, Float64Array>,
      end = this.periods ? -1 : undefined;
    const axes = ["x", "y", "z"].filter((axis) => `b${axis}` in fields), t = this.time.slice(0, end);
    const [h, b] = ["h", "b"].map((key) =>
      Object.fromEntries(
        axes.map((axis) => [axis, fields[key + axis].slice(0, end)]),
      ) as unknown as Components
    );
    return this.periods ? new VectorLoop(t, h, b, this.frequency) : new VectorTrace(t, h, b, true);
  }

  /** The mean losses between two times. Default: the last period if the study has a frequency, or else the whole run. */
  losses(window: { from?: Quantity; to?: Quantity } = {}): Losses {
    checkKeys(window, ["from", "to"], "losses");
    const end = this.time[this.time.length - 1],
      to = readNumber(window.to ?? end, "s", "losses: to", { above: 0, atMost: end * (1 + 1e-9) });
    const from = readNumber(window.from ?? Math.max(0, to - 1 / (this.frequency ?? 0)), "s", "losses: from", {
      atLeast: 0,
      below: to,
    });
    const mean = (energies: Float64Array): number =>
      (interpolate(this.time, energies, to) - interpolate(this.time, energies, from)) / (to - from);
    return new Losses(this.#accounts, this.#energies.map(mean));
  }

  get balance(): EnergyBalance {
    const total = (counts: (account?: Account) => boolean): Float64Array => {
      const lists = this.#energies.filter((_, n) => counts(this.#accounts[n]));
      return this.time.map((_, step) => sum(lists.map((energies) => energies[step])));
    };
    const supplied = total((account) => account?.kind === "supplied"),
      stored = total((account) => !account || account.kind === "stored");
    const dissipated = total((account) => account !== undefined && isLoss(account));
    const missing = peak(supplied.map((value, n) => value - stored[n] - dissipated[n]));
    return {
      supplied,
      stored,
      dissipated,
      error: missing && missing / Math.max(peak(supplied), peak(stored), peak(dissipated)),
    };
  }
}

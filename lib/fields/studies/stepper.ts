/** One step in time by implicit Euler, BDF2 or SDIRK, with its energy. */
import { addScaled } from "../../numerics/arrays.ts";
import type { Ledger } from "../system/ledger.ts";
import { Stage } from "../system/stage.ts";
import type { System } from "../system/system.ts";
import { solveMoving } from "./moving.ts";
import { Predictor } from "./predictor.ts";
import type { Effort } from "./static.ts";

export const INTEGRATORS = ["euler", "bdf2", "sdirk"] as const;
export type Integrator = typeof INTEGRATORS[number];

/** SDIRK3(2) of Cameron, Piché and Forsman (1998). The last row is the weights, and the second stage has order 2. */
const GAMMA = 1 - Math.SQRT1_2;
const TABLEAU = [[], [Math.SQRT1_2], [5 - 3 * Math.SQRT2, 4 * Math.SQRT2 - 6], [
  Math.SQRT2 / 3 + 1 / 6,
  Math.SQRT2 / 6 - 1 / 3,
  1 / 6,
]];
const STAGE_TIMES = [GAMMA, 1, Math.SQRT1_2, 1], WEIGHTS = [...TABLEAU[3], GAMMA];

/** BDF2 is unstable if its steps keep growing by more than 1 + √2. */
const MOST_GROWTH = 2.4;

/** What the steps so far took. */
export interface Tally {
  iterations: number;
  /** Steps that failed and were cut. */
  cuts: number;
  /** Steps that were too inaccurate. */
  rejections: number;
  /** Stages that Newton's method left to a fixed point. */
  fallbacks: number;
}

export class Stepper {
  time = 0;
  /** The length that the next adaptive step should have. */
  wanted = Infinity;
  /** The tracked values at the end of the last step and of the one before. */
  readonly present: Float64Array;
  readonly past: Float64Array;
  /** After an attempt by SDIRK, the estimate of its error in x. */
  readonly error: Float64Array;
  readonly stage: Stage;
  readonly tally: Tally = { iterations: 0, cuts: 0, rejections: 0, fallbacks: 0 };
  /** The share of the sources that is on at a time. */
  share: (time: number) => number = () => 1;
  /** Is told of each step by a multistep rule, with the weight of the last change in its origin. */
  onStep?: (lead: number) => void;
  #lead = 0;
  /** The length of the last step, or 0 if the solution has a kink there that no formula may span. */
  #lastStep = 0;
  #valves: string;
  readonly #predictor: Predictor;
  #powers: Float64Array;
  #lastPowers: Float64Array;
  readonly #increments: Float64Array;
  readonly #stageRates: Float64Array[];

  /** The system must be at its committed start. */
  constructor(
    readonly system: System,
    readonly ledger: Ledger,
    readonly integrator: Integrator,
    readonly effort: Effort,
  ) {
    [this.present, this.past] = [system.tracked.slice(), system.tracked.slice()];
    this.error = new Float64Array(system.size);
    this.#predictor = new Predictor(system.size);
    this.stage = new Stage(system, effort, { steady: false });
    [this.#powers, this.#lastPowers, this.#increments] = [0, 1, 2].map(() => ledger.energies.slice());
    this.#stageRates = integrator === "sdirk" ? TABLEAU.map(() => system.tracked.slice()) : [];
    this.#valves = String(system.resistances);
    this.restartLedger();
  }

  /** The blend of x now and a step ago that even steps leave as it is, if nothing drives or damps it. */
  conserved(present: Float64Array, past: Float64Array): Float64Array {
    return present.map((value, i) => this.integrator === "bdf2" ? 1.5 * value - 0.5 * past[i] : value);
  }

  /** All that is carried from one step to the next. */
  #arrays(): Float64Array[] {
    const { system, ledger } = this, memories = system.materials.map(({ memory }) => memory);
    return [
      this.present,
      this.past,
      this.#lastPowers,
      system.resistances,
      ...this.#predictor.arrays,
      ...ledger.arrays,
      ...memories,
    ];
  }

  save(): { numbers: number[]; arrays: Float64Array[]; tally: Tally } {
    return {
      numbers: [this.time, this.wanted, this.#lastStep, this.system.peakEnergy],
      arrays: this.#arrays(),
      tally: this.tally,
    };
  }

  restore({ numbers, arrays, tally }: ReturnType<Stepper["save"]>): void {
    const { system } = this;
    [this.time, this.wanted, this.#lastStep, system.peakEnergy] = numbers;
    this.#arrays().forEach((array, n) => array.set(arrays[n]));
    Object.assign(this.tally, tally);
    this.#predictor.lastStep = this.#lastStep;
    this.#valves = String(system.resistances);
    system.tracked.set(this.present);
    for (const material of system.materials) material.rollBack();
  }

  restartLedger(): void {
    this.ledger.restart(this.#lastPowers);
  }

  /** Solves from the system's origin, with a guess that carries the last step on by `lead` seconds. */
  #solveStage(time: number, tau: number, lead?: number): string | undefined {
    const { system } = this;
    if (lead !== undefined) this.#predictor.guess(this.present, lead, system.x);
    system.tau = tau;
    system.setTime(time, this.share(time));
    const { iterations, failure, history } = solveMoving(system, this.stage);
    this.tally.iterations += iterations;
    if (history.at(-1)!.method !== history[0].method) this.tally.fallbacks++;
    if (!failure) this.ledger.measure(this.#powers);
    return failure;
  }

  #multistep(end: number, step: number): string | undefined {
    const { present, past } = this, { origin } = this.system;
    const ratio = this.integrator === "bdf2" && step <= MOST_GROWTH * this.#lastStep
      ? step / this.#lastStep
      : 0;
    const lead = this.#lead = ratio * ratio / (1 + 2 * ratio), share = ratio ? 0.5 : 1;
    for (let i = 0; i < origin.length; i++) origin[i] = present[i] + lead * (present[i] - past[i]);
    const failure = this.#solveStage(end, step * (1 + ratio) / (1 + 2 * ratio), step);
    addScaled(this.#increments.fill(0), this.#powers, share * step);
    addScaled(this.#increments, this.#lastPowers, (1 - share) * step);
    return failure;
  }

  /** The stages' times do not rise, so each takes the materials from the state that the last step committed. */
  #rungeKutta(end: number, step: number): string | undefined {
    const { system, error } = this;
    this.#increments.fill(0);
    for (const [n, row] of TABLEAU.entries()) {
      system.origin.set(this.present);
      row.forEach((weight, k) => addScaled(system.origin, this.#stageRates[k], step * weight));
      if (n === 3) system.x.set(error);
      const failure = this.#solveStage(
        end - (1 - STAGE_TIMES[n]) * step,
        GAMMA * step,
        n < 3 ? STAGE_TIMES[n] * step : undefined,
      );
      if (failure) return failure;
      if (n === 1) error.set(system.x);
      this.#stageRates[n].set(system.rates);
      addScaled(this.#increments, this.#powers, step * WEIGHTS[n]);
    }
    addScaled(error, system.x, -1);
  }

  /** Tries the step of a given length to `end`, and says why if it fails. It leaves no trace until `accept`. */
  attempt(end: number, step: number): string | undefined {
    return this.integrator === "sdirk" ? this.#rungeKutta(end, step) : this.#multistep(end, step);
  }

  accept(end: number, step: number): void {
    const { system } = this, valves = String(system.resistances);
    system.commit();
    this.ledger.book(this.#increments, this.integrator !== "sdirk");
    this.#predictor.observe(this.present, system.x, step, valves === this.#valves);
    this.past.set(this.present);
    this.present.set(system.tracked);
    [this.#powers, this.#lastPowers] = [this.#lastPowers, this.#powers];
    this.#lastStep = valves === this.#valves ? step : 0;
    this.#valves = valves;
    this.time = end;
    this.onStep?.(this.#lead);
  }
}

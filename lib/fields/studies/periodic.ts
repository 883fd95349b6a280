/**
 * The periodic steady state, by shooting. The sources rise linearly over a first period, which leaves almost no offset in
 * any flux. After each further period, what is left of the slow transients is found from the equations averaged over
 * that period and taken out (time-periodic error correction; Takahashi et al., 2010). Anderson's method speeds that up.
 */
import { Anderson } from "../../numerics/anderson.ts";
import { addScaled } from "../../numerics/arrays.ts";
import { ConvergenceError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Work } from "../../numerics/work.ts";
import type { System } from "../system/system.ts";
import { march } from "./march.ts";
import type { Stepper } from "./stepper.ts";

export interface Cycle {
  period: number;
  steps: number;
  /** The distance from the periodic state that is allowed, in the energy norm. */
  accuracy: number;
  maxPeriods: number;
}

export interface Observer {
  /** A period starts, and any before it are to be forgotten. */
  begin(): void;
  step(): void;
}

/** A transient slower than this many periods is corrected only in part, which keeps an undamped one finite. */
const SLOWEST = 1e3;

/** In plain steps, for Anderson's method. */
const LONGEST_LEAP = 30;

/** The means over a period of the materials' tangents and of the valves' conductances. */
class Means {
  readonly #tangents: Float64Array[];
  readonly #conductances: Float64Array;
  /** The greatest energy in the period. */
  energy = 0;

  constructor(private readonly system: System, private readonly steps: number) {
    this.#tangents = system.materials.map(({ tangents }) => new Float64Array(tangents.length));
    this.#conductances = new Float64Array(system.resistances.length);
  }

  add(): void {
    const { materials, resistances, energy } = this.system;
    materials.forEach(({ tangents }, n) => addScaled(this.#tangents[n], tangents, 1 / this.steps));
    resistances.forEach((resistance, n) => this.#conductances[n] += 1 / resistance / this.steps);
    this.energy = Math.max(this.energy, energy);
  }

  /** Gives the system the means for its matrices. Returns the function that restores its valves. */
  apply(): () => void {
    const { materials, resistances } = this.system, kept = resistances.slice();
    materials.forEach(({ tangents }, n) => tangents.set(this.#tangents[n]));
    resistances.set(this.#conductances.map((conductance) => 1 / conductance));
    return () => resistances.set(kept);
  }
}

/** The state at the start of a period as one vector: x now and a step ago, the materials' output, and their memory. */
class Shot {
  readonly #parts: Float64Array[];

  constructor(private readonly stepper: Stepper) {
    const { system: { size, materials }, present, past } = stepper;
    const memories = materials.filter(({ term }) => term.law.smoothState).map(({ memory }) => memory);
    this.#parts = [
      present.subarray(0, size),
      past.subarray(0, size),
      ...materials.map(({ output }) => output),
      ...memories,
    ];
  }

  read(): Float64Array {
    const vector = new Float64Array(this.#parts.reduce((length, part) => length + part.length, 0));
    this.#parts.reduce((at, part) => (vector.set(part, at), at + part.length), 0);
    return vector;
  }

  /** Jumps to a state. The materials follow at the rates that they have, so they feel no pulse. */
  write(vector: Float64Array): void {
    const { system, present, past } = this.stepper, { tracked, origin, size } = system;
    this.#parts.reduce((at, part) => (part.set(vector.subarray(at, at + part.length)), at + part.length), 0);
    system.x.set(present.subarray(0, size));
    const rates = system.rates.slice();
    for (let round = 0; round < 2; round++) {
      system.evaluateMaterials();
      system.track();
      for (let i = 0; i < origin.length; i++) origin[i] = tracked[i] - system.tau * rates[i];
    }
    system.track();
    system.commit();
    for (let i = size; i < tracked.length; i++) past[i] += tracked[i] - present[i];
    present.set(tracked);
  }

  /** The energy product, with a term for the output, since hysteresis can move H where B stays. */
  product(): (one: Float64Array, other: Float64Array) => number {
    const { size, materials } = this.stepper.system, ofUnknowns = this.stepper.system.energyProduct();
    return (one, other) => {
      let total = ofUnknowns(one.subarray(0, size), other.subarray(0, size)), at = 2 * size;
      for (const material of materials) {
        const { dimension, volumes } = material.points;
        for (let point = 0; point < volumes.length; point++) {
          const weight = volumes[point] / Math.abs(material.meanSlope(point));
          for (let i = 0; i < dimension; i++, at++) total += weight * one[at] * other[at];
        }
      }
      return total;
    };
  }
}

/** A mode that falls by e^(−λT) in a period and changed by Δ in this one has Δ/(e^(λT) − 1) to go: nearly Δ/(λT(1 + λT/2)). */
function slowRemainder(
  { system, stage, integrator }: Stepper,
  change: Float64Array,
  period: number,
): Float64Array {
  const { size } = system, lead = integrator === "bdf2" ? 0.5 : 0;
  let remainder: Float64Array = change.slice(0, size).map((value, i) =>
    value + lead * (value - change[size + i])
  );
  for (const [tau, factor] of [[SLOWEST * period, 1 / period], [period / 2, 2 / period]]) {
    if (!stage.factoriseFor(tau)) return remainder.fill(0);
    remainder = stage.matrix.solveWhole(system.damped(remainder)).map((value) => factor * value);
  }
  return remainder;
}

/** The observer is left with the last period. Returns how many were run, and the distance that is left. */
export async function findPeriodic(
  stepper: Stepper,
  cycle: Cycle,
  observer: Observer,
  work: Work,
): Promise<{ periods: number; mismatch: number }> {
  const { system } = stepper,
    { period, steps, accuracy } = cycle,
    shot = new Shot(stepper),
    anderson = new Anderson(8);
  let least = Infinity, trust = 1, progress = 0;
  for (let periods = 1;; periods++) {
    const start = shot.read(), means = new Means(system, steps);
    stepper.share = periods === 1 ? (time) => time / period : () => 1;
    stepper.restartLedger();
    observer.begin();
    for (const _ of march(stepper, { end: period, step: period / steps })) {
      means.add();
      observer.step();
      await work.pause(progress += (1 - progress) / (3 * steps));
    }
    if (periods === 1) continue;

    const image = shot.read(), change = image.map((value, i) => value - start[i]), restore = means.apply();
    const remainder = slowRemainder(stepper, change, period),
      product = shot.product(),
      jump = new Float64Array(image.length);
    restore();
    for (const at of [0, system.size]) jump.set(remainder, at);
    const sizeOf = (vector: Float64Array): number =>
      Math.sqrt(Math.abs(product(vector, vector)) / (means.energy || 1));
    // A correction of nearly SLOWEST times the change shows a mode with hardly any damping, which is further off.
    const moved = sizeOf(change),
      ahead = sizeOf(jump),
      mismatch = moved && moved + ahead / Math.max(1e-4, 1 - ahead / (SLOWEST * moved));
    if (Deno.env.get("DBG")) console.log(periods, moved, ahead, trust, system.x.at(-1));
    if (mismatch <= accuracy) return { periods, mismatch };
    if (periods >= cycle.maxPeriods) {
      throw new ConvergenceError(
        `No periodic state was found in ${periods} periods: the last is ${
          formatNumber(mismatch, 2)
        } from one, and the ` +
          `accuracy is ${accuracy}. Check that every source has this period and that no winding without resistance ` +
          "has a mean voltage, or raise maxPeriods or accuracy.",
      );
    }
    if (mismatch > 2 * least) {
      anderson.forget();
      [trust, least] = [trust / 2, Infinity];
    }
    least = Math.min(least, mismatch);
    const linear = system.materials.length + system.resistances.length === 0,
      share = linear ? trust : Math.min(trust, 0.5 / ahead);
    addScaled(image, jump, share);
    addScaled(change, jump, share);
    const leap = anderson.next(image, change, product).map((value, i) => value - image[i]);
    addScaled(image, leap, Math.min(1, LONGEST_LEAP * sizeOf(change) / sizeOf(leap)));
    shot.write(image);
    system.peakEnergy = means.energy;
  }
}

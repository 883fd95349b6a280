/**
 * The periodic steady state, by shooting. The sources rise linearly over a first period, which leaves almost no offset in
 * any flux. After each further period what is left of the slow transients is taken out, and Anderson's method speeds
 * that up.
 */
import { Anderson } from "../../../numerics/anderson.ts";
import { addScaled } from "../../../numerics/arrays.ts";
import { ConvergenceError } from "../../../numerics/errors.ts";
import { formatNumber } from "../../../numerics/text.ts";
import type { Work } from "../../../numerics/work.ts";
import { march, type Observer } from "../march.ts";
import type { Stepper } from "../stepper.ts";
import { remainderFor, SLOWEST } from "./remainder.ts";
import { Shot } from "./shot.ts";
import { needsSymmetry } from "./symmetry.ts";

export interface Cycle {
  period: number;
  steps: number;
  /** The distance from the periodic state that is allowed, in the energy norm. */
  accuracy: number;
  maxPeriods: number;
}

/** The longest leap of Anderson's method, in plain steps. */
const LONGEST_LEAP = 30;

function notFound(periods: number, mismatch: number, accuracy: number): ConvergenceError {
  return new ConvergenceError(
    `No periodic state was found in ${periods} periods: the last is ${
      formatNumber(mismatch, 2)
    } from one, and the ` +
      `accuracy is ${accuracy}. Check that every source has this period and that no winding without resistance ` +
      "has a mean voltage, or raise maxPeriods or accuracy. Small Jiles-Atherton loops drift; play and Preisach ones do not.",
  );
}

/** Leaves the materials with their mean tangents, and returns twice the greatest energy. */
async function runPeriod(
  stepper: Stepper,
  { period, steps }: Cycle,
  observer: Observer,
  pause: () => Promise<void>,
): Promise<number> {
  const { system } = stepper,
    means = system.materials.map(({ tangents }) => new Float64Array(tangents.length));
  let energy = 0;
  stepper.time = 0;
  stepper.restartLedger();
  observer.begin();
  for (const _ of march(stepper, { end: period, step: period / steps })) {
    system.materials.forEach(({ tangents }, n) => addScaled(means[n], tangents, 1 / steps));
    energy = Math.max(energy, system.energy);
    observer.step();
    await pause();
  }
  system.materials.forEach(({ tangents }, n) => tangents.set(means[n]));
  return energy;
}

/** The observer is left with the last period. Returns how many were run, and the distance that is left. */
export async function findPeriodic(
  stepper: Stepper,
  cycle: Cycle,
  observer: Observer,
  work: Work,
): Promise<{ periods: number; mismatch: number }> {
  const { system } = stepper, { size } = system, shot = new Shot(stepper), anderson = new Anderson(8);
  const linear = system.materials.length + system.resistances.length === 0;
  const symmetric = needsSymmetry(system.terms, cycle.period);
  if (symmetric) cycle = { ...cycle, steps: cycle.steps + cycle.steps % 2 };
  let least = Infinity, trust = 1, progress = 0, halfway: Float64Array | undefined;
  const pause = (): Promise<void> => {
    if (symmetric && Math.abs(stepper.time / cycle.period - 0.5) < 1e-9) halfway = shot.read();
    return work.pause(progress += (1 - progress) / (3 * cycle.steps));
  };
  stepper.share = (time) => time / cycle.period;
  await runPeriod(stepper, cycle, observer, pause);
  stepper.share = () => 1;
  for (let periods = 2;; periods++) {
    const start = shot.read(), remainder = remainderFor(stepper, cycle.period);
    stepper.onStep = (lead) => remainder.follow(lead);
    const energy = system.peakEnergy = await runPeriod(stepper, cycle, observer, pause);
    const image = shot.read(),
      change = image.map((value, i) => value - start[i]),
      jump = new Float64Array(image.length);
    remainder.estimate(stepper.conserved(change.subarray(0, size), change.subarray(size))).forEach((
      part,
      n,
    ) => jump.set(part, n * size));

    const product = shot.product(),
      sizeOf = (vector: Float64Array): number => Math.sqrt(Math.abs(product(vector, vector)) / (energy || 1));
    // A correction of nearly SLOWEST times the change shows a mode with hardly any damping, which is further off.
    const moved = sizeOf(change),
      ahead = sizeOf(jump),
      mismatch = moved && moved + ahead / Math.max(1e-4, 1 - ahead / (SLOWEST * moved));
    if (mismatch <= cycle.accuracy) return { periods, mismatch };
    if (periods >= cycle.maxPeriods) throw notFound(periods, mismatch, cycle.accuracy);
    trust = moved + ahead > 2 * least ? trust / 2 : Math.min(1, 2 * trust);
    if (moved + ahead > least) anderson.forget();
    least = moved + ahead;

    if (halfway) jump.set(halfway.map((value, i) => -(value + image[i]) / 2));
    const share = linear || halfway ? 1 : Math.min(trust, 0.5 / ahead);
    addScaled(image, jump, share);
    addScaled(change, jump, share);
    // Until the jumps are whole, the iteration is far from linear.
    if (share < 1) anderson.forget();
    const leap = anderson.next(image, change, product).map((value, i) => value - image[i]);
    addScaled(image, leap, Math.min(1, LONGEST_LEAP * sizeOf(change) / sizeOf(leap)));
    shot.write(image);
  }
}

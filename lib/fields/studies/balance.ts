/** Harmonic balance (Gyselinck et al., 2002): the periodic state as a few harmonics, which saturation couples. */
import { createStep, type Dimension, type Law, type Step } from "../../materials/contract.ts";
import { addScaled, dot, tabulate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Source } from "../problem/source.ts";
import type { Coupled } from "../system/equations.ts";
import { Ledger } from "../system/ledger.ts";
import { gather } from "../system/points.ts";
import { Stage } from "../system/stage.ts";
import { System } from "../system/system.ts";
import type { NonlinearTerm } from "../system/terms.ts";
import { withoutValves } from "./harmonic.ts";
import type { Observer } from "./march.ts";
import { alternates } from "./periodic/symmetry.ts";
import { splitTerms } from "./split.ts";
import { type Effort, solveField, type StaticOutcome } from "./static.ts";
import type { Stepper } from "./stepper.ts";

const SOURCE_SAMPLES = 2048, STEPS = 200;

/** cos kθ and −sin kθ of each harmonic k. */
const wavesAt = (harmonics: number[], angle: number): number[] =>
  harmonics.flatMap((k) => [Math.cos(k * angle), -Math.sin(k * angle)]);

/** A law without memory on the real and imaginary parts of each harmonic, by way of samples in time. */
class SampledLaw implements Law {
  readonly stateSize = 0;
  readonly smoothState = true;
  readonly #law: Law;
  readonly #step: Step;
  /** At each sample, the value of each part's wave, and the weight of the sample in that part. */
  readonly #waves: Float64Array[];
  readonly #weights: Float64Array[];
  readonly #hasMean: boolean;

  constructor(
    { law, points: { dimension } }: Pick<NonlinearTerm, "law"> & { points: { dimension: number } },
    harmonics: number[],
  ) {
    this.#law = law;
    this.#hasMean = harmonics[0] === 0;
    this.#step = Object.assign(createStep(dimension as Dimension, law.stateSize), { trial: null });
    // With odd harmonics alone, half a period tells all.
    const span = this.#hasMean ? 2 : 1, count = span * (3 * harmonics.at(-1)! + 8);
    this.#waves = Array.from(
      { length: count },
      (_, n) => Float64Array.from(wavesAt(harmonics, span * Math.PI * (n + 0.5) / count)),
    );
    this.#weights = this.#waves.map((waves) =>
      waves.map((wave, part) => wave * (harmonics[part >> 1] ? 2 : 1) / count)
    );
  }

  update({ input, output, tangent }: Step): void {
    const step = this.#step, size = step.input.length, whole = input.length, parts = whole / size;
    output.fill(0);
    tangent.fill(0);
    for (let n = 0; n < this.#waves.length; n++) {
      const waves = this.#waves[n], weights = this.#weights[n];
      for (let i = 0; i < size; i++) step.input[i] = 0;
      for (let part = 0, k = 0; part < parts; part++) {
        for (let i = 0; i < size; i++) step.input[i] += waves[part] * input[k++];
      }
      this.#law.update(step);
      for (let part = 0, row = 0; part < parts; part++) {
        for (let i = 0; i < size; i++, row++) {
          output[row] += weights[part] * step.output[i];
          for (let j = 0; j < size; j++) {
            const slope = weights[part] * step.tangent[i * size + j];
            for (let other = 0, at = row * whole + j; other < parts; other++, at += size) {
              tangent[at] += slope * waves[other];
            }
          }
        }
      }
    }
    // The mean has no imaginary part, which any stiffness keeps at zero.
    for (let i = 0; this.#hasMean && i < size; i++) {
      output[size + i] = (tangent[(size + i) * (whole + 1)] = tangent[i * (whole + 1)]) * input[size + i];
    }
  }
}

export interface Balance extends StaticOutcome {
  frequency: number;
  harmonics: number[];
  /** For the real and the imaginary part of each harmonic. */
  x: Float64Array[];
  force: Float64Array[];
  /** The size of the highest harmonics beside all, which bounds what is left out. */
  mismatch: number;
}

export function balanceHarmonics(
  coupled: Coupled,
  frequency: number,
  highest: number,
  effort: Effort,
): Balance {
  const terms = withoutValves(coupled, frequency), period = 1 / frequency;
  for (const { medium } of terms.nonlinear.filter(({ medium }) => !medium.lossless || medium.sheet)) {
    throw new InputError(
      `solve: "${medium.name}" has a memory or a rate, which a harmonic balance cannot follow. Use study: "periodic".`,
    );
  }
  const odd = terms.stiffness.every(({ offset }) => !offset) &&
    [...terms.loads, ...terms.prescribed].every(({ source }) => alternates(source, period));
  const harmonics = Array.from({ length: highest + 1 }, (_, k) => k).filter((k) => !odd || k % 2),
    parts = 2 * harmonics.length;
  const phasorOf = (source: Source, n: number): Complex => {
    const angles = tabulate(SOURCE_SAMPLES, (sample) => 2 * Math.PI * (sample + 0.5) / SOURCE_SAMPLES),
      k = harmonics[n];
    const values = angles.map((angle) => source.at(period * angle / (2 * Math.PI)));
    return new Complex(
      dot(values, angles.map((angle) => Math.cos(k * angle))),
      -dot(values, angles.map((angle) => Math.sin(k * angle))),
    ).times((k ? 2 : 1) / SOURCE_SAMPLES);
  };
  for (const share of [0.11, 0.37, 0.73]) {
    for (const check of terms.checks) check((source) => source.at(share * period));
  }
  const omegas = harmonics.map((k) => 2 * Math.PI * frequency * k),
    laws = terms.nonlinear.map((term) => new SampledLaw(term, harmonics));
  const system = new System(splitTerms(terms, laws, omegas, phasorOf)), { size } = system;
  system.setTime(0);
  const outcome = solveField(
    system,
    new Stage(system, effort, { steady: false, omegas }),
    effort,
    new Float64Array(size),
    new Float64Array(size),
  );
  const [x, force] = [system.x, system.force].map((whole) =>
    Array.from({ length: parts }, (_, part) => tabulate(size / parts, (n) => whole[parts * n + part]))
  );
  const product = system.energyProduct(),
    tail = system.x.map((value, k) => harmonics[k % parts >> 1] >= Math.max(2, highest - 1) ? value : 0);
  return {
    ...outcome,
    frequency,
    harmonics,
    x,
    force,
    mismatch: Math.sqrt(Math.abs(product(tail, tail) / (product(system.x, system.x) || 1))),
  };
}

/** Takes the equations in time through one period of the balance, for an observer. */
export function replayPeriod<Own extends Observer>(
  coupled: Coupled,
  { frequency, harmonics, x, force, iterations }: Balance,
  observerOf: (stepper: Pick<Stepper, "system" | "ledger" | "tally" | "time">) => Own,
): Own {
  const system = new System(coupled.terms), ledger = new Ledger(coupled, system), { rates, size } = system;
  const stepper = { system, ledger, time: 0, tally: { iterations: 0, cuts: 0, rejections: 0, fallbacks: 0 } },
    observer = observerOf(stepper);
  const steps = Math.max(STEPS, 20 * harmonics.at(-1)!), step = 1 / (steps * frequency);
  let before: Float64Array = ledger.energies.slice();
  for (let n = 0; n <= steps; n++) {
    const waves = wavesAt(harmonics, 2 * Math.PI * n / steps);
    system.setTime(stepper.time = n * step);
    for (const vector of [system.x, system.force, rates]) vector.fill(0);
    waves.forEach((wave, part) => {
      const slope = 2 * Math.PI * frequency * harmonics[part >> 1] *
        (part & 1 ? -waves[part - 1] : waves[part + 1]);
      addScaled(system.x, x[part], wave);
      addScaled(system.force, force[part], wave);
      addScaled(rates, x[part], slope);
      addScaled(rates.subarray(size), force[part], slope);
    });
    system.evaluateMaterials();
    for (const { points, trackedAt } of coupled.terms.input === "b" ? system.materials : []) {
      gather(points, rates, rates.subarray(trackedAt));
    }
    const powers = ledger.measure(before.slice());
    ledger.book(powers.map((power, k) => (power + before[k]) * step / 2), true);
    before = powers;
    if (n > 0) observer.step();
    else {
      ledger.energies.fill(0);
      observer.begin();
      stepper.tally.iterations = iterations;
    }
  }
  return observer;
}

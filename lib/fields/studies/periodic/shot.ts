import type { Stepper } from "../stepper.ts";

/** The state at the start of a period as one vector: x now and a step ago, the materials' output, and their memory. */
export class Shot {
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

import type { Field, Material } from "../materials/contract.ts";
import { Branch } from "../measurement/branch.ts";
import type { Loop } from "../measurement/loop.ts";
import { tabulate } from "../numerics/arrays.ts";
import { reversals } from "../numerics/noise.ts";
import { withEnoughMemory } from "../simulation/driver.ts";
import { Cycle, cycleSteps, fromTipToTip, periodicResponse } from "../simulation/periodic.ts";
import { readStart, startDriver } from "../simulation/start.ts";

/** The indices of a loop's samples in the order of travel: from tip to tip, or along an open curve. */
export function tourOf(loop: Loop, input: Field): Int32Array {
  return loop.closed ? fromTipToTip([loop[input]]) : new Int32Array(loop.h.length).map((_, i) => i);
}

/** The stretches of a tour between true reversals of the input. Neighbours share the sample at the reversal. */
export function branchesOf(tour: Int32Array, values: Float64Array): Int32Array[] {
  const ends = reversals(tabulate(tour.length, (i) => values[tour[i]]));
  return ends.slice(1).map((end, n) => tour.subarray(ends[n], end + 1));
}

/** The tour with each branch sorted by its input, so that noise causes no reversals in the model. */
function steadyTour(loop: Loop, input: Field): Int32Array {
  const tour = tourOf(loop, input), values = loop[input];
  for (const branch of branchesOf(tour, values)) {
    const direction = Math.sign(values[branch[branch.length - 1]] - values[branch[0]]);
    branch.subarray(1, -1).sort((i, j) => direction * (values[i] - values[j]));
  }
  return tour;
}

/** One measured field, ready to drive many models. */
export class Replay {
  #static?: Cycle;
  #timed?: Cycle;

  /** The order of the samples for models without a rate. */
  readonly tour: Int32Array;

  constructor(readonly loop: Loop, readonly input: Field) {
    this.tour = steadyTour(loop, input);
  }

  /** The other field at each sample: in the periodic state for a loop, from its start for an open curve. */
  response(material: Material, tolerance?: number): Float64Array {
    const { loop, input } = this, columns = [loop[input]], timed = material.rateDependent;
    const start = loop instanceof Branch && material.saturationField !== undefined ? loop : {};
    const prelude = readStart(material, start, 1, "fit");
    return withEnoughMemory((room) => {
      const driver = startDriver(
        material,
        { dimension: 1, input, tolerance, integrator: timed ? "bdf2" : "euler" },
        prelude,
        room,
      );
      if (loop.closed) {
        const cycle = timed
          ? this.#timed ??= new Cycle(columns, cycleSteps(loop.t!, 1 / loop.frequency!))
          : this.#static ??= new Cycle(columns, undefined, this.tour);
        return periodicResponse(driver, cycle)[0];
      }
      const responses = [new Float64Array(loop.h.length)];
      for (let n = 0; n < loop.h.length; n++) {
        driver.move(
          columns,
          timed ? n : this.tour[n],
          timed && n > 0 ? loop.t![n] - loop.t![n - 1] : Infinity,
          responses,
        );
      }
      return responses[0];
    });
  }
}

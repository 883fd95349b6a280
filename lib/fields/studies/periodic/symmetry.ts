/**
 * Half-wave symmetry, x(t + T/2) = −x(t). At low amplitudes the symmetric loop of a Jiles-Atherton material is unstable,
 * and drifts off centre for hundreds of periods. It is found all the same by imposing the symmetry.
 */
import { createStep, type Dimension, type Field } from "../../../materials/contract.ts";
import { peak, tabulate } from "../../../numerics/arrays.ts";
import type { Source } from "../../problem/source.ts";
import type { NonlinearTerm, Terms } from "../../system/terms.ts";

const SAMPLES = 97;

export function alternates({ at }: Source, period: number): boolean {
  const [first, second] = [0, 0.5].map((half) =>
    tabulate(SAMPLES, (n) => at(period * (half + (n + 0.37) / (2 * SAMPLES))))
  );
  return peak(first.map((value, n) => value + second[n])) <= 1e-6 * peak(first);
}

/** Whether the opposite history leaves the opposite state. */
function isOdd({ law, points: { dimension } }: NonlinearTerm, input: Field): boolean {
  const [one, other] = [1, -1].map((sign) => {
    const step = createStep(dimension as Dimension, law.stateSize);
    step.trial = step.committed;
    for (const size of [0.3, -0.1]) {
      step.input.fill(sign * size * (input === "b" ? 1 : 300));
      law.update(step);
    }
    return step.committed;
  });
  return one.every((value, k) => Math.abs(value + other[k]) <= 1e-6 * Math.abs(value));
}

/** Whether the problem has that symmetry, and a memory that can drift and can be blended. */
export function needsSymmetry(
  { nonlinear, stiffness, valves, loads, prescribed, input }: Terms,
  period: number,
): boolean {
  return nonlinear.some(({ medium }) => !medium.lossless) && valves.length === 0 &&
    stiffness.every(({ offset }) => !offset) &&
    nonlinear.every((term) => term.law.smoothState && isOdd(term, input)) &&
    [...loads, ...prescribed].every(({ source }) => alternates(source, period));
}

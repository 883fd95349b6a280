import { assert, assertAlmostEquals, assertRejects } from "@std/assert";
import { InputError } from "../../lib/numerics/errors.ts";
import fc from "npm:fast-check@4.11.1";

export { fc };

export function assertClose(actual, expected, relative, message = "") {
  assertAlmostEquals(actual, expected, relative * Math.abs(expected), message);
}

/** Compares two lists, to a share of the largest expected value. */
export function assertAllClose(actual, expected, share, message = "") {
  assert(actual.length === expected.length, `${actual.length} values, not ${expected.length}. ${message}`);
  const size = Array.from(expected).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (let i = 0; i < expected.length; i++) {
    assertAlmostEquals(actual[i], expected[i], share * size, `at ${i}. ${message}`);
  }
}

/** Checks a property on seeded random cases. */
export function forAll(arbitrary, check, numRuns = 40) {
  fc.assert(fc.property(arbitrary, (value) => void check(value)), {
    seed: 20,
    numRuns,
    includeErrorInReport: true,
    endOnFailure: true,
  });
}

/** A number in a range, drawn evenly. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((n) => low + (high - low) * n / 1e6);

/** A history of points whose components stay within `peak`. */
export const histories = (peak, dimension, maxLength = 12) =>
  fc.array(fc.array(between(-peak, peak), { minLength: dimension, maxLength: dimension }), {
    minLength: 2,
    maxLength,
    size: "max",
  });

/** Each fault is a function that must throw an InputError, and some words of its message. */
export async function assertRefusals(faults) {
  for (const [attempt, words] of faults) await assertRejects(async () => await attempt(), InputError, words);
}

/** For phasors. */
export function assertNear(one, other, share) {
  assert(
    one.minus(other).abs <= share * other.abs,
    `${JSON.stringify([one, other])}: ${one.minus(other).abs / other.abs}`,
  );
}

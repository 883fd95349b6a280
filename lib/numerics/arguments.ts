/** Checks of what users pass in. `place` is the start of the message, such as `"jilesAtherton: k"`. */
import { InputError, show } from "./errors.ts";
import { formatNumber } from "./text.ts";
import { type Quantity, toSI } from "./units.ts";

/** A sequence of numbers in SI units, or of strings with a unit. */
export type Samples = ArrayLike<Quantity>;

/** The values that a number may take. */
export interface Range {
  above?: number;
  atLeast?: number;
  below?: number;
  atMost?: number;
  whole?: boolean;
}

export const POSITIVE: Range = { above: 0 };
export const NOT_NEGATIVE: Range = { atLeast: 0 };

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(row[j] + (from[i] === to[j] ? 0 : 1), row[j + 1] + 1, next[j] + 1));
    }
    row = next;
  }
  return row[to.length];
}

/** The end of a message about an unknown name: the nearest known one, and the whole list. */
export function suggest(name: string, known: readonly string[]): string {
  const distances = known.map((other) => editDistance(name.toLowerCase(), other.toLowerCase()));
  const least = Math.min(...distances);
  const near = least < name.length && least <= Math.max(2, name.length / 3);
  const guess = near ? `Did you mean "${known[distances.indexOf(least)]}"? ` : "";
  return `${guess}The choices are ${known.join(", ")}.`;
}

/** Whether a value is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** Refuses anything but an object whose keys are all known. */
export function checkKeys(options: unknown, known: readonly string[], place: string): void {
  if (typeof options !== "object" || options === null || isList(options) || options instanceof Promise) {
    throw new InputError(
      `${place}: got ${show(options)}. Give an object with keys from ${known.join(", ")}.`,
    );
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw new InputError(`${place}: "${key}" is unknown. ${suggest(key, known)}`);
  }
}

/** The one key among alternatives that the options set. */
export function oneKeyOf<const Key extends string>(
  options: object,
  keys: readonly Key[],
  place: string,
): Key {
  const given = keys.filter((key) => (options as Record<string, unknown>)[key] !== undefined);
  if (given.length === 1) return given[0];
  const found = given.length ? `${given.join(" and ")} are given together` : "a setting is missing";
  throw new InputError(`${place}: ${found}. Give exactly one of ${keys.join(", ")}.`);
}

/** One of a fixed set of words. */
export function readChoice<const Word extends string>(
  value: unknown,
  words: readonly Word[],
  place: string,
): Word {
  if (words.includes(value as Word)) return value as Word;
  throw new InputError(`${place} is ${show(value)}, which is unknown. ${suggest(String(value), words)}`);
}

/** A quantity in SI units, within its range. */
export function readNumber(value: unknown, unit: string, place: string, range: Range = {}): number {
  const number = toSI(value, unit, place);
  const { above, atLeast, below, atMost, whole } = range;
  const inside = number > (above ?? -Infinity) && number >= (atLeast ?? -Infinity) &&
    number < (below ?? Infinity) && number <= (atMost ?? Infinity) && (!whole || Number.isInteger(number));
  if (inside) return number;
  const limits = Object.entries({ above, "of at least": atLeast, below, "of at most": atMost })
    .flatMap(([words, limit]) => limit === undefined ? [] : `${words} ${formatNumber(limit, 10)}`);
  const suffix = unit ? ` ${unit}` : "";
  throw new InputError(
    `${place} is ${number}${suffix}, which is out of range. ` +
      `Give a ${whole ? "whole number" : "value"} ${limits.join(" and ")}${suffix}.`,
  );
}

/** A fresh array of at least `least` finite samples in SI units. */
export function readSamples(values: unknown, unit: string, place: string, least = 1): Float64Array {
  if (!isList(values)) throw new InputError(`${place} is ${show(values)}. Give an array of numbers.`);
  if (values.length < least) {
    throw new InputError(`${place} has ${values.length} values, which is too few. Give at least ${least}.`);
  }
  const typed = values instanceof Float64Array,
    samples = typed ? values.slice() : new Float64Array(values.length);
  for (let i = 0; i < samples.length; i++) {
    if (typed && Number.isFinite(samples[i])) continue;
    const value = values[i];
    samples[i] = Number.isFinite(value) ? value as number : toSI(value, unit, `${place}[${i}]`);
  }
  return samples;
}

/** Refuses samples that do not rise strictly. */
export function checkIncreasing(samples: Float64Array, place: string, remedy: string): void {
  for (let i = 1; i < samples.length; i++) {
    if (samples[i] > samples[i - 1]) continue;
    const cause = samples[i] < samples[i - 1] ? "runs backwards" : "stands still";
    throw new InputError(
      `${place} ${cause} at index ${i}, from ${samples[i - 1]} to ${samples[i]}. ${remedy}`,
    );
  }
}

/** Refuses two arrays that should pair up and do not. */
export function checkSameLength(lists: Record<string, ArrayLike<unknown>>, place: string): void {
  const entries = Object.entries(lists);
  if (entries.every(([, list]) => list.length === entries[0][1].length)) return;
  const lengths = entries.map(([name, list]) => `${name} has ${list.length}`).join(" and ");
  throw new InputError(`${place}: ${lengths} values. Give the same number of each.`);
}

/** Strictly increasing times in seconds, one for each of `samples`. */
export function readTimes(values: unknown, samples: ArrayLike<number>, place: string): Float64Array {
  const t = readSamples(values, "s", `${place}: t`);
  checkSameLength({ t, "the field": samples }, place);
  checkIncreasing(t, `${place}: time t`, "Sort the samples by time and drop those that repeat a time.");
  return t;
}

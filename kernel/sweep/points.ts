import { checkKeys, isList, POSITIVE, readNumber, readSamples } from "../../lib/numerics/arguments.ts";
import { InputError, show } from "../../lib/numerics/errors.ts";
import { seededRandom } from "../../lib/numerics/random.ts";

export type Point = Record<string, unknown>;

/** A list of points, or a list of values for each parameter, which stands for every combination. */
export type Points = readonly Point[] | Record<string, ArrayLike<unknown>>;

const MOST_POINTS = 1e5;

const isObject = (value: unknown): value is Point =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** In a grid the last parameter changes fastest. */
export function readPoints(given: Points): Point[] {
  if (Array.isArray(given) && given.length > 0 && given.every(isObject)) return [...given];
  const axes = isObject(given) ? Object.entries(given) : [];
  if (axes.length === 0 || !axes.every(([, values]) => isList(values) && values.length > 0)) {
    throw new InputError(
      `sweep: the points are ${
        show(given)
      }. Give a grid such as { gap: [1, 2], turns: [50, 100] }, or a list of objects.`,
    );
  }
  readNumber(
    axes.reduce((count, [, values]) => count * (values as unknown[]).length, 1),
    "",
    "sweep: the number of points",
    { atMost: MOST_POINTS },
  );
  return axes.reduce(
    (points: Point[], [name, values]) =>
      points.flatMap((point) => Array.from(values as unknown[], (value) => ({ ...point, [name]: value }))),
    [{}],
  );
}

/**
 * Points for `sweep` that fill a box evenly, as a Latin hypercube: each parameter has one in each `count`-th of its range.
 *
 * @param ranges The least and the greatest value of each parameter.
 * @param options.count How many. Also `seed`, by default 0.
 * @example
 * ```ts
 * samplePoints({ bPeak: [0.5, 1.5], frequency: [50, 400] }, { count: 8 });
 * ```
 */
export function samplePoints<Name extends string>(
  ranges: Record<Name, readonly number[]>,
  options: { count: number; seed?: number },
): Record<Name, number>[] {
  const place = "samplePoints";
  if (!isObject(ranges)) {
    throw new InputError(`${place}: got ${show(ranges)}. Give ranges, such as { gap: [1, 2] }.`);
  }
  checkKeys(options, ["count", "seed"], place);
  const count = readNumber(options.count, "", `${place}: count`, {
      ...POSITIVE,
      whole: true,
      atMost: MOST_POINTS,
    }),
    random = seededRandom(options.seed);
  const columns = Object.entries(ranges).map(([name, range]) => {
    const [low, high, ...more] = readSamples(range, "", `${place}: ${name}`, 2);
    if (more.length > 0) throw new InputError(`${place}: ${name} is ${show(range)}. Give [least, greatest].`);
    const shuffled = Array.from({ length: count }, (_, n) => [random.uniform(), n]).sort((a, b) =>
      a[0] - b[0]
    );
    return [
      name,
      shuffled.map(([, stratum]) => low + (high - low) * (stratum + random.uniform()) / count),
    ] as const;
  });
  return Array.from(
    { length: count },
    (_, n) => Object.fromEntries(columns.map(([name, values]) => [name, values[n]])) as Record<Name, number>,
  );
}

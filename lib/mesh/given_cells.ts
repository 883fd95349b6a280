/** Nodes and cells as users list them. */
import { isList, readNumber } from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";

export function readList<Entry>(
  value: unknown,
  least: number,
  place: string,
  read: (entry: unknown, place: string) => Entry,
): Entry[] {
  if (!isList(value) || value.length < least) {
    throw new InputError(`${place} is ${show(value)}. Give a list of at least ${least}.`);
  }
  return Array.from(value, (entry, n) => read(entry, `${place}[${n}]`));
}

/** For each point, the first that lies at the same place. */
export function weld(points: readonly (readonly number[])[]): number[] {
  const reach = points.reduce(
      (most, point) => Math.max(most, ...point.map((value, i) => Math.abs(value - points[0][i]))),
      0,
    ),
    firsts = new Map<string, number>();
  // The offset keeps round numbers off the borders between the boxes.
  const keyOf = (point: readonly number[]): string =>
    String(point.map((value) => Math.floor(value / (1e-9 * reach) + 0.37)));
  return points.map((point, n) => firsts.get(keyOf(point)) ?? firsts.set(keyOf(point), n).get(keyOf(point))!);
}

/** The corners of a polygon, by their places in the list of points. */
export function readPolygon(value: unknown, welded: number[], place: string): number[] {
  const nodes = readList(
    value,
    3,
    place,
    (node, here) => welded[readNumber(node, "", here, { atLeast: 0, below: welded.length, whole: true })],
  );
  if (new Set(nodes).size === nodes.length) return nodes;
  throw new InputError(`${place} has one corner twice. List each once.`);
}

/** The entries of an object that has one for each name. */
export function readNamed(value: unknown, place: string): [string, unknown][] {
  if (typeof value === "object" && value && !isList(value) && Object.keys(value).length > 0) {
    return Object.entries(value);
  }
  throw new InputError(`${place} is ${show(value)}. Give an object with a list for each name.`);
}

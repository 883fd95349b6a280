import { checkKeys, isList, readNumber } from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";
import type { Constraints, Parameter, Values } from "./family.ts";
import type { FitOptions } from "./identification.ts";

function readEach<Entry>(
  given: unknown,
  parameters: Parameter[],
  place: string,
  read: (value: unknown, unit: string, place: string) => Entry,
): Record<string, Entry> {
  if (given === undefined) return {};
  checkKeys(given, parameters.map(({ name }) => name), place);
  const values = given as Record<string, unknown>;
  return Object.fromEntries(
    parameters.filter(({ name }) => values[name] !== undefined).map((
      { name, unit },
    ) => [name, read(values[name], unit, `${place}.${name}`)]),
  );
}

export function readValues(given: unknown, parameters: Parameter[], place: string): Values {
  return readEach(given, parameters, place, readNumber);
}

function readInterval(ends: unknown, unit: string, place: string): [number, number] {
  const [low, high] = isList(ends) && ends.length === 2
    ? Array.from(
      ends,
      (end, n) => end === Infinity || end === -Infinity ? end : readNumber(end, unit, `${place}[${n}]`),
    )
    : [];
  if (low < high) return [low, high];
  throw new InputError(`${place} is ${show(ends)}. Give [least, greatest], or use fixed for one value.`);
}

export function readConstraints(
  options: Pick<FitOptions, "fixed" | "bounds">,
  parameters: Parameter[],
  caller: string,
): Constraints {
  const fixed = readValues(options.fixed, parameters, `${caller}: fixed`);
  const bounds = readEach(options.bounds, parameters, `${caller}: bounds`, readInterval);
  const both = Object.keys(fixed).find((name) => name in bounds);
  if (both) throw new InputError(`${caller}: ${both} is both fixed and bounded. Give one of the two.`);
  const negative = parameters.find(({ name, lower }) => lower >= 0 && bounds[name]?.[1] <= 0);
  if (negative) {
    throw new InputError(
      `${caller}: bounds.${negative.name} lies below 0, where the parameter cannot. Raise it.`,
    );
  }
  return { fixed, bounds };
}

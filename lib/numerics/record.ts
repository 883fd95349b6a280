import { checkKeys, isList, NOT_NEGATIVE, readNumber } from "./arguments.ts";
import { Complex } from "./complex.ts";
import { InputError, show } from "./errors.ts";
import { note } from "./provenance.ts";

function plain(value: unknown, place: string, depth = 0): unknown {
  if (Number.isFinite(value) || typeof value === "string" || typeof value === "boolean") return value;
  if (isList(value) && depth < 20) {
    return Array.from(value, (entry, n) => plain(entry, `${place}[${n}]`, depth + 1));
  }
  if (
    (value instanceof Complex || (value && Object.getPrototypeOf(value) === Object.prototype)) && depth < 20
  ) {
    return Object.fromEntries(
      Object.entries(value).map(([key, entry]) => [key, plain(entry, `${place}.${key}`, depth + 1)]),
    );
  }
  throw new InputError(
    `${place} is ${show(value)}. Give finite numbers, strings, or arrays and plain objects of them.`,
  );
}

/**
 * Marks a result for `run --check`, and returns it. A notebook's recorded results are also its value in a `sweep`.
 *
 * @param options.tolerance Relative to the value, or to the largest in a list. Default 1e-6. Also `absolute`, default 0.
 * @example
 * ```ts
 * record("loss", steadyLoop(preset("FeSi"), { bPeak: 1 }).loss, { tolerance: 1e-4 });
 * ```
 */
export function record<Value>(
  name: string,
  value: Value,
  options: { tolerance?: number; absolute?: number } = {},
): Value {
  if (typeof name !== "string" || name === "") {
    throw new InputError(`record: the name is ${show(name)}. Give a string.`);
  }
  checkKeys(options, ["tolerance", "absolute"], "record");
  note({
    kind: "result",
    name,
    value: plain(value, `record: ${name}`),
    tolerance: readNumber(options.tolerance ?? 1e-6, "", "record: tolerance", NOT_NEGATIVE),
    absolute: readNumber(options.absolute ?? 0, "", "record: absolute", NOT_NEGATIVE),
  });
  return value;
}

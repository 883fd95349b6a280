// mathjs takes a fifth of a second to start, so it is evaluated at the first quantity that carries a unit.
import defer * as bundle from "npm:mathjs@15.3.0/lib/browser/math.js";
import type { MathJsInstance, Unit } from "npm:mathjs@15.3.0";
import { InputError, messageOf, show } from "./errors.ts";

/** A number in SI units, or a string with a unit such as `"12 Oe"` or `"0.5 mm"`. */
export type Quantity = number | string | Unit;

let instance: MathJsInstance | undefined;

/** mathjs, with the cgs units of magnetism added: Oe, G and emu. */
export function mathjs(): MathJsInstance {
  if (instance) return instance;
  instance = bundle.default as unknown as MathJsInstance;
  const cgs = {
    Oe: { definition: `${1000 / (4 * Math.PI)} A/m`, aliases: ["oersted"], prefixes: "short" },
    G: { definition: "1e-4 T", aliases: ["gauss"], prefixes: "short" },
    emu: { definition: "1e-3 A m^2", prefixes: "short" },
  };
  instance.createUnit(cgs, { override: true });
  return instance;
}

function parse(text: string): Unit {
  const spelt = text.replace(/[µμ]/g, "u").replace(/[\u03a9\u2126]/g, "ohm").replace(/°/g, " deg")
    .replace(/²/g, "^2").replace(/³/g, "^3").replace(/·/g, " ").replace(/−/g, "-");
  return mathjs().unit(spelt);
}

/** Whether a value is a string or a mathjs unit, and so may carry a unit. */
export function carriesUnit(value: unknown): value is string | Unit {
  return typeof value === "string" || (value as { isUnit?: boolean } | null)?.isUnit === true;
}

/** Whether a quantity with a unit converts to the given one. */
export function hasDimension(value: string | Unit, unit: string): boolean {
  try {
    return parse(String(value)).equalBase(parse(unit));
  } catch {
    return false;
  }
}

/** Converts a quantity to a finite number in `unit`, which is empty for a pure number. */
export function toSI(value: unknown, unit: string, place: string): number {
  const expected = unit
    ? `a number in ${unit}, or a string with a unit such as "1 ${unit}"`
    : "a plain number";
  const refuse = (cause: string): InputError => new InputError(`${place} ${cause}. Give ${expected}.`);
  if (value === undefined) throw refuse("is missing");
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (!unit || !carriesUnit(value)) throw refuse(`is ${show(value)}`);

  const text = String(value);
  if (!Number.isNaN(Number(text))) throw refuse(`is ${show(text)}, a string with no unit`);
  let parsed: Unit;
  try {
    parsed = parse(text);
  } catch (error) {
    throw refuse(`is ${show(text)}, which cannot be read (${messageOf(error).replace(/\.$/, "")})`);
  }
  if (!parsed.equalBase(parse(unit))) {
    const hint = unit === "A/m" && hasDimension(text, "T") ? "; divide a value in tesla by MU0" : "";
    throw refuse(`is ${show(text)}, whose unit does not convert to ${unit}${hint}`);
  }
  if (parsed.value === null) throw refuse(`is ${show(text)}, a unit with no number`);
  const converted = parsed.toNumber(unit);
  if (!Number.isFinite(converted)) throw refuse(`is ${show(text)}, which is not finite`);
  return converted;
}

import { checkKeys, isList, POSITIVE, type Range, readChoice, readNumber } from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import {
  DEFAULT_REVERSALS,
  DEFAULT_TOLERANCE,
  type Field,
  type Law,
  type LawOptions,
  type Material,
} from "./contract.ts";

export const MODEL_FORMAT = "remanence-model";
export const MODEL_VERSION = 1;

/** Words that any model may carry. */
export interface Description {
  /** What tables and legends call it. */
  name?: string;
  /** Where its parameters come from. */
  source?: string;
}

export const DESCRIPTION_KEYS = ["name", "source"] as const;

/** One value for all directions, or one for each principal direction x, y and z. */
export type PerAxis = Quantity | readonly Quantity[];

export interface ModelDefinition<Parameters> {
  kind: string;
  parameters: Parameters;
  /** The unit of each parameter that has one. */
  units?: Record<string, string>;
  rateDependent?: boolean;
  input?: Field;
  saturationField?: number;
  typicalField: number;
  law(options: Required<LawOptions>): Law;
}

function deepFreeze<Value>(value: Value): Value {
  const plain = Array.isArray(value) || (value as object | undefined)?.constructor === Object;
  if (!plain) return value;
  for (const entry of Object.values(value as object)) deepFreeze(entry);
  return Object.freeze(value);
}

/** A material with named parameters, which can be shown and saved. Every built-in material is one. */
export class Model<Parameters extends object = Record<string, unknown>> implements Material {
  readonly kind: string;
  readonly name?: string;
  readonly source?: string;
  /** In SI units, and in the form that the model's own function takes. */
  readonly parameters: Readonly<Parameters>;
  /** The unit of each parameter that has one. */
  readonly units: Readonly<Record<string, string>>;
  readonly rateDependent: boolean;
  readonly input: Field;
  readonly saturationField?: number;
  /** A peak field in A/m at which a loop shows the model's character. */
  readonly typicalField: number;
  readonly #law: ModelDefinition<Parameters>["law"];

  constructor(definition: ModelDefinition<Parameters>, description: Description) {
    for (const key of DESCRIPTION_KEYS) {
      if (description[key] === undefined || typeof description[key] === "string") continue;
      throw new InputError(`${definition.kind}: ${key} is ${show(description[key])}. Give a string.`);
    }
    this.kind = definition.kind;
    this.name = description.name;
    this.source = description.source;
    const given = Object.entries(definition.parameters).filter(([, value]) => value !== undefined);
    this.parameters = deepFreeze(Object.fromEntries(given) as Parameters);
    this.units = Object.freeze({ ...definition.units });
    this.rateDependent = definition.rateDependent ?? false;
    this.input = definition.input ?? "h";
    this.saturationField = definition.saturationField;
    this.typicalField = definition.typicalField;
    this.#law = definition.law;
    if (new.target === Model) Object.freeze(this);
  }

  law(options: LawOptions): Law {
    const place = `${this.kind}.law`;
    checkKeys(options, ["dimension", "input", "tolerance", "reversals", "quick"], place);
    const { dimension, input, tolerance = DEFAULT_TOLERANCE, reversals = DEFAULT_REVERSALS } = options;
    readNumber(dimension, "", `${place}: dimension`, { atLeast: 1, atMost: 3, whole: true });
    readChoice(input, ["h", "b"], `${place}: input`);
    readNumber(tolerance, "", `${place}: tolerance`, { atLeast: 1e-13, atMost: 1e-2 });
    readNumber(reversals, "", `${place}: reversals`, { ...POSITIVE, whole: true });
    return this.#law({ dimension, input, tolerance, reversals, quick: Boolean(options.quick) });
  }

  /** The stored form, which `JSON.stringify` writes and `parseModel` reads. */
  toJSON(): Record<string, unknown> {
    const { kind, name, source, parameters } = this;
    for (const [key, value] of Object.entries(parameters)) {
      if (typeof value !== "function" && (!isMaterial(value) || value instanceof Model)) continue;
      throw new InputError(
        `The ${kind} model cannot be saved: its ${key} is your own code, which JSON cannot hold. ` +
          "Give it as a table, or keep the code that builds the model.",
      );
    }
    return { format: MODEL_FORMAT, version: MODEL_VERSION, kind, name, source, parameters };
  }
}

export function isMaterial(value: unknown): value is Material {
  return typeof (value as Material | undefined)?.law === "function";
}

export function readMaterial(value: unknown, place: string): Material {
  if (isMaterial(value)) return value;
  const remedy = isMaterial((value as { model?: unknown } | undefined)?.model)
    ? "Give the fit's .model."
    : 'Give a material, such as preset("M330-50A") or jilesAtherton({ … }).';
  throw new InputError(`${place} is ${show(value)}. ${remedy}`);
}

/** A peak field in A/m that suits a material, for plots. */
export function typicalFieldOf(material: Material): number {
  return material instanceof Model ? material.typicalField : material.saturationField ?? 1000;
}

/** One number, or a list of two or three. */
export function readPerAxis(value: unknown, unit: string, place: string, range: Range): number | number[] {
  if (!isList(value)) return readNumber(value, unit, place, range);
  if (value.length !== 2 && value.length !== 3) {
    throw new InputError(
      `${place} has ${value.length} values. Give one value, or one for each of 2 or 3 axes.`,
    );
  }
  return Array.from(value, (entry, axis) => readNumber(entry, unit, `${place}[${axis}]`, range));
}

/** The value along one axis. */
export function alongAxis(value: number | readonly number[], axis: number, place: string): number {
  if (typeof value === "number") return value;
  if (axis < value.length) return value[axis];
  throw new InputError(
    `${place} has values for x and y only, but the field has three components. Add one for z.`,
  );
}

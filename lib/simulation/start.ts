import type { Dimension, Material } from "../materials/contract.ts";
import { readDirection } from "../materials/linear.ts";
import { readChoice } from "../numerics/arguments.ts";
import { InputError } from "../numerics/errors.ts";
import { Driver, type DriverOptions } from "./driver.ts";

/** The state in which a history begins. */
export interface StartOptions {
  /** Default "demagnetised". */
  start?: "demagnetised" | "demagnetized" | "saturated" | "remanent";
  /** Which way it was saturated: 1, −1 or a vector. Default: along +x. */
  startDirection?: number | readonly number[];
}

export const START_KEYS = ["start", "startDirection"] as const;

/** The fields H, as columns, that lead from the demagnetised state to the start. */
export function readStart(
  material: Material,
  options: StartOptions,
  dimension: Dimension,
  place: string,
): Float64Array[] {
  const given = options.start === "demagnetized" ? undefined : options.start;
  const start = readChoice(
    given ?? "demagnetised",
    ["demagnetised", "saturated", "remanent"],
    `${place}: start`,
  );
  const direction = readDirection(options.startDirection ?? 1, dimension, `${place}: startDirection`);
  if (start === "demagnetised") return [];
  const field = material.saturationField;
  if (field === undefined) {
    throw new InputError(
      `${place}: start is "${start}", but this ${material.kind} model does not saturate. ` +
        "Begin the input with the peak that it has seen instead.",
    );
  }
  return Array.from(
    direction,
    (part) => Float64Array.from(start === "remanent" ? [field * part, 0] : [field * part]),
  );
}

/** A driver that has been through the `prelude` of {@linkcode readStart}. */
export function startDriver(
  material: Material,
  options: DriverOptions,
  prelude: Float64Array[],
  reversals: number,
): Driver {
  const driver = new Driver(material, options, reversals);
  if (prelude.length === 0) return driver;
  const byH = new Driver(material, { ...options, input: "h" }, reversals);
  for (let i = 0; i < prelude[0].length; i++) byH.move(prelude, i, Infinity);
  driver.state.set(byH.state);
  return driver;
}

/** Windings and lumped elements, as branches between nodes. */
import { checkKeys, isList, NOT_NEGATIVE, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { type Drive, readSource, type Source } from "../problem/source.ts";

/** One branch of a circuit. What it lists is in series. Its current runs from the first node to the second. */
export interface ElementOptions {
  between: readonly (string | number)[];
  resistance?: Quantity;
  inductance?: Quantity;
  capacitance?: Quantity;
  /** A source that holds the first node this much above the second. */
  voltage?: Drive;
  current?: Drive;
  /** It conducts from the first node to the second. */
  diode?: true | { forwardVoltage?: Quantity };
  /** A switch. */
  closed?: boolean | ((t: number) => boolean);
  onResistance?: Quantity;
  offResistance?: Quantity;
  initialVoltage?: Quantity;
  initialCurrent?: Quantity;
}

/** A diode or a switch: one of two resistances. */
export interface Valve {
  on: number;
  off: number;
  forwardVoltage: number;
  /** Absent for a diode. */
  closed?: (time: number) => boolean;
}

export interface Branch {
  name: string;
  /** Absent for a winding that is driven directly, whose `voltage` is then across its terminals. */
  nodes?: [string, string];
  resistance: number;
  inductance: number;
  capacitance?: number;
  voltage?: Source;
  current?: Source;
  valve?: Valve;
  initialVoltage: number;
  initialCurrent: number;
}

const PARTS = ["resistance", "inductance", "capacitance", "voltage", "current", "diode", "closed"] as const;

function readNodes(value: unknown, place: string): [string, string] {
  const names = isList(value) ? Array.from(value) : [];
  if (names.length === 2 && names.every((name) => typeof name === "string" || typeof name === "number")) {
    return [String(names[0]), String(names[1])];
  }
  throw new InputError(
    `${place}.between is ${show(value)}. Give the names of two nodes, such as ["a", "0"].`,
  );
}

function readValve(
  { diode, closed, onResistance, offResistance }: Partial<ElementOptions>,
  place: string,
): Valve | undefined {
  if (diode === undefined && closed === undefined) return undefined;
  if (diode !== undefined && closed !== undefined) {
    throw new InputError(`${place} is both a diode and a switch. Make two elements of it.`);
  }
  const drop = diode === undefined || diode === true ? {} : diode;
  checkKeys(drop, ["forwardVoltage"], `${place}.diode`);
  const on = readNumber(onResistance ?? 1e-3, "ohm", `${place}.onResistance`, POSITIVE);
  const isClosed = (time: number): boolean => {
    const state = typeof closed === "function" ? closed(time) : closed;
    if (typeof state === "boolean") return state;
    throw new InputError(`${place}.closed is ${show(state)} at t = ${time} s. Give true or false.`);
  };
  return {
    on,
    off: readNumber(offResistance ?? 1e8, "ohm", `${place}.offResistance`, { above: on }),
    forwardVoltage: readNumber(drop.forwardVoltage ?? 0, "V", `${place}.diode.forwardVoltage`, NOT_NEGATIVE),
    closed: closed === undefined ? undefined : isClosed,
  };
}

/** What windings and elements have in common. */
export function readBranch(
  name: string,
  options: Partial<ElementOptions>,
  place: string,
  frequency?: number,
): Branch {
  const source = (key: "voltage" | "current", unit: string): Source | undefined =>
    options[key] === undefined ? undefined : readSource(options[key], unit, `${place}.${key}`, frequency);
  if (options.voltage !== undefined && options.current !== undefined) {
    throw new InputError(`${place} has both a voltage and a current. Give one, and the other follows.`);
  }
  return {
    name,
    nodes: "between" in options ? readNodes(options.between, place) : undefined,
    resistance: readNumber(options.resistance ?? 0, "ohm", `${place}.resistance`, NOT_NEGATIVE),
    inductance: readNumber(options.inductance ?? 0, "H", `${place}.inductance`, NOT_NEGATIVE),
    capacitance: options.capacitance === undefined
      ? undefined
      : readNumber(options.capacitance, "F", `${place}.capacitance`, POSITIVE),
    voltage: source("voltage", "V"),
    current: source("current", "A"),
    valve: readValve(options, place),
    initialVoltage: readNumber(options.initialVoltage ?? 0, "V", `${place}.initialVoltage`),
    initialCurrent: readNumber(options.initialCurrent ?? 0, "A", `${place}.initialCurrent`),
  };
}

export function readElement(name: string, options: ElementOptions, frequency?: number): Branch {
  const place = `solve: circuit.${name}`;
  checkKeys(options, [
    "between",
    ...PARTS,
    "onResistance",
    "offResistance",
    "initialVoltage",
    "initialCurrent",
  ], place);
  if (PARTS.every((key) => options[key] === undefined)) {
    throw new InputError(`${place} is empty. Give one or more of ${PARTS.join(", ")}.`);
  }
  const needs = {
    initialVoltage: ["capacitance"],
    initialCurrent: ["inductance"],
    onResistance: ["diode", "closed"],
    offResistance: ["diode", "closed"],
  } as const;
  for (const [key, parts] of Object.entries(needs)) {
    if (!(key in options) || parts.some((part) => part in options)) continue;
    throw new InputError(
      `${place} has ${key}, which needs ${parts.join(" or ")}. Add that, or leave it out.`,
    );
  }
  return readBranch(name, { ...options, between: options.between }, place, frequency);
}

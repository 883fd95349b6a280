/** What a study of heating needs to know of a region. Temperatures are in kelvin. */
import { checkKeys, NOT_NEGATIVE, POSITIVE, type Range, readNumber } from "../../numerics/arguments.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";

/** A constant, or a function of the temperature in K. */
export type Property = Quantity | ((temperature: number) => number);

/** The `thermal` data of a region. */
export interface ThermalOptions {
  density: Quantity;
  /** For each kilogram. */
  heatCapacity: Property;
  conductivity: Property;
  emissivity?: number;
  /** In W/(m²·K). It may be a function of the temperature and the time, for a quench. */
  convection?: Quantity | ((temperature: number, time: number) => number);
  /** Without one, the region's electric conductivity holds at all temperatures. */
  resistivity?: Property;
  curie?: Quantity;
}

type OfTemperature = (temperature: number, time?: number) => number;

export interface Thermal {
  /** For each m³. */
  capacity: OfTemperature;
  conductivity: OfTemperature;
  emissivity: number;
  convection: OfTemperature;
  resistivity?: OfTemperature;
  /** The share of the cold magnetisation that is left (Ostrowski, 2003). */
  magnetism: OfTemperature;
}

export const ROOM = 293.15;

export function readThermal(options: ThermalOptions, place: string): Thermal {
  checkKeys(options, [
    "density",
    "heatCapacity",
    "conductivity",
    "emissivity",
    "convection",
    "resistivity",
    "curie",
  ], place);
  const read = (
    key: keyof ThermalOptions,
    unit: string,
    range: Range = POSITIVE,
    given = options[key],
  ): OfTemperature => {
    const constant = typeof given === "function" ? 0 : readNumber(given, unit, `${place}.${key}`, range);
    return (temperature, time = 0) => {
      const value = typeof given === "function" ? given(temperature, time) : constant;
      return value > 0 && value < Infinity && typeof value === "number"
        ? value
        : readNumber(value, unit, `${place}.${key} at ${formatNumber(temperature)} K`, range);
    };
  };
  const density = readNumber(options.density, "kg/m^3", `${place}.density`, POSITIVE),
    specific = read("heatCapacity", "J/(kg K)");
  const curie = options.curie === undefined
    ? undefined
    : readNumber(options.curie, "K", `${place}.curie`, { above: ROOM });
  return {
    capacity: (temperature) => density * specific(temperature),
    conductivity: read("conductivity", "W/(m K)"),
    emissivity: readNumber(options.emissivity ?? 0, "", `${place}.emissivity`, { atLeast: 0, atMost: 1 }),
    convection: read("convection", "W/(m^2 K)", NOT_NEGATIVE, options.convection ?? 0),
    resistivity: options.resistivity === undefined ? undefined : read("resistivity", "ohm m"),
    magnetism: (temperature) =>
      curie ? Math.max(0, (curie ** 2 - temperature ** 2) / (curie ** 2 - ROOM ** 2)) ** 0.25 : 1,
  };
}

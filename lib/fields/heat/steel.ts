import { interpolate } from "../../numerics/arrays.ts";
import type { ThermalOptions } from "../problem/thermal.ts";

const CELSIUS = Float64Array.of(20, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200);
const MICRO_OHM_METRES = [
  0.16,
  0.221,
  0.296,
  0.387,
  0.493,
  0.619,
  0.766,
  0.932,
  1.11,
  1.15,
  1.18,
  1.207,
  1.23,
];

/** The data reach from 20 to 1200 °C, and are taken as level beyond. */
const celsius = (temperature: number): number => Math.max(20, Math.min(1200, temperature - 273.15));

function heatCapacity(temperature: number): number {
  const t = celsius(temperature);
  if (t < 600) return 425 + 0.773 * t - 1.69e-3 * t ** 2 + 2.22e-6 * t ** 3;
  return t < 735 ? 666 + 13002 / (738 - t) : t < 900 ? 545 + 17820 / (t - 731) : 650;
}

/**
 * The `thermal` data of a plain carbon steel. Density, heat capacity and conductivity are those of EN 1993-1-2. The Curie
 * point and the emissivity are Ostrowski's (2003). The resistivity is that of steel 40 (0.4 % carbon), from aloro.net's data sheet.
 *
 * @example
 * ```ts
 * const quenched = { ...carbonSteel(), convection: (_, t) => t < 2 ? 10 : 1e4 };
 * ```
 */
export function carbonSteel(): ThermalOptions {
  return {
    density: 7850,
    heatCapacity,
    conductivity: (temperature) => Math.max(27.3, 54 - 0.0333 * celsius(temperature)),
    resistivity: (temperature) => 1e-6 * interpolate(CELSIUS, MICRO_OHM_METRES, celsius(temperature)),
    emissivity: 0.8,
    curie: 1042,
  };
}

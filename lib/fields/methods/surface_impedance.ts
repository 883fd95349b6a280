/** A conductor whose skin is thin, as a sheet of current K = E/Z on its surface and no field within. */
import { Complex } from "../../numerics/complex.ts";
import { AIR, type Medium, mediumOf, type Region } from "../problem/regions.ts";
import { impedanceCurve } from "../skin_effect/half_space.ts";
import type { Points } from "../system/points.ts";
import type { MagneticPart } from "./method.ts";

/** With E = −jω·A the law is like a reluctivity of jω/Z, which depends on the peak of A. */
export function surfaceMedium({ name, material, conductivity, affine }: Region, frequency = 1): Medium {
  const omega = 2 * Math.PI * frequency, curve = impedanceCurve(material, conductivity, frequency);
  const reluctivity = (peak: number): Complex[] =>
    Array(2).fill(new Complex(0, omega).over(curve.atE(omega * peak)));
  return {
    ...mediumOf(name, AIR),
    affine: false,
    proportional: affine,
    lossless: false,
    surface: true,
    reluctivity,
  };
}

export function withoutField({ name }: Region, points: Points): Pick<MagneticPart, "medium" | "points"> {
  return {
    medium: mediumOf(name, AIR),
    points: { ...points, operator: new Float64Array(points.operator.length) },
  };
}

/** The unknowns that only the chosen parts have, less some. */
export function unknownsWithin(
  parts: MagneticPart[],
  chosen: (n: number) => boolean,
  less: number[],
): number[] {
  const within = new Set(parts.flatMap(({ points }, n) => chosen(n) ? [...points.unknowns] : []));
  for (
    const unknowns of within.size > 0
      ? [less, ...parts.filter((_, n) => !chosen(n)).map(({ points }) => points.unknowns)]
      : []
  ) {
    for (const unknown of unknowns) within.delete(unknown);
  }
  return [...within];
}

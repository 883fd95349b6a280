import type { Material } from "../materials/contract.ts";
import { strictlyRising } from "../fitting/anhysteretic.ts";
import { Envelope } from "../measurement/envelope.ts";
import { interpolate, tabulate } from "../numerics/arrays.ts";
import { simulate } from "../simulation/simulate.ts";
import { steadyLoop } from "../simulation/steady_loop.ts";

/** Which single curve stands for a model with memory. */
export type CurveKind = "initial" | "midline";

/** The static part of a material. */
export function withoutRate(material: Material): Material {
  return { kind: material.kind, rateDependent: false, law: (options) => material.law(options) };
}

/** A B-H curve from the origin, with its points about evenly spread along it on a logarithmic H axis. */
export function singleCurve(
  material: Material,
  kind: CurveKind,
  hPeak: number,
  points: number,
): { h: number[]; b: number[] } {
  const still = withoutRate(material);
  let h = tabulate(2001, (i) => hPeak * Math.sinh(12 * i / 2000) / Math.sinh(12)),
    b = simulate(still, { h }).b;
  if (kind === "midline") {
    const loop = steadyLoop(still, { hPeak }), envelope = new Envelope(loop.b, loop.h);
    b = envelope.evenNodes(2000);
    h = b.map((value) => envelope.middle(value));
  }
  const knee = interpolate(b, h, b[2000] / 2);
  const length = b.map((value, i) => value / b[2000] + Math.asinh(h[i] / knee) / Math.asinh(hPeak / knee));
  const pick = (values: Float64Array): Float64Array =>
    tabulate(
      points,
      (n) => Number(interpolate(length, values, length[2000] * n / (points - 1)).toPrecision(9)),
    );
  return strictlyRising(pick(h), pick(b));
}

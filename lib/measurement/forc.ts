import { checkKeys, readNumber } from "../numerics/arguments.ts";
import { extent, tabulate } from "../numerics/arrays.ts";
import { MU0 } from "../numerics/constants.ts";
import { solvePositiveInPlace } from "../numerics/dense.ts";
import { InputError } from "../numerics/errors.ts";
import { quantile } from "../numerics/noise.ts";
import { readLoopList } from "./branch.ts";
import type { LoopData } from "./loop.ts";
import { channelOf, inSI, Measurement, RESPONSES } from "./measurement.ts";

/** The FORC distribution on a grid of coercive and bias fields. */
export class ForcDiagram {
  /**
   * `density[i][j]` belongs to `hc[i]` and `hu[j]`, both in A/m, and is null where no curve reaches.
   * `unit` is that of the density.
   */
  constructor(
    readonly hc: Float64Array,
    readonly hu: Float64Array,
    readonly density: (number | null)[][],
    readonly unit: string,
  ) {}
}

interface Curve {
  h: Float64Array;
  y: Float64Array;
}

const COLUMNS = 72, ROWS = 72;

function readCurves(data: unknown): { curves: Curve[]; unit: string } {
  if (!(data instanceof Measurement)) {
    return {
      curves: readLoopList(data, "forcDiagram").map(({ h, b }) => ({
        h,
        y: b.map((value, i) => value / MU0 - h[i]),
      })),
      unit: "m/A",
    };
  }
  const pairs = data.recordings.map((
    recording,
  ) => [channelOf(recording, "h"), channelOf(recording, ...RESPONSES)]);
  const curves = pairs.flatMap(([field, response]) =>
    field && response ? { h: inSI(field, "forcDiagram"), y: response.values } : []
  );
  return { curves, unit: `${pairs[0][1]?.unit || "1"}/(A/m)²` };
}

/** The mixed derivative of the quadratic that best fits the samples near a point, or null if they do not surround it. */
function mixedDerivative(curves: Curve[], reversal: number, field: number, radius: number): number | null {
  const matrix = new Float64Array(36), rhs = new Float64Array(6), terms = new Float64Array(6);
  let count = 0, nearest = Infinity;
  for (const { h, y } of curves) {
    const u = (h[0] - reversal) / radius;
    for (let i = 0; Math.abs(u) < 1 && i < h.length; i++) {
      const v = (h[i] - field) / radius, distance = Math.hypot(u, v);
      if (distance >= 1) continue;
      const weight = (1 - distance ** 3) ** 3;
      terms.set([1, u, v, u * u, v * v, u * v]);
      for (let m = 0; m < 6; m++) {
        for (let n = 0; n <= m; n++) matrix[6 * m + n] += weight * terms[m] * terms[n];
        rhs[m] += weight * terms[m] * y[i];
      }
      [count, nearest] = [count + 1, Math.min(nearest, distance)];
    }
  }
  const surrounded = count >= 12 && Math.hypot(matrix[6], matrix[12]) < 0.36 * matrix[0] && nearest < 0.4;
  return surrounded && solvePositiveInPlace(matrix, rhs, 6) ? rhs[5] / radius ** 2 : null;
}

/**
 * The distribution ρ = −½·∂²M/∂Hr∂H of first-order reversal curves, against Hc = (H − Hr)/2 and Hu = (H + Hr)/2, by
 * local quadratic regression (Pike, Roberts and Verosub, 1999). It takes curves from `readLoops`, or a measurement
 * of moments as it is.
 *
 * @param options.smoothing The smoothing factor: the regression reaches about this many field steps. Default 3.
 * @example
 * ```ts
 * const model = preisach({ density: "gaussian", ms: 1e6, hc: 50, width: 15, interaction: 20 });
 * const curves = Array.from({ length: 40 }, (_, n) => {
 *   const h = Array.from({ length: n + 3 }, (_, i) => 6 * (18 - n + i));
 *   return new Branch({ h, b: simulate(model, { h, start: "saturated" }).b, start: "saturated" });
 * });
 * plot(forcDiagram(curves, { smoothing: 2 }));
 * ```
 */
export function forcDiagram(
  data: Measurement | readonly LoopData[],
  options: { smoothing?: number } = {},
): ForcDiagram {
  checkKeys(options, ["smoothing"], "forcDiagram");
  const smoothing = readNumber(options.smoothing ?? 3, "", "forcDiagram: smoothing", {
    atLeast: 1.5,
    atMost: 30,
  });
  const { curves, unit } = readCurves(data),
    reversals = Float64Array.from(new Set(curves.map(({ h }) => h[0]))).sort();
  const steps = curves.flatMap(({ h }) => h.length > 1 ? (h[h.length - 1] - h[0]) / (h.length - 1) : []);
  if (reversals.length < 5 || steps.length < 4 || steps.some((step) => step <= 0)) {
    throw new InputError(
      "forcDiagram: these are not reversal curves. Give five or more, each rising from its own reversal field.",
    );
  }
  const radius = (smoothing + 1) *
    Math.max(quantile(steps, 0.5), quantile(reversals.subarray(1).map((h, n) => h - reversals[n]), 0.5));
  const widest = extent(curves.map(({ h }) => (h[h.length - 1] - h[0]) / 2))[1];
  const [low, high] = extent(curves.flatMap(({ h }) => [h[0], (h[0] + h[h.length - 1]) / 2]));
  const hc = tabulate(COLUMNS, (i) => widest * (i + 0.5) / COLUMNS),
    hu = tabulate(ROWS, (j) => low + (high - low) * (j + 0.5) / ROWS);
  const density = Array.from(hc, (coercive) =>
    Array.from(hu, (bias) => {
      const derivative = mixedDerivative(curves, bias - coercive, bias + coercive, radius);
      return derivative === null ? null : -derivative / 2;
    }));
  if (density.flat().some((value) => value !== null)) return new ForcDiagram(hc, hu, density, unit);
  throw new InputError("forcDiagram: the curves are too sparse for this smoothing. Give a larger one.");
}

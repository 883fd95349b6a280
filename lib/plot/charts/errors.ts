/** How far models are from measurements. */
import type { Comparison } from "../../fitting/compare.ts";
import { tourOf } from "../../fitting/replay.ts";
import type { Score } from "../../fitting/score.ts";
import { tabulate } from "../../numerics/arrays.ts";
import type { Chart, Panel } from "../chart.ts";
import { familyColour } from "../theme.ts";

/** Each field's error against the measured B, on which loops of all sizes lie apart. */
export function residualChart({ perLoop }: Score): Chart {
  const style = (n: number) => ({ colour: familyColour(n, perLoop.length), stroke: "line" } as const);
  const panels = (["b", "h"] as const).map((field): Panel => ({
    x: { name: "Measured B", unit: "T" },
    y: { name: `Error of ${field.toUpperCase()} (% of peak)` },
    series: perLoop.map((errors, n) => {
      const { loop } = errors, tour = tourOf(loop, "b"), scale = 100 / loop[`${field}Peak`];
      const y = tabulate(tour.length, (i) => scale * (errors[field][tour[i]] - loop[field][tour[i]]));
      return { x: tabulate(tour.length, (i) => loop.b[tour[i]]), y, ...style(n) };
    }),
  }));
  return {
    description: "The model's errors of B at the measured H, and of H at the measured B, along each loop.",
    panels,
    legend: perLoop.map(({ label }, n) => ({ label, ...style(n) })),
  };
}

export function comparisonChart({ ranking }: Comparison): Chart {
  const style = (
    n: number,
  ) => ({ colour: familyColour(n, ranking.length), stroke: "joined-dots", symbol: n } as const);
  const panels = (["errorB", "errorH"] as const).map((measure): Panel => ({
    x: { name: "Peak B of the loop left out", unit: "T" },
    y: { name: `${measure} (%)`, type: "log" },
    series: ranking.map(({ perLoop }, n) => {
      const sorted = perLoop.toSorted((left, right) => left.loop.bPeak - right.loop.bPeak);
      const y = Float64Array.from(sorted, (errors) => Math.max(1e-6, 100 * errors[measure]));
      return { x: Float64Array.from(sorted, ({ loop }) => loop.bPeak), y, ...style(n) };
    }),
  }));
  return {
    description: "Each model's errors on the loops that were left out of its fit.",
    panels,
    legend: ranking.map(({ kind }, n) => ({ label: kind, ...style(n) })),
  };
}

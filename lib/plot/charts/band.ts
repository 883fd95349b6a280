import type { Band } from "../../numerics/band.ts";
import { formatPercent } from "../../numerics/text.ts";
import type { Chart } from "../chart.ts";
import { Plot } from "../observable.ts";
import { DISTINCT, TINTS } from "../theme.ts";

export function bandChart({ x, lower, median, upper, level, count, names }: Band): Chart {
  const middle = { colour: DISTINCT[0], stroke: "line" } as const, tint = TINTS[1];
  const edges = [lower, upper].map((y) => ({ x, y, colour: tint, stroke: "line" as const }));
  const area = Plot.areaY(Array.from(x.keys()), {
    x: (n) => x[n],
    y1: (n) => lower[n],
    y2: (n) => upper[n],
    fill: tint,
  });
  return {
    description: `The median of ${count} curves, with a band around it.`,
    panels: [{
      x: { name: names.x },
      y: { name: names.y },
      background: [area],
      series: [...edges, { x, y: median, ...middle }],
    }],
    columns: () => ({
      [names.x]: x,
      [`lower: ${names.y}`]: lower,
      [`median: ${names.y}`]: median,
      [`upper: ${names.y}`]: upper,
    }),
    legend: [{ label: "median", ...middle }, {
      label: `${formatPercent(level)} of ${count} runs`,
      colour: tint,
      stroke: "fill",
    }],
  };
}

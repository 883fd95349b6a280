import { modelledLoop, type Score } from "../../fitting/score.ts";
import { type Loop, loopName } from "../../measurement/loop.ts";
import { toColumns, VectorLoop, type VectorTrace } from "../../measurement/trace.ts";
import { peak, tabulate } from "../../numerics/arrays.ts";
import { formatNumber } from "../../numerics/text.ts";
import {
  type Axis,
  B_AXIS,
  type Chart,
  H_AXIS,
  type LegendEntry,
  type Panel,
  type Series,
} from "../chart.ts";
import { DISTINCT, familyColour, INK } from "../theme.ts";

/** Anything with scalar H and B. */
export type ScalarData = Pick<Loop, "h" | "b"> & Partial<Pick<Loop, "closed" | "label" | "frequency">>;

/** The samples, and the first again if they form a cycle. */
export function joined(values: Float64Array, closed = false): Float64Array {
  return closed ? tabulate(values.length + 1, (i) => values[i % values.length]) : values;
}

export function legendName(data: ScalarData): string {
  const rate = data.frequency ? `, ${formatNumber(data.frequency, 3)} Hz` : "";
  return data.label ?? `peak ${formatNumber(peak(data.b), 3)} T${rate}`;
}

/** A family of B-H curves, and what a model makes of each if there is a score. */
export function loopChart(curves: readonly ScalarData[], direction: boolean, score?: Score): Chart {
  const series: Series[] = [], legend: LegendEntry[] = [];
  curves.forEach((curve, n) => {
    const colour = familyColour(n, curves.length), x = joined(curve.h, curve.closed);
    series.push({
      x,
      y: joined(curve.b, curve.closed),
      colour,
      stroke: score ? "band" : "line",
      arrows: !direction ? 0 : curve.closed ? 2 : 4,
    });
    if (score) {
      const { h, b } = modelledLoop(score.perLoop[n]);
      series.push({ x: joined(h, curve.closed), y: joined(b, curve.closed), colour, stroke: "dashed" });
    }
    legend.push({ label: legendName(curve), colour, stroke: "line" });
  });
  if (score) {
    legend.push({ label: "measured", colour: INK, stroke: "band", key: true }, {
      key: true,
      label: "model",
      colour: INK,
      stroke: "dashed",
    });
  }
  const what = curves.length === 1
    ? loopName(curves[0], 0).replace(/^loop 1$/, "one curve")
    : `${curves.length} curves`;
  const [hPeak, bPeak] = (["h", "b"] as const).map((field) =>
    formatNumber(peak(curves.map((curve) => peak(curve[field]))), 3)
  );
  return {
    description: `B against H for ${what}${
      score ? ", measured and modelled" : ""
    }, up to ${hPeak} A/m and ${bPeak} T.`,
    panels: [{ x: H_AXIS, y: B_AXIS, series }],
    legend,
  };
}

/** The path of a vector's tip on equal axes. In 3D, its three projections. */
export function locusPanel(
  columns: Float64Array[],
  axis: Axis,
  closed: boolean,
  direction: boolean,
  colour: string,
): Panel {
  const planes = columns.length === 2 ? [[0, 1]] : [[0, 1], [0, 2], [1, 2]];
  const reach = 1.08 * Math.max(...columns.map(peak)) || 1, domain = [-reach, reach] as const;
  const name = (side: number): string =>
    [...new Set(planes.map((plane) => axis.name + "xyz"[plane[side]]))].join(", ");
  return {
    x: { ...axis, name: name(0), domain },
    y: { ...axis, name: name(1), domain },
    square: true,
    series: planes.map(([i, j], n) => ({
      x: joined(columns[i], closed),
      y: joined(columns[j], closed),
      colour: planes.length > 1 ? DISTINCT[n] : colour,
      stroke: "line",
      arrows: direction ? 3 : 0,
    })),
  };
}

export function locusChart(traces: readonly VectorTrace[], direction: boolean): Chart {
  const spatial = traces.some(({ h }) => h.z);
  const panels = ([["b", B_AXIS], ["h", H_AXIS]] as const).map(([field, axis], side) => {
    const each = traces.map((trace, n) => {
      const colour = traces.length > 1 ? familyColour(n, traces.length) : DISTINCT[side];
      return locusPanel(toColumns(trace[field]), axis, trace instanceof VectorLoop, direction, colour);
    });
    const widest = each.reduce((best, panel) => panel.x.domain![1] > best.x.domain![1] ? panel : best);
    return { ...widest, series: each.flatMap(({ series }) => series) };
  });
  const labels = spatial
    ? ["x-y plane", "x-z plane", "y-z plane"]
    : traces.length > 1
    ? traces.map(({ bPeak }) => `peak ${formatNumber(bPeak, 3)} T`)
    : ["locus of B", "locus of H"];
  return {
    description: "The paths of the tips of the vectors B and H.",
    panels,
    sideBySide: true,
    legend: labels.map((label, n) => ({ label, colour: familyColour(n, labels.length), stroke: "line" })),
  };
}

/** Each component of B against the same component of H. */
export function componentLoops(trace: VectorTrace): ScalarData[] {
  const b = toColumns(trace.b), closed = trace instanceof VectorLoop;
  return toColumns(trace.h).map((h, axis) => ({ h, b: b[axis], closed, label: `along ${"xyz"[axis]}` }));
}

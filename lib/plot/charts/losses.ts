/** Tables of power loss, and loss models against them. */
import type { LossScore } from "../../fitting/losses/score.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Axis, Chart, LegendEntry, Series, Style } from "../chart.ts";
import { familyColour, INK } from "../theme.ts";

interface Point {
  bPeak: number;
  frequency: number;
  power: number;
}

const AMPLITUDE: Axis = { name: "Amplitude of B", unit: "T", type: "log" };
const MOST_GROUPS = 12;

/** The points by frequency, or by octave where nearly each has its own. Only the former lie on curves. */
function byFrequency<Item extends Point>(
  points: readonly Item[],
): { label: string; members: Item[]; style: Style; curve: boolean }[] {
  const sorted = points.toSorted((left, right) => left.frequency - right.frequency);
  const hertz = (value: number): string =>
    value >= 1e4 ? `${formatNumber(value / 1e3, 3)} kHz` : `${formatNumber(value, 3)} Hz`;
  const exact = Map.groupBy(sorted, ({ frequency }) => hertz(frequency)), curve = exact.size <= MOST_GROUPS;
  const groups = [
    ...(curve
      ? exact
      : Map.groupBy(sorted, ({ frequency }) => Math.floor(Math.log2(frequency / sorted[0].frequency))))
      .values(),
  ];
  return groups.map((members, n) => ({
    label: [...new Set([members[0], members[members.length - 1]].map(({ frequency }) => hertz(frequency)))]
      .join(" to "),
    members: members.toSorted((left, right) => left.bPeak - right.bPeak),
    style: { colour: familyColour(n, groups.length), stroke: "dots", symbol: n },
    curve,
  }));
}

function seriesOf<Item extends Point>(members: Item[], value: (point: Item) => number, style: Style): Series {
  return {
    x: Float64Array.from(members, ({ bPeak }) => bPeak),
    y: Float64Array.from(members, value),
    ...style,
  };
}

/** Measured points, and a model's prediction as lines where the points lie on curves. */
export function lossChart(points: readonly (Point & { predicted?: number })[], unit: string): Chart {
  const groups = byFrequency(points), modelled = groups[0].curve && points[0].predicted !== undefined;
  const legend: LegendEntry[] = groups.map(({ label, style }) => ({ label, ...style }));
  const series = groups.flatMap(({ members, style }) => [
    ...modelled ? [seriesOf(members, ({ predicted }) => predicted!, { ...style, stroke: "line" })] : [],
    seriesOf(members, ({ power }) => power, style),
  ]);
  return {
    description: `Power loss against the amplitude of B, by frequency${
      modelled ? ", measured and modelled" : ""
    }.`,
    panels: [{ x: AMPLITUDE, y: { name: "Loss", unit, type: "log" }, series }],
    legend: modelled ? [...legend, { label: "model", colour: INK, stroke: "line", key: true }] : legend,
  };
}

export function lossResidualChart({ perPoint }: LossScore): Chart {
  const groups = byFrequency(perPoint),
    series = groups.map(({ members, style }) => seriesOf(members, ({ error }) => 100 * error, style));
  return {
    description: "The loss model's relative error at each point.",
    panels: [{ x: AMPLITUDE, y: { name: "Error of the loss (%)" }, series }],
    legend: groups.map(({ label, style }) => ({ label, ...style })),
  };
}

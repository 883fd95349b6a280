/** Permeability and loss against amplitude. */
import { modelledLoop, type Score } from "../../fitting/score.ts";
import { halfRange, Loop } from "../../measurement/loop.ts";
import { MU0 } from "../../numerics/constants.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Axis, Chart, Series, Stroke } from "../chart.ts";
import { familyColour } from "../theme.ts";

export type AmplitudeKind = "permeability" | "loss";

const FIGURES: Record<AmplitudeKind, { axis: Axis; of(loop: Loop): number }> = {
  permeability: {
    axis: { name: "Relative amplitude permeability" },
    of: (loop) => (loop.permeability ?? 0) / MU0,
  },
  loss: { axis: { name: "Loss per cycle", unit: "J/m³" }, of: (loop) => loop.loss },
};

export interface LoopGroup {
  label: string;
  loops: readonly Loop[];
  stroke: Stroke;
  /** Groups with the same key share a colour. */
  key: string;
}

/** Measured loops by frequency, and the model's beside each if there is a score. */
export function groupLoops(loops: readonly Loop[], score?: Score): LoopGroup[] {
  const closed = [...loops.keys()].filter((n) => loops[n].closed);
  if (closed.length === 0) {
    throw new InputError('plot: none of these curves closes. Plot them with kind "loop".');
  }
  const byRate = Map.groupBy(
    closed,
    (n) => loops[n].frequency ? `${formatNumber(loops[n].frequency!, 2)} Hz` : "",
  );
  return [...byRate].flatMap(([key, members]): LoopGroup[] => {
    const name = (word: string): string => [word, key].filter(Boolean).join(", ");
    const measured = members.map((n) => loops[n]);
    if (!score) return [{ label: key || "loops", loops: measured, stroke: "joined-dots", key }];
    const modelled = members.map((n) => new Loop(modelledLoop(score.perLoop[n])));
    return [
      { label: name("measured"), loops: measured, stroke: "dots", key },
      { label: name("model"), loops: modelled, stroke: members.length > 1 ? "dashed" : "joined-dots", key },
    ];
  });
}

export function amplitudeChart(kind: AmplitudeKind, groups: LoopGroup[]): Chart {
  const figure = FIGURES[kind], keys = [...new Set(groups.map(({ key }) => key))];
  const series = groups.map(({ loops, stroke, key }): Series => {
    const sorted = loops.toSorted((left, right) => halfRange(left.b) - halfRange(right.b)),
      n = keys.indexOf(key);
    const x = Float64Array.from(sorted, (loop) => halfRange(loop.b));
    return {
      x,
      y: Float64Array.from(sorted, figure.of),
      stroke,
      colour: familyColour(n, keys.length),
      symbol: n,
    };
  });
  return {
    description: `${figure.axis.name} against the amplitude of B.`,
    panels: [{ x: { name: "Amplitude of B", unit: "T" }, y: figure.axis, series }],
    legend: series.map((style, n) => ({ ...style, label: groups[n].label })),
  };
}

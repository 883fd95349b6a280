import type { Material } from "../materials/contract.ts";
import { checkKeys, isList, POSITIVE, readChoice, readNumber, readSamples } from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import type { ScalarSamples } from "../simulation/excitation.ts";
import type { Axis, Chart } from "./chart.ts";
import type { Sweep } from "./charts/model.ts";
import type { Markish } from "./observable.ts";
import type { Layout } from "./render.ts";

export const KINDS = [
  "loop",
  "waveform",
  "spectrum",
  "locus",
  "permeability",
  "loss",
  "preisach",
  "residuals",
  "forc",
  "mesh",
  "field",
  "surface",
  "flux-lines",
  "animation",
  "energy",
  "convergence",
  "profile",
] as const;

export const QUANTITIES = ["b", "h", "j", "bx", "by", "bz", "hx", "hy", "hz", "jx", "jy", "jz"] as const;
export type QuantityName = typeof QUANTITIES[number];

/** What a figure shows. */
export type PlotKind = typeof KINDS[number];

/** The charts that some data allow. The first is the default. */
export type Charts = Partial<Record<PlotKind, () => Chart>>;

/** Changes to one axis. The domain is in SI units. */
export interface AxisOptions {
  domain?: readonly [Quantity, Quantity];
  type?: "linear" | "log";
  label?: string;
}

/** The options of {@linkcode plot}. */
export interface PlotOptions {
  kind?: PlotKind;
  model?: Material;
  title?: string;
  labels?: readonly string[];
  direction?: boolean;
  marks?: Markish;
  x?: AxisOptions;
  y?: AxisOptions;
  width?: number;
  height?: number;
  hPeak?: Quantity;
  bPeak?: Quantity;
  frequency?: Quantity;
  history?: ScalarSamples;
  recordings?: readonly number[];
  quantity?: QuantityName;
  slice?: { x: Quantity } | { y: Quantity } | { z: Quantity } | {
    at: readonly Quantity[];
    normal: readonly number[];
  };
  view?: readonly number[];
  regions?: string | number | readonly (string | number)[];
  lines?: number;
  time?: Quantity;
  probe?: string;
}

const SWEEP_UNITS = { hPeak: "A/m", bPeak: "T", frequency: "Hz" } as const;

export const OPTION_KEYS = [
  ...[
    "kind",
    "model",
    "title",
    "labels",
    "direction",
    "marks",
    "x",
    "y",
    "width",
    "height",
    "history",
    "recordings",
    "quantity",
    "slice",
    "view",
    "regions",
    "lines",
    "time",
    "probe",
  ],
  ...Object.keys(SWEEP_UNITS),
];

export function readSweep(options: PlotOptions): Sweep {
  return Object.fromEntries(
    Object.entries(SWEEP_UNITS).filter(([key]) => options[key as keyof Sweep] !== undefined)
      .map(([key, unit]) => [key, readNumber(options[key as keyof Sweep], unit, `plot: ${key}`, POSITIVE)]),
  );
}

export function readLayout(options: PlotOptions): Layout {
  const [width, height] = (["width", "height"] as const).map((key) =>
    options[key] === undefined
      ? undefined
      : readNumber(options[key], "", `plot: ${key}`, { atLeast: 200, atMost: 8000 })
  );
  return { width, height, marks: [options.marks] };
}

export function adjustAxis(axis: Axis, options: AxisOptions | undefined, place: string): Axis {
  if (options === undefined) return axis;
  checkKeys(options, ["domain", "type", "label"], place);
  const domain = options.domain &&
    readSamples(options.domain, axis.unit?.replace("³", "^3") ?? "", `${place}.domain`);
  if (domain && (domain.length !== 2 || domain[0] >= domain[1])) {
    throw new InputError(`${place}.domain is ${show(options.domain)}. Give [least, greatest].`);
  }
  if (axis.unitPower !== undefined && options.type === "log") {
    throw new InputError(`${place}.type is "log", but a map is true to scale. Leave it out.`);
  }
  return {
    ...axis,
    domain: domain ? [domain[0], domain[1]] : axis.domain,
    type: readChoice(options.type ?? axis.type ?? "linear", ["linear", "log"], `${place}.type`),
    label: options.label === undefined ? axis.label : String(options.label),
  };
}

/** The chart with the user's title, labels and axes. Stacked panels share x; all else goes to the first panel. */
export function adjustChart(chart: Chart, options: PlotOptions): Chart {
  const { labels = [], title = chart.title } = options;
  if (!isList(labels) || labels.length > chart.legend.length) {
    throw new InputError(
      `plot: labels is ${show(labels)}. Give a list of at most ${chart.legend.length} strings.`,
    );
  }
  return {
    ...chart,
    title: title === undefined ? undefined : String(title),
    legend: chart.legend.map((entry, n) => ({ ...entry, label: String(labels[n] ?? entry.label) })),
    panels: chart.panels.map((panel, n) => ({
      ...panel,
      x: n > 0 && chart.sideBySide ? panel.x : adjustAxis(panel.x, options.x, "plot: x"),
      y: n > 0 ? panel.y : adjustAxis(panel.y, options.y, "plot: y"),
    })),
  };
}

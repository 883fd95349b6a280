/** Results as tables and figures, for notebooks, reports and the terminal alike. */
import type { Comparison } from "../fitting/compare.ts";
import type { Estimate } from "../fitting/estimates.ts";
import type { LossFit } from "../fitting/losses/fit.ts";
import type { LossModel } from "../fitting/losses/model.ts";
import type { LossScore } from "../fitting/losses/score.ts";
import type { FitResult } from "../fitting/result.ts";
import type { Errors, Score } from "../fitting/score.ts";
import { Model } from "../materials/model.ts";
import type { Cleaning } from "../measurement/clean.ts";
import { type Loop, loopName } from "../measurement/loop.ts";
import type { Inspection } from "../measurement/read.ts";
import { extent } from "../numerics/arrays.ts";
import { formatNumber, formatPercent } from "../numerics/text.ts";
import { plot } from "./plot.ts";
import type { Block, Table } from "./table.ts";

function formatValue(value: unknown): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "function") return "your function";
  if (Array.isArray(value)) {
    return value.length <= 12 ? value.map(formatValue).join(", ") : `${value.length} values`;
  }
  if (typeof value !== "object" || value === null) return String(value);
  if ("kind" in value) return String(value.kind);
  const [first] = Object.values(value);
  return Array.isArray(first)
    ? `table of ${first.length} rows`
    : Object.entries(value).map(([key, entry]) => `${key} ${formatValue(entry)}`).join(", ");
}

function parameterRows({ parameters, units }: Model<object>, prefix = ""): string[][] {
  return Object.entries(parameters).flatMap(([name, value]) => [
    [prefix + name, formatValue(value), units[name] ?? ""],
    ...value instanceof Model ? parameterRows(value, `${prefix}${name}.`) : [],
  ]);
}

export function modelTable(model: Model<object>): Table {
  const rows = [...parameterRows(model), ...model.source ? [["source", model.source, ""]] : []];
  return {
    title: model.name ? `${model.name} (${model.kind})` : model.kind,
    header: ["parameter", "value", "unit"],
    rows,
  };
}

export function modelListTable(models: Model<object>[]): Table {
  const rows = models.map((model) => [
    model.name ?? "",
    model.kind,
    parameterRows(model).map(([name, value, unit]) => `${name} ${value} ${unit}`.trim()).join("; "),
    model.source ?? "",
  ]);
  return { title: "Models", header: ["name", "kind", "parameters", "source"], rows };
}

/** A loop's figures of merit. */
function merits(loop: Loop): [name: string, value: number | undefined, unit: string][] {
  return [["peak", loop.bPeak, "T"], ["Hc", loop.coercivity, "A/m"], ["Br", loop.remanence, "T"], [
    "loss",
    loop.closed ? loop.loss : undefined,
    "J/m³",
  ]];
}

export function loopCaption(loop: Loop): string {
  const text = merits(loop).flatMap(([name, value, unit]) =>
    value === undefined ? [] : `${name} ${formatNumber(value, 3)} ${unit}`
  );
  return (loop.label ? `${loop.label}: ` : "") + text.join(", ");
}

const orDash = (value: number | undefined, format: (value: number) => string): string =>
  value === undefined ? "–" : format(value);
const short = (value: number): string =>
  Number.isFinite(value) ? formatNumber(value, 4) : value > 0 ? "∞" : "-∞";
const errorCells = ({ errorB, errorH, errorLoss }: Errors): string[] =>
  [errorB, errorH, errorLoss].map((error) => orDash(error, formatPercent));
const warningBlocks = (warnings: readonly string[]): string[] =>
  warnings.map((warning) => `Warning: ${warning}`);

export function scoreTable(score: Score): Table {
  const rows = score.perLoop.map((
    errors,
  ) => [errors.label, short(errors.loop.bPeak), short(errors.loop.hPeak), ...errorCells(errors)]);
  return {
    title: "Errors",
    header: ["loop", "peak B (T)", "peak H (A/m)", "errorB", "errorH", "errorLoss"],
    rows: [...rows, ["rms", "", "", ...errorCells(score)]],
  };
}

function estimateTables(
  title: string,
  { parameters, correlations }: Pick<FitResult, "parameters" | "correlations">,
): Table[] {
  const row = (
    [name, { value, unit, interval, status }]: [string, Estimate],
  ): string[] => [
    name,
    formatNumber(value),
    status === "fixed" ? "" : interval.map(short).join(" to "),
    unit,
    status === "free" ? "" : status,
  ];
  const names = Object.keys(correlations),
    rows = names.map((
      name,
      i,
    ) => [name, ...names.map((other, j) => j < i ? correlations[name][other].toFixed(2) : "").slice(0, -1)]);
  return [
    {
      title,
      header: ["parameter", "value", "95 % interval", "unit", ""],
      rows: Object.entries(parameters).map(row),
    },
    ...names.length > 1
      ? [{ title: "Correlations", header: ["", ...names.slice(0, -1)], rows: rows.slice(1) }]
      : [],
  ];
}

export function fitBlocks(result: FitResult): Block[] {
  const title = `${result.model.kind}, by ${result.method}`;
  const tables = Object.keys(result.parameters).length > 0
    ? estimateTables(title, result)
    : [{ ...modelTable(result.model), title }];
  return [
    ...warningBlocks(result.warnings),
    ...tables,
    scoreTable(result),
    plot(result),
    plot(result, { kind: "residuals" }),
  ];
}

export function comparisonBlocks(comparison: Comparison): Block[] {
  const rows = comparison.ranking.map((
    entry,
  ) => [entry.kind, ...errorCells(entry), formatPercent(entry.overall)]);
  return [
    {
      title: "Errors on loops left out of the fit",
      header: ["model", "errorB", "errorH", "errorLoss", "overall"],
      rows,
    },
    ...Object.entries(comparison.failures).map(([kind, reason]) => `Not fitted: ${kind}. ${reason}`),
    plot(comparison),
  ];
}

export function lossModelTable({ kind, parameters, unit }: LossModel): Table {
  return {
    title: `${kind} loss in ${unit}`,
    header: ["parameter", "value"],
    rows: Object.entries(parameters).map(([name, value]) => [name, formatNumber(value)]),
  };
}

export function lossScoreTable({ perPoint, meanError, error95, worstError }: LossScore): Table {
  const rows = [[`${perPoint.length}`, ...[meanError, error95, worstError].map(formatPercent)]];
  return { title: "Errors of the loss", header: ["points", "mean", "95th percentile", "worst"], rows };
}

export function lossFitBlocks(result: LossFit): Block[] {
  const tables = estimateTables(lossModelTable(result.model).title, result);
  return [
    ...warningBlocks(result.warnings),
    ...tables,
    lossScoreTable(result),
    plot(result),
    plot(result, { kind: "residuals" }),
  ];
}

export function cleaningBlocks(cleaning: Cleaning): Block[] {
  const rows = cleaning.loops.map((loop, n) => [loopName(loop, n), cleaning.steps[n].join("; ")]);
  return [plot(cleaning), { title: "Corrections", header: ["loop", "what was done"], rows }];
}

export function inspectionBlocks(
  { path, format, recordings, notes, loops, losses, obstacle }: Inspection,
): Block[] {
  const columns = Map.groupBy(
    recordings.flatMap(({ channels }) => channels),
    ({ name, quantity }) => `${name}\n${quantity}`,
  );
  const rows = Array.from(columns.values(), (channels) => {
    const [{ name, quantity, unit, doubt }] = channels,
      range = extent(channels.flatMap(({ values }) => extent(values)));
    return [
      name,
      quantity,
      `${channels.reduce((count, { values }) => count + values.length, 0)}`,
      ...range.map(short),
      doubt ? "unknown" : unit,
    ];
  });
  const loopRows = loops.map((loop, n) => [
    loopName(loop, n),
    `${loop.h.length}`,
    orDash(loop.closed ? loop.frequency : undefined, short),
    ...merits(loop).map(([, value]) => orDash(value, short)),
  ]);
  const loopHeader = [
    "curve",
    "samples",
    "frequency (Hz)",
    "peak B (T)",
    "Hc (A/m)",
    "Br (T)",
    "loss (J/m³)",
  ];
  return [
    { title: `${path}: ${format}`, header: ["column", "read as", "rows", "least", "greatest", "unit"], rows },
    ...notes,
    ...loops.length > 0
      ? [{ title: "readLoops gives", header: loopHeader, rows: loopRows }]
      : losses.length > 0
      ? []
      : [obstacle!],
    ...losses.length > 0 ? [`readLosses gives ${losses.length} points in ${losses[0].unit}.`] : [],
  ];
}

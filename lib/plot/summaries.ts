/** Results as tables and figures, for notebooks, reports and the terminal alike. */
import type { FitResult } from "../fitting/result.ts";
import type { Errors, Score } from "../fitting/score.ts";
import { Model } from "../materials/model.ts";
import type { Loop } from "../measurement/loop.ts";
import { formatNumber, formatPercent } from "../numerics/text.ts";
import { plot } from "./plot.ts";
import type { Block, Table } from "./table.ts";

function formatValue(value: unknown): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "function") return "your function";
  if (Array.isArray(value)) {
    return value.length <= 8 ? value.map(formatValue).join(", ") : `${value.length} values`;
  }
  if (typeof value !== "object" || value === null) return String(value);
  return "kind" in value ? String(value.kind) : `table of ${Object.values(value)[0].length} rows`;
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

/** A loop's figures of merit in one line. */
export function loopCaption(loop: Loop): string {
  const figures = [
    ["peak", loop.bPeak, "T"],
    ["Hc", loop.coercivity, "A/m"],
    ["Br", loop.remanence, "T"],
    ["loss", loop.closed ? loop.loss : undefined, "J/m³"],
  ] as const;
  const text = figures.flatMap(([name, value, unit]) =>
    value === undefined ? [] : `${name} ${formatNumber(value, 3)} ${unit}`
  );
  return (loop.label ? `${loop.label}: ` : "") + text.join(", ");
}

export function errorCells({ errorB, errorH, errorLoss }: Errors): string[] {
  return [errorB, errorH, errorLoss].map((error) => error === undefined ? "–" : formatPercent(error));
}

export function scoreTable(score: Score): Table {
  const rows = score.perLoop.map((errors) => [
    errors.label,
    formatNumber(errors.loop.bPeak, 3),
    formatNumber(errors.loop.hPeak, 3),
    ...errorCells(errors),
  ]);
  return {
    title: "Errors",
    header: ["loop", "peak B (T)", "peak H (A/m)", "errorB", "errorH", "errorLoss"],
    rows: [...rows, ["rms", "", "", ...errorCells(score)]],
  };
}

export function fitBlocks(result: FitResult): Block[] {
  return [
    modelTable(result.model),
    ...result.warnings.map((warning) => `Warning: ${warning}`),
    scoreTable(result),
    plot(result),
  ];
}

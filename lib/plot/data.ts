/** The numbers of a chart, and CSV. */
import { printable } from "../numerics/text.ts";
import type { Axis, Chart, Columns } from "./chart.ts";

const headingOf = ({ name, unit }: Axis): string => unit ? `${name} (${unit})` : name;

/** Two columns for each curve, headed by its entry in the legend. */
export function columnsOf({ panels, legend, columns }: Chart): Columns {
  const entries = Object.entries(columns?.() ?? {}), taken = new Set(entries.map(([heading]) => heading));
  const listed = new Set<unknown>(entries.map(([, values]) => values));
  const keyOf = (test: (entry: Chart["legend"][0]) => boolean): string[] =>
    legend.filter(test).slice(0, 1).map(({ label }) => label);
  for (const panel of panels) {
    for (const series of panel.series.filter(({ y }) => !listed.has(y))) {
      const exact = keyOf(({ colour, stroke }) => colour === series.colour && stroke === series.stroke);
      const labels = exact.length > 0 ? exact : [
        ...keyOf(({ colour }) => colour === series.colour),
        ...keyOf(({ stroke }) => stroke === series.stroke),
      ];
      for (const axis of ["x", "y"] as const) {
        const base = [...labels, headingOf(panel[axis])].join(": ");
        let heading = base;
        for (let n = 2; taken.has(heading); n++) heading = `${base} [${n}]`;
        taken.add(heading);
        entries.push([heading, series[axis]]);
      }
    }
  }
  return Object.fromEntries(entries);
}

/** Text that a spreadsheet would take for a formula gets an apostrophe before it. */
function cellOf(value: number | string | undefined): string {
  if (typeof value !== "string") return Number.isFinite(value) ? String(value) : "";
  const text = printable(value),
    safe = /^\s*[=+\-@]|^[\t\n]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
  return /^[\w.+-]*$/.test(safe) ? safe : `"${safe.replaceAll('"', '""')}"`;
}

export function rowsToCsv(rows: readonly (readonly (number | string | undefined)[])[]): string {
  return rows.map((row) => `${row.map(cellOf).join(",")}\n`).join("");
}

export function toCsv(columns: Columns): string {
  const lists = Object.values(columns), length = lists.reduce((most, list) => Math.max(most, list.length), 0);
  return rowsToCsv([
    Object.keys(columns),
    ...Array.from({ length }, (_, row) => lists.map((list) => list[row])),
  ]);
}

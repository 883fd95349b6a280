import { createHash } from "node:crypto";
import { extent } from "../numerics/arrays.ts";
import { escapeMarkup } from "../numerics/text.ts";
import type { Chart, Panel } from "./chart.ts";
import { columnsOf } from "./data.ts";
import { Figure } from "./figure.ts";
import { drawLegend, drawRamp, type Strip, wrapped } from "./legend.ts";
import type { Markish } from "./observable.ts";
import { drawPanel, MARGIN } from "./panel.ts";
import { FONT, FONT_SIZE, INK, MUTED, PAPER } from "./theme.ts";

export interface Layout {
  width?: number;
  height?: number;
  marks?: Markish[];
}

/** Points in one figure. At about 15 bytes each they keep it well under a megabyte. */
const POINT_BUDGET = 48_000;
const MOST_SERIES = 300;
const TITLE_SIZE = 14;
const PICTURE_HEIGHT = 520;

/** Plot numbers its ids by a counter. Ids from the content keep figures reproducible, and apart on one page. */
function withStableIds(markup: string): string {
  const pattern = /(?<=id="|url\(#)plot-[a-z]+-\d+/g, ids = [...new Set(markup.match(pattern))];
  if (ids.length === 0) return markup;
  const hash = createHash("sha1").update(markup.replace(pattern, "")).digest("hex").slice(0, 8);
  return markup.replace(pattern, (id) => `figure-${hash}-${ids.indexOf(id)}`);
}

/** Of more curves than can be told apart, evenly spaced ones and those that reach furthest. The legend says so. */
function withFewerSeries(chart: Chart): Chart {
  const count = Math.max(...chart.panels.map(({ series }) => series.length));
  if (count <= MOST_SERIES) return chart;
  const panels = chart.panels.map(({ series, ...panel }) => {
    const furthest = (["x", "y"] as const).flatMap((axis) => {
      const extents = series.map((curve) => extent(curve[axis]));
      return extent(extents.flat()).map((end, side) => extents.findIndex((own) => own[side] === end));
    });
    // Neighbours stay together, since a model's curve follows its measured one.
    const stride = 2 * Math.ceil(series.length / MOST_SERIES);
    return { ...panel, series: series.filter((_, n) => n % stride < 2 || furthest.includes(n)) };
  });
  const label = `${Math.max(...panels.map(({ series }) => series.length))} of ${count} curves shown`;
  return { ...chart, panels, legend: [...chart.legend, { label, colour: MUTED, stroke: "line", key: true }] };
}

/** The largest size within the given one at which both axes have the same scale. */
function trueToScale({ x, y }: Panel, width: number, height: number): [number, number] {
  const [across, up] = [x, y].map(({ domain }) => domain![1] - domain![0]);
  const sides = MARGIN.left + MARGIN.right, ends = MARGIN.top + MARGIN.bottom;
  const scale = Math.min((width - sides) / across, (height - ends) / up);
  return [Math.max(1, Math.round(scale * across)) + sides, Math.max(1, Math.round(scale * up)) + ends];
}

/** Stacks title, legends and panels into one SVG that depends on nothing around it. */
export function render(whole: Chart, layout: Layout = {}): Figure {
  const chart = withFewerSeries(whole);
  const { panels, title } = chart, square = panels.every((panel) => panel.square);
  const columns = chart.sideBySide ? panels.length : 1, rows = panels.length / columns;
  const pictureWidth = panels[0].picture &&
    Math.max(400, Math.ceil(trueToScale(panels[0], 640, layout.height ?? PICTURE_HEIGHT)[0]));
  const width = layout.width ?? pictureWidth ?? (columns > 1 ? 760 : square ? 480 : 640),
    inner = width - MARGIN.left - MARGIN.right;
  const strips: Strip[] = [drawLegend(chart.legend, inner)];
  if (chart.ramp) strips.unshift(drawRamp(chart.ramp, inner));
  if (title) {
    const lines = wrapped(title, inner, TITLE_SIZE + 1).map((line, n) =>
      `<text y="${15 + 18 * n}" font-size="${TITLE_SIZE}" font-weight="bold">${escapeMarkup(line)}</text>`
    );
    strips.unshift({ markup: lines.join(""), height: 6 + 18 * lines.length });
  }
  let top = 6, body = "";
  for (const strip of strips) {
    body += `<g transform="translate(${MARGIN.left},${top})">${strip.markup}</g>`;
    top += strip.height;
  }

  let panelWidth = width / columns;
  const extra = MARGIN.top + MARGIN.bottom - MARGIN.left - MARGIN.right;
  const natural = square
    ? panelWidth + extra
    : Math.max(layout.height ? 0 : rows > 1 ? 170 : 240, Math.round(width * (rows > 1 ? 0.34 : 0.62)));
  let panelHeight = Math.max(100, layout.height ? (layout.height - top) / rows : natural);
  if (square) {
    [panelWidth, panelHeight] = [
      Math.min(panelWidth, panelHeight - extra),
      Math.min(panelHeight, panelWidth + extra),
    ];
  }
  if (panels[0].picture) {
    [panelWidth, panelHeight] = trueToScale(
      panels[0],
      panelWidth,
      layout.height ? panelHeight : PICTURE_HEIGHT,
    );
  }
  const budget = POINT_BUDGET / Math.max(1, panels.reduce((count, { series }) => count + series.length, 0));
  panels.forEach((panel, n) => {
    const at = `${(n % columns) * panelWidth},${top + Math.floor(n / columns) * panelHeight}`;
    body += `<g transform="translate(${at})">${
      drawPanel(panel, panelWidth, panelHeight, n === 0 ? layout.marks ?? [] : [], budget)
    }</g>`;
  });

  const height = Math.max(layout.height ?? 0, Math.round(top + rows * panelHeight));
  const description = title ? `${title}. ${chart.description}` : chart.description;
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" ` +
    `height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="${FONT}" font-size="${FONT_SIZE}" ` +
    `color="${INK}" fill="${INK}"><title>${escapeMarkup(description)}</title>` +
    `<rect width="${width}" height="${height}" fill="${PAPER}"/>${withStableIds(body)}</svg>`;
  const redraw = (pixels: number): Figure =>
    render(whole, { ...layout, width: pixels, height: layout.height && layout.height * pixels / width });
  return new Figure(svg, width, height, description, { redraw, columns: () => columnsOf(whole) });
}

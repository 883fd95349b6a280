import { sum } from "../numerics/arrays.ts";
import { escapeMarkup } from "../numerics/text.ts";
import { layOutAxis, rangeOf } from "./axis.ts";
import type { Panel, Series } from "./chart.ts";
import { decimate, GAP } from "./decimate.ts";
import { type Markish, type Placement, Plot, renderPlot } from "./observable.ts";
import { INK, MUTED, PAPER } from "./theme.ts";

export const MARGIN = { left: 64, right: 16, top: 8, bottom: 44 };
export const SYMBOLS = ["circle", "square", "triangle", "diamond"] as const;
export const BAND = { width: 3, opacity: 0.45 };
export const DASHES = "5 3";

/** A dot takes as many bytes as this many points of a line. */
const DOT_COST = 8;

interface Drawn extends Series {
  points: [number, number][];
}

/** The points worth drawing. A gap, or a value that a logarithmic axis cannot show, is NaN. */
function visiblePoints({ x, y, stroke }: Series, panel: Panel, budget: number): [number, number][] {
  const axes = [panel.x, panel.y];
  const [screenX, screenY] = [x, y].map((values, n) => {
    const { type, domain } = axes[n],
      low = domain ? Math.min(...domain) : -Infinity,
      high = domain ? Math.max(...domain) : Infinity;
    // What lies far outside a zoomed view must not use up the budget.
    const near = domain
      ? values.map((value) => Math.max(1.1 * low - 0.1 * high, Math.min(1.1 * high - 0.1 * low, value)))
      : values;
    const floor = type === "log" ? rangeOf(axes[n], [near])[0] / 2 : 0;
    return type === "log" ? near.map((value) => Math.log(Math.max(floor, value))) : near;
  });
  const lines = stroke === "line" || stroke === "band" || stroke === "dashed",
    allowed = lines ? budget : budget / DOT_COST;
  const indices = !lines && x.length <= allowed ? Array.from(x.keys()) : decimate(screenX, screenY, allowed);
  return indices.map((i) =>
    i === GAP || [x[i], y[i]].some((value, n) => axes[n].type === "log" && value <= 0)
      ? [NaN, NaN]
      : [x[i], y[i]]
  );
}

function marksOf({ points, colour, stroke, symbol = 0 }: Drawn, floor: number): Markish[] {
  const shape = SYMBOLS[symbol % SYMBOLS.length];
  const line = (): Markish =>
    Plot.line(points, {
      stroke: colour,
      strokeWidth: stroke === "band" ? BAND.width : 1.4,
      strokeOpacity: stroke === "band" ? BAND.opacity : undefined,
      strokeDasharray: stroke === "dashed" ? DASHES : undefined,
    });
  const dots = (): Markish =>
    Plot.dot(points, { fill: colour, symbol: shape, r: points.length > 100 ? 1.5 : 3 });
  if (stroke === "stems") {
    return [Plot.ruleX(points, { x: "0", y1: floor, y2: "1", stroke: colour, strokeWidth: 1.4 }), dots()];
  }
  if (stroke === "dots" || points.length === 1) return [dots()];
  return stroke === "joined-dots" ? [line(), dots()] : [line()];
}

/** Arrowheads spread evenly along the drawn length, a quarter of a gap in from the start. */
function arrowheads(
  { points, colour, arrows = 0 }: Drawn,
  placeX: Placement,
  placeY: Placement,
  inside: (x: number, y: number) => boolean,
): string {
  if (arrows === 0) return "";
  const pixels = points.map(([x, y]) => [placeX(x), placeY(y)]);
  const lengths = pixels.slice(1).map(([x, y], n) => Math.hypot(x - pixels[n][0], y - pixels[n][1]) || 0);
  const gap = sum(lengths) / arrows;
  let markup = "", next = 0.6 * gap;
  lengths.forEach((length, n) => {
    for (; gap > 25 && next < length; next += gap) {
      const [x, y] = pixels[n], dx = pixels[n + 1][0] - x, dy = pixels[n + 1][1] - y;
      const at = [x + dx * next / length, y + dy * next / length], angle = Math.atan2(dy, dx) * 180 / Math.PI;
      if (!inside(at[0], at[1])) continue;
      markup +=
        `<path aria-label="direction" d="M5,0L-4,3.6L-4,-3.6Z" fill="${colour}" stroke="${PAPER}" stroke-width="0.5" ` +
        `transform="translate(${at.map((value) => value.toFixed(1))}) rotate(${angle.toFixed(0)})"/>`;
    }
    next -= length;
  });
  return markup;
}

/** One panel with its axes and their labels, from the origin to (`width`, `height`). */
export function drawPanel(
  panel: Panel,
  width: number,
  height: number,
  userMarks: Markish[],
  budget: number,
): string {
  const { left, right, top, bottom } = MARGIN,
    innerWidth = width - left - right,
    innerHeight = height - top - bottom;
  const xRange = rangeOf(panel.x, panel.series.map(({ x }) => x)),
    yRange = rangeOf(panel.y, panel.series.map(({ y }) => y));
  const x = layOutAxis(panel.x, xRange, innerWidth),
    y = layOutAxis(panel.y, yRange, panel.square ? innerWidth : 1.3 * innerHeight);
  const drawn = panel.series.map((series) => ({ ...series, points: visiblePoints(series, panel, budget) }));
  const zero = { stroke: MUTED, strokeWidth: 0.7 };
  const plot = renderPlot({
    width,
    height,
    marginLeft: left,
    marginRight: right,
    marginTop: top,
    marginBottom: bottom,
    x: { ...x.scale, grid: !panel.picture },
    y: { ...y.scale, grid: !panel.picture },
    clip: panel.x.domain || panel.y.domain ? "frame" : undefined,
    marks: [
      ...panel.background ?? [],
      !panel.picture && xRange[0] < 0 && xRange[1] > 0 ? Plot.ruleX([0], zero) : null,
      !panel.picture && yRange[0] < 0 && yRange[1] > 0 ? Plot.ruleY([0], zero) : null,
      ...drawn.flatMap((series) => marksOf(series, panel.y.type === "log" ? yRange[0] : 0)),
      ...userMarks,
      Plot.frame({ stroke: INK, strokeWidth: 0.8, clip: false }),
    ],
  });
  const inside = (px: number, py: number): boolean =>
    px > left && px < width - right && py > top && py < height - bottom;
  // An inner SVG clips the picture, and needs no id.
  const frame = { x: plot.x, y: plot.y, left, top, width: innerWidth, height: innerHeight };
  const picture = panel.picture
    ? `<svg x="${left}" y="${top}" width="${innerWidth}" height="${innerHeight}" ` +
      `viewBox="${left} ${top} ${innerWidth} ${innerHeight}">${panel.picture(frame)}</svg>`
    : "";
  if (panel.bare) return `<g text-anchor="middle">${picture}</g>`;
  return `<g text-anchor="middle">${picture}${plot.markup}${
    drawn.map((series) => arrowheads(series, plot.x, plot.y, inside)).join("")
  }` +
    `<text x="${left + innerWidth / 2}" y="${height - 8}">${escapeMarkup(x.label)}</text>` +
    `<text transform="translate(${panel.y.type === "log" && yRange[0] < 1e-9 ? 10 : 16},${
      top + innerHeight / 2
    }) rotate(-90)">${escapeMarkup(y.label)}</text></g>`;
}

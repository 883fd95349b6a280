import { sum } from "../numerics/arrays.ts";
import { escapeMarkup, formatNumber } from "../numerics/text.ts";
import type { LegendEntry, Ramp, Style } from "./chart.ts";
import { BAND, DASHES, SYMBOLS } from "./panel.ts";
import { densityColour, INK, textWidth } from "./theme.ts";

/** A strip of a figure, drawn from the origin. */
export interface Strip {
  markup: string;
  height: number;
}

const ROW = 18, SWATCH = 22, MOST_ENTRIES = 18;

const SYMBOL_PATHS: Record<typeof SYMBOLS[number], string> = {
  circle: "M-3,0a3,3 0 1 0 6,0a3,3 0 1 0 -6,0",
  square: "M-2.7,-2.7h5.4v5.4h-5.4Z",
  triangle: "M0,-4.6L4,2.3H-4Z",
  diamond: "M0,-4.9L2.9,0L0,4.9L-2.9,0Z",
};

function swatch({ colour, stroke, symbol = 0 }: Style): string {
  if (stroke === "fill") {
    return `<path d="M3,-5H${SWATCH - 1}V5H3Z" fill="${colour}" stroke="${INK}" stroke-width="0.5"/>`;
  }
  const pale = stroke === "band" ? ` stroke-opacity="${BAND.opacity}"` : "", width = pale ? BAND.width : 2;
  const dashes = stroke === "dashed" ? ` stroke-dasharray="${DASHES}"` : "";
  const line = `<path d="M0,0H${SWATCH - 1}" stroke="${colour}" stroke-width="${width}"${pale}${dashes}/>`;
  const dot = `<path transform="translate(${SWATCH / 2})" d="${
    SYMBOL_PATHS[SYMBOLS[symbol % SYMBOLS.length]]
  }" fill="${colour}"/>`;
  return stroke === "dots" ? dot : stroke === "joined-dots" || stroke === "stems" ? line + dot : line;
}

/** Cuts a text that would not fit. */
function fitted(text: string, width: number, size?: number): string {
  const letters = Array.from(text).slice(0, 400);
  if (textWidth(text, size) <= width) return text;
  while (letters.length > 1 && textWidth(`${letters.join("")}…`, size) > width) letters.pop();
  return `${letters.join("")}…`;
}

/** Breaks a text at its spaces into at most three lines, and cuts what is still too long. */
export function wrapped(text: string, width: number, size?: number): string[] {
  const [first, ...words] = text.slice(0, 1200).split(" "), lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length === 3 || textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((line) => fitted(line, width, size));
}

/** The entries in aligned columns. Of a long family it shows evenly spaced members, with the first and the last. */
export function drawLegend(all: LegendEntry[], width: number): Strip {
  const family = all.filter(({ key }) => !key);
  const entries = family.length <= MOST_ENTRIES ? all : [
    ...Array.from({ length: 10 }, (_, n) => family[Math.round(n * (family.length - 1) / 9)]),
    ...all.filter(({ key }) => key),
  ];
  const labels = entries.map(({ label }) => wrapped(label, width - SWATCH - 6));
  const widths = labels.map((lines) => SWATCH + 18 + Math.max(...lines.map((line) => textWidth(line)))),
    pitch = Math.max(...widths);
  const oneRow = sum(widths) <= width;
  const columns = oneRow ? entries.length : Math.max(1, Math.floor(width / pitch));
  const heights = Array.from(
    { length: entries.length && Math.ceil(entries.length / columns) },
    (_, row) =>
      ROW * Math.max(...labels.slice(row * columns, (row + 1) * columns).map(({ length }) => length)),
  );
  const markup = entries.map((entry, n) => {
    const x = oneRow ? sum(widths.slice(0, n)) : (n % columns) * pitch,
      y = sum(heights.slice(0, Math.floor(n / columns))) + ROW / 2;
    const lines = labels[n].map((line, k) =>
      `<text x="${SWATCH + 5}" y="${4 + k * ROW}">${escapeMarkup(line)}</text>`
    );
    return `<g transform="translate(${x.toFixed(1)},${y})">${swatch(entry)}${lines.join("")}</g>`;
  }).join("");
  return {
    markup: `<g aria-label="legend">${markup}</g>`,
    height: sum(heights),
  };
}

/** A colour scale made of plain rectangles, since Plot's own needs a canvas. */
export function drawRamp({ label, least, greatest, colourAt }: Ramp, width: number): Strip {
  const length = Math.min(220, width), cells = 44, size = Math.max(-least, greatest) || 1;
  const colours = Array.from({ length: cells }, (_, n) => {
    const colour = colourAt?.((n + 0.5) / cells) ??
      densityColour((least + (greatest - least) * (n + 0.5) / cells) / size);
    return `<rect x="${(n * length / cells).toFixed(1)}" y="18" width="${
      length / cells + 0.5
    }" height="10" fill="${colour}"/>`;
  }).join("");
  const tick = (value: number, x: number, anchor: string): string =>
    `<text x="${x}" y="42" text-anchor="${anchor}">${formatNumber(value, 3).replaceAll("-", "−")}</text>`;
  return {
    markup: `<g aria-label="colour scale"><text y="12">${escapeMarkup(label)}</text>${colours}` +
      `<rect y="18" width="${length}" height="10" fill="none" stroke="${INK}" stroke-width="0.5"/>` +
      `${tick(least, 0, "start")}${colourAt ? tick((least + greatest) / 2, length / 2, "middle") : ""}${
        tick(greatest, length, "end")
      }</g>`,
    height: 48,
  };
}

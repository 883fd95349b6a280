/** The colour scale of a map, and the frames of one that moves. */
import { formatNumber } from "../../numerics/text.ts";
import type { Frame, Ramp } from "../chart.ts";
import { densityColour, heatColour, PAPER } from "../theme.ts";

const SHADES = 48, SECONDS = 4;

/** The next number whose half has two digits at most. */
function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power *
    [1, 1.2, 1.4, 1.6, 1.8, 2, 2.4, 3, 4, 5, 6, 8, 10].find((digits) =>
      digits * power >= value * (1 - 1e-9)
    )!;
}

/** For values in a range. It has two hues if they have both signs. */
export function rampOf(label: string, [least, greatest]: [number, number]): Ramp {
  const size = roundedUp(Math.max(-least, greatest, 0) || 1);
  return least < -0.02 * size
    ? { label, least: -size, greatest: size, colourAt: (share) => densityColour(0.8 * (2 * share - 1)) }
    : { label, least: 0, greatest: size, colourAt: heatColour };
}

export function paletteOf({ colourAt }: Ramp, count: number = SHADES): string[] {
  return Array.from({ length: count }, (_, n) => colourAt!((n + 0.5) / count));
}

/** The place of each value in that palette. */
export function shadesOf(
  values: Float64Array,
  { least, greatest }: Ramp,
  count: number = SHADES,
): Float64Array {
  return values.map((value) => count * (value - least) / (greatest - least));
}

/** Shows pictures in turn. One alone stands still, and so does the `shown` one where nothing can move. */
export function animated(pictures: string[], times: number[], shown: number, frame: Frame): string {
  if (pictures.length === 1) return pictures[0];
  const text = `x="${frame.left + 6}" y="${frame.top + 16}" text-anchor="start"`;
  return pictures.map((content, n) => {
    const values = pictures.map((_, k) => k === n ? "visible" : "hidden").join(";"),
      caption = `t = ${formatNumber(times[n], 4)} s`;
    return `<g visibility="${n === shown ? "visible" : "hidden"}">` +
      `<animate attributeName="visibility" values="${values}" calcMode="discrete" dur="${SECONDS}s" repeatCount="indefinite"/>` +
      `${content}<text ${text} stroke="${PAPER}" stroke-width="3">${caption}</text><text ${text}>${caption}</text></g>`;
  }).join("");
}

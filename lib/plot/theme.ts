/** Colours and type. A figure carries its own white ground, so it reads the same on light and dark pages. */

export const INK = "#1a1a1a";
export const PAPER = "#ffffff";
export const COPPER = "#d98a4b";
export const MUTED = "#767676";
export const FONT = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
export const FONT_SIZE = 12;

/** Okabe and Ito's colours, which readers with any common colour blindness tell apart. Their yellow is too pale. */
export const DISTINCT = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"] as const;

const VIRIDIS = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151"];
const BLUES = ["#ffffff", "#c6dbef", "#6baed6", "#2171b5", "#08306b"];
const ORANGES = ["#ffffff", "#fdd0a2", "#fd8d3c", "#d94801", "#7f2704"];
const HEAT = ["#ffffff", "#ffeda0", "#feb24c", "#fc6a32", "#d0182a"];

function blend(stops: readonly string[], share: number): string {
  const at = Math.max(0, Math.min(1, share)) * (stops.length - 1),
    below = Math.min(Math.floor(at), stops.length - 2);
  const channel = (offset: number): string => {
    const [from, to] = [stops[below], stops[below + 1]].map((stop) =>
      parseInt(stop.slice(offset, offset + 2), 16)
    );
    return Math.round(from + (at - below) * (to - from)).toString(16).padStart(2, "0");
  };
  return `#${channel(1)}${channel(3)}${channel(5)}`;
}

/** The colour of one member of a family. Large families go from dark to light, which also survives grey print. */
export function familyColour(index: number, count: number): string {
  return count <= DISTINCT.length ? DISTINCT[index] : blend(VIRIDIS, index / (count - 1));
}

/** From orange at −1 through white to blue at 1. */
export function densityColour(share: number): string {
  return share < 0 ? blend(ORANGES, -share) : blend(BLUES, share);
}

/** From white through yellow to deep red. It darkens steadily, and dark lines show on all of it. */
export function heatColour(share: number): string {
  return blend(HEAT, share);
}

/** Pale colours to draw on, for regions. */
export const TINTS: string[] = [
  "#f2f2f2",
  ...[0.35, 0.7].flatMap((share) => DISTINCT.map((colour) => blend([PAPER, colour], share))),
];

/** A generous estimate of the width of a text in pixels, whichever font the reader has. */
export function textWidth(text: string, size: number = FONT_SIZE): number {
  return size *
    Array.from(text).reduce(
      (width, letter) => width + (/[A-Z%mw\u2e80-\u{10ffff}]/u.test(letter) ? 0.85 : 0.57),
      0,
    );
}

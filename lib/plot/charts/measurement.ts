/** Files as they are, and what is made from them. */
import type { Cleaning } from "../../measurement/clean.ts";
import type { ForcDiagram } from "../../measurement/forc.ts";
import {
  type Channel,
  channelOf,
  type Measurement,
  type Recording,
  RESPONSES,
} from "../../measurement/measurement.ts";
import { type Loop, loopName } from "../../measurement/loop.ts";
import { MU0 } from "../../numerics/constants.ts";
import { extent, tabulate } from "../../numerics/arrays.ts";
import { type Axis, type Chart, H_AXIS, type Series, type Style } from "../chart.ts";
import { familyColour, MUTED } from "../theme.ts";
import { joined } from "./loops.ts";
import { heatMap, type Patch } from "./plane.ts";

const NAMES: Record<string, string> = {
  h: "H",
  b: "B",
  j: "J",
  m: "M",
  moment: "Moment",
  momentPerMass: "Moment per mass",
  time: "Time",
  voltage: "Voltage",
  current: "Current",
  frequency: "Frequency",
  lossPerMass: "Loss",
  lossPerVolume: "Loss",
};

/** Beyond this many, panels get too small to read. */
const MOST_PANELS = 4;

function axisOf({ name, quantity, unit }: Channel): Axis {
  return unit
    ? { name: NAMES[quantity], unit }
    : { name: quantity === "other" ? name : `${name} (unit unknown)` };
}

/** The response against H if there is both, and else everything against the time or the first column. */
function curvesOf(recording: Recording): { x: Channel; y: Channel }[] {
  const { channels } = recording,
    field = channelOf(recording, "h"),
    response = channelOf(recording, ...RESPONSES);
  if (field && response) return [{ x: field, y: response }];
  const rises = channels.length > 1 && channels[0].values.every((value, i, all) => !(value < all[i - 1]));
  const rows: Channel = {
    name: "Row",
    quantity: "other",
    unit: "",
    values: tabulate(channels[0].values.length, (i) => i + 1),
  };
  const x = channelOf(recording, "time") ?? (rises ? channels[0] : rows);
  return channels.filter((channel) => channel !== x).map((y) => ({ x, y }));
}

export function measurementChart({ recordings, format }: Measurement): Chart {
  const curves = recordings.flatMap((recording, n) => curvesOf(recording).map((curve) => ({ ...curve, n })));
  const panels = [...Map.groupBy(curves, ({ x, y }) => `${axisOf(x).name}\n${y.name}`).values()].slice(
    0,
    MOST_PANELS,
  );
  const shown = [...new Set(panels.flat().map(({ n }) => n))],
    style = (n: number): Style => (
      { colour: familyColour(shown.indexOf(n), shown.length), stroke: "line" }
    );
  const named = panels.length > 1 && new Set(panels.map(([{ y }]) => y.quantity)).size < panels.length;
  return {
    description: `${
      panels.map(([{ x, y }]) => `${axisOf(y).name} against ${axisOf(x).name}`).join(", ")
    }, as measured (${format}).`,
    panels: panels.map((members) => ({
      x: axisOf(members[0].x),
      y: { ...axisOf(members[0].y), ...named && { name: members[0].y.name.replace(/\s*[([].*/, "") } },
      series: members.map(({ x, y, n }) => ({ x: x.values, y: y.values, ...style(n) })),
    })),
    legend: shown.map((n) => ({
      label: recordings[n].label ?? (shown.length > 1 ? `curve ${n + 1}` : "as measured"),
      ...style(n),
    })),
  };
}

/** The corrections act on the polarisation, which in a weak sample the vacuum's share of B would hide. */
export function cleaningChart({ loops, raw }: Cleaning): Chart {
  const before = { colour: MUTED, stroke: "dashed", key: true } as const;
  const after = (n: number): Style => ({ colour: familyColour(n, loops.length), stroke: "line" });
  const curve = ({ h, b, closed }: Loop, style: Style): Series => (
    { x: joined(h, closed), y: joined(b.map((value, i) => value - MU0 * h[i]), closed), ...style }
  );
  const series = [
    ...raw.map((loop) => curve(loop, before)),
    ...loops.map((loop, n) => curve(loop, after(n))),
  ];
  const legend = loops.map((loop, n) => ({
    label: loops.length === 1 ? "cleaned" : loopName(loop, n),
    ...after(n),
  }));
  return {
    description: "The polarisation against H, raw and cleaned.",
    panels: [{ x: H_AXIS, y: { name: "Polarisation J", unit: "T" }, series }],
    legend: [...legend, { label: "raw", ...before }],
  };
}

export function forcChart({ hc, hu, density, unit }: ForcDiagram): Chart {
  const [halfWidth, halfHeight] = [(hc[1] - hc[0]) / 2, (hu[1] - hu[0]) / 2];
  const patches = density.flatMap((column, i) =>
    column.flatMap((value, j): Patch | [] =>
      value === null ? [] : {
        x1: hc[i] - halfWidth,
        x2: hc[i] + halfWidth,
        y1: hu[j] - halfHeight,
        y2: hu[j] + halfHeight,
        value,
      }
    )
  );
  const { mark, ramp, columns } = heatMap(patches, `FORC distribution (${unit})`);
  return {
    description: "The FORC distribution against coercive field and bias field.",
    panels: [{
      x: { name: "Coercive field Hc", unit: "A/m", domain: [0, extent(patches.map(({ x2 }) => x2))[1]] },
      y: { name: "Bias field Hu", unit: "A/m", domain: extent(patches.flatMap(({ y1, y2 }) => [y1, y2])) },
      series: [],
      background: [mark],
    }],
    legend: [],
    ramp,
    columns,
  };
}

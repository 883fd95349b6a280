/** Maps of a field or of the loss, with flux lines, still or moving. */
import { HarmonicSolution, peakLength } from "../../fields/results/harmonic_solution.ts";
import { CORNERS, currentOver, fieldsOver, lossOver } from "../../fields/results/maps.ts";
import type { Readings } from "../../fields/results/readings.ts";
import { innerOf, type Solution } from "../../fields/results/solution.ts";
import { TransientSolution } from "../../fields/results/transient_solution.ts";
import { blendStates, type State } from "../../fields/system/state.ts";
import { type Point, turnAt } from "../../mesh/point.ts";
import { dot, extent, indicesWhere, peak, tabulate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Chart, Columns, Frame, Ramp } from "../chart.ts";
import { densityColour, heatColour, INK, PAPER } from "../theme.ts";
import { contourPath } from "./lines.ts";
import { paint } from "./raster.ts";
import { boundsOfInterest, centroidColumns, meshPanel, stroked } from "./view.ts";

export const QUANTITIES = ["b", "h", "j"] as const;
export type MapQuantity = typeof QUANTITIES[number];

export interface MapOptions {
  quantity: MapQuantity;
  lines: number;
  /** The part in sight, where the user has narrowed it. */
  window: (readonly [number, number] | undefined)[];
}

const SHADES = 48, MOST_FRAMES = 32, SECONDS = 4;
const LABELS = { b: "|B| (T)", h: "|H| (A/m)", j: "J (A/m²)" };

/** Each corner takes the mean, by area, of the corners of its region at that node. */
function smoothed({ device: { mesh, regionIndex } }: Readings, corners: Float64Array): Float64Array {
  const { points, triangles, topology: { starts, leaving } } = mesh;
  const areas = new Float64Array(mesh.triangleCount).map((_, t) =>
    turnAt(points, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2])
  );
  return corners.map((_, corner) => {
    let total = 0, area = 0;
    for (let k = starts[triangles[corner]]; k < starts[triangles[corner] + 1]; k++) {
      const triangle = Math.floor(leaving[k] / 3);
      if (regionIndex[triangle] !== regionIndex[Math.floor(corner / 3)]) continue;
      total += areas[triangle] * corners[leaving[k]];
      area += areas[triangle];
    }
    return total / area;
  });
}

/** At the corners of the triangles. Two states are a phasor, and give the peak. */
function valuesOf(readings: Readings, states: State[], quantity: MapQuantity): Float64Array {
  if (quantity === "j") {
    const [re, im] = states.map((state) => currentOver(readings, state, CORNERS));
    return im ? re.map((value, k) => Math.hypot(value, im[k])) : re;
  }
  const [re, im] = states.map((state) => fieldsOver(readings, state, CORNERS)),
    first = quantity === "b" ? 0 : 2;
  return smoothed(
    readings,
    new Float64Array(re.length / 4).map((_, corner) => {
      const k = 4 * corner + first;
      return im
        ? peakLength(new Complex(re[k], im[k]), new Complex(re[k + 1], im[k + 1]))
        : Math.hypot(re[k], re[k + 1]);
    }),
  );
}

/** A still picture has one scene. */
interface Scene {
  values?: Float64Array;
  state?: State;
}

function frameMarkup(
  content: string,
  caption: string,
  n: number,
  count: number,
  shown: boolean,
  frame: Frame,
): string {
  const values = Array.from({ length: count }, (_, k) => k === n ? "visible" : "hidden").join(";");
  const text = `x="${frame.left + 6}" y="${frame.top + 16}" text-anchor="start"`;
  return `<g visibility="${shown ? "visible" : "hidden"}">` +
    `<animate attributeName="visibility" values="${values}" calcMode="discrete" dur="${SECONDS}s" repeatCount="indefinite"/>` +
    `${content}<text ${text} stroke="${PAPER}" stroke-width="3">${caption}</text><text ${text}>${caption}</text></g>`;
}

/** The next number whose half has two digits at most. */
function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power *
    [1, 1.2, 1.4, 1.6, 1.8, 2, 2.4, 3, 4, 5, 6, 8, 10].find((digits) =>
      digits * power >= value * (1 - 1e-9)
    )!;
}

function chartOf(
  readings: Readings,
  scenes: Scene[],
  label: string,
  { lines, window, quantity }: MapOptions,
): Chart {
  const { device, coupled: { field } } = readings,
    { mesh } = device,
    nodes = field.nodes(),
    moving = scenes.length > 1;
  const bounds = boundsOfInterest(device).map((corner, end) =>
    corner.map((value, axis) => window[axis]?.[end] ?? value)
  ) as unknown as [Point, Point];
  const inSight = (points: Float64Array, node: number): boolean =>
    [0, 1].every((axis) =>
      points[2 * node + axis] >= bounds[0][axis] && points[2 * node + axis] <= bounds[1][axis]
    );
  const rangeOf = (lists: Float64Array[], indices: Int32Array): [number, number] =>
    extent(
      lists.flatMap((list) => extent(indices.length > 1 ? Float64Array.from(indices, (k) => list[k]) : list)),
    );
  const potentials = scenes.map(({ state }) => state && lines > 0 ? nodes.potentials(state.x) : undefined);
  const [low, high] = rangeOf(
    potentials.filter((list) => list !== undefined),
    indicesWhere(nodes.points.length / 2, (node) => inSight(nodes.points, node)),
  );
  // The eddy currents set the scale of J, as those of a stranded winding would drown them.
  const eddiesOnly = quantity === "j" && field.conducting.length > 0 &&
    device.windings.some(({ solid }) => !solid);
  const counts = (corner: number): boolean =>
    !eddiesOnly || device.regions[device.regionIndex[Math.floor(corner / 3)]].conductivity > 0;
  const seen = indicesWhere(
    mesh.triangles.length,
    (corner) => counts(corner) && inSight(mesh.points, mesh.triangles[corner]),
  );
  if (eddiesOnly) label += "; windings may be off the scale";
  const [least, greatest] = rangeOf(scenes.flatMap(({ values }) => values ? [values] : []), seen),
    size = roundedUp(Math.max(-least, greatest) || 1);
  const ramp: Ramp | undefined = !scenes[0].values
    ? undefined
    : least < -0.02 * size
    ? { label, least: -size, greatest: size, colourAt: (share) => densityColour(0.8 * (2 * share - 1)) }
    : { label, least: 0, greatest: size, colourAt: heatColour };
  const palette = Array.from({ length: SHADES }, (_, n) => ramp?.colourAt?.((n + 0.5) / SHADES) ?? PAPER),
    lineColour = ramp ? INK : "#0072b2";
  const strengths = potentials.map((list) => list ? peak(list) : 0),
    shown = strengths.indexOf(Math.max(...strengths));

  const picture = (frame: Frame): string =>
    scenes.map(({ values, state }, n) => {
      const shades = values?.map((value) => SHADES * (value - ramp!.least) / (ramp!.greatest - ramp!.least));
      const contours = potentials[n] && high > low
        ? contourPath({ ...nodes, width: 3 * field.order }, potentials[n], low, (high - low) / lines, frame)
        : "";
      const content = (shades ? paint(mesh, shades, palette, frame, moving ? 1 : 2.5) : "") +
        stroked(contours, "lines", lineColour, ramp ? 0.5 : 0.8);
      return moving
        ? frameMarkup(content, `t = ${formatNumber(state!.time, 4)} s`, n, scenes.length, n === shown, frame)
        : content;
    }).join("");
  const byB = field.input === "b",
    spacing = `${byB ? "flux lines" : "equipotentials"}, ${formatNumber((high - low) / lines, 3)} ${
      byB ? "Wb" : "A"
    } apart`;
  return {
    description: `${moving ? "An animation" : "A map"} of ${label}.`,
    panels: [meshPanel(mesh, bounds, device.axisymmetric, picture)],
    legend: high > low ? [{ label: spacing, colour: lineColour, stroke: "line" }] : [],
    ramp,
    columns(): Columns {
      const { values, state } = scenes[Math.max(0, shown)],
        potential = nodes.potentials(state?.x ?? new Float64Array(field.size));
      const corners = new Float64Array(mesh.triangles),
        byTriangle = (list: Float64Array): Float64Array =>
          tabulate(mesh.triangleCount, (t) => (list[3 * t] + list[3 * t + 1] + list[3 * t + 2]) / 3);
      return {
        ...centroidColumns(mesh),
        ...values && { [label]: byTriangle(values) },
        ...state &&
          {
            [byB ? "flux function (Wb)" : "potential (A)"]: byTriangle(
              corners.map((node) => potential[node]),
            ),
          },
      };
    },
  };
}

/** The state that a picture shows. Of a phasor's cycle it is the instant of the most flux. */
function instantOf(solution: Solution<unknown, unknown>): State {
  const { states, readings } = innerOf(solution);
  if (!(solution instanceof HarmonicSolution)) return states.at(-1)!;
  const [re, im] = states.map(({ x }) => x.subarray(0, readings.coupled.field.size));
  const angle = Math.atan2(2 * dot(re, im), dot(re, re) - dot(im, im)) / 2;
  return blendStates(states, [Math.cos(angle), Math.sin(angle)], 0);
}

export function fieldChart(solution: Solution<unknown, unknown>, options: MapOptions): Chart {
  const { states, readings } = innerOf(solution),
    state = instantOf(solution),
    phasor = solution instanceof HarmonicSolution;
  const values = valuesOf(readings, phasor ? states : [state], options.quantity);
  const when = phasor ? ", peak" : state.time > 0 ? ` at t = ${formatNumber(state.time, 4)} s` : "";
  return chartOf(readings, [{ values, state }], LABELS[options.quantity] + when, options);
}

export function fluxLineChart(solution: Solution<unknown, unknown>, options: MapOptions): Chart {
  return chartOf(innerOf(solution).readings, [{ state: instantOf(solution) }], "the flux lines", options);
}

export function lossMapChart(solution: Solution<unknown, unknown>, options: MapOptions): Chart {
  const { readings, powers } = innerOf(solution);
  if (!powers) throw new InputError("plot: an instant has no mean loss. Plot the whole solution.");
  const byCell = lossOver(readings, powers),
    corners = new Float64Array(3 * byCell.length).map((_, k) => byCell[Math.floor(k / 3)]);
  return chartOf(readings, [{ values: smoothed(readings, corners) }], "Mean loss (W/m³)", options);
}

export function animationChart(solution: HarmonicSolution | TransientSolution, options: MapOptions): Chart {
  const { readings, states } = innerOf(solution);
  if (states.length < 2) {
    throw new InputError(
      "plot: this run kept only its last field. Solve with keep: true, or keep: 5 for every fifth.",
    );
  }
  const [first, last] = solution instanceof TransientSolution
    ? [states[0].time, states.at(-1)!.time]
    : [0, 1 / solution.frequency];
  const times = Array.from({ length: MOST_FRAMES }, (_, n) => first + (last - first) * (n + 1) / MOST_FRAMES);
  const frames = [...new Set(times.map((time) => innerOf(solution.at(time)).states[0]))];
  const scenes = frames.map((state) => ({ state, values: valuesOf(readings, [state], options.quantity) }));
  return chartOf(readings, scenes, LABELS[options.quantity], options);
}

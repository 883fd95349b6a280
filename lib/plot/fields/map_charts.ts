/** Maps of a field or of the loss, with flux lines, still or moving. */
import { HarmonicSolution, peakLength } from "../../fields/results/harmonic_solution.ts";
import { CORNERS, currentOver, fieldsOver, lossOver } from "../../fields/results/maps.ts";
import type { PlaneReadings } from "../../fields/results/plane_readings.ts";
import { type AnySolution, innerOf, planeOf } from "../../fields/results/solution.ts";
import { TransientSolution } from "../../fields/results/transient_solution.ts";
import { blendStates, type State } from "../../fields/system/state.ts";
import { type Point, turnAt } from "../../mesh/point.ts";
import { dot, extent, indicesWhere, peak, tabulate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Chart, Columns, Frame } from "../chart.ts";
import type { QuantityName } from "../options.ts";
import { INK } from "../theme.ts";
import { contourPath } from "./lines.ts";
import { paint } from "./raster.ts";
import { animated, paletteOf, rampOf, shadesOf } from "./scales.ts";
import { placedIn } from "./placed.ts";
import { bordersOf, boundsOfInterest, centroidColumns, meshPanel, stroked } from "./view.ts";

export interface MapOptions {
  quantity: QuantityName;
  lines: number;
  /** The part in sight, where the user has narrowed it. */
  window: (readonly [number, number] | undefined)[];
}

const MOST_FRAMES = 32;
const LABELS: Record<string, string> = { b: "|B| (T)", h: "|H| (A/m)", j: "J (A/m²)" };

/** Each corner takes the mean, by area, of the corners of its region at that node. */
function smoothed({ device: { mesh, regionIndex } }: PlaneReadings, corners: Float64Array): Float64Array {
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
function valuesOf(readings: PlaneReadings, states: State[], quantity: QuantityName): Float64Array {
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
        ? peakLength([new Complex(re[k], im[k]), new Complex(re[k + 1], im[k + 1])])
        : Math.hypot(re[k], re[k + 1]);
    }),
  );
}

/** A still picture has one scene. */
interface Scene {
  values?: Float64Array;
  state?: State;
}

function chartOf(
  readings: PlaneReadings,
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
  const ramp = scenes[0].values && rampOf(label, rangeOf(scenes.map(({ values }) => values!), seen)),
    lineColour = ramp ? INK : "#0072b2";
  const strengths = potentials.map((list) => list ? peak(list) : 0),
    shown = strengths.indexOf(Math.max(...strengths));

  const picture = (frame: Frame): string =>
    animated(
      scenes.map(({ values, state }, n) => {
        const placed = placedIn(readings, nodes, state);
        const contours = potentials[n] && high > low
          ? contourPath(
            { ...nodes, points: placed.points, width: nodes.cells.length / mesh.triangleCount },
            potentials[n],
            low,
            (high - low) / lines,
            frame,
          )
          : "";
        return (values
          ? paint(placed.mesh, shadesOf(values, ramp!), paletteOf(ramp!), frame, moving ? 1 : 2.5)
          : "") +
          stroked(contours, "lines", lineColour, ramp ? 0.5 : 0.8) +
          (device.motion ? bordersOf(placed.mesh, frame) : "");
      }),
      scenes.map(({ state }) => state?.time ?? 0),
      shown,
      frame,
    );
  const byB = field.input === "b",
    spacing = `${byB ? "flux lines" : "equipotentials"}, ${formatNumber((high - low) / lines, 3)} ${
      byB ? "Wb" : "A"
    } apart`;
  return {
    description: `${moving ? "An animation" : "A map"} of ${label}.`,
    panels: [{ ...meshPanel(mesh, bounds, device.axisymmetric, picture), ...device.motion && { picture } }],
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
export function instantOf(solution: AnySolution): State {
  const { states, readings } = innerOf(solution);
  if (!(solution instanceof HarmonicSolution)) return states.at(-1)!;
  const [re, im] = states.map(({ x }) => x.subarray(0, readings.coupled.field.size));
  const angle = Math.atan2(2 * dot(re, im), dot(re, re) - dot(im, im)) / 2;
  return blendStates(states, [Math.cos(angle), Math.sin(angle)], 0);
}

export function fieldChart(solution: AnySolution, options: MapOptions): Chart {
  const { states, readings } = planeOf(solution),
    state = instantOf(solution),
    phasor = solution instanceof HarmonicSolution;
  const values = valuesOf(readings, phasor ? states : [state], options.quantity);
  const when = phasor ? ", peak" : state.time > 0 ? ` at t = ${formatNumber(state.time, 4)} s` : "";
  return chartOf(readings, [{ values, state }], LABELS[options.quantity] + when, options);
}

export function fluxLineChart(solution: AnySolution, options: MapOptions): Chart {
  return chartOf(planeOf(solution).readings, [{ state: instantOf(solution) }], "the flux lines", options);
}

export function lossMapChart(solution: AnySolution, options: MapOptions): Chart {
  const { readings, powers } = planeOf(solution);
  if (!powers) throw new InputError("plot: an instant has no mean loss. Plot the whole solution.");
  const byCell = lossOver(readings, powers),
    corners = new Float64Array(3 * byCell.length).map((_, k) => byCell[Math.floor(k / 3)]);
  return chartOf(readings, [{ values: smoothed(readings, corners) }], "Mean loss (W/m³)", options);
}

/** Evenly spaced states of a run, or of a phasor's cycle. */
export function framesOf(solution: AnySolution): State[] {
  const { states } = innerOf(solution);
  if (states.length < 2) {
    throw new InputError(
      "plot: this run kept only its last field. Solve with keep: true, or keep: 5 for every fifth.",
    );
  }
  const timed = solution as HarmonicSolution | TransientSolution;
  const [first, last] = timed instanceof TransientSolution
    ? [states[0].time, states.at(-1)!.time]
    : [0, 1 / timed.frequency];
  const times = Array.from({ length: MOST_FRAMES }, (_, n) => first + (last - first) * (n + 1) / MOST_FRAMES);
  return [...new Set(times.map((time) => innerOf(timed.at(time)).states[0]))];
}

export function animationChart(solution: AnySolution, options: MapOptions): Chart {
  const { readings } = planeOf(solution);
  const scenes = framesOf(solution).map((state) => ({
    state,
    values: valuesOf(readings, [state], options.quantity),
  }));
  return chartOf(readings, scenes, LABELS[options.quantity], options);
}

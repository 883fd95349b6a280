/** Temperatures as maps and in time. They are drawn in °C, as heat treatment has them. */
import { HARDENING, type HeatingSolution, sharesInCell } from "../../fields/heat/heating_solution.ts";
import type { Device } from "../../fields/problem/problem.ts";
import type { VolumeDevice } from "../../fields/problem/volume/volume_problem.ts";
import { combine } from "../../fields/system/terms.ts";
import { boundsOf, type Point, pointAt } from "../../mesh/point.ts";
import { type Facet, fanOf } from "../../mesh/volume/slice.ts";
import { extent, indicesWhere, tabulate } from "../../numerics/arrays.ts";
import { readNumber } from "../../numerics/arguments.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Chart, Frame, Panel } from "../chart.ts";
import { TIME_AXIS } from "../charts/signals.ts";
import type { Charts, PlotOptions } from "../options.ts";
import { DISTINCT } from "../theme.ts";
import { Cut } from "../volume/cut.ts";
import { subjectOf } from "../volume/subject.ts";
import { surfaceChart } from "../volume/surface_chart.ts";
import { stack } from "./curve_charts.ts";
import { contourPath } from "./lines.ts";
import type { MapOptions } from "./map_charts.ts";
import { paint } from "./raster.ts";
import { paletteOf, rampOf, shadesOf } from "./scales.ts";
import { bordersOf, boundsOfInterest, planeAxes, stroked } from "./view.ts";

/** Triangles that share no corners, and how values at the mesh's nodes come to those. */
interface Sheet extends Pick<Panel, "x" | "y"> {
  points: Float64Array;
  valuesOf(nodal: Float64Array): Float64Array;
  outlines(frame: Frame): string;
}

const celsius = (values: Float64Array): Float64Array => values.map((value) => value - 273.15);

function planeSheet(run: HeatingSolution<2 | 3>, { window }: MapOptions): Sheet {
  const device = run.readings.device as Device,
    { mesh } = device,
    nodes = mesh.triangles.filter((_, k) => run.heats(Math.floor(k / 3)));
  const bounds = boundsOfInterest(device).map((corner, end) =>
    corner.map((value, axis) => window[axis]?.[end] ?? value)
  );
  return {
    ...planeAxes(boundsOf(bounds.flat()) as [Point, Point], device.axisymmetric ? "rz" : "xy"),
    points: Float64Array.from(Array.from(nodes, (node) => pointAt(mesh.points, node)).flat()),
    valuesOf: (nodal) => Float64Array.from(nodes, (node) => nodal[node]),
    outlines: (frame) => bordersOf(mesh, frame),
  };
}

function mapChart(
  run: HeatingSolution<2 | 3>,
  sheet: Sheet,
  label: string,
  temperatures: Float64Array,
): Chart {
  const { points } = sheet,
    triangles = indicesWhere(points.length / 2, () => true),
    values = sheet.valuesOf(temperatures);
  const ramp = rampOf(label, extent(values)),
    peaks = sheet.valuesOf(run.peaks).map((value) => Math.min(value, HARDENING + 1e3));
  const picture = (frame: Frame): string =>
    paint({ points, triangles }, shadesOf(values, ramp), paletteOf(ramp), frame, 2.5) +
    sheet.outlines(frame) +
    stroked(
      contourPath({ points, cells: triangles, width: 3 }, peaks, HARDENING - 2e3, 4e3, frame),
      "hardened",
      DISTINCT[0],
      1.6,
    );
  return {
    description: `A map of ${label}.`,
    panels: [{ x: sheet.x, y: sheet.y, series: [], picture }],
    legend: extent(peaks)[1] > HARDENING
      ? [{ label: "edge of what passes 830 °C in the run", colour: DISTINCT[0], stroke: "line" }]
      : [],
    ramp,
    columns: () => ({
      ...Object.fromEntries(
        [sheet.x, sheet.y].map(({ name }, i) => [
          `${name} (m)`,
          tabulate(values.length, (n) => points[2 * n + i]),
        ]),
      ),
      [label]: values,
    }),
  };
}

export function heatCharts(run: HeatingSolution<2 | 3>, options: PlotOptions, map: MapOptions): Charts {
  const time = readNumber(options.time ?? run.time.at(-1), "s", "plot: time"),
    temperatures = celsius(run.temperatures(time));
  const label = `T (°C) at t = ${formatNumber(time, 4)} s`,
    x = run.time,
    { supplied, stored, escaped } = run.balance;
  const curves: Charts = {
    waveform: () =>
      stack("The highest temperature and the power against time.", TIME_AXIS, [
        [{ name: "T", label: "T (°C)" }, [{ label: "hottest point", x, y: celsius(run.hottest) }]],
        [{ name: "Power", unit: "W" }, [{ label: "into the heated regions", x, y: run.power }]],
      ]),
    energy: () =>
      stack("The heat balance against time.", TIME_AXIS, [[
        { name: "Energy", unit: "J" },
        Object.entries({ supplied, stored, escaped }).map(([name, y], n) => ({
          label: name,
          x,
          y,
          stroke: n ? "line" : "band",
        })),
      ]]),
  };
  if (!run.readings.inSpace) {
    return { field: () => mapChart(run, planeSheet(run, map), label, temperatures), ...curves };
  }
  const device = run.readings.device as VolumeDevice, { mesh } = device;
  const subject = subjectOf(
    mesh,
    device,
    options.regions ?? device.regions.filter(({ thermal }) => thermal).map(({ name }) => name),
  );
  const on = (triangles: Facet[], nodal: Float64Array): Float64Array =>
    Float64Array.from(
      triangles.flatMap(({ cell, vertices }) =>
        vertices.map(({ place }) => combine(sharesInCell(mesh, { cell, place }), nodal))
      ),
    );
  const field = (): Chart => {
    const cut = new Cut(subject, options.slice, map.window, true);
    const triangles = cut.facets.flatMap(({ cell, vertices }) =>
      fanOf(vertices).map((corners) => ({ cell, vertices: corners }))
    );
    const sheet = {
      ...planeAxes(cut.bounds, cut.plane.names),
      ...cut.flatten(triangles),
      outlines: cut.outlines().draw,
    };
    return mapChart(
      run,
      { ...sheet, valuesOf: (nodal) => on(triangles, nodal) },
      `${label}; ${cut.plane.caption}`,
      temperatures,
    );
  };
  return {
    field,
    surface: () =>
      surfaceChart(subject, options.view, (triangles) => ({ label, values: on(triangles, temperatures) })),
    ...curves,
  };
}

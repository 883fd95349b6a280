/** The charts that meshes and fields in space allow. */
import { HarmonicSolution } from "../../fields/results/harmonic_solution.ts";
import { type AnySolution, innerOf } from "../../fields/results/solution.ts";
import type { VolumeReadings } from "../../fields/results/volume/volume_readings.ts";
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import type { Chart } from "../chart.ts";
import { framesOf, instantOf, type MapOptions } from "../fields/map_charts.ts";
import type { Charts, PlotOptions } from "../options.ts";
import { Cut } from "./cut.ts";
import { panelChart } from "./panel_chart.ts";
import { labelOf, Shading } from "./shading.ts";
import { meshSliceChart, sliceChart } from "./slice_chart.ts";
import { type Subject, subjectOf } from "./subject.ts";
import { surfaceChart } from "./surface_chart.ts";

function meshChart(subject: Subject, options: PlotOptions, { window }: MapOptions): Chart {
  if (options.slice === undefined || subject.mesh.cellCount === 0) return surfaceChart(subject, options.view);
  return meshSliceChart(subject, new Cut(subject, options.slice, window, options.regions !== undefined));
}

export function volumeMeshCharts(mesh: VolumeMesh, options: PlotOptions, map: MapOptions): Charts {
  return { mesh: () => meshChart(subjectOf(mesh, undefined, options.regions), options, map) };
}

/** `instant` is the solution itself, or its field at the time that was asked for. */
export function volumeCharts(
  solution: AnySolution,
  instant: AnySolution,
  options: PlotOptions,
  map: MapOptions,
): Charts {
  const inner = innerOf<VolumeReadings>(solution), { device } = inner.readings, { quantity, lines } = map;
  const subject = (): Subject => subjectOf(device.mesh, device, options.regions);
  const cut = (): Cut => new Cut(subject(), options.slice, map.window, options.regions !== undefined);
  const state = instantOf(instant), states = instant instanceof HarmonicSolution ? inner.states : [state];
  const onPanels = inner.readings.coupled.field.open?.skins || device.sheets.length > 0;
  const surface = (own: typeof quantity | "loss"): Chart =>
    onPanels
      ? panelChart(inner, subject(), states, own, options.view)
      : surfaceChart(subject(), options.view, (triangles) => {
        const shading = new Shading(inner, triangles, own);
        return {
          label: labelOf(own, states),
          values: own === "loss"
            ? shading.losses()
            : shading.values(states.map((part) => shading.vectors(part))),
        };
      });
  if (device.mesh.cellCount === 0) {
    return {
      surface: () => surface(quantity),
      loss: () => surface("loss"),
      mesh: () => surfaceChart(subject(), options.view),
    };
  }
  return {
    field: () => sliceChart(inner, cut(), [states], state, quantity, lines),
    surface: () => surface(quantity),
    "flux-lines": () => sliceChart(inner, cut(), [[state]], state, quantity, lines, false),
    loss: () =>
      options.slice === undefined || onPanels
        ? surface("loss")
        : sliceChart(inner, cut(), [states], state, "loss", 0),
    mesh: () => meshChart(subject(), options, map),
    animation: () =>
      sliceChart(inner, cut(), framesOf(solution).map((frame) => [frame]), state, quantity, lines),
  };
}

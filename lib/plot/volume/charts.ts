/** The charts that meshes and fields in space allow. */
import { HarmonicSolution } from "../../fields/results/harmonic_solution.ts";
import { type AnySolution, innerOf } from "../../fields/results/solution.ts";
import type { VolumeReadings } from "../../fields/results/volume/volume_readings.ts";
import type { State } from "../../fields/system/state.ts";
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
  const state = instantOf(instant), states = instant instanceof HarmonicSolution ? inner.states : [state];
  const { open } = inner.readings.coupled.field, only = options.regions !== undefined;
  const slice = (scenes: State[][], own: typeof quantity | "loss" = quantity, coloured = true): Chart => {
    const around = only && device.mesh.cellCount > 0 || own === "loss" ? undefined : open,
      cut = new Cut(subject(), options.slice, map.window, only, !!around);
    return sliceChart(inner, cut, scenes, state, own, own === "loss" ? 0 : lines, coloured, around);
  };
  const onPanels = open?.skins || device.sheets.length > 0;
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
  const [field, shaded] = [{ field: () => slice([states]) }, { surface: () => surface(quantity) }];
  return {
    ...device.mesh.cellCount === 0 && options.slice === undefined
      ? { ...shaded, ...field }
      : { ...field, ...shaded },
    "flux-lines": () => slice([[state]], quantity, false),
    loss: () => options.slice === undefined || onPanels ? surface("loss") : slice([states], "loss"),
    mesh: () => meshChart(subject(), options, map),
    animation: () => slice(framesOf(solution).map((frame) => [frame])),
  };
}

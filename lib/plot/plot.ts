import { Comparison } from "../fitting/compare.ts";
import { LossScore } from "../fitting/losses/score.ts";
import { type Loops, Score, score } from "../fitting/score.ts";
import type { Material } from "../materials/contract.ts";
import { isMaterial } from "../materials/model.ts";
import { relaysOf } from "../materials/preisach/relays.ts";
import { readLoopList } from "../measurement/branch.ts";
import { Cleaning } from "../measurement/clean.ts";
import { ForcDiagram, forcDiagram } from "../measurement/forc.ts";
import { findLosses, isLossPoint, type LossPoint } from "../measurement/losses.ts";
import { channelOf, type Measured, Measurement } from "../measurement/measurement.ts";
import { Loop } from "../measurement/loop.ts";
import { type Components, toColumns, Trace, VectorTrace } from "../measurement/trace.ts";
import { checkKeys, readChoice, readNumber, readSamples } from "../numerics/arguments.ts";
import { Band } from "../numerics/band.ts";
import { InputError, show } from "../numerics/errors.ts";
import { readExcitation } from "../simulation/excitation.ts";
import { Waveform } from "../simulation/waveform.ts";
import type { Chart } from "./chart.ts";
import { amplitudeChart, groupLoops } from "./charts/amplitude.ts";
import { bandChart } from "./charts/band.ts";
import { componentLoops, locusChart, locusPanel, loopChart } from "./charts/loops.ts";
import { comparisonChart, residualChart } from "./charts/errors.ts";
import { lossChart, lossResidualChart } from "./charts/losses.ts";
import { cleaningChart, forcChart, measurementChart } from "./charts/measurement.ts";
import { modelAmplitudeChart, modelLoopChart } from "./charts/model.ts";
import { preisachChart } from "./charts/plane.ts";
import { amplitudeAxis, signalsOf, spectrumChart, type Timed, waveformChart } from "./charts/signals.ts";
import { type Solved, solverCharts } from "./fields/charts.ts";
import type { Figure } from "./figure.ts";
import {
  adjustChart,
  type Charts,
  KINDS,
  OPTION_KEYS,
  type PlotKind,
  type PlotOptions,
  readLayout,
  readSweep,
} from "./options.ts";
import { render } from "./render.ts";
import { DISTINCT } from "./theme.ts";

/** What {@linkcode plot} takes. */
export type Plottable =
  | Loops
  | Timed
  | readonly Timed[]
  | Material
  | readonly Material[]
  | Measurement
  | Cleaning
  | ForcDiagram
  | readonly LossPoint[]
  | Score
  | Comparison
  | LossScore
  | Band
  | Solved;

function signalCharts(records: readonly Timed[]): Charts {
  return {
    waveform: () => waveformChart(records.flatMap(signalsOf)),
    spectrum: () => spectrumChart(records.flatMap(signalsOf)),
  };
}

function materialCharts(materials: Material[], options: PlotOptions): Charts {
  const sweep = readSweep(options);
  return {
    loop: () => modelLoopChart(materials, sweep, options.direction ?? true),
    permeability: () => modelAmplitudeChart("permeability", materials, sweep),
    loss: () => modelAmplitudeChart("loss", materials, sweep),
    preisach: () => {
      const { input } = relaysOf(materials[0], "plot: the model");
      const history = options.history &&
        readExcitation(options.history, input, undefined, "plot: history").columns[0];
      return preisachChart(materials[0], history, sweep[`${input}Peak`]);
    },
  };
}

function loopCharts(curves: (Loop | Trace)[], options: PlotOptions, given?: Score): Charts {
  const scored = given ?? (options.model && score(options.model, curves));
  const loops = (): Loop[] => readLoopList(curves, "plot");
  return {
    loop: () => loopChart(curves, options.direction ?? (curves.length <= 3 && !scored), scored),
    ...signalCharts(curves),
    permeability: () => amplitudeChart("permeability", groupLoops(loops(), scored)),
    loss: () => amplitudeChart("loss", groupLoops(loops(), scored)),
    ...scored && { residuals: () => residualChart(scored) },
    forc: () => forcChart(forcDiagram(curves)),
  };
}

function waveformCharts(waveforms: Waveform<Float64Array | Components>[], direction: boolean): Charts {
  const [first] = waveforms, { values } = first;
  if (values instanceof Float64Array || waveforms.length > 1) return signalCharts(waveforms);
  const locus = (): Chart => ({
    description: "The path of the tip of the input vector.",
    panels: [
      locusPanel(
        toColumns(values),
        { ...amplitudeAxis(first), label: undefined },
        false,
        direction,
        DISTINCT[0],
      ),
    ],
    legend: [{ label: "input", colour: DISTINCT[0], stroke: "line" }],
  });
  return { ...signalCharts(waveforms), locus };
}

function measurementCharts(whole: Measurement, chosen?: readonly number[]): Charts {
  const range = { atLeast: 0, below: whole.recordings.length, whole: true };
  const indices = chosen &&
    Array.from(
      readSamples(chosen, "", "plot: recordings"),
      (n) => readNumber(n, "", "plot: recordings", range),
    );
  const data = indices
    ? new Measurement({ ...whole, notes: [], recordings: indices.map((n) => whole.recordings[n]) })
    : whole;
  const has = (...quantities: Measured[]): boolean =>
    data.recordings.some((recording) => channelOf(recording, ...quantities));
  const loss = (): Chart => chartsOf(findLosses(data, `plot: ${data.path}`), {}).loss!();
  if (!has("h") && has("lossPerMass", "lossPerVolume")) return { loss };
  return {
    [has("h") ? "loop" : "waveform"]: () => measurementChart(data),
    loss,
    forc: () => forcChart(forcDiagram(data)),
  };
}

function chartsOf(data: unknown, options: PlotOptions): Charts {
  const solved = solverCharts(data, options, (curves) => chartsOf(curves, options));
  if (solved) return solved;
  if (data instanceof Band) return { waveform: () => bandChart(data) };
  if (data instanceof Score) return loopCharts(data.perLoop.map(({ loop }) => loop), options, data);
  if (data instanceof Comparison) return { residuals: () => comparisonChart(data) };
  if (data instanceof LossScore) {
    return {
      loss: () => lossChart(data.perPoint, data.model.unit),
      residuals: () => lossResidualChart(data),
    };
  }
  if (data instanceof Cleaning) return { loop: () => cleaningChart(data) };
  if (data instanceof ForcDiagram) return { forc: () => forcChart(data) };
  if (data instanceof Measurement) return measurementCharts(data, options.recordings);
  const list: unknown[] = Array.isArray(data) ? data : [data], direction = options.direction ?? true;
  if (list.length === 0) {
    throw new InputError("plot: the list is empty. Give at least one loop, trace or model.");
  }
  if (list.every(isMaterial)) return materialCharts(list, options);
  if (list.every((entry) => entry instanceof Waveform)) return waveformCharts(list, direction);
  if (list.every((entry) => entry instanceof VectorTrace)) {
    const loop = (): Chart => loopChart(list.flatMap(componentLoops), direction);
    return { locus: () => locusChart(list, direction), loop, ...signalCharts(list) };
  }
  if (list.every(isLossPoint)) return { loss: () => lossChart(list, list[0].unit) };
  const stranger = list.findIndex((entry) => typeof entry !== "object" || entry === null || !("h" in entry));
  if (stranger >= 0) {
    throw new InputError(
      `plot: cannot draw ${
        show(list[stranger])
      }. Give loops, traces, waveforms, models, a fit, a mesh or a solution, all of one sort.`,
    );
  }
  const curves = list.map((entry) =>
    entry instanceof Trace || entry instanceof Loop ? entry : readLoopList(entry, "plot")[0]
  );
  return loopCharts(curves, options);
}

/**
 * A figure of loops, traces, waveforms, models, files, losses, meshes, fields or any result. It shows inline, and has `.svg`, `.png()`
 * and `.save(path)`.
 *
 * @param options.kind "loop", "waveform", "spectrum", "locus", "permeability", "loss", "preisach",
 * "residuals" or "forc"; for meshes and solutions also "mesh", "field", "surface", "flux-lines", "animation", "energy",
 * "convergence" or "profile". Default: the first that suits the data.
 * @param options.model Draws this model's prediction beside measured loops.
 * @param options.title Also `labels`, a list that replaces the legend's entries.
 * @param options.direction Whether arrowheads show the direction of travel.
 * @param options.marks Your own Observable Plot marks, in SI units, for the first panel.
 * @param options.x `{ domain, type: "log", label }`; also `y`.
 * @param options.width In pixels; also `height`.
 * @param options.hPeak The largest amplitude at which to show a model; or `bPeak`. Also `frequency`, default 50 Hz.
 * @param options.history For "preisach": the inputs that shape the staircase.
 * @param options.recordings For a measurement: the indices of the recordings to draw. Default: all.
 * @param options.quantity For a map: "b" (default), "h" or "j". Also `lines`, the number of flux lines, and `time`.
 * @param options.slice In 3D: the plane of a map, such as `{ z: 0.01 }`. Also `regions`, and the `view` of a surface.
 * @param options.probe For a run: the probe whose loop, locus or waveform to draw.
 * @example
 * ```ts
 * const loops = [100, 200, 500].map((hPeak) => steadyLoop(preset("FeSi"), { hPeak }));
 * await plot(loops, { title: "FeSi", marks: [Plot.ruleY([1])] }).save("loops.svg");
 * ```
 */
export function plot(data: Plottable, options: PlotOptions = {}): Figure {
  checkKeys(options, OPTION_KEYS, "plot");
  const charts = chartsOf(data, options), possible = Object.keys(charts) as PlotKind[];
  const kind = readChoice(options.kind ?? (options.history ? "preisach" : possible[0]), KINDS, "plot: kind");
  const chart = charts[kind];
  if (!chart) {
    throw new InputError(
      `plot: kind "${kind}" does not suit these data. Choose from ${possible.join(", ")}.`,
    );
  }
  return render(adjustChart(chart(), options), readLayout(options));
}

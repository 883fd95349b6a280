/** The charts that meshes and the solvers' results allow. */
import { HarmonicSolution } from "../../fields/results/harmonic_solution.ts";
import { type AnySolution, innerOf, planeOf, Solution } from "../../fields/results/solution.ts";
import { StaticSolution } from "../../fields/results/static_solution.ts";
import { TransientSolution } from "../../fields/results/transient_solution.ts";
import { SkinEffect } from "../../fields/skin_effect/result.ts";
import { FlawSignal } from "../../fields/flaw/signal.ts";
import { Line } from "../../fields/results/line.ts";
import { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { volumeCharts, volumeMeshCharts } from "../volume/charts.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { readChoice, readNumber } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Iterate } from "../../numerics/newton/iteration.ts";
import { NewtonResult } from "../../numerics/newton/newton.ts";
import { adjustAxis, type Charts, type PlotOptions, QUANTITIES } from "../options.ts";
import {
  convergenceChart,
  energyChart,
  iterationsChart,
  lineChart,
  profileChart,
  refinementChart,
  runChart,
} from "./curve_charts.ts";
import { animationChart, fieldChart, fluxLineChart, lossMapChart, type MapOptions } from "./map_charts.ts";
import { FerrofluidShield } from "../../fields/ferrofluid/shield.ts";
import { HeatingSolution } from "../../fields/heat/heating_solution.ts";
import { ReducedReadings } from "../../fields/reduced/problem.ts";
import { Scan } from "../../fields/scan/result.ts";
import { componentLoops } from "../charts/loops.ts";
import { Conduction } from "../../fields/conduction/result.ts";
import { conductionChart } from "../volume/panel_chart.ts";
import { heatCharts } from "./heat_charts.ts";
import { concentrationChart, scanCharts } from "./small_charts.ts";
import { meshChart } from "./mesh_chart.ts";

/** What {@linkcode solverCharts} takes. */
export type Solved =
  | Mesh
  | VolumeMesh
  | FlawSignal
  | HeatingSolution<2 | 3>
  | Scan
  | Conduction
  | FerrofluidShield
  | Line<unknown>
  | readonly Line<unknown>[]
  | AnySolution
  | SkinEffect
  | readonly SkinEffect[]
  | NewtonResult<unknown>
  | readonly (NewtonResult<unknown> | StaticSolution<2 | 3> | HarmonicSolution<2 | 3>)[]
  | readonly Iterate[];

type ChartsOf = (data: unknown) => Charts;

function readMapOptions(options: PlotOptions, inSpace: boolean): MapOptions {
  for (
    const key of (["slice", "view", "regions"] as const).filter((key) =>
      !inSpace && options[key] !== undefined
    )
  ) {
    throw new InputError(`plot: ${key} is for 3D, and these data are 2D. Leave it out.`);
  }
  return {
    quantity: readChoice(
      options.quantity ?? "b",
      QUANTITIES.filter(({ length }) => inSpace || length === 1),
      "plot: quantity",
    ),
    lines: readNumber(options.lines ?? 20, "", "plot: lines", { atLeast: 0, atMost: 200, whole: true }),
    window: (["x", "y"] as const).map((name) =>
      adjustAxis({ name, unit: "m" }, options[name], `plot: ${name}`).domain
    ),
  };
}

function runCharts(run: TransientSolution, options: PlotOptions, chartsOf: ChartsOf): Charts {
  const reduced = innerOf(run).readings instanceof ReducedReadings;
  const atProbe = (): Charts => {
    const name = options.probe ?? [...innerOf(run).readings.probes.keys()][0];
    if (name !== undefined) return chartsOf(reduced ? componentLoops(run.loop(name))[0] : run.loop(name));
    throw new InputError("plot: this run has no probe. Solve with probes: { name: [x, y] }.");
  };
  const loop = (): ReturnType<typeof runChart> => atProbe().loop!();
  return {
    ...options.probe !== undefined && { loop },
    waveform: () => runChart(run, options.probe),
    loop,
    ...!reduced && { locus: () => atProbe().locus!() },
    energy: () => energyChart(run),
    convergence: () => iterationsChart(run),
  };
}

function solutionCharts(
  solution: AnySolution,
  options: PlotOptions,
  chartsOf: ChartsOf,
): Charts {
  const { inSpace } = innerOf(solution).readings,
    map = readMapOptions(options, inSpace),
    timed = solution instanceof TransientSolution || solution instanceof HarmonicSolution
      ? solution
      : undefined;
  const instant = timed && options.time !== undefined ? timed.at(options.time) : solution;
  const { animation, ...maps } = inSpace ? volumeCharts(solution, instant, options, map) : {
    field: () => fieldChart(instant, map),
    "flux-lines": () => fluxLineChart(instant, map),
    loss: () => lossMapChart(solution, map),
    mesh: () => meshChart(solution.mesh as Mesh, planeOf(solution).readings.device.axisymmetric),
    animation: () => animationChart(solution, map),
  };
  const refinements = solution instanceof StaticSolution ? solution.refinements : [];
  return {
    ...(options.time ?? options.quantity ?? options.slice) !== undefined &&
      solution instanceof TransientSolution &&
      { field: maps.field },
    ...solution instanceof TransientSolution && runCharts(solution, options, chartsOf),
    ...maps,
    ...timed && animation && { animation },
    ...hasHistory(solution) && { convergence: () => convergenceChart([solution.history]) },
    ...refinements.length > 0 && { convergence: () => refinementChart(refinements) },
  };
}

function hasHistory(value: unknown): value is { history: Iterate[] } {
  return value instanceof NewtonResult || value instanceof StaticSolution ||
    value instanceof HarmonicSolution;
}

/** Undefined for other data. `chartsOf` gives the charts of loops and traces. */
export function solverCharts(data: unknown, options: PlotOptions, chartsOf: ChartsOf): Charts | undefined {
  if (data instanceof Mesh) return { mesh: () => meshChart(data) };
  if (data instanceof VolumeMesh) return volumeMeshCharts(data, options, readMapOptions(options, true));
  if (data instanceof FlawSignal) return solutionCharts(data.change, options, chartsOf);
  if (data instanceof HeatingSolution) {
    return heatCharts(data, options, readMapOptions(options, data.readings.inSpace));
  }
  if (data instanceof Conduction) return { surface: () => conductionChart(data, options) };
  if (data instanceof Scan) return scanCharts(data);
  if (data instanceof FerrofluidShield) return { profile: () => concentrationChart(data) };
  if (data instanceof Solution && innerOf(data).readings instanceof ReducedReadings) {
    if (data instanceof TransientSolution) return runCharts(data, options, chartsOf);
    if (hasHistory(data)) return { convergence: () => convergenceChart([data.history]) };
    throw new InputError(
      "plot: an instant of a network or a section has no picture. Ask for its flux, mmf or probe.",
    );
  }
  if (data instanceof Solution) return solutionCharts(data, options, chartsOf);
  const list: unknown[] = Array.isArray(data) ? data : [data];
  if (list.length === 0) return undefined;
  if (list.every((entry) => entry instanceof SkinEffect)) {
    const { loop, waveform, spectrum } = chartsOf(list.map((sheet) => sheet.loop));
    return { loop, waveform, spectrum, ...list.length === 1 && { profile: () => profileChart(list[0]) } };
  }
  if (list.every((entry) => entry instanceof Line)) {
    return { profile: () => lineChart(list, options.quantity) };
  }
  if (list.every(hasHistory)) {
    return { convergence: () => convergenceChart(list.map(({ history }) => history)) };
  }
  if (list.every((entry) => (entry as Iterate | null)?.relaxation !== undefined)) {
    return { convergence: () => convergenceChart([list as Iterate[]]) };
  }
}

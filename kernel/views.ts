/** What each kind of result shows as a cell's last value. */
import { HarmonicSolution } from "../lib/fields/results/harmonic_solution.ts";
import { Conduction } from "../lib/fields/conduction/result.ts";
import { CrossCheck } from "../lib/fields/cross_check.ts";
import { FerrofluidShield } from "../lib/fields/ferrofluid/shield.ts";
import { HeatingSolution } from "../lib/fields/heat/heating_solution.ts";
import { Scan } from "../lib/fields/scan/result.ts";
import { Losses } from "../lib/fields/results/losses.ts";
import { Snapshot } from "../lib/fields/results/solution.ts";
import { StaticSolution } from "../lib/fields/results/static_solution.ts";
import { TransientSolution } from "../lib/fields/results/transient_solution.ts";
import { SkinEffect } from "../lib/fields/skin_effect/result.ts";
import { Comparison } from "../lib/fitting/compare.ts";
import { LossFit } from "../lib/fitting/losses/fit.ts";
import { LossModel } from "../lib/fitting/losses/model.ts";
import { LossScore } from "../lib/fitting/losses/score.ts";
import { FitResult } from "../lib/fitting/result.ts";
import { Score } from "../lib/fitting/score.ts";
import { Model } from "../lib/materials/model.ts";
import { Cleaning } from "../lib/measurement/clean.ts";
import { ForcDiagram } from "../lib/measurement/forc.ts";
import { Loop } from "../lib/measurement/loop.ts";
import { isLossPoint } from "../lib/measurement/losses.ts";
import { Measurement } from "../lib/measurement/measurement.ts";
import { Inspection } from "../lib/measurement/read.ts";
import { Trace, VectorTrace } from "../lib/measurement/trace.ts";
import { FlawSignal } from "../lib/fields/flaw/signal.ts";
import { Line } from "../lib/fields/results/line.ts";
import { VolumeMesh } from "../lib/mesh/volume/volume_mesh.ts";
import { Mesh } from "../lib/mesh/mesh.ts";
import { NewtonResult } from "../lib/numerics/newton/newton.ts";
import * as solved from "../lib/plot/fields/summaries.ts";
import { Band } from "../lib/numerics/band.ts";
import { DataTable } from "../lib/plot/data_table.ts";
import { Figure } from "../lib/plot/figure.ts";
import { plot, type Plottable } from "../lib/plot/plot.ts";
import * as summaries from "../lib/plot/summaries.ts";
import type { Block } from "../lib/plot/table.ts";
import { Waveform } from "../lib/simulation/waveform.ts";
import { Sweep, sweepBlocks } from "./sweep/result.ts";

const asFigure = (data: Plottable): Block[] => [plot(data)];

export const VIEWS: [{ prototype: object }, (value: never) => Block[]][] = [
  [Figure, (figure: Figure) => [figure]],
  [Model, (model: Model) => [summaries.modelTable(model)]],
  [Loop, (loop: Loop) => [plot(loop, { labels: [summaries.loopCaption(loop)] })]],
  [Trace, asFigure],
  [VectorTrace, asFigure],
  [Waveform, asFigure],
  [ForcDiagram, asFigure],
  [Measurement, (measurement: Measurement) => [plot(measurement), ...measurement.notes]],
  [Inspection, summaries.inspectionBlocks],
  [Cleaning, summaries.cleaningBlocks],
  [Score, (score: Score) => [summaries.scoreTable(score)]],
  [FitResult, summaries.fitBlocks],
  [Comparison, summaries.comparisonBlocks],
  [LossModel, (model: LossModel) => [summaries.lossModelTable(model)]],
  [LossScore, (score: LossScore) => [summaries.lossScoreTable(score)]],
  [LossFit, summaries.lossFitBlocks],
  [Sweep, sweepBlocks],
  [Band, asFigure],
  [DataTable, (table: DataTable) => [table]],
  [Mesh, asFigure],
  [VolumeMesh, asFigure],
  [Line, asFigure],
  [FlawSignal, asFigure],
  [Snapshot, asFigure],
  [StaticSolution, solved.staticBlocks],
  [HarmonicSolution, solved.harmonicBlocks],
  [TransientSolution, solved.runBlocks],
  [HeatingSolution, solved.heatingBlocks],
  [Conduction, solved.conductionBlocks],
  [CrossCheck, solved.crossCheckBlocks],
  [Scan, solved.scanBlocks],
  [FerrofluidShield, solved.shieldBlocks],
  [Losses, (losses: Losses) => [solved.lossTable(losses)]],
  [SkinEffect, solved.skinBlocks],
  [NewtonResult, solved.newtonBlocks],
];

export function listView(list: unknown[]): (() => Block[]) | undefined {
  if (list.length === 0) return undefined;
  if (list.every((entry) => entry instanceof Loop) || list.every(isLossPoint)) return () => asFigure(list);
  if (list.every((entry) => entry instanceof Model)) return () => [summaries.modelListTable(list)];
  return undefined;
}

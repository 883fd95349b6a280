/** What each kind of result shows as a cell's last value. */
import { FitResult } from "../lib/fitting/result.ts";
import { Score } from "../lib/fitting/score.ts";
import { Model } from "../lib/materials/model.ts";
import { Loop } from "../lib/measurement/loop.ts";
import { Trace, VectorTrace } from "../lib/measurement/trace.ts";
import { Figure } from "../lib/plot/figure.ts";
import { plot } from "../lib/plot/plot.ts";
import { fitBlocks, loopCaption, modelListTable, modelTable, scoreTable } from "../lib/plot/summaries.ts";
import type { Block } from "../lib/plot/table.ts";
import { Waveform } from "../lib/simulation/waveform.ts";

export const VIEWS: [{ prototype: object }, (value: never) => Block[]][] = [
  [Figure, (figure: Figure) => [figure]],
  [Model, (model: Model) => [modelTable(model)]],
  [Loop, (loop: Loop) => [plot(loop, { labels: [loopCaption(loop)] })]],
  [Trace, (trace: Trace) => [plot(trace)]],
  [VectorTrace, (trace: VectorTrace) => [plot(trace)]],
  [Waveform, (waveform: Waveform) => [plot(waveform)]],
  [Score, (score: Score) => [scoreTable(score)]],
  [FitResult, fitBlocks],
];

export function listView(list: unknown[]): (() => Block[]) | undefined {
  if (!(list[0] instanceof Loop || list[0] instanceof Model)) return undefined;
  if (list.every((entry) => entry instanceof Loop)) return () => [plot(list)];
  if (list.every((entry) => entry instanceof Model)) return () => [modelListTable(list)];
  return undefined;
}

import { basename, extname, join, resolve } from "node:path";
import { installKernel } from "../kernel/install.ts";
import { InputError } from "../lib/numerics/errors.ts";
import { writeAtomically } from "../lib/numerics/files.ts";
import { escapeMarkup, printable } from "../lib/numerics/text.ts";
import { Figure } from "../lib/plot/figure.ts";
import { htmlPage } from "../lib/plot/page.ts";
import { fitBlocks, inspectionBlocks } from "../lib/plot/summaries.ts";
import { type Block, blockToHtml, blockToText } from "../lib/plot/table.ts";
import {
  fit,
  type FitKind,
  inspect,
  loadModel,
  type LoopOptions,
  plot,
  saveModel,
  sweep,
  type SweepOptions,
} from "../mod.ts";
import { FILE_FLAGS, type Flag, type Flags, SAMPLE_FLAGS } from "./flags.ts";
import { checkNotebook, runNotebook, type RunOptions } from "./run.ts";

type Options = Record<string, unknown>;

export interface Command {
  /** What its one positional argument is, if it has one. */
  argument?: string;
  summary: string;
  flags: Flags;
  run(path: string, options: Options): Promise<void>;
}

const stemOf = (path: string): string => basename(resolve(path), extname(path));

function print(blocks: Block[]): void {
  console.log(blocks.filter((block) => !(block instanceof Figure)).map(blockToText).join("\n\n"));
}

function readingOptions({ turns, ...options }: Options): LoopOptions {
  const [primary, secondary] = (turns ?? []) as number[];
  return { ...options, ...turns !== undefined && { turns: { primary, secondary: secondary ?? primary } } };
}

async function fitFile(path: string, options: Options): Promise<void> {
  const {
    model: kind = "jiles-atherton",
    out = ".",
    loops: count,
    objective,
    fixed,
    bounds,
    weights,
    thickness,
    seed,
    workers,
    ...reading
  } = options;
  const { loops: all, notes, obstacle } = await inspect(path, readingOptions(reading));
  if (obstacle) throw new InputError(obstacle);
  if (count !== undefined && !(Number.isInteger(count) && Number(count) > 0)) {
    throw new InputError(`fit: --loops is ${count}. Give a whole number above 0.`);
  }
  const given = Object.entries({ objective, fixed, bounds, weights, thickness, seed, workers }).filter((
    [, value],
  ) => value !== undefined);
  const result = await fit(
      kind as FitKind,
      all.slice(0, count as number | undefined),
      Object.fromEntries(given),
    ),
    blocks = [...fitBlocks(result), ...notes];
  const [model, report] = [".model.json", ".report.html"].map((ending) =>
    resolve(join(String(out), stemOf(path) + ending))
  );
  const title = `Fit of ${basename(path)}`;
  await saveModel(result.model, model);
  writeAtomically(
    report,
    htmlPage(title, [`<h1>${escapeMarkup(title)}</h1>`, ...blocks.map(blockToHtml)].join("\n")),
    "fit",
  );
  print([...blocks, `Model: ${model}\nReport: ${report}`]);
}

async function plotFile(
  path: string,
  { out = `${stemOf(path)}.svg`, kind, title, model, ...reading }: Options,
): Promise<void> {
  const content = extname(path) === ".json" ? undefined : await inspect(path, readingOptions(reading));
  print(content ? [...content.notes] : []);
  const data = !content
    ? await loadModel(path)
    : content.loops.length > 0 && kind !== "forc" && !(kind === "loss" && content.losses.length)
    ? content.loops
    : content;
  if (model !== undefined && data === content) {
    throw new InputError(content.obstacle ?? "plot: --model goes with loops. Leave it out.");
  }
  await plot(
    data,
    { kind, title, model: model === undefined ? undefined : await loadModel(String(model)) } as object,
  ).save(String(out));
  console.log(printable(`Figure: ${resolve(String(out))}`));
}

async function sweepNotebook(
  path: string,
  { grid, set, slurm, sbatch, out = "out", ...rest }: Options,
): Promise<void> {
  if (!grid) {
    throw new InputError("sweep: there is no --grid. Give one for each parameter, as in --grid gap=1,2,3.");
  }
  const folder = resolve(String(out), `${stemOf(path)}.sweep`),
    options = { ...rest, shared: set, slurm: sbatch ?? slurm, folder };
  const { table, failures, computed, points } = await sweep(
    path,
    grid as Record<string, unknown[]>,
    options as SweepOptions,
  );
  await table.save(`${folder}.csv`);
  print([table, `${computed} of ${points.length} points were run.\nTable: ${folder}.csv`]);
  if (failures.length > 0) {
    throw new Error(`${failures.length} points failed. Run the same command to try those again.`);
  }
}

const SET_FLAG: Flag = {
  type: "settings",
  usage: ["NAME=VALUE", 'a value for the cell tagged "parameters"; may be repeated'],
};

export const COMMANDS: Record<string, Command> = {
  install: {
    summary: "registers the kernel with Jupyter",
    flags: {},
    run: async () => console.log(`The Remanence kernel is installed in ${await installKernel()}`),
  },
  run: {
    argument: "NOTEBOOK",
    summary: "runs a notebook, and writes its report, figures, tables and manifest",
    flags: {
      out: { type: "text", usage: ["FOLDER", "where to write them (default: out)"] },
      set: SET_FLAG,
      columns: {
        type: "list",
        usage: ['single,"120 mm"', "the widths of the figures (default: single,double)"],
      },
      check: { type: "switch", usage: ["", "run it again and compare with the manifest, writing nothing"] },
      manifest: {
        type: "text",
        usage: ["FILE", "where the manifest is (default: in --out, or beside the notebook)"],
      },
    },
    run: (path, { out = "out", set, columns, check, manifest }) =>
      (check ? checkNotebook : runNotebook)(
        path,
        { out, parameters: set, columns: (columns as unknown[])?.map(String), manifest } as RunOptions,
      ),
  },
  sweep: {
    argument: "NOTEBOOK",
    summary: "runs a notebook over a grid of parameters, and tabulates what it records",
    flags: {
      grid: { type: "axes", usage: ["gap=1,2,3", "the values of a parameter; give it once for each"] },
      set: SET_FLAG,
      workers: { type: "quantity", usage: ["2", "how many points run at once"] },
      slurm: { type: "switch", usage: ["", "run the points as a Slurm job array"] },
      sbatch: { type: "settings", usage: ["time=0:30:00", "an option of that job; may be repeated"] },
      retries: { type: "quantity", usage: ["1", "how often a point that fails is tried again"] },
      out: { type: "text", usage: ["FOLDER", "where the points and the table go (default: out)"] },
    },
    run: sweepNotebook,
  },
  inspect: {
    argument: "FILE",
    summary: "says what a file holds, and how it was understood",
    flags: { ...FILE_FLAGS, ...SAMPLE_FLAGS },
    run: async (path, options) => print(inspectionBlocks(await inspect(path, readingOptions(options)))),
  },
  fit: {
    argument: "FILE",
    summary: "fits a model to a file's loops, and writes the model and an HTML report",
    flags: {
      model: { type: "text", usage: ["preisach", "the kind of model (default: jiles-atherton)"] },
      out: { type: "text", usage: ["FOLDER", "where to write (default: here)"] },
      loops: { type: "quantity", usage: ["11", "fit only the first so many"] },
      objective: { type: "text", usage: ["b", "balanced (default), b or h"] },
      fixed: { type: "pairs", usage: ["ms=1.3e6", "parameters to hold"] },
      bounds: { type: "pairs", usage: ["c=0..0.5", "limits of parameters"] },
      weights: { type: "list", usage: ["1,1,0", "one for each loop"] },
      thickness: { type: "quantity", usage: ['"0.5 mm"', "of the sheet, for a lamination"] },
      seed: { type: "quantity", usage: ["1", "the seed of the search"] },
      workers: { type: "quantity", usage: ["1", "how many threads search"] },
      ...FILE_FLAGS,
      ...SAMPLE_FLAGS,
    },
    run: fitFile,
  },
  plot: {
    argument: "FILE",
    summary: "draws a file or a saved model",
    flags: {
      out: { type: "text", usage: ["loops.png", "the figure, as .svg, .png, .pdf or .csv"] },
      kind: { type: "text", usage: ["loss", "the kind of plot"] },
      title: { type: "text", usage: ["TEXT", "its title"] },
      model: { type: "text", usage: ["FILE", "a saved model to draw beside the loops"] },
      ...FILE_FLAGS,
      ...SAMPLE_FLAGS,
    },
    run: plotFile,
  },
};

import { existsSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readNotebook } from "../kernel/notebook/format.ts";
import { notebookToHtml } from "../kernel/notebook/html.ts";
import { compareRuns } from "../kernel/paper/compare.ts";
import { readManifest } from "../kernel/paper/manifest.ts";
import { runPaper } from "../kernel/paper/run.ts";
import { AFRESH } from "../kernel/sweep/sweep.ts";
import { InputError } from "../lib/numerics/errors.ts";
import { writeAtomically } from "../lib/numerics/files.ts";
import { printable } from "../lib/numerics/text.ts";
import { columnWidth } from "../lib/plot/figure.ts";

export interface RunOptions {
  out: string;
  parameters?: Record<string, unknown>;
  columns?: string[];
  manifest?: string;
  env?: Record<string, string>;
}

const asJson = (value: unknown): string => `${JSON.stringify(value, null, 1)}\n`;

/** Runs a notebook, and writes the executed copy and its HTML report, even if a cell fails; and if none does, the rest. */
export async function runNotebook(
  path: string,
  { out, parameters, columns = ["single", "double"], env, ...options }: RunOptions,
): Promise<void> {
  const name = basename(path, ".ipynb"),
    named = (ending: string): string => resolve(out, name + ending),
    source = await readNotebook(path);
  const manifestFile = resolve(options.manifest ?? named(".manifest.json"));
  if (!manifestFile.endsWith(".json")) {
    throw new InputError(`run: the manifest is ${manifestFile}. End its name in .json.`);
  }
  columns.forEach(columnWidth);
  const draft = join(resolve(out), `.${crypto.randomUUID()}`), exports = { folder: draft, columns };
  try {
    const { notebook, failure, manifest } = await runPaper(path, source, { parameters, env, exports });
    writeAtomically(named(".executed.ipynb"), asJson(notebook), "run");
    writeAtomically(named(".html"), notebookToHtml(notebook, name, dirname(path)), "run");
    if (failure) {
      // The user counts the cells of the file, which lacks the one that sets the parameters.
      const added = notebook.cells.slice(0, failure.cell).filter((cell) =>
        JSON.stringify(cell.metadata ?? {}).includes('"injected-parameters"')
      ).length;
      const cell = failure.cell - (notebook.cells.length > source.cells.length ? added : 0);
      throw new Error(
        `${basename(path)}, cell ${cell}: ${failure.message}\nThe report up to there is ${named(".html")}`,
      );
    }
    rmSync(named(".files"), { recursive: true, force: true });
    Deno.renameSync(draft, named(".files"));
    writeAtomically(manifestFile, asJson(manifest), "run");
    if (manifest.unseeded) {
      console.warn("run: Math.random was called, so the results may not repeat. Use seededRandom.");
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  console.log(
    printable(`Figures and tables: ${named(".files")}\nManifest: ${manifestFile}\nReport: ${named(".html")}`),
  );
}

/** Runs a notebook again as its manifest says, and writes nothing. */
export async function checkNotebook(
  path: string,
  { out, parameters, manifest: given, env }: RunOptions,
): Promise<void> {
  const file = `${basename(path, ".ipynb")}.manifest.json`,
    found = given ?? [join(out, file), join(dirname(path), file)].find((place) => existsSync(place));
  if (!found) {
    throw new InputError(
      `run --check: there is no ${file} in ${
        resolve(out)
      } or beside the notebook. Run it once without --check, or give --manifest.`,
    );
  }
  const before = await readManifest(found),
    options = { parameters: { ...before.parameters, ...parameters }, env: { ...env, [AFRESH]: "1" } };
  const { failure, manifest } = await runPaper(path, await readNotebook(path), options),
    { failures, notes } = compareRuns(before, manifest);
  const listed = (lines: string[]): string => lines.map((line) => `\n  - ${line}`).join(""),
    remarks = notes.length > 0 ? `\nAlso:${listed(notes)}` : "";
  if (failure) {
    const files = failures.filter((line) => line.endsWith("has changed"));
    throw new Error(`${basename(path)}, cell ${failure.cell}: ${failure.message}${listed(files)}${remarks}`);
  }
  if (failures.length > 0) {
    throw new Error(`${basename(path)} does not reproduce ${found}:${listed(failures)}${remarks}`);
  }
  const counts = `files ${
    Object.keys(manifest.files).length
  }, recorded results ${manifest.results.length}, figures and tables ${manifest.shown.length}`;
  console.log(printable(`${basename(path)} reproduces ${found} (${counts}).${remarks}`));
}

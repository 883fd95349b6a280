import { basename, dirname, join, resolve } from "node:path";
import { executeNotebook } from "../kernel/notebook/execute.ts";
import { readNotebook } from "../kernel/notebook/format.ts";
import { notebookToHtml } from "../kernel/notebook/html.ts";
import { writeAtomically } from "../lib/numerics/files.ts";

/** Runs a notebook, and writes the executed copy and its HTML report to a folder, even if a cell fails. */
export async function runNotebook(path: string, folder: string, env?: Record<string, string>): Promise<void> {
  const name = basename(path, ".ipynb"), report = resolve(folder, `${name}.html`);
  const { notebook, failure } = await executeNotebook(await readNotebook(path), dirname(resolve(path)), env);
  writeAtomically(join(folder, `${name}.executed.ipynb`), `${JSON.stringify(notebook, null, 1)}\n`, "run");
  writeAtomically(report, notebookToHtml(notebook, name), "run");
  if (failure) {
    throw new Error(
      `${basename(path)}, cell ${failure.cell}: ${failure.message}\nThe report up to there is ${report}`,
    );
  }
  console.log(`Report: ${report}`);
}

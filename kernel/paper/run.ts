/** Runs a notebook with its journal kept. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readUnwatched } from "../../lib/numerics/provenance.ts";
import { executeNotebook, type Execution } from "../notebook/execute.ts";
import type { Notebook } from "../notebook/format.ts";
import { type Entry, EXPORT, JOURNAL } from "./journal.ts";
import { type Manifest, manifestOf } from "./manifest.ts";
import { withParameters } from "./parameters.ts";

export interface PaperOptions {
  parameters?: Record<string, unknown>;
  env?: Record<string, string>;
  /** Where the figures and tables go, and at which widths. */
  exports?: { folder: string; columns: string[] };
}

/** `path` is where the notebook lies. */
export async function runPaper(
  path: string,
  source: Notebook,
  { parameters = {}, env, exports }: PaperOptions = {},
): Promise<Execution & { manifest: Manifest }> {
  const notebook = withParameters(source, parameters, `run: ${path}`),
    scratch = Deno.makeTempDirSync({ prefix: "remanence-" }),
    journal = join(scratch, "journal");
  const epilogue = exports &&
    `await globalThis[Symbol.for("${EXPORT}")](...${
      JSON.stringify([resolve(exports.folder), exports.columns])
    })`;
  try {
    const execution = await executeNotebook(
      notebook,
      dirname(resolve(path)),
      { ...env, [JOURNAL]: journal },
      epilogue,
    );
    const lines = existsSync(journal)
      ? new TextDecoder().decode(readUnwatched(journal)).split("\n").slice(0, -1)
      : [];
    return {
      ...execution,
      manifest: manifestOf(path, source, parameters, lines.map((line): Entry => JSON.parse(line))),
    };
  } finally {
    Deno.removeSync(scratch, { recursive: true });
  }
}

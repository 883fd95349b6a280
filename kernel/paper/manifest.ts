/** What a run of a notebook depended on, and what came of it. */
import { basename, dirname, relative, resolve } from "node:path";
import { InputError, show } from "../../lib/numerics/errors.ts";
import { readJson } from "../../lib/numerics/files.ts";
import { hashOfFile, readUnwatched, type Recorded, sha256 } from "../../lib/numerics/provenance.ts";
import { systemBlas } from "../../lib/numerics/sparse/blas.ts";
import { VERSION } from "../../lib/numerics/version.ts";
import { joinText, type Notebook } from "../notebook/format.ts";
import type { Entry } from "./journal.ts";

const FORMAT = "remanence-manifest", FORMAT_VERSION = 1;

export interface Manifest {
  format: string;
  version: number;
  notebook: { name: string; /** Of its code cells alone. */ sha256: string };
  parameters: Record<string, unknown>;
  versions: Record<string, string>;
  seeds: number[];
  /** Whether `Math.random` was called. */
  unseeded: boolean;
  /** By path from the notebook's folder. */
  files: Record<string, string>;
  /** What `record` marked, and digests of the figures and tables. */
  results: Recorded[];
  shown: Recorded[];
}

/** Adds the local modules that some code imports, and those that they do. */
export function addImports(code: string, folder: string, files: Map<string, string>): Map<string, string> {
  for (const [, specifier] of code.matchAll(/(?:from|import)\s*\(?\s*["'](\.\.?\/[^"']+)["']/g)) {
    const path = resolve(folder, specifier), hash = files.has(path) ? undefined : hashOfFile(path);
    if (hash) addImports(new TextDecoder().decode(readUnwatched(path)), dirname(path), files.set(path, hash));
  }
  return files;
}

export const codeOf = ({ cells }: Notebook): string =>
  cells.filter(({ cell_type }) => cell_type === "code").map(({ source }) => joinText(source)).join("\n\0\n");

export function manifestOf(
  path: string,
  notebook: Notebook,
  parameters: Record<string, unknown>,
  journal: Entry[],
): Manifest {
  const folder = dirname(resolve(path)), code = codeOf(notebook);
  const files = addImports(
    code,
    folder,
    new Map(journal.flatMap((entry) => entry.kind === "read" ? [[entry.path, entry.sha256]] : [])),
  );
  const recorded = (wanted: string): Recorded[] => {
    const counts = new Map<string, number>();
    return journal.filter((entry): entry is Entry & Recorded => entry.kind === wanted).map(
      ({ name, value, tolerance, absolute }) => {
        const count = counts.set(name, (counts.get(name) ?? 0) + 1).get(name);
        return { name: count === 1 ? name : `${name} [${count}]`, value, tolerance, absolute };
      },
    );
  };
  return {
    format: FORMAT,
    version: FORMAT_VERSION,
    notebook: { name: basename(path), sha256: sha256(code) },
    parameters,
    versions: {
      remanence: VERSION,
      deno: Deno.version.deno,
      v8: Deno.version.v8,
      system: Deno.build.target,
      blas: systemBlas() ? "OpenBLAS" : "none",
    },
    seeds: [...new Set(journal.flatMap((entry) => entry.kind === "seed" ? entry.seed : []))],
    unseeded: journal.some(({ kind }) => kind === "unseeded"),
    files: Object.fromEntries(
      Array.from(files, ([file, hash]) => [relative(folder, file).replaceAll("\\", "/"), hash]).sort(),
    ),
    results: recorded("result"),
    shown: recorded("shown"),
  };
}

export async function readManifest(path: string): Promise<Manifest> {
  const stored = await readJson(path, "run --check") as Manifest | null;
  if (stored?.format === FORMAT && stored.version !== FORMAT_VERSION) {
    throw new InputError(
      `run --check: ${path} has format version ${
        show(stored.version)
      }, and this release reads version ${FORMAT_VERSION}. Update Remanence.`,
    );
  }
  const whole = stored?.format === FORMAT &&
    [stored.seeds, stored.results, stored.shown].every(Array.isArray) && stored.files && stored.notebook &&
    stored.versions;
  if (whole) return stored;
  throw new InputError(`run --check: ${path} is no manifest. Give the one that run wrote.`);
}

/**
 * Writes `dist/`, the library as JavaScript with declarations. Deno imports no TypeScript from an npm package, and
 * there it finds other packages only by their bare names. The command and the kernel run the sources themselves.
 */
import { rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "npm:typescript@5.9.3";

const ROOT = fileURLToPath(new URL("..", import.meta.url)), OUT = join(ROOT, "dist");

/** What the library starts in a thread or a process of its own. */
const STARTED = ["lib/fitting/descent_worker.ts", "kernel/sweep/runner.ts"].map((path) => join(ROOT, path));

/** Any other file that is named by its URL is a source, which stays outside `dist/`. */
function forNpm(text: string, path: string): string {
  const moved = (target: string): string => {
    const source = resolve(dirname(path), target), folder = join(OUT, relative(ROOT, dirname(path)));
    return STARTED.includes(source)
      ? target.replace(/ts$/, "js")
      : relative(folder, source).replaceAll("\\", "/");
  };
  return text.replace(/"npm:(@?[^@"]+)@[\d.]+/g, '"$1').replace(/^\/\/ @ts-types.*/gm, "")
    .replace(/(?<=new URL\(")[^"]+\.ts(?=", import\.meta\.url\))/g, moved);
}

const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: [],
  strict: true,
  noCheck: true,
  declaration: true,
  resolveJsonModule: true,
  rewriteRelativeImportExtensions: true,
  rootDir: ROOT,
  outDir: OUT,
};
const host = ts.createCompilerHost(options), { readFile, writeFile } = host;
host.readFile = (path) => {
  const text = readFile(path);
  return text && /(?<!\.d)\.ts$/.test(path) ? forNpm(text, path) : text;
};
host.writeFile = (path, text, ...rest) =>
  writeFile(path, path.endsWith(".d.ts") ? text.replace(/("\.\.?\/[^"]*)\.ts"/g, '$1.js"') : text, ...rest);

rmSync(OUT, { recursive: true, force: true });
const { diagnostics, emitSkipped } = ts.createProgram([join(ROOT, "mod.ts"), ...STARTED], options, host)
  .emit();
if (emitSkipped || diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, host));

/** The program that does a plan's points: PLAN, for those whose numbers come on its input, or PLAN FIRST STRIDE. */
import { createInterface } from "node:readline";
import process from "node:process";
import { dirname, resolve } from "node:path";
import { messageOf } from "../../lib/numerics/errors.ts";
import { listen } from "../../lib/numerics/provenance.ts";
import { mathjs } from "../../lib/numerics/units.ts";
import * as library from "../../mod.ts";
import { runPaper } from "../paper/run.ts";
import { watchFiles } from "../paper/watch_files.ts";
import { DONE } from "./local.ts";
import type { Point } from "./points.ts";
import { copyOf, keyOf, type Outcome, readPlan, writeOutcome } from "./store.ts";

const [path, first, stride] = Deno.args,
  { task, shared: common, folder, points } = readPlan(path),
  forgetFiles = watchFiles();
Object.assign(globalThis, library);
Object.defineProperty(globalThis, "math", { get: mathjs, configurable: true });

async function valueAt(point: Point, outcome: Outcome): Promise<unknown> {
  // A fresh copy, so that no point sees what another did to it.
  const shared = copyOf(common);
  if ("module" in task) return await (await import(task.module)).default(point, shared);
  if ("source" in task) {
    return await (await import(`data:text/javascript,${encodeURIComponent(`export default ${task.source}`)}`))
      .default(point, shared);
  }
  const { failure, manifest } = await runPaper(task.path, task.notebook, {
    parameters: { ...shared as Point, ...point },
  });
  if (failure) throw new Error(`cell ${failure.cell}: ${failure.message}`);
  for (const [file, hash] of Object.entries(manifest.files)) {
    outcome.files[resolve(dirname(task.path), file)] = hash;
  }
  outcome.seeds.push(...manifest.seeds);
  return Object.fromEntries(manifest.results.map(({ name, value }) => [name, value]));
}

/** Files that an earlier point read may live on in a module's variables, so they count for the later ones too. */
const filesSoFar: Record<string, string> = {};

async function runPoint(index: number): Promise<void> {
  const { key, point } = points[index],
    outcome: Outcome = { point, files: "module" in task ? filesSoFar : {}, seeds: [] };
  forgetFiles();
  const stop = listen((note) =>
    note.kind === "read"
      ? outcome.files[note.path] = note.sha256
      : note.kind === "seed" && outcome.seeds.push(note.seed)
  );
  try {
    const value = await valueAt(point, outcome);
    keyOf(value, "the function's result");
    outcome.value = value;
  } catch (error) {
    const outer = error instanceof ReferenceError && "source" in task;
    outcome.error = messageOf(error) + (outer
          ? ". The function runs in another process and sees only the library: pass that in `shared`."
          : "") || "failed";
  }
  stop();
  writeOutcome(folder, key, outcome);
}

if (stride) {
  for (let index = Number(first); index < points.length; index += Number(stride)) await runPoint(index);
} else {
  for await (const line of createInterface({ input: process.stdin })) {
    await runPoint(Number(line));
    process.stdout.write(`\n${DONE}\n`);
  }
}
Deno.exit(0);

import { existsSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { checkKeys, NOT_NEGATIVE, POSITIVE, readNumber } from "../../lib/numerics/arguments.ts";
import { InputError, show } from "../../lib/numerics/errors.ts";
import { readBytes, readPath } from "../../lib/numerics/files.ts";
import { note } from "../../lib/numerics/provenance.ts";
import { VERSION } from "../../lib/numerics/version.ts";
import { Work } from "../../lib/numerics/work.ts";
import { readNotebook } from "../notebook/format.ts";
import { addImports, codeOf } from "../paper/manifest.ts";
import { withParameters } from "../paper/parameters.ts";
import { runLocally } from "./local.ts";
import { type Point, type Points, readPoints } from "./points.ts";
import { Sweep } from "./result.ts";
import { awaitJob, readSlurmFlags, type SlurmOptions, submit } from "./slurm.ts";
import { keyOf, type Outcome, pointFile, readOutcome, type Task, writePlan } from "./store.ts";

/** Set by `run --check`, which must compute every point anew. */
export const AFRESH = "REMANENCE_AFRESH";

/** The options of {@linkcode sweep}. */
export interface SweepOptions<Shared = unknown> {
  shared?: Shared;
  workers?: number;
  slurm?: boolean | SlurmOptions;
  folder?: string | URL;
  retries?: number;
  signal?: AbortSignal;
}

/** The task, and the code on which its values depend. */
async function readTask(given: unknown, example: Point): Promise<{ task: Task; code: unknown }> {
  if (typeof given === "function") {
    const text = String(given), isMethod = /^(async\s+)?(?!function\b|async\b)[\w$]+\s*\(/.test(text);
    if (text.includes("[native code]")) {
      throw new InputError(
        "sweep: a bound or built-in function has no text to send. Wrap it in one of your own.",
      );
    }
    return { task: { source: isMethod ? `Object.values({ ${text} })[0]` : text }, code: text };
  }
  if (typeof given !== "string" && !(given instanceof URL)) {
    throw new InputError(
      `sweep: got ${show(given)}. Give a function, or the path of a notebook or of a module.`,
    );
  }
  const path = resolve(readPath(given, "sweep"));
  if (path.endsWith(".ipynb")) {
    const notebook = await readNotebook(path);
    withParameters(notebook, example, `sweep: ${path}`);
    return { task: { notebook, path }, code: [path, codeOf(notebook)] };
  }
  const text = new TextDecoder().decode(await readBytes(path, "sweep")),
    imports = addImports(text, dirname(path), new Map());
  imports.forEach((sha256, file) => note({ kind: "read", path: file, sha256 }));
  return { task: { module: pathToFileURL(path).href }, code: [text, ...imports.values()] };
}

/**
 * Runs a function or a notebook at many points, in parallel. Finished points are kept in a folder, so running it again
 * does only what is missing or has failed. The result has `points`, `values`, `failures`, a `table` and `band(name)`.
 *
 * @param task A function of (point, shared), which runs in another process and sees the library but none of your
 * variables; the path of a module whose default export is one; or that of a notebook, whose value is what it `record`s.
 * @param points A list of objects, or a grid such as `{ gap: [1, 2], turns: [50, 100] }`. Values may be models.
 * @param options.shared Data that every point gets: numbers, arrays, models and meshes.
 * @param options.workers How many run at once. Default: one for each core.
 * @param options.slurm `true` runs the points as a Slurm job array; or options of sbatch, as `{ time: "0:30:00" }`.
 * @param options.folder Where the points are kept. Default "sweeps". Also `retries`, by default 1, and an abort `signal`.
 * @example
 * ```ts
 * const losses = await sweep(({ bPeak }, steel) => steadyLoop(steel, { bPeak }).loss, { bPeak: [0.5, 1] }, { shared: preset("FeSi") });
 * losses.values;
 * ```
 */
export async function sweep<
  Value = Record<string, unknown>,
  Given = Record<string, never>,
  Shared = undefined,
>(
  task: ((point: Given, shared: Shared) => Value | Promise<Value>) | string | URL,
  points: Points,
  options: SweepOptions<Shared> = {},
): Promise<Sweep<Value>> {
  checkKeys(options, ["shared", "workers", "slurm", "folder", "retries", "signal"], "sweep");
  const list = readPoints(points),
    { shared } = options,
    flags = options.slurm ? readSlurmFlags(options.slurm) : undefined;
  const workers = options.workers === undefined
    ? undefined
    : readNumber(options.workers, "", "sweep: workers", { ...POSITIVE, whole: true });
  const retries = readNumber(options.retries ?? 1, "", "sweep: retries", { ...NOT_NEGATIVE, whole: true });
  const read = await readTask(task, { ...typeof task === "function" ? {} : shared, ...list[0] }),
    common = keyOf([VERSION, read.code, keyOf(shared, "sweep: shared")], "sweep");
  const keys = list.map((point, n) => keyOf([common, keyOf(point, `sweep: point ${n}`)], "sweep")),
    afresh = Deno.env.has(AFRESH);
  const home = resolve(readPath(options.folder ?? "sweeps", "sweep: folder")),
    folder = afresh ? join(home, crypto.randomUUID()) : home;
  const name = join(folder, keyOf(keys, "sweep")), [planFile, ticket] = [`${name}.plan`, `${name}.job`];

  using work = new Work("Sweeping", options.signal);
  const outcomes = new Map<string, Outcome | undefined>(), hashes = new Map<string, string | undefined>();
  const missing = (): string[] =>
    [...new Set(keys)].filter((key) => {
      if (!outcomes.get(key) || outcomes.get(key)!.error) outcomes.set(key, readOutcome(folder, key, hashes));
      return !outcomes.get(key) || outcomes.get(key)!.error;
    });
  let reportedAt = 0;
  const report = (): void => {
    if (performance.now() - reportedAt < keys.length / 5) return;
    reportedAt = performance.now();
    work.report(keys.filter((key) => existsSync(pointFile(folder, key))).length / keys.length);
  };
  await awaitJob(ticket, work.signal, report);
  const computed = missing().length, pointOf = new Map(keys.map((key, n) => [key, list[n]]));
  for (let round = 0, left; round <= retries && (left = missing()).length > 0; round++) {
    work.signal.throwIfAborted();
    const plan = {
      task: read.task,
      shared,
      folder,
      points: left.map((key) => ({ key, point: pointOf.get(key)! })),
    };
    for (const key of left) rmSync(pointFile(folder, key), { force: true });
    writePlan(planFile, plan);
    if (flags) {
      await submit(planFile, plan, flags, workers, ticket).then(() => awaitJob(ticket, work.signal, report));
    } else await runLocally(planFile, plan, workers ?? navigator.hardwareConcurrency, work.signal, report);
    rmSync(planFile, { force: true });
    hashes.clear();
  }
  work.signal.throwIfAborted();
  const failed = new Set(missing());
  if (afresh) rmSync(folder, { recursive: true, force: true });
  return resultOf(
    list,
    keys.map((key) => outcomes.get(key)),
    keys.map((key) => failed.has(key)),
    computed,
    folder,
  );
}

function resultOf<Value>(
  points: Point[],
  outcomes: (Outcome | undefined)[],
  failed: boolean[],
  computed: number,
  folder: string,
): Sweep<Value> {
  for (const { files, seeds } of outcomes.filter((outcome) => outcome !== undefined)) {
    for (const [path, sha256] of Object.entries(files)) note({ kind: "read", path, sha256 });
    for (const seed of new Set(seeds)) note({ kind: "seed", seed });
  }
  const lost = `it left no result, or a file that it reads keeps changing. Slurm's logs are in ${
    join(folder, "logs")
  }`;
  const failures = points.flatMap((point, index) =>
    failed[index] ? { index, point, message: outcomes[index]?.error ?? lost } : []
  );
  if (failures.length > 0) {
    console.warn(
      `sweep: ${failures.length} of ${points.length} points failed. The first is ${
        show(failures[0].point)
      }: ${failures[0].message}`,
    );
  }
  return new Sweep(
    points,
    outcomes.map((outcome) => outcome?.value as Value | undefined),
    failures,
    computed,
  );
}

import { openArchive, writeArchive } from "../../numerics/archive.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { readBytes, readPath } from "../../numerics/files.ts";
import { discretise, discretiseVolume } from "../discretise.ts";
import { HarmonicSolution } from "../results/harmonic_solution.ts";
import type { ProbeOptions, Readings } from "../results/readings.ts";
import { type AnySolution, innerOf, type RunRecord, Snapshot, Solution } from "../results/solution.ts";
import { type Refinement, StaticSolution } from "../results/static_solution.ts";
import { TransientSolution } from "../results/transient_solution.ts";
import type { StaticOutcome } from "../studies/static.ts";
import { type Account, accountsOf } from "../system/ledger.ts";
import type { Solving } from "../system/solving.ts";
import { anglesOf, deviceOf, type Outline, volumeDeviceOf, type VolumeOutline } from "./outline.ts";
import { stateCodec, type StoredState } from "./states.ts";

/** Version 2 adds fields in space, motion, surfaces and polygons. What has none is written as version 1, which older releases read. */
const FORMAT = { format: "remanence-solution", version: 2 };

function needsSecondVersion({ inSpace, outline, coupled: { field } }: Readings): boolean {
  return inSpace || "polygons" in outline!.mesh || outline!.method === "virtual-elements" || !!field.ties ||
    !!field.surfaces?.length || field.conducting.some(({ sweep }) => sweep);
}

interface Stored {
  study: "static" | "harmonic" | "transient" | "instant";
  outline: Outline | VolumeOutline;
  refinements?: Refinement[];
  linear?: Solving["report"];
  angles: Float64Array;
  states: StoredState[];
  /** By account. */
  powers?: Record<string, Float64Array>;
  energies?: Record<string, Float64Array>;
  outcome: StaticOutcome;
  frequency: number;
  memories: Float64Array[];
  run: Omit<RunRecord, "energies">;
}

/** The accounts under names that last. */
function namedAccounts({ coupled }: Readings): [string, Account][] {
  const counts = new Map<string, number>();
  return accountsOf(coupled).map((account) => {
    const name = `${account.kind} ${account.name}`;
    return [`${name} ${counts.set(name, (counts.get(name) ?? 0) + 1).get(name)}`, account];
  });
}

/**
 * Writes a solution of any study, with its mesh and the fields that it kept, whole or not at all.
 *
 * @example
 * ```ts
 * const mesh = createMesh({ air: circle({ radius: 0.1 }), wire: circle({ radius: 0.01 }) });
 * await saveSolution(await solve({ mesh, windings: { wire: { go: "wire", current: 100 } } }), "wire.solution");
 * ```
 */
// deno-lint-ignore require-await
export async function saveSolution(solution: AnySolution, path: string | URL): Promise<void> {
  const place = "saveSolution", file = readPath(path, place);
  if (!(solution instanceof Solution)) {
    throw new InputError(`${place}: got ${show(solution)}. Give what solve returns.`);
  }
  if (innerOf(solution).derived) {
    throw new InputError(
      `${place}: this field is part of a flaw's signal. Save the intact solution, from which flawSignal finds it again.`,
    );
  }
  const { readings, states, powers, memories, run } = innerOf(solution),
    accounts = namedAccounts(readings),
    { outline } = readings;
  if (!outline) {
    throw new InputError(
      `${place}: a network or a section is solved in moments, and has no file. Save its figures, or a table of its series.`,
    );
  }
  const content: Partial<Stored> = {
    study: run
      ? "transient"
      : solution instanceof HarmonicSolution
      ? "harmonic"
      : solution instanceof StaticSolution
      ? "static"
      : "instant",
    outline,
    angles: anglesOf(readings),
    states: states.map(stateCodec(readings).store),
    powers: powers &&
      Object.fromEntries(accounts.map(([name, { from, to }]) => [name, powers.subarray(from, to)])),
    memories,
  };
  if (run) {
    const { energies, ...rest } = run;
    content.run = rest;
    content.energies = Object.fromEntries(
      energies.map((values, n) => [accounts[n]?.[0] ?? "linear", values]),
    );
  } else if (solution instanceof HarmonicSolution || solution instanceof StaticSolution) {
    content.outcome = {
      history: solution.history,
      iterations: solution.iterations,
      failure: solution.converged ? undefined : "failed",
    };
    if (solution instanceof HarmonicSolution) content.frequency = solution.frequency;
  }
  if ("answers" in outline) {
    const answers = Object.entries(outline.answers).map((
      [key, values],
    ) => [key, Float64Array.from(values)]);
    content.outline = { ...outline, answers: Object.fromEntries(answers) };
    content.linear = readings.coupled.terms.solving!.report;
    if (solution instanceof StaticSolution) content.refinements = solution.refinements;
  }
  writeArchive(file, { ...FORMAT, version: needsSecondVersion(readings) ? 2 : 1 }, content, place);
}

/**
 * Reads what `saveSolution` wrote. It answers and plots as the original did, but no study can start from it.
 *
 * @example
 * ```ts
 * const mesh = createMesh({ air: circle({ radius: 0.1 }), wire: circle({ radius: 0.01 }) });
 * await saveSolution(await solve({ mesh, windings: { wire: { go: "wire", current: 100 } } }), "wire.solution");
 * plot(await loadSolution("wire.solution"));
 * ```
 */
export async function loadSolution<
  Kind extends AnySolution = StaticSolution | HarmonicSolution | TransientSolution,
>(
  path: string | URL,
): Promise<Kind> {
  const file = readPath(path, "loadSolution");
  const stored = openArchive<Stored>(await readBytes(file, "loadSolution"), FORMAT, `loadSolution: ${file}`),
    { outline, study } = stored;
  const settings = { probes: outline.probes as Record<string, ProbeOptions>, steady: false, tolerance: 1e-6 };
  const readings = "answers" in outline
    ? discretiseVolume(volumeDeviceOf(outline, stored.frequency), outline, settings)
    : discretise(deviceOf(outline, stored.angles), outline, settings);
  const accounts = namedAccounts(readings);
  Object.assign(readings.coupled.terms.solving?.report ?? {}, stored.linear);
  const powers = stored.powers && new Float64Array(accounts.at(-1)![1].to);
  for (const [name, { from }] of accounts) powers?.set(stored.powers![name], from);
  const inner = {
    readings,
    states: stored.states.map(stateCodec(readings).revive),
    powers,
    memories: stored.memories,
  };
  const energies = stored.energies &&
    [...accounts.map(([name]) => stored.energies![name]), stored.energies.linear];
  const solution = energies
    ? new TransientSolution({ ...inner, run: { ...stored.run, energies } })
    : study === "harmonic"
    ? new HarmonicSolution(inner, stored.frequency, stored.outcome)
    : study === "static"
    ? new StaticSolution(inner, stored.outcome)
    : new Snapshot(inner);
  if (solution instanceof StaticSolution) solution.refinements.push(...stored.refinements ?? []);
  return solution as AnySolution as Kind;
}

import { openArchive, writeArchive } from "../../numerics/archive.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { readBytes, readPath } from "../../numerics/files.ts";
import { discretise } from "../discretise.ts";
import { HarmonicSolution } from "../results/harmonic_solution.ts";
import type { ProbeOptions, Readings } from "../results/readings.ts";
import { innerOf, type RunRecord, Snapshot, Solution } from "../results/solution.ts";
import { StaticSolution } from "../results/static_solution.ts";
import { TransientSolution } from "../results/transient_solution.ts";
import type { StaticOutcome } from "../studies/static.ts";
import { type Account, accountsOf } from "../system/ledger.ts";
import { anglesOf, deviceOf, type Outline } from "./outline.ts";
import { stateCodec, type StoredState } from "./states.ts";

const FORMAT = { format: "remanence-solution", version: 1 };

interface Stored {
  study: "static" | "harmonic" | "transient" | "instant";
  outline: Outline;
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
export async function saveSolution(solution: Solution<unknown, unknown>, path: string | URL): Promise<void> {
  const place = "saveSolution", file = readPath(path, place);
  if (!(solution instanceof Solution)) {
    throw new InputError(`${place}: got ${show(solution)}. Give what solve returns.`);
  }
  const { readings, states, powers, memories, run } = innerOf(solution), accounts = namedAccounts(readings);
  const content: Partial<Stored> = {
    study: run
      ? "transient"
      : solution instanceof HarmonicSolution
      ? "harmonic"
      : solution instanceof StaticSolution
      ? "static"
      : "instant",
    outline: readings.outline,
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
  writeArchive(file, FORMAT, content, place);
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
  Kind extends Solution<unknown, unknown> = StaticSolution | HarmonicSolution | TransientSolution,
>(
  path: string | URL,
): Promise<Kind> {
  const file = readPath(path, "loadSolution");
  const stored = openArchive<Stored>(await readBytes(file, "loadSolution"), FORMAT, `loadSolution: ${file}`),
    { outline, study } = stored;
  const device = deviceOf(outline, stored.angles);
  const readings = discretise(device, outline, outline.probes as Record<string, ProbeOptions>, false, 1e-6),
    accounts = namedAccounts(readings);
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
  return solution as Solution<unknown, unknown> as Kind;
}

import { checkKeys, isList, POSITIVE, readChoice, readNumber } from "../numerics/arguments.ts";
import { ConvergenceError, InputError, show } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import { Work } from "../numerics/work.ts";
import { wire } from "./circuit/stamps.ts";
import { discretise, METHODS } from "./discretise.ts";
import { type Problem, readProblem } from "./problem/problem.ts";
import type { RegionNames } from "./problem/windings.ts";
import { HarmonicSolution } from "./results/harmonic_solution.ts";
import { phasorPowers } from "./results/losses.ts";
import type { ProbeOptions, Readings } from "./results/readings.ts";
import { channelsOf, Recorder } from "./results/recorder.ts";
import { innerOf, Solution } from "./results/solution.ts";
import { StaticSolution } from "./results/static_solution.ts";
import { TransientSolution } from "./results/transient_solution.ts";
import { Checkpoint, type CheckpointOptions } from "./storage/checkpoint.ts";
import { outlineOf } from "./storage/outline.ts";
import { solveHarmonic } from "./studies/harmonic.ts";
import {
  checkStudyKeys,
  EFFORT_KEYS,
  type EffortOptions,
  PERIODIC_KEYS,
  readCycle,
  readEffort,
  readFrequency,
  readSchedule,
  type TimeOptions,
  TRANSIENT_KEYS,
} from "./studies/options.ts";
import { type Ending, runInTime } from "./studies/run.ts";
import { restartOf, solveStart, type Start, STARTS } from "./studies/start.ts";
import type { Effort } from "./studies/static.ts";
import { Stepper } from "./studies/stepper.ts";
import { Ledger } from "./system/ledger.ts";
import { copyState, liveState } from "./system/state.ts";
import { System } from "./system/system.ts";

const STUDY_KEYS = {
  static: ["time", "start"],
  harmonic: ["frequency"],
  transient: [...TRANSIENT_KEYS, "start", "keep", "forces", "checkpoint"],
  periodic: [...PERIODIC_KEYS, "keep", "forces"],
};

/** What {@linkcode solve} gives for each study. */
export interface Solutions {
  static: StaticSolution;
  harmonic: HarmonicSolution;
  transient: TransientSolution;
  periodic: TransientSolution;
}

/** The options of {@linkcode solve}. */
export interface SolveOptions<Study extends keyof Solutions = keyof Solutions>
  extends EffortOptions, TimeOptions {
  study?: Study;
  method?: keyof typeof METHODS;
  order?: 1 | 2;
  probes?: Record<string, ProbeOptions>;
  forces?: readonly RegionNames[];
  keep?: boolean | number;
  start?: typeof STARTS[number] | StaticSolution | TransientSolution;
  time?: Quantity;
  checkpoint?: CheckpointOptions;
}

function readStart(start: SolveOptions["start"] = "switch-on", { device }: Readings): Start {
  if (!(start instanceof Solution)) return readChoice(start, STARTS, "solve: start");
  const { restart } = innerOf(start);
  if (restart && start.mesh.points.every((value, k) => value === device.mesh.points[k])) return restart;
  throw new InputError(
    "solve: start must be a whole static, transient or periodic solution on the same mesh. Solve for one first.",
  );
}

function failed(what: string, failure: string, partial?: unknown): ConvergenceError {
  return new ConvergenceError(
    `solve: ${what} did not converge: ${failure}. Check the sources and the materials, or try another lineSearch or ` +
      `more cuts.${partial ? " error.partial holds the best iterate and the history." : ""}`,
    { partial },
  );
}

function staticStudy(readings: Readings, options: SolveOptions, effort: Effort): StaticSolution {
  const { coupled } = readings,
    system = new System(coupled.terms),
    start = readStart(options.start, readings);
  const outcome = solveStart(
    coupled,
    system,
    effort,
    start,
    readNumber(options.time ?? 0, "s", "solve: time"),
    true,
  );
  if (outcome.failure) system.evaluateMaterials();
  const ledger = new Ledger(coupled, system),
    restart = outcome.failure ? undefined : restartOf(coupled, system);
  const inner = {
    readings,
    states: [copyState(liveState(system))],
    powers: ledger.measure(ledger.energies),
    restart,
    memories: typeof start === "object" ? start.memories : [],
  };
  const solution = new StaticSolution(inner, outcome);
  if (outcome.failure) throw failed("the static field", outcome.failure, solution);
  return solution;
}

function harmonicStudy(readings: Readings, frequency: number, effort: Effort): HarmonicSolution {
  const { states, ...outcome } = solveHarmonic(readings.coupled, frequency, effort);
  const powers = phasorPowers(readings.coupled, states, 2 * Math.PI * frequency);
  const solution = new HarmonicSolution({ readings, states, powers }, frequency, outcome);
  if (outcome.failure) throw failed("the harmonic field", outcome.failure, solution);
  return solution;
}

function timeStudy(
  readings: Readings,
  options: SolveOptions,
  effort: Effort,
  work: Work,
  frequency?: number,
): Promise<TransientSolution> {
  const { coupled } = readings,
    periodic = options.study === "periodic",
    { keep = false, forces = [] } = options;
  const plan = periodic ? readCycle(options, "solve") : readSchedule(options, "solve");
  const every = typeof keep === "boolean"
    ? keep ? 1 : Infinity
    : readNumber(keep, "", "solve: keep", { ...POSITIVE, whole: true });
  if (!isList(forces)) {
    throw new InputError(`solve: forces is ${show(forces)}. Give a list of regions, such as ["armature"].`);
  }
  const channels = channelsOf(readings, forces),
    system = new System(coupled.terms),
    start = periodic ? "rest" : readStart(options.start, readings);
  if (start === "static") wire(coupled.field, readings.device.elements, true);
  const { failure } = solveStart(coupled, system, effort, start, 0, start === "static");
  if (failure) throw failed("the field at t = 0", failure);
  const stepper = new Stepper(system, new Ledger(coupled, system), plan.integrator, effort);
  const recorder = new Recorder(
    stepper,
    channels,
    every,
    "end" in plan && frequency ? plan.end - 1 / frequency : 0,
  );
  const { methods, lineSearch } = effort.strategy;
  const settings = "end" in plan &&
    { ...plan, frequency, keep, forces, methods, lineSearch, tolerance: effort.tolerance };
  const checkpoint = settings && options.checkpoint !== undefined
    ? new Checkpoint(options.checkpoint, readings, stepper, recorder, settings)
    : undefined;
  const resultOf = (ending: Ending): TransientSolution => {
    const restart = ending.converged ? restartOf(coupled, system) : undefined;
    return new TransientSolution({ readings, restart, ...recorder.result({ ...ending, frequency }) });
  };
  return runInTime(stepper, plan, recorder, work, resultOf, checkpoint);
}

/**
 * Solves a 2D magnetic field with its windings and circuit. The problem has a `mesh`, a `depth` or
 * `symmetry: "axisymmetric"`, `regions`, `windings`, a `circuit` and `boundaries`; see docs/fields.md. The solution has
 * `current`, `voltage`, `linkage`, `probe`, `force`, `torque` and `losses`, and `plot` draws it.
 *
 * @param options.study "static" (default); "harmonic" or "periodic", with `frequency`; or "transient", with `end`.
 * @param options.step In seconds, or `steps`, their number. A transient without one chooses its own to an `accuracy`.
 * @param options.integrator "euler", "bdf2" or "sdirk".
 * @param options.method "fem" (default), or "scalar-potential". Also `order`, 1 or 2.
 * @param options.probes Named points, and search coils `{ from, to }`. Also `forces`, the bodies to follow in time.
 * @param options.keep Keeps the field at every step, or at every n-th, for `at` and animations.
 * @param options.start "switch-on" (default), "rest", "static", or an earlier solution to go on from.
 * @param options.checkpoint A file from which the same transient goes on if it was stopped; or `{ path, every }`.
 * @param options.lineSearch "energy" (default), "halving", "armijo" or "none". Also `iteration`, `fallback`,
 * `tolerance`, `maxIterations`, `cuts` and an abort `signal`.
 * @example
 * ```ts
 * const mesh = createMesh({
 *   air: circle({ radius: 0.04 }),
 *   core: circle({ radius: 0.03, innerRadius: 0.02 }),
 *   coil: circle({ radius: 0.01 }),
 * }, { refinement: 0.5 });
 * const run = await solve({
 *   mesh,
 *   depth: "10 mm",
 *   regions: { core: { material: preset("M330-50A") } },
 *   windings: { coil: { go: "coil", turns: 100, resistance: 2, voltage: (t) => 4 * Math.sin(314 * t) } },
 * }, { study: "transient", end: 0.02, step: 2e-4 });
 * plot(run);
 * ```
 */
export async function solve<Study extends keyof Solutions = "static">(
  problem: Problem,
  options: SolveOptions<Study> = {},
): Promise<Solutions[Study]> {
  const common = ["study", "method", "order", "probes", ...EFFORT_KEYS],
    studies = Object.keys(STUDY_KEYS) as (keyof Solutions)[];
  checkKeys(options, [...new Set([...common, ...Object.values(STUDY_KEYS).flat()])], "solve: the options");
  const study = readChoice(options.study ?? "static", studies, "solve: study");
  checkStudyKeys(options, study, STUDY_KEYS);
  const method = readChoice(
    options.method ?? "fem",
    Object.keys(METHODS) as (keyof typeof METHODS)[],
    "solve: method",
  );
  const frequency = study === "harmonic" || study === "periodic" || options.frequency !== undefined
    ? readFrequency(options, "solve")
    : undefined;
  const effort = readEffort(options, "solve");
  using work = new Work("Solving", options.signal);
  work.signal.throwIfAborted();

  const device = readProblem(problem, frequency);
  for (
    const { name } of device.regions.filter(({ reluctivity }) =>
      reluctivity && (study !== "harmonic" || method !== "fem")
    )
  ) {
    throw new InputError(
      `solve: regions.${name} has a reluctivity, which suits only a harmonic study by "fem". Give it a material.`,
    );
  }
  const order = readNumber(options.order ?? device.mesh.order, "", "solve: order", {
    atLeast: 1,
    atMost: 2,
    whole: true,
  });
  const outline = outlineOf(problem, device, method, order, options.probes);
  const readings = discretise(
    device,
    outline,
    options.probes,
    study === "static",
    Math.min(1e-5, effort.tolerance / 10),
  );
  if (study === "static") return staticStudy(readings, options, effort) as Solutions[Study];
  if (study === "harmonic") return harmonicStudy(readings, frequency!, effort) as Solutions[Study];
  return await timeStudy(readings, options, effort, work, frequency) as Solutions[Study];
}

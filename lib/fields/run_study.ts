/** Takes the equations of any method through a study, to its solution. */
import { isList, POSITIVE, readChoice, readNumber } from "../numerics/arguments.ts";
import { ConvergenceError, InputError, show } from "../numerics/errors.ts";
import type { Work } from "../numerics/work.ts";
import { wire } from "./circuit/stamps.ts";
import type { Settings } from "./discretise.ts";
import type { HeatingSolution } from "./heat/heating_solution.ts";
import { heatingStudy } from "./heat/heating.ts";
import { balanceHarmonics, replayPeriod } from "./studies/balance.ts";
import type { Motion } from "./problem/motion.ts";
import type { Region } from "./problem/regions.ts";
import { HarmonicSolution } from "./results/harmonic_solution.ts";
import { phasorPowers } from "./results/losses.ts";
import type { Reading, Readings } from "./results/readings.ts";
import { channelsOf, Recorder } from "./results/recorder.ts";
import { type AnySolution, innerOf, Solution } from "./results/solution.ts";
import { StaticSolution } from "./results/static_solution.ts";
import { TransientSolution } from "./results/transient_solution.ts";
import type { Plan, StudyOptions } from "./solve_options.ts";
import { Checkpoint } from "./storage/checkpoint.ts";
import { solveHarmonic } from "./studies/harmonic.ts";
import { readCycle, readSchedule } from "./studies/options.ts";
import { type Ending, runInTime } from "./studies/run.ts";
import { restartOf, solveStart, type Start, STARTS } from "./studies/start.ts";
import type { Effort } from "./studies/static.ts";
import { Stepper } from "./studies/stepper.ts";
import { Ledger } from "./system/ledger.ts";
import { copyState, liveState } from "./system/state.ts";
import { System } from "./system/system.ts";

export type Result = AnySolution | HeatingSolution<2 | 3>;

function readStart(start: StudyOptions["start"] = "switch-on", { device, outline }: Readings): Start {
  if (!(start instanceof Solution)) return readChoice(start, STARTS, "solve: start");
  const { restart } = innerOf(start);
  if (restart && (!outline || start.mesh.points.every((value, k) => value === device.mesh.points[k]))) {
    return restart;
  }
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

export function staticStudy(readings: Readings, options: StudyOptions, effort: Effort): StaticSolution {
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

function readRecording(
  readings: Readings,
  { keep = false, forces = [] }: StudyOptions,
): { every: number; channels: Map<string, Reading> } {
  const every = typeof keep === "boolean"
    ? keep ? 1 : Infinity
    : readNumber(keep, "", "solve: keep", { ...POSITIVE, whole: true });
  if (!isList(forces)) {
    throw new InputError(`solve: forces is ${show(forces)}. Give a list of regions, such as ["armature"].`);
  }
  return { every, channels: channelsOf(readings, forces) };
}

function balanceStudy(
  readings: Readings,
  frequency: number,
  options: StudyOptions,
  effort: Effort,
): TransientSolution {
  const highest = readNumber(options.harmonics ?? 7, "", "solve: harmonics", {
    atLeast: 1,
    atMost: 41,
    whole: true,
  });
  const { every, channels } = readRecording(readings, options),
    balance = balanceHarmonics(readings.coupled, frequency, highest, effort);
  if (balance.failure) throw failed("the harmonic balance", balance.failure);
  const recorder = replayPeriod(
    readings.coupled,
    balance,
    (stepper) => new Recorder(stepper, channels, every, 0),
  );
  const { harmonics, mismatch } = balance;
  return new TransientSolution({
    readings,
    ...recorder.result({ converged: true, frequency, periods: 1, mismatch, harmonics }),
  });
}

function timeStudy(
  readings: Readings,
  options: StudyOptions,
  effort: Effort,
  work: Work,
  frequency?: number,
): Promise<TransientSolution> {
  const { coupled } = readings,
    periodic = options.study === "periodic",
    { keep = false, forces = [] } = options;
  const plan = periodic ? readCycle(options, "solve") : readSchedule(options, "solve");
  const { every, channels } = readRecording(readings, options),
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

export function settingsOf({ study, effort }: Plan, { probes }: StudyOptions): Settings {
  return { probes, steady: study === "static", tolerance: Math.min(1e-5, effort.tolerance / 10) };
}

/** Refuses what suits only some studies and methods. */
export function checkSuited(
  { regions, motion, interfaces }: { regions: Region[]; motion?: Motion; interfaces: unknown[] },
  { study }: Plan,
  method: string,
  tying: string[],
): void {
  if (study === "heating" && !["fem", "fem-bem", "eddy-bem", "thin-shell"].includes(method)) {
    throw new InputError(`solve: "${method}" cannot follow temperatures. Use method: "fem".`);
  }
  for (const { name, reluctivity, surface, velocityAt } of regions) {
    const harmonic = (reluctivity || surface) && study !== "harmonic";
    if (
      !harmonic &&
      (["fem", "fem-bem"].includes(method) || (surface && method === "eddy-bem") ||
        !(reluctivity || surface || velocityAt))
    ) continue;
    const setting = reluctivity ? "reluctivity" : surface ? "surfaceImpedance" : "speed";
    throw new InputError(
      `solve: regions.${name} has a ${setting}, which suits only ${
        velocityAt ? "" : "a harmonic study by "
      }"fem". ` +
        (reluctivity ? "Give it a material." : "Leave it out, or use that."),
    );
  }
  if ((motion || interfaces.length > 0) && !tying.includes(method)) {
    throw new InputError(`solve: "${method}" cannot join meshes or move them. Use method: "${tying[0]}".`);
  }
  if (motion && !motion.rests && study !== "static" && study !== "transient") {
    throw new InputError(
      `solve: a part that moves needs study: "transient". For a ${study} study give only its position, or give a round ` +
        "conductor's region a speed.",
    );
  }
}

export function runStudy(
  readings: Readings,
  { study, frequency, effort }: Plan,
  options: StudyOptions,
  work: Work,
): Result | Promise<Result> {
  if (study === "static") return staticStudy(readings, options, effort);
  if (study === "harmonic") return harmonicStudy(readings, frequency!, effort);
  if (study === "harmonic-balance") return balanceStudy(readings, frequency!, options, effort);
  if (study === "heating") return heatingStudy(readings, frequency!, options, effort, work);
  return timeStudy(readings, options, effort, work, frequency);
}

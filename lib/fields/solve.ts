import { VolumeMesh } from "../mesh/volume/volume_mesh.ts";
import { readChoice, readNumber } from "../numerics/arguments.ts";
import { Work } from "../numerics/work.ts";
import { type ConductionOptions, type ConductionProblem, solveConduction } from "./conduction/conduction.ts";
import type { Conduction } from "./conduction/result.ts";
import { discretise, METHODS } from "./discretise.ts";
import { type Problem, readProblem } from "./problem/problem.ts";
import type { VolumeProblem } from "./problem/volume/volume_problem.ts";
import type { PlaneReadings } from "./results/plane_readings.ts";
import type { NetworkProblem } from "./reduced/network.ts";
import type { SectionProblem } from "./reduced/section.ts";
import { solveReduced } from "./reduced/solve_reduced.ts";
import type { Scan } from "./scan/result.ts";
import { type ScanOptions, type ScanProblem, solveScan } from "./scan/scan.ts";
import { checkSuited, type Result, runStudy, settingsOf } from "./run_study.ts";
import {
  type Plan,
  readChoices,
  readPlan,
  type ReducedSolveOptions,
  type Solutions,
  type SolveOptions,
  type VolumeSolveOptions,
} from "./solve_options.ts";
import { solveVolume } from "./solve_volume.ts";
import { outlineOf } from "./storage/outline.ts";

function planeReadings(problem: Problem, plan: Plan, options: SolveOptions): PlaneReadings {
  const method = readChoice(options.method ?? "fem", Object.keys(METHODS), "solve: method"),
    device = readProblem(problem, plan.frequency);
  checkSuited(device, plan, method, ["fem"]);
  const choices = readChoices(options, method, method === "virtual-elements" ? ["form"] : []);
  const order = readNumber(options.order ?? device.mesh.order, "", "solve: order", {
    atLeast: 1,
    atMost: method === "virtual-elements" ? 3 : 2,
    whole: true,
  });
  return discretise(
    device,
    { ...outlineOf(problem, device, method, order, options.probes), ...choices.form && { choices } },
    settingsOf(plan, options),
  );
}

/**
 * Solves a 2D or 3D magnetic field with its windings and circuit. The problem has a `mesh`, `regions`, `windings`, a
 * `circuit` and `boundaries`; see docs/fields.md and docs/fields-3d.md. The solution has
 * `current`, `voltage`, `linkage`, `probe`, `force`, `torque` and `losses`, and `plot` draws it.
 *
 * @param options.study "static" (default); "harmonic" or "periodic", with `frequency`; or "transient", with `end`. Also
 * "harmonic-balance", "heating" and "scan"; see docs/fast-methods.md.
 * @param options.step In seconds, or `steps`, their number. A transient without one chooses its own to an `accuracy`.
 * @param options.integrator "euler", "bdf2" or "sdirk".
 * @param options.method "fem" (default), or "scalar-potential"; or one of those in docs/methods.md. Also `order`.
 * @param options.solver In 3D: "auto" (default), "direct" or "iterative". Also `preconditioner`, `memory` and `adapt`.
 * @param options.probes Named points, and search coils `{ from, to }` or `{ loop }`. Also `forces`, the bodies to follow in time.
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
export function solve<Study extends keyof Solutions = "static">(
  problem: VolumeProblem,
  options?: VolumeSolveOptions<Study>,
): Promise<Solutions<3>[Study]>;
export function solve<Study extends keyof Solutions = "static">(
  problem: Problem,
  options?: SolveOptions<Study>,
): Promise<Solutions[Study]>;
export function solve<Study extends keyof Solutions = "static">(
  problem: NetworkProblem | SectionProblem,
  options?: ReducedSolveOptions<Study>,
): Promise<Solutions[Study]>;
export function solve(problem: ScanProblem, options: ScanOptions): Promise<Scan>;
export function solve(problem: ConductionProblem, options: ConductionOptions): Promise<Conduction>;
export async function solve(
  problem: Problem | VolumeProblem | NetworkProblem | SectionProblem | ScanProblem | ConductionProblem,
  given: SolveOptions | VolumeSolveOptions | ReducedSolveOptions | ScanOptions | ConductionOptions = {},
): Promise<Result | Scan | Conduction> {
  const has = (key: string): boolean => key in Object(problem), options = given as never;
  const inSpace = (problem as VolumeProblem)?.mesh instanceof VolumeMesh, plan = readPlan(options, inSpace);
  using work = new Work("Solving", given.signal);
  work.signal.throwIfAborted();
  if (plan.study === "conduction") return solveConduction(problem as ConductionProblem, options);
  if (inSpace) return await solveVolume(problem as VolumeProblem, plan, options, work);
  if (has("network") || has("section")) {
    return await solveReduced(problem as NetworkProblem, plan, options, work);
  }
  if (plan.study === "scan") return await solveScan(problem as ScanProblem, plan.frequency!, options, work);
  return await runStudy(planeReadings(problem as Problem, plan, options), plan, options, work);
}

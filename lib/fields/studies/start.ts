/** The state from which a study sets out. */
import { ConvergenceError, InputError } from "../../numerics/errors.ts";
import type { Coupled } from "../system/equations.ts";
import type { System } from "../system/system.ts";
import { measurePush } from "./moving.ts";
import { type Effort, fieldStage, solveCircuit, solveField, type StaticOutcome } from "./static.ts";

/** All that a later study needs to go on from a solution. */
export interface Restart {
  field: Float64Array;
  loads: Float64Array;
  /** Each branch's current and its capacitor's voltage. */
  branches: Map<string, [number, number]>;
  memories: Float64Array[];
  peakEnergy: number;
  /** The position and the speed of the part that moves. */
  moving?: [number, number];
}

export const STARTS = ["switch-on", "rest", "static"] as const;
export type Start = typeof STARTS[number] | Restart;

export function restartOf(
  { circuit }: Coupled,
  { x, fieldSize, loads, materials, peakEnergy }: System,
): Restart {
  return {
    field: x.slice(0, fieldSize),
    loads: loads.slice(0, fieldSize),
    branches: new Map(
      circuit.branches.map((
        { branch, current, capacitor },
      ) => [branch.name, [x[current], capacitor === undefined ? 0 : x[capacitor]]]),
    ),
    memories: materials.map(({ memory }) => memory.slice()),
    peakEnergy,
    moving: circuit.mover && [x[circuit.mover.position], x[circuit.mover.speed]],
  };
}

function resume(system: System, restart: Restart): void {
  const { materials } = system,
    fits = restart.field.length === system.fieldSize && restart.memories.length === materials.length &&
      materials.every(({ memory }, n) => memory.length === restart.memories[n].length);
  if (!fits) {
    throw new InputError(
      "solve: start is the solution of another problem. Keep its mesh, method, order, kinds of boundary and materials; " +
        "the sources and the circuit may change.",
    );
  }
  system.x.set(restart.field);
  materials.forEach(({ memory }, n) => memory.set(restart.memories[n]));
  system.peakEnergy = restart.peakEnergy;
}

function solveOwnWay(
  { field, circuit, terms }: Coupled,
  system: System,
  { strategy, tolerance }: Effort,
): StaticOutcome {
  const { x, force, targets } = system;
  for (const unknown of field.held) x[unknown] = targets[unknown];
  for (const { carrier, current, branch } of circuit.branches) {
    if (carrier !== undefined) x[carrier] = x[current];
    force[current] = branch.resistance * x[current];
  }
  const { products, ...outcome } = field.solveStatic!(
    x,
    force,
    strategy,
    tolerance,
    new Map(system.materials.map(({ points, memory }) => [points, memory])),
  );
  Object.assign(terms.solving!.report, { used: "iterative", iterations: products });
  system.magnetShare = 1;
  system.evaluateMaterials();
  system.commit();
  return { ...outcome, iterations: outcome.history.length - 1 };
}

/**
 * Solves and commits the static field at `time`. With `steady` the circuit is at its direct current; otherwise windings,
 * inductors and capacitors keep their initial values, and the rest of the circuit follows where that settles it.
 */
export function solveStart(
  coupled: Coupled,
  system: System,
  effort: Effort,
  start: Start,
  time: number,
  steady: boolean,
): StaticOutcome {
  const restart = typeof start === "object" ? start : undefined, { x } = system, kept = new Set<number>();
  if (restart) resume(system, restart);
  for (
    const { unknown, staticOnly } of steady && system.terms.resistance.length > 0 ? system.terms.anchors : []
  ) {
    if (staticOnly) x[unknown] = 0;
  }
  const before = x.slice(), loadsBefore = new Float64Array(system.size);
  loadsBefore.set(restart?.loads ?? []);
  for (const { branch, current, capacitor, linkage, emf } of coupled.circuit.branches) {
    const [initialCurrent, initialVoltage] = restart?.branches.get(branch.name) ??
      [branch.initialCurrent, branch.initialVoltage];
    x[current] = initialCurrent;
    if (restart) before[current] = initialCurrent;
    if (capacitor !== undefined) x[capacitor] = initialVoltage;
    if (emf !== undefined) kept.add(emf);
    if (!steady) kept.add(linkage || branch.inductance ? current : -1).add(capacitor ?? -1);
  }
  system.tau = Infinity;
  system.magnetShare = restart ? 1 : 0;
  system.setTime(time, start === "rest" ? 0 : 1);
  const motion = system.terms.mover?.motion;
  if (motion) {
    const [position, speed] = restart?.moving ?? [motion.start, motion.startSpeed];
    system.place(motion.path?.(time) ?? position, motion.path ? motion.startSpeed : speed);
  }
  if (restart && !steady) {
    // Eddy currents may still flow, so the field is no static one, and is taken as it stands.
    for (const unknown of system.terms.held) system.targets[unknown] = x[unknown];
    solveCircuit(system, effort, (unknown) => !kept.has(unknown));
    system.evaluateMaterials();
    system.force.set(system.loads);
    system.track();
    system.startIntegral(loadsBefore);
    return { history: [], iterations: 0 };
  }
  const failure = solveCircuit(system, effort, (unknown) => !kept.has(unknown));
  if (failure && steady) {
    throw new ConvergenceError(`solve: the circuit has no direct current: ${failure}. Check its elements.`);
  }
  for (const { follower, current } of coupled.circuit.branches) {
    if (follower !== undefined) before[follower] = x[current];
  }
  if (coupled.field.solveStatic) return solveOwnWay(coupled, system, effort);
  const outcome = solveField(system, fieldStage(system, effort), effort, before, loadsBefore);
  system.startIntegral(system.loads);
  if (motion && !outcome.failure) measurePush(system);
  return outcome;
}

import {
  createStep,
  DEFAULT_REVERSALS,
  FIELD_UNITS,
  type Material,
  ReversalOverflow,
} from "../../materials/contract.ts";
import { lamination, splitLamination } from "../../materials/lamination.ts";
import { readMaterial, typicalFieldOf } from "../../materials/model.ts";
import { checkKeys, oneKeyOf, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { ConvergenceError, InputError } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { Work } from "../../numerics/work.ts";
import { wire } from "../circuit/stamps.ts";
import { gradedEnds, type Line, lineElements, type Section } from "../methods/line.ts";
import { mediumOf } from "../problem/regions.ts";
import { type Drive, readSource } from "../problem/source.ts";
import type { Schedule } from "../studies/march.ts";
import {
  EFFORT_KEYS,
  type EffortOptions,
  PERIODIC_KEYS,
  readCycle,
  readEffort,
  readFrequency,
  readSchedule,
  type TimeOptions,
  TRANSIENT_KEYS,
} from "../studies/options.ts";
import type { Cycle } from "../studies/periodic/find.ts";
import { runInTime } from "../studies/run.ts";
import { solveStart } from "../studies/start.ts";
import type { Effort } from "../studies/static.ts";
import { type Integrator, Stepper } from "../studies/stepper.ts";
import { couple } from "../system/equations.ts";
import { Ledger } from "../system/ledger.ts";
import { System } from "../system/system.ts";
import { DepthRecorder, SkinEffect } from "./result.ts";

/** The options of {@linkcode skinEffect}. */
export interface SkinEffectOptions extends EffortOptions, TimeOptions {
  thickness?: Quantity;
  radius?: Quantity;
  conductivity: Quantity;
  excess?: number;
  bPeak?: Quantity;
  hPeak?: Quantity;
  b?: Drive;
  h?: Drive;
  cells?: number;
}

type Plan = (Schedule | Cycle) & { integrator: Integrator };

const DRIVES = ["bPeak", "hPeak", "b", "h"] as const;
const KEYS = [
  "thickness",
  "radius",
  "conductivity",
  "excess",
  "cells",
  ...DRIVES,
  ...TRANSIENT_KEYS,
  ...PERIODIC_KEYS,
  ...EFFORT_KEYS,
];

/** The steepest slope of the initial curve in H/m, which sets the thinnest skin. */
function steepestSlope(material: Material): number {
  const law = splitLamination(material).inner.law({ dimension: 1, input: "b" }),
    step = createStep(1, law.stateSize);
  step.trial = step.committed;
  let steepest = 0;
  for (let b = 1e-3; b < 2 && Math.abs(step.output[0]) < 10 * typicalFieldOf(material); b *= 1.3) {
    step.input[0] = b;
    law.update(step);
    steepest = Math.max(steepest, Math.min(1, Math.abs(1 / step.tangent[0])));
  }
  return steepest;
}

/** Nested reversals that outgrow a Preisach model's memory restart the run with more. */
async function run(
  section: Section,
  line: Line,
  plan: Plan,
  effort: Effort,
  work: Work,
): Promise<SkinEffect> {
  for (let reversals = DEFAULT_REVERSALS;; reversals *= 8) {
    const coupled = couple(line, wire(line, [], false), {
        tolerance: Math.max(1e-13, effort.tolerance / 100),
        reversals,
      }),
      system = new System(coupled.terms);
    const { failure } = solveStart(coupled, system, effort, "rest", 0, false);
    if (failure) {
      throw new ConvergenceError(
        `skinEffect: the field at t = 0 did not converge: ${failure}. Check the material.`,
      );
    }
    const stepper = new Stepper(system, new Ledger(coupled, system), plan.integrator, effort),
      recorder = new DepthRecorder(section, coupled, stepper);
    try {
      return await runInTime(
        stepper,
        plan,
        recorder,
        work,
        ({ converged }) =>
          new SkinEffect(recorder, converged, "period" in plan ? 1 / plan.period : undefined),
      );
    } catch (error) {
      if (!(error instanceof ReversalOverflow)) throw error;
    }
  }
}

function coarser(plan: Plan): Plan {
  if ("period" in plan) return { ...plan, steps: Math.ceil(plan.steps / 2) };
  return { ...plan, step: Math.min(plan.end, 2 * plan.step), accuracy: plan.accuracy && 8 * plan.accuracy };
}

/**
 * Eddy currents with skin effect in a lamination, a plate or a rod of any material, in a field along it. It gives the
 * periodic state, with `power` in W/m³, its parts as `losses`, its `error`, the measurable `loop`, and depth profiles.
 *
 * @param options.thickness Of a sheet or a plate, with the same field on both faces. A rod has a `radius` instead.
 * @param options.conductivity In S/m. `excess` adds Bertotti's field at each depth, as in `lamination`.
 * @param options.bPeak The peak of a sine in the mean B; or `hPeak`, in the surface H. Also `frequency`.
 * @param options.b Any other drive, as a function of time or `{ t, values }`; or `h`.
 * @param options.end Gives the transient from rest up to this time, with `step` and `integrator` as in `solve`.
 * @param options.cells Second-order cells from the centre to the surface. Default 48, with 600 `steps` a period.
 * @example
 * ```ts
 * const sheet = await skinEffect(preset("M330-50A"), { thickness: "0.5 mm", conductivity: 2.03e6, bPeak: 1, frequency: 400 });
 * plot(sheet, { kind: "profile" });
 * ```
 */
export async function skinEffect(material: Material, options: SkinEffectOptions): Promise<SkinEffect> {
  const place = "skinEffect";
  readMaterial(material, `${place}: the material`);
  checkKeys(options, [...new Set(KEYS)], place);
  if (splitLamination(material).eddyField?.classical) {
    throw new InputError(
      `${place}: a lamination has its eddy currents already. Give its own material, and its excess.`,
    );
  }
  const size = oneKeyOf(options, ["thickness", "radius"], place), round = size === "radius";
  const section = {
    round,
    reach: readNumber(options[size], "m", `${place}: ${size}`, POSITIVE) / (round ? 1 : 2),
  };
  const conductivity = readNumber(options.conductivity, "S/m", `${place}: conductivity`, POSITIVE);
  const key = oneKeyOf(options, DRIVES, place), field = key[0] as "b" | "h", unit = FIELD_UNITS[field];
  const frequency = options.end !== undefined && key === field && options.frequency === undefined
    ? undefined
    : readFrequency(options, place);
  const given = key === field
    ? options[key]
    : { peak: readNumber(options[key], unit, `${place}: ${key}`, POSITIVE), phase: -Math.PI / 2 };
  const source = readSource(given, unit, `${place}: ${key}`, frequency);
  const plan = options.end === undefined ? readCycle(options, place, 600) : readSchedule(options, place);
  const effort = readEffort({ ...options, tolerance: options.tolerance ?? 1e-7 }, place);
  const cells = 2 *
    Math.ceil(
      readNumber(options.cells ?? 48, "", `${place}: cells`, { atLeast: 2, atMost: 1e4, whole: true }) / 2,
    );
  const medium = mediumOf(
    size === "radius" ? "rod" : "plate",
    options.excess === undefined ? material : lamination(material, { classical: 0, excess: options.excess }),
    conductivity,
  );

  const fastest = "period" in plan ? plan.period : 50 * plan.step,
    skin = Math.sqrt(fastest / (Math.PI * conductivity * steepestSlope(material)));
  const ends = gradedEnds(section, cells, 8 * skin / cells),
    lineOn = (nodes: number[]): Line => lineElements(section, nodes, medium, { field, source });
  using work = new Work("Solving the skin effect", options.signal);
  const result = await run(section, lineOn(ends), plan, effort, work);
  const rough = await run(section, lineOn(ends.filter((_, n) => n % 2 === 0)), coarser(plan), effort, work)
    .catch((error) => {
      if (!(error instanceof ConvergenceError)) throw error;
    });
  if (rough) {
    result.error = result.power &&
      Math.abs(rough.power / result.power - 1) / (plan.integrator === "euler" ? 1 : 3);
  }
  return result;
}

import { NOT_NEGATIVE, POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Iteration, ITERATIONS } from "../../numerics/newton/iteration.ts";
import { ITERATION_KEYS, type IterationOptions, readStrategy } from "../../numerics/newton/settings.ts";
import type { Quantity } from "../../numerics/units.ts";
import type { Schedule } from "./march.ts";
import type { Cycle } from "./periodic/find.ts";
import type { Effort } from "./static.ts";
import { type Integrator, INTEGRATORS } from "./stepper.ts";

/** How hard, and by what means, the nonlinear equations are solved. */
export interface EffortOptions extends IterationOptions {
  iteration?: Iteration;
  cuts?: number;
  signal?: AbortSignal;
}

export interface TimeOptions {
  end?: Quantity;
  step?: Quantity;
  steps?: number;
  frequency?: Quantity;
  integrator?: Integrator;
  adaptive?: boolean;
  accuracy?: number;
  maxPeriods?: number;
}

export const EFFORT_KEYS = [...ITERATION_KEYS, "iteration", "cuts", "signal"];
export const TRANSIENT_KEYS = ["end", "step", "steps", "frequency", "integrator", "adaptive", "accuracy"];
export const PERIODIC_KEYS = ["frequency", "step", "steps", "integrator", "accuracy", "maxPeriods"];

const COUNT = { ...POSITIVE, whole: true }, MOST_STEPS = 1e8;

export function readEffort(options: EffortOptions, place: string): Effort {
  const iteration = readChoice(options.iteration ?? "newton", ITERATIONS, `${place}: iteration`);
  return {
    strategy: readStrategy(iteration, options, {
      lineSearch: "energy",
      fallback: ["picard", "polarisation"],
      maxIterations: 50,
    }, place),
    tolerance: readNumber(options.tolerance ?? 1e-5, "", `${place}: tolerance`, {
      atLeast: 1e-12,
      atMost: 0.1,
    }),
    cuts: readNumber(options.cuts ?? 8, "", `${place}: cuts`, { ...NOT_NEGATIVE, atMost: 30, whole: true }),
  };
}

export function readFrequency(options: TimeOptions, place: string): number {
  return readNumber(options.frequency, "Hz", `${place}: frequency`, POSITIVE);
}

/** From `step`, or from `steps` over a span. */
function readStep({ step, steps }: TimeOptions, span: number, place: string): number | undefined {
  if (step !== undefined && steps !== undefined) {
    throw new InputError(`${place}: step and steps are given together. Give one.`);
  }
  if (steps !== undefined) {
    return span / readNumber(steps, "", `${place}: steps`, { ...COUNT, atMost: MOST_STEPS });
  }
  if (step !== undefined) {
    return readNumber(step, "s", `${place}: step`, { atLeast: span / MOST_STEPS, atMost: span * (1 + 1e-9) });
  }
}

const readAccuracy = (value: number, place: string): number =>
  readNumber(value, "", `${place}: accuracy`, { ...POSITIVE, below: 1 });

/** With a step, the default is BDF2. Without one it is SDIRK, which chooses its own. */
export function readSchedule(options: TimeOptions, place: string): Schedule & { integrator: Integrator } {
  const end = readNumber(options.end, "s", `${place}: end`, POSITIVE), given = readStep(options, end, place);
  const preferred = given === undefined || options.adaptive || options.accuracy !== undefined
    ? "sdirk"
    : "bdf2";
  const integrator = readChoice(options.integrator ?? preferred, INTEGRATORS, `${place}: integrator`);
  const adaptive = options.adaptive ?? integrator === "sdirk";
  if (adaptive ? integrator !== "sdirk" : options.accuracy !== undefined) {
    throw new InputError(
      `${place}: only adaptive "sdirk" chooses its steps to an accuracy. Use that, or give only a step.`,
    );
  }
  if (!adaptive && given === undefined) {
    throw new InputError(`${place}: step is missing. Give it in seconds, or use integrator: "sdirk".`);
  }
  const step = given ??
    Math.min(
      end / 100,
      options.frequency === undefined ? Infinity : 1 / (40 * readFrequency(options, place)),
    );
  return {
    end,
    step,
    integrator,
    accuracy: adaptive ? readAccuracy(options.accuracy ?? 1e-4, place) : undefined,
  };
}

export function readCycle(
  options: TimeOptions,
  place: string,
  steps = 200,
): Cycle & { integrator: Integrator } {
  const period = 1 / readFrequency(options, place), step = readStep(options, period, place);
  return {
    period,
    steps: readNumber(
      step ? Math.ceil(period / step - 1e-6) : steps,
      "",
      `${place}: the number of steps in a period`,
      { atLeast: 4 },
    ),
    integrator: readChoice(options.integrator ?? "bdf2", ["euler", "bdf2"], `${place}: integrator`),
    accuracy: readAccuracy(options.accuracy ?? 1e-3, place),
    maxPeriods: readNumber(options.maxPeriods ?? 40, "", `${place}: maxPeriods`, { atLeast: 2, whole: true }),
  };
}

/** Refuses a key that another study would take, by saying so. */
export function checkStudyKeys(options: object, study: string, keys: Record<string, string[]>): void {
  for (const key of Object.keys(options).filter((key) => !keys[study].includes(key))) {
    const suited = Object.keys(keys).filter((other) => keys[other].includes(key));
    if (suited.length > 0) {
      throw new InputError(
        `solve: a ${study} study takes no ${key}. Leave it out, or give study: "${suited.join('" or "')}".`,
      );
    }
  }
}

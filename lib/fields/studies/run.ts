/** Runs a study in time to its end, or as far as it gets. */
import type { Work } from "../../numerics/work.ts";
import { march, type Observer, type Schedule } from "./march.ts";
import { type Cycle, findPeriodic } from "./periodic/find.ts";
import type { Stepper } from "./stepper.ts";

export interface Ending {
  converged: boolean;
  periods?: number;
  mismatch?: number;
}

/** Whatever stops the run, the error's `partial` is the result of the steps that were done. */
export async function keepingPartial(run: () => Promise<void>, partial: () => unknown): Promise<void> {
  try {
    await run();
  } catch (error) {
    if (!(error instanceof Error) || !Object.isExtensible(error)) throw error;
    Reflect.defineProperty(error, "partial", { value: partial(), configurable: true });
    if (error.name === "ConvergenceError") error.message += " error.partial holds the steps that were done.";
    throw error;
  }
}

export async function runInTime<Result>(
  stepper: Stepper,
  plan: Schedule | Cycle,
  observer: Observer,
  work: Work,
  resultOf: (ending: Ending) => Result,
  checkpoint?: { resume(): boolean; tend(): void; remove(): void },
): Promise<Result> {
  let ending: Ending = { converged: true };
  const resumed = checkpoint?.resume();
  await keepingPartial(async () => {
    if ("period" in plan) ending = { ...ending, ...await findPeriodic(stepper, plan, observer, work) };
    else {
      if (!resumed) observer.begin();
      for (const _ of march(stepper, plan)) {
        observer.step();
        checkpoint?.tend();
        await work.pause(stepper.time / plan.end);
      }
      checkpoint?.remove();
    }
  }, () => resultOf({ converged: false }));
  return resultOf(ending);
}

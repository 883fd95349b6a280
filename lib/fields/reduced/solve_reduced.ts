import { readChoice } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Work } from "../../numerics/work.ts";
import { type Result, runStudy, settingsOf } from "../run_study.ts";
import type { Plan, ReducedSolveOptions } from "../solve_options.ts";
import { type NetworkProblem, networkReadings } from "./network.ts";
import { type SectionProblem, sectionReadings } from "./section.ts";

const STUDIES = {
  network: ["static", "harmonic", "transient", "periodic", "harmonic-balance"],
  section: ["harmonic", "transient", "periodic"],
};

/** Their fields are small, so a run keeps all. */
export function solveReduced(
  problem: NetworkProblem | SectionProblem,
  plan: Plan,
  options: ReducedSolveOptions,
  work: Work,
): Result | Promise<Result> {
  const kind = "network" in problem ? "network" : "section", settings = settingsOf(plan, options);
  if (!STUDIES[kind].includes(plan.study)) {
    throw new InputError(
      `solve: a ${kind} has no ${plan.study} study. Give study: ${
        STUDIES[kind].map((study) => `"${study}"`).join(" or ")
      }.`,
    );
  }
  for (const key of ["order", "checkpoint"]) {
    if (key in options) throw new InputError(`solve: a ${kind} takes no ${key}. Leave it out.`);
  }
  if (kind === "network") {
    readChoice(
      options.method ?? "reluctance-network",
      ["reluctance-network"],
      "solve: the method of a network",
    );
  }
  const readings = "network" in problem
    ? networkReadings(problem, settings, plan.frequency)
    : sectionReadings(problem, options.method, settings, plan.frequency);
  return runStudy(readings, plan, { keep: true, ...options }, work);
}

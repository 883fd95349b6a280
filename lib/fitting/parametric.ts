/** Fits any model with a few parameters: a seeded search, then the uncertainty of what it found. */
import { availableParallelism } from "node:os";
import { THICKNESS } from "../materials/lamination.ts";
import { readMaterial } from "../materials/model.ts";
import { loopName } from "../measurement/loop.ts";
import { readChoice, readNumber, readSamples } from "../numerics/arguments.ts";
import { ConvergenceError, InputError } from "../numerics/errors.ts";
import { readConstraints, readValues } from "./constraints.ts";
import { toEstimates } from "./estimates.ts";
import { familyOf, type FamilySpec, STATIC_FAMILIES } from "./families/index.ts";
import { Coordinates } from "./family.ts";
import type { FitRequest, Identification, Identifier } from "./identification.ts";
import { Objective } from "./objective.ts";
import { search } from "./search.ts";
import { covarianceAt } from "./uncertainty.ts";

const COUNT = { atLeast: 1, atMost: 1e4, whole: true };

/** Samples times parameters, below which a fit ends before a worker has started and compiled its code. */
const LEAST_SHARED_WORK = 4000;

function readSpec({ kind, options, loops }: FitRequest): FamilySpec {
  const { form, terms, pinning, material, thickness } = options, spec: FamilySpec = { kind };
  if (form !== undefined) spec.form = readChoice(form, ["venkataraman", "1986"], "fit: form");
  if (terms !== undefined) spec.terms = readNumber(terms, "", "fit: terms", { ...COUNT, atMost: 2 });
  if (pinning !== undefined) spec.pinning = Array.from(readSamples(pinning, "A/m", "fit: pinning"));
  if (thickness !== undefined) spec.thickness = readNumber(thickness, "m", "fit: thickness", THICKNESS);
  if (typeof material === "string") {
    spec.material = readChoice(material, Object.keys(STATIC_FAMILIES), "fit: material");
  } else if (material !== undefined) spec.material = readMaterial(material, "fit: material");
  const untimed = kind === "lamination" ? loops.findIndex(({ t }) => !t) : -1;
  if (untimed < 0) return spec;
  throw new InputError(
    `fit: ${
      loopName(loops[untimed], untimed)
    } has no time scale, which a lamination needs. Give it a frequency.`,
  );
}

async function identify(request: FitRequest): Promise<Identification> {
  const { options, objective, loops, weights, work } = request,
    spec = readSpec(request),
    balanced = objective === "balanced";
  const family = familyOf(spec, loops),
    { lossless = false } = family,
    constraints = readConstraints(options, family.parameters, "fit");
  const coordinates = new Coordinates(family.parameters, constraints);
  const input = balanced ? family.input : objective === "b" ? "h" as const : "b" as const;
  const settings = { input, balanced, lossless, weights };
  const initial = options.initial && readValues(options.initial, family.parameters, "fit: initial");
  const complete = coordinates.free.every(({ name }) => initial && name in initial);
  const small =
    loops.reduce((count, { h }) => count + h.length, 0) * coordinates.free.length < LEAST_SHARED_WORK &&
    input === "h";
  const threads = readNumber(
    options.workers ?? (small ? 1 : Math.min(8, availableParallelism())),
    "",
    "fit: workers",
    {
      ...COUNT,
      atMost: 256,
    },
  );

  const { x, cost, converged } = await search({ spec, loops, settings, constraints }, family, coordinates, {
    seed: readNumber(options.seed ?? 0, "", "fit: seed", { atLeast: 0, whole: true }),
    starts: readNumber(options.starts ?? (complete ? 1 : family.starts), "", "fit: starts", COUNT),
    // A model object cannot be sent to a worker, and leaves only two linear unknowns anyway.
    threads: typeof spec.material === "object" ? 1 : threads,
    initial,
  }, work);
  if (cost === Infinity) {
    throw new ConvergenceError(
      `fit: no ${spec.kind} model that was tried settles on these loops. Check their units, or give initial.`,
    );
  }
  const covariance = covarianceAt(new Objective(loops, settings), family, coordinates, x);
  return {
    model: family.build(coordinates.decode(x)),
    method: `least squares on ${
      !balanced ? `error${objective.toUpperCase()}` : lossless ? "shape" : "shape and loss"
    }`,
    estimates: toEstimates(coordinates, x, covariance),
    converged,
  };
}

const KEYS = ["fixed", "bounds", "initial", "starts"];

export const PARAMETRIC: Record<string, Identifier> = {
  ...Object.fromEntries(
    Object.entries(STATIC_FAMILIES).map(([kind, { keys }]) => [kind, { keys: [...KEYS, ...keys], identify }]),
  ),
  lamination: { keys: [...KEYS, "material", "thickness", "form", "terms", "pinning"], identify },
};

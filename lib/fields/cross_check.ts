import { VolumeMesh } from "../mesh/volume/volume_mesh.ts";
import { extent, peak } from "../numerics/arrays.ts";
import { Complex } from "../numerics/complex.ts";
import { ConvergenceError, InputError, show } from "../numerics/errors.ts";
import { Conduction } from "./conduction/result.ts";
import { HeatingSolution } from "./heat/heating_solution.ts";
import { VOLUME_METHODS } from "./methods/volume/methods.ts";
import { isAir } from "./methods/volume/parts.ts";
import { readRegions } from "./problem/regions.ts";
import type { VolumeProblem } from "./problem/volume/volume_problem.ts";
import { SECTION_METHODS } from "./reduced/section.ts";
import type { HarmonicSolution } from "./results/harmonic_solution.ts";
import { innerOf } from "./results/solution.ts";
import { solve } from "./solve.ts";

/** A method, with any options of its own. */
export type Candidate = { method: string } & Record<string, unknown>;

/** What one method gave, and what it took. */
export interface Answer {
  method: string;
  values: Record<string, number>;
  unknowns: number;
  seconds: number;
  solution: unknown;
}

/** The result of {@linkcode crossCheck}. */
export class CrossCheck {
  /** For each quantity, the distance between the extremes as a share of the larger. It needs two answers. */
  readonly spread: Record<string, number>;

  constructor(readonly answers: Answer[], readonly refusals: { method: string; reason: string }[]) {
    this.spread = Object.fromEntries(
      (answers.length > 1 ? Object.keys(answers[0].values) : []).map((quantity) => {
        const values = answers.flatMap((answer) => answer.values[quantity] ?? []),
          [least, greatest] = extent(values);
        return [quantity, (greatest - least) / (peak(values) || 1)];
      }),
    );
  }
}

function candidatesFor(problem: Record<string, unknown>, study: unknown): Candidate[] {
  const named = (...methods: string[]): Candidate[] => methods.map((method) => ({ method }));
  if (study === "conduction") {
    return [{ method: "geometric" }, { method: "geometric", form: "mixed" }, { method: "curved-faces" }];
  }
  if ("network" in problem) return named("reluctance-network");
  if ("section" in problem) return named(...Object.keys(SECTION_METHODS));
  if (!(problem.mesh instanceof VolumeMesh)) {
    return [...named("fem", "scalar-potential", "virtual-elements"), {
      method: "virtual-elements",
      form: "mixed",
    }];
  }
  // The nodal method is a baseline, and without eddy currents T-Ω is the scalar potential.
  return named(
    ...Object.keys(VOLUME_METHODS).filter((method) =>
      method !== "nodal" && (method !== "t-omega" || study !== "static")
    ),
  );
}

/** Without air, finite elements would put the boundaries on the matter itself, which is another problem. */
function lacksAir({ mesh, regions, boundaries, windings }: VolumeProblem): boolean {
  const sources = [...Object.values(windings ?? {}), ...Object.values(boundaries ?? {})];
  return mesh instanceof VolumeMesh &&
    !readRegions(mesh, regions).some((region) => isAir(region) && region.cells.length > 0) &&
    sources.every((own) => own !== "flux-wall" && own !== "flux-gate");
}

/** Phasors and series count by their peaks. */
function valuesOf(solution: unknown): Pick<Answer, "values" | "unknowns"> {
  if (solution instanceof Conduction) {
    return { values: { "power (W)": solution.power }, unknowns: solution.unknowns };
  }
  if (solution instanceof HeatingSolution) {
    return {
      values: {
        "highest temperature (K)": peak(solution.hottest),
        "heat (J)": solution.balance.supplied.at(-1)!,
      },
      unknowns: solution.readings.coupled.terms.kinds.length,
    };
  }
  const field = solution as HarmonicSolution,
    { probes, searchCoils, coupled } = innerOf(field).readings,
    loss = field.losses().total;
  const size = (value: unknown): number =>
    value instanceof Complex ? value.abs : typeof value === "number" ? value : peak(value as Float64Array);
  const entries = [
    ...coupled.circuit.branches.filter(({ linkage }) => linkage).map(({ branch: { name, current } }) =>
      current
        ? [`linkage of ${name} (Wb)`, field.linkage(name)]
        : [`current in ${name} (A)`, field.current(name)]
    ),
    ...Array.from(probes.keys(), (name) => [`|B| at ${name} (T)`, field.probe(name).b]),
    ...Array.from(searchCoils.keys(), (name) => [`flux through ${name} (Wb)`, field.flux(name)]),
    ...loss ? [["loss (W)", loss]] : [],
  ];
  if (entries.length === 0) {
    throw new InputError("crossCheck: there is no winding or loss to compare. Give probes.");
  }
  return {
    values: Object.fromEntries(entries.map(([name, value]) => [name, size(value)])),
    unknowns: field.unknowns,
  };
}

/**
 * Solves a problem by every method that can do it, and tabulates the linkages, the losses and the probes, with their
 * `spread` and each method's cost. All share the mesh, so the spread does not show an error of the geometry.
 *
 * @param study The options of `solve`. Its `methods` may list the ones to try, each a name or `{ method, order, … }`.
 * @example
 * ```ts
 * const mesh = createMesh({ air: circle({ radius: 0.1 }), wire: circle({ radius: 0.01 }) });
 * (await crossCheck({ mesh, windings: { wire: { go: "wire", current: 100 } } })).spread;
 * ```
 */
export async function crossCheck(
  problem: object,
  study: { methods?: readonly (string | Candidate)[] } & Record<string, unknown> = {},
): Promise<CrossCheck> {
  if (typeof problem !== "object" || !problem || typeof study !== "object" || !study) {
    throw new InputError(
      `crossCheck: got ${show([problem, study])}. Give a problem and a study, as for solve.`,
    );
  }
  const { methods, ...options } = study,
    answers: Answer[] = [],
    refusals: (CrossCheck["refusals"][0] & { error?: Error })[] = [];
  if (
    "method" in options || options.study === "scan" ||
    (methods !== undefined && !(Array.isArray(methods) && methods.length > 0 && methods.every(Boolean)))
  ) {
    throw new InputError(
      "crossCheck: it chooses the methods, or takes a list of them under methods; a scan has only one. Leave method out.",
    );
  }
  const candidates = methods?.map((own) => typeof own === "string" ? { method: own } : own) ??
    candidatesFor(problem as never, options.study ?? "static");
  const open = !methods && options.study !== "conduction" && lacksAir(problem as VolumeProblem);
  for (const candidate of candidates) {
    const method = Object.entries(candidate).map(([key, value]) =>
        key === "method" ? value : `${key} ${value}`
      ).join(", "),
      started = performance.now();
    if (open && !VOLUME_METHODS[candidate.method as keyof typeof VOLUME_METHODS].open) {
      refusals.push({ method, reason: "It needs a mesh of the air." });
      continue;
    }
    const solution = await solve(problem as VolumeProblem, { ...options, ...candidate } as never).catch(
      (error) => {
        if (!(error instanceof InputError || error instanceof ConvergenceError)) throw error;
        refusals.push({ method, reason: error.message.replace(/^solve: /, ""), error });
      },
    );
    if (solution) {
      answers.push({
        method,
        seconds: (performance.now() - started) / 1000,
        ...valuesOf(solution),
        solution,
      });
    }
  }
  if (answers.length === 0) throw refusals.find(({ error }) => error)!.error;
  return new CrossCheck(answers, refusals.map(({ method, reason }) => ({ method, reason })));
}

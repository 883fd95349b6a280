/** The choices that a field in space needs before its study: the method, the order, the solver, and whether it fits. */
import { inTetrahedra, straightened } from "../mesh/volume/draft.ts";
import { hasThinCells } from "../mesh/volume/volume_validity.ts";
import { readChoice, readNumber } from "../numerics/arguments.ts";
import { sum } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import { formatBytes, memoryLimit } from "../numerics/memory.ts";
import { HIERARCHIES } from "../numerics/sparse/hierarchy.ts";
import type { Work } from "../numerics/work.ts";
import { refineAdaptively } from "./adapt.ts";
import { discretiseVolume } from "./discretise.ts";
import { warnOfCutCoils } from "./methods/volume/free_coils.ts";
import { VOLUME_METHODS, type VolumeMethodEntry, type VolumeMethodName } from "./methods/volume/methods.ts";
import { readRegions, type Region } from "./problem/regions.ts";
import { readVolumeProblem, type VolumeProblem } from "./problem/volume/volume_problem.ts";
import { readMotion } from "./problem/motion.ts";
import type { VolumeReadings } from "./results/volume/volume_readings.ts";
import { checkSuited, type Result, runStudy, settingsOf, staticStudy } from "./run_study.ts";
import { isAir } from "./methods/volume/parts.ts";
import { type Plan, readChoices, type VolumeSolveOptions } from "./solve_options.ts";
import { volumeOutlineOf } from "./storage/outline.ts";
import { type LinearSettings, SOLVERS } from "./system/solving.ts";

/** The bytes for each entry of a cell's matrix, with all its copies and the preconditioner; and for each cell. */
const ENTRY_BYTES = { real: 36, complex: 62 }, CELL_BYTES = 700, START_BYTES = 1.5e8;

/** What an iterative solution takes. The direct solver checks its own need once it has ordered the matrix. */
function estimateBytes(
  { mesh }: VolumeProblem,
  regions: Region[],
  method: VolumeMethodEntry,
  order: number,
  cut: boolean,
  complex: boolean,
): number {
  return START_BYTES + sum(regions.map(({ cells, conductivity, affine, proportional }) => {
    const counts = Map.groupBy(cells, (cell) => mesh.starts[cell + 1] - mesh.starts[cell]);
    const entry = (complex ? ENTRY_BYTES.complex : ENTRY_BYTES.real) *
      (complex && regions.some((other) => !other.proportional) ? 3 : 1);
    return sum(Array.from(counts, ([corners, { length }]) => {
      const sets = method.demands(order, cut ? 4 : corners, conductivity > 0),
        widest = Math.max(...sets.map(([width]) => width));
      const points = sum(sets.map(([width, count]) => count * (24 * width + 32))) +
        (affine && proportional ? 0 : 600 * sets[0][1]);
      return length * (cut ? [1, 3, 6][corners / 2 - 2] : 1) * (CELL_BYTES + points + entry * widest ** 2);
    }));
  }));
}

function readLinear(options: VolumeSolveOptions, { study }: Plan, regions: Region[]): LinearSettings {
  const { solver, preconditioner, memory } = options, linear = regions.every(({ affine }) => affine);
  if (preconditioner !== undefined && solver === "direct") {
    throw new InputError(
      'solve: the direct solver takes no preconditioner. Leave that out, or give solver: "iterative".',
    );
  }
  return {
    solver: solver === undefined ? undefined : readChoice(solver, SOLVERS, "solve: solver"),
    preconditioner: preconditioner === undefined
      ? undefined
      : readChoice(preconditioner, HIERARCHIES, "solve: preconditioner"),
    memory: memory === undefined ? memoryLimit() : readNumber(memory, "B", "solve: memory", { above: 0 }),
    complex: study === "harmonic" || study === "heating",
    reused: linear && (study === "transient" || study === "periodic"),
  };
}

function usualMethod(
  { mesh, sheets, interfaces }: VolumeProblem,
  { study }: Plan,
  adapt: unknown,
): VolumeMethodName {
  if (sheets) return study === "static" ? "volume-integral" : "thin-shell";
  return mesh.cellCount === 0 ? "eddy-bem" : adapt ? "scalar-potential" : interfaces ? "t-omega" : "fem";
}

function checkMethod(
  problem: VolumeProblem,
  regions: Region[],
  plan: Plan,
  name: VolumeMethodName,
  options: VolumeSolveOptions,
): void {
  const { study } = plan,
    { mesh, sheets, interfaces } = problem,
    { eddies, studies, open } = VOLUME_METHODS[name];
  const refuse = (cause: string): InputError => new InputError(`solve: ${cause}.`),
    conductor = regions.find(({ conductivity }) => conductivity > 0);
  const onSurfaces = name === "eddy-bem" || name === "thin-shell",
    tuned = options.adapt || options.preconditioner || options.solver;
  if (study === "harmonic-balance" || study === "scan") {
    throw refuse(
      `a ${study} study takes a 2D mesh. In 3D use study: "${study === "scan" ? "harmonic" : "periodic"}"`,
    );
  }
  if (studies?.includes(study) === false) {
    throw refuse(`"${name}" is for a ${studies[0]} study. Use method: "fem-bem" or "fem"`);
  }
  checkSuited(
    { regions, motion: readMotion(problem.motion, mesh, false), interfaces: Object.keys(interfaces ?? {}) },
    plan,
    name,
    ["t-omega", "scalar-potential"],
  );
  if (conductor && study !== "static" && !eddies.includes(study)) {
    throw refuse(
      `"${conductor.name}" conducts, but "${name}" has no eddy currents in a ${study} study. Use method: "fem"`,
    );
  }
  if (interfaces && tuned && tuned !== "direct" && tuned !== "auto") {
    throw refuse(
      "interfaces need the direct solver, and a mesh that stays. Leave out adapt and the solver's settings",
    );
  }
  if (open && tuned) {
    throw refuse(
      `"${name}" has a solver of its own, and keeps its mesh. Leave out adapt and the solver's settings`,
    );
  }
  if (sheets && name !== "thin-shell" && name !== "volume-integral") {
    throw refuse(`"${name}" has no sheets. Use method: "thin-shell" or "volume-integral"`);
  }
  if (!sheets && name === "thin-shell") {
    throw refuse('"thin-shell" needs sheets. For solids use method: "eddy-bem"');
  }
  if (
    mesh.cellCount === 0 && (study === "heating" || !(onSurfaces || (open && sheets && regions.every(isAir))))
  ) {
    throw refuse(
      `the mesh has only surfaces, and ${
        study === "heating" ? "heat" : `"${name}"`
      } needs cells. Mesh the volumes, or use "eddy-bem" in a harmonic study`,
    );
  }
}

function readingsOf(problem: VolumeProblem, plan: Plan, options: VolumeSolveOptions): VolumeReadings {
  const name = readChoice(
    options.method ?? usualMethod(problem, plan, options.adapt),
    Object.keys(VOLUME_METHODS) as VolumeMethodName[],
    "solve: method",
  );
  const method = VOLUME_METHODS[name],
    [atLeast, atMost] = method.orders,
    choices = readChoices(options, name, method.choices);
  const usual = method.open || (problem.mesh.order === 2 && !options.adapt && !problem.interfaces)
    ? Math.min(2, atMost)
    : atLeast;
  const order = readNumber(options.order ?? usual, "", `solve: the order of "${name}"`, {
    atLeast,
    atMost,
    whole: true,
  });
  const regions = readRegions(problem.mesh, problem.regions);
  checkMethod(problem, regions, plan, name, options);
  const linear = readLinear(problem.interfaces ? { ...options, solver: "direct" } : options, plan, regions),
    cut = method.open || (name !== "nodal" && order > atLeast);
  const bytes = estimateBytes(problem, regions, method, order, cut, linear.complex!);
  if (bytes > linear.memory!) {
    throw new InputError(
      `solve: ${problem.mesh.cellCount} cells of order ${order} need about ${
        formatBytes(bytes)
      }, and there is ` +
        `${
          formatBytes(linear.memory!)
        }. Use a coarser mesh, a lower order or the device's symmetry, or raise memory.`,
    );
  }
  const mesh = method.open || method.straight ? straightened(problem.mesh) : problem.mesh;
  const device = readVolumeProblem(
    {
      ...problem,
      mesh: cut ? inTetrahedra(mesh) : mesh,
    },
    plan.frequency,
  );
  const settings = {
    ...settingsOf(plan, options),
    linear: { ...linear, thin: hasThinCells(device.mesh), memory: linear.memory! - bytes / 2 },
  };
  return discretiseVolume(
    device,
    volumeOutlineOf(problem, device, name, order, options.probes, choices),
    settings,
  );
}

export async function solveVolume(
  problem: VolumeProblem,
  plan: Plan,
  options: VolumeSolveOptions,
  work: Work,
): Promise<Result> {
  const first = readingsOf(
    options.adapt ? { ...problem, mesh: inTetrahedra(problem.mesh) } : problem,
    plan,
    options,
  );
  if (!first.coupled.field.open) warnOfCutCoils(first.device);
  await work.pause(0);
  if (options.adapt === undefined) return await runStudy(first, plan, options, work);
  return await refineAdaptively(
    first.device.mesh,
    (mesh) =>
      staticStudy(
        mesh === first.device.mesh ? first : readingsOf({ ...problem, mesh }, plan, options),
        options,
        plan.effort,
      ),
    options.adapt,
    work,
  );
}

import { createStep, type Dimension, type LawOptions } from "../../materials/contract.ts";
import { InputError, messageOf } from "../../numerics/errors.ts";
import type { Circuit } from "../circuit/stamps.ts";
import type { Discretisation, MagneticPart } from "../methods/method.ts";
import { type LinearSettings, solvingOf } from "./solving.ts";
import { stackedPoints } from "./points.ts";
import { isotropicTerm, type LinearTerm, type NonlinearTerm, type Terms } from "./terms.ts";

/** A field and its circuit, and the term that each of the field's magnetic parts became. */
export interface Coupled<Field extends Discretisation = Discretisation> {
  field: Field;
  circuit: Circuit;
  terms: Terms;
  termOf: Map<MagneticPart, LinearTerm | NonlinearTerm>;
}

function termOfPart(
  { medium, points }: MagneticPart,
  options: Omit<LawOptions, "dimension">,
): LinearTerm | NonlinearTerm {
  const dimension = points.dimension as Dimension;
  try {
    const law = medium.material.law({ ...options, dimension }), step = createStep(dimension, law.stateSize);
    if (!medium.affine) return { points, medium, law };
    law.update(step);
    return {
      points,
      tensor: step.tangent,
      offset: step.output.some((value) => value !== 0) ? step.output : undefined,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`The material of "${medium.name}": ${messageOf(error)}`, { cause: error });
  }
}

export function couple<Field extends Discretisation>(
  field: Field,
  circuit: Circuit,
  options: Pick<LawOptions, "tolerance" | "reversals">,
  linear: LinearSettings = {},
): Coupled<Field> {
  const termOf = new Map(
    [...field.magnetic, ...field.surfaces ?? []].map((
      part,
    ) => [part, termOfPart(part, { ...options, input: field.input, quick: true })]),
  );
  const kinds = new Uint8Array(field.size + circuit.kinds.length), all = [...termOf.values()];
  kinds.set(circuit.kinds, field.size);
  const eddies = field.conducting.map(({ points, medium: { conductivity } }) =>
    isotropicTerm(points, field.input === "b" ? conductivity : 1 / conductivity)
  );
  const swept = field.conducting.flatMap(({ points, sweep, medium }) =>
    sweep
      ? { points: stackedPoints(points, sweep), tensor: Float64Array.of(0, medium.conductivity, 0, 0) }
      : []
  );
  const terms: Terms = {
    kinds,
    input: field.input,
    stiffness: [...all.filter((term) => "tensor" in term), ...swept, ...field.standIns ?? []],
    carries: field.carriers !== undefined,
    ties: field.ties,
    orderings: field.motion && new Map(),
    mover: circuit.mover,
    nonlinear: all.filter((term) => "law" in term),
    damping: field.input === "b" ? eddies : [],
    resistance: field.input === "h" ? [...eddies, ...circuit.integrals] : [],
    couplings: [...field.couplings ?? [], ...circuit.couplings],
    solving: field.structure &&
      {
        ...solvingOf(field.structure, [...eddies, ...field.surfaces ?? []], field.size, linear),
        nonlocal: field.nonlocal,
      },
    valves: circuit.valves,
    held: [...field.held, ...circuit.held],
    prescribed: [...field.prescribed, ...circuit.prescribed],
    loads: [...field.loads, ...circuit.loads],
    anchors: field.anchors,
    checks: field.checks,
    names: new Map([
      ...circuit.branches.map(({ branch, current }) => [current, `the current of "${branch.name}"`] as const),
      ...Array.from(
        circuit.nodes,
        ([node, unknown]) => [unknown, `the voltage of the node "${node}"`] as const,
      ),
    ]),
  };
  return { field, circuit, terms, termOf };
}

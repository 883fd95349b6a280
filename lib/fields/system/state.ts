/** The solution at one instant, or one part of a phasor solution, and the fields that follow from it. */
import type { ConductingPart, MagneticPart } from "../methods/method.ts";
import type { Coupled } from "./equations.ts";
import { fieldAt, type Points } from "./points.ts";
import type { System } from "./system.ts";
import type { LinearTerm } from "./terms.ts";

export interface State {
  time: number;
  x: Float64Array;
  rates: Float64Array;
  force: Float64Array;
  /** H and B at the points of the nonlinear parts. */
  fields: Map<Points, { h: Float64Array; b: Float64Array }>;
  magnetShare: number;
}

/** A view of a system's present state, which changes with it. */
export function liveState({ time, x, rates, force, materials, magnetShare }: System): State {
  const fields = new Map(materials.map(({ points, h, b }) => [points, { h, b }]));
  return { time, x, rates: rates.subarray(0, x.length), force, fields, magnetShare };
}

/** Σ weight·state, of one state or two. */
export function blendStates(states: State[], weights: number[], time: number): State {
  const blend = (pick: (state: State) => Float64Array): Float64Array => {
    const lists = states.map(pick);
    return lists[0].map((value, i) => weights[0] * value + (lists.length > 1 ? weights[1] * lists[1][i] : 0));
  };
  const fields = Array.from(
    states[0].fields.keys(),
    (points) =>
      [points, {
        h: blend((state) => state.fields.get(points)!.h),
        b: blend((state) => state.fields.get(points)!.b),
      }] as const,
  );
  return {
    time,
    x: blend(({ x }) => x),
    rates: blend(({ rates }) => rates),
    force: blend(({ force }) => force),
    fields: new Map(fields),
    magnetShare: states[0].magnetShare,
  };
}

/** A copy, in the arrays of an earlier one if that is given. */
export function copyState(state: State, earlier?: State): State {
  if (!earlier) return blendStates([state], [1], state.time);
  for (const key of ["x", "rates", "force"] as const) earlier[key].set(state[key]);
  state.fields.forEach(({ h, b }, points) => {
    earlier.fields.get(points)!.h.set(h);
    earlier.fields.get(points)!.b.set(b);
  });
  return { ...earlier, time: state.time };
}

/** Writes B and then H at a point, in the axes of the mesh. */
export function fieldsAt(
  { termOf, terms }: Coupled,
  part: MagneticPart,
  state: State,
  point: number,
  fields: Float64Array,
): Float64Array {
  const { dimension, perCell } = part.points, stored = state.fields.get(part.points);
  if (stored) {
    for (let i = 0; i < dimension; i++) {
      fields[i] = stored.b[point * dimension + i];
      fields[dimension + i] = stored.h[point * dimension + i];
    }
  } else {
    const { tensor, offset } = termOf.get(part) as LinearTerm,
      input = terms.input === "b" ? 0 : dimension,
      output = dimension - input;
    for (let i = 0; i < dimension; i++) fields[input + i] = fieldAt(part.points, state.x, point, i);
    for (let i = 0; i < dimension; i++) {
      fields[output + i] = offset ? state.magnetShare * offset[i] : 0;
      for (let j = 0; j < dimension; j++) fields[output + i] += tensor[i * dimension + j] * fields[input + j];
    }
  }
  if (!part.angles) return fields;
  const angle = part.angles[Math.floor(point / perCell)], cos = Math.cos(angle), sin = Math.sin(angle);
  for (let k = 0; k < 4; k += 2) {
    [fields[k], fields[k + 1]] = [
      cos * fields[k] - sin * fields[k + 1],
      sin * fields[k] + cos * fields[k + 1],
    ];
  }
  return fields;
}

/** E in V/m at a point of a conductor. */
export function electricField(
  { circuit }: Coupled,
  part: ConductingPart,
  state: Pick<State, "x" | "rates">,
  point: number,
): number {
  const voltage = part.terminal ? state.x[circuit.terminals.get(part.terminal)!] : 0;
  return part.drive[point] * voltage - fieldAt(part.points, state.rates, point, 0);
}

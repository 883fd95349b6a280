/** The solution at one instant, or one part of a phasor solution, and the fields that follow from it. */
import { addScaled } from "../../numerics/arrays.ts";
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
  /** Kept only where the force on a row is a linkage. */
  forceRates?: Float64Array;
  /** H and B at the points of the nonlinear parts. */
  fields: Map<Points, { h: Float64Array; b: Float64Array }>;
  magnetShare: number;
}

/** A view of a system's present state, which changes with it. */
export function liveState({ time, x, rates, force, materials, magnetShare, terms }: System): State {
  const fields = new Map(materials.map(({ points, h, b }) => [points, { h, b }]));
  const forceRates = terms.carries ? rates.subarray(x.length, 2 * x.length) : undefined;
  return { time, x, rates: rates.subarray(0, x.length), force, forceRates, fields, magnetShare };
}

/** Σ weight·state. */
export function blendStates(states: State[], weights: number[], time: number): State {
  const blend = (pick: (state: State) => Float64Array): Float64Array => {
    const blended = new Float64Array(pick(states[0]).length);
    states.forEach((state, n) => addScaled(blended, pick(state), weights[n]));
    return blended;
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
    forceRates: states[0].forceRates && blend(({ forceRates }) => forceRates!),
    fields: new Map(fields),
    magnetShare: states[0].magnetShare,
  };
}

/** A copy, in the arrays of an earlier one if that is given. */
export function copyState(state: State, earlier?: State): State {
  if (!earlier) return blendStates([state], [1], state.time);
  for (const key of ["x", "rates", "force", "forceRates"] as const) earlier[key]?.set(state[key]!);
  state.fields.forEach(({ h, b }, points) => {
    earlier.fields.get(points)!.h.set(h);
    earlier.fields.get(points)!.b.set(b);
  });
  return { ...earlier, time: state.time };
}

/** Writes B and then H at a point, in the axes of a 2D mesh, or else of the material. */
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

/** A component of E in V/m at a point of a conductor. */
export function electricField(
  { circuit, terms }: Coupled,
  part: ConductingPart,
  state: Pick<State, "x" | "rates">,
  point: number,
  component = 0,
): number {
  const { points, terminal } = part;
  if (terms.input === "h") return fieldAt(points, state.x, point, component) / part.medium.conductivity;
  const driven = terminal
    ? part.drive[point * points.dimension + component] * state.x[circuit.terminals.get(terminal)!]
    : 0;
  return driven - fieldAt(points, state.rates, point, component) -
    (part.sweep ? fieldAt(part.sweep, state.x, point, 0) : 0);
}

/** σ·E² times the point's volume, in W. */
export function jouleHeat(
  coupled: Coupled,
  part: ConductingPart,
  state: Pick<State, "x" | "rates">,
  point: number,
): number {
  let squared = 0;
  for (let i = 0; i < part.points.dimension; i++) {
    squared += electricField(coupled, part, state, point, i) ** 2;
  }
  return part.medium.conductivity * part.points.volumes[point] * squared;
}

/** The power in W that keeps conductors at their speed. */
export function powerOfSpeeds(coupled: Coupled, state: Pick<State, "x" | "rates">): number {
  let power = 0;
  for (const part of coupled.field.conducting) {
    part.sweep?.volumes.forEach((volume, point) =>
      power -= volume * part.medium.conductivity * electricField(coupled, part, state, point) *
        fieldAt(part.sweep!, state.x, point, 0)
    );
  }
  return power;
}

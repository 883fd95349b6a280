/**
 * The equations K·x + D·ẋ + N(x) = f(t) of a field and its circuit, as plain data. The rows of the field are in A, those
 * of a branch's current are its voltage law, and those of a voltage are a current law. The couplings are skew, so the
 * whole is monotone, and symmetric once the rows of the currents change sign. Where the unknowns give H, eddy currents
 * enter as R·∫x dt in place of D·ẋ.
 */
import type { Field, Law } from "../../materials/contract.ts";
import type { Orderings } from "../../numerics/sparse/analysis.ts";
import type { Valve } from "../circuit/netlist.ts";
import type { Motion } from "../problem/motion.ts";
import type { Medium } from "../problem/regions.ts";
import type { Source } from "../problem/source.ts";
import type { Solving } from "./solving.ts";
import type { Points } from "./points.ts";

export const FIELD = 0, CURRENT = 1, VOLTAGE = 2;

/** Σ weights·x[unknowns]. */
export type Combination = Map<number, number>;

export function addTo(combination: Combination, unknown: number, weight: number): void {
  combination.set(unknown, (combination.get(unknown) ?? 0) + weight);
}

export function combine(combination: Combination, x: Float64Array): number {
  let total = 0;
  combination.forEach((weight, unknown) => total += weight * x[unknown]);
  return total;
}

/** A source, and how much of it each unknown or row gets. */
export interface Feed {
  source: Source;
  shares: Combination;
}

/** output = tensor·input + offset. */
export interface LinearTerm {
  points: Points;
  tensor: Float64Array;
  offset?: Float64Array;
}

export function isotropicTerm(points: Points, factor: number): LinearTerm {
  const { dimension } = points;
  return { points, tensor: new Float64Array(dimension ** 2).map((_, k) => k % (dimension + 1) ? 0 : factor) };
}

export interface NonlinearTerm {
  points: Points;
  medium: Medium;
  law: Law;
}

/** One entry of K and of D that involves the circuit. */
export interface Coupling {
  row: number;
  column: number;
  stiffness: number;
  damping: number;
}

/** An unknown that is held at zero only because nothing else fixes the level of the potential. */
export interface Anchor {
  unknown: number;
  /** Eddy currents fix the level, except in a static field. */
  staticOnly: boolean;
  /** What it means if the anchor has to bear a load. Without this, it may. */
  complaint?(load: string): string;
}

/** For each unknown that follows others, how it does. */
export type Rows = Map<number, Combination>;

/** What joins meshes that share no nodes. It changes with the position of the part that moves. */
export interface Ties {
  slaves: number[];
  rowsAt(position: number): Rows;
  /** A change of position that is small beside the cells. */
  nudge: number;
}

/** A motion, and the held unknowns that are its position, its speed and the field's force along it. */
export interface Mover {
  motion: Motion;
  position: number;
  speed: number;
  push: number;
}

export interface Terms {
  /** FIELD, CURRENT or VOLTAGE for each unknown. The field's come first. */
  kinds: Uint8Array;
  /** The field that the operators give. */
  input: Field;
  stiffness: LinearTerm[];
  damping: LinearTerm[];
  resistance: LinearTerm[];
  nonlinear: NonlinearTerm[];
  couplings: Coupling[];
  valves: (Valve & { unknown: number })[];
  /** Unknowns that are the sum of their `prescribed` feeds, which may be none. */
  held: number[];
  prescribed: Feed[];
  loads: Feed[];
  anchors: Anchor[];
  /** What each unknown of the circuit is, for messages. */
  names: Map<number, string>;
  /** How to solve a field in space. Without it the matrix is regular, and is factorised. */
  solving?: Solving;
  /** Whether the force on some rows is a linkage, whose rate is then needed. */
  carries?: boolean;
  ties?: Ties;
  /** Shared by equations that are solved again and again with much the same pattern. */
  orderings?: Orderings;
  mover?: Mover;
  /** Refuses sources that contradict each other. */
  checks: ((valueOf: (source: Source) => number) => void)[];
}

/** The unknowns that are not solved for. */
export const boundOf = ({ held, ties }: Terms): number[] => [...held, ...ties?.slaves ?? []];

export function follow(rows: Rows | undefined, x: Float64Array): void {
  rows?.forEach((row, slave) => x[slave] = combine(row, x));
}

/** Moves the slaves' entries of a residual to their masters, and gives them in the order of the rows. */
export function fold(rows: Rows | undefined, residual: Float64Array): number[] {
  return Array.from(rows ?? [], ([slave, row]) => {
    const pull = residual[slave];
    row.forEach((weight, master) => residual[master] += weight * pull);
    residual[slave] = 0;
    return pull;
  });
}

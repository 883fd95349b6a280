/** What a method supplies. Newton's method, time stepping, circuits and results are built on this alone. */
import type { Field } from "../../materials/contract.ts";
import type { Location } from "../../mesh/locate.ts";
import type { Motion } from "../problem/motion.ts";
import type { Device } from "../problem/problem.ts";
import type { Medium } from "../problem/regions.ts";
import type { Winding } from "../problem/windings.ts";
import type { Outcome, Strategy } from "../../numerics/newton/iteration.ts";
import type { Nonlocal } from "../system/nonlocal.ts";
import type { Points } from "../system/points.ts";
import type { Structure } from "../system/solving.ts";
import type { Combination, Coupling, LinearTerm, Terms, Ties } from "../system/terms.ts";

/** Points at which the operator gives B or H, in the material's axes. */
export interface MagneticPart {
  medium: Medium;
  points: Points;
  /** The mesh's cell for each of the points' cells. Space beyond the mesh has none. */
  cells?: Int32Array;
  /** The angle of the material's x axis in each cell. */
  angles?: Float64Array;
}

/**
 * Points at which E = drive·u − operator·ẋ, where u is the voltage along the conductor. Where the unknowns give H, the
 * operator gives J instead.
 */
export interface ConductingPart {
  medium: Medium;
  points: Points;
  cells?: Int32Array;
  drive: Float64Array;
  /** In a conductor that moves within its own outline: the same points, whose operator gives v·grad A. */
  sweep?: Points;
  /** Parts with the same terminal share one u. Without one, u is 0. */
  terminal?: Terminal;
}

/** A solid conductor. Its net current is `turns` times that of its winding, or else zero. */
export interface Terminal {
  winding?: Winding;
  turns: number;
}

/** B and then H at a point of a part, until the next call. */
export type FieldsOf = (part: MagneticPart, point: number) => Float64Array;

export interface Discretisation extends Pick<Terms, "held" | "prescribed" | "loads" | "anchors" | "checks"> {
  size: number;
  input: Field;
  magnetic: MagneticPart[];
  conducting: ConductingPart[];
  /** The flux linkage of each winding; for a solid one, that of its direct current's distribution. */
  linkages: Map<Winding, Combination>;
  /** What the linkage of one winding lacks for each ampere in another. */
  inductances?: [Winding, Winding, number][];
  /** Where the unknowns give H: the one that is a winding's current. If it is held, the force on its row is the linkage. */
  carriers?: Map<Winding, number>;
  /** Entries of K that no points give. */
  couplings?: Coupling[];
  /** The energy that those and the inductances hold, given each winding's current. */
  extraEnergy?(x: Float64Array, currentOf: (winding: Winding) => number, fieldsOf: FieldsOf): number;
  structure?: Structure;
  /** Surfaces whose operator gives the tangential A, and whose law gives their current. */
  surfaces?: MagneticPart[];
  /** A dense part of K, and sparse terms of about its size, which it takes away again. */
  nonlocal?: Nonlocal;
  standIns?: LinearTerm[];
  /** Losses under phasors that no points give. */
  sinks?: { name: string; points: Points; powers(re: Float64Array, im: Float64Array): Float64Array }[];
  /** For equations that are not of the common form: solves for the static field under the held unknowns. */
  solveStatic?(
    x: Float64Array,
    force: Float64Array,
    strategy: Strategy,
    tolerance: number,
    memories: Map<Points, Float64Array>,
  ): Outcome & { products: number[] };
  ties?: Ties;
  motion?: Motion;
}

/** A quantity that is linear in the unknowns and in the forces on their rows. */
export interface Functional {
  ofUnknowns?: Combination;
  ofForces?: Combination;
}

/** The gradient of a weight that falls from 1 on a body to 0 across the air around it, at the points where it does. */
export type Shell = {
  part: MagneticPart;
  point: number;
  position: [number, number];
  gradient: [number, number];
}[];

/** A discretisation of a device, which can also say what its unknowns mean in space. */
export interface MeshDiscretisation extends Discretisation {
  order: number;
  /** The share that each of a cell's magnetic points has in the field at a place. */
  interpolation(weights: number[]): number[];
  /** The potential at a place: the flux function in Wb, or the scalar potential in A. */
  potential(location: Location): Combination;
  /** The places of its nodes, the three or six of each triangle, and the potential at them. */
  nodes(): { points: Float64Array; cells: Int32Array; potentials(x: Float64Array): Float64Array };
  /** The flux through some sides towards their left, and the magnetomotive force along them. */
  flux(sides: Int32Array, place: string): Functional;
  mmf(sides: Int32Array, place: string): Functional;
  shell(body: Int32Array, place: string): Shell;
}

export type Method = (device: Device, order: number, form?: string) => MeshDiscretisation;

/** Of a field that no boundary holds or drives. */
export const UNBOUND: Pick<Discretisation, "held" | "prescribed" | "loads" | "anchors" | "checks"> = {
  held: [],
  prescribed: [],
  loads: [],
  anchors: [],
  checks: [],
};

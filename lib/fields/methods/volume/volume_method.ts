/** What a method in space supplies, beside its equations: where its points lie, and what the mesh leaves out. */
import type { Compression } from "../../../numerics/compression/operator.ts";
import type { Vector } from "../../../numerics/vector.ts";
import type { Medium } from "../../problem/regions.ts";
import type { Points } from "../../system/points.ts";
import type { State } from "../../system/state.ts";
import type { Panels } from "../integral/panels.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import type { ConductingPart, Discretisation, FieldsOf, MagneticPart } from "../method.ts";
import type { Batch } from "./batches.ts";

export interface VolumePart extends MagneticPart, Batch {
  cells: Int32Array;
  /** For each cell, the directions of the field's three components, unless they are x, y and z. */
  axes?: Float64Array;
  /** Whether the field of the coils that have no mesh is still to be added to that of its points. */
  reduced: boolean;
}

/** The options that only some methods take. */
export interface Choices extends Partial<Pick<Compression, "compression">> {
  precision?: number;
  model?: "full" | "impedance" | "perfect";
  scheme?: "h" | "m";
  basis?: "primal" | "dual" | "polyhedral";
  form?: "potential" | "mixed";
}

/** Where the air has no unknowns, its field is that of charges and currents on panels, of the coils, and the applied one. */
export interface OpenSpace {
  panels: Panels;
  /** The region or the sheet that each belongs to. */
  owners: string[];
  /** The unknown that holds each component of the applied B. */
  applied: { axis: number; unknown: number }[];
  /** In A/m: one charge for each panel, and three components of a current. */
  densities(state: State, fieldsOf: FieldsOf): { charges: Float64Array; currents?: Float64Array };
  /** Whether a panel bounds a solid; and B, H and J within those that are known by their surface alone. */
  solid(panel: number): boolean;
  inside?(point: Vector, state: State): number[];
  /** The parts whose cells are panels. `nodes` has three of the mesh's for each. */
  skins?: { region: Medium; points: Points; panels: Int32Array; nodes: number[][] }[];
}

export interface VolumeDiscretisation extends Discretisation {
  order: number;
  magnetic: VolumePart[];
  conducting: (ConductingPart & Batch)[];
  /** J for each ampere in a meshed, stranded winding. */
  strands: (Batch & { winding: VolumeWinding; density: Float64Array })[];
  /** The share of a coil's own field that the unknowns hold for each ampere, and that is therefore taken out first. */
  carried: Map<VolumeWinding, Float64Array>;
  open?: OpenSpace;
}

export type VolumeMethod = (device: VolumeDevice, order: number, choices: Choices) => VolumeDiscretisation;

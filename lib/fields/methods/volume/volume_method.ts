/** What a method in space supplies, beside its equations: where its points lie, and what the mesh leaves out. */
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import type { ConductingPart, Discretisation, MagneticPart } from "../method.ts";
import type { Batch } from "./batches.ts";

export interface VolumePart extends MagneticPart, Batch {
  cells: Int32Array;
  /** For each cell, the directions of the field's three components, unless they are x, y and z. */
  axes?: Float64Array;
  /** Whether the field of the coils that have no mesh is still to be added to that of its points. */
  reduced: boolean;
}

export interface VolumeDiscretisation extends Discretisation {
  order: number;
  magnetic: VolumePart[];
  conducting: (ConductingPart & Batch)[];
  /** J for each ampere in a meshed, stranded winding. */
  strands: (Batch & { winding: VolumeWinding; density: Float64Array })[];
  /** The share of a coil's own field that the unknowns hold for each ampere, and that is therefore taken out first. */
  carried: Map<VolumeWinding, Float64Array>;
}

export type VolumeMethod = (device: VolumeDevice, order: number) => VolumeDiscretisation;

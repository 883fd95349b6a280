/** A ferrofluid in equilibrium (Lavrova and Polevikov, 2022). Fields are in units of kT/(μ₀·m), with m a particle's moment. */
import { Langevin } from "../../numerics/langevin.ts";

export interface Fluid {
  /** Langevin's initial susceptibility, and the mean share of the volume that the particles take. */
  susceptibility: number;
  fraction: number;
  /** 1 is dilute; 2 and 3 take the particles' own field to first and second order. */
  model: number;
}

const LANGEVIN = new Langevin(1, 1);

function effectiveField({ susceptibility, model }: Fluid, h: number, crowding: number): number {
  LANGEVIN.at(h);
  return model === 1 ? h : h +
    susceptibility * crowding * LANGEVIN.value *
      (1 + (model === 3 ? susceptibility * LANGEVIN.slope / 16 : 0));
}

/** B/μ₀, where the particles are `crowding` times as dense as on average. */
export function induction(fluid: Fluid, h: number, crowding: number): number {
  LANGEVIN.at(effectiveField(fluid, h, crowding));
  return h + 3 * fluid.susceptibility * crowding * LANGEVIN.value;
}

/** Carnahan and Starling's hard spheres, less the slope of the dipoles' attraction C²·G (Pshenichnikov et al., 2011). */
function excessPotential({ susceptibility, fraction }: Fluid, c: number): number {
  const coupling = susceptibility / (8 * fraction),
    first = 0.308 * coupling ** 2,
    second = 0.83333 * coupling,
    rise = 1 + 1.28972 * c + 0.72543 * c * c;
  const attraction = 4 / 3 * coupling ** 2 * (1 + 0.04 * coupling ** 2) * rise /
    ((1 + first * c) * (1 + second * c));
  const growth = (1.28972 + 1.45086 * c) / rise - first / (1 + first * c) - second / (1 + second * c);
  return (3 - c) / (1 - c) ** 3 - attraction * c * (2 + c * growth);
}

/** The particles' chemical potential over kT, which in equilibrium is the same everywhere. */
export function chemicalPotential(fluid: Fluid, h: number, crowding: number): number {
  const field = effectiveField(fluid, h, crowding), c = crowding * fluid.fraction;
  const alignment = field < 1e-4
    ? field * field / 6
    : field + Math.log(-Math.expm1(-2 * field) / (2 * field));
  return Math.log(crowding) - alignment +
    (fluid.model === 1 ? 0 : c < 1 ? excessPotential(fluid, c) : Infinity);
}

import { wire } from "./circuit/stamps.ts";
import { scalarPotential } from "./methods/fem/scalar_potential.ts";
import { vectorPotential } from "./methods/fem/vector_potential.ts";
import type { Method } from "./methods/method.ts";
import type { Device } from "./problem/problem.ts";
import { type ProbeOptions, Readings } from "./results/readings.ts";
import type { Outline } from "./storage/outline.ts";
import { couple } from "./system/equations.ts";

export const METHODS = { fem: vectorPotential, "scalar-potential": scalarPotential } satisfies Record<
  string,
  Method
>;

/** The equations of a device by the method and order of its outline. `tolerance` is that of the materials' laws. */
export function discretise(
  device: Device,
  outline: Outline,
  probes: Record<string, ProbeOptions> | undefined,
  steady: boolean,
  tolerance: number,
): Readings {
  const field = METHODS[outline.method as keyof typeof METHODS](device, outline.order as 1 | 2);
  return new Readings(
    device,
    couple(field, wire(field, device.elements, steady), { tolerance }),
    outline,
    probes,
  );
}

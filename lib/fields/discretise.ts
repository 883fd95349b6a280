import { wire } from "./circuit/stamps.ts";
import { scalarPotential } from "./methods/fem/scalar_potential.ts";
import { vectorPotential } from "./methods/fem/vector_potential.ts";
import type { Method } from "./methods/method.ts";
import { virtualElements } from "./methods/polytopes/virtual_methods.ts";
import { VOLUME_METHODS } from "./methods/volume/methods.ts";
import type { Device } from "./problem/problem.ts";
import type { VolumeDevice } from "./problem/volume/volume_problem.ts";
import { PlaneReadings } from "./results/plane_readings.ts";
import type { ProbeOptions } from "./results/readings.ts";
import { VolumeReadings } from "./results/volume/volume_readings.ts";
import type { Outline, VolumeOutline } from "./storage/outline.ts";
import { couple } from "./system/equations.ts";
import type { LinearSettings } from "./system/solving.ts";

export const METHODS = {
  fem: vectorPotential,
  "scalar-potential": scalarPotential,
  "virtual-elements": virtualElements,
} satisfies Record<
  string,
  Method
>;

export interface Settings {
  probes?: Record<string, ProbeOptions>;
  steady: boolean;
  /** That of the materials' laws. */
  tolerance: number;
  linear?: LinearSettings;
}

/** The equations of a device by the method and order of its outline. */
export function discretise(
  device: Device,
  outline: Outline,
  { probes, steady, tolerance }: Settings,
): PlaneReadings {
  const field = METHODS[outline.method as keyof typeof METHODS](device, outline.order, outline.choices?.form);
  return new PlaneReadings(
    device,
    couple(field, wire(field, device.elements, steady), { tolerance }),
    outline,
    probes,
  );
}

export function discretiseVolume(
  device: VolumeDevice,
  outline: VolumeOutline,
  { probes, steady, tolerance, linear }: Settings,
): VolumeReadings {
  const field = VOLUME_METHODS[outline.method as keyof typeof VOLUME_METHODS].discretise(
    device,
    outline.order,
    outline.choices ?? {},
  );
  return new VolumeReadings(
    device,
    couple(field, wire(field, device.elements, steady), { tolerance }, linear),
    outline,
    probes,
  );
}

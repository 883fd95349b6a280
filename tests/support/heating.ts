/** A sphere of 5 cm in a loop of 6.5 cm that carries 1 kA at 10 kHz, and a steel cylinder in a ring (Ostrowski, 2003). */
import {
  carbonSteel,
  circle,
  circularCoil,
  createMesh,
  frohlich,
  linear,
  rectangle,
  revolveMesh,
} from "../../mod.ts";
import { HALF } from "./devices.ts";

export const LOOP = {
  loop: { coil: circularCoil({ innerRadius: 0.06495, radius: 0.06505, height: 1e-4 }), current: 1000 },
};
export const STEEL_CURVE = frohlich({ ms: 1.6e6, muR: 600 });

export function sphereInLoop(thermal, refinement = 1) {
  const mesh = createMesh({
    air: circle({ radius: 0.12, angles: HALF }),
    sphere: circle({ radius: 0.05, angles: HALF }),
    skin: circle({ radius: 0.05, innerRadius: 0.048, angles: HALF, size: 0.001 }),
    loop: circle({ radius: 5e-4, centre: [0.065, 0] }),
  }, { order: 2, refinement, grading: 0.4 });
  const metal = { material: linear({ muR: 10 }), conductivity: 2e6, thermal };
  return {
    mesh,
    symmetry: "axisymmetric",
    regions: { sphere: metal, skin: metal },
    windings: { loop: { go: "loop", current: 1000 } },
    boundaries: { "air.rim": "open" },
  };
}

/** Its upper half, in section or as a wedge. */
export function cylinderInRing({ inSpace = false, refinement = 1, current = 10500 } = {}) {
  const section = createMesh({
    air: rectangle({ x: [0, 0.15], y: [0, 0.15], edges: { bottom: "middle" } }),
    bar: rectangle({ x: [0, 0.02], y: [0, 0.05], size: 0.005 }),
    case: rectangle({ x: [0.017, 0.02], y: [0, 0.015], size: 0.0007 }),
    ring: rectangle({ x: [0.025, 0.035], y: [0, 0.005] }),
  }, { order: inSpace ? 1 : 2, refinement, grading: 0.4 });
  const steel = { material: STEEL_CURVE, conductivity: 6.25e6, thermal: carbonSteel() },
    regions = { bar: steel, case: steel };
  const walls = { "air.right": "flux-wall", "air.top": "flux-wall" };
  if (!inSpace) {
    return {
      mesh: section,
      symmetry: "axisymmetric",
      regions,
      windings: { ring: { go: "ring", current: current / 2 } },
      boundaries: walls,
    };
  }
  return {
    mesh: revolveMesh(section, { layers: { to: Math.PI / 60, count: 1 } }),
    copies: 120,
    regions,
    windings: { ring: { region: "ring", from: "start", to: "end", current: current / 2 } },
    boundaries: { ...walls, start: "flux-wall", end: "flux-wall" },
  };
}

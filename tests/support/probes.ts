/** The probe of Theodoulidis and Bowler (2010), 2 mm over an aluminium plate whose top is y = 0. */
import { circularCoil, createMesh, extrudeMesh, rectangle } from "../../mod.ts";

export const PLATE = { plate: { conductivity: 35.4e6 } };
export const probeAt = (x) => ({
  probe: {
    coil: circularCoil({
      centre: [x, 0.0045, 0],
      axis: [0, 1, 0],
      innerRadius: 0.005,
      radius: 0.01,
      height: 0.005,
    }),
    turns: 2500,
  },
});

/** The plate ends at x = `edge`, and the mesh is fine where a probe between −20 and 20 mm sees it. */
export function plateSection(edge, size = 0.0022) {
  return createMesh({
    air: rectangle({ x: [-0.12, 0.12], y: [-0.1, 0.1] }),
    plate: [
      rectangle({ x: [-0.08, edge], y: [-0.01, 0] }),
      rectangle({ x: [-0.03, Math.min(edge, 0.03)], y: [-0.004, 0], size }),
    ],
  }, { grading: 0.6 });
}

export const OFFSETS = Array.from({ length: 30 }, (_, n) => [-0.018 + 0.001 * n, 0, 0]);

/** The half with z > 0, for the 3D solver. */
export function plateInSpace(section, x) {
  const mesh = extrudeMesh(section, { layers: [{ to: 0.016, count: 5 }, { to: 0.1, size: [0.006, 0.05] }] });
  return { mesh, copies: 2, regions: PLATE, windings: { probe: { ...probeAt(x).probe, current: 1 } } };
}

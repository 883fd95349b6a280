import { lineRule } from "../../../numerics/quadrature.ts";
import type { Region } from "../../problem/regions.ts";
import { allocatePoints } from "../../system/points.ts";
import type { MagneticPart } from "../method.ts";
import { surfaceMedium } from "../surface_impedance.ts";
import { alongSide } from "./exterior.ts";
import type { Space } from "./space.ts";

const RULE = lineRule(3);

/** Points that give A on the sides between a region that has a surface impedance and the rest. */
export function surfacePart(space: Space, region: Region): MagneticPart {
  const { mesh, regions, regionIndex, axisymmetric, depth, frequency } = space.device,
    width = space.order + 1;
  const sides = Array.from(region.cells).flatMap((cell) => [3 * cell, 3 * cell + 1, 3 * cell + 2])
    .filter((side) =>
      mesh.topology.twins[side] >= 0 &&
      !regions[regionIndex[Math.floor(mesh.topology.twins[side] / 3)]].surface
    );
  const points = allocatePoints(sides.length, 3, width, 1);
  sides.forEach((side, n) => {
    const nodes = space.nodesOn(side);
    points.unknowns.set(nodes.map((node) => space.unknownOf(node)), n * width);
    RULE.points.forEach(([, share], q) => {
      const { values, place, tangent } = alongSide(space, side, share),
        length = axisymmetric ? 2 * Math.PI * place[0] : depth;
      points.operator.set(
        values.map((value, k) => value * space.ties.sign(nodes[k]) / length),
        (3 * n + q) * width,
      );
      points.volumes[3 * n + q] = RULE.weights[q] * Math.hypot(...tangent) * length;
    });
  });
  return { medium: surfaceMedium(region, frequency), points };
}

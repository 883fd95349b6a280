/** What all pictures of a mesh share: the axes, and the outlines of the regions. */
import type { Device } from "../../fields/problem/problem.ts";
import { isVacuum } from "../../fields/problem/regions.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { boundsOf, centroidAt, distance, type Point } from "../../mesh/point.ts";
import { tabulate } from "../../numerics/arrays.ts";
import type { Columns, Frame, Panel } from "../chart.ts";
import { INK } from "../theme.ts";
import { sidesPath } from "./lines.ts";

/** The box around all that is not plain air, with a margin. */
export function boundsOfInterest({ mesh, regions, windings }: Device): [Point, Point] {
  const solid = regions.filter(({ material, conductivity, reluctivity }) =>
    conductivity > 0 || reluctivity || !isVacuum(material)
  );
  const corners = [
    ...solid.map(({ cells }) => cells),
    ...windings.flatMap(({ bundles }) => bundles.map(({ triangles }) => triangles)),
  ].flatMap((triangles) =>
    boundsOf(
      new Float64Array(6 * triangles.length).map((_, k) =>
        mesh.points[2 * mesh.triangles[3 * triangles[Math.floor(k / 6)] + (k % 6 >> 1)] + (k & 1)]
      ),
    ).flat()
  );
  const whole = boundsOf(mesh.points);
  if (corners.length === 0) return whole;
  const [least, greatest] = boundsOf(corners), margin = 0.08 * distance(least, greatest);
  const widened = (point: Point, sign: number): Point =>
    point.map((value, axis) =>
      Math.max(whole[0][axis], Math.min(whole[1][axis], value + sign * margin))
    ) as unknown as Point;
  return [widened(least, -1), widened(greatest, 1)];
}

export function centroidColumns({ points, triangles, triangleCount }: Mesh): Columns {
  const [x, y] = [0, 1].map((axis) =>
    tabulate(triangleCount, (triangle) => centroidAt(points, triangles, triangle)[axis])
  );
  return { "x (m)": x, "y (m)": y };
}

export function stroked(path: string, label: string, colour: string, width: number): string {
  return path &&
    `<path aria-label="${label}" d="${path}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round"/>`;
}

/** Two axes with one unit. */
export function planeAxes(
  [least, greatest]: [Point, Point],
  names: ArrayLike<string>,
): Pick<Panel, "x" | "y"> {
  const unitPower = distance(least, greatest) < 1e-3 ? -6 : distance(least, greatest) < 1 ? -3 : 0;
  const [x, y] = [0, 1].map((n) => ({
    name: names[n],
    unit: "m",
    unitPower,
    domain: [least[n], greatest[n]] as const,
  }));
  return { x, y };
}

export function meshPanel(
  mesh: Mesh,
  bounds: [Point, Point],
  axisymmetric: boolean,
  picture: (frame: Frame) => string,
): Panel {
  return {
    ...planeAxes(bounds, axisymmetric ? "rz" : "xy"),
    series: [],
    picture: (frame) => picture(frame) + bordersOf(mesh, frame),
  };
}

export function bordersOf(mesh: Mesh, frame: Frame): string {
  const isBorder = (side: number, twin: number): boolean =>
    twin < 0 || mesh.zones[Math.floor(side / 3)] !== mesh.zones[Math.floor(twin / 3)];
  return stroked(sidesPath(mesh, isBorder, frame), "regions", INK, 0.9);
}

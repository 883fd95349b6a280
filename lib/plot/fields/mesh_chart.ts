import type { Mesh } from "../../mesh/mesh.ts";
import { boundsOf, pointAt } from "../../mesh/point.ts";
import { escapeMarkup } from "../../numerics/text.ts";
import type { Chart, Frame } from "../chart.ts";
import { INK, TINTS } from "../theme.ts";
import { sidesPath } from "./lines.ts";
import { paint } from "./raster.ts";
import { centroidColumns, meshPanel, stroked } from "./view.ts";

/** More edges than this in sight would be a blot. */
const MOST_EDGES = 60_000;

function edgesOf(mesh: Mesh, frame: Frame): string {
  const inSight = (side: number): boolean => {
    const [x, y] = pointAt(mesh.points, mesh.triangles[side]);
    return Math.abs(frame.x(x) - frame.left - frame.width / 2) < frame.width / 2 &&
      Math.abs(frame.y(y) - frame.top - frame.height / 2) < frame.height / 2;
  };
  const count = mesh.topology.twins.reduce(
    (total, twin, side) => total + Number(twin < side && inSight(side)),
    0,
  );
  if (count <= MOST_EDGES) {
    return stroked(
      sidesPath(
        mesh,
        (side, twin) =>
          !mesh.polygons || mesh.polygons[Math.floor(side / 3)] !== mesh.polygons[Math.floor(twin / 3)],
        frame,
      ),
      "elements",
      "#444444",
      count > 8000 ? 0.2 : 0.35,
    );
  }
  const note = escapeMarkup(
    `${mesh.triangleCount} triangles, too many to draw: narrow x.domain and y.domain`,
  );
  return `<text x="${frame.left + 6}" y="${frame.top + 16}" text-anchor="start" fill="${INK}">${note}</text>`;
}

export function meshChart(mesh: Mesh, axisymmetric = false): Chart {
  const colours = TINTS, count = colours.length;
  const indices: number[] = [];
  mesh.regions.forEach(({ zones }, n) => zones.forEach((zone) => indices[zone] ??= n % count));
  const shades = new Float64Array(mesh.triangles.length).map((_, k) =>
    indices[mesh.zones[Math.floor(k / 3)]] + 0.5
  );
  const picture = (frame: Frame): string => paint(mesh, shades, colours, frame, 2) + edgesOf(mesh, frame);
  return {
    description: `A mesh of ${mesh.triangleCount} triangles.`,
    panels: [meshPanel(mesh, boundsOf(mesh.points), axisymmetric, picture)],
    columns: () => ({
      ...centroidColumns(mesh),
      region: Array.from(mesh.zones, (zone) => mesh.regions.find(({ zones }) => zones.includes(zone))!.name),
    }),
    legend: mesh.regions.map(({ name }, n) => ({
      label: name,
      colour: colours[n % count],
      stroke: "fill",
    })),
  };
}

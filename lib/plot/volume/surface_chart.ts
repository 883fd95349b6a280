/** The shaded surfaces of regions and coils, in parallel projection. */
import { readAxis } from "../../mesh/point.ts";
import { CellMap } from "../../mesh/volume/cell_map.ts";
import { pointsOnSide } from "../../mesh/volume/faces.ts";
import type { Facet, Vertex } from "../../mesh/volume/slice.ts";
import { cellOfSide } from "../../mesh/volume/volume_topology.ts";
import { dot, extent, norm, tabulate } from "../../numerics/arrays.ts";
import { formatNumber } from "../../numerics/text.ts";
import { AXES, blend, cross, minus, plus, unit, type Vector } from "../../numerics/vector.ts";
import type { Chart, Frame, Ramp } from "../chart.ts";
import { imageOf, scan } from "../fields/raster.ts";
import { paletteOf, rampOf, shadesOf } from "../fields/scales.ts";
import { stroked } from "../fields/view.ts";
import { COPPER, INK, TINTS } from "../theme.ts";
import { bandsOf, coilTriangles, cornersOfSide, middleOn, sidesBetween, skinOf } from "./skins.ts";
import { regionLegend, type Subject } from "./subject.ts";

/** Each colour comes in as many strengths of light as a palette has room for. */
const PALETTE = 255, COLOURS = 30, DENSITY = 2, MOST_EDGES = 20_000;

function dimmed(colour: string, share: number): string {
  return `#${
    [1, 3, 5].map((at) =>
      Math.round(share * parseInt(colour.slice(at, at + 2), 16)).toString(16).padStart(2, "0")
    ).join("")
  }`;
}

/** The edges of some sides: all, or those at which the surface bends by more than 30° or ends. */
function edgesOf({ mesh, groups }: Subject, sides: number[], all: boolean): Vector[][] {
  const map = new CellMap(mesh),
    found = new Map<string, { side: number; ends: Vertex[]; normal: Vector; sharp: boolean }>();
  for (const side of sides) {
    const normal = unit(pointsOnSide(map, side, 1)[0].area);
    cornersOfSide(map, side).forEach((corner, k, corners) => {
      const ends = [corner, corners.at(k - 1)!],
        key = `${groups[cellOfSide(side)]} ${ends.map(({ position }) => position.map(Math.fround)).sort()}`;
      const known = found.get(key);
      if (known) known.sharp = dot(known.normal, normal) < (map.curved ? 0.6 : 0.866);
      else found.set(key, { side, ends, normal, sharp: true });
    });
  }
  return [...found.values()].filter(({ sharp }) => all || sharp).map(({ side, ends }) => {
    map.load(cellOfSide(side));
    for (let round = 0; map.curved && round < 3; round++) {
      ends = ends.flatMap((end, k) => k ? [middleOn(map, ends[k - 1], end), end] : end);
    }
    return ends.map(({ position }) => position);
  });
}

/** The three axes, each as long as a round length. */
function triad(view: Vector[], length: number, frame: Frame): string {
  const scale = frame.x(1) - frame.x(0),
    x = frame.left + 12 + scale * length,
    y = frame.top + frame.height - 22 - 0.6 * scale * length;
  const marks = AXES.map((axis, n) => {
    const dx = scale * length * dot(axis, view[0]),
      dy = -scale * length * dot(axis, view[1]),
      beyond = 1 + 8 / (Math.hypot(dx, dy) || 8);
    return stroked(`M${x.toFixed(1)},${y.toFixed(1)}l${dx.toFixed(1)},${dy.toFixed(1)}`, "axes", INK, 1) +
      `<text x="${(x + beyond * dx).toFixed(1)}" y="${(y + beyond * dy + 4).toFixed(1)}">${"xyz"[n]}</text>`;
  });
  return `${marks.join("")}<text x="${frame.left}" y="${
    frame.top + frame.height - 4
  }" text-anchor="start">axes ${formatNumber(1e3 * length)} mm long</text>`;
}

/** `shade` gives the values at the corners of the triangles, and then of the panels. Without it the regions are tinted, and the mesh is drawn. */
export function surfaceChart(
  subject: Subject,
  from: unknown,
  shade?: (triangles: Facet[]) => { label: string; values: Float64Array },
): Chart {
  const { mesh, groups, coils, panels, outer } = subject,
    shown = new Set(subject.shown),
    size = norm(minus(...outer));
  const towards = readAxis(from ?? [-0.55, -1, 0.75], "plot: view"), sideways = cross(AXES[2], towards);
  const right = norm(sideways) > 1e-6 ? unit(sideways) : AXES[0],
    view = [right, cross(towards, right), towards];
  const sides = sidesBetween(mesh, (cell) => shown.has(cell) ? groups[cell] : -1),
    skin = skinOf(mesh, sides, size / 70, shade !== undefined);
  const faces = [
    ...skin.map(({ vertices }) => vertices.map(({ position }) => position)),
    ...panels.map(({ corners }) => corners),
    ...coils.flatMap(coilTriangles),
  ];
  const names = [...new Set(panels.map(({ name }) => name))],
    count = skin.length + panels.length,
    firstTint = mesh.cellCount && mesh.regions.length;
  const tints = [
    ...skin.map(({ cell }) => groups[cell]),
    ...panels.map(({ name }) => firstTint + names.indexOf(name)),
  ];
  const corners = faces.flat(),
    [xs, ys, depths] = view.map((axis) => Float64Array.from(corners, (corner) => dot(corner, axis)));
  const flat = {
    points: tabulate(2 * xs.length, (k) => (k & 1 ? ys : xs)[k >> 1]),
    triangles: new Int32Array(xs.length).map((_, n) => n),
  };
  const field = shade?.(skin), ramp: Ramp | undefined = field && rampOf(field.label, extent(field.values));
  const colours = [...ramp ? paletteOf(ramp, COLOURS) : TINTS, COPPER],
    values = field && shadesOf(field.values, ramp!, COLOURS);
  const strengths = Math.floor(PALETTE / colours.length), lamp = unit(blend(view, [-0.35, 0.55, 0.75]));
  const lights = faces.map(([a, b, c]) =>
    Math.min(
      strengths - 1,
      Math.floor(strengths * Math.abs(dot(unit(cross(minus(b, a), minus(c, a))), lamp))) || 0,
    )
  );
  const shades = tabulate(
    xs.length,
    (k) =>
      k >= 3 * count ? colours.length - 0.5 : values?.[k] ?? tints[Math.floor(k / 3)] % TINTS.length + 0.5,
  );
  const palette = Array.from(
    { length: strengths },
    (_, n) => colours.map((colour) => dimmed(colour, 1 - (field ? 0.22 : 0.4) * (1 - n / (strengths - 1)))),
  ).flat();
  const rims = coils.flatMap(bandsOf).flatMap(([a, b]) => a.map((corner, k) => [corner, b[k]]));
  const loose = (field || panels.length > MOST_EDGES ? [] : panels).map((
    { corners },
  ) => [...corners, corners[0]]);
  const lines = [[...edgesOf(subject, field || sides.length > MOST_EDGES ? [] : sides, true), ...loose], [
    ...edgesOf(subject, sides, false),
    ...rims,
  ]];

  const step = 10 ** Math.floor(Math.log10(size / 8)),
    length = step * [5, 2, 1].find((digit) => digit * step <= size / 8 * 1.001)!;
  const [x, y] = [xs, ys].map((list, n) => {
    const [least, greatest] = extent(list), before = n ? 1.2 * length + 0.05 * size : 0.04 * size;
    return {
      name: "",
      unit: "m",
      unitPower: 0,
      domain: [least - before, Math.max(greatest + 0.02 * size, least + 3 * length)] as const,
    };
  });
  const picture = (frame: Frame): string => {
    const width = Math.ceil(DENSITY * frame.width), height = Math.ceil(DENSITY * frame.height);
    const nearest = new Float64Array(width * height).fill(-Infinity),
      rows = new Uint8Array((width + 1) * height);
    scan(flat, frame, width, height, (column, row, k, u, v) => {
      const at = (list: Float64Array): number =>
        list[k] + u * (list[k + 1] - list[k]) + v * (list[k + 2] - list[k]);
      if (at(depths) <= nearest[row * width + column]) return;
      nearest[row * width + column] = at(depths);
      const last = colours.length - (k < 3 * count ? 2 : 1);
      rows[row * (width + 1) + 1 + column] = 1 + lights[k / 3] * colours.length +
        Math.max(0, Math.min(last, Math.floor(at(shades))));
    });
    const pixelOf = (point: Vector): number[] => [frame.x(dot(point, view[0])), frame.y(dot(point, view[1]))];
    const seen = (point: Vector): boolean => {
      const [px, py] = pixelOf(point),
        at = Math.floor(DENSITY * (py - frame.top)) * width + Math.floor(DENSITY * (px - frame.left));
      return [0, -1, 1, -width, width].some((shift) =>
        !(nearest[at + shift] > dot(point, towards) + 1e-3 * size)
      );
    };
    const visible = (line: Vector[]): string =>
      line.slice(1).map((end, n) => {
        const way = minus(end, line[n]), count = Math.ceil(200 * norm(way) / size);
        const flags = Array.from({ length: count }, (_, k) => seen(plus(line[n], way, (k + 0.5) / count)));
        const place = (k: number): string =>
          pixelOf(plus(line[n], way, k / count)).map((value) => value.toFixed(1)).join(",");
        return flags.map((flag, k) =>
          (flag && !flags[k - 1] ? `M${place(k)}` : "") + (flag && !flags[k + 1] ? `L${place(k + 1)}` : "")
        ).join("");
      }).join("");
    const [elements, edges] = lines.map((list) => list.map(visible).join(""));
    return imageOf(rows, width, height, palette, frame) + stroked(elements, "elements", "#333333", 0.3) +
      stroked(edges, "regions", INK, 0.7) + triad(view, length, frame);
  };
  return {
    description: field
      ? `The surfaces, coloured by ${field.label}.`
      : `The surfaces of a mesh of ${mesh.cellCount} cells.`,
    panels: [{ x, y, series: [], picture, bare: true }],
    legend: [
      ...field ? [] : regionLegend(mesh, skin.map(({ cell }) => groups[cell])),
      ...(field ? [] : names).map((label, n) => ({
        label,
        colour: TINTS[(firstTint + n) % TINTS.length],
        stroke: "fill" as const,
      })),
      ...coils.length > 0 ? [{ label: "coil", colour: COPPER, stroke: "fill" as const }] : [],
    ],
    ramp,
    columns: () => ({
      ...Object.fromEntries(
        [0, 1, 2].map((i) => [`${"xyz"[i]} (m)`, tabulate(count, (t) => blend(faces[t])[i])]),
      ),
      ...field &&
        {
          [field.label]: tabulate(
            count,
            (t) => (field.values[3 * t] + field.values[3 * t + 1] + field.values[3 * t + 2]) / 3,
          ),
        },
    }),
  };
}

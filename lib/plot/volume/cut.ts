/** A plane through a mesh in space, and what lies in it. */
import { type Point, readAxis, readSpacePoint, showPoint } from "../../mesh/point.ts";
import { clipped, type Facet, sliceOf } from "../../mesh/volume/slice.ts";
import { cellOfSide } from "../../mesh/volume/volume_topology.ts";
import { checkKeys, oneKeyOf, readNumber } from "../../numerics/arguments.ts";
import { dot, extent, norm } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import { AXES, axesAlong, blend, minus, plus, times, type Vector, vectorAt } from "../../numerics/vector.ts";
import type { Frame, LegendEntry } from "../chart.ts";
import { stroked } from "../fields/view.ts";
import type { PlotOptions } from "../options.ts";
import { DISTINCT, INK } from "../theme.ts";
import { coilTriangles, sidesBetween, skinOf } from "./skins.ts";
import type { Subject } from "./subject.ts";

/** A point of the plane, the directions of the picture's two axes, and the normal. */
interface Plane {
  origin: Vector;
  axes: Vector[];
  names: string[];
  caption: string;
}

/** By default it is across the thinnest extent of the matter, through its middle. */
function readPlane(given: PlotOptions["slice"], { inner }: Subject): Plane {
  const sizes = minus(inner[1], inner[0]),
    thinnest = [1, 2, 0].find((i) => sizes[i] <= 1.01 * Math.min(...sizes))!;
  const slice = (given ?? { ["xyz"[thinnest]]: blend(inner)[thinnest] }) as Record<string, unknown>;
  checkKeys(slice, ["x", "y", "z", "at", "normal"], "plot: slice");
  const key = oneKeyOf(slice, ["x", "y", "z", "normal"], "plot: slice");
  if (key === "normal") {
    const origin = readSpacePoint(slice.at, "plot: slice.at"),
      normal = readAxis(slice.normal, "plot: slice.normal"),
      axes = axesAlong(normal, 2);
    return {
      origin,
      axes,
      names: ["u", "v"],
      caption: `from ${showPoint(origin)} m, u along ${showPoint(axes[0])}, v along ${showPoint(axes[1])}`,
    };
  }
  const level = readNumber(slice[key], "m", `plot: slice.${key}`),
    across = "xyz".indexOf(key),
    order = [...[0, 1, 2].filter((i) => i !== across), across];
  const shown = Math.abs(level) < 1e-9 * norm(sizes) ? 0 : level;
  return {
    origin: times(AXES[across], level),
    axes: order.map((i) => AXES[i]),
    names: order.map((i) => "xyz"[i]),
    caption: `${key} = ${formatNumber(1e3 * shown, 4)} mm`,
  };
}

/** A cut, in the coordinates of its plane. */
export class Cut {
  readonly plane: Plane;
  readonly bounds: [Point, Point];
  readonly facets: Facet[];
  readonly #normal: Vector;

  /** It may cut `only` the shown cells. In `open` space it reaches beyond the mesh. */
  constructor(
    readonly subject: Subject,
    slice: PlotOptions["slice"],
    window: (readonly [number, number] | undefined)[],
    only = false,
    open = false,
  ) {
    const { mesh, outer } = subject, { origin, axes } = this.plane = readPlane(slice, subject);
    const cut = (normal: Vector): Facet[] =>
      sliceOf(mesh, only || open ? subject.shown : mesh.zones.keys(), origin, normal);
    let facets = cut(this.#normal = axes[2]);
    // On the face of a conductor, or on the outline, the cells lie on one side.
    const shown = new Set(subject.shown),
      count = (list: Facet[]): number => list.filter(({ cell }) => shown.has(cell)).length;
    if (count(facets) === 0) {
      const behind = cut(times(axes[2], -1));
      if (facets.length === 0 && !open || count(behind) > 0) {
        [facets, this.#normal] = [behind, times(axes[2], -1)];
      }
    }
    if (facets.length === 0 && !open) {
      throw new InputError(
        `plot: the slice ${this.plane.caption} misses the mesh, which reaches from ${
          mesh.bounds.map(showPoint).join(" to ")
        }. Move it.`,
      );
    }
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((n) =>
      this.flat(vectorAt([0, 1, 2].map((i) => outer[n >> i & 1][i]), 0))
    );
    const reached = facets.flatMap(({ vertices }) => vertices.map(({ position }) => this.flat(position))),
      margin = (open ? 0.25 : 0.1) * norm(minus(...outer));
    const ranges = [0, 1].map((i) => {
      const [least, greatest] = extent(corners.map((point) => point[i])),
        [low, high] = open ? [-Infinity, Infinity] : extent(reached.map((point) => point[i]));
      const own = [Math.max(low, least - margin), Math.min(high, greatest + margin)];
      return window[i] ?? (own[0] < own[1] ? own : [low, high]);
    });
    this.bounds = [[ranges[0][0], ranges[1][0]], [ranges[0][1], ranges[1][1]]];
    const limits = [0, 1].flatMap((i) =>
      [0, 1].map((end) => (position: Vector): number =>
        (end ? -1 : 1) * (this.flat(position)[i] - ranges[i][end])
      )
    );
    this.facets = facets.map(({ cell, vertices }) => ({ cell, vertices: limits.reduce(clipped, vertices) }))
      .filter(({ vertices }) => vertices.length > 2);
  }

  flat(position: Vector): Point {
    const way = minus(position, this.plane.origin);
    return [dot(way, this.plane.axes[0]), dot(way, this.plane.axes[1])];
  }

  get size(): number {
    return Math.max(...[0, 1].map((i) => this.bounds[1][i] - this.bounds[0][i]));
  }

  /** As triangles for `paint`. */
  flatten(triangles: Facet[]): { points: Float64Array; triangles: Int32Array } {
    const points = Float64Array.from(
      triangles.flatMap(({ vertices }) => vertices.flatMap(({ position }) => this.flat(position))),
    );
    return { points, triangles: new Int32Array(points.length / 2).map((_, n) => n) };
  }

  pathOf(lines: Vector[][], frame: Frame): string {
    const pixel = (position: Vector): string =>
      this.flat(position).map((value, i) => (i ? frame.y : frame.x)(value).toFixed(1)).join(",");
    return [...new Set(lines.map((line) => `M${line.map(pixel).join("L")}`))].join("");
  }

  /** The lines along which triangles cross the plane. */
  crossings(triangles: Vector[][]): Vector[][] {
    const level = dot(this.plane.origin, this.#normal) + 1e-9 * this.size;
    return triangles.map((corners) => {
      const heights = corners.map((corner) => dot(corner, this.#normal) - level);
      return corners.flatMap((corner, k) => {
        const next = (k + 1) % 3;
        return heights[k] > 0 === heights[next] > 0
          ? []
          : [plus(corner, minus(corners[next], corner), heights[k] / (heights[k] - heights[next]))];
      });
    }).filter(({ length }) => length === 2);
  }

  /** The borders of the regions and of the coils. */
  outlines(): { draw(frame: Frame): string; legend: LegendEntry[] } {
    const { mesh, groups, coils } = this.subject, cut = new Set(this.facets.map(({ cell }) => cell));
    const sides = sidesBetween(mesh, (cell) => groups[cell]).filter((side) => cut.has(cellOfSide(side)));
    const borders = this.crossings(
      skinOf(mesh, sides, this.size / 80).map(({ vertices }) => vertices.map(({ position }) => position))
        .concat(this.subject.panels.map(({ corners }) => corners)),
    );
    const inSight = (position: Vector): boolean =>
      this.flat(position).every((value, i) => value >= this.bounds[0][i] && value <= this.bounds[1][i]);
    const windings = this.crossings(coils.flatMap(coilTriangles));
    return {
      draw: (frame) =>
        stroked(this.pathOf(borders, frame), "regions", INK, 0.9) +
        stroked(this.pathOf(windings, frame), "coils", DISTINCT[0], 1.4),
      legend: windings.flat().some(inSight) ? [{ label: "coil", colour: DISTINCT[0], stroke: "line" }] : [],
    };
  }
}

/** A plane cut through a field in space, or through its mesh. */
import type { OpenSpace } from "../../fields/methods/volume/volume_method.ts";
import type { Inner } from "../../fields/results/solution.ts";
import type { VolumeReadings } from "../../fields/results/volume/volume_readings.ts";
import type { State } from "../../fields/system/state.ts";
import { depthIn } from "../../mesh/volume/cell_shapes.ts";
import { fanOf, vertexBetween } from "../../mesh/volume/slice.ts";
import { dot, extent, norm, tabulate } from "../../numerics/arrays.ts";
import { vectorAt } from "../../numerics/vector.ts";
import type { Chart, Frame } from "../chart.ts";
import { paint } from "../fields/raster.ts";
import { animated, paletteOf, rampOf, shadesOf } from "../fields/scales.ts";
import { planeAxes, stroked } from "../fields/view.ts";
import type { QuantityName } from "../options.ts";
import { INK, TINTS } from "../theme.ts";
import { backdropOf } from "./backdrop.ts";
import type { Cut } from "./cut.ts";
import { labelOf, Shading } from "./shading.ts";
import { refined } from "./skins.ts";
import { streamlines } from "./streamlines.ts";
import { regionLegend, type Subject } from "./subject.ts";

/** Each scene is one state, or the two parts of a phasor. `instant` gives the lines in the latter. */
export function sliceChart(
  inner: Inner<VolumeReadings>,
  cut: Cut,
  scenes: State[][],
  instant: State,
  quantity: QuantityName | "loss",
  lines: number,
  coloured = true,
  open?: OpenSpace,
): Chart {
  const { plane } = cut, outlines = cut.outlines(), moving = scenes.length > 1;
  const triangles = (open ? backdropOf(cut, open) : []).concat(
    (open?.inside ? [] : cut.facets).flatMap(({ cell, vertices }) =>
      fanOf(vertices).flatMap((corners) =>
        refined(corners, cut.size / 45, (a, b) => vertexBetween(a, b, 0.5))
      )
        .map((vertices) => ({ cell, vertices }))
    ),
  );
  const flat = cut.flatten(triangles),
    shading = new Shading(inner, triangles, quantity),
    drawsLines = lines > 0 && quantity !== "loss";
  const maps = scenes.map((states) => {
    if (quantity === "loss") return { values: shading.losses(), ways: new Float64Array() };
    const vectors = states.map((state) => shading.vectors(state)),
      own = states.length > 1 && drawsLines ? shading.vectors(instant) : vectors[0];
    return {
      values: shading.values(vectors),
      ways: own.map((_, k) => dot(vectorAt(own, Math.floor(k / 3)), plane.axes[k % 3])),
    };
  });
  const label = labelOf(quantity, moving ? [{ ...instant, time: 0 }] : scenes[0]),
    ramp = rampOf(`${label}; ${plane.caption}`, extent(maps.flatMap(({ values }) => extent(values))));
  const strengths = maps.map(({ values }) => norm(values)),
    shown = strengths.indexOf(Math.max(...strengths));
  const picture = (frame: Frame): string =>
    animated(
      maps.map(({ values, ways }) =>
        (coloured ? paint(flat, shadesOf(values, ramp), paletteOf(ramp), frame, moving ? 1 : 2.5) : "") +
        (drawsLines ? streamlines(flat, ways, lines, frame) : "")
      ),
      scenes.map(([{ time }]) => time),
      shown,
      frame,
    ) + outlines.draw(frame);
  const direction = `direction of ${quantity[0].toUpperCase()} in the plane${
    coloured ? "" : ` ${plane.caption}`
  }`;
  const mean = (list: ArrayLike<number>, stride: number, first = 0): Float64Array =>
    tabulate(
      triangles.length,
      (t) =>
        (list[3 * stride * t + first] + list[(3 * t + 1) * stride + first] +
          list[(3 * t + 2) * stride + first]) / 3,
    );
  return {
    description: `${moving ? "An animation" : "A map"} of ${label} in the plane ${plane.caption}.`,
    panels: [{ ...planeAxes(cut.bounds, plane.names), series: [], picture }],
    legend: [
      ...drawsLines ? [{ label: direction, colour: INK, stroke: "line" as const }] : [],
      ...outlines.legend,
    ],
    ramp: coloured ? ramp : undefined,
    columns: () => ({
      [`${plane.names[0]} (m)`]: mean(flat.points, 2),
      [`${plane.names[1]} (m)`]: mean(flat.points, 2, 1),
      [label]: mean(maps[shown].values, 1),
    }),
  };
}

export function meshSliceChart({ mesh, groups }: Subject, cut: Cut): Chart {
  const triangles = cut.facets.flatMap(({ cell, vertices }) =>
    fanOf(vertices).map((corners) => ({ cell, vertices: corners }))
  );
  const shades = tabulate(
      3 * triangles.length,
      (k) => groups[triangles[Math.floor(k / 3)].cell] % TINTS.length + 0.5,
    ),
    outlines = cut.outlines();
  // An edge of a facet lies on a face of its cell if both its ends do.
  const edges = cut.facets.flatMap(({ cell, vertices }) =>
    vertices.map((vertex, k) => [vertex, vertices.at(k - 1)!])
      .filter(([a, b]) => depthIn(mesh.shapeOf(cell), vertexBetween(a, b, 0.5).place) < 1e-14).map((ends) =>
        ends.map(({ position }) => position)
      )
  );
  const picture = (frame: Frame): string =>
    paint(cut.flatten(triangles), shades, TINTS, frame, 2) +
    stroked(cut.pathOf(edges, frame), "elements", "#444444", 0.3) + outlines.draw(frame);
  return {
    description: `A mesh of ${mesh.cellCount} cells in the plane ${cut.plane.caption}.`,
    panels: [{ ...planeAxes(cut.bounds, cut.plane.names), series: [], picture }],
    legend: [...regionLegend(mesh, triangles.map(({ cell }) => groups[cell])), ...outlines.legend],
  };
}

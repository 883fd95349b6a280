/** The right-hand sides of the exterior's equations, −(n × H₀, v) and (A₀, ζ), for a field that comes from the air. */
import { encloses } from "../../../mesh/surface/surface.ts";
import { dot, indicesWhere } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { InputError } from "../../../numerics/errors.ts";
import { triangleRule } from "../../../numerics/quadrature.ts";
import { AXES, blend, cross, minus, times, type Vector } from "../../../numerics/vector.ts";
import { closeLoops, eachSample, nearnessTo } from "../../coils/circulation.ts";
import type { VectorField } from "../../problem/volume/directions.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import { ownField } from "../volume/free_coils.ts";
import type { Traces } from "./traces.ts";

const RULE = triangleRule(4);

function loadOf(
  traces: Traces,
  size: number,
  potential: VectorField,
  field: VectorField,
  isNear: (middle: Vector, length: number) => boolean,
): Float64Array {
  const load = new Float64Array(size), { corners, areas } = traces.skin.panels;
  areas.forEach((area, t) => {
    const sides = traces.sidesOf(t);
    eachSample(corners[t], RULE, isNear, (point, weight) => {
      const a = potential(point), h = sides.length > 0 ? field(point) : a;
      traces.currents[t].forEach((current, unknown) => load[unknown] += area * weight * dot(a, current));
      for (const side of sides) {
        load[traces.edges[side]] -= traces.signs[side] * area * weight * dot(h, traces.outflow(side, point));
      }
    });
  });
  return load;
}

/** For each tesla along an axis. */
export function uniformLoad(traces: Traces, size: number, axis: number): Float64Array {
  const centre = blend(traces.skin.panels.corners.flat());
  return loadOf(
    traces,
    size,
    (point) => times(cross(AXES[axis], minus(point, centre)), 0.5),
    () => times(AXES[axis], 1 / MU0),
    () => false,
  );
}

/** For each ampere. An edge's load is the difference between the mean scalar potentials of its two panels. */
export function coilLoad(traces: Traces, size: number, winding: VolumeWinding): Float64Array {
  const field = ownField(winding, "h"),
    load = loadOf(traces, size, ownField(winding, "a"), field, nearnessTo(field, winding.turns));
  const { edges, signs, skin: { surface: { topology: { twins } }, panels, owners } } = traces;
  const sides = indicesWhere(edges.length, (side) => edges[side] >= 0 && twins[side] > side);
  const rises = Float64Array.from(sides, (side) => signs[side] * load[edges[side]]);
  const clear = closeLoops(
    Int32Array.from([...sides].flatMap((side) => [side, twins[side]]), (side) => Math.floor(side / 3)),
    panels.count,
    rises,
    winding.turns,
  );
  const solids = panels.corners.filter((_, t) => "cells" in owners[t]);
  if (!clear || winding.coils.some(({ stretches }) => encloses(solids, stretches[0].poseAt(0).centre))) {
    throw new InputError(
      `${winding.place} runs through the matter, and boundary elements need it in the air. Move it clear, or use method: "fem".`,
    );
  }
  sides.forEach((side, n) => load[edges[side]] = signs[side] * rises[n]);
  return load;
}

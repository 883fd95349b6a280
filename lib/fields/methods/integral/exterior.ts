/**
 * The air beyond a surface, by the symmetric coupling (Hiptmair, 2002). With b = B·n and H[K] the field of a current,
 *
 *     (V·b, curl v)/μ₀ + (n × H[K], v) + c·(K, v) = −(n × H₀, v)
 *     (n × H[ζ], u) + c·(ζ, u) − μ₀·(V·K, ζ)      = (A₀, ζ)
 *
 * where V is the single layer, and c is ½ on a solid whose inside has equations of its own. Only two scalar operators
 * are needed, as the H of n × ∇φ is the gradient of a double layer.
 */
import { addScaled, dot, tabulate } from "../../../numerics/arrays.ts";
import { type Compression, PER_FOUR_PI } from "../../../numerics/compression/operator.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { cross, type Vector, vectorAt } from "../../../numerics/vector.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { Nonlocal } from "../../system/nonlocal.ts";
import { fieldsOf, type Points, scatter } from "../../system/points.ts";
import { isotropicTerm } from "../../system/terms.ts";
import { integralOf } from "../volume/batches.ts";
import {
  areaAlong,
  combinationOf,
  energyInAir,
  freeCoilsOf,
  inductancesInAir,
} from "../volume/free_coils.ts";
import type { OpenSpace, VolumeDiscretisation } from "../volume/volume_method.ts";
import { appliedOf, lazily } from "./bodies.ts";
import { layersOf, outerRules } from "./layers.ts";
import { coilLoad, uniformLoad } from "./incident.ts";
import type { Traces } from "./traces.ts";

export interface Exterior extends
  Required<
    Pick<
      VolumeDiscretisation,
      "size" | "standIns" | "linkages" | "inductances" | "extraEnergy" | "held" | "prescribed" | "loads"
    >
  > {
  nonlocal: Nonlocal;
  open: OpenSpace;
}

/** (n × H[η], v) for each edge function v. */
function stripField(traces: Traces, currents: Map<number, Vector>, size: number): Float64Array {
  const { panels } = traces.skin,
    row = new Float64Array(size),
    outer = outerRules(panels),
    far = panels.quadrature(2),
    slope = new Float64Array(3);
  for (let t = 0; t < panels.count; t++) {
    const sides = traces.sidesOf(t);
    for (const [source, current] of sides.length > 0 ? currents : []) {
      const apart = panels.apart(source, ...panels.centre(t), panels.balls[4 * t + 3]),
        { starts, points } = apart < 1 ? outer(apart) : far;
      for (let p = 4 * starts[t]; source !== t && p < 4 * starts[t + 1]; p += 4) {
        const point: Vector = [points[p], points[p + 1], points[p + 2]];
        panels.gradient(source, ...point, slope);
        const field = cross(vectorAt(slope, 0), current);
        for (const side of sides) {
          row[traces.edges[side]] += PER_FOUR_PI * traces.signs[side] * points[p + 3] *
            dot(field, traces.outflow(side, point));
        }
      }
    }
  }
  return row;
}

const weighted = (points: Points, weightOf: (panel: number) => number): Points => ({
  ...points,
  volumes: points.volumes.map((_, panel) => weightOf(panel)),
});

/** `shareOf` gives c. The applied field's unknowns follow `first`, which is past all others. */
export function exteriorOf(
  device: VolumeDevice,
  traces: Traces,
  shareOf: (panel: number) => number,
  first: number,
  compression: Compression,
): Exterior {
  const { panels, owners } = traces.skin,
    { areas } = panels,
    all = [...areas.keys()],
    applied = appliedOf(device, first),
    size = first + applied.length;
  const [flux, current, middle] = [traces.flux(all), traces.current(all), traces.potential(all, 1)];
  const [bareFlux, bareCurrent] = [flux, current].map((points) => weighted(points, () => 1)),
    hasEdges = traces.edges.some((unknown) => unknown >= 0);
  const { single, double } = layersOf(traces.skin, compression);
  const strips = lazily(() => traces.strips.map(({ currents }) => stripField(traces, currents, size)));
  const shared = [middle, current].map((points) => weighted(points, (t) => shareOf(t) * areas[t]));
  // What V gives for a wave some panels long.
  const near = [flux, current].map((points, k) =>
    weighted(points, (t) => areas[t] ** 1.5 * (k ? MU0 : 1 / MU0))
  );

  const apply = (x: Float64Array): Float64Array => {
    const y = new Float64Array(size), b = fieldsOf(flux, x), currents = fieldsOf(current, x);
    const potentials = single().times(
      tabulate(4 * panels.count, (k) => k % 4 < 3 ? currents[k - (k >> 2)] : b[k >> 2]),
    );
    scatter(bareCurrent, potentials.map((value) => -MU0 * value), y, 4);
    [b, currents].forEach((own, k) => scatter(near[k], own.map((value) => -value), y));
    if (!hasEdges) return y;
    const ofDipoles = double().times(
      Float64Array.from(traces.nodes, (unknown) => unknown < 0 ? 0 : traces.unit * x[unknown]),
    );
    scatter(bareFlux, ofDipoles.map((value, t) => potentials[4 * t + 3] / MU0 - value), y);
    double().times(b, true).forEach((value, node) =>
      traces.nodes[node] >= 0 && (y[traces.nodes[node]] -= traces.unit * value)
    );
    scatter(shared[0], currents, y);
    scatter(shared[1], fieldsOf(middle, x), y);
    traces.strips.forEach(({ unknown }, n) => {
      addScaled(y, strips()[n], x[unknown]);
      y[unknown] += dot(strips()[n], x.subarray(0, size));
    });
    return y;
  };

  const inductances = inductancesInAir(device);
  return {
    size,
    standIns: near.map((points) => isotropicTerm(points, 1)),
    nonlocal: {
      turned: new Uint8Array(size).fill(1, traces.first, traces.end),
      times: (parts) => parts.map(apply),
    },
    linkages: new Map(
      freeCoilsOf(device).map((winding) => {
        const load = coilLoad(traces, size, winding);
        for (const { axis, unknown } of applied) load[unknown] = areaAlong(winding, axis);
        return [winding, combinationOf(load)];
      }),
    ),
    inductances,
    extraEnergy(x, currentOf): number {
      const sparse = near.reduce(
        (total, points) => total + integralOf(points.volumes, fieldsOf(points, x), fieldsOf(points, x)),
        0,
      );
      return energyInAir(inductances, currentOf) + (dot(apply(x), x) + sparse) / 2;
    },
    held: applied.map(({ unknown }) => unknown),
    prescribed: applied,
    loads: applied.filter(({ source }) => !source.zero).map(({ source, axis }) => ({
      source,
      shares: combinationOf(
        uniformLoad(traces, size, axis),
      ),
    })),
    open: {
      panels,
      owners: owners.map(({ name }) => name),
      applied,
      solid: (t) => "cells" in owners[t],
      densities: ({ x }) => ({
        charges: fieldsOf(flux, x).map((value) => value / MU0),
        currents: fieldsOf(current, x),
      }),
    },
  };
}

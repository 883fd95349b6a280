/** A static field from the magnetisation of the iron alone, with H = H₀ − ∇φ constant in each cell. */
import { tableOf } from "../../../mesh/volume/cell_map.ts";
import { TETRAHEDRON } from "../../../mesh/volume/cell_shapes.ts";
import { marked, marksOf, NODE } from "../../../mesh/volume/marks.ts";
import { dot, norm, sum, tabulate } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { type Iterate, NonlinearSolver } from "../../../numerics/newton/iteration.ts";
import { lineRule } from "../../../numerics/quadrature.ts";
import {
  AXES,
  axesAlong,
  blend,
  minus,
  plus,
  times,
  type Vector,
  vectorAt,
} from "../../../numerics/vector.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { VolumeWinding } from "../../problem/volume/volume_windings.ts";
import { fieldsOf, pointsFrom, scatter, withColumns } from "../../system/points.ts";
import type { FieldsOf } from "../method.ts";
import { batchesOf, integralOf } from "../volume/batches.ts";
import { EdgeSpace } from "../volume/edge_space.ts";
import { areaAlong, energyInAir, inductancesInAir, matterOf, ownField } from "../volume/free_coils.ts";
import { partOf } from "../volume/parts.ts";
import { freeSource } from "../volume/source_fields.ts";
import { structureOf } from "../volume/structure.ts";
import type { VolumeMethod, VolumePart } from "../volume/volume_method.ts";
import { appliedOf, checkOpen, compressionOf, refuse, skinOf } from "./bodies.ts";
import { Magnetisation } from "./magnetisation.ts";
import { Panels } from "./panels.ts";
import { strayFieldOf } from "./stray_field.ts";

const ALONG_EDGE = lineRule(5);

/** A sheet is magnetised in its plane alone. */
function sheetParts(
  { mesh, sheets }: VolumeDevice,
  unknownOf: Int32Array,
  sources: { unknown: number; field(point: Vector): Vector }[],
): VolumePart[] {
  return sheets.map((medium) => {
    const { triangles, thickness } = medium,
      flat = new Panels(triangles.map((nodes) => nodes.map((node) => vectorAt(mesh.points, node))));
    const rows = triangles.map((nodes, t) => {
      const axes = axesAlong(flat.normals[t], 2).slice(0, 2),
        corners = flat.corners[t],
        slopes = nodes.map((_, k) => flat.slope(t, k));
      // From its integrals along the edges, so that it has no curl in the sheet.
      const given = sources.map(({ field }) =>
        blend(
          slopes.map((slope, k) => minus(slopes[(k + 1) % 3], slope)),
          corners.map((from, k) => {
            const way = minus(corners[(k + 1) % 3], from);
            return dot(
              ALONG_EDGE.weights,
              ALONG_EDGE.points.map(([, share]) => dot(field(plus(from, way, share)), way)),
            ) / 3;
          }),
        )
      );
      return axes.map((axis) =>
        new Map([
          ...nodes.map((node, k) => [unknownOf[node], -dot(slopes[k], axis)] as const),
          ...sources.map(({ unknown }, n) => [unknown, dot(given[n], axis)] as const),
        ])
      );
    });
    return {
      medium,
      points: pointsFrom(rows, flat.areas.map((area) => area * thickness)),
      cells: new Int32Array(),
      rule: tableOf(TETRAHEDRON, 1),
      reduced: false,
    };
  });
}

export const volumeIntegral: VolumeMethod = (device, order, choices) => {
  checkOpen(device, "volume-integral");
  const { mesh, regions, windings, sheets } = device,
    matter = matterOf(device),
    marks = marksOf(mesh, marked(matter));
  for (const { name, triangles } of sheets) {
    if (triangles.flat().some((node) => marks[NODE][node] === 1)) {
      throw refuse("volume-integral", `the sheet "${name}" touches a solid`);
    }
    for (const node of triangles.flat()) marks[NODE][node] = 2;
  }
  const space = new EdgeSpace(mesh, 0, { nodal: marks }),
    { size: nodes } = space,
    applied = appliedOf(device, nodes + windings.length);
  const uniform = applied.map(({ unknown, axis }) => ({
    unknown,
    field: (): Vector => times(AXES[axis], 1 / MU0),
  }));
  const inIron = matter.includes(1)
    ? windings.map((winding) => freeSource(device, winding, marked(matter), 0))
    : [];
  const solids = regions.flatMap((region) =>
    batchesOf(mesh, region.cells.filter((cell) => matter[cell]), 0).map((batch) => {
      const gradients = space.points(batch, ["nodal"], "value"),
        columns = [
          ...inIron.map(({ space: own, vector }, n) => ({
            unknown: nodes + n,
            fields: own.fieldsOf(batch, ["lowest"], "value", vector),
          })),
          ...uniform.map(({ unknown, field }) => ({
            unknown,
            fields: tabulate(3 * batch.cells.length, (k) => field()[k % 3]),
          })),
        ];
      return partOf(
        device,
        region,
        batch,
        withColumns({ ...gradients, operator: gradients.operator.map((value) => -value) }, columns),
        false,
      );
    })
  );
  const coils = windings.map((winding, n) => ({
    unknown: nodes + n,
    field: ownField(winding, "h"),
  }));
  const parts = [...solids, ...sheetParts(device, space.firsts.nodal[NODE], [...coils, ...uniform])],
    skin = skinOf(device);
  const inductances = inductancesInAir(device), size = nodes + windings.length + applied.length;
  const stray = strayFieldOf(
    skin,
    batchesOf(mesh, marked(matter), 0).map((batch) => space.points(batch, ["nodal"], "value")),
    space.firsts.nodal[NODE],
    nodes,
    compressionOf(choices),
  );
  const momentsOf = (magnetisations: Float64Array[]): Float64Array => {
    const moments = new Float64Array(size);
    parts.forEach(({ points }, n) => scatter(points, magnetisations[n], moments));
    return moments.subarray(0, nodes).map((value) => -value);
  };
  const magnetisationsBy = (read: FieldsOf): Float64Array[] =>
    parts.map((part) => {
      const { dimension, volumes } = part.points, m = new Float64Array(dimension * volumes.length);
      volumes.forEach((_, point) =>
        m.set(
          read(part, point).subarray(0, dimension).map((b, i) => b / MU0 - read(part, point)[dimension + i]),
          dimension * point,
        )
      );
      return m;
    });
  /** μ₀·∫M·H, with H that of a vector of unknowns. */
  const overlap = (magnetisations: Float64Array[], x: Float64Array): number =>
    MU0 *
    sum(parts.map(({ points }, n) => integralOf(points.volumes, fieldsOf(points, x), magnetisations[n])));
  return {
    order,
    size,
    input: "h",
    magnetic: parts,
    conducting: [],
    strands: [],
    carried: new Map(),
    linkages: new Map(windings.map((winding) => [winding, new Map()])),
    carriers: new Map<VolumeWinding, number>(windings.map((winding, n) => [winding, nodes + n])),
    held: Array.from({ length: size - nodes }, (_, n) => nodes + n),
    prescribed: applied,
    loads: [],
    anchors: [],
    checks: [],
    structure: structureOf(space),
    open: {
      panels: stray.panels,
      owners: stray.panels.corners.map((_, t) => skin.owners[stray.parentOf(t)].name),
      solid: (t) => "cells" in skin.owners[stray.parentOf(t)],
      applied,
      densities: (_, read) => stray.densities(momentsOf(magnetisationsBy(read))),
    },
    extraEnergy(x, currentOf, read): number {
      const inside = MU0 *
        sum(parts.map(({ points }) => integralOf(points.volumes, fieldsOf(points, x), fieldsOf(points, x))));
      return energyInAir(inductances, currentOf) -
        (overlap(magnetisationsBy(read), x.map((value, n) => n < nodes ? value : 0)) + inside) / 2;
    },
    solveStatic(x, force, { methods, lineSearch, maxIterations }, tolerance, memories) {
      const settings = {
          scheme: choices.scheme ?? "h",
          tolerance,
          memories,
          reach: norm(minus(...mesh.bounds)) / 10,
        },
        phi = new Float64Array(nodes),
        history: Iterate[] = [];
      const equations = new Magnetisation(
          nodes,
          x.subarray(0, size),
          parts,
          (m) => stray.potentials(momentsOf(m)),
          settings,
        ),
        failures = [];
      equations.start(phi);
      const tried = choices.scheme
        ? ["polarisation" as const]
        : methods.filter((method, n) => method !== "picard" || n === 0);
      for (const method of tried) {
        const search = method === "polarisation" ? "none" : lineSearch === "energy" ? "halving" : lineSearch;
        const outcome = new NonlinearSolver(equations, {
          methods: [method],
          lineSearch: search,
          maxIterations,
        }).solve(phi);
        for (const step of outcome.history.slice(Math.sign(history.length))) {
          history.push({ ...step, iteration: history.length });
        }
        if (!outcome.failure) break;
        failures.push(outcome.failure);
      }
      windings.forEach((winding, n) => {
        const inAir = inductances.filter(([one]) => one === winding).map(([, other, inductance]) =>
          inductance * x[nodes + windings.indexOf(other)]
        );
        force[nodes + n] = sum([
          ...inAir,
          ...applied.map(({ axis, unknown }) => areaAlong(winding, axis) * x[unknown]),
        ]) +
          overlap(equations.magnetisations, x.map((_, k) => Number(k === nodes + n)));
      });
      return {
        history,
        products: equations.products,
        failure: failures.length === tried.length ? failures.join(", then ") : undefined,
      };
    },
  };
};

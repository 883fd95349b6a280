/** A smooth field in the edge functions: its tangential part is fitted on each edge, what is left on each face, and so on. */
import { CellMap, tableAt } from "../../../mesh/volume/cell_map.ts";
import type { CellShape } from "../../../mesh/volume/cell_shapes.ts";
import { CELL, EDGE, FACE, marksOf } from "../../../mesh/volume/marks.ts";
import type { VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { dot, tabulate } from "../../../numerics/arrays.ts";
import { solveInPlace } from "../../../numerics/dense.ts";
import { segmentRule, tetrahedronRule, triangleRule } from "../../../numerics/quadrature.ts";
import { blend, minus, type Vector } from "../../../numerics/vector.ts";
import type { VectorField } from "../../problem/volume/directions.ts";
import { basisAt } from "./basis.ts";
import { EdgeSpace, WHOLE } from "./edge_space.ts";

/** The fit on one edge, face or cell of the reference. A sample is one tangential component at one place. */
interface Fit {
  entity: number;
  local: number;
  tables: Float64Array[];
  tangents: Vector[];
  /** For each sample, that of each function. */
  traces: Float64Array[];
  /** The functions that belong here, and for each the weights of the samples. */
  own: number[];
  weights: Float64Array;
}

function fitOn(shape: CellShape, order: number, entity: number, local: number, edgeDegree: number): Fit {
  const corners = [shape.edges, shape.faces, [[0, 1, 2, 3]]][entity - 1][local].toSorted().map((k) =>
    shape.corners[k]
  );
  const rule = entity === EDGE
    ? segmentRule(edgeDegree)
    : (entity === FACE ? triangleRule : tetrahedronRule)(2 * order);
  const places = rule.points.map((shares) => blend(corners, shares)),
    tangents = corners.slice(1).map((corner) => minus(corner, corners[0]));
  const bases = places.map((place) =>
    basisAt(shape, order, place).filter(({ kind }) => WHOLE.includes(kind))
  );
  const traces = bases.flatMap((basis) =>
    tangents.map((tangent) => Float64Array.from(basis, ({ value }) => dot(value, tangent)))
  );
  const own = bases[0].flatMap((candidate, n) =>
      candidate.entity === entity && candidate.local === local ? n : []
    ),
    count = traces.length;
  const weights = tabulate(
    own.length * count,
    (k) => rule.weights[Math.floor(k % count / entity)] * traces[k % count][own[Math.floor(k / count)]],
  );
  const gram = tabulate(
    own.length ** 2,
    (k) =>
      traces.reduce(
        (sum, trace, s) => sum + weights[Math.floor(k / own.length) * count + s] * trace[own[k % own.length]],
        0,
      ),
  );
  solveInPlace(gram, weights, own.length, count);
  return {
    entity,
    local,
    tables: places.map((place) => tableAt(shape, place)),
    tangents,
    traces,
    own,
    weights,
  };
}

/** In the space of all functions of an order on some cells. Along the edges the rule is exact to `edgeDegree`. */
export function interpolate(
  mesh: VolumeMesh,
  order: number,
  cells: Int32Array,
  field: VectorField,
  edgeDegree: number = 2 * order + 3,
): { space: EdgeSpace; vector: Float64Array } {
  const waiting = marksOf(mesh, cells),
    space = new EdgeSpace(mesh, order, { lowest: waiting, gradient: waiting, rotational: waiting });
  const vector = new Float64Array(space.size), map = new CellMap(mesh);
  for (const [shape, members] of Map.groupBy(cells, (cell) => mesh.shapeOf(cell))) {
    const functions = space.functionsOf(shape, WHOLE);
    const fits = [EDGE, FACE, CELL].flatMap((entity) =>
      [...new Set(functions.filter((own) => own.entity === entity).map(({ local }) => local))]
        .map((local) => fitOn(shape, order, entity, local, edgeDegree))
    );
    for (const cell of members) {
      map.load(cell);
      for (const fit of fits) {
        const owner = space.ownerOf(cell, fit);
        if (!waiting[fit.entity][owner]) continue;
        waiting[fit.entity][owner] = 0;
        const known = fit.entity === EDGE ? [] : functions.map((own) => vector[space.unknownOf(cell, own)]);
        const samples = fit.tables.flatMap((table) => {
          const value = field(map.evaluate(table).point);
          return fit.tangents.map((tangent) => dot(value, map.push(tangent)));
        }).map((sample, s) => sample - dot(known, fit.traces[s]));
        fit.own.forEach((n, row) =>
          vector[space.unknownOf(cell, functions[n])] = space.signOf(cell, functions[n], shape) *
            dot(samples, fit.weights.subarray(row * samples.length))
        );
      }
    }
  }
  return { space, vector };
}

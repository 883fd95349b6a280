/** The matrices that turn a cell's voltages into currents, or its fluxes into magnetomotive forces, for a material of 1. */
import { showPoint } from "../../../mesh/point.ts";
import { addScaled, dot, norm, peak, tabulate } from "../../../numerics/arrays.ts";
import { inverse, multiply } from "../../../numerics/dense.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Choices } from "../volume/volume_method.ts";
import { defectOf, type Entity, type Polyhedron } from "./polyhedra.ts";
import { stabiliserOf } from "./stabilise.ts";

/** Three rows, which give the mean field. */
export const reconstructionOf = (entities: Entity[], volume: number): Float64Array =>
  Float64Array.from([0, 1, 2].flatMap((i) => entities.map(({ dual }) => dual[i] / volume)));

export function consistentPart(entities: Entity[], volume: number): Float64Array {
  const size = entities.length;
  return tabulate(
    size * size,
    (k) => dot(entities[Math.floor(k / size)].dual, entities[k % size].dual) / volume,
  );
}

/** With a field that is uniform in each corner (Codecasa, Specogna and Trevisan, 2007). Undefined unless three meet in each. */
export function cornerMatrix(
  entities: Entity[],
  volume: number,
  key: "vector" | "dual",
): Float64Array | undefined {
  const size = entities.length,
    matrix = new Float64Array(size * size),
    nodes = new Set(entities.flatMap((entity) => entity.nodes));
  for (const node of nodes) {
    const own = [...entities.keys()].filter((n) => entities[n].nodes.includes(node));
    const basis = own.length === 3
      ? inverse(Float64Array.from(own.flatMap((n) => entities[n][key])), 3)
      : undefined;
    if (!basis) return undefined;
    multiply(basis, basis, 3, true).forEach((value, k) =>
      matrix[own[Math.floor(k / 3)] * size + own[k % 3]] += value * volume / nodes.size
    );
  }
  return matrix;
}

/** For any cell. Each mode weighs as its entity's dual over itself, which on a brick gives finite volumes, and does not lock. */
export function mimeticMatrix(entities: Entity[], volume: number): Float64Array {
  const projection = multiply(
      Float64Array.from(entities.flatMap(({ vector }) => vector)),
      reconstructionOf(entities, volume),
      3,
    ),
    matrix = consistentPart(entities, volume);
  addScaled(
    matrix,
    stabiliserOf(projection, entities.map(({ vector, dual }) => norm(dual) / norm(vector))),
    1,
  );
  return matrix;
}

/** Corner functions are taken where they are exact for a uniform field, as in tetrahedra and in prisms that do not taper. */
export function matrixOf(
  { volume, centre, faces }: Polyhedron,
  entities: Entity[],
  basis: Choices["basis"] = "primal",
): Float64Array {
  if (defectOf(faces, volume) > 1e-6) {
    throw new InputError(
      `solve: the cell at ${
        showPoint(centre)
      } has a warped face, on which this method does not converge. Use method: "fem", or for conduction "curved-faces".`,
    );
  }
  const size = entities.length,
    own = basis === "polyhedral"
      ? undefined
      : cornerMatrix(entities, volume, basis === "dual" ? "dual" : "vector");
  const matrix = own && basis === "dual" ? inverse(own, size) : own,
    duals = entities.flatMap(({ dual }) => dual);
  const misses = matrix &&
    multiply(matrix, Float64Array.from(entities.flatMap(({ vector }) => vector)), size).map((value, k) =>
      value - duals[k]
    );
  return misses && peak(misses) < 1e-8 * peak(duals) ? matrix : mimeticMatrix(entities, volume);
}

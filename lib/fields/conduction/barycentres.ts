/**
 * Points for warped and curved faces, with which Σ f·bᵀ is again the volume times the identity in every cell (Pitassi,
 * Petretti, Trevisan and Specogna). They are the nearest to the centroids that do so, and stay in the plane of an electrode.
 */
import { showPoint } from "../../mesh/point.ts";
import { CellMap } from "../../mesh/volume/cell_map.ts";
import { pointsOnSide } from "../../mesh/volume/faces.ts";
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { addScaled, dot, norm, sum } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { conjugateGradients } from "../../numerics/sparse/krylov.ts";
import { SparseMatrix } from "../../numerics/sparse/matrix.ts";
import { exactInverse, shifted } from "../../numerics/sparse/multigrid.ts";
import { patternOf } from "../../numerics/sparse/pattern.ts";
import { pointsFrom } from "../system/points.ts";
import { assemble } from "../system/system.ts";
import { type Combination, isotropicTerm } from "../system/terms.ts";
import { blend, minus, plus, times, unit, type Vector, vectorAt } from "../../numerics/vector.ts";
import { defectOf, type Polyhedron } from "../methods/polytopes/polyhedra.ts";

/** With the true vectors, centroids and volume. */
function curved(map: CellMap, polyhedron: Polyhedron): Polyhedron {
  let volume = 0;
  const faces = polyhedron.faces.map((face) => {
    const points = pointsOnSide(map, face.side, 6), areas = points.map(({ area }) => norm(area));
    volume += sum(points.map(({ area, position }) => dot(area, minus(position, polyhedron.centre)))) / 3;
    return {
      ...face,
      vector: blend(points.map(({ area }) => area), areas.map(() => 1)),
      centre: times(blend(points.map(({ position }) => position), areas), 1 / sum(areas)),
    };
  });
  return { ...polyhedron, faces, volume };
}

/** Of the normal equations, one coordinate at a time. That is exact unless an electrode's plane is tilted. */
function inverseOf(cells: Polyhedron[], normals: Map<number, Vector>): (vector: Float64Array) => void {
  const rows = new Map<number, Combination>();
  cells.forEach(({ faces, volume }, c) => {
    for (const { number, vector } of faces) {
      rows.set(
        number,
        new Map([
          ...rows.get(number) ?? [],
          ...vector.map((part, i) => [3 * c + i, part / volume ** (2 / 3)] as const),
        ]),
      );
    }
  });
  const points = pointsFrom(Array.from(rows.values(), (row) => [row]), []),
    pattern = patternOf(3 * cells.length, [points]);
  const inverses = [0, 1, 2].map((axis) => {
    const volumes = Float64Array.from(rows.keys(), (face) => 1 - (normals.get(face)?.[axis] ?? 0) ** 2);
    return exactInverse(
      shifted(
        new SparseMatrix(pattern, assemble([isotropicTerm({ ...points, volumes }, 1)], pattern)),
        1e-8,
      ),
    );
  });
  return (vector) =>
    inverses.forEach((invert, axis) => {
      const own = vector.filter((_, k) => k % 3 === axis);
      invert(own);
      own.forEach((value, n) => vector[3 * n + axis] = value);
    });
}

export function withBarycentres(
  mesh: VolumeMesh,
  straight: Polyhedron[],
  electrodes: Int32Array[],
): Polyhedron[] {
  const map = new CellMap(mesh),
    cells = straight.map((cell) => curved(map, cell)),
    byNumber = new Map(cells.flatMap(({ faces }) => faces.map((face) => [face.number, face])));
  const normals = new Map(electrodes.flatMap((faces) => {
    const own = Array.from(faces).flatMap((face) => byNumber.get(face) ?? []),
      flat = own.every(({ vector }) => Math.abs(dot(unit(vector), unit(own[0].vector))) > 1 - 1e-12);
    return flat ? own.map(({ number, vector }): [number, Vector] => [number, unit(vector)]) : [];
  }));
  const each = (visit: (row: number, entry: number, factor: number) => void): void =>
    cells.forEach(({ faces, volume }, c) => {
      for (const { number, vector } of faces) {
        for (let k = 0; k < 9; k++) {
          visit(9 * c + k, 3 * number + k % 3, vector[Math.floor(k / 3)] / volume ** (2 / 3));
        }
      }
    });
  const shiftsOf = (multipliers: Float64Array): Float64Array => {
    const shifts = new Float64Array(3 * mesh.topology.faceCount);
    each((row, entry, factor) => shifts[entry] += factor * multipliers[row]);
    normals.forEach((normal, face) =>
      shifts.set(plus(vectorAt(shifts, face), normal, -dot(normal, vectorAt(shifts, face))), 3 * face)
    );
    return shifts;
  };
  const residual = Float64Array.from(
    cells.flatMap(({ faces, volume, centre }) =>
      Array.from(
        { length: 9 },
        (_, k) =>
          (Number(k % 4 === 0) * volume -
            sum(faces.map((face) => face.vector[Math.floor(k / 3)] * (face.centre[k % 3] - centre[k % 3])))) /
          volume ** (2 / 3),
      )
    ),
  );
  const addProduct = (x: Float64Array, y: Float64Array, scale: number): void => {
    const shifts = shiftsOf(x), image = new Float64Array(y.length);
    each((row, entry, factor) => image[row] += factor * shifts[entry]);
    addScaled(y, image, scale);
  };
  const multipliers = new Float64Array(residual.length),
    goal = 1e-14 * norm(cells.map(({ volume }) => Math.cbrt(volume)));
  const problem = { complex: false, precondition: inverseOf(cells, normals), addProduct };
  let least = norm(residual), shifts = shiftsOf(multipliers);
  // The equations are singular, so once rounding is all that is left the iteration strays.
  for (const size of least > goal ? conjugateGradients(problem, multipliers, residual, goal, 300) : []) {
    if (size > 1e4 * least) break;
    if (size < least) [least, shifts] = [size, shiftsOf(multipliers)];
  }
  return cells.map((cell) => {
    const points = cell.faces.map(({ number }) =>
        plus(byNumber.get(number)!.centre, vectorAt(shifts, number))
      ),
      centre = blend(points);
    const faces = cell.faces.map((face, k) => ({ ...face, dual: minus(points[k], centre) }));
    if (defectOf(faces, cell.volume) < 1e-7) return { ...cell, faces };
    throw new InputError(
      `solve: near ${
        showPoint(cell.centre)
      } no points make the curved faces consistent, as cells with fewer than six faces may have none. Use hexahedra, or method: "geometric".`,
    );
  });
}

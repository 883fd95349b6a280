/** The flux through a surface of the mesh, or through a loop anywhere in it. */
import { readSpacePoint, showPoint } from "../../../mesh/point.ts";
import { CellMap } from "../../../mesh/volume/cell_map.ts";
import { areaOf, type FacePoint, pointsOnSide } from "../../../mesh/volume/faces.ts";
import { clipped, fanOf, placeWithin, sliceOf } from "../../../mesh/volume/slice.ts";
import { locatorOf } from "../../../mesh/volume/volume_locator.ts";
import { findPolygons, type VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { dot, norm, sum } from "../../../numerics/arrays.ts";
import { InputError, show } from "../../../numerics/errors.ts";
import { triangleRule } from "../../../numerics/quadrature.ts";
import { blend, boxOf, cross, minus, times, unit, type Vector } from "../../../numerics/vector.ts";
import type { Reading } from "../readings.ts";
import type { Sampler } from "./sampler.ts";

export function fluxThrough(sampler: Sampler, points: FacePoint[]): Reading {
  const samples = points.map((point) => sampler.magnetic(point)), fields = new Float64Array(9);
  return (state) =>
    samples.reduce((flux, sample, n) => flux + dot(points[n].area, sample(state, fields.fill(0))), 0);
}

/** Into the mesh on the outline, and elsewhere along the surface's own normal. */
export function pointsOnSurface(mesh: VolumeMesh, name: string, degree: number): FacePoint[] {
  const map = new CellMap(mesh), { topology } = mesh;
  return findPolygons(mesh, name, "flux").flatMap((nodes) => {
    const face = topology.faceWith(nodes), points = pointsOnSide(map, topology.sides[2 * face], degree);
    const along = topology.sides[2 * face + 1] >= 0 && dot(points[0].area, areaOf(mesh, nodes)) > 0;
    return points.map((point) => ({ ...point, area: times(point.area, along ? 1 : -1) }));
  });
}

const areaWithin = ([a, b, c]: Vector[]): Vector => times(cross(minus(b, a), minus(c, a)), 0.5);

function pointsOnTriangle(mesh: VolumeMesh, corners: Vector[], degree: number, place: string): FacePoint[] {
  const whole = areaWithin(corners),
    normal = unit(whole),
    rule = triangleRule(degree),
    cells = locatorOf(mesh).near(...boxOf(corners.flat()));
  const inwards = corners.map((corner, k) => cross(normal, minus(corners[(k + 1) % 3], corner)));
  // A loop on the outline has cells on one side only.
  for (const side of [1, -1]) {
    const points = sliceOf(mesh, cells, corners[0], times(normal, side)).flatMap(({ cell, vertices }) =>
      fanOf(
        inwards.reduce(
          (rest, inward, k) => clipped(rest, (position) => dot(minus(position, corners[k]), inward)),
          vertices,
        ),
      )
        .flatMap((part) => {
          const size = norm(areaWithin(part.map(({ position }) => position)));
          return size < 1e-12 * norm(whole) ? [] : rule.points.map((shares, q) => (
            { cell, ...placeWithin(part, shares), area: times(normal, size * rule.weights[q]) }
          ));
        })
    );
    if (sum(points.map(({ area }) => norm(area))) > 0.99 * norm(whole)) return points;
  }
  throw new InputError(
    `${place} leaves the mesh near ${
      showPoint(blend(corners))
    }. Keep the loop, and the area that it spans, within it.`,
  );
}

/** The flux counts along the normal about which the loop runs anticlockwise. */
export function pointsInLoop(mesh: VolumeMesh, loop: unknown, degree: number, place: string): FacePoint[] {
  const corners = (Array.isArray(loop) ? loop : []).map((corner, n) =>
    readSpacePoint(corner, `${place}[${n}]`)
  );
  const triangles = fanOf(corners).filter((own) =>
    norm(areaWithin(own)) > 1e-12 * norm(minus(own[1], own[0])) ** 2
  );
  if (triangles.length === 0) {
    throw new InputError(`${place} is ${show(loop)}. Give at least three points that are not in line.`);
  }
  return triangles.flatMap((own) => pointsOnTriangle(mesh, own, degree, place));
}

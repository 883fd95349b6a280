/** Meshes of polygons and of polyhedra. */
import { polygonMesh, polyhedralMesh, seededRandom } from "../../mod.ts";
import { Draft } from "../../lib/mesh/volume/draft.ts";
import { blend, times, unit } from "../../lib/numerics/vector.ts";
import { cube } from "./volumes.ts";

const range = (count) => Array.from({ length: count }, (_, n) => n);

/**
 * The unit square in n × n cells: chevrons, which are not convex, and every third as two triangles. A column is cut in two
 * by corners that hang on its neighbours. `regionAt` names a cell by its centre, and chevrons keep within a region.
 */
export function chevrons(n, regionAt = () => "all") {
  const points = [],
    regions = {},
    at = (x, y) => points.push([x / n, y / n]) - 1,
    nameOf = (i, j) => regionAt((i + 0.5) / n, (j + 0.5) / n);
  const kink = (i, j) =>
    j > 0 && j < n && nameOf(i, j) === nameOf(i, j - 1) && i % 4 < 2 ? [at(i + 0.4, j + 0.3)] : [];
  for (const [i, j] of range(n * n).map((k) => [k % n, Math.floor(k / n)])) {
    const [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)],
      [left, right] = [at(i, j + 0.4), at(i + 1, j + 0.4)];
    const cells = i % 4 < 2
      ? [[a, ...kink(i, j), b, c, ...kink(i, j + 1), d]]
      : i % 4 === 2
      ? [[a, b, right, left], [left, right, c, d]]
      : [[a, b, c], [a, c, d]];
    (regions[nameOf(i, j)] ??= []).push(...cells);
  }
  return polygonMesh({
    points,
    regions,
    curves: { base: [at(0, 0), at(1, 0), ...range(n - 1).map((i) => at(i + 2, 0))] },
  });
}

/** Quadrangles between circles, around a polygon in the middle. `nameOf` takes a ring's outer radius. */
export function polarCells(radii, count, nameOf) {
  const points = radii.flatMap((radius) =>
      range(count).map((k) => [Math.cos, Math.sin].map((part) => radius * part(2 * Math.PI * k / count)))
    ),
    regions = { [nameOf(radii[0])]: [] };
  const centre = points.push([0, 0]) - 1;
  for (const [ring, k] of range(radii.length * count).map((n) => [Math.floor(n / count), n % count])) {
    const [a, b] = [k, (k + 1) % count].map((own) => ring * count + own);
    (regions[nameOf(radii[ring])] ??= []).push(ring ? [a - count, a, b, b - count] : [centre, a, b]);
  }
  return polygonMesh({ points, regions });
}

/** The unit cube in n³ cells, of which those below z = ½ are halved along each axis. The others then have nine faces there. */
export function subgridded(n, regionAt = () => "all") {
  const points = [], regions = {}, surfaces = {};
  const square = (corner, axis, size) =>
    [[0, 0], [1, 0], [1, 1], [0, 1]].map(([u, v]) =>
      corner.map((value, i) => value + size * (i === (axis + 1) % 3 ? u : i === (axis + 2) % 3 ? v : 0))
    );
  const add = (corner, size) => {
    const faces = range(6).flatMap((side) => {
      const axis = side >> 1,
        low = corner.with(axis, corner[axis] + side % 2 * size),
        onFine = (point) => size === 2 && point[2] === n;
      const outlines = axis === 2 && onFine(low) ? square(low, 2, 1).map((own) => square(own, 2, 1)) : [
        square(low, axis, size).flatMap((point, k, all) =>
          onFine(point) && onFine(all[(k + 1) % 4]) ? [point, blend([point, all[(k + 1) % 4]])] : [point]
        ),
      ];
      const own = outlines.map((outline) => outline.map((point) => points.push(times(point, 0.5 / n)) - 1));
      if (low[axis] % (2 * n) === 0) (surfaces["xyz"[axis] + side % 2] ??= []).push(...own);
      return own;
    });
    (regions[regionAt(...corner.map((value) => (value + size / 2) / (2 * n)))] ??= []).push(faces);
  };
  for (const k of range(8 * n ** 3)) {
    const corner = [k % (2 * n), Math.floor(k / (2 * n)) % (2 * n), Math.floor(k / (4 * n * n))];
    if (corner[2] < n) add(corner, 1);
    else if (corner.every((value) => value % 2 === 0)) add(corner, 2);
  }
  return polyhedralMesh({ points, regions, surfaces });
}

/** Hexahedra whose inner nodes are moved at random, so that their faces are warped. */
export function warpedCube(n, seed = n) {
  const random = seededRandom(seed);
  return cube(n, {
    warp: (point) =>
      point.some((value) => value % 1 === 0)
        ? point
        : point.map((value) => value + random.uniform(-0.25, 0.25) / n),
  });
}

/** Hexahedra on blocks, each of which maps the unit cube. `ends` names the faces at which its first coordinate is 0 and 1. */
export function mappedBlocks(counts, maps, ends) {
  const draft = new Draft(),
    numbers = new Map(),
    corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
  draft.regions = [{ name: "all", number: 1, zones: [0] }];
  draft.surfaces = ends.map((name, n) => ({ name, number: n + 1, polygons: [] }));
  for (const map of maps) {
    const place = (index) => map(...index.map((value, i) => value / counts[i]));
    const node = (index) => {
      const key = place(index).map((value) => Math.round(1e9 * value) + 0).join();
      return numbers.get(key) ?? numbers.set(key, draft.addNode(place(index))).get(key);
    };
    for (const k of range(counts[0] * counts[1] * counts[2])) {
      const first = [
        k % counts[0],
        Math.floor(k / counts[0]) % counts[1],
        Math.floor(k / counts[0] / counts[1]),
      ];
      const indices = corners.map((corner) => corner.map((value, i) => first[i] + value)),
        nodes = indices.map(node);
      draft.addCell(nodes, 0);
      corners.forEach((one, a) =>
        corners.forEach((other, b) =>
          a < b && one.filter((value, i) => value !== other[i]).length === 1 &&
          draft.bendThrough(nodes[a], nodes[b], place(blend([indices[a], indices[b]])))
        )
      );
      if (first[0] === 0) draft.surfaces[0].polygons.push([0, 3, 7, 4].map((n) => nodes[n]));
      if (first[0] === counts[0] - 1) draft.surfaces[1].polygons.push([1, 2, 6, 5].map((n) => nodes[n]));
    }
  }
  return draft.finish();
}

const RESISTOR = { regions: { all: { conductivity: 1 } }, electrodes: { inner: 1, outer: 0 } };

/** An eighth of a square ring from 2 to 4 m, in one layer of n × n cells that stands for 1 m. */
export const squareResistor = (n) => ({
  ...RESISTOR,
  copies: 8 * n,
  mesh: mappedBlocks([n, n, 1], [(u, v, w) => [1 + u, (1 + u) * v, w / n]], ["inner", "outer"]),
});

/** An octant between spheres of 1 and 2 m, as three blocks of a cubed sphere. */
export function sphericalResistor(n) {
  const maps = range(3).map((axis) => (u, v, w) => {
    const direction = [1, Math.tan(Math.PI / 4 * v), Math.tan(Math.PI / 4 * w)];
    return times(unit(range(3).map((i) => direction[(i + 3 - axis) % 3])), 1 + u);
  });
  return { ...RESISTOR, mesh: mappedBlocks([n, n, n], maps, ["inner", "outer"]) };
}

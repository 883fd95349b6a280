import { checkKeys, isList, readNumber } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { readList, readNamed, readPolygon, weld } from "../given_cells.ts";
import { joinMeshes } from "../join.ts";
import { findSides, Mesh, type MeshData, meshData } from "../mesh.ts";
import {
  distance,
  type Point,
  pointAt,
  type Position,
  readPoint,
  showPoint,
  turn,
  turnAt,
} from "../point.ts";
import { checkConforming } from "../validity.ts";
import { earsOf, outlinesOf } from "./outlines.ts";

/** For an edge, the nodes that hang on it, in their order along it. */
type Hanging = (from: number, to: number) => number[];

/** How far a point lies along an edge and off it, as shares of its length. */
function placeOn(from: Point, to: Point, point: Point): { along: number; off: number } {
  const squared = distance(from, to) ** 2;
  return {
    along: ((point[0] - from[0]) * (to[0] - from[0]) + (point[1] - from[1]) * (to[1] - from[1])) / squared,
    off: Math.abs(turn(from, to, point)) / squared,
  };
}

/** Of some candidates, those within a share of the edge's length from it. */
function hangingOn(
  points: Float64Array,
  from: number,
  to: number,
  candidates: Iterable<number>,
  slack: number,
): number[] {
  return Array.from(
    candidates,
    (node) => ({ node, ...placeOn(pointAt(points, from), pointAt(points, to), pointAt(points, node)) }),
  )
    .filter(({ node, along, off }) => node !== from && node !== to && along > 0 && along < 1 && off < slack)
    .sort((a, b) => a.along - b.along).map(({ node }) => node);
}

function assembled(
  data: Pick<MeshData, "points" | "regions" | "curves">,
  cells: { corners: number[]; zone: number }[],
  hanging: Hanging,
  place: string,
): Mesh {
  const ears = cells.map(({ corners }) =>
    earsOf(
      data.points,
      corners.flatMap((node, k) => [node, ...hanging(node, corners[(k + 1) % corners.length])]),
      place,
    )
  );
  const polygons = Int32Array.from(ears.flatMap((own, n) => own.map(() => n)));
  const curves = data.curves.map(({ edges, ...named }) => ({
    ...named,
    edges: Int32Array.from(
      Array.from(edges).flatMap((node, k) =>
        k % 2 ? node : [node, ...hanging(node, edges[k + 1]).flatMap((own) => [own, own])]
      ),
    ),
  }));
  const mesh = new Mesh({
    ...data,
    curves,
    triangles: Int32Array.from(ears.flat(2)),
    zones: polygons.map((n) => cells[n].zone),
    polygons,
    bends: [],
    order: 1,
  });
  checkConforming(mesh, polygons, place);
  return mesh;
}

/** The data of {@linkcode polygonMesh}. */
export interface PolygonData {
  points: readonly Position[];
  regions: Record<string, readonly (readonly number[])[]>;
  curves?: Record<string, readonly number[]>;
}

/**
 * A 2D mesh of any polygons, convex or not. A corner may hang on a neighbour's edge. "virtual-elements" takes each
 * polygon whole, and the other methods take the triangles that it is cut into.
 *
 * @param data.regions For each name its polygons, as places in the list of `points`.
 * @param data.curves For each name the points that it runs through.
 * @example
 * ```ts
 * const points = [[0, 0], [1, 0], [1, 2], [0, 2], [2, 0], [2, 1], [1, 1], [2, 2]];
 * plot(polygonMesh({ points, regions: { iron: [[0, 1, 2, 3]], air: [[1, 4, 5, 6], [6, 5, 7, 2]] } }));
 * ```
 */
export function polygonMesh(data: PolygonData): Mesh {
  const place = "polygonMesh";
  checkKeys(data, ["points", "regions", "curves"], place);
  const listed = readList(data.points, 3, `${place}: points`, readPoint),
    welded = weld(listed),
    points = Float64Array.from(listed.flat());
  const regions = readNamed(data.regions, `${place}: regions`),
    cells = regions.flatMap(([name, polygons], zone) =>
      readList(polygons, 1, `${place}: regions.${name}`, (polygon, here) => {
        const corners = readPolygon(polygon, welded, here),
          area = corners.reduce(
            (total, node, k) => total + turnAt(points, corners[0], corners.at(k - 1)!, node),
            0,
          );
        return { zone, corners: area < 0 ? corners.reverse() : corners };
      })
    );
  const edges = cells.flatMap(({ corners }) => corners.map((node, k) => [corners.at(k - 1)!, node])),
    keys = new Set(edges.map(String));
  const loose = new Set(edges.filter(([from, to]) => !keys.has(`${to},${from}`)).flat());
  const curves = (data.curves === undefined ? [] : readNamed(data.curves, `${place}: curves`)).map(
    ([name, chain], n) => {
      const nodes = readList(
        chain,
        2,
        `${place}: curves.${name}`,
        (node, here) => welded[readNumber(node, "", here, { atLeast: 0, below: welded.length, whole: true })],
      );
      return {
        name,
        number: n + 1,
        edges: Int32Array.from(nodes.slice(1).flatMap((node, k) => [nodes[k], node])),
      };
    },
  );
  const hanging: Hanging = (from, to) =>
    keys.has(`${to},${from}`) && keys.has(`${from},${to}`) ? [] : hangingOn(points, from, to, loose, 1e-8);
  return assembled(
    { points, curves, regions: regions.map(([name], n) => ({ name, number: n + 1, zones: [n] })) },
    cells,
    hanging,
    place,
  );
}

/**
 * Two 2D meshes as one, with the second turned about the origin. Where they meet, the nodes of each become further corners
 * of the other's cells, so a rotor that is meshed once fits its stator at any angle. It suits "virtual-elements".
 *
 * @param options.between The curve of each along which they meet. Also the `angle`, by default 0.
 * @example
 * ```ts
 * const stator = createMesh({ stator: circle({ radius: 0.04, holes: circle({ radius: 0.02, edges: { rim: "bore" } }) }) });
 * plot(glueMeshes(stator, createMesh({ rotor: circle({ radius: 0.02 }) }), { between: ["bore", "rotor.rim"], angle: "7 deg" }));
 * ```
 */
export function glueMeshes(
  fixed: Mesh,
  turned: Mesh,
  options: { between: readonly (string | number)[]; angle?: Quantity },
): Mesh {
  const place = "glueMeshes";
  checkKeys(options, ["between", "angle"], place);
  if (
    ![fixed, turned].every((mesh) => mesh instanceof Mesh) || !isList(options.between) ||
    options.between.length !== 2
  ) {
    throw new InputError(
      `${place}: got ${
        show([fixed, turned, options.between])
      }. Give two 2D meshes, and the name of a curve of each.`,
    );
  }
  const angle = readNumber(options.angle ?? 0, "rad", `${place}: angle`),
    joined = joinMeshes(fixed, turned),
    { points, regions, curves } = meshData(joined);
  for (let k = fixed.points.length; k < points.length; k += 2) {
    points.set([
      Math.cos(angle) * points[k] - Math.sin(angle) * points[k + 1],
      Math.sin(angle) * points[k] + Math.cos(angle) * points[k + 1],
    ], k);
  }
  const rims = [fixed, turned].map((mesh, n) =>
    Array.from(
      findSides(mesh, options.between[n], place),
      (side) => [mesh.triangles[side], mesh.topology.end(side)].map((node) => node + n * fixed.nodeCount),
    )
  );
  const same = new Map<number, number>(),
    hung = new Map<string, number[]>(),
    lengthOf = ([from, to]: number[]): number => distance(pointAt(points, from), pointAt(points, to));
  for (const edge of rims[1]) {
    for (const node of edge) {
      same.set(
        node,
        rims[0].flat().find((other) => lengthOf([node, other]) < 1e-3 * lengthOf(edge)) ?? node,
      );
    }
  }
  const own = (node: number): number => same.get(node) ?? node,
    nodes = rims.map((rim) => new Set(rim.flat().map(own)));
  rims.forEach((rim, n) => {
    const strays = new Set([...nodes[1 - n]].filter((node) => !nodes[n].has(node)));
    for (const [from, to] of rim.map((edge) => edge.map(own))) {
      const found = hangingOn(
        points,
        from,
        to,
        strays,
        0.15 * Math.max(1, Math.max(...rims[1 - n].map(lengthOf)) / lengthOf([from, to])),
      );
      hung.set(`${from},${to}`, found);
      for (const node of found) strays.delete(node);
    }
    // Outside a corner between two edges, a node lies along neither.
    for (const node of strays) {
      const gaps = rim.map(([from, to]) =>
          lengthOf([from, node]) + lengthOf([node, to]) - lengthOf([from, to])
        ),
        [from, to] = rim[gaps.indexOf(Math.min(...gaps))].map(own);
      if (Math.min(...gaps) > 0.2 * lengthOf([from, to])) {
        throw new InputError(
          `${place}: at ${
            showPoint(pointAt(points, node))
          } one curve has none opposite. Draw the two on each other.`,
        );
      }
      hung.set(
        `${from},${to}`,
        [...hung.get(`${from},${to}`)!, node].sort((a, b) => lengthOf([from, a]) - lengthOf([from, b])),
      );
    }
  });
  const cells = outlinesOf(joined).map(({ triangles, sides }) => ({
    zone: joined.zones[triangles[0]],
    corners: sides.map((side) => own(joined.triangles[side])),
  }));
  const hanging: Hanging = (from, to) =>
    hung.get(`${from},${to}`) ?? hung.get(`${to},${from}`)?.toReversed() ?? [];
  return assembled(
    { points, regions, curves: curves.map((curve) => ({ ...curve, edges: curve.edges.map(own) })) },
    cells,
    hanging,
    place,
  );
}

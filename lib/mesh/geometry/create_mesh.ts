import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { indicesWhere, sum } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";
import { Mesh, type MeshData } from "../mesh.ts";
import { between, boundsOf, distance, pointAt, showPoint, turn } from "../point.ts";
import { previousSide } from "../topology.ts";
import { arrange } from "./arrangement.ts";
import { Arc } from "./edges.ts";
import { covers, type Face, naturalSize, ownersOf, type Part, withHoles } from "./layout.ts";
import { namedCurves, pairUp, type Stretch } from "./names.ts";
import { refine } from "./refinement.ts";
import { readShapes, Shape } from "./shapes.ts";
import { type Chain, endsOfLink, Skeleton } from "./skeleton.ts";
import { smooth } from "./smoothing.ts";
import { Triangulation } from "./triangulation.ts";

/** The options of {@linkcode createMesh}. */
export interface MeshOptions {
  size?: Quantity;
  grading?: number;
  refinement?: number;
  order?: 1 | 2;
  periodic?: readonly (readonly string[])[] | readonly string[];
}

const MOST_NODES = 5e6, MOST_ROUNDS = 400;

/** A circle has this many links, or the smaller number if its shape's size is given. */
const LINKS_IN_CIRCLE = [48, 16];

function readParts(regions: unknown, options: MeshOptions, refinement: number): Part[] {
  if (typeof regions !== "object" || !regions || regions instanceof Shape || Array.isArray(regions)) {
    throw new InputError(
      `createMesh: got ${show(regions)}. Name each shape, as in { iron: circle({ radius: 1 }) }.`,
    );
  }
  const largest = options.size === undefined
    ? Infinity
    : readNumber(options.size, "m", "createMesh: size", POSITIVE);
  const parts = Object.entries(regions).flatMap(([region, shapes]) =>
    readShapes(shapes, `createMesh: ${region}`).map((shape) => (
      { region, shape, size: (shape.size ?? Math.min(largest, naturalSize(shape))) / refinement }
    ))
  );
  if (parts.length === 0) throw new InputError("createMesh: there is no shape. Give at least one.");
  return parts;
}

function tooFine(nodes: number, where: string): InputError {
  return new InputError(
    `createMesh: the mesh would have more than ${formatNumber(nodes, 2)} nodes, most of them ${where}. ` +
      "Give larger sizes, in metres, and close any gap that is not meant.",
  );
}

/** Gives each chain evenly spaced nodes. */
function seed(skeleton: Skeleton, parts: Part[], refinement: number): void {
  const sizes = new Map<Shape, number>();
  for (const { region, shape, size } of parts) {
    const area = Math.abs(shape.signedArea) - sum(shape.holes.map(({ signedArea }) => Math.abs(signedArea)));
    if (1.15 * area / size ** 2 > MOST_NODES) throw tooFine(MOST_NODES, `in "${region}"`);
    for (const outline of withHoles(shape)) {
      const own = Math.min(outline.edgeSize ?? shape.edgeSize ?? Infinity, outline.size ?? Infinity) /
        refinement;
      sizes.set(outline, Math.min(sizes.get(outline) ?? size, size, own));
    }
  }
  const countOf = ({ piece: { edge, owners } }: Chain): number => {
    const given = owners.every(({ shape }) => shape.size ?? shape.edgeSize);
    const turns = edge instanceof Arc ? Math.abs(edge.sweep) / (2 * Math.PI) : 0;
    const byLength = owners.map(({ shape }) => edge.length / sizes.get(shape)!);
    return Math.ceil(
      Math.max(...byLength, turns * Math.max(8, refinement * LINKS_IN_CIRCLE[given ? 1 : 0])) - 1e-6,
    );
  };
  for (const chain of skeleton.chains) {
    if (chain.nodes.length > 2) continue;
    const count = Math.max(1, countOf(chain), chain.twin ? countOf(chain.twin.chain) : 0);
    if (count > MOST_NODES / 25) throw tooFine(MOST_NODES, `near ${showPoint(chain.piece.edge.at(0.5))}`);
    skeleton.divide(
      chain,
      Array.from({ length: count - 1 }, (_, n) => (n + 1) / count),
      chain.piece.edge.length / count,
    );
  }
}

interface Finished {
  triangulation: Triangulation;
  faces: Face[];
  faceOf: Int32Array;
  owners: (Part | undefined)[];
}

function triangulate(skeleton: Skeleton, parts: Part[], grading: number): Finished {
  for (let round = 0; round < MOST_ROUNDS && skeleton.sizes.length < MOST_NODES; round++) {
    const triangulation = new Triangulation(skeleton);
    if (triangulation.links.length > MOST_NODES / 25) break;
    if (triangulation.missing.length > 0) {
      skeleton.split(triangulation.missing);
      continue;
    }
    const { faces, faceOf } = triangulation.faces(), owners = ownersOf(faces, parts);
    const limits = new Float64Array(faceOf).map((face) => owners[face]?.size ?? 0);
    if (!refine(triangulation, skeleton, limits, grading)) return { triangulation, faces, faceOf, owners };
  }
  throw tooFine(
    skeleton.sizes.length,
    `near ${showPoint(pointAt(skeleton.points, skeleton.sizes.length - 1))}`,
  );
}

function meshData(
  { triangulation, faces, faceOf, owners }: Finished,
  curves: Map<string, Stretch[]>,
  names: string[],
): Omit<MeshData, "order"> {
  const { points, triangles, twins, linkOf, links } = triangulation;
  const kept = indicesWhere(faceOf.length, (triangle) => owners[faceOf[triangle]] !== undefined);
  const zoneOf = owners.map((part) => names.indexOf(part?.region!)), bends: MeshData["bends"] = [];
  const flanks = new Map<Chain, Face[]>();
  for (let side = 0; side < linkOf.length; side++) {
    if (linkOf[side] < 0 || twins[side] < side) continue;
    const { chain, index } = links[linkOf[side]], [from, to] = endsOfLink(links[linkOf[side]]);
    flanks.set(chain, [side, twins[side]].map((either) => faces[faceOf[Math.floor(either / 3)]]));
    if (!(chain.piece.edge instanceof Arc)) continue;
    // An edge stays straight where its bulge would fold a thin triangle.
    const middle = chain.piece.edge.at((chain.stops[index] + chain.stops[index + 1]) / 2);
    const [a, b] = [from, to].map((node) => pointAt(points, node)), bulge = turn(a, b, middle);
    const folds = (either: number): boolean =>
      bulge / turn(a, b, pointAt(points, triangles[previousSide(either)])) > 0.1;
    if (!folds(side) && !folds(twins[side]) && distance(middle, between(a, b, 0.5)) > 0) {
      bends.push([from, to, middle]);
    }
  }
  const bounds = ({ chain, part }: Stretch): boolean =>
    new Set(flanks.get(chain)!.map((face) => covers(part.shape, face))).size > 1;
  return {
    points,
    triangles: new Int32Array(3 * kept.length).map((_, k) =>
      triangles[3 * kept[Math.floor(k / 3)] + 2 - k % 3]
    ),
    zones: kept.map((triangle) => zoneOf[faceOf[triangle]]),
    regions: names.map((name, zone) => {
      if (zoneOf.includes(zone)) return { name, number: zone + 1, zones: [zone] };
      throw new InputError(
        `createMesh: nothing is left of "${name}" beside its holes and the shapes inside it. Leave it out.`,
      );
    }),
    curves: Array.from(curves, ([name, stretches], n) => ({
      name,
      number: n + 1,
      edges: Int32Array.from(
        [...new Set(stretches.filter(bounds).map(({ chain }) => chain))]
          .flatMap(({ nodes }) => nodes.slice(1).flatMap((node, k) => [nodes[k], node])),
      ),
    })),
    bends,
  };
}

/**
 * A graded mesh of triangles with no angle below 27°, except at sharper corners. Each region is a shape or a list of
 * them, and a shape inside another is cut out of it. Edges are named as in "air.left", and the whole rim is "outline".
 *
 * @param options.size The largest length of an element, in shapes that have no `size` of their own.
 * @param options.grading How fast elements grow with distance from finer ones. Default 0.25.
 * @param options.refinement Divides every size. Solve again with 2 to see how far to trust an answer.
 * @param options.order Of the elements that `solve` will use. Default 1.
 * @param options.periodic Pairs of edges whose nodes must match, for periodic boundaries.
 * @example
 * ```ts
 * const mesh = createMesh({
 *   air: circle({ radius: "60 mm" }),
 *   ring: circle({ radius: "30 mm", innerRadius: "20 mm", size: "2 mm" }),
 *   wire: circle({ radius: "5 mm" }),
 * });
 * plot(mesh);
 * ```
 */
export function createMesh(
  regions: Record<string, Shape | readonly Shape[]>,
  options: MeshOptions = {},
): Mesh {
  checkKeys(options, ["size", "grading", "refinement", "order", "periodic"], "createMesh");
  const refinement = readNumber(options.refinement ?? 1, "", "createMesh: refinement", POSITIVE);
  const grading = readNumber(options.grading ?? 0.25, "", "createMesh: grading", { ...POSITIVE, atMost: 1 });
  const order = readNumber(options.order ?? 1, "", "createMesh: order", {
    atLeast: 1,
    atMost: 2,
    whole: true,
  }) as 1 | 2;
  const parts = readParts(regions, options, refinement);
  const arrangement = arrange([...new Set(parts.flatMap(({ shape }) => withHoles(shape)))]);
  const skeleton = new Skeleton(arrangement), curves = namedCurves(skeleton.chains, parts);
  pairUp(options.periodic ?? [], curves);
  seed(skeleton, parts, refinement);
  // Four far nodes keep every link off the convex hull.
  const [x, y] = between(...boundsOf(skeleton.points), 0.5), far = 3 * arrangement.extent;
  for (const [dx, dy] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) {
    skeleton.add([x + far * dx, y + far * dy], Infinity);
  }

  const data = meshData(triangulate(skeleton, parts, grading / refinement), curves, Object.keys(regions));
  const mesh = new Mesh({ ...data, order }), free = new Uint8Array(mesh.nodeCount);
  data.triangles.forEach((node, k) => {
    if (node >= arrangement.corners.length && !skeleton.chainOf.has(node)) free[mesh.triangles[k]] = 1;
  });
  smooth(mesh, indicesWhere(free.length, (node) => free[node] === 1));
  return mesh;
}

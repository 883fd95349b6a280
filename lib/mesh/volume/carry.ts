/** Meshes in space from a 2D one, carried along z or about it. */
import { checkKeys, readNumber } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import type { Vector } from "../../numerics/vector.ts";
import { Mesh } from "../mesh.ts";
import { boundsOf, distance, type Point, pointAt, showPoint } from "../point.ts";
import { Draft, edgeKey } from "./draft.ts";
import { type LayerOptions, type Layers, readLayers } from "./layers.ts";
import type { VolumeMesh } from "./volume_mesh.ts";
import { checkCells } from "./volume_validity.ts";

/** The options of {@linkcode extrudeMesh} and {@linkcode revolveMesh}. */
export interface CarryOptions {
  from?: Quantity;
  layers: LayerOptions | readonly LayerOptions[];
}

interface Motion {
  place(point: Point, level: number): Vector;
  /** Whether a point of the section stays where it is. */
  rests(point: Point): boolean;
  /** The names of the first and last face, unless the two meet. */
  ends?: [string, string];
  /** Whether the section's anticlockwise normal points along the motion. */
  forward: boolean;
}

/** A triangle with one corner on the axis makes a pyramid, and with two a tetrahedron. */
function cellBetween(below: number[], above: number[]): number[] {
  const moving = [0, 1, 2].filter((k) => below[k] !== above[k]), [a, b] = moving;
  if (moving.length === 3) return [...below, ...above];
  return moving.length === 1
    ? [...below, above[a]]
    : [below[a], below[b], above[b], above[a], below[3 - a - b]];
}

function carry(section: Mesh, { levels, names }: Layers, motion: Motion, place: string): VolumeMesh {
  const draft = new Draft(), { points, triangles, topology } = section, nodes: number[][] = [];
  levels.forEach((level, n) => {
    const closing = !motion.ends && n === names.length;
    nodes.push(Array.from({ length: section.nodeCount }, (_, node) => {
      const point = pointAt(points, node);
      if (n > 0 && motion.rests(point)) return nodes[0][node];
      const own = closing ? nodes[0][node] : draft.addNode(motion.place(point, level));
      if (n > 0) draft.bendThrough(nodes[n - 1][node], own, motion.place(point, (level + levels[n - 1]) / 2));
      return own;
    }));
    section.bends.forEach((middle, side) => {
      const ends = [triangles[side], topology.end(side)];
      draft.bendThrough(nodes[n][ends[0]], nodes[n][ends[1]], motion.place(middle, level));
      for (const k of n > 0 ? [0, 1] : []) {
        draft.centres.set(
          edgeKey(nodes[n - 1][ends[k]], nodes[n][ends[1 - k]]),
          motion.place(middle, (level + levels[n - 1]) / 2),
        );
      }
    });
  });
  const at = (level: number, triangle: number): number[] =>
    [0, 1, 2].map((k) => nodes[level][triangles[3 * triangle + k]]);
  const zones = new Map<string, number>(), members = new Map<string, Set<number>>();
  names.forEach((ofZones, layer) => {
    const own = ofZones.map((list) =>
      zones.get(JSON.stringify(list)) ?? zones.set(JSON.stringify(list), zones.size).size - 1
    );
    section.zones.forEach((zone, triangle) => {
      if (ofZones[zone].length > 0) {
        draft.addCell(
          cellBetween(at(layer, triangle), at(layer + 1, triangle)),
          own[zone],
          section.polygons && layer * section.triangleCount + section.polygons[triangle],
        );
      }
      for (const name of ofZones[zone]) members.set(name, (members.get(name) ?? new Set()).add(own[zone]));
    });
  });
  if (draft.cells.length === 0) {
    throw new InputError(`${place}: the layers leave out every region. Keep one.`);
  }
  const oriented = (polygon: number[]): number[] => motion.forward ? polygon : polygon.reverse();
  const walls = section.curves.map(({ edges, ...named }) => ({
    ...named,
    polygons: names.flatMap((_, n) =>
      Array.from({ length: edges.length / 2 }, (_, k) => {
        const [from, to] = edges.subarray(2 * k);
        return oriented([...new Set([nodes[n][to], nodes[n][from], nodes[n + 1][from], nodes[n + 1][to]])]);
      })
    ).filter(({ length }) => length > 2),
  }));
  const after = (list: readonly { number: number }[]): number =>
    Math.max(0, ...list.map(({ number }) => number)) + 1;
  const caps = (motion.ends ?? []).map((name, end) => ({
    name,
    number: after(walls) + end,
    polygons: Array.from(section.zones, (_, triangle) => oriented(at(end * names.length, triangle))),
  }));
  for (const { name } of walls.filter((wall) => motion.ends?.includes(wall.name))) {
    throw new InputError(
      `${place}: the section has a curve "${name}", which is the name of one end. Rename the curve.`,
    );
  }
  draft.surfaces = [...walls, ...caps];
  let free = after(section.regions);
  draft.regions = Array.from(members, ([name, own]) => (
    {
      name,
      number: section.regions.find((region) => region.name === name)?.number ?? free++,
      zones: [...own],
    }
  ));
  draft.order = section.order;
  return checkCells(draft.finish(), place, "Give more layers, or a finer section there.");
}

function layersOf(section: Mesh, options: CarryOptions, unit: string, place: string): Layers {
  if (!(section instanceof Mesh)) {
    throw new InputError(`${place}: got ${show(section)}. Give a 2D mesh, from createMesh or readMesh.`);
  }
  checkKeys(options, ["from", "layers"], place);
  return readLayers(
    section,
    options.layers,
    readNumber(options.from ?? 0, unit, `${place}: from`),
    unit,
    `${place}: layers`,
  );
}

/**
 * A 3D mesh of prisms, from a 2D one carried along z. Its curves become surfaces, and its ends are "bottom" and "top".
 *
 * @param options.from Where it starts. Default 0.
 * @param options.layers Stretches of `{ to, count }` or `{ to, size }`, where `size: [first, last]` grades them. Their
 * `regions` renames the section's regions there.
 * @example
 * ```ts
 * const section = createMesh({ air: circle({ radius: 0.1 }), disc: circle({ radius: 0.03 }) }, { refinement: 0.5 });
 * extrudeMesh(section, {
 *   layers: [{ to: "5 mm", count: 2 }, { to: 0.1, size: ["5 mm", "40 mm"], regions: "air" }],
 * }).volume("disc");
 * ```
 */
export function extrudeMesh(section: Mesh, options: CarryOptions): VolumeMesh {
  const motion: Motion = {
    place: ([x, y], z) => [x, y, z],
    rests: () => false,
    ends: ["bottom", "top"],
    forward: true,
  };
  return carry(section, layersOf(section, options, "m", "extrudeMesh"), motion, "extrudeMesh");
}

/**
 * A curved 3D mesh from a 2D one, whose x is the radius and whose y becomes z, turned about z. Its curves become
 * surfaces, and the ends of a sector are "start" and "end".
 *
 * @param options.from The angle from the x axis at which it starts. Default 0.
 * @param options.layers As for `extrudeMesh`, in angles. A whole turn closes the mesh.
 * @example
 * ```ts
 * const section = createMesh({ ring: circle({ centre: [0.05, 0], radius: 0.01 }) }, { refinement: 0.5 });
 * revolveMesh(section, { layers: { to: "360 deg", count: 12 } }).volume();
 * ```
 */
export function revolveMesh(section: Mesh, options: CarryOptions): VolumeMesh {
  const place = "revolveMesh", layers = layersOf(section, options, "rad", place), { levels } = layers;
  const bounds = boundsOf(section.points), resolution = 1e-10 * distance(...bounds);
  const turns = (levels.at(-1)! - levels[0]) / (2 * Math.PI);
  if (bounds[0][0] < -resolution) {
    throw new InputError(
      `${place}: the section reaches ${showPoint(bounds[0])}, but x is the radius. Draw only x ≥ 0.`,
    );
  }
  if (turns > 1 + 1e-9) {
    throw new InputError(
      `${place}: the layers make more than a whole turn. Give angles in radians, or as "90 deg".`,
    );
  }
  if (levels.some((level, n) => n > 0 && level - levels[n - 1] > Math.PI / 2 + 1e-9)) {
    throw new InputError(`${place}: a layer spans more than 90°. Give more layers.`);
  }
  return carry(section, layers, {
    place: ([r, z], angle) => r <= resolution ? [0, 0, z] : [r * Math.cos(angle), r * Math.sin(angle), z],
    rests: ([r]) => r <= resolution,
    ends: turns < 1 - 1e-9 ? ["start", "end"] : undefined,
    forward: false,
  }, place);
}

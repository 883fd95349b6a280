import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { extent, peak, sum } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { readBytes, readPath } from "../../numerics/files.ts";
import { Mesh, type MeshData, type Named } from "../mesh.ts";
import { between, distance, pointAt, turnAt } from "../point.ts";
import { checkConforming, orient } from "../validity.ts";
import { type Block, type GmshFile, parseGmsh } from "./parse.ts";

/** Replaces the nodes' tags by their places in the file. */
function resolveNodes({ tags, blocks }: GmshFile, place: string): void {
  const dense = peak(tags) <= 4 * tags.length, table = new Int32Array(dense ? peak(tags) + 1 : 0).fill(-1);
  const map = new Map<number, number>();
  tags.forEach((tag, node) => dense ? table[tag] = node : map.set(tag, node));
  for (const { nodes, labels, width } of blocks) {
    for (let k = 0; k < nodes.length; k++) {
      const node = (dense ? table[nodes[k]] : map.get(nodes[k])) ?? -1;
      if (node < 0) {
        throw new InputError(
          `${place}: element ${labels[Math.floor(k / width)]} has node ${
            nodes[k]
          }, which the file does not list. ` +
            "Write the mesh again from Gmsh.",
        );
      }
      nodes[k] = node;
    }
  }
}

function planePoints(
  { coordinates }: GmshFile,
  surfaces: Block[],
  scale: number,
  place: string,
): Float64Array {
  const heights = [Infinity, -Infinity];
  for (const { nodes } of surfaces) {
    for (const node of nodes) {
      heights[0] = Math.min(heights[0], coordinates[3 * node + 2]);
      heights[1] = Math.max(heights[1], coordinates[3 * node + 2]);
    }
  }
  if (!coordinates.every(Number.isFinite)) {
    throw new InputError(`${place} has a coordinate that is not finite. Write the mesh again from Gmsh.`);
  }
  if (heights[1] - heights[0] > 1e-9 * peak(extent(coordinates))) {
    throw new InputError(
      `${place} is not flat: z runs from ${heights.join(" to ")}. Draw it in the x-y plane.`,
    );
  }
  return new Float64Array(coordinates.length / 3 * 2).map((_, k) =>
    scale * coordinates[3 * (k >> 1) + (k & 1)]
  );
}

/** The physical groups of one dimension, each with the indices of its blocks. Without any, nothing has a name. */
function groupsOf(blocks: Block[], { names }: GmshFile): (Named & { members: number[] })[] {
  return [...new Set(blocks.flatMap(({ groups }) => groups))].sort((a, b) => a - b).map((number) => ({
    name: names.get(`${blocks[0].dimension} ${number}`) ?? String(number),
    number,
    members: blocks.flatMap(({ groups }, n) => groups.includes(number) ? n : []),
  }));
}

const cornersOf = ({ width }: Block): number => width % 3 === 0 && width < 9 ? 3 : 4;

/** Quadrangles are cut along the diagonal that gives the more even halves. */
function triangulate(
  surfaces: Block[],
  points: Float64Array,
): Pick<MeshData, "triangles" | "zones" | "bends"> & { labels: Float64Array } {
  const count = sum(surfaces.map((block) => block.labels.length * (cornersOf(block) - 2)));
  const triangles = new Int32Array(3 * count),
    zones = new Int32Array(count),
    labels = new Float64Array(count);
  const bends: MeshData["bends"] = [];
  let t = 0;
  surfaces.forEach((block, zone) => {
    const { nodes, width } = block, corners = cornersOf(block);
    for (let first = 0; first < nodes.length; first += width) {
      const corner = (k: number): number => nodes[first + k % corners];
      const area = (k: number): number => turnAt(points, corner(k), corner(k + 1), corner(k + 2));
      const shift = corners === 4 && area(0) * area(2) < area(1) * area(3) ? 1 : 0;
      for (let half = 0; half < corners - 2; half++, t++) {
        for (let k = 0; k < 3; k++) triangles[3 * t + k] = corner(shift + 2 * half + k);
        zones[t] = zone;
        labels[t] = block.labels[first / width];
      }
      for (let k = 0; width > 4 && k < corners; k++) {
        const [from, to, middle] = [corner(k), corner(k + 1), nodes[first + corners + k]].map((n) =>
          pointAt(points, n)
        );
        if (distance(between(from, to, 0.5), middle) > 1e-7 * distance(from, to)) {
          bends.push([corner(k), corner(k + 1), middle]);
        }
      }
    }
  });
  return { triangles, zones, labels, bends };
}

/**
 * Reads a 2D Gmsh mesh of format 2.2 or 4.1, text or binary, of first or second order. Its physical surfaces are the
 * regions and its physical curves the boundaries, by name or by number.
 *
 * @param options.unit The unit of its coordinates, such as "mm". Default "m".
 * @example
 * ```ts
 * const mesh = await readMesh("core.msh");
 * mesh.regions.map(({ name }) => name);
 * ```
 */
export async function readMesh(path: string | URL, options: { unit?: string } = {}): Promise<Mesh> {
  checkKeys(options, ["unit"], "readMesh");
  const scale = options.unit === undefined
    ? 1
    : readNumber(`1 ${options.unit}`, "m", "readMesh: unit", POSITIVE);
  const name = readPath(path, "readMesh"), place = `readMesh: ${name}`;
  const file = parseGmsh(await readBytes(name, "readMesh"), place);
  const [lines, surfaces, volumes] = [1, 2, 3].map((n) =>
    file.blocks.filter(({ dimension }) => dimension === n)
  );
  if (volumes.length > 0) throw new InputError(`${place} is a 3D mesh. Give a 2D one, made with gmsh -2.`);
  if (!surfaces.some(({ labels }) => labels.length > 0)) {
    throw new InputError(
      `${place} has no triangles. Mesh it with gmsh -2, and put each surface in a Physical Surface.`,
    );
  }
  resolveNodes(file, place);
  const points = planePoints(file, surfaces, scale, place),
    { labels, ...cells } = triangulate(surfaces, points);
  const endsOf = ({ nodes, width }: Block): number[] => nodes.filter((_, k) => k % width < 2);
  const regions = groupsOf(surfaces, file).map(({ members, ...named }) => ({ ...named, zones: members }));
  const unnamed = surfaces.flatMap(({ groups }, zone) => groups.length > 0 ? [] : zone);
  if (unnamed.length > 0) regions.push({ name: "0", number: 0, zones: unnamed });
  const data: MeshData = {
    points,
    ...cells,
    regions,
    curves: groupsOf(lines, file).map(({ members, ...named }) => ({
      ...named,
      edges: Int32Array.from(members.flatMap((n) => endsOf(lines[n]))),
    })),
    order: surfaces.some(({ width }) => width > 4) ? 2 : 1,
  };
  orient(data, labels, place);
  const mesh = new Mesh(data);
  checkConforming(mesh, labels, place);
  return mesh;
}

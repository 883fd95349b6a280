import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { extent, peak, sum } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { readBytes, readPath } from "../../numerics/files.ts";
import { Mesh, type MeshData } from "../mesh.ts";
import { between, distance, pointAt, turnAt } from "../point.ts";
import { checkConforming, orient } from "../validity.ts";
import type { VolumeMesh } from "../volume/volume_mesh.ts";
import { groupsOf, regionsOf } from "./groups.ts";
import { type GmshOptions, runGmsh } from "./run_gmsh.ts";
import { surfaceMeshOf, volumeMeshOf } from "./volumes.ts";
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
  if (heights[1] - heights[0] > 1e-9 * peak(extent(coordinates))) {
    throw new InputError(
      `${place} is not flat: z runs from ${
        heights.join(" to ")
      }. Draw it in the x-y plane, or mesh its volumes with gmsh -3 and put each in a Physical Volume, or give surfaces: true.`,
    );
  }
  return new Float64Array(coordinates.length / 3 * 2).map((_, k) =>
    scale * coordinates[3 * (k >> 1) + (k & 1)]
  );
}

/** Quadrangles are cut along the diagonal that gives the more even halves. */
function triangulate(
  surfaces: Block[],
  points: Float64Array,
): Pick<MeshData, "triangles" | "zones" | "bends"> & { labels: Float64Array } {
  const count = sum(surfaces.map((block) => block.labels.length * (block.corners - 2)));
  const triangles = new Int32Array(3 * count),
    zones = new Int32Array(count),
    labels = new Float64Array(count);
  const bends: MeshData["bends"] = [];
  let t = 0;
  surfaces.forEach((block, zone) => {
    const { nodes, width, corners } = block;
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

function planeMeshOf(file: GmshFile, scale: number, place: string): Mesh {
  const [lines, surfaces] = [1, 2].map((n) => file.blocks.filter(({ dimension }) => dimension === n));
  if (!surfaces.some(({ labels }) => labels.length > 0)) {
    throw new InputError(
      `${place} has no triangles. Mesh it with gmsh -2, and put each surface in a Physical Surface.`,
    );
  }
  const points = planePoints(file, surfaces, scale, place),
    { labels, ...cells } = triangulate(surfaces, points);
  const endsOf = ({ nodes, width }: Block): number[] => nodes.filter((_, k) => k % width < 2);
  const data: MeshData = {
    points,
    ...cells,
    regions: regionsOf(surfaces, file),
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

/**
 * Reads a 2D or 3D Gmsh mesh of format 2.2 or 4.1, text or binary, of first or second order. Its physical groups are the
 * regions and the boundaries, by name or by number. A `.geo` file is meshed first, if Gmsh is installed.
 *
 * @param options.unit The unit of its coordinates, such as "mm". Default "m".
 * @param options.parameters For a `.geo` file: numbers that it defines with `DefineConstant`. Also `order`, 1 or 2.
 * @param options.surfaces Reads the surfaces alone, as `surfaceMesh` would give them.
 * @example
 * ```ts
 * const mesh = await readMesh("core.msh");
 * mesh.regions.map(({ name }) => name);
 * ```
 */
export async function readMesh<Kind extends Mesh | VolumeMesh = Mesh>(
  path: string | URL,
  options: GmshOptions & { unit?: string; surfaces?: boolean } = {},
): Promise<Kind> {
  const name = readPath(path, "readMesh"), place = `readMesh: ${name}`, isGeometry = /\.geo$/i.test(name);
  checkKeys(
    options,
    isGeometry ? ["unit", "surfaces", "order", "parameters"] : ["unit", "surfaces"],
    "readMesh",
  );
  const scale = options.unit === undefined
    ? 1
    : readNumber(`1 ${options.unit}`, "m", "readMesh: unit", POSITIVE);
  const bytes = await readBytes(name, "readMesh");
  const file = parseGmsh(isGeometry ? await runGmsh(name, options, place) : bytes, place);
  if (!file.coordinates.every(Number.isFinite)) {
    throw new InputError(`${place} has a coordinate that is not finite. Write the mesh again from Gmsh.`);
  }
  resolveNodes(file, place);
  if (options.surfaces) {
    if (file.blocks.some(({ dimension, labels }) => dimension === 2 && labels.length > 0)) {
      return surfaceMeshOf(file, scale) as Kind;
    }
    throw new InputError(`${place} has no surfaces. Put each in a Physical Surface.`);
  }
  const inSpace = file.blocks.some(({ dimension, labels }) => dimension === 3 && labels.length > 0);
  return (inSpace ? volumeMeshOf : planeMeshOf)(file, scale, place) as Kind;
}

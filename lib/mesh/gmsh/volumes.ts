/** The volumes of a Gmsh file as a mesh in space. */
import { weld } from "../given_cells.ts";
import { meshOfSurfaces } from "../surface/surface_mesh.ts";
import { dot } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { blend, cross, minus, vectorAt } from "../../numerics/vector.ts";
import { showPoint } from "../point.ts";
import { POLYHEDRA } from "../volume/cell_shapes.ts";
import { Draft } from "../volume/draft.ts";
import type { VolumeMesh } from "../volume/volume_mesh.ts";
import { checkCells, checkJoined } from "../volume/volume_validity.ts";
import { groupsOf, regionsOf } from "./groups.ts";
import type { Block, GmshFile } from "./parse.ts";

const elementsOf = ({ nodes, width, labels }: Block): number[][] =>
  labels.map((_, n) => nodes.slice(n * width, (n + 1) * width));

/** Refuses a tetrahedron that runs against the others of its volume, since it then overlaps them. */
function checkTangled({ points }: Draft, cells: number[][], { labels }: Block, place: string): void {
  const cornersOf = (n: number): ReturnType<typeof vectorAt>[] =>
    cells[n].slice(0, 4).map((node) => vectorAt(points, node));
  const signs = cells.map((_, n) => {
    const [a, b, c, d] = cornersOf(n);
    return Math.sign(dot(cross(minus(b, a), minus(c, a)), minus(d, a)));
  });
  const odd = signs.indexOf(signs.reduce((total, sign) => total + sign, 0) < 0 ? 1 : -1);
  if (odd < 0) return;
  throw new InputError(
    `${place}: element ${labels[odd]}, at ${
      showPoint(blend(cornersOf(odd)))
    }, is turned inside out. Mesh it again, finer there.`,
  );
}

export function surfaceMeshOf(file: GmshFile, scale: number): VolumeMesh {
  const blocks = file.blocks.filter(({ dimension }) => dimension === 2),
    points = Float64Array.from(file.coordinates, (value) => scale * value);
  const welded = weld(Array.from({ length: points.length / 3 }, (_, n) => vectorAt(points, n)));
  const polygonsOf = (block: Block): number[][] =>
    elementsOf(block).map((nodes) => nodes.slice(0, block.corners).map((node) => welded[node]));
  return meshOfSurfaces(
    points,
    regionsOf(blocks, file).map(({ zones, ...named }) => ({
      ...named,
      polygons: zones.flatMap((n) => polygonsOf(blocks[n])),
    })),
  );
}

export function volumeMeshOf(file: GmshFile, scale: number, place: string): VolumeMesh {
  const draft = new Draft(),
    [surfaces, volumes] = [2, 3].map((n) => file.blocks.filter(({ dimension }) => dimension === n));
  draft.points = Array.from(file.coordinates, (value) => scale * value);
  volumes.forEach((block, zone) => {
    const { corners, width } = block,
      cells = elementsOf(block),
      edges = width > corners ? POLYHEDRA[corners].edges : [];
    if (corners === 4) checkTangled(draft, cells, block, place);
    if (width > corners) draft.order = 2;
    for (const nodes of cells) {
      draft.addCell(width > corners ? nodes.slice(0, corners) : nodes, zone);
      edges.forEach(([from, to], k) =>
        draft.bendThrough(nodes[from], nodes[to], vectorAt(draft.points, nodes[corners + k]))
      );
    }
  });
  draft.regions = regionsOf(volumes, file);
  draft.surfaces = groupsOf(surfaces, file).map(({ members, ...named }) => ({
    ...named,
    polygons: members.flatMap((n) =>
      elementsOf(surfaces[n]).map((nodes) => nodes.slice(0, surfaces[n].corners))
    ),
  }));
  const mesh = checkCells(draft.finish(), place, "Mesh it finer there, or set Mesh.HighOrderOptimize = 2.");
  checkJoined(mesh, place);
  return mesh;
}

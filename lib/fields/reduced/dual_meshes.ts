/** Three ways to put div(ρ·grad H) = ∂B/∂t on one mesh of triangles: as cells that hold flux, and links that carry current. */
import { endsOf, type Mesh } from "../../mesh/mesh.ts";
import { distance, pointAt, turnAt } from "../../mesh/point.ts";
import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import { TRIANGLE_RULES } from "../../numerics/quadrature.ts";
import type { Region } from "../problem/regions.ts";
import { addTo, type Combination } from "../system/terms.ts";

/** Its unknowns are H less that at the surface. */
export interface Scheme {
  size: number;
  cells: { region: number; area: number; value: Combination }[];
  /** The square of `current`, times the area, over the conductivity, is the loss in a metre of the core. */
  links: { region: number; area: number; current: Combination }[];
}

export interface Section {
  mesh: Mesh;
  regions: Region[];
  regionIndex: Int32Array;
}

/** The weights of unknowns, without those on the surface, which are −1. */
const rowOf = (unknowns: number[], weights: number[]): Combination =>
  new Map(unknowns.flatMap((unknown, k) => unknown < 0 ? [] : [[unknown, weights[k]]]));
const areaOf = ({ points, triangles }: Mesh, t: number): number =>
  turnAt(points, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]) / 2;
const triangleOf = (side: number): number => Math.floor(side / 3);

/** Each side's length, and the distance from its middle to its triangle's circumcentre, which is negative beyond it. */
function measure(mesh: Mesh): { lengths: Float64Array; reaches: Float64Array } {
  const lengths = new Float64Array(mesh.triangles.length).map((_, side) => distance(...endsOf(mesh, side)));
  const reaches = lengths.map((length, side) => {
    const first = side - side % 3, [b, c] = [1, 2].map((k) => lengths[first + (side + k) % 3]);
    return length * (b * b + c * c - length * length) / (8 * areaOf(mesh, first / 3));
  });
  return { lengths, reaches };
}

/** From the area that each unknown has in each region. */
function cellsOf(areas: Combination[]): Scheme["cells"] {
  return areas.flatMap((own, region) =>
    Array.from(own, ([unknown, area]) => ({ region, area, value: rowOf([unknown], [1]) }))
  );
}

function numberNodes({ nodeCount, triangles, topology }: Mesh): { numbers: Int32Array; size: number } {
  const numbers = new Int32Array(nodeCount);
  let size = 0;
  for (const side of topology.outline) numbers[triangles[side]] = -1;
  return { numbers: numbers.map((mark) => mark || size++), size };
}

/** H at the nodes, and flux in their Voronoi cells. */
export function delaunay({ mesh, regions, regionIndex }: Section): Scheme {
  const { triangles, topology } = mesh,
    { lengths, reaches } = measure(mesh),
    { numbers, size } = numberNodes(mesh);
  const areas = regions.map((): Combination => new Map()), links: Scheme["links"] = [];
  lengths.forEach((length, side) => {
    const region = regionIndex[triangleOf(side)],
      twin = topology.twins[side],
      shared = twin >= 0 && regionIndex[triangleOf(twin)] === region;
    const ends = [numbers[triangles[side]], numbers[topology.end(side)]];
    for (const end of ends) addTo(areas[region], end, length * reaches[side] / 4);
    const gap = reaches[side] + (shared ? reaches[twin] : 0);
    if (Math.max(...ends) < 0 || (shared && twin < side) || Math.abs(gap) < 1e-9 * length) return;
    links.push({ region, area: length * gap, current: rowOf(ends, [1 / length, -1 / length]) });
  });
  return {
    size,
    links,
    cells: cellsOf(areas),
  };
}

/** H at the circumcentres, and flux in the triangles. Centres that coincide are one, and those not inside the surface are on it. */
export function voronoi({ mesh, regions, regionIndex }: Section): Scheme {
  const { twins } = mesh.topology,
    { lengths, reaches } = measure(mesh),
    surface = mesh.triangleCount,
    sets = new DisjointSets(surface + 1);
  const sigma = (side: number): number => regions[regionIndex[triangleOf(side)]].conductivity;
  const gaps = reaches.map((reach, side) =>
    reach + (twins[side] < 0 ? 0 : reaches[twins[side]] * sigma(twins[side]) / sigma(side))
  );
  const pairOf = (
    side: number,
  ): number[] => [triangleOf(side), twins[side] < 0 ? surface : triangleOf(twins[side])];
  gaps.forEach((gap, side) => gap < 1e-6 * lengths[side] && sets.join(pairOf(side)[0], pairOf(side)[1]));
  const numbers = new Map([[sets.find(surface), -1]]);
  const unknownOf = (cell: number): number =>
    numbers.get(sets.find(cell)) ?? numbers.set(sets.find(cell), numbers.size - 1).size - 2;
  const areas = regions.map((): Combination => new Map());
  regionIndex.forEach((region, t) => addTo(areas[region], unknownOf(t), areaOf(mesh, t)));
  const links = Array.from(gaps).flatMap((gap, side) => {
    const ends = pairOf(side).map(unknownOf);
    if (twins[side] > side || ends[0] === ends[1]) return [];
    return {
      region: regionIndex[triangleOf(side)],
      area: lengths[side] * gap,
      current: rowOf(ends, [1 / gap, -1 / gap]),
    };
  });
  return { size: numbers.size - 1, cells: cellsOf(areas), links };
}

/** First-order finite elements. */
export function lagrange({ mesh, regionIndex }: Section): Scheme {
  const { numbers, size } = numberNodes(mesh),
    scheme: Scheme = { size, cells: [], links: [] },
    { points, weights } = TRIANGLE_RULES[2];
  regionIndex.forEach((region, t) => {
    const nodes = [...mesh.triangles.subarray(3 * t, 3 * t + 3)],
      unknowns = nodes.map((node) => numbers[node]),
      area = areaOf(mesh, t);
    const corners = nodes.map((node) => pointAt(mesh.points, node));
    points.forEach((shares, q) =>
      scheme.cells.push({ region, area: weights[q] * area, value: rowOf(unknowns, shares) })
    );
    for (const axis of [0, 1]) {
      const slopes = corners.map((_, k) =>
        (corners[(k + 1) % 3][axis] - corners[(k + 2) % 3][axis]) / (2 * area)
      );
      scheme.links.push({ region, area, current: rowOf(unknowns, slopes) });
    }
  });
  return scheme;
}

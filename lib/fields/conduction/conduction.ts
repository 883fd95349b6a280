/**
 * Direct current between electrodes, on any cells. The potential form has a potential at each node. The mixed form has a
 * current through each face, and is solved for a potential on each. Their conductances mostly lie on opposite sides.
 */
import { showFace } from "../../mesh/volume/cell_map.ts";
import { straightened } from "../../mesh/volume/draft.ts";
import { findFaces, VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { checkKeys, readChoice, readNumber } from "../../numerics/arguments.ts";
import { addOuter, inverse, multiply } from "../../numerics/dense.ts";
import { dot, indicesWhere, sum } from "../../numerics/arrays.ts";
import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import { ConvergenceError, InputError, show } from "../../numerics/errors.ts";
import { GaugedSolver } from "../../numerics/sparse/gauged.ts";
import { addProduct, patternOf, slotOf } from "../../numerics/sparse/pattern.ts";
import type { Quantity } from "../../numerics/units.ts";
import { matrixOf, mimeticMatrix, reconstructionOf } from "../methods/polytopes/constitutive.ts";
import { groupsOf, type Polyhedron, polyhedronOf } from "../methods/polytopes/polyhedra.ts";
import type { Choices } from "../methods/volume/volume_method.ts";
import { entriesOf, indexOfRegions, readRegions, type RegionOptions } from "../problem/regions.ts";
import { readChoices } from "../solve_options.ts";
import { withBarycentres } from "./barycentres.ts";
import { Conduction } from "./result.ts";

/** What {@linkcode solve} takes for a study of conduction. */
export interface ConductionProblem {
  mesh: VolumeMesh;
  /** How many images of the mesh lie side by side between the electrodes. */
  copies?: number;
  regions: Record<string, RegionOptions>;
  /** The potential of each of some surfaces. All others are insulated. */
  electrodes: Record<string, Quantity>;
}

/** The options of {@linkcode solve} for a study of conduction. */
export interface ConductionOptions extends Pick<Choices, "form" | "basis"> {
  study: "conduction";
  method?: "geometric" | "curved-faces";
  signal?: AbortSignal;
}

/** For a conductivity of 1: the matrix between a cell's sites, and the three rows that give the gradient of the potential. */
interface Stencil {
  sites: number[];
  matrix: Float64Array;
  slopes: Float64Array;
}

function onNodes(cell: Polyhedron, basis: Choices["basis"]): Stencil {
  const { edges, volume } = cell,
    sites = [...new Set(edges.flatMap(({ nodes }) => nodes))],
    size = edges.length;
  const gradient = Float64Array.from(
    edges.flatMap(({ nodes: [from, to] }) =>
      sites.map((node) => Number(node === to) - Number(node === from))
    ),
  );
  return {
    sites,
    matrix: multiply(gradient, multiply(matrixOf(cell, edges, basis), gradient, size), size, true),
    slopes: multiply(reconstructionOf(edges, volume), gradient, size),
  };
}

/** The cell's own potential is such that its currents add up to nothing. */
function onFaces({ faces, volume }: Polyhedron, resistances: Float64Array): Stencil {
  const size = faces.length,
    matrix = inverse(resistances, size)!,
    totals = multiply(matrix, new Float64Array(size).fill(1), size);
  addOuter(matrix, totals, -1 / sum(totals));
  return {
    sites: faces.map(({ number }) => number),
    matrix,
    slopes: multiply(reconstructionOf(faces, volume), matrix, size),
  };
}

export function solveConduction(problem: ConductionProblem, options: ConductionOptions): Conduction {
  checkKeys(problem, ["mesh", "copies", "regions", "electrodes"], "solve: the problem of conduction");
  checkKeys(options, ["study", "method", "form", "basis", "signal"], "solve: the options of conduction");
  if (!(problem.mesh instanceof VolumeMesh)) {
    throw new InputError(
      `solve: mesh is ${show(problem.mesh)}. Conduction takes a 3D one; extrude a 2D one by one layer.`,
    );
  }
  const method = readChoice(
      options.method ?? "geometric",
      ["geometric", "curved-faces"],
      "solve: the method for conduction",
    ),
    curved = method === "curved-faces";
  const { form = curved ? "mixed" : "potential", basis } = readChoices(
      options,
      method,
      curved ? [] : ["form", "basis"],
    ),
    mesh = curved ? problem.mesh : straightened(problem.mesh);
  const regions = readRegions(mesh, problem.regions),
    regionIndex = indexOfRegions(mesh, regions),
    copies = readNumber(problem.copies ?? 1, "", "solve: copies", { atLeast: 1 });
  const conductivityOf = (cell: number): number => regions[regionIndex[cell]].conductivity,
    { topology } = mesh;
  const electrodes = entriesOf(problem.electrodes, "solve: electrodes").map(([name, potential]) => {
    const faces = findFaces(mesh, name, "solve: electrodes"),
      sites = new Set(
        form === "mixed" ? faces : Array.from(faces).flatMap((face) => topology.nodesOfFace(face)),
      );
    return { name, faces, sites, potential: readNumber(potential, "V", `solve: electrodes.${name}`) };
  });
  if (electrodes.length < 2) {
    throw new InputError(
      "solve: conduction needs two electrodes or more. Give each of those surfaces its potential.",
    );
  }
  const plain = groupsOf(mesh, indicesWhere(mesh.cellCount, (cell) => conductivityOf(cell) > 0)).map((
    cells,
  ) => polyhedronOf(mesh, cells));
  const cells = curved ? withBarycentres(mesh, plain, electrodes.map(({ faces }) => faces)) : plain;
  const stencils = cells.map((cell) =>
    form === "potential"
      ? onNodes(cell, basis)
      : onFaces(cell, curved ? mimeticMatrix(cell.faces, cell.volume) : matrixOf(cell, cell.faces, basis))
  );

  const size = form === "mixed" ? topology.faceCount : mesh.nodeCount,
    pieces = new DisjointSets(size),
    x = new Float64Array(size),
    owners = new Map<number, string>();
  const pattern = patternOf(
    size,
    Array.from(
      Map.groupBy(stencils, ({ sites }) => sites.length),
      ([width, own]) => ({ width, unknowns: Int32Array.from(own.flatMap(({ sites }) => sites)) }),
    ),
  );
  const values = new Float64Array(pattern.columns.length);
  stencils.forEach(({ sites, matrix }, n) => {
    matrix.forEach((value, k) =>
      values[slotOf(pattern, sites[Math.floor(k / sites.length)], sites[k % sites.length])] +=
        conductivityOf(cells[n].cells[0]) * value
    );
    for (const site of sites) pieces.join(site, sites[0]);
  });
  for (const { name, faces, sites, potential } of electrodes) {
    const other = [...sites].map((site) => owners.get(site)).find(Boolean);
    const fault = other
      ? `touches "${other}"`
      : [...sites].every((site) => values[slotOf(pattern, site, site)] === 0) && "touches no conductor";
    if (fault) {
      throw new InputError(
        `solve: electrodes.${name}, at ${
          showFace(mesh, faces[0])
        }, ${fault}. Check its surface and the regions.`,
      );
    }
    for (const site of sites) x[site] = (owners.set(site, name), potential);
  }
  // A conductor that no electrode touches carries nothing, and stays at 0.
  const fed = new Set(Array.from(owners.keys(), (site) => pieces.find(site))),
    free = indicesWhere(size, (site) => !owners.has(site) && fed.has(pieces.find(site)));
  const currents = new Float64Array(size),
    solver = free.length > 0 ? new GaugedSolver(pattern, free) : undefined;
  if (solver?.factorise({ values }) === false) {
    throw new ConvergenceError("solve: the matrix of conduction is singular. Check the mesh for flat cells.");
  }
  addProduct(pattern, values, x, currents, -1);
  solver?.solve(currents);
  for (const site of free) x[site] = currents[site];
  addProduct(pattern, values, x, currents.fill(0), copies);
  const means = stencils.flatMap(({ sites, slopes }, n) => {
    const own = sites.map((site) => x[site]),
      density = [0, 1, 2].map((i) =>
        -conductivityOf(cells[n].cells[0]) * dot(own, slopes.subarray(i * own.length))
      );
    return cells[n].cells.map((cell): [number, number[]] => [cell, [sum(own) / own.length, ...density]]);
  });
  return new Conduction(
    mesh,
    free.length,
    new Map(
      electrodes.map(({ name, sites, potential }) => [name, {
        potential,
        current: sum([...sites].map((site) => currents[site])),
      }]),
    ),
    new Map(means),
  );
}

/**
 * The potential ψ of a magnetisation, at the nodes. Only the gradient part ∇m of M has charges, and Green's identity turns
 * the integral of that over the iron into m plus the double layer of m on its surface (Fredkin and Koehler, 1990). The
 * layer is harmonic, so it is taken on the surface alone. A sheet's charge is linear in each panel, and is
 * taken as constant in each quarter of that.
 */
import { indicesWhere } from "../../../numerics/arrays.ts";
import { HierarchicalMatrix } from "../../../numerics/compression/hierarchical.ts";
import type { Compression } from "../../../numerics/compression/operator.ts";
import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import { triangleRule } from "../../../numerics/quadrature.ts";
import { GaugedSolver } from "../../../numerics/sparse/gauged.ts";
import { addProduct, patternOf } from "../../../numerics/sparse/pattern.ts";
import { AXES, blend, cross } from "../../../numerics/vector.ts";
import { allocatePoints, fieldsOf, type Points, pointsFrom, scatter } from "../../system/points.ts";
import { assemble } from "../../system/system.ts";
import { isotropicTerm } from "../../system/terms.ts";
import { lazily, type Skin } from "./bodies.ts";
import { layersOf, singleLayer } from "./layers.ts";
import { Panels } from "./panels.ts";

export interface StrayField {
  /** Those that carry the densities, and the panel of the skin that each lies in. */
  panels: Panels;
  parentOf(panel: number): number;
  /** The arguments are ∫M·∇v for each node's function v. */
  potentials(moments: Float64Array): Float64Array;
  densities(moments: Float64Array): { charges: Float64Array; currents: Float64Array };
}

/** Solves Laplace's equation in the solids with some nodes held at 0, and gives its product with a vector. */
function laplacianOf(
  gradients: Points[],
  size: number,
  surface: Set<number>,
): Record<"free" | "held" | "times", (vector: Float64Array) => Float64Array> {
  const pattern = patternOf(size, gradients),
    values = assemble(gradients.map((points) => isotropicTerm(points, 1)), pattern),
    pieces = new DisjointSets(size);
  for (const { unknowns, width } of gradients) {
    unknowns.forEach((unknown, k) => pieces.join(unknown, unknowns[k - k % width]));
  }
  const [free, held] = [(n: number): boolean => pieces.find(n) !== n, (n: number): boolean => !surface.has(n)]
    .map((moves) => {
      const kept = indicesWhere(size, moves),
        solver = kept.length > 0 ? new GaugedSolver(pattern, kept) : undefined;
      solver?.factorise({ values });
      return (right: Float64Array): Float64Array => {
        const own = right.map((value) => solver ? value : 0);
        solver?.solve(own);
        return own;
      };
    });
  return {
    free,
    held,
    times(vector): Float64Array {
      const image = new Float64Array(size);
      addProduct(pattern, values, vector, image);
      return image;
    },
  };
}

/** From the integrals of a function against the nodes' own to its values there. `values` gives those on the surface. */
function projectionOn(values: Points, size: number): (moments: Float64Array) => Float64Array {
  const pattern = patternOf(size, [values]),
    solver = new GaugedSolver(pattern, Int32Array.from(new Set(values.unknowns)).sort());
  solver.factorise({ values: assemble([isotropicTerm(values, 1)], pattern) });
  return (moments) => (solver.solve(moments), moments);
}

/** The nodes' functions at some places in each panel, each of which stands for an equal share of it. */
function valuesAt(places: number[][], { panels }: Skin, unknowns: Int32Array): Points {
  const values = { ...allocatePoints(panels.count, places.length, 3, 1), unknowns }, shares = places.flat();
  values.operator.forEach((_, k) => values.operator[k] = shares[k % shares.length]);
  values.volumes.forEach((_, q) =>
    values.volumes[q] = panels.areas[Math.floor(q / places.length)] / places.length
  );
  return values;
}

/** The corners of a triangle's quarters, as shares of its own. */
const QUARTERS = [0, 1, 2].map((k) => [0, 1, 2].map((n) => blend([AXES[k], AXES[(k + n) % 3]]))).concat([
  [0, 1, 2].map((k) => blend([AXES[k], AXES[(k + 1) % 3]])),
]);

/** `gradients` are those in the solids, and `unknownOf` numbers the mesh's nodes. */
export function strayFieldOf(
  skin: Skin,
  gradients: Points[],
  unknownOf: Int32Array,
  size: number,
  compression: Compression,
): StrayField {
  const { surface: { nodes, triangles }, owners } = skin,
    unknowns = nodes.map((node) => unknownOf[node]),
    corners = triangles.map((node) => unknowns[node]);
  const solid = owners.map((owner) => "cells" in owner),
    hasSheets = solid.includes(false),
    parts = hasSheets ? 4 : 1;
  const panels = hasSheets
    ? new Panels(
      skin.panels.corners.flatMap((own) =>
        QUARTERS.map((quarter) => quarter.map((shares) => blend(own, shares)))
      ),
    )
    : skin.panels;
  const parentOf = (panel: number): number => Math.floor(panel / parts), onSheet = new Uint8Array(size);
  corners.forEach((unknown, k) => onSheet[unknown] = Number(!solid[Math.floor(k / 3)]));

  const quartered = valuesAt(QUARTERS.map((quarter) => [...blend(quarter)]), skin, corners),
    bare = { ...quartered, volumes: quartered.volumes.map(() => 1) };
  const toValues = lazily(() => projectionOn(quartered, size));
  const single = lazily(() => new HierarchicalMatrix(singleLayer(panels, compression.accuracy), compression));
  const chargesOf = (moments: Float64Array): Float64Array =>
    hasSheets
      ? fieldsOf(quartered, toValues()(moments.map((value, n) => onSheet[n] * value)))
      : new Float64Array(panels.count);

  const currents = pointsFrom(
    panels.normals.map((normal, panel) => {
      const t = parentOf(panel), own = solid[t] ? [0, 1, 2] : [];
      return [0, 1, 2].map((i) =>
        new Map(own.map((k) => [corners[3 * t + k], cross(skin.panels.slope(t, k), normal)[i]]))
      );
    }),
    panels.areas,
  );
  const laplacian = lazily(() => laplacianOf(gradients, size, new Set(unknowns))),
    { double } = layersOf(skin, compression, true);
  const projection = lazily(() =>
    projectionOn(valuesAt(triangleRule(2).points, skin, triangles), nodes.length)
  );
  const layerOf = (values: Float64Array): Float64Array => projection()(double().times(values));
  // That of a constant is −½, and taking it as it comes out keeps a constant m from having a field.
  const angles = lazily(() => layerOf(Float64Array.from(unknowns, (unknown) => 1 - onSheet[unknown])));
  return {
    panels,
    parentOf,
    densities: (moments) => ({
      charges: chargesOf(moments),
      currents: fieldsOf(currents, laplacian().free(moments)),
    }),
    potentials(moments): Float64Array {
      const m = laplacian().free(moments), layer = new Float64Array(size);
      if (hasSheets) {
        scatter(bare, single().times(chargesOf(moments)), layer);
        toValues()(layer);
      }
      if (solid.includes(true)) {
        layerOf(Float64Array.from(unknowns, (unknown) => m[unknown])).forEach((value, node) =>
          layer[unknowns[node]] += value - (1 + angles()[node]) * m[unknowns[node]]
        );
      }
      return laplacian().held(laplacian().times(layer)).map((value, n) => m[n] + layer[n] - value);
    },
  };
}

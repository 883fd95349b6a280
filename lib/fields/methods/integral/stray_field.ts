/**
 * The potential ψ of a magnetisation, at the nodes. Only the gradient part ∇m of M has charges, and Green's identity turns
 * the integral of that over the iron into m plus the double layer of m on its surface (Fredkin and Koehler, 1990). The
 * layer is harmonic, so it is taken on the surface alone. A sheet's charges are lumped at its nodes and spread over its panels.
 */
import { indicesWhere } from "../../../numerics/arrays.ts";
import type { Compression } from "../../../numerics/compression/operator.ts";
import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import { DirectSolver } from "../../../numerics/sparse/direct.ts";
import { GaugedSolver } from "../../../numerics/sparse/gauged.ts";
import { addProduct, patternOf } from "../../../numerics/sparse/pattern.ts";
import { cross } from "../../../numerics/vector.ts";
import { allocatePoints, fieldsOf, type Points, pointsFrom, scatter } from "../../system/points.ts";
import { assemble } from "../../system/system.ts";
import { type Combination, isotropicTerm } from "../../system/terms.ts";
import { lazily, type Skin } from "./bodies.ts";
import { layersOf } from "./layers.ts";

export interface StrayField {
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

/** From the integrals of a function against the nodes' own to its values there. */
function projectionOn(
  { surface: { triangles, nodes }, panels }: Skin,
): (moments: Float64Array) => Float64Array {
  const { shares, points } = panels.quadrature(2),
    values = { ...allocatePoints(panels.count, 3, 3, 1), unknowns: triangles };
  values.operator.forEach((_, k) => values.operator[k] = shares[k % 9]);
  values.volumes.forEach((_, q) => values.volumes[q] = points[4 * q + 3]);
  const pattern = patternOf(nodes.length, [values]), solver = new DirectSolver(pattern);
  solver.factorise({ values: assemble([isotropicTerm(values, 1)], pattern) });
  return (moments) => (solver.solve(moments), moments);
}

/** `gradients` are those in the solids, and `unknownOf` numbers the mesh's nodes. */
export function strayFieldOf(
  skin: Skin,
  gradients: Points[],
  unknownOf: Int32Array,
  size: number,
  compression: Compression,
): StrayField {
  const { surface, panels, owners } = skin,
    { single, double } = layersOf(skin, compression, true),
    areas = new Float64Array(size),
    ones = panels.areas.map(() => 1);
  const unknowns = surface.nodes.map((node) => unknownOf[node]),
    solid = owners.map((owner) => "cells" in owner);
  const rowOf = (t: number, counts: boolean, weightOf: (k: number, unknown: number) => number): Combination =>
    new Map(
      (counts ? [0, 1, 2] : []).map((
        k,
      ) => [unknowns[surface.triangles[3 * t + k]], weightOf(k, unknowns[surface.triangles[3 * t + k]])]),
    );
  surface.triangles.forEach((node, corner) => areas[unknowns[node]] += panels.areas[Math.floor(corner / 3)]);
  const [sheets, means] = [false, true].map((all) =>
    pointsFrom(solid.map((is, t) => [rowOf(t, all || !is, (_, unknown) => 1 / areas[unknown])]), ones)
  );
  const currents = pointsFrom(
    solid.map((is, t) =>
      [0, 1, 2].map((i) => rowOf(t, is, (k) => cross(panels.slope(t, k), panels.normals[t])[i]))
    ),
    ones,
  );
  const laplacian = lazily(() => laplacianOf(gradients, size, new Set(unknowns))),
    onSolid = new Float64Array(unknowns.length);
  surface.triangles.forEach((node, corner) => onSolid[node] = Number(solid[Math.floor(corner / 3)]));
  const projection = lazily(() => projectionOn(skin)),
    layerOf = (values: Float64Array): Float64Array => projection()(double().times(values));
  // That of a constant is −½, and taking it as it comes out keeps a constant m from having a field.
  const angles = lazily(() => layerOf(onSolid));
  return {
    densities: (moments) => ({
      charges: fieldsOf(sheets, moments),
      currents: fieldsOf(currents, laplacian().free(moments)),
    }),
    potentials(moments): Float64Array {
      const m = laplacian().free(moments), layer = new Float64Array(size);
      if (solid.includes(true)) {
        layerOf(Float64Array.from(unknowns, (unknown) => m[unknown])).forEach((value, node) =>
          layer[unknowns[node]] = value - (1 + angles()[node]) * m[unknowns[node]]
        );
      }
      if (solid.includes(false)) scatter(means, single().times(fieldsOf(sheets, moments)), layer);
      return laplacian().held(laplacian().times(layer)).map((value, n) => m[n] + layer[n] - value);
    },
  };
}

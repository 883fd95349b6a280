import type { Field } from "../../materials/contract.ts";
import type { Model } from "../../materials/model.ts";
import { triangleIndex } from "../../materials/preisach/everett.ts";
import { preisach } from "../../materials/preisach/model.ts";
import { toPlaneTable } from "../../materials/preisach/sources.ts";
import type { Tabulation } from "../../materials/preisach/tabulation.ts";
import { peak } from "../../numerics/arrays.ts";
import { MU0 } from "../../numerics/constants.ts";

/** Nodes from 0 up, and their mirror images. */
export function mirrored(positive: Float64Array): Float64Array {
  return Float64Array.from([...positive.subarray(1).map((node) => -node).reverse(), ...positive]);
}

/** Makes every branch rise by at least `slope`: the mean of the least such table above and the greatest below. */
function enforceRise(nodes: Float64Array, values: Float64Array, slope: number): Float64Array {
  const last = nodes.length - 1, above = values.slice(), below = values.slice();
  for (let i = 1; i <= last; i++) {
    for (let j = i - 1; j >= 0; j--) {
      const fromUp = above[triangleIndex(i - 1, j)] + slope * (nodes[i] - nodes[i - 1]);
      const fromDown = above[triangleIndex(i, j + 1)] + slope * (nodes[j + 1] - nodes[j]);
      above[triangleIndex(i, j)] = Math.max(above[triangleIndex(i, j)], fromUp, fromDown);
    }
  }
  for (let i = last; i >= 1; i--) {
    for (let j = 0; j < i; j++) {
      const fromUp = i < last ? below[triangleIndex(i + 1, j)] - slope * (nodes[i + 1] - nodes[i]) : Infinity;
      const fromDown = j > 0 ? below[triangleIndex(i, j - 1)] - slope * (nodes[j] - nodes[j - 1]) : Infinity;
      const least = slope * (nodes[i] - nodes[j]);
      below[triangleIndex(i, j)] = Math.max(least, Math.min(below[triangleIndex(i, j)], fromUp, fromDown));
    }
  }
  return above.map((value, k) => (value + below[k]) / 2);
}

/** Carries on the slope with which the outermost loop's midline ends, but adds at most a third to B. */
function approachToSaturation({ nodes, values }: Tabulation, input: Field): { muR: number; h: number } {
  const last = nodes.length - 1,
    near = last - Math.ceil(last / 40),
    reach = nodes[last],
    span = reach - nodes[near];
  const total = values[triangleIndex(last, 0)],
    rise = (values[triangleIndex(last, near)] + total - values[triangleIndex(near, 0)]) / 2;
  const [h, b, slope] = input === "h"
    ? [reach, total / 2, MU0 + rise / span]
    : [total / 2, reach, span / rise];
  return { muR: Math.max(1, Math.min(slope, MU0 + b / (3 * h)) / MU0), h };
}

/**
 * The Preisach model whose branches change the output by `change(up, down)`, on nodes that are symmetric about 0.
 * It is asked for up ≥ |down| only, row by row, and the rest follows by symmetry.
 */
export function preisachFromBranches(
  nodes: Float64Array,
  input: Field,
  change: (up: number) => (down: number) => number,
): Model<object> {
  const last = nodes.length - 1, values = new Float64Array(triangleIndex(last + 1, 0));
  for (let i = last; 2 * i > last; i--) {
    const fall = change(nodes[i]);
    for (let j = last - i; j < i; j++) {
      // With H as input the table holds polarisation, and the model adds the vacuum.
      const value = fall(nodes[j]) - (input === "h" ? MU0 * (nodes[i] - nodes[j]) : 0);
      values[triangleIndex(i, j)] = values[triangleIndex(last - j, last - i)] = value;
    }
  }
  const leastSlope = input === "h" ? 0 : 1e-5 * peak(values) / (nodes[last] - nodes[0]);
  const table = { nodes, values: enforceRise(nodes, values, leastSlope) };
  return preisach({ everett: toPlaneTable(table), input, beyond: approachToSaturation(table, input) });
}

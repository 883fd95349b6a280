/** Turns a density or an Everett function into a table, on a grid that is refined to a tolerance. */
import { interpolate, peak, tabulate } from "../../numerics/arrays.ts";
import { ConvergenceError } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import { triangleIndex } from "./everett.ts";

export type PlaneFunction = (up: number, down: number) => number;

/** Everett values at increasing nodes, as a lower triangle. */
export interface Tabulation {
  nodes: Float64Array;
  values: Float64Array;
}

/** Fills the lower triangle for the given nodes. */
export type Sampler = (nodes: Float64Array) => Float64Array;

const MOST_NODES = 3000;
const GAUSS = (1 - 1 / Math.sqrt(3)) / 2;

/** Splits each interval into equal parts. */
export function subdivide(nodes: Float64Array, parts: number): Float64Array {
  const indices = tabulate(nodes.length, (i) => i);
  return tabulate((nodes.length - 1) * parts + 1, (i) => interpolate(indices, nodes, i / parts));
}

export function sampleEverett(everett: PlaneFunction): Sampler {
  return (nodes) => {
    const values = new Float64Array(triangleIndex(nodes.length, 0));
    for (let i = 1; i < nodes.length; i++) {
      for (let j = 0; j < i; j++) values[triangleIndex(i, j)] = everett(nodes[i], nodes[j]);
    }
    return values;
  };
}

/** Sums the cells' integrals, each by a rule of degree 2 or more that never samples the diagonal. */
export function integrateDensity(density: PlaneFunction): Sampler {
  return (nodes) => {
    const values = new Float64Array(triangleIndex(nodes.length, 0));
    for (let i = 0; i < nodes.length - 1; i++) {
      const low = nodes[i],
        height = nodes[i + 1] - low,
        up1 = low + GAUSS * height,
        up2 = nodes[i + 1] - GAUSS * height;
      const sixth = low + height / 6, third = low + height / 3, fiveSixths = low + 5 * height / 6;
      let row = height * height / 6 *
        (density(third, sixth) + density(fiveSixths, sixth) + density(fiveSixths, low + 2 * height / 3));
      values[triangleIndex(i + 1, i)] = row;
      for (let j = i - 1; j >= 0; j--) {
        const width = nodes[j + 1] - nodes[j],
          down1 = nodes[j] + GAUSS * width,
          down2 = nodes[j + 1] - GAUSS * width;
        row += height * width / 4 *
          (density(up1, down1) + density(up1, down2) + density(up2, down1) + density(up2, down2));
        values[triangleIndex(i + 1, j)] = values[triangleIndex(i, j)] + row;
      }
    }
    return values;
  };
}

/** At each node, the largest jump of slope in any branch through it. */
function slopeJumps({ nodes, values }: Tabulation): Float64Array {
  const jumps = new Float64Array(nodes.length);
  for (let n = 1; n < nodes.length - 1; n++) {
    const perBefore = 1 / (nodes[n] - nodes[n - 1]), perAfter = 1 / (nodes[n + 1] - nodes[n]);
    for (let other = 0; other < nodes.length; other++) {
      if (other === n) continue;
      const here = other < n ? triangleIndex(n, other) : triangleIndex(other, n);
      const before = here - (other < n ? n : 1), after = here + (other < n ? n + 1 : 1);
      const jump = (values[after] - values[here]) * perAfter - (values[here] - values[before]) * perBefore;
      jumps[n] = Math.max(jumps[n], Math.abs(jump));
    }
  }
  return jumps;
}

/** Splits intervals until interpolation errs by less than `tolerance` of the largest value. Symmetry is kept. */
export function tabulateEverett(
  sample: Sampler,
  seeds: Float64Array,
  tolerance: number,
  place: string,
): Tabulation {
  for (let nodes = seeds;;) {
    const values = sample(nodes), jumps = slopeJumps({ nodes, values }), allowed = tolerance * peak(values);
    const last = nodes.length - 1, refined = [nodes[0]];
    let worst = 0;
    for (let i = 0; i < last; i++) {
      const width = nodes[i + 1] - nodes[i];
      const error = width / 8 * Math.max(jumps[i], jumps[i + 1], jumps[last - i], jumps[last - i - 1]);
      const parts = error > allowed ? Math.min(4, Math.ceil(1.1 * Math.sqrt(error / allowed))) : 1;
      for (let part = 1; part <= parts; part++) {
        refined.push((nodes[i] * (parts - part) + nodes[i + 1] * part) / parts);
      }
      worst = Math.max(worst, error);
    }
    if (refined.length === nodes.length) return { nodes, values };
    nodes = Float64Array.from(refined);
    if (nodes.length <= MOST_NODES && nodes.every((node, i) => i === 0 || node > nodes[i - 1])) continue;
    throw new ConvergenceError(
      `${place} is too sharp for a table of ${MOST_NODES} nodes: the error is still ` +
        `${formatNumber(worst / peak(values), 2)} of saturation. Widen it, or give a larger tolerance.`,
    );
  }
}

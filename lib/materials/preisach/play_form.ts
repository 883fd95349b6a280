/**
 * The Preisach model as a sum of play operators, which is what carries it over to vector fields. The relays of
 * half-width r are up wherever their centre lies below the position of a play operator with pinning r, so their
 * output is a function of that position: the integral of the density along the line of constant r.
 */
import { findInterval, interpolate, peak, tabulate } from "../../numerics/arrays.ts";
import type { Curve } from "../../numerics/curve.ts";
import { cellMass, type Everett, triangleIndex } from "./everett.ts";
import { sampleEverett, subdivide } from "./tabulation.ts";

export interface PlayForm {
  pinning: Float64Array;
  /** The positions at which each cell's output is tabulated. */
  positions: Float64Array;
  outputs: Float64Array[];
  /** Whether every cell's output rises with its position. */
  rising: boolean;
}

/** Enough source cells that several fall into each cell of the play form. */
const LEAST_NODES = 768;

/**
 * A gap Δ between pinning fields errs by about ψ·Δ². These make that the same share of the response at every
 * amplitude, except far below the commonest relay, where the response is negligible.
 */
function pinningFields(
  everett: Everett,
  reversible: Curve,
  sizes: Float64Array,
  count: number,
): Float64Array {
  const response = (halfWidth: number): number => {
    const amplitude = Math.min(2 * halfWidth, sizes[sizes.length - 1]);
    everett.at(amplitude, -amplitude);
    reversible.at(amplitude);
    return everett.value / 2 + reversible.value;
  };
  const middles = tabulate(sizes.length - 1, (i) => (sizes[i] + sizes[i + 1]) / 2);
  const ridge = middles.map((r) => peak(sizes.map((centre) => everett.density(centre + r, centre - r))));
  const highest = peak(ridge), floor = response(middles[ridge.findIndex((psi) => psi >= 0.9 * highest)]) / 20;
  const measure = new Float64Array(sizes.length);
  middles.forEach((r, i) => {
    measure[i + 1] = measure[i] + 1e-6 +
      (sizes[i + 1] - sizes[i]) * Math.sqrt(ridge[i] / (floor + response(r)) || 0);
  });
  return tabulate(count, (n) => interpolate(measure, sizes, measure[middles.length] * n / (count - 1)));
}

export function playForm(everett: Everett, reversible: Curve, cells: number): PlayForm {
  const nodes = subdivide(everett.nodes, Math.ceil(LEAST_NODES / everett.nodes.length));
  const values = sampleEverett((up, down) => (everett.at(up, down), everett.value))(nodes);
  const forEachMass = (
    visit: (mass: number, halfWidth: number, centre: number, spread: number) => void,
  ): void => {
    for (let i = 0; i < nodes.length - 1; i++) {
      const up = (nodes[i] + nodes[i + 1]) / 2, height = nodes[i + 1] - nodes[i];
      visit(values[triangleIndex(i + 1, i)], 0, up, height / 2);
      for (let j = 0; j < i; j++) {
        const down = (nodes[j] + nodes[j + 1]) / 2, width = nodes[j + 1] - nodes[j];
        visit(cellMass(values, i, j), (up - down) / 2, (up + down) / 2, Math.max(height, width) / 4);
      }
    }
  };

  const positions = Float64Array.from(
    new Set([0, ...nodes.map((node) => Math.abs(Number(node.toPrecision(10))))]),
  ).sort();
  const pinning = pinningFields(everett, reversible, positions, cells), intervals = positions.length - 1;

  // A mass is shared between the two nearest pinning fields, which keeps the loss, and spread over its own extent
  // in position. Both signs of the centre fold onto one odd curve.
  const outputs = Array.from(pinning, () => new Float64Array(positions.length));
  forEachMass((mass, halfWidth, centre, spread) => {
    const n = findInterval(pinning, halfWidth),
      share = (halfWidth - pinning[n]) / (pinning[n + 1] - pinning[n]);
    const low = Math.abs(centre) - spread, high = Math.abs(centre) + spread;
    for (let p = findInterval(positions, low); p < intervals && positions[p] < high; p++) {
      const from = positions[p], to = positions[p + 1];
      const covered = Math.min(to, high) - Math.max(from, low) + Math.max(0, Math.min(to, -low) - from);
      const part = mass / 2 * covered / (2 * spread);
      outputs[n][p + 1] += (1 - share) * part;
      outputs[n + 1][p + 1] += share * part;
    }
  });
  const rounding = 1e-12 * peak(values);
  const rising = outputs.every((steps) => steps.every((rise) => rise >= -rounding));
  for (const output of outputs) {
    for (let p = 1; p <= intervals; p++) {
      output[p] = output[p - 1] + (rising ? Math.max(0, output[p]) : output[p]);
    }
  }
  return { pinning, positions, outputs, rising };
}

/**
 * The same on an even lattice of inputs, on which it is exact. Its slope on any branch is a mean
 * of the scalar model's, so it stays positive even where the cells' outputs rise and fall and nearly cancel.
 */
export function latticeForm(everett: Everett, cells: number): PlayForm {
  const limit = peak(everett.nodes), half = limit / cells;
  const values = sampleEverett((up, down) => (everett.at(up, down), everett.value))(
    tabulate(cells + 1, (i) => 2 * i * half - limit),
  );
  const outputs = Array.from({ length: cells }, (_, n) => {
    const massAt = (j: number): number =>
      n === 0 ? values[triangleIndex(j + 1, j)] : cellMass(values, j + n, j);
    const output = new Float64Array(cells + 1);
    for (let p = 0; p < cells; p++) {
      const j = (cells - n + p) >> 1;
      output[p + 1] = output[p] + (j + n < cells ? (massAt(j) + massAt(cells - 1 - n - j)) / 4 : 0);
    }
    return output;
  });
  return {
    pinning: tabulate(cells, (n) => n * half),
    positions: tabulate(cells + 1, (p) => p * half),
    outputs,
    rising: false,
  };
}

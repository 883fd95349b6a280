/**
 * A linear conductor by its surface alone (Hiptmair and Ostrowski, 2005). It adds to the exterior's equations the same
 * operators with the decaying kernel, and μ for μ₀. Those fade within some skin depths, so their matrix is sparse.
 */
import { indicesWhere } from "../../../numerics/arrays.ts";
import { InputError } from "../../../numerics/errors.ts";
import { formatBytes, memoryLimit } from "../../../numerics/memory.ts";
import { Decaying, REACH } from "./decaying.ts";
import { outerRules } from "./layers.ts";
import type { Traces } from "./traces.ts";

export interface Conductor {
  panels: Int32Array;
  permeability: number;
  depth: number;
}

interface Row {
  unknown: number;
  columns: Int32Array;
  /** Each entry's real and imaginary part. */
  values: Float32Array;
}

/** For each side the opposite corner, the factor of its outflow and its unknown; and each current with its unknown. */
function localsOf(traces: Traces, t: number): { edges: number[][]; currents: number[][] } {
  const { corners, areas } = traces.skin.panels;
  return {
    edges: traces.sidesOf(t).map((
      side,
    ) => [...corners[t][(side + 2) % 3], traces.signs[side] / (2 * areas[t]), traces.edges[side]]),
    currents: Array.from(traces.currents[t], ([unknown, current]) => [...current, unknown]),
  };
}

/** The block that couples K to u is stored in the rows of u alone. */
export function interiorRows(
  traces: Traces,
  { panels: own, permeability, depth }: Conductor,
  size: number,
): Row[] {
  const { panels } = traces.skin,
    { balls } = panels,
    kernel = new Decaying(panels, depth),
    outer = outerRules(panels),
    far = panels.quadrature(2);
  const locals = new Map(Array.from(own, (t) => [t, localsOf(traces, t)])),
    rows: Row[] = [],
    wave = 2 / (permeability * depth ** 2);
  const waiting = new Int32Array(size),
    sums = new Map<number, Float64Array>(),
    spare: Float64Array[] = [],
    limit = memoryLimit() / 2;
  const unknownsOf = (t: number): number[] =>
    Object.values(locals.get(t)!).flat().map((local) => local.at(-1)!);
  for (const t of own) for (const unknown of unknownsOf(t)) waiting[unknown]++;
  let bytes = 0;
  for (const [t, { edges: tests, currents: trials }] of locals) {
    const lines = unknownsOf(t).map((unknown) =>
      sums.get(unknown) ?? sums.set(unknown, spare.pop() ?? new Float64Array(2 * size)).get(unknown)!
    );
    for (const [s, { edges, currents }] of locals) {
      const apart = panels.apart(s, balls[4 * t], balls[4 * t + 1], balls[4 * t + 2], balls[4 * t + 3]);
      if ((apart - 0.5) * (balls[4 * t + 3] + balls[4 * s + 3]) > REACH * depth) continue;
      const { starts, points } = apart < 0.75 ? outer(apart) : far;
      for (let p = 4 * starts[t]; p < 4 * starts[t + 1]; p += 4) {
        const x = points[p],
          y = points[p + 1],
          z = points[p + 2],
          weight = points[p + 3],
          g = kernel.at(s, x, y, z);
        for (let part = 0; part < 2; part++) {
          for (let i = 0; i < tests.length; i++) {
            const test = tests[i],
              factor = weight * test[3],
              vx = factor * (x - test[0]),
              vy = factor * (y - test[1]),
              vz = factor * (z - test[2]),
              line = lines[i];
            // κ² is imaginary, so it moves a term to the other part.
            for (const edge of edges) {
              const product = vx * (g[2 + part] + (x - edge[0]) * g[part]) +
                vy * (g[4 + part] + (y - edge[1]) * g[part]) + vz * (g[6 + part] + (z - edge[2]) * g[part]);
              line[2 * edge[4] + part] += 4 * factor * edge[3] * g[part] / permeability;
              line[2 * edge[4] + 1 - part] += (part ? -wave : wave) * edge[3] * product;
            }
            const gx = g[8 + part],
              gy = g[10 + part],
              gz = g[12 + part],
              cx = vy * gz - vz * gy,
              cy = vz * gx - vx * gz,
              cz = vx * gy - vy * gx;
            for (const current of currents) {
              line[2 * current[3] + part] += cx * current[0] + cy * current[1] + cz * current[2];
            }
          }
          for (let i = 0; i < trials.length; i++) {
            const trial = trials[i], line = lines[tests.length + i], factor = permeability * weight * g[part];
            for (const current of currents) {
              line[2 * current[3] + part] -= factor *
                (trial[0] * current[0] + trial[1] * current[1] + trial[2] * current[2]);
            }
          }
        }
      }
    }
    for (const unknown of unknownsOf(t).filter((n) => --waiting[n] === 0)) {
      const line = sums.get(unknown)!,
        columns = indicesWhere(size, (n) => line[2 * n] !== 0 || line[2 * n + 1] !== 0);
      rows.push({
        unknown,
        columns,
        values: new Float32Array(2 * columns.length).map((_, k) => line[2 * columns[k >> 1] + (k & 1)]),
      });
      sums.delete(unknown);
      spare.push(line.fill(0));
      if ((bytes += 12 * columns.length) > limit) {
        throw new InputError(
          `solve: with a skin so deep these panels need more than ${
            formatBytes(limit)
          }. Use method: "fem-bem".`,
        );
      }
    }
  }
  return rows;
}

export function addInteriorProduct(
  rows: Row[],
  firstCurrent: number,
  [re, im]: Float64Array[],
  [yRe, yIm]: Float64Array[],
): void {
  for (const { unknown, columns, values } of rows) {
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k], a = values[2 * k], b = values[2 * k + 1];
      yRe[unknown] += a * re[column] - b * im[column];
      yIm[unknown] += a * im[column] + b * re[column];
      if (unknown >= firstCurrent || column < firstCurrent) continue;
      yRe[column] += a * re[unknown] - b * im[unknown];
      yIm[column] += a * im[unknown] + b * re[unknown];
    }
  }
}

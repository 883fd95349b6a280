/** The potentials of charges and of dipoles on panels, as operators that can be compressed. */
import { HierarchicalMatrix } from "../../../numerics/compression/hierarchical.ts";
import {
  type Compression,
  type Functionals,
  type IntegralOperator,
  PER_FOUR_PI,
} from "../../../numerics/compression/operator.ts";
import { boxOf } from "../../../numerics/vector.ts";
import { lazily, type Skin } from "./bodies.ts";
import { NORMAL, type Panels, type Quadrature, STRIDE } from "./panels.ts";

/** Three points give four digits between panels that are apart, and six give six. */
const degreeFor = (accuracy: number): number => accuracy < 1e-4 ? 4 : 2;

/** The outer rule over a panel that is near another, and over one that may touch it. */
export function outerRules(panels: Panels): (apart: number) => Quadrature {
  const [near, touching] = [4, 7].map((degree) => panels.quadrature(degree));
  return (apart) => apart < 0.55 ? touching : near;
}

/** Σ Σ weight·weight/R over the points of two functionals. */
function pairSum({ starts, points }: Functionals, i: number, j: number): number {
  let total = 0;
  for (let p = 4 * starts[i], from = 4 * starts[j], to = 4 * starts[j + 1]; p < 4 * starts[i + 1]; p += 4) {
    let inner = 0;
    for (let q = from; q < to; q += 4) {
      const dx = points[p] - points[q],
        dy = points[p + 1] - points[q + 1],
        dz = points[p + 2] - points[q + 2];
      inner += points[q + 3] / Math.sqrt(dx * dx + dy * dy + dz * dz);
    }
    total += points[p + 3] * inner;
  }
  return total;
}

/** ∫∫G over each pair of panels. */
export function singleLayer(panels: Panels, accuracy: number): IntegralOperator {
  const rows = panels.quadrature(degreeFor(accuracy)), { balls } = panels, outer = outerRules(panels);
  const entry = (i: number, j: number): number => {
    const apart = panels.apart(j, balls[4 * i], balls[4 * i + 1], balls[4 * i + 2], balls[4 * i + 3]);
    if (apart >= 1) return pairSum(rows, i, j);
    const { starts, points } = outer(apart);
    let total = 0;
    for (let p = 4 * starts[i]; p < 4 * starts[i + 1]; p += 4) {
      panels.integrate(j, points[p], points[p + 1], points[p + 2]);
      total += points[p + 3] * panels.potential;
    }
    return total;
  };
  return {
    rows,
    columns: rows,
    fill(own, others, entries): void {
      for (let i = 0, at = 0; i < own.length; i++) {
        for (let j = 0; j < others.length; j++) {
          entries[at++] = PER_FOUR_PI * entry(Math.min(own[i], others[j]), Math.max(own[i], others[j]));
        }
      }
    },
  };
}

/** The functions that are 1 at one node, as functionals of a normal derivative. `around` has each node's corners. */
function hatsOf(panels: Panels, around: number[][], { points, shares }: Quadrature): Required<Functionals> {
  const count = shares.length / 3, starts = new Int32Array(around.length + 1);
  around.forEach(({ length }, node) => starts[node + 1] = starts[node] + length * count);
  const hats = {
    starts,
    points: new Float64Array(4 * starts[around.length]),
    normals: new Float64Array(3 * starts[around.length]),
  };
  around.flat().forEach((corner, n) => {
    for (let q = 0, at = n * count, panel = Math.floor(corner / 3); q < count; q++, at++) {
      hats.points.set(points.subarray(4 * (panel * count + q), 4 * (panel * count + q + 1)), 4 * at);
      hats.points[4 * at + 3] *= shares[3 * q + corner % 3];
      hats.normals.set(panels.normals[panel], 3 * at);
    }
  });
  return {
    ...hats,
    boxes: Float64Array.from(
      around.flatMap((own) =>
        boxOf(own.flatMap((corner) => panels.corners[Math.floor(corner / 3)].flat())).flat()
      ),
    ),
  };
}

/** Gives the function that writes ∫∫ψ·∂G/∂n over two panels, for the three functions ψ of the second; with `hats`, for those of both. */
function dipolePairs(
  panels: Panels,
  inner: Quadrature,
  hats: boolean,
): (i: number, j: number) => Float64Array {
  const { balls, data, rim } = panels,
    outer = outerRules(panels),
    sums = new Float64Array(9),
    sources = inner.points,
    sourceShares = inner.shares;
  const slopes = Float64Array.from(
    Array.from({ length: 3 * panels.count }, (_, corner) => panels.slope(Math.floor(corner / 3), corner % 3))
      .flat(),
  );
  const valueOf = (j: number, k: number, x: number, y: number, z: number): number => {
    const at = 9 * j + 3 * k, { angle, height } = panels;
    return angle *
        (1 / 3 + slopes[at] * (x - balls[4 * j]) + slopes[at + 1] * (y - balls[4 * j + 1]) +
          slopes[at + 2] * (z - balls[4 * j + 2])) -
      height * (slopes[at] * rim[0] + slopes[at + 1] * rim[1] + slopes[at + 2] * rim[2]);
  };
  return (i, j) => {
    const apart = panels.apart(j, balls[4 * i], balls[4 * i + 1], balls[4 * i + 2], balls[4 * i + 3]),
      { starts, points, shares } = apart < 1 ? outer(apart) : inner;
    const nx = data[STRIDE * j + NORMAL],
      ny = data[STRIDE * j + NORMAL + 1],
      nz = data[STRIDE * j + NORMAL + 2];
    for (let k = 0; k < 9; k++) sums[k] = 0;
    for (let p = 4 * starts[i], own = 0; i !== j && p < 4 * starts[i + 1]; p += 4, own += 3) {
      const x = points[p], y = points[p + 1], z = points[p + 2];
      let first = 0, second = 0, third = 0;
      if (apart < 1) {
        panels.integrate(j, x, y, z);
        first = valueOf(j, 0, x, y, z);
        second = valueOf(j, 1, x, y, z);
        third = panels.angle - first - second;
      }
      for (let q = 4 * inner.starts[j], at = 0; apart >= 1 && at < sourceShares.length; q += 4, at += 3) {
        const dx = x - sources[q],
          dy = y - sources[q + 1],
          dz = z - sources[q + 2],
          squared = dx * dx + dy * dy + dz * dz;
        const value = sources[q + 3] * (dx * nx + dy * ny + dz * nz) / (squared * Math.sqrt(squared));
        first += value * sourceShares[at];
        second += value * sourceShares[at + 1];
        third += value * sourceShares[at + 2];
      }
      for (let a = 0; a < (hats ? 3 : 1); a++) {
        const weight = PER_FOUR_PI * points[p + 3] * (hats ? shares[own + a] : 1);
        sums[3 * a] += weight * first;
        sums[3 * a + 1] += weight * second;
        sums[3 * a + 2] += weight * third;
      }
    }
    return sums;
  };
}

/** ∫ψ·∂G/∂n for each node's function ψ, integrated over each panel, or `byNodes` against those functions again. */
export function doubleLayer(
  panels: Panels,
  triangles: Int32Array,
  nodes: number,
  accuracy: number,
  byNodes = false,
): IntegralOperator {
  const inner = panels.quadrature(degreeFor(accuracy)),
    pairOf = dipolePairs(panels, inner, byNodes),
    around = Array.from({ length: nodes }, (): number[] => []);
  triangles.forEach((node, corner) => around[node].push(corner));
  const columns = hatsOf(panels, around, inner),
    [rowSlots, slots] = [0, 1].map(() => new Int32Array(nodes).fill(-1)),
    seen = new Uint8Array(panels.count);
  /** The panels around some nodes, whose places it notes. */
  const panelsAt = (own: Int32Array, places: Int32Array): number[] => {
    const found: number[] = [];
    own.forEach((node, n) => {
      places[node] = n;
      for (const corner of around[node]) {
        if (!seen[Math.floor(corner / 3)]++) found.push(Math.floor(corner / 3));
      }
    });
    for (const panel of found) seen[panel] = 0;
    return found;
  };
  return {
    rows: byNodes ? { ...columns, normals: undefined } : inner,
    columns,
    fill(own, others, entries): void {
      const tests = byNodes ? panelsAt(own, rowSlots) : own, width = others.length;
      entries.fill(0, 0, own.length * width);
      for (const j of panelsAt(others, slots)) {
        for (let n = 0; n < tests.length; n++) {
          const sums = pairOf(tests[n], j);
          for (let a = 0; a < (byNodes ? 3 : 1); a++) {
            const row = byNodes ? rowSlots[triangles[3 * tests[n] + a]] : n;
            for (let k = 0; row >= 0 && k < 3; k++) {
              if (slots[triangles[3 * j + k]] >= 0) {
                entries[row * width + slots[triangles[3 * j + k]]] += sums[3 * a + k];
              }
            }
          }
        }
      }
      for (const node of others) slots[node] = -1;
      for (const node of byNodes ? own : []) rowSlots[node] = -1;
    },
  };
}

/** Both, compressed when they are first needed. */
export function layersOf(
  { surface, panels }: Skin,
  compression: Compression,
  byNodes = false,
): Record<"single" | "double", () => HierarchicalMatrix> {
  const { accuracy } = compression;
  return {
    single: lazily(() => new HierarchicalMatrix(singleLayer(panels, accuracy), compression)),
    double: lazily(() =>
      new HierarchicalMatrix(
        doubleLayer(panels, surface.triangles, surface.nodes.length, accuracy, byNodes),
        compression,
      )
    ),
  };
}

/**
 * A solid that is heated through its surface impedance (Ostrowski, 2003). Each of its nodes belongs to the nearest on the
 * surface. The temperatures of such a column give the impedance at its top, and the depths that the heat reaches.
 */
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { indicesWhere, interpolate, norm, sum } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { triangleRule } from "../../numerics/quadrature.ts";
import type { MagneticPart } from "../methods/method.ts";
import type { Region } from "../problem/regions.ts";
import { fieldsOf, type Points, scatter } from "../system/points.ts";
import type { State } from "../system/state.ts";
import { nodalPoints } from "./body.ts";
import { HotCurve } from "./hot_curve.ts";
import { SkinColumn } from "./skin_column.ts";

/** The nodes that lie about equally deep under one of the surface. */
interface Layer {
  depth: number;
  nodes: number[];
  volume: number;
}

/** For each node of the surface, from itself down. */
function layersUnder({ points }: VolumeMesh, outer: number[], volumes: Float64Array): Map<number, Layer[]> {
  const columns = new Map(outer.map((node) => [node, [] as Layer[]]));
  const squared = (a: number, b: number): number =>
    (points[3 * a] - points[3 * b]) ** 2 + (points[3 * a + 1] - points[3 * b + 1]) ** 2 +
    (points[3 * a + 2] - points[3 * b + 2]) ** 2;
  const placed = Array.from(indicesWhere(volumes.length, (n) => volumes[n] > 0), (node) => {
    const top = columns.has(node)
      ? node
      : outer.reduce((best, other) => squared(node, other) < squared(node, best) ? other : best);
    return { node, top, depth: Math.sqrt(squared(node, top)) };
  });
  for (const { node, top, depth } of placed.sort((a, b) => a.depth - b.depth)) {
    const layers = columns.get(top)!;
    if (layers.length === 0 || depth > 1.05 * layers.at(-1)!.depth) {
      layers.push({ depth, nodes: [], volume: 0 });
    }
    layers.at(-1)!.nodes.push(node);
    layers.at(-1)!.volume += volumes[node];
  }
  return columns;
}

export class HeatedSkin {
  readonly #values: Points;
  readonly #curve: HotCurve;
  readonly #layers: Map<number, Layer[]>;
  /** The corner that each point of the rule is nearest to. */
  readonly #tops: number[];
  readonly #columns = new Map<number, SkinColumn>();

  constructor(
    mesh: VolumeMesh,
    private readonly region: Region,
    readonly part: MagneticPart,
    nodes: number[][],
    private readonly volumes: Float64Array,
    private readonly omega: number,
  ) {
    this.#tops = nodes.flat();
    this.#values = nodalPoints(nodes, triangleRule(2).points);
    this.#curve = new HotCurve(region.material);
    this.#layers = layersUnder(mesh, [...new Set(this.#tops)], volumes);
  }

  at(temperatures: Float64Array): MagneticPart {
    const { thermal, conductivity } = this.region, { omega, volumes } = this, { medium, points } = this.part;
    this.#layers.forEach((layers, top) => {
      const depths = Float64Array.from(layers, ({ depth }) => depth);
      const means = layers.map(({ nodes, volume }) =>
        sum(nodes.map((node) => volumes[node] * temperatures[node])) / volume
      );
      this.#columns.set(
        top,
        new SkinColumn(this.#curve, omega, (depth) => {
          const temperature = depth < depths.at(-1)! ? interpolate(depths, means, depth) : means.at(-1)!;
          return {
            share: thermal!.magnetism(temperature),
            conductivity: thermal!.resistivity ? 1 / thermal!.resistivity(temperature) : conductivity,
          };
        }),
      );
    });
    const reluctivity = (peak: number, point: number): Complex[] =>
      Array(2).fill(
        new Complex(0, omega).over(this.#columns.get(this.#tops[point])!.impedance(omega * peak)),
      );
    return { points, medium: { ...medium, proportional: false, reluctivity } };
  }

  /** Adds the losses at its points to the nodes' powers. */
  spread(losses: Float64Array, states: State[], powers: Float64Array): void {
    const fields = states.map(({ x }) => fieldsOf(this.part.points, x));
    const [onTop, peaks, counts] = [0, 1, 2].map(() => new Float64Array(powers.length));
    scatter(this.#values, losses, onTop);
    this.#tops.forEach((top, point) => {
      peaks[top] += norm(fields.flatMap((own) => [...own.subarray(3 * point, 3 * point + 3)]));
      counts[top]++;
    });
    this.#layers.forEach((layers, top) => {
      // Each layer reaches half-way to the next, and the last keeps all that gets to it.
      const reaches = layers.map(({ depth }, k) => k && (depth + layers[k - 1].depth) / 2);
      const passing = this.#columns.get(top)!.passing(this.omega * peaks[top] / counts[top], reaches);
      layers.forEach(({ nodes, volume }, k) => {
        for (const node of nodes) {
          powers[node] += onTop[top] * (passing[k] - (passing[k + 1] ?? 0)) * this.volumes[node] / volume;
        }
      });
    });
  }
}

/**
 * A solid that is heated through its surface impedance. Each of its nodes belongs to the nearest on the surface. The heat
 * there dies away into them with depth (Ostrowski, 2003), and the impedance is that at their mean temperature, weighed alike.
 */
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { indicesWhere } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { triangleRule } from "../../numerics/quadrature.ts";
import type { MagneticPart } from "../methods/method.ts";
import type { Region } from "../problem/regions.ts";
import { fieldsOf, type Points, scatter } from "../system/points.ts";
import type { State } from "../system/state.ts";
import { nodalPoints } from "./body.ts";
import { HotCurve } from "./hot_curve.ts";

export class HeatedSkin {
  readonly #values: Points;
  readonly #curve: HotCurve;
  /** For each node of the surface, those under it; and the depth within which the heat there falls to 1/e. */
  readonly #columns = new Map<number, { node: number; depth: number; volume: number }[]>();
  readonly #depths: Float64Array;
  #impedanceAt?: (peak: number, point: number) => Complex;
  #conductivities: Float64Array = new Float64Array();

  constructor(
    { points }: VolumeMesh,
    private readonly region: Region,
    readonly part: MagneticPart,
    nodes: number[][],
    volumes: Float64Array,
    private readonly omega: number,
  ) {
    const outer = [...new Set(nodes.flat())],
      gap = (a: number, b: number): number =>
        (points[3 * a] - points[3 * b]) ** 2 + (points[3 * a + 1] - points[3 * b + 1]) ** 2 +
        (points[3 * a + 2] - points[3 * b + 2]) ** 2;
    this.#values = nodalPoints(nodes, triangleRule(2).points);
    this.#curve = new HotCurve(region.material);
    this.#depths = new Float64Array(volumes.length).fill(1e-9);
    for (const node of outer) this.#columns.set(node, []);
    for (const node of indicesWhere(volumes.length, (n) => volumes[n] > 0)) {
      const top = this.#columns.has(node)
        ? node
        : outer.reduce((best, other) => gap(node, other) < gap(node, best) ? other : best);
      this.#columns.get(top)!.push({ node, depth: Math.sqrt(gap(node, top)), volume: volumes[node] });
    }
  }

  #eachShare(visit: (top: number, node: number, share: number) => void): void {
    this.#columns.forEach((column, top) => {
      const weights = column.map(({ depth, volume }) => volume * Math.exp(-depth / this.#depths[top])),
        total = weights.reduce((sum, weight) => sum + weight);
      column.forEach(({ node }, k) => visit(top, node, weights[k] / total));
    });
  }

  at(temperatures: Float64Array): MagneticPart {
    const { thermal, conductivity } = this.region,
      { medium, points } = this.part,
      means = new Float64Array(temperatures.length);
    this.#eachShare((top, node, share) => means[top] += share * temperatures[node]);
    const own = fieldsOf(this.#values, means),
      shares = own.map((temperature) => thermal!.magnetism(temperature));
    const conductivities = this.#conductivities = own.map((temperature) =>
      thermal!.resistivity ? 1 / thermal!.resistivity(temperature) : conductivity
    );
    const impedanceAt = this.#impedanceAt = (peak, point) =>
      this.#curve.impedance(peak, shares[point], this.omega, conductivities[point]);
    return {
      points,
      medium: {
        ...medium,
        proportional: false,
        reluctivity: (peak, point) =>
          Array(2).fill(new Complex(0, this.omega).over(impedanceAt(peak, point))),
      },
    };
  }

  /** Adds the losses at its points to the nodes' powers. */
  spread(losses: Float64Array, states: State[], powers: Float64Array): void {
    const [re, im] = states.map(({ x }) => fieldsOf(this.part.points, x)),
      [onTop, depths, counts] = [0, 1, 2].map(() => new Float64Array(powers.length));
    const peakAt = (point: number): number =>
      Math.hypot(...re.subarray(3 * point, 3 * point + 3), ...im.subarray(3 * point, 3 * point + 3));
    scatter(this.#values, losses, onTop);
    scatter(
      this.#values,
      this.#conductivities.map((conductivity, point) =>
        0.5 / (conductivity * this.#impedanceAt!(peakAt(point), point).re)
      ),
      depths,
    );
    scatter(this.#values, Float64Array.of(1), counts, 0);
    for (const top of this.#columns.keys()) this.#depths[top] = depths[top] / counts[top];
    this.#eachShare((top, node, share) => powers[node] += share * onTop[top]);
  }
}

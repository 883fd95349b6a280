/**
 * Second-order edge elements on a section, times one wave along the third axis w (Skarlatos, 2020). A mode is
 * A = (a·cos κw, ψ·sin κw/ρ), where ρ is the radius, or 1. Its curl is ((∇ψ + κ·a)×ŵ·sin κw/ρ, curl a·cos κw).
 */
import { type Point, pointAt, turn } from "../../mesh/point.ts";
import { indicesWhere } from "../../numerics/arrays.ts";
import { TRIANGLE_RULES } from "../../numerics/quadrature.ts";
import type { Device } from "../problem/problem.ts";
import { allocatePoints, type Points } from "../system/points.ts";

const RULE = TRIANGLE_RULES[4], WIDTH = 14;

/** In the plane, along w, the gradient of that, and the curl in the plane. */
interface Shape {
  a: number[];
  psi: number;
  slope: number[];
  curl: number;
}

/** For corners in rising order: Whitney's functions, the edges' gradients and two within; then ψ at corners and edges. */
function shapesAt(weights: number[], slopes: number[][]): Shape[] {
  const cross = (u: number[], v: number[]): number => u[0] * v[1] - u[1] * v[0],
    pairs = [[0, 1], [1, 2], [0, 2]],
    none = [0, 0];
  const mixed = ([i, j]: number[], sign: number): number[] =>
    [0, 1].map((k) => weights[i] * slopes[j][k] + sign * weights[j] * slopes[i][k]);
  const flat = (a: number[], curl: number): Shape => ({ a, curl, psi: 0, slope: none });
  const whitney = pairs.map((pair) => flat(mixed(pair, -1), 2 * cross(slopes[pair[0]], slopes[pair[1]])));
  return [
    ...whitney,
    ...pairs.map((pair) => flat(mixed(pair, 1), 0)),
    ...[2, 0].map((k, n) =>
      flat(
        whitney[n].a.map((part) => part * weights[k]),
        weights[k] * whitney[n].curl + cross(slopes[k], whitney[n].a),
      )
    ),
    ...weights.map((psi, k) => ({ ...flat(none, 0), psi, slope: slopes[k] })),
    ...pairs.map((pair) => ({
      ...flat(none, 0),
      psi: weights[pair[0]] * weights[pair[1]],
      slope: mixed(pair, 1),
    })),
  ];
}

/** Points that give A, and B as `curl` + κ·`twist`. */
export interface ModalPoints {
  value: Points;
  curl: Points;
  twist: Points;
  places: Point[];
}

/** Each edge has three unknowns, each triangle two, and each node one. */
export class ModalSpace {
  readonly size: number;
  readonly #edges: Int32Array;
  readonly #firstInner: number;
  readonly #firstNode: number;

  constructor(private readonly device: Device) {
    const { topology: { twins }, triangleCount, nodeCount } = device.mesh,
      edges = this.#edges = new Int32Array(twins.length);
    let count = 0;
    twins.forEach((twin, side) => edges[side] = twin >= 0 && twin < side ? edges[twin] : count++);
    this.#firstInner = 3 * count;
    this.#firstNode = this.#firstInner + 2 * triangleCount;
    this.size = this.#firstNode + nodeCount;
  }

  #unknownsOf(cell: number): { nodes: number[]; unknowns: number[] } {
    const { triangles, topology } = this.device.mesh,
      nodes = [...triangles.subarray(3 * cell, 3 * cell + 3)].sort((a, b) => a - b);
    const edges = [[0, 1], [1, 2], [0, 2]].map(([i, j]) =>
        3 * this.#edges[topology.sideBetween(nodes[i], nodes[j])]
      ),
      inner = this.#firstInner + 2 * cell;
    return {
      nodes,
      unknowns: [
        ...edges,
        ...edges.map((edge) => edge + 1),
        inner,
        inner + 1,
        ...nodes.map((node) => this.#firstNode + node),
        ...edges.map((edge) => edge + 2),
      ],
    };
  }

  /** The tangential A is 0 on the outline. Where κ is not, a gradient takes ψ away from all but the conductors. */
  free(waves: boolean): Int32Array {
    const { mesh: { triangles, topology }, regions, axis } = this.device, kept = new Uint8Array(this.size);
    for (const { cells, conductivity } of regions) {
      for (const cell of cells) {
        this.#unknownsOf(cell).unknowns.forEach((unknown, k) =>
          kept[unknown] |= Number(k < 8 || !waves || conductivity > 0)
        );
      }
    }
    for (const side of topology.outline) {
      kept.fill(0, 3 * this.#edges[side] + (!waves && axis.has(side) ? 2 : 0), 3 * this.#edges[side] + 3);
      kept[this.#firstNode + triangles[side]] = 0;
    }
    return indicesWhere(this.size, (unknown) => kept[unknown] === 1);
  }

  points(cells: Int32Array): ModalPoints {
    const { mesh, axisymmetric } = this.device, perCell = RULE.weights.length, places: Point[] = [];
    const value = allocatePoints(cells.length, perCell, WIDTH, 3),
      [curl, twist] = [0, 1].map(() => ({ ...value, operator: value.operator.slice() }));
    cells.forEach((cell, n) => {
      const { nodes, unknowns } = this.#unknownsOf(cell),
        corners = nodes.map((node) => pointAt(mesh.points, node)),
        twice = turn(corners[0], corners[1], corners[2]);
      const slopes = corners.map((_, k) =>
        [corners[(k + 1) % 3][1] - corners[(k + 2) % 3][1], corners[(k + 2) % 3][0] - corners[(k + 1) % 3][0]]
          .map((part) => part / twice)
      );
      value.unknowns.set(unknowns, n * WIDTH);
      RULE.points.forEach((weights, q) => {
        const [x, y] = [0, 1].map((i) =>
            corners.reduce((total, corner, k) => total + weights[k] * corner[i], 0)
          ),
          radius = axisymmetric ? x : 1;
        const point = places.push([x, y]) - 1;
        value.volumes[point] = RULE.weights[q] * Math.abs(twice) / 2 * radius;
        shapesAt(weights, slopes).forEach(({ a, psi, slope, curl: own }, k) => {
          const write = ({ operator }: Points, parts: number[]): void =>
            parts.forEach((part, i) => operator[(3 * point + i) * WIDTH + k] = part);
          write(value, [a[0], a[1], psi / radius]);
          write(curl, [slope[1] / radius, -slope[0] / radius, own]);
          write(twist, [a[1] / radius, -a[0] / radius, 0]);
        });
      });
    });
    return { value, curl, twist, places };
  }
}

import type { Location } from "../../../mesh/locate.ts";
import { endsOf } from "../../../mesh/mesh.ts";
import { between, centroidAt, type Point, pointAt, zOrder } from "../../../mesh/point.ts";
import { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import { type Rule, TRIANGLE_RULES } from "../../../numerics/quadrature.ts";
import type { Device } from "../../problem/problem.ts";
import type { Region } from "../../problem/regions.ts";
import { allocatePoints, type Points } from "../../system/points.ts";
import { addTo, type Combination } from "../../system/terms.ts";
import type { MagneticPart, MeshDiscretisation } from "../method.ts";
import { Element, shapeValues } from "./element.ts";

/** Writes row `component` of the operator at the element's present point, one entry at a time. */
export type Operator = (element: Element, component: number, k: number) => number;

/** The nodes of Lagrange triangles, and the unknown of each. Boundaries tie nodes together before `number` is called. */
export class Space {
  readonly element: Element;
  /** The mesh's nodes, then one on each edge if the order is 2. */
  readonly nodeCount: number;
  readonly ties: DisjointSets;
  /** Nodes that their ties make the opposite of themselves. */
  readonly vanishing: number[] = [];
  /** Unknowns that no point has. */
  readonly idle: number[] = [];
  size = 0;
  #unknowns: Int32Array = new Int32Array();
  readonly #middles: Int32Array;

  constructor(readonly device: Device, readonly order: 1 | 2, squaredRadius: boolean) {
    const { twins } = device.mesh.topology;
    let count = device.mesh.nodeCount;
    this.#middles = new Int32Array(order === 2 ? twins.length : 0);
    for (let side = 0; side < this.#middles.length; side++) {
      this.#middles[side] = twins[side] >= 0 && twins[side] < side ? this.#middles[twins[side]] : count++;
    }
    this.nodeCount = count;
    this.ties = new DisjointSets(count);
    this.element = new Element(device, order, squaredRadius);
  }

  /** The rule for the field, whose points the materials keep their memory at. */
  get rule(): Rule {
    return TRIANGLE_RULES[this.order];
  }

  nodeOf(triangle: number, k: number): number {
    return k < 3 ? this.device.mesh.triangles[3 * triangle + k] : this.#middles[3 * triangle + k - 3];
  }

  /** The start and the end of a side, and then its middle if that is a node. */
  nodesOn(side: number): number[] {
    const { triangles, topology } = this.device.mesh;
    return [triangles[side], topology.end(side), ...this.order === 2 ? [this.#middles[side]] : []];
  }

  placesOn(side: number): Point[] {
    const { mesh } = this.device, ends = endsOf(mesh, side);
    return this.order === 2 ? [...ends, mesh.bends.get(side) ?? between(...ends, 0.5)] : ends;
  }

  tie(one: number, other: number, sign = 1): void {
    const { ties } = this;
    if (!ties.join(one, other, sign) && ties.sign(one) * ties.sign(other) !== sign) this.vanishing.push(one);
  }

  /** Gives all the nodes of each connected run of sides one value. */
  tieAlong(sides: Iterable<number>): void {
    for (const side of sides) {
      for (const node of this.nodesOn(side)) this.tie(node, this.device.mesh.triangles[side]);
    }
  }

  /** Numbers the unknowns along a Z curve, which keeps neighbours close in memory. The method fixes the sides that are `bound`. */
  number(_bound: Iterable<number> = []): void {
    const { mesh } = this.device, numbers = new Int32Array(this.nodeCount).fill(-1);
    this.#unknowns = new Int32Array(this.nodeCount);
    for (const vertex of zOrder(mesh.points)) {
      const { starts, leaving, twins } = mesh.topology;
      this.#assign(vertex, numbers);
      for (let k = starts[vertex]; this.order === 2 && k < starts[vertex + 1]; k++) {
        if (twins[leaving[k]] < leaving[k]) this.#assign(this.#middles[leaving[k]], numbers);
      }
    }
  }

  #assign(node: number, numbers: Int32Array): void {
    const root = this.ties.find(node);
    if (numbers[root] < 0) numbers[root] = this.size++;
    this.#unknowns[node] = numbers[root];
  }

  unknownOf(node: number): number {
    return this.#unknowns[node];
  }

  /** Adds a multiple of a node's value. */
  add(combination: Combination, node: number, weight: number): Combination {
    addTo(combination, this.#unknowns[node], weight * this.ties.sign(node));
    return combination;
  }

  valueAt({ triangle, weights }: Location): Combination {
    const combination: Combination = new Map(),
      values = shapeValues(this.order, this.#own(triangle, weights), new Float64Array(3 * this.order));
    values.forEach((value, k) => this.add(combination, this.nodeOf(triangle, k), value));
    return combination;
  }

  nodes(): ReturnType<MeshDiscretisation["nodes"]> {
    const { mesh } = this.device, width = 3 * this.order, points = new Float64Array(2 * this.nodeCount);
    points.set(mesh.points);
    this.#middles.forEach((node, side) => points.set(this.placesOn(side)[2], 2 * node));
    return {
      points,
      cells: new Int32Array(width * mesh.triangleCount).map((_, k) =>
        this.nodeOf(Math.floor(k / width), k % width)
      ),
      potentials: (x) =>
        new Float64Array(this.#unknowns).map((unknown, node) => this.ties.sign(node) * x[unknown]),
    };
  }

  /** The element's own coordinates of a place in the straight triangle, by Newton's method where the two differ. */
  #own(triangle: number, straight: number[]): number[] {
    const { element, device: { mesh } } = this, weights = [...straight];
    const corners = [0, 1, 2].map((k) => pointAt(mesh.points, this.nodeOf(triangle, k)));
    const [x, y] = [0, 1].map((axis) =>
      corners.reduce((total, corner, k) => total + straight[k] * corner[axis], 0)
    );
    if (this.order === 2 && ![0, 1, 2].some((k) => mesh.bends.has(3 * triangle + k))) return weights;
    element.moveTo(triangle);
    element.at(this.order === 1 ? [1 / 3, 1 / 3, 1 / 3] : weights);
    if (this.order === 1) {
      const run = element.squaredRadius ? (x * x - element.x ** 2) / (2 * element.x) : x - element.x;
      return weights.map((_, k) => 1 / 3 + element.dx[k] * run + element.dy[k] * (y - element.y));
    }
    for (let iteration = 0; iteration < 3; iteration++, element.at(weights)) {
      // A barycentric coordinate is its corner's function plus half of those of the two sides there.
      const slope = (d: Float64Array, k: number): number => d[k] + (d[3 + k] + d[3 + (k + 2) % 3]) / 2;
      for (let k = 0; k < 3; k++) {
        weights[k] += slope(element.dx, k) * (x - element.x) + slope(element.dy, k) * (y - element.y);
      }
    }
    return weights;
  }

  points(
    triangles: Int32Array,
    rule: Rule,
    dimension: number,
    entry: Operator,
    visit?: (point: number) => void,
  ): Points {
    const { element } = this,
      { width } = element,
      perCell = rule.weights.length,
      signs = new Float64Array(width);
    const points = allocatePoints(triangles.length, perCell, width, dimension),
      { operator, unknowns, volumes } = points;
    for (let cell = 0, point = 0, at = 0; cell < triangles.length; cell++) {
      element.moveTo(triangles[cell]);
      for (let k = 0; k < width; k++) {
        const node = this.nodeOf(triangles[cell], k);
        unknowns[cell * width + k] = this.#unknowns[node];
        signs[k] = this.ties.sign(node);
      }
      for (let q = 0; q < perCell; q++, point++) {
        element.at(rule.points[q]);
        volumes[point] = rule.weights[q] * element.area * element.length;
        for (let i = 0; i < dimension; i++) {
          for (let k = 0; k < width; k++) operator[at++] = signs[k] * entry(element, i, k);
        }
        visit?.(point);
      }
    }
    return points;
  }

  /** A region's points, with the field turned into the material's axes. */
  magneticPart(region: Region, entry: Operator): MagneticPart {
    const { cells, angleAt } = region, { mesh } = this.device;
    const points = this.points(cells, this.rule, 2, entry), { operator, width, perCell } = points;
    const angles = angleAt &&
      Float64Array.from(cells, (cell) => angleAt(centroidAt(mesh.points, mesh.triangles, cell)));
    for (let point = 0; angles && point < points.volumes.length; point++) {
      const angle = angles[Math.floor(point / perCell)], cos = Math.cos(angle), sin = Math.sin(angle);
      for (let k = 2 * width * point; k < 2 * width * point + width; k++) {
        [operator[k], operator[k + width]] = [
          cos * operator[k] + sin * operator[k + width],
          cos * operator[k + width] - sin * operator[k],
        ];
      }
    }
    return { medium: region, points, cells, angles };
  }

  /** The field is constant in a first-order cell, and linear through the three points of a second-order one. */
  interpolation(weights: number[]): number[] {
    return this.order === 1 ? [1] : weights.map((weight) => 2 * weight - 1 / 3);
  }

  /** The values at the start of some sides less those at their ends. */
  drop(sides: Int32Array, factor: number): Combination {
    const combination: Combination = new Map();
    for (const side of sides) {
      const [start, end] = this.nodesOn(side);
      this.add(this.add(combination, start, factor), end, -factor);
    }
    combination.forEach((weight, unknown) => weight === 0 && combination.delete(unknown));
    return combination;
  }

  /** Each unknown that some sides have, with `factor` as its weight. */
  unknownsOn(sides: Iterable<number>, factor: number): Combination {
    return new Map(
      [...sides].flatMap((side) => this.nodesOn(side)).map((
        node,
      ) => [this.#unknowns[node], factor * this.ties.sign(node)]),
    );
  }
}

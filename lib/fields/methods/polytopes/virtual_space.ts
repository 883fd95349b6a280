/** Virtual elements on the polygons of a 2D mesh. Their points lie in the triangles, so that all results read them as usual. */
import type { Location } from "../../../mesh/locate.ts";
import { endsOf } from "../../../mesh/mesh.ts";
import { between, type Point, pointAt } from "../../../mesh/point.ts";
import { type Outline, outlinesOf } from "../../../mesh/polygons/outlines.ts";
import { dot, tabulate } from "../../../numerics/arrays.ts";
import { multiply, solveInPlace } from "../../../numerics/dense.ts";
import { type Rule, triangleRule } from "../../../numerics/quadrature.ts";
import type { Device } from "../../problem/problem.ts";
import { allocatePoints, type Points } from "../../system/points.ts";
import { addTo, type Combination, combine } from "../../system/terms.ts";
import type { Element } from "../fem/element.ts";
import { type Operator, Space } from "../fem/space.ts";
import type { MeshDiscretisation } from "../method.ts";
import { stabilise } from "./stabilise.ts";
import { countTo, placesIn, VirtualElement } from "./virtual_element.ts";

/** Enough points to hold the modes that the polynomials miss. */
const RULES = [1, 4, 5].map((degree) => triangleRule(degree));

/** H for one ampere in a winding, less a gradient: its integral along each side, and its curl in each triangle. */
export interface SourceField {
  unknown: number;
  along: Float64Array;
  curls: Float64Array;
}

interface Cell extends Outline {
  element: VirtualElement;
  /** With the sign of each. One that is absent has the sign 0. */
  unknowns: number[];
  signs: number[];
}

export class VirtualSpace extends Space {
  readonly outlines: Outline[];
  /** Their unknowns are further columns of each gradient, with the sign of −H. */
  sources: SourceField[] = [];
  readonly #cellOf: Cell[] = [];

  constructor(device: Device, readonly degree: number) {
    super(device, degree > 1 ? 2 : 1, false);
    this.outlines = outlinesOf(device.mesh);
    this.element.length = device.depth;
  }

  override get rule(): Rule {
    return RULES[this.degree - 1];
  }

  override placesOn(side: number): Point[] {
    const ends = endsOf(this.device.mesh, side);
    return this.order === 2 ? [...ends, between(...ends, 0.5)] : ends;
  }

  #cornersOf(triangles: number[]): Point[][] {
    return triangles.map((t) => [0, 1, 2].map((k) => pointAt(this.device.mesh.points, this.nodeOf(t, k))));
  }

  override number(bound: Iterable<number> = []): void {
    super.number();
    const { degree, device: { mesh: { points, triangles, topology: { twins } } } } = this,
      cubics = new Map<number, number>(),
      used = new Set<number>();
    for (const side of bound) cubics.set(Math.max(side, twins[side]), -1);
    for (const outline of this.outlines) {
      const { sides } = outline,
        nodes = [0, 2].slice(0, this.order).flatMap((k) => sides.map((side) => this.nodesOn(side)[k]));
      const own = (degree === 3 ? sides : []).map((side) => {
        const key = Math.max(side, twins[side]),
          unknown = cubics.get(key) ?? cubics.set(key, this.size++).get(key)!;
        return unknown < 0 ? [this.unknownOf(nodes[0]), 0] : [unknown, side === key ? 1 : -1];
      });
      const all = [
        ...nodes.map((node) => [this.unknownOf(node), this.ties.sign(node)]),
        ...own,
        ...Array.from({ length: countTo(degree - 2) }, () => [this.size++, 1]),
      ];
      const element = new VirtualElement(
        sides.map((side) => pointAt(points, triangles[side])),
        this.#cornersOf(outline.triangles),
        degree,
      );
      const cell = {
        ...outline,
        element,
        unknowns: all.map(([unknown]) => unknown),
        signs: all.map(([, sign]) => sign),
      };
      for (const t of outline.triangles) this.#cellOf[t] = cell;
      for (const unknown of cell.unknowns) used.add(unknown);
    }
    for (let unknown = 0; unknown < this.size; unknown++) if (!used.has(unknown)) this.idle.push(unknown);
  }

  /** Within a cell a source is ½·j·ẑ × r plus a gradient, whose values round the cell follow from the integrals along the sides. */
  #sourceIn(
    { element: { centre: [x, y], width }, sides, triangles }: Cell,
    { along, curls }: SourceField,
  ): { levels: Float64Array; swirl(place: Point): number[] } {
    const half = curls[triangles[0]] / 2,
      swirl = ([u, v]: Point): number[] => [-half * (v - y), half * (u - x)],
      levels = new Float64Array(width);
    sides.reduce((level, side, k) => {
      const [from, to] = endsOf(this.device.mesh, side),
        rise = along[side] - dot(swirl(from), [to[0] - from[0], to[1] - from[1]]);
      levels[k] = level;
      if (this.order === 2) levels[sides.length + k] = level + rise / 2;
      return level + rise;
    }, 0);
    return { levels, swirl };
  }

  /** For each of a cell's points, the rows of the value and of the gradient. */
  #rowsOf(cell: Cell, rule: Rule): { places: Point[]; areas: Float64Array; rows: Float64Array[][] } {
    const { element, triangles, signs } = cell,
      { places, areas } = placesIn(this.#cornersOf(triangles), rule),
      rows = places.map((place) => element.at(place));
    if (rule === this.rule) {
      const monomials = places.map((place) => element.monomials(place));
      const fields = Array.from(
        { length: 2 * countTo(this.degree - 1) },
        (_, n) => tabulate(2 * places.length, (k) => k % 2 === n % 2 ? monomials[k >> 1][n >> 1] : 0),
      );
      stabilise(rows.flatMap(([, ...slopes]) => slopes), areas, fields, element.stabiliser);
    }
    const sources = this.sources.map((source) => this.#sourceIn(cell, source));
    const widened = (row: Float64Array, i: number, q: number): Float64Array =>
      Float64Array.of(
        ...sources.map(({ levels, swirl }) => i && -dot(row, levels) - swirl(places[q])[i - 1]),
        ...row.map((value, k) => value * signs[k]),
      );
    return { places, areas, rows: rows.map((own, q) => own.map((row, i) => widened(row, i, q))) };
  }

  override points(
    triangles: Int32Array,
    rule: Rule,
    dimension: number,
    entry: Operator,
    visit?: (point: number) => void,
  ): Points {
    const extra = this.sources.map(({ unknown }) => unknown),
      perCell = rule.weights.length,
      { depth: length } = this.device;
    const width = triangles.reduce(
        (most, t) => Math.max(most, extra.length + this.#cellOf[t].unknowns.length),
        0,
      ),
      points = allocatePoints(triangles.length, perCell, width, dimension);
    for (const [cell, ranks] of Map.groupBy(triangles.keys(), (n) => this.#cellOf[triangles[n]])) {
      const { places, areas, rows } = this.#rowsOf(cell, rule), unknowns = [...extra, ...cell.unknowns];
      for (const n of ranks) {
        points.unknowns.fill(cell.unknowns[0], n * width, (n + 1) * width).set(unknowns, n * width);
        for (
          let point = n * perCell, q = cell.triangles.indexOf(triangles[n]) * perCell;
          point < (n + 1) * perCell;
          point++, q++
        ) {
          const [values, dx, dy] = rows[q],
            here = { values, dx, dy, length, x: places[q][0], y: places[q][1] } as Element;
          points.volumes[point] = areas[q] * length;
          for (let i = 0; i < dimension; i++) {
            unknowns.forEach((_, k) =>
              points.operator[(point * dimension + i) * width + k] = entry(here, i, k)
            );
          }
          visit?.(point);
        }
      }
    }
    return points;
  }

  override valueAt({ triangle, weights }: Location): Combination {
    const { element, unknowns, signs } = this.#cellOf[triangle],
      [place] = placesIn(this.#cornersOf([triangle]), { points: [weights], weights: [1] }).places,
      combination: Combination = new Map();
    element.at(place)[0].forEach((value, k) => addTo(combination, unknowns[k], value * signs[k]));
    return combination;
  }

  /** Beside a source the scalar potential means nothing, and is given as 0. */
  override nodes(): ReturnType<MeshDiscretisation["nodes"]> {
    const nodes = super.nodes(), idle = new Set(this.idle);
    const potentials = (x: Float64Array): Float64Array => {
      const values = nodes.potentials(x);
      for (let side = 0; this.order === 2 && side < 3 * this.#cellOf.length; side++) {
        const middle = this.nodesOn(side)[2], weights = [0, 1, 2].map((k) => k === (side + 2) % 3 ? 0 : 0.5);
        if (idle.has(this.unknownOf(middle))) {
          values[middle] = combine(this.valueAt({ triangle: Math.floor(side / 3), weights }), x);
        }
      }
      return this.sources.length > 0 ? values.fill(0) : values;
    };
    return { ...nodes, potentials };
  }

  /** By least squares of the gradient's degree. */
  override interpolation(place: number[]): number[] {
    const { points, weights } = this.rule,
      size = countTo(this.degree - 1),
      basis = ([u, v]: number[]): number[] => [1, u, v, u * u, u * v, v * v].slice(0, size);
    const [plain, weighted] = [0, 1].map((power) =>
      Float64Array.from(points.flatMap((own, q) => basis(own).map((value) => value * weights[q] ** power)))
    );
    const coefficients = Float64Array.from(basis(place));
    solveInPlace(multiply(plain, weighted, points.length, true), coefficients, size);
    return [...multiply(weighted, coefficients, size)];
  }
}

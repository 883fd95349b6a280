/**
 * One polygon of order 1 to 3 (Beirão da Veiga et al., 2014). Its functions are never evaluated: Green's formula gives
 * the polynomials nearest to them and to their gradients. The unknowns are the values at the corners, then those at the
 * middles of the edges, then a cubic's share on each edge, and last the means with the monomials of degree k − 2.
 */
import { between, distance, type Point, turn } from "../../../mesh/point.ts";
import { addScaled, dot, sum, tabulate } from "../../../numerics/arrays.ts";
import { multiply, solveInPlace } from "../../../numerics/dense.ts";
import { lineRule, type Rule, triangleRule } from "../../../numerics/quadrature.ts";
import { stabiliserOf } from "./stabilise.ts";

const POWERS = [0, 1, 2, 3].flatMap((degree) =>
  Array.from({ length: degree + 1 }, (_, j) => [degree - j, j])
);
const ALONG = lineRule(3), WITHIN = [1, 2, 4].map((degree) => triangleRule(degree));

/** The number of monomials up to a degree. */
export const countTo = (degree: number): number => (degree + 1) * (degree + 2) / 2;

/** Of the start, the end, the middle and the cubic. */
function onEdge(order: number, s: number): number[] {
  return order === 1
    ? [1 - s, s]
    : [(1 - s) * (1 - 2 * s), s * (2 * s - 1), 4 * s * (1 - s), 10 * s * (1 - s) * (1 - 2 * s)].slice(
      0,
      order + 1,
    );
}

export function placesIn(
  triangles: Point[][],
  { points, weights }: Rule,
): { places: Point[]; areas: Float64Array } {
  return {
    places: triangles.flatMap((corners) =>
      points.map((shares) =>
        [0, 1].map((i) => dot(shares, corners.map((corner) => corner[i]))) as unknown as Point
      )
    ),
    areas: Float64Array.from(
      triangles.flatMap(([a, b, c]) => weights.map((weight) => weight * turn(a, b, c) / 2)),
    ),
  };
}

export class VirtualElement {
  readonly width: number;
  readonly centre: Point;
  readonly stabiliser: Float64Array;
  /** The consistent part of the matrix of Laplace's operator. */
  readonly stiffness: Float64Array;
  readonly #reach: number;
  /** The coefficients that each unknown gives the nearest polynomial, and those of the two components of its gradient. */
  readonly #value: Float64Array;
  readonly #slopes: Float64Array[];

  constructor(corners: Point[], triangles: Point[][], private readonly order: number) {
    const n = corners.length,
      [all, lower, inner] = [0, 1, 2].map((less) => countTo(order - less)),
      width = this.width = order * n + inner;
    const { places, areas } = placesIn(triangles, WITHIN[order - 1]), area = sum(areas);
    this.centre = [0, 1].map((i) => dot(areas, places.map((place) => place[i])) / area) as unknown as Point;
    this.#reach = Math.max(...corners.map((corner) => distance(corner, this.centre)));
    const samples = places.map((place) => this.monomials(place)),
      moment = (a: number, b: number): number => dot(areas, samples.map((own) => own[a] * own[b]));
    const mass = tabulate(lower * lower, (k) => moment(Math.floor(k / lower), k % lower));
    // The derivative of each monomial, as a sum of the lower ones.
    const derivatives = [0, 1].map((i) =>
      tabulate(lower * all, (k) => {
        const own = POWERS[k % all], to = POWERS[Math.floor(k / all)];
        return own[i] === to[i] + 1 && own[1 - i] === to[1 - i] ? own[i] / this.#reach : 0;
      })
    );
    const moments = derivatives.map((derivative) =>
      tabulate(
        lower * width,
        (k) =>
          k % width < order * n
            ? 0
            : -area * derivative[(k % width - order * n) * all + Math.floor(k / width)],
      )
    );
    const ofMonomials = tabulate(
      width * all,
      (k) => k < order * n * all ? 0 : moment(Math.floor(k / all) - order * n, k % all) / area,
    );
    corners.forEach((from, e) => {
      const to = corners[(e + 1) % n],
        unknowns = [e, (e + 1) % n, n + e, 2 * n + e],
        normal = [to[1] - from[1], from[0] - to[0]];
      ALONG.points.forEach(([, s], q) =>
        this.monomials(between(from, to, s)).slice(0, lower).forEach((monomial, a) =>
          onEdge(order, s).forEach((value, k) =>
            moments.forEach((own, i) =>
              own[a * width + unknowns[k]] += ALONG.weights[q] * normal[i] * monomial * value
            )
          )
        )
      );
      const known = [0, 1, 0.5, 0.25].map((s) => this.monomials(between(from, to, s))),
        shares = onEdge(3, 0.25);
      const cubic = known[3].map((value, a) =>
        (value - shares[0] * known[0][a] - shares[1] * known[1][a] - shares[2] * known[2][a]) / shares[3]
      );
      [known[0], known[2], cubic].slice(0, order).forEach((values, k) =>
        ofMonomials.set(values, (k * n + e) * all)
      );
    });
    const slopes = this.#slopes = moments.map((own) => own.slice());
    for (const own of slopes) solveInPlace(mass.slice(), own, lower, width);
    const total = (term: (i: number) => Float64Array): Float64Array => {
      const first = term(0);
      addScaled(first, term(1), 1);
      return first;
    };
    this.stiffness = total((i) => multiply(moments[i], slopes[i], lower, true));
    const value = this.#value = total((i) => multiply(derivatives[i], moments[i], lower, true));
    // The constant is fixed by the mean over the corners, or over the cell.
    value.set(tabulate(width, (k) => order === 1 ? 1 / n : Number(k === order * n)));
    solveInPlace(multiply(value, ofMonomials, width), value, all, width);
    this.stabiliser = stabiliserOf(
      multiply(ofMonomials, value, all),
      tabulate(width, (k) => Math.max(1, this.stiffness[k * (width + 1)])),
    );
  }

  monomials([x, y]: Point): Float64Array {
    return tabulate(
      countTo(this.order),
      (a) =>
        ((x - this.centre[0]) / this.#reach) ** POWERS[a][0] *
        ((y - this.centre[1]) / this.#reach) ** POWERS[a][1],
    );
  }

  /** The share of each unknown in the value at a place, and in the two components of the gradient. */
  at(place: Point): Float64Array[] {
    const all = this.monomials(place), lower = all.subarray(0, countTo(this.order - 1));
    return [
      multiply(all, this.#value, all.length),
      ...this.#slopes.map((own) => multiply(lower, own, lower.length)),
    ];
  }
}

/**
 * The hierarchical edge functions of Schöberl and Zaglmayr (2005), which keep the gradients apart. Above order 0 they
 * are for tetrahedra whose corners rise. Stored fields rely on their order.
 */
import { type CellShape, edgeFactors, shapeFunctions } from "../../../mesh/volume/cell_shapes.ts";
import { CELL, EDGE, FACE, NODE } from "../../../mesh/volume/marks.ts";
import { ONE, type Sloped } from "../../../mesh/volume/sloped.ts";
import { cross, ORIGIN, plus, type Vector } from "../../../numerics/vector.ts";

/** The gradients of the corners' functions, Whitney's functions, the higher gradients, and the other higher functions. */
export const KINDS = ["nodal", "lowest", "gradient", "rotational"] as const;
export type Kind = typeof KINDS[number];

export interface BasisFunction {
  kind: Kind;
  /** NODE, EDGE, FACE or CELL; which of the cell's; and which of those of its kind there. */
  entity: number;
  local: number;
  slot: number;
  value: Vector;
  curl: Vector;
}

/** How many functions of a kind each node, edge, face and cell has. */
export function countsOf(kind: Kind, p: number): number[] {
  const onFace = p * (p - 1) / 2, inCell = onFace * (p - 2) / 3;
  return {
    nodal: [1, 0, 0, 0],
    lowest: [0, 1, 0, 0],
    gradient: [0, p, onFace, inCell],
    rotational: [0, 0, onFace + Math.max(0, p - 1), 2 * inCell + (p > 2 ? (p - 1) * (p - 2) / 2 : 0)],
  }[kind];
}

/** tⁿ·Pₙ(s/t) for n up to `last`. */
function legendre(s: Sloped, t: Sloped, last: number): Sloped[] {
  const list = [ONE, s], squared = t.times(t);
  for (let n = 1; n < last; n++) {
    list.push(s.times(list[n]).times(2 * n + 1).plus(squared.times(list[n - 1]), -n).times(1 / (n + 1)));
  }
  return list.slice(0, Math.max(0, last + 1));
}

/** Integrated Legendre polynomials, which vanish unless both a and b are there. */
function bubbles(a: Sloped, b: Sloped, count: number): Sloped[] {
  const t = a.plus(b), list = legendre(a.plus(b, -1), t, count + 1);
  return Array.from(
    { length: count },
    (_, i) => list[i + 2].plus(t.times(t).times(list[i]), -1).times(1 / (2 * i + 3)),
  );
}

/** c times polynomials in it, where `rest` is the sum of the earlier coordinates. */
function lifts(rest: Sloped, c: Sloped, count: number): Sloped[] {
  return legendre(c.plus(rest, -1), c.plus(rest), count - 1).map((polynomial) => c.times(polynomial));
}

/** sign·a·∇b. */
type Term = [a: Sloped, b: Sloped, sign: number];

const whitney = (
  a: Sloped,
  b: Sloped,
  factor: Sloped,
): Term[] => [[factor.times(a), b, 1], [factor.times(b), a, -1]];

export function basisAt(shape: CellShape, p: number, place: Vector): BasisFunction[] {
  const functions: BasisFunction[] = [],
    slots = new Map<string, number>(),
    coordinates = shape.coordinates(place);
  const add = (kind: Kind, entity: number, local: number, terms: Term[]): void => {
    const key = `${kind}${entity}${local}`, slot = slots.get(key) ?? 0;
    slots.set(key, slot + 1);
    const value = terms.reduce((sum, [a, b, sign]) => plus(sum, b.gradient, sign * a.value), ORIGIN);
    const curl = terms.reduce((sum, [a, b, sign]) => plus(sum, cross(a.gradient, b.gradient), sign), ORIGIN);
    functions.push({ kind, entity, local, slot, value, curl });
  };
  shapeFunctions(shape, place).slice(0, shape.corners.length).forEach((hat, k) =>
    add("nodal", NODE, k, [[ONE, hat, 1]])
  );
  shape.edges.forEach((edge, k) => {
    const [a, b, across] = edgeFactors(shape, coordinates, edge);
    add("lowest", EDGE, k, whitney(a, b, across));
    for (const u of bubbles(a, b, p)) add("gradient", EDGE, k, [[ONE, u, 1]]);
  });
  if (p < 2) return functions;
  shape.faces.forEach((face, k) => {
    const [a, b, c] = face.toSorted().map((corner) => coordinates[0][corner]),
      vs = lifts(a.plus(b), c, p - 1);
    bubbles(a, b, p - 1).forEach((u, i) => {
      for (const v of vs.slice(0, p - 1 - i)) {
        add("gradient", FACE, k, [[ONE, u.times(v), 1]]);
        add("rotational", FACE, k, [[v, u, 1], [u, v, -1]]);
      }
    });
    for (const v of vs) add("rotational", FACE, k, whitney(a, b, v));
  });
  const [a, b, c, d] = coordinates[0], vs = lifts(a.plus(b), c, p - 2), ws = lifts(ONE.plus(d, -1), d, p - 2);
  vs.forEach((v, j) =>
    ws.slice(0, p - 2 - j).forEach((w, k) => {
      for (const u of bubbles(a, b, p - 2 - j - k)) {
        add("gradient", CELL, 0, [[ONE, u.times(v).times(w), 1]]);
        for (const sign of [-1, 1]) {
          add("rotational", CELL, 0, [[v.times(w), u, 1], [u.times(w), v, sign], [u.times(v), w, -sign]]);
        }
      }
      add("rotational", CELL, 0, whitney(a, b, v.times(w)));
    })
  );
  return functions;
}

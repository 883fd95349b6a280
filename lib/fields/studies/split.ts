/** Phasor equations as real ones of twice the size. Unknown n becomes 2n, its real part, and 2n + 1. */
import type { Complex } from "../../numerics/complex.ts";
import type { Source } from "../problem/source.ts";
import { allocatePoints, type Points } from "../system/points.ts";
import type { Coupling, Feed, LinearTerm, Terms } from "../system/terms.ts";
import type { PhasorLaw } from "./phasor_law.ts";

function splitPoints({ perCell, width, dimension, unknowns, operator, volumes }: Points): Points {
  const split = { ...allocatePoints(unknowns.length / width, perCell, 2 * width, 2 * dimension), volumes };
  for (let k = 0; k < split.unknowns.length; k++) split.unknowns[k] = 2 * unknowns[k >> 1] + (k & 1);
  for (let point = 0, at = 0; point < volumes.length; point++) {
    for (let i = 0; i < dimension; i++) {
      const re = (2 * dimension * point + i) * 2 * width, im = re + 2 * dimension * width + 1;
      for (let k = 0; k < width; k++) {
        split.operator[re + 2 * k] = split.operator[im + 2 * k] = operator[at++];
      }
    }
  }
  return split;
}

/** A real tensor times re + j·im. */
function splitTerm({ points, tensor }: LinearTerm, re: number, im: number): LinearTerm {
  const size = points.dimension, factors = [[re, -im], [im, re]];
  const split = new Float64Array(4 * tensor.length).map((_, k) => {
    const i = Math.floor(k / (2 * size)), j = k % (2 * size);
    return factors[Math.floor(i / size)][Math.floor(j / size)] * tensor[(i % size) * size + j % size];
  });
  return { points: splitPoints(points), tensor: split };
}

export function splitTerms(
  terms: Terms,
  laws: PhasorLaw[],
  omega: number,
  phasorOf: (source: Source) => Complex,
): Terms {
  const both = (unknown: number): number[] => [2 * unknown, 2 * unknown + 1];
  const splitFeed = ({ source, shares }: Feed): Feed[] =>
    [phasorOf(source).re, phasorOf(source).im].map((value, part) => ({
      source: { ...source, at: () => value },
      shares: new Map(Array.from(shares, ([unknown, share]) => [2 * unknown + part, share])),
    }));
  const splitCoupling = ({ row, column, stiffness, damping }: Coupling): Coupling[] =>
    [stiffness, -omega * damping, omega * damping, stiffness].map((value, k) => (
      { row: 2 * row + (k >> 1), column: 2 * column + (k & 1), stiffness: value, damping: 0 }
    ));
  return {
    kinds: new Uint8Array(2 * terms.kinds.length).map((_, k) => terms.kinds[k >> 1]),
    input: terms.input,
    stiffness: [
      ...terms.stiffness.map((term) => splitTerm(term, 1, 0)),
      ...terms.damping.map((term) => splitTerm(term, 0, omega)),
      ...terms.resistance.map((term) => splitTerm(term, 0, -1 / omega)),
    ],
    damping: [],
    resistance: [],
    solving: terms.solving && { ...terms.solving, paired: true },
    nonlinear: terms.nonlinear.map(({ points, medium }, n) => ({
      points: splitPoints(points),
      medium,
      law: laws[n],
    })),
    couplings: terms.couplings.flatMap(splitCoupling),
    valves: [],
    held: terms.held.flatMap(both),
    prescribed: terms.prescribed.flatMap(splitFeed),
    loads: terms.loads.flatMap(splitFeed),
    anchors: terms.anchors.filter(({ staticOnly }) => !staticOnly).flatMap((anchor) =>
      both(anchor.unknown).map((unknown) => ({ ...anchor, unknown }))
    ),
    checks: [],
    names: new Map([...terms.names].flatMap(([unknown, name]) => both(unknown).map((part) => [part, name]))),
  };
}

/** Phasor equations as real ones. Each unknown becomes a real and an imaginary part for each frequency, side by side. */
import type { Law } from "../../materials/contract.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { Source } from "../problem/source.ts";
import { allocatePoints, type Points } from "../system/points.ts";
import type { Combination, Coupling, Feed, LinearTerm, Rows, Terms } from "../system/terms.ts";

/** For `count` of the `parts`, from the `first` on. The components come part by part. */
function splitPoints(
  { perCell, width, dimension, unknowns, operator, volumes }: Points,
  parts: number,
  first: number,
  count: number,
): Points {
  const split = {
    ...allocatePoints(unknowns.length / width, perCell, count * width, count * dimension),
    volumes,
  };
  for (let k = 0; k < split.unknowns.length; k++) {
    split.unknowns[k] = parts * unknowns[Math.floor(k / count)] + first + k % count;
  }
  for (let row = 0; row < volumes.length * dimension; row++) {
    for (let part = 0; part < count; part++) {
      const at =
        ((Math.floor(row / dimension) * count + part) * dimension + row % dimension) * count * width + part;
      for (let k = 0; k < width; k++) split.operator[at + count * k] = operator[row * width + k];
    }
  }
  return split;
}

/** A real tensor times re + j·im. */
function splitTensor(tensor: Float64Array, size: number, re: number, im: number): Float64Array {
  const factors = [[re, -im], [im, re]];
  return new Float64Array(4 * tensor.length).map((_, k) => {
    const i = Math.floor(k / (2 * size)), j = k % (2 * size);
    return factors[Math.floor(i / size)][Math.floor(j / size)] * tensor[(i % size) * size + j % size];
  });
}

/** `phasorOf` gives a source at frequency n of `omegas`. Magnets and anchors of a static field act at a frequency of 0. */
export function splitTerms(
  terms: Terms,
  laws: Law[],
  omegas: number[],
  phasorOf: (source: Source, n: number) => Complex,
): Terms {
  const parts = 2 * omegas.length, range = Array.from({ length: parts }, (_, part) => part);
  const all = (unknown: number): number[] => range.map((part) => parts * unknown + part);
  const partOf = (shares: Combination, part: number): Combination =>
    new Map(Array.from(shares, ([unknown, share]) => [parts * unknown + part, share]));
  const splitFeed = ({ source, shares }: Feed): Feed[] =>
    range.map((part) => {
      const value = phasorOf(source, part >> 1)[part & 1 ? "im" : "re"];
      return { source: { ...source, at: () => value }, shares: partOf(shares, part) };
    });
  const splitCoupling = ({ row, column, stiffness, damping }: Coupling): Coupling[] =>
    omegas.flatMap((omega, n) =>
      [stiffness, -omega * damping, omega * damping, stiffness].map((value, k) => (
        {
          row: parts * row + 2 * n + (k >> 1),
          column: parts * column + 2 * n + (k & 1),
          stiffness: value,
          damping: 0,
        }
      ))
    );
  const splitLinear = (list: LinearTerm[], factorsOf: (omega: number) => [number, number]): LinearTerm[] =>
    list.flatMap(({ points, tensor, offset }) =>
      omegas.map((omega, n) => ({
        points: splitPoints(points, parts, 2 * n, 2),
        tensor: splitTensor(tensor, points.dimension, ...factorsOf(omega)),
        offset: offset && omega === 0 ? Float64Array.of(...offset, ...offset.map(() => 0)) : undefined,
      }))
    );
  const tied = terms.ties?.rowsAt(terms.mover?.motion.start ?? 0);
  const rows: Rows = new Map(
    [...tied ?? []].flatMap(([slave, row]) => range.map((part) => [parts * slave + part, partOf(row, part)])),
  );
  return {
    kinds: new Uint8Array(parts * terms.kinds.length).map((_, k) => terms.kinds[Math.floor(k / parts)]),
    input: terms.input,
    stiffness: [
      ...splitLinear(terms.stiffness, () => [1, 0]),
      ...splitLinear(terms.damping, (omega) => [0, omega]),
      ...splitLinear(terms.resistance, (omega) => [0, -1 / omega]),
    ],
    damping: [],
    resistance: [],
    solving: terms.solving && { ...terms.solving, paired: true },
    ties: tied && { slaves: [...rows.keys()], rowsAt: () => rows, nudge: 0 },
    nonlinear: terms.nonlinear.map(({ points, medium }, n) => ({
      points: splitPoints(points, parts, 0, parts),
      medium,
      law: laws[n],
    })),
    couplings: terms.couplings.flatMap(splitCoupling),
    orderings: terms.orderings,
    valves: [],
    held: terms.held.flatMap(all),
    prescribed: terms.prescribed.flatMap(splitFeed),
    loads: terms.loads.flatMap(splitFeed),
    anchors: terms.anchors.flatMap((anchor) =>
      all(anchor.unknown).filter((_, part) => !anchor.staticOnly || omegas[part >> 1] === 0).map((
        unknown,
      ) => ({ ...anchor, unknown, staticOnly: false }))
    ),
    checks: [],
    names: new Map([...terms.names].flatMap(([unknown, name]) => all(unknown).map((part) => [part, name]))),
  };
}

/** The blocks of the preconditioner for eddy currents on surfaces. */
import { extent, sum } from "../../../numerics/arrays.ts";
import { Complex } from "../../../numerics/complex.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { transferOf } from "../../../numerics/sparse/transfer.ts";
import { pointsFrom } from "../../system/points.ts";
import type { Combination } from "../../system/terms.ts";
import type { Piece } from "./pieces.ts";
import type { Block } from "./symbols.ts";
import type { Traces } from "./traces.ts";

/** In the full model a short wave of u without curl meets less than a long one. This is the inverse's excess for those. */
function gradientBlock(
  { skin: { surface, panels }, edges, signs }: Traces,
  { panels: own, stiffness, conductor }: Piece,
  size: number,
  band: number[],
): Block {
  const { triangles, topology, nodes } = surface,
    sides = Array.from(own).flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2]),
    sideOf = new Map(sides.map((side) => [edges[side], side]));
  const slopesOf = (t: number): Combination[] =>
    [0, 1, 2].map((i) => new Map([0, 1, 2].map((k) => [triangles[3 * t + k], panels.slope(t, k)[i]])));
  return {
    slopes: pointsFrom(Array.from(own, slopesOf), Array.from(own, (t) => panels.areas[t])),
    values: pointsFrom(
      sides.map((side) => [new Map([[triangles[side], 1]])]),
      sides.map((side) => panels.areas[Math.floor(side / 3)] / 3),
    ),
    symbol: (k) => stiffness!(k).plus(stiffness!(0)).times(new Complex(0, 2 / conductor!.depth ** 2)),
    band,
    lift: transferOf(size, nodes.length, (unknown, add) => {
      const side = sideOf.get(unknown);
      if (side !== undefined) {
        [triangles[side], topology.end(side)].forEach((node, end) => add(node, (2 * end - 1) * signs[side]));
      }
    }),
  };
}

/** Each kind of unknown on each piece. */
export function blocksOf(traces: Traces, piece: Piece, size: number): Block[] {
  const { panels: own, stiffness, compliance, conductor } = piece;
  const { panels: { areas }, surface: { triangles } } = traces.skin, sizes = Array.from(own, (t) => areas[t]);
  const band = [1 / Math.sqrt(sum(sizes)), 4 / Math.sqrt(extent(sizes)[0])],
    crossover = stiffness && MU0 * stiffness(0).abs;
  const corners = Array.from(own).flatMap((t) =>
    [0, 1, 2].map((k) => [traces.nodes[triangles[3 * t + k]], areas[t] / 3])
  ).filter(([unknown]) => unknown >= 0);
  return [
    ...conductor
      ? [gradientBlock(traces, piece, size, [Math.min(1 / conductor.depth, band[1]), band[1]])]
      : [],
    ...stiffness
      ? [{
        slopes: traces.flux(own),
        values: traces.potential(own, 2),
        symbol: (k: number): Complex => stiffness(k).plus(new Complex(k / (2 * MU0))),
        band: [Math.min(crossover!, band[1]), band[1]],
      }]
      : [],
    ...compliance
      ? [{
        slopes: traces.current(own),
        values: pointsFrom(
          corners.map(([unknown]) => [new Map([[unknown, traces.unit]])]),
          corners.map(([, area]) => area),
        ),
        symbol: (k: number): Complex => compliance(k).plus(new Complex(MU0 / (2 * k))).times(k * k),
        band,
      }]
      : [],
  ];
}

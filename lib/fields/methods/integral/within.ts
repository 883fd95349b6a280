/** The field inside a conductor that is known by its surface. A state and its rates are a phasor at one instant. */
import { norm } from "../../../numerics/arrays.ts";
import { Complex } from "../../../numerics/complex.ts";
import { blend, cross, plus, times, type Vector } from "../../../numerics/vector.ts";
import type { State } from "../../system/state.ts";
import { Decaying, REACH } from "./decaying.ts";
import type { Conductor } from "./interior.ts";
import type { Traces } from "./traces.ts";

/** u × n at a point, B·n, and K, in a panel. */
function tracesAt(
  traces: Traces,
  t: number,
  point: Vector,
  x: Float64Array,
): { turned: Vector; flux: number; current: Vector } {
  const sides = traces.sidesOf(t),
    amounts = sides.map((side) => traces.signs[side] * x[traces.edges[side]]),
    currents = traces.currents[t];
  return {
    turned: sides.reduce<Vector>((sum, side, k) => plus(sum, traces.outflow(side, point), amounts[k]), [
      0,
      0,
      0,
    ]),
    flux: amounts.reduce((sum, amount) => sum + amount, 0) / traces.skin.panels.areas[t],
    current: [...currents].reduce<Vector>((sum, [unknown, current]) => plus(sum, current, x[unknown]), [
      0,
      0,
      0,
    ]),
  };
}

/** B, H and J, as the values at the nearest panel dying away with depth. `impedanceAt` takes the peak of H. */
export function underSurface(
  traces: Traces,
  t: number,
  depth: number,
  { x, rates }: State,
  omega: number,
  conductivity: number,
  impedanceAt: (peak: number) => Complex,
): number[] {
  const { normals } = traces.skin.panels,
    [re, im] = [x, rates].map((own) => tracesAt(traces, t, traces.skin.panels.centre(t), own));
  const kappa = impedanceAt(Math.hypot(norm(re.current), norm(im.current) / omega)).times(conductivity),
    permeability = kappa.times(kappa).over(new Complex(0, omega * conductivity));
  const decay = new Complex(Math.cos(kappa.im * depth), -Math.sin(kappa.im * depth)).times(
    Math.exp(-kappa.re * depth),
  );
  const now = (factor: Complex, pick: (own: typeof re) => Vector): Vector =>
    blend([pick(re), pick(im)], [factor.times(decay).re, factor.times(decay).im / omega]);
  const along = ({ current }: typeof re): Vector => cross(current, normals[t]),
    across = ({ flux }: typeof re): Vector => times(normals[t], flux),
    one = new Complex(1);
  return [
    ...plus(now(permeability, along), now(one, across)),
    ...plus(now(one, along), now(one.over(permeability), across)),
    ...now(new Complex(0, -omega * conductivity), ({ turned }) => cross(normals[t], turned)),
  ];
}

/** The same by the representation A = curl Ψ[u × n] − μ·Ψ[K], where Ψ integrates with the decaying kernel. */
export function byRepresentation(
  traces: Traces,
  { panels: own, permeability, depth }: Conductor,
  point: Vector,
  { x, rates }: State,
  omega: number,
): number[] {
  const { panels } = traces.skin, kernel = new Decaying(panels, depth), wave = 2 / depth ** 2;
  let b: Vector = [0, 0, 0], j: Vector = [0, 0, 0];
  for (
    const t of own.filter((n) =>
      (2 * panels.apart(n, ...point) - 1) * panels.balls[4 * n + 3] < 2 * REACH * depth
    )
  ) {
    const g = kernel.at(t, ...point), given = [x, rates].map((vector) => tracesAt(traces, t, point, vector));
    // The real part of z·X is Re z·x + Im z·rate/ω, and that of j·z·X is Re z·rate/ω − Im z·x.
    for (const part of [0, 1]) {
      const moment: Vector = [g[2 + part], g[4 + part], g[6 + part]],
        slope: Vector = [g[8 + part], g[10 + part], g[12 + part]];
      const plain = given[part],
        quarter = given[1 - part],
        [level, turn] = part ? [1 / omega, -1] : [1, 1 / omega];
      b = blend([b, slope, cross(slope, plain.current), quarter.turned, moment], [
        1,
        level * plain.flux,
        -level * permeability,
        -turn * wave * g[part],
        -turn * wave * quarter.flux / 2,
      ]);
      j = blend([j, cross(slope, quarter.turned), quarter.current], [
        1,
        -turn * wave / permeability,
        turn * wave * g[part],
      ]);
    }
  }
  return [...b, ...times(b, 1 / permeability), ...j];
}

/** The two fields on a surface: u, the tangential A, on edge functions; and the current K = n × H, which has no sources. */
import { cyclesOf } from "../../../mesh/surface/cycles.ts";
import { sum } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { triangleRule } from "../../../numerics/quadrature.ts";
import { blend, cross, minus, ORIGIN, plus, times, type Vector } from "../../../numerics/vector.ts";
import { type Points, pointsFrom } from "../../system/points.ts";
import type { Combination } from "../../system/terms.ts";
import type { Skin } from "./bodies.ts";

/** What each unknown adds to a vector. */
export type Shares = Map<number, Vector>;

const componentsOf = (shares: Shares): Combination[] =>
  [0, 1, 2].map((i) => new Map(Array.from(shares, ([unknown, vector]) => [unknown, vector[i]])));

export class Traces {
  /** The unknown of each side, or −1, and its sign there. */
  readonly edges: Int32Array;
  readonly signs: Int8Array;
  /** K = n × ∇φ + Σ α·η, with a strip η round each handle and hole. These are the unknowns of φ, or −1, and of α. */
  readonly nodes: Int32Array;
  readonly strips: { unknown: number; currents: Shares }[];
  /** In each panel. */
  readonly currents: Shares[];
  /** The amperes for which 1 stands, which makes those unknowns as large as the others. */
  readonly unit: number;
  /** The unknowns of K run from `first` up to `end`. */
  readonly end: number;

  /** `edgeOf` gives the unknown between two of the mesh's nodes, and `carries` says whether a panel has a current. */
  constructor(
    readonly skin: Skin,
    edgeOf: (side: number, from: number, to: number) => number,
    carries: (panel: number) => boolean,
    readonly first: number,
  ) {
    const { surface, panels } = skin,
      { triangles, topology, pieces } = surface,
      endsOf = (side: number): number[] =>
        [triangles[side], topology.end(side)].map((node) => surface.nodes[node]);
    this.edges = triangles.map((_, side) => edgeOf(side, endsOf(side)[0], endsOf(side)[1]));
    this.signs = Int8Array.from(triangles, (_, side) => Math.sign(endsOf(side)[1] - endsOf(side)[0]));
    const unit = this.unit = 1 / (MU0 * Math.sqrt(sum(panels.areas) / panels.count)),
      nodes = new Int32Array(surface.nodes.length);
    triangles.forEach((node, side) =>
      (topology.twins[side] < 0 || !carries(Math.floor(side / 3))) && (nodes[node] = -1)
    );
    for (const piece of pieces) {
      if (piece.every((t) => [0, 1, 2].every((k) => nodes[triangles[3 * t + k]] === 0))) {
        nodes[triangles[3 * piece[0]]] = -1;
      }
    }
    let end = first;
    this.nodes = nodes.map((mark) => mark || end++);
    this.currents = panels.normals.map((normal, t) =>
      new Map(
        [0, 1, 2].filter((k) => this.nodes[triangles[3 * t + k]] >= 0).map((
          k,
        ) => [this.nodes[triangles[3 * t + k]], times(cross(normal, panels.slope(t, k)), unit)]),
      )
    );
    this.strips = cyclesOf(surface).filter((exits) => exits.every((side) => carries(Math.floor(side / 3))))
      .map((exits) => {
        const currents: Shares = new Map(), unknown = end++;
        for (const [side, sign] of exits.flatMap((side) => [[side, 1], [topology.twins[side], -1]])) {
          const t = Math.floor(side / 3);
          currents.set(t, plus(currents.get(t) ?? ORIGIN, this.outflow(side, panels.centre(t)), sign * unit));
        }
        currents.forEach((current, t) => this.currents[t].set(unknown, current));
        return { unknown, currents };
      });
    this.end = end;
  }

  /** The field that has a unit flow out through one side of its panel. It is u × n for that side's edge function u. */
  outflow(side: number, point: Vector): Vector {
    const { corners, areas } = this.skin.panels, t = Math.floor(side / 3);
    return times(minus(point, corners[t][(side + 2) % 3]), 1 / (2 * areas[t]));
  }

  sidesOf(panel: number): number[] {
    return [3 * panel, 3 * panel + 1, 3 * panel + 2].filter((side) => this.edges[side] >= 0);
  }

  /** Points that give u, by the rule of a degree. */
  potential(panels: Iterable<number>, degree: number): Points {
    const { points, weights } = triangleRule(degree),
      { corners, normals, areas } = this.skin.panels,
      own = [...panels];
    const rowsAt = (t: number, place: number[]): Combination[] =>
      componentsOf(
        new Map(
          this.sidesOf(t).map((
            side,
          ) => [
            this.edges[side],
            times(cross(normals[t], this.outflow(side, blend(corners[t], place))), this.signs[side]),
          ]),
        ),
      );
    return pointsFrom(
      own.flatMap((t) => points.map((place) => rowsAt(t, place))),
      own.flatMap((t) => weights.map((weight) => weight * areas[t])),
      points.length,
    );
  }

  /** Points that give B·n. */
  flux(panels: Iterable<number>): Points {
    const { areas } = this.skin.panels, own = [...panels];
    return pointsFrom(
      own.map((
        t,
      ) => [new Map(this.sidesOf(t).map((side) => [this.edges[side], this.signs[side] / areas[t]]))]),
      own.map((t) => areas[t]),
    );
  }

  current(panels: Iterable<number>): Points {
    const own = [...panels];
    return pointsFrom(
      own.map((t) => componentsOf(this.currents[t])),
      own.map((t) => this.skin.panels.areas[t]),
    );
  }
}

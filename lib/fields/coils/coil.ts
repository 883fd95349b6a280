import { dot } from "../../numerics/arrays.ts";
import { MU0 } from "../../numerics/constants.ts";
import { lineRule } from "../../numerics/quadrature.ts";
import { blend, cross, ORIGIN, plus, times, type Vector, vectorAt } from "../../numerics/vector.ts";
import { type Position, readSpacePoint } from "../../mesh/point.ts";
import { Section } from "./section.ts";
import { Stretch } from "./stretch.ts";

/** A coil as plain data: the section, and each stretch's start, length, curvature and the way that it bends. */
export interface CoilData {
  width: number;
  height: number;
  stretches: ConstructorParameters<typeof Stretch>[];
}

/** A bit of a coil with one ampere-turn: where it is, and the current times its length. */
export interface Element {
  position: Vector;
  moment: Vector;
}

/** A winding of rectangular section and even current density, which needs no mesh. Its figures are for one turn. */
export class Coil {
  /** @internal */
  readonly data: CoilData;
  /** @internal */
  readonly stretches: Stretch[];
  readonly #section: Section;
  readonly #linkages = new WeakMap<Coil, number>();

  constructor(data: CoilData) {
    this.data = data;
    this.stretches = data.stretches.map((settings) => new Stretch(...settings));
    this.#section = new Section(data.width, data.height);
  }

  /** Of the centre line, in m. */
  get length(): number {
    return this.stretches.reduce((total, { length }) => total + length, 0);
  }

  /** The magnetic moment for each ampere-turn, in m². */
  get moment(): Vector {
    return this.elements().reduce(
      (total, { position, moment }) => plus(total, cross(position, moment), 0.5),
      ORIGIN,
    );
  }

  /** B in T at a point in free space, for each ampere-turn. */
  field(point: Position): Vector {
    return vectorAt(this.addField(readSpacePoint(point, "field: the point"), 1, new Float64Array(6)), 1);
  }

  /** In H in free space, for one turn of each: with itself, or with another coil. */
  inductance(other: Coil = this): number {
    if (!this.#linkages.has(other)) {
      const fields = new Float64Array(6);
      const parts = this.elements().map(({ position, moment }) =>
        dot(moment, other.addField(position, 1, fields.fill(0)))
      );
      const total = parts.reduce((sum, part) => sum + part, 0);
      this.#linkages.set(other, total);
      other.#linkages.set(this, total);
    }
    return this.#linkages.get(other)!;
  }

  /** @internal Adds A and then B at a point. */
  addField(point: ArrayLike<number>, ampereTurns: number, fields: Float64Array): Float64Array {
    const factor = MU0 / (4 * Math.PI) * ampereTurns / (this.data.width * this.data.height);
    for (const stretch of this.stretches) stretch.addField(this.#section, point, factor, fields);
    return fields;
  }

  /** @internal */
  elements(): Element[] {
    const { width, height } = this.data, few = this.stretches.length > 60;
    const [across, up] = [width / height, height / width].map((aspect) =>
      lineRule(few ? 3 : aspect > 2 ? 8 : 5)
    );
    return this.stretches.flatMap((stretch) => {
      const { points, weights } = lineRule(
        Math.min(few ? 3 : 12, Math.ceil(1 + 2 * Math.sqrt(stretch.length / Math.min(width, height)))),
      );
      return points.flatMap(([, s], q) => {
        const pose = stretch.poseAt(s * stretch.length);
        return across.points.flatMap(([, a], i) =>
          up.points.map(([, b], j) => {
            const u = width * (a - 0.5), v = height * (b - 0.5);
            const share = weights[q] * across.weights[i] * up.weights[j] * stretch.fibre(u, v);
            return {
              position: blend([pose.centre, pose.across, pose.up], [1, u, v]),
              moment: times(pose.along, share * stretch.length),
            };
          })
        );
      });
    });
  }
}

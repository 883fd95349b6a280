/** The field and the forces where the air has no unknowns. */
import { encloses } from "../../../mesh/surface/surface.ts";
import { PER_FOUR_PI } from "../../../numerics/compression/operator.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { InputError } from "../../../numerics/errors.ts";
import { suggest } from "../../../numerics/arguments.ts";
import { blend, cross, ORIGIN, plus, times, type Vector, vectorAt } from "../../../numerics/vector.ts";
import type { OpenSpace, VolumeDiscretisation } from "../../methods/volume/volume_method.ts";
import type { Coupled } from "../../system/equations.ts";
import { fieldsAt, type State } from "../../system/state.ts";

/** The field of flat panels is rough nearer to them than this share of their size, so it is taken from there. */
const STAND_OFF = 0.1;

export class Surroundings {
  readonly #densities = new WeakMap<
    State,
    ReturnType<OpenSpace["densities"]> & { known: Map<string, number[]> }
  >();

  constructor(
    readonly open: OpenSpace,
    private readonly coupled: Coupled<VolumeDiscretisation>,
    private readonly coilsAt: (point: Vector) => (state: State) => Vector,
  ) {}

  densities(state: State): ReturnType<OpenSpace["densities"]> & { known: Map<string, number[]> } {
    const fields = new Float64Array(6);
    if (!this.#densities.has(state)) {
      this.#densities.set(state, {
        ...this.open.densities(state, (part, point) => fieldsAt(this.coupled, part, state, point, fields)),
        known: new Map(),
      });
    }
    return this.#densities.get(state)!;
  }

  /** B of the coils, the applied field, and all panels but those that are `left out`. */
  #fieldAt(point: Vector, state: State, leftOut?: Uint8Array): Vector {
    const { panels, applied } = this.open,
      { charges, currents } = this.densities(state),
      slope = new Float64Array(3),
      [x, y, z] = point,
      h = [0, 0, 0];
    for (let n = 0; n < panels.count; n++) {
      if (leftOut?.[n]) continue;
      panels.gradient(n, x, y, z, slope);
      for (let i = 0; i < 3; i++) {
        const j = (i + 1) % 3, k = (i + 2) % 3;
        h[i] += (currents ? slope[j] * currents[3 * n + k] - slope[k] * currents[3 * n + j] : 0) -
          slope[i] * charges[n];
      }
    }
    const b = [...plus(this.coilsAt(point)(state), vectorAt(h, 0), MU0 * PER_FOUR_PI)];
    for (const { axis, unknown } of applied) b[axis] += state.x[unknown];
    return vectorAt(b, 0);
  }

  /** Whether a point lies in a solid that is known by its surface alone. */
  inSolid(point: Vector): boolean {
    const { solid, inside, panels } = this.open;
    return !!inside && encloses(panels.corners.filter((_, n) => solid(n)), point);
  }

  /** B, H and J. */
  at(point: Vector, inside: boolean, state: State): number[] {
    const { panels } = this.open,
      { known } = this.densities(state),
      key = `${inside} ${point.map(Math.fround)}`;
    if (!known.has(key) && inside) known.set(key, this.open.inside!(point, state));
    if (!known.has(key)) {
      const { panel, height } = panels.nearest(point), least = STAND_OFF * panels.balls[4 * panel + 3];
      const side = height < 0 && !this.open.solid(panel) ? -1 : 1,
        close = Math.abs(height) < least && panels.apart(panel, ...point) < 0.4;
      const b = this.#fieldAt(
        close ? plus(point, panels.normals[panel], side * least - height) : point,
        state,
      );
      known.set(key, [...b, ...times(b, 1 / MU0), 0, 0, 0]);
    }
    return known.get(key)!;
  }

  /** The force and the torque about the origin that all else has on the charges and currents of some bodies. */
  force(names: string[], place: string): (state: State) => number[] {
    const { panels, owners } = this.open,
      own = Uint8Array.from(owners, (name) => Number(names.includes(name))),
      { points } = panels.quadrature(2);
    for (const name of names.filter((name) => !owners.includes(name))) {
      throw new InputError(
        `${place}: "${name}" is no body with a surface to the air. ${suggest(name, [...new Set(owners)])}`,
      );
    }
    const corners = new Set(panels.corners.flatMap((all, n) => own[n] ? all.map(String) : []));
    const touching = panels.corners.findIndex((all, n) =>
      !own[n] && all.some((corner) => corners.has(String(corner)))
    );
    if (touching >= 0) {
      throw new InputError(
        `${place}: it touches "${owners[touching]}", so air does not surround it. List both, or leave a gap.`,
      );
    }
    const known = new WeakMap<State, number[]>();
    return (state) => {
      const { charges, currents } = this.densities(state);
      let force = ORIGIN, torque = ORIGIN;
      for (let q = 0; !known.has(state) && q < 3 * panels.count; q++) {
        const n = Math.floor(q / 3), point = vectorAt(points.subarray(4 * q), 0);
        if (!own[n]) continue;
        const b = this.#fieldAt(point, state, own),
          push = blend(
            [b, currents ? cross(vectorAt(currents, n), b) : b],
            [charges[n], Number(!!currents)].map((share) => share * points[4 * q + 3]),
          );
        [force, torque] = [plus(force, push), plus(torque, cross(point, push))];
      }
      return known.get(state) ?? known.set(state, [...force, ...torque]).get(state)!;
    };
  }
}

import { PointLocator } from "../../mesh/locate.ts";
import { findRegion, findSides } from "../../mesh/mesh.ts";
import { type Position, readPoint } from "../../mesh/point.ts";
import { checkKeys, isList } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Functional, MagneticPart, MeshDiscretisation, Shell } from "../methods/method.ts";
import type { Device } from "../problem/problem.ts";
import { readRegionNames, type RegionNames } from "../problem/windings.ts";
import type { Outline } from "../storage/outline.ts";
import type { Coupled } from "../system/equations.ts";
import { fieldsAt, type State } from "../system/state.ts";
import { combine } from "../system/terms.ts";
import { currentDensity } from "./current_density.ts";
import { type ProbeOptions, type Reading, Readings } from "./readings.ts";

function functional({ ofUnknowns, ofForces }: Functional): Reading {
  return ({ x, force }) =>
    (ofUnknowns ? combine(ofUnknowns, x) : 0) + (ofForces ? combine(ofForces, force) : 0);
}

export class PlaneReadings extends Readings {
  readonly inSpace = false;
  readonly #locator: PointLocator;
  readonly #shells = new Map<string, Shell>();

  constructor(
    override readonly device: Device,
    override readonly coupled: Coupled<MeshDiscretisation>,
    override readonly outline: Outline,
    probes?: Record<string, ProbeOptions>,
  ) {
    super(device, coupled, outline);
    this.#locator = new PointLocator(device.mesh);
    this.addProbes(probes, "from");
  }

  protected surfaceFlux(name: string): Reading {
    return functional(this.coupled.field.flux(findSides(this.device.mesh, name, "flux"), `flux("${name}")`));
  }

  mmf(name: string): Reading {
    return functional(this.coupled.field.mmf(findSides(this.device.mesh, name, "mmf"), `mmf("${name}")`));
  }

  protected searchCoil(ends: { from: Position; to: Position }, place: string): Reading {
    checkKeys(ends, ["from", "to"], place);
    const { field } = this.coupled, sign = this.device.axisymmetric ? -1 : 1;
    if (field.input !== "b") {
      throw new InputError(`${place} is a search coil, which needs the flux function. Use method: "fem".`);
    }
    const [from, to] = (["from", "to"] as const).map((end) =>
      field.potential(this.#locator.locate(readPoint(ends[end], `${place}.${end}`), place))
    );
    return ({ x }) => sign * (combine(from, x) - combine(to, x));
  }

  protected probeAt(given: ProbeOptions, place: string): Record<string, Reading> {
    const { device: { mesh, regionIndex }, coupled } = this,
      options = isList(given) ? { at: given } : given as { at: Position; region?: string };
    checkKeys(options, ["at", "region"], place);
    const zones = options.region === undefined ? undefined : findRegion(mesh, options.region, place).zones;
    const location = this.#locator.locate(
      readPoint(options.at, place),
      place,
      zones && ((triangle) => zones.includes(mesh.zones[triangle])),
    );
    const part = coupled.field.magnetic[regionIndex[location.triangle]],
      shares = coupled.field.interpolation(location.weights);
    const first = part.cells!.indexOf(location.triangle) * shares.length, fields = new Float64Array(4);
    const [bx, by, hx, hy] = [0, 1, 2, 3].map((k): Reading => (state) =>
      shares.reduce(
        (total, share, n) => total + share * fieldsAt(coupled, part, state, first + n, fields)[k],
        0,
      )
    );
    const potential = coupled.field.potential(location);
    return {
      bx,
      by,
      hx,
      hy,
      j: currentDensity(this.device, coupled)(location),
      potential: functional({ ofUnknowns: potential }),
    };
  }

  /** Maxwell's stress in the air around a body. In an axisymmetric problem only the force along the axis is left. */
  force(body: RegionNames): Record<string, Reading> {
    const key = JSON.stringify([body].flat()),
      place = `force(${key.slice(1, -1)})`,
      fields = new Float64Array(4);
    if (this.device.overlay.length > 0) {
      throw new InputError(
        `${place}: a part that moves lies over the air, where the stress is taken. Ask for motion.force.`,
      );
    }
    if (!this.#shells.has(key)) {
      this.#shells.set(key, this.coupled.field.shell(readRegionNames(this.device.mesh, body, place), place));
    }
    const traction = (part: MagneticPart, point: number, [gx, gy]: number[], state: State): number[] => {
      const [bx, by, hx, hy] = fieldsAt(this.coupled, part, state, point, fields),
        pressure = (bx * hx + by * hy) / 2,
        along = bx * gx + by * gy;
      return [
        part.points.volumes[point] * (pressure * gx - hx * along),
        part.points.volumes[point] * (pressure * gy - hy * along),
      ];
    };
    const total = (pick: (force: number[], position: number[]) => number): Reading => (state) =>
      this.#shells.get(key)!.reduce(
        (sum, { part, point, position, gradient }) =>
          sum + pick(traction(part, point, gradient, state), position),
        0,
      );
    const planar = !this.device.axisymmetric;
    return {
      x: planar ? total(([fx]) => fx) : () => 0,
      y: total(([, fy]) => fy),
      torque: planar ? total(([fx, fy], [x, y]) => x * fy - y * fx) : () => 0,
    };
  }
}

/** How each result is read from a state. All but the forces are linear in it, and so serve phasors too. */
import { PointLocator } from "../../mesh/locate.ts";
import { findRegion, findSides } from "../../mesh/mesh.ts";
import { type Position, readPoint } from "../../mesh/point.ts";
import { checkKeys, isList, suggest } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Wired } from "../circuit/stamps.ts";
import type { Functional, MagneticPart, MeshDiscretisation, Shell } from "../methods/method.ts";
import type { Device } from "../problem/problem.ts";
import { entriesOf } from "../problem/regions.ts";
import { readRegionNames, type RegionNames } from "../problem/windings.ts";
import type { Outline } from "../storage/outline.ts";
import type { Coupled } from "../system/equations.ts";
import { fieldsAt, type State } from "../system/state.ts";
import { combine } from "../system/terms.ts";
import { currentDensity } from "./current_density.ts";

export type Reading = (state: State) => number;

/** A point; a point within one region, where it lies on a border; or a search coil between two points. */
export type ProbeOptions = Position | { at: Position; region?: string | number } | {
  from: Position;
  to: Position;
};

export const PROBED = ["bx", "by", "hx", "hy", "j", "potential"] as const;
export const PUSHED = ["x", "y", "torque"] as const;

function functional({ ofUnknowns, ofForces }: Functional): Reading {
  return ({ x, force }) =>
    (ofUnknowns ? combine(ofUnknowns, x) : 0) + (ofForces ? combine(ofForces, force) : 0);
}

function unknownName(place: string, kind: string, name: unknown, known: string[]): InputError {
  return new InputError(
    `${place}: there is no ${kind} "${name}". ${
      known.length > 0 ? suggest(String(name), known) : "The problem has none."
    }`,
  );
}

export class Readings {
  /** The probes at points, and the flux through the search coils. */
  readonly probes: Map<string, Record<typeof PROBED[number], Reading>> = new Map();
  readonly searchCoils: Map<string, Reading> = new Map();
  readonly #locator: PointLocator;
  readonly #shells = new Map<string, Shell>();

  constructor(
    readonly device: Device,
    readonly coupled: Coupled<MeshDiscretisation>,
    readonly outline: Outline,
    probes?: Record<string, ProbeOptions>,
  ) {
    this.#locator = new PointLocator(device.mesh);
    for (const [name, probe] of entriesOf(probes, "solve: probes")) {
      const place = `solve: probes.${name}`;
      if (typeof probe === "object" && probe && "from" in probe) {
        this.searchCoils.set(name, this.#searchCoil(probe, place));
      } else this.probes.set(name, this.#probeAt(probe, place));
    }
  }

  branch(name: string, place: string, windingsOnly = false): Wired {
    const all = this.coupled.circuit.branches.filter(({ linkage }) => linkage || !windingsOnly);
    const found = all.find(({ branch }) => branch.name === name);
    if (found) return found;
    throw unknownName(
      place,
      windingsOnly ? "winding" : "winding or element",
      name,
      all.map(({ branch }) => branch.name),
    );
  }

  current(name: string): Reading {
    const { current } = this.branch(name, "current");
    return ({ x }) => x[current];
  }

  /** Across a branch, or of a node over its circuit's ground. */
  voltage(name: string): Reading {
    const { nodes, branches } = this.coupled.circuit,
      wired = branches.find(({ branch }) => branch.name === name);
    if (wired && !wired.branch.nodes) return ({ force }) => force[wired.current];
    const [high, low] = (wired?.branch.nodes ?? [name]).map((node) => nodes.get(String(node)));
    if (high !== undefined) return ({ x }) => x[high] - (low === undefined ? 0 : x[low]);
    throw unknownName("voltage", "winding, element or node", name, [
      ...branches.map(({ branch }) => branch.name),
      ...nodes.keys(),
    ]);
  }

  linkage(name: string): Reading {
    return functional({ ofUnknowns: this.branch(name, "linkage", true).linkage });
  }

  flux(name: string): Reading {
    return this.searchCoils.get(name) ??
      functional(this.coupled.field.flux(findSides(this.device.mesh, name, "flux"), `flux("${name}")`));
  }

  mmf(name: string): Reading {
    return functional(this.coupled.field.mmf(findSides(this.device.mesh, name, "mmf"), `mmf("${name}")`));
  }

  probe(where: string | ProbeOptions): Record<typeof PROBED[number], Reading> {
    if (typeof where !== "string") return this.#probeAt(where, "probe");
    if (this.searchCoils.has(where)) {
      throw new InputError(`probe: "${where}" is a search coil. Ask for flux("${where}").`);
    }
    if (this.probes.has(where)) return this.probes.get(where)!;
    throw unknownName("probe", "probe", where, [...this.probes.keys()]);
  }

  #searchCoil(ends: { from: Position; to: Position }, place: string): Reading {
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

  #probeAt(given: ProbeOptions, place: string): Record<typeof PROBED[number], Reading> {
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
  force(body: RegionNames): Record<typeof PUSHED[number], Reading> {
    const key = JSON.stringify([body].flat()),
      place = `force(${key.slice(1, -1)})`,
      fields = new Float64Array(4);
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

/** How each result is read from a state. All but the forces are linear in it, and so serve phasors too. */
import type { Mesh } from "../../mesh/mesh.ts";
import type { Position } from "../../mesh/point.ts";
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { suggest } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Branch } from "../circuit/netlist.ts";
import type { Wired } from "../circuit/stamps.ts";
import { entriesOf } from "../problem/regions.ts";
import type { Source } from "../problem/source.ts";
import type { RegionNames, Winding } from "../problem/windings.ts";
import type { Outline, VolumeOutline } from "../storage/outline.ts";
import type { Coupled } from "../system/equations.ts";
import type { State } from "../system/state.ts";
import { combine } from "../system/terms.ts";

export type Reading = (state: State) => number;

/**
 * A point; a point within one region, where it lies on a border; or a search coil, which in 2D lies between two points,
 * and in 3D is a loop through several.
 */
export type ProbeOptions = Position | { at: Position; region?: string | number } | {
  from: Position;
  to: Position;
} | { loop: readonly Position[] };

/** What devices in the plane and in space share. */
interface AnyDevice {
  mesh: Mesh | VolumeMesh;
  windings: Winding[];
  elements: Branch[];
  boundaries: { name: string; flux?: Source; mmf?: Source }[];
}

function unknownName(place: string, kind: string, name: unknown, known: string[]): InputError {
  return new InputError(
    `${place}: there is no ${kind} "${name}". ${
      known.length > 0 ? suggest(String(name), known) : "The problem has none."
    }`,
  );
}

export abstract class Readings {
  abstract readonly inSpace: boolean;
  /** The probes at points, and the flux through the search coils. */
  readonly probes: Map<string, Record<string, Reading>> = new Map();
  readonly searchCoils: Map<string, Reading> = new Map();

  constructor(
    readonly device: AnyDevice,
    readonly coupled: Coupled,
    /** Without one it cannot be stored. */
    readonly outline: Outline | VolumeOutline | undefined,
  ) {}

  abstract mmf(name: string): Reading;
  /** The components of the force, and those of the torque about the origin. */
  abstract force(body: RegionNames): Record<string, Reading>;
  protected abstract surfaceFlux(name: string): Reading;
  protected abstract searchCoil(options: ProbeOptions, place: string): Reading;
  protected abstract probeAt(options: ProbeOptions, place: string): Record<string, Reading>;

  /** A search coil is known by its `key`. */
  protected addProbes(probes: Record<string, ProbeOptions> | undefined, key: string): void {
    for (const [name, probe] of entriesOf(probes, "solve: probes")) {
      const place = `solve: probes.${name}`;
      if (typeof probe === "object" && probe && key in probe) {
        this.searchCoils.set(name, this.searchCoil(probe, place));
      } else this.probes.set(name, this.probeAt(probe, place));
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
    if (wired?.carrier !== undefined) {
      return ({ force, forceRates }) => force[wired.current] + forceRates![wired.carrier!];
    }
    if (wired && !wired.branch.nodes) return ({ force }) => force[wired.current];
    const [high, low] = (wired?.branch.nodes ?? [name]).map((node) => nodes.get(String(node)));
    if (high !== undefined) return ({ x }) => x[high] - (low === undefined ? 0 : x[low]);
    throw unknownName("voltage", "winding, element or node", name, [
      ...branches.map(({ branch }) => branch.name),
      ...nodes.keys(),
    ]);
  }

  linkage(name: string): Reading {
    const { linkage, carrier } = this.branch(name, "linkage", true);
    return carrier === undefined ? ({ x }) => combine(linkage!, x) : ({ force }) => force[carrier];
  }

  /** Of the part that moves. */
  motion(): Record<"position" | "speed" | "force", Reading> {
    const { mover } = this.coupled.circuit;
    if (!mover) throw new InputError("motion: nothing moves in this problem. Give it a motion.");
    return {
      position: ({ x }) => x[mover.position],
      speed: ({ x }) => x[mover.speed],
      force: ({ x }) => x[mover.push],
    };
  }

  flux(name: string): Reading {
    return this.searchCoils.get(name) ?? this.surfaceFlux(name);
  }

  /** The name under which a point is listed as a probe, or else the point as text. */
  labelOf(where: string | ProbeOptions): string {
    if (typeof where === "string") return where;
    const text = JSON.stringify(where), listed = Object.entries(this.outline?.probes ?? {});
    return listed.find(([, probe]) => JSON.stringify(probe) === text)?.[0] ?? text;
  }

  probe(where: string | ProbeOptions): Record<string, Reading> {
    if (typeof where !== "string") return this.probeAt(where, "probe");
    if (this.searchCoils.has(where)) {
      throw new InputError(`probe: "${where}" is a search coil. Ask for flux("${where}").`);
    }
    if (this.probes.has(where)) return this.probes.get(where)!;
    throw unknownName("probe", "probe", where, [...this.probes.keys()]);
  }
}

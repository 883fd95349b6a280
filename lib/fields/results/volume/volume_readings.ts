import { findRegion } from "../../../mesh/mesh.ts";
import { type Position, readSpacePoint } from "../../../mesh/point.ts";
import { locatorOf } from "../../../mesh/volume/volume_locator.ts";
import { checkKeys, isList } from "../../../numerics/arguments.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { VolumeDiscretisation } from "../../methods/volume/volume_method.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import { readRegionNames, type RegionNames } from "../../problem/windings.ts";
import type { VolumeOutline } from "../../storage/outline.ts";
import type { Coupled } from "../../system/equations.ts";
import { type ProbeOptions, type Reading, Readings } from "../readings.ts";
import { fluxThrough, pointsInLoop, pointsOnSurface } from "./fluxes.ts";
import { forceOn } from "./forces.ts";
import { Sampler } from "./sampler.ts";

/** In the order of a sample. */
const COMPONENTS = ["bx", "by", "bz", "hx", "hy", "hz", "jx", "jy", "jz"] as const;
const PUSHED = ["x", "y", "z", "torque x", "torque y", "torque z"];

export class VolumeReadings extends Readings {
  readonly inSpace = true;
  #sampler?: Sampler;
  readonly #forces = new Map<string, Record<string, Reading>>();

  constructor(
    override readonly device: VolumeDevice,
    override readonly coupled: Coupled<VolumeDiscretisation>,
    override readonly outline: VolumeOutline,
    probes?: Record<string, ProbeOptions>,
  ) {
    super(device, coupled, outline);
    this.addProbes(probes, "loop");
  }

  get sampler(): Sampler {
    return this.#sampler ??= new Sampler(this.device, this.coupled);
  }

  /** Of the rules on surfaces. */
  get #degree(): number {
    return Math.max(2, this.coupled.field.order);
  }

  #needCells(place: string): void {
    if (this.device.mesh.cellCount === 0) {
      throw new InputError(
        `${place}: a mesh of surfaces has no cells to take a flux in. Give a coil as an open winding, and ask for its linkage.`,
      );
    }
  }

  protected surfaceFlux(name: string): Reading {
    this.#needCells(`flux("${name}")`);
    return fluxThrough(this.sampler, pointsOnSurface(this.device.mesh, name, this.#degree));
  }

  mmf(name: string): Reading {
    throw new InputError(
      `mmf("${name}"): a 3D mesh has no named curves. Take H along the path with along(), and add it up.`,
    );
  }

  protected searchCoil(options: ProbeOptions, place: string): Reading {
    checkKeys(options, ["loop"], place);
    this.#needCells(place);
    return fluxThrough(
      this.sampler,
      pointsInLoop(this.device.mesh, (options as { loop: unknown }).loop, this.#degree, `${place}.loop`),
    );
  }

  protected probeAt(given: ProbeOptions, place: string): Record<string, Reading> {
    const { mesh } = this.device,
      options = isList(given) ? { at: given } : given as { at: Position; region?: string };
    checkKeys(options, ["at", "region"], place);
    const zones = options.region === undefined ? undefined : findRegion(mesh, options.region, place).zones;
    const point = readSpacePoint(options.at, place),
      { sampler } = this,
      { surroundings } = sampler,
      fields = new Float64Array(9);
    const spot = surroundings && (!zones || mesh.cellCount === 0)
      ? mesh.cellCount > 0 && locatorOf(mesh).find(point, undefined, 1e-9)
      : locatorOf(mesh).locate(point, place, zones && ((cell) => zones.includes(mesh.zones[cell])));
    const samples = spot
      ? [sampler.magnetic(spot), sampler.electric(spot)]
      : Array(2).fill(sampler.beyond(point, !!zones || surroundings!.inSolid(point), 0, 9));
    return Object.fromEntries(
      COMPONENTS.map((
        key,
        k,
      ): [string, Reading] => [key, (state) => samples[k < 6 ? 0 : 1](state, fields.fill(0))[k]]),
    );
  }

  force(body: RegionNames): Record<string, Reading> {
    const key = JSON.stringify([body].flat()), place = `force(${key.slice(1, -1)})`, { device } = this;
    if (!this.#forces.has(key)) {
      const names = [body].flat().map((name) =>
        device.sheets.find((sheet) => sheet.name === String(name))?.name ??
          findRegion(device.mesh, name, place).name
      );
      const both = this.sampler.surroundings?.force(names, place) ?? forceOn(
        device,
        this.sampler,
        readRegionNames(device.mesh, body, place),
        this.coupled.field.order,
        place,
      );
      this.#forces.set(
        key,
        Object.fromEntries(PUSHED.map((name, k): [string, Reading] => [name, (state) => both(state)[k]])),
      );
    }
    return this.#forces.get(key)!;
  }
}

import { PointLocator } from "../../mesh/locate.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Position } from "../../mesh/point.ts";
import { readPoint, readSpacePoint, showPoint } from "../../mesh/point.ts";
import { tableAt } from "../../mesh/volume/cell_map.ts";
import { locatorOf, type Spot } from "../../mesh/volume/volume_locator.ts";
import { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { extent, findInterval, peak } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import type { Region } from "../problem/regions.ts";
import type { Readings } from "../results/readings.ts";
import { type Combination, combine } from "../system/terms.ts";

/** The end of one step. Its energies count from the start. */
export interface Moment {
  time: number;
  temperatures: Float64Array;
  power: number;
  supplied: number;
  stored: number;
  escaped: number;
  /** The real and imaginary part of each branch's current and voltage. */
  branches: number[][][];
}

/** Energies in J since t = 0, and the largest share that is not accounted for. */
export interface HeatBalance {
  supplied: Float64Array;
  stored: Float64Array;
  /** By radiation and convection. */
  escaped: Float64Array;
  error: number;
}

/** 830 °C, above which a steel of medium carbon is austenite. */
export const HARDENING = 1103.15;
const SAMPLES = 400;

export function sharesInCell(mesh: VolumeMesh, { cell, place }: Spot): Combination {
  const table = tableAt(mesh.shapeOf(cell), place);
  return new Map(mesh.nodesOf(cell).map((node, k) => [node, table[4 * k]]));
}

/** The result of a study of heating. Temperatures are in K, and its series start at t = 0. */
export class HeatingSolution<D extends 2 | 3 = 2> {
  readonly time: Float64Array;
  /** Into the heated regions, in W, during the step that ends at each time. */
  readonly power: Float64Array;
  /** The highest temperature anywhere. */
  readonly hottest: Float64Array;
  /** @internal */
  readonly readings: Readings;
  readonly #moments: Moment[];
  #locator?: PointLocator;

  constructor(readings: Readings, moments: Moment[], readonly converged: boolean) {
    this.readings = readings;
    this.#moments = moments;
    this.time = this.#series(({ time }) => time);
    this.power = this.#series(({ power }) => power);
    this.hottest = this.#series(({ temperatures }) => extent(temperatures)[1]);
  }

  #series(read: (moment: Moment) => number): Float64Array {
    return Float64Array.from(this.#moments, read);
  }

  get mesh(): D extends 2 ? Mesh : VolumeMesh {
    return this.readings.device.mesh as D extends 2 ? Mesh : VolumeMesh;
  }

  /** @internal Whether a cell is heated. */
  heats(cell: number): boolean {
    const { regions, regionIndex } = this.readings.device as unknown as {
      regions: Region[];
      regionIndex: Int32Array;
    };
    return !!regions[regionIndex[cell]].thermal;
  }

  #read(point: Position, place: string): readonly number[] {
    return this.readings.inSpace ? readSpacePoint(point, place) : readPoint(point, place);
  }

  #shares(point: readonly number[], place: string): Combination {
    const { mesh } = this.readings.device, heats = (cell: number): boolean => this.heats(cell);
    try {
      if (mesh instanceof VolumeMesh) {
        return sharesInCell(mesh, locatorOf(mesh).locate(readSpacePoint(point, place), place, heats));
      }
      const { triangle, weights } = (this.#locator ??= new PointLocator(mesh)).locate(
        readPoint(point, place),
        place,
        heats,
      );
      return new Map(weights.map((weight, k) => [mesh.triangles[3 * triangle + k], weight]));
    } catch (cause) {
      throw new InputError(`${place}: ${showPoint(point)} lies in no heated region. Give a point in one.`, {
        cause,
      });
    }
  }

  /** At a point, in time. */
  temperature(point: Position): Float64Array {
    const shares = this.#shares(this.#read(point, "temperature: the point"), "temperature");
    return this.#series(({ temperatures }) => combine(shares, temperatures));
  }

  /** At each node of the mesh at a time, by default the end. Nodes that are not heated stay at the ambient one. */
  temperatures(time: Quantity = this.time.at(-1)!): Float64Array {
    const t = readNumber(time, "s", "temperatures: the time", {
      atLeast: 0,
      atMost: this.time.at(-1)! * (1 + 1e-9),
    });
    if (this.time.length === 1) return this.#moments[0].temperatures.slice();
    const n = findInterval(this.time, t),
      [early, late] = this.#moments.slice(n),
      share = (t - early.time) / (late.time - early.time);
    return early.temperatures.map((value, i) => value + share * (late.temperatures[i] - value));
  }

  /** The highest that each node has had. */
  get peaks(): Float64Array {
    return this.#moments.reduce(
      (most, { temperatures }) => most.map((value, i) => Math.max(value, temperatures[i])),
      this.temperatures(0),
    );
  }

  /** In m: how far from a point of the surface, towards another, the steel has been above a `temperature`, by default 830 °C. */
  hardenedDepth(from: Position, to: Position, options: { temperature?: Quantity } = {}): number {
    const place = "hardenedDepth",
      [start, end] = [from, to].map((point) => this.#read(point, `${place}: a point`));
    checkKeys(options, ["temperature"], place);
    const limit = readNumber(options.temperature ?? HARDENING, "K", `${place}: temperature`, POSITIVE),
      { peaks } = this;
    const length = Math.hypot(...start.map((value, i) => end[i] - value));
    for (let n = 0, before = 0; n <= SAMPLES; n++) {
      const excess = combine(
        this.#shares(start.map((value, i) => value + (end[i] - value) * n / SAMPLES), place),
        peaks,
      ) - limit;
      if (excess < 0) return n && length * (n - 1 + before / (before - excess)) / SAMPLES;
      before = excess;
    }
    return length;
  }

  #phasors(name: string, place: string, k: number): Complex[] {
    const n = this.readings.coupled.circuit.branches.indexOf(this.readings.branch(name, place));
    return this.#moments.map(({ branches }) => new Complex(branches[n][k][0], branches[n][k][1]));
  }

  /** The peak phasor of a winding or an element, in time. */
  current(name: string): Complex[] {
    return this.#phasors(name, "current", 0);
  }

  voltage(name: string): Complex[] {
    return this.#phasors(name, "voltage", 1);
  }

  get balance(): HeatBalance {
    const [supplied, stored, escaped] = (["supplied", "stored", "escaped"] as const).map((key) =>
      this.#series((moment) => moment[key])
    );
    const missing = peak(supplied.map((value, n) => value - stored[n] - escaped[n]));
    return { supplied, stored, escaped, error: missing && missing / (peak(supplied) || peak(stored) || 1) };
  }
}

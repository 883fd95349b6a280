import type { Mesh } from "../../mesh/mesh.ts";
import { type Position, readPoint } from "../../mesh/point.ts";
import type { RegionNames } from "../problem/windings.ts";
import type { Restart } from "../studies/start.ts";
import type { Tally } from "../studies/stepper.ts";
import type { State } from "../system/state.ts";
import { PROBED, type ProbeOptions, PUSHED, type Reading, type Readings } from "./readings.ts";

/** The field at a point, along x and y, or along r and z. */
export interface Probe<Value, Size = Value> {
  /** In T. */
  bx: Value;
  by: Value;
  /** In A/m. */
  hx: Value;
  hy: Value;
  /** |B| and |H|; for phasors, their peaks over a cycle. */
  b: Size;
  h: Size;
  /** The current density in A/m². */
  j: Value;
  /** The flux function in Wb, which is A times the depth or 2πr; or else the scalar potential in A. */
  potential: Value;
}

/** What a run in time took and recorded. */
export interface RunRecord extends Tally {
  converged: boolean;
  frequency?: number;
  /** For a periodic state: how many periods were run, and its estimated distance from the true one. */
  periods?: number;
  mismatch?: number;
  time: Float64Array;
  counts: Float64Array;
  series: Record<string, Float64Array>;
  /** For each account its energy since the start, and last that of the linear parts. */
  energies: Float64Array[];
}

/** What plots, files and later studies need of a solution. */
export interface Inner {
  readings: Readings;
  /** One state, the two parts of a phasor, or the frames of a run. */
  states: State[];
  /** The mean power of each entry of the ledger. */
  powers?: Float64Array;
  restart?: Restart;
  /** Of the materials before a static study. */
  memories?: Float64Array[];
  run?: RunRecord;
}

const inners = new WeakMap<object, Inner>();

export const innerOf = (solution: Solution<unknown, unknown>): Inner => inners.get(solution)!;

/** What every study gives. A `Value` is a number, a phasor or a series in time, and a `Size` is a real one. */
export abstract class Solution<Value, Size> {
  constructor(inner: Inner) {
    inners.set(this, inner);
  }

  /** `key` names the quantity, and `reading` says how to get it from a state. */
  protected abstract read(key: string, reading: Reading): Value;
  protected abstract readMean(key: string, reading: Reading): Size;
  protected abstract magnitude(x: Value, y: Value): Size;

  get #readings(): Readings {
    return innerOf(this).readings;
  }

  get mesh(): Mesh {
    return this.#readings.device.mesh;
  }

  /** The number of unknowns, with those that boundaries and sources fix. */
  get unknowns(): number {
    return this.#readings.coupled.terms.kinds.length;
  }

  /** In A, of a winding or an element. */
  current(name: string): Value {
    return this.read(`current ${name}`, this.#readings.current(name));
  }

  /** In V, across a winding with its resistance, across an element, or at a node. */
  voltage(name: string): Value {
    return this.read(`voltage ${name}`, this.#readings.voltage(name));
  }

  /** The flux linkage of a winding in Wb. */
  linkage(name: string): Value {
    return this.read(`linkage ${name}`, this.#readings.linkage(name));
  }

  /** In Wb, into the mesh through a curve of its outline, or to the left of a search coil's way. */
  flux(name: string): Value {
    return this.read(`flux ${name}`, this.#readings.flux(name));
  }

  /** ∫H·dl in A along a flux wall, with the mesh on the left. */
  mmf(name: string): Value {
    return this.read(`mmf ${name}`, this.#readings.mmf(name));
  }

  /** The field at a named probe, or at a point. */
  probe(where: string | ProbeOptions): Probe<Value, Size> {
    const readings = this.#readings.probe(where),
      label = typeof where === "string" ? where : JSON.stringify(where);
    const [bx, by, hx, hy, j, potential] = PROBED.map((key) =>
      this.read(`probe ${label} ${key}`, readings[key])
    );
    return { bx, by, hx, hy, b: this.magnitude(bx, by), h: this.magnitude(hx, hy), j, potential };
  }

  #push(body: RegionNames, key: typeof PUSHED[number]): Size {
    return this.readMean(`force ${[body].flat()} ${key}`, this.#readings.force(body)[key]);
  }

  /** In N, on a region or several that air surrounds. For phasors it is the mean over a cycle. */
  force(body: RegionNames): { x: Size; y: Size } {
    return { x: this.#push(body, "x"), y: this.#push(body, "y") };
  }

  /** In N·m, anticlockwise about a point. */
  torque(body: RegionNames, centre: Position = [0, 0]): Size {
    const [x0, y0] = readPoint(centre, "torque: the centre"),
      [x, y, torque] = PUSHED.map((key) => this.#push(body, key));
    const shifted = (about: number, fx: number, fy: number): number => about - x0 * fy + y0 * fx;
    if (this.#readings.device.axisymmetric) return torque;
    if (typeof torque === "number") return shifted(torque, x as number, y as number) as Size;
    return (torque as Float64Array).map((about, n) =>
      shifted(about, (x as Float64Array)[n], (y as Float64Array)[n])
    ) as Size;
  }
}

/** The field at one instant. */
export class Snapshot extends Solution<number, number> {
  readonly time: number;

  constructor(inner: Inner) {
    super(inner);
    this.time = inner.states[0].time;
  }

  protected read(_: string, reading: Reading): number {
    return reading(innerOf(this).states[0]);
  }

  protected readMean(key: string, reading: Reading): number {
    return this.read(key, reading);
  }

  protected magnitude(x: number, y: number): number {
    return Math.hypot(x, y);
  }
}

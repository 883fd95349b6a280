import type { Mesh } from "../../mesh/mesh.ts";
import { type Position, readPoint, readSpacePoint } from "../../mesh/point.ts";
import type { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { InputError } from "../../numerics/errors.ts";
import type { RegionNames } from "../problem/windings.ts";
import type { Restart } from "../studies/start.ts";
import type { Tally } from "../studies/stepper.ts";
import type { State } from "../system/state.ts";
import { Line, type LineOptions, placesAlong } from "./line.ts";
import type { PlaneReadings } from "./plane_readings.ts";
import type { ProbeOptions, Reading, Readings } from "./readings.ts";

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

/** The field at a point in space: B in T, H in A/m and J in A/m². `b`, `h` and `j` are lengths, or for phasors their peaks. */
export type VolumeProbe<Value, Size = Value> =
  & Record<`${"b" | "h" | "j"}${"x" | "y" | "z"}`, Value>
  & Record<"b" | "h" | "j", Size>;

/** What differs between solutions in two and in three dimensions. */
export interface ByDimension<Value, Size> {
  2: { mesh: Mesh; probe: Probe<Value, Size>; force: { x: Size; y: Size }; torque: Size };
  3: {
    mesh: VolumeMesh;
    probe: VolumeProbe<Value, Size>;
    force: Record<"x" | "y" | "z", Size>;
    torque: Record<"x" | "y" | "z", Size>;
  };
}

/** A solution of any study and dimension. */
export type AnySolution = Solution<unknown, unknown, 2 | 3>;

/** What a run in time took and recorded. */
export interface RunRecord extends Tally {
  converged: boolean;
  frequency?: number;
  /** For a periodic state: how many periods were run, and its estimated distance from the true one. */
  periods?: number;
  mismatch?: number;
  /** The multiples of the frequency that were balanced. The mismatch is then the share of the last. */
  harmonics?: number[];
  time: Float64Array;
  counts: Float64Array;
  series: Record<string, Float64Array>;
  /** For each account its energy since the start, and last that of the linear parts. */
  energies: Float64Array[];
}

/** What plots, files and later studies need of a solution. */
export interface Inner<Kind extends Readings = Readings> {
  readings: Kind;
  /** One state, the two parts of a phasor, or the frames of a run. */
  states: State[];
  /** The mean power of each entry of the ledger. */
  powers?: Float64Array;
  restart?: Restart;
  /** Of the materials before a static study. */
  memories?: Float64Array[];
  run?: RunRecord;
  /** Whether its equations are not those of its outline, so that it cannot be stored. */
  derived?: boolean;
}

const inners = new WeakMap<object, Inner>();

export const innerOf = <Kind extends Readings = Readings>(solution: AnySolution): Inner<Kind> =>
  inners.get(solution) as Inner<Kind>;

/** Of a solution that is known to be 2D. */
export const planeOf = (solution: AnySolution): Inner<PlaneReadings> => innerOf(solution);

/** Σ weight·value, of numbers or of series. */
function weighed<Size>(values: Size[], weights: number[]): Size {
  const total = (at: (value: Size) => number): number =>
    values.reduce((sum, value, n) => sum + weights[n] * at(value), 0);
  if (typeof values[0] === "number") return total((value) => value as number) as Size;
  return (values[0] as Float64Array).map((_, step) =>
    total((value) => (value as Float64Array)[step])
  ) as Size;
}

/** What every study gives. A `Value` is a number, a phasor or a series in time, and a `Size` is a real one. */
export abstract class Solution<Value, Size, D extends 2 | 3 = 2> {
  constructor(inner: Inner) {
    inners.set(this, inner);
  }

  /** `key` names the quantity, and `reading` says how to get it from a state. */
  protected abstract read(key: string, reading: Reading): Value;
  protected abstract readMean(key: string, reading: Reading): Size;
  protected abstract magnitude(components: Value[]): Size;

  get #readings(): Readings {
    return innerOf(this).readings;
  }

  /** In 3D it is the mesh that was solved on, which may have been cut into tetrahedra or refined. */
  get mesh(): ByDimension<Value, Size>[D]["mesh"] {
    return this.#readings.device.mesh;
  }

  /** The number of unknowns, with those that boundaries and sources fix. */
  get unknowns(): number {
    return this.#readings.coupled.terms.kinds.length;
  }

  /** For a 3D field: the linear solver that was used, and the iterations that each solution took it, if it iterates. */
  get linear(): { solver: "direct" | "iterative"; iterations: number[] } {
    const { used = "direct", iterations = [] } = this.#readings.coupled.terms.solving?.report ?? {};
    return { solver: used, iterations: [...iterations] };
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

  /** In Wb, into the mesh through a part of its outline, or through a search coil: to the left of its way in 2D. */
  flux(name: string): Value {
    return this.read(`flux ${name}`, this.#readings.flux(name));
  }

  /** ∫H·dl in A along a flux wall, with the mesh on the left. */
  mmf(name: string): Value {
    return this.read(`mmf ${name}`, this.#readings.mmf(name));
  }

  /** Of the part that moves: its position, its speed, and the field's force along its way, or its torque. */
  get motion(): Record<"position" | "speed" | "force", Value> {
    if (innerOf(this).states.length === 2 && !innerOf(this).run) {
      throw new InputError("motion: nothing moves among phasors. Ask for force or torque.");
    }
    const [position, speed, force] = Object.entries(this.#readings.motion()).map(([key, reading]) =>
      this.read(`motion ${key}`, reading)
    );
    return { position, speed, force };
  }

  /** The field at a named probe, or at a point. */
  probe(where: string | ProbeOptions): ByDimension<Value, Size>[D]["probe"] {
    const readings = this.#readings,
      label = readings.labelOf(where),
      axes = readings.inSpace ? ["x", "y", "z"] : ["x", "y"];
    const values = Object.fromEntries(
      Object.entries(readings.probe(where)).map((
        [key, reading],
      ) => [key, this.read(`probe ${label} ${key}`, reading)]),
    );
    const lengths = ["b", "h", "j"].filter((key) => `${key}x` in values).map((
      key,
    ) => [key, this.magnitude(axes.map((axis) => values[key + axis]))]);
    return { ...values, ...Object.fromEntries(lengths) };
  }

  /** The field at evenly spaced points from one place to another, which `plot` draws. */
  along(from: Position, to: Position, options: LineOptions = {}): Line<ByDimension<Value, Size>[D]["probe"]> {
    if (innerOf(this).run) {
      throw new InputError("along: a run has many fields. Ask run.last, or run.at(time).");
    }
    const { positions, region } = placesAlong(from, to, options, this.#readings.inSpace);
    return new Line(positions, positions.map((at) => this.probe({ at, region })));
  }

  #push(body: RegionNames, keys: string[]): Size[] {
    return keys.map((key) => this.readMean(`force ${[body].flat()} ${key}`, this.#readings.force(body)[key]));
  }

  /** In N, on a region or several that air surrounds. For phasors it is the mean over a cycle. */
  force(body: RegionNames): ByDimension<Value, Size>[D]["force"] {
    const [x, y, z] = this.#push(body, this.#readings.inSpace ? ["x", "y", "z"] : ["x", "y"]);
    return z === undefined ? { x, y } : { x, y, z };
  }

  /** In N·m about a point, by default the origin. In 2D it counts anticlockwise. */
  torque(body: RegionNames, centre?: Position): ByDimension<Value, Size>[D]["torque"] {
    const place = "torque: the centre";
    if (!this.#readings.inSpace) {
      const [x0, y0] = readPoint(centre ?? [0, 0], place), parts = this.#push(body, ["torque", "x", "y"]);
      return planeOf(this).readings.device.axisymmetric ? parts[0] : weighed(parts, [1, y0, -x0]);
    }
    const shift = readSpacePoint(centre ?? [0, 0, 0], place), forces = this.#push(body, ["x", "y", "z"]);
    const [x, y, z] = this.#push(body, ["torque x", "torque y", "torque z"]).map((torque, i) =>
      weighed([torque, forces[(i + 1) % 3], forces[(i + 2) % 3]], [
        1,
        shift[(i + 2) % 3],
        -shift[(i + 1) % 3],
      ])
    );
    return { x, y, z };
  }
}

/** The field at one instant. */
export class Snapshot<D extends 2 | 3 = 2> extends Solution<number, number, D> {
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

  protected magnitude(components: number[]): number {
    return Math.hypot(...components);
  }
}

/** B, H and J anywhere in a mesh in space, from a polynomial through their values at a cell's points. */
import { CellMap, type TabledRule } from "../../../mesh/volume/cell_map.ts";
import { PRISM, TETRAHEDRON } from "../../../mesh/volume/cell_shapes.ts";
import type { Spot } from "../../../mesh/volume/volume_locator.ts";
import { tabulate } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { solveInPlace } from "../../../numerics/dense.ts";
import { AXES, blend, minus, ORIGIN, type Vector, vectorAt } from "../../../numerics/vector.ts";
import type { Batch } from "../../methods/volume/batches.ts";
import { freeCoilsOf, matterOf, ownField } from "../../methods/volume/free_coils.ts";
import type { VolumeDiscretisation } from "../../methods/volume/volume_method.ts";
import type { Winding } from "../../problem/windings.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import type { Coupled } from "../../system/equations.ts";
import { Surroundings } from "./open_space.ts";
import { fieldAt } from "../../system/points.ts";
import { electricField, fieldsAt, type State } from "../../system/state.ts";

/** Adds B, H and J, in that order, to nine numbers. */
export type Sample = (state: State, fields: Float64Array) => Float64Array;

const fits = new WeakMap<TabledRule, (place: Vector) => Float64Array>();

/** The share of each of a rule's points in the value at a place, by least squares of the highest degree that they fix. */
function fitOf({ shape, degree, places, weights }: TabledRule): (place: Vector) => Float64Array {
  const most = shape === TETRAHEDRON && places.length === 14 ? 2 : Math.floor(degree / 2),
    range = [0, 1, 2, 3, 4].slice(0, most + 1);
  const powers = range.flatMap((i) => range.flatMap((j) => range.map((k) => [i, j, k])))
    .filter(([i, j, k]) => (shape === TETRAHEDRON ? i + j + k : shape === PRISM ? i + j : 0) <= most);
  const monomials = ([x, y, z]: Vector): number[] =>
    powers.map(([i, j, k]) => (x - 0.3) ** i * (y - 0.3) ** j * (z - 0.3) ** k);
  const rows = places.map(monomials), size = powers.length, count = places.length;
  const gram = tabulate(
    size * size,
    (k) => rows.reduce((sum, row, q) => sum + weights[q] * row[Math.floor(k / size)] * row[k % size], 0),
  );
  const fit = tabulate(size * count, (k) => weights[k % count] * rows[k % count][Math.floor(k / count)]);
  solveInPlace(gram, fit, size, count);
  return (place) => {
    const shares = new Float64Array(count);
    monomials(place).forEach((value, n) => {
      for (let q = 0; q < count; q++) shares[q] += value * fit[n * count + q];
    });
    return shares;
  };
}

function sharesAt(rule: TabledRule, place: Vector): Float64Array {
  return (fits.get(rule) ?? fits.set(rule, fitOf(rule)).get(rule)!)(place);
}

/** Finds the parts that have a cell, and its rank in each. */
function indexOf<Part extends Batch>(parts: Part[], cellCount: number): (cell: number) => [Part, number][] {
  const layers: { parts: Int32Array; ranks: Int32Array }[] = [];
  parts.forEach(({ cells }, n) =>
    cells.forEach((cell, rank) => {
      const layer = layers.find(({ parts }) => parts[cell] < 0) ??
        layers[
          layers.push({ parts: new Int32Array(cellCount).fill(-1), ranks: new Int32Array(cellCount) }) - 1
        ];
      layer.parts[cell] = n;
      layer.ranks[cell] = rank;
    })
  );
  return (cell) =>
    layers.filter((layer) => layer.parts[cell] >= 0).map((
      layer,
    ) => [parts[layer.parts[cell]], layer.ranks[cell]]);
}

export class Sampler {
  readonly magneticAt: ReturnType<typeof indexOf<VolumeDiscretisation["magnetic"][0]>>;
  readonly #conductingAt: ReturnType<typeof indexOf<VolumeDiscretisation["conducting"][0]>>;
  readonly #strandsAt: ReturnType<typeof indexOf<VolumeDiscretisation["strands"][0]>>;
  /** Of a method that has no unknowns in the air. */
  readonly surroundings?: Surroundings;
  readonly #isMatter: Uint8Array;
  readonly #map: CellMap;
  readonly #coils: { current: number; field: (point: Vector) => Vector; carried?: Float64Array }[];
  readonly #own = new Float64Array(6);

  constructor(device: VolumeDevice, private readonly coupled: Coupled<VolumeDiscretisation>) {
    const { field } = coupled, { cellCount } = device.mesh;
    this.magneticAt = indexOf(field.magnetic, cellCount);
    this.#conductingAt = indexOf(field.conducting, cellCount);
    this.#strandsAt = indexOf(field.strands, cellCount);
    this.#map = new CellMap(device.mesh);
    this.#isMatter = matterOf(device);
    this.surroundings = field.open && new Surroundings(field.open, coupled, (point) => this.coilsAt(point));
    this.#coils = freeCoilsOf(device).map((winding) => (
      {
        current: this.currentOf(winding),
        field: ownField(winding, "b"),
        carried: field.carried.get(winding),
      }
    ));
  }

  /** The unknown that is its current. */
  currentOf({ branch }: Winding): number {
    return this.coupled.circuit.branches.find((wired) => wired.branch === branch)!.current;
  }

  /** The B in free space of the coils that have no mesh. */
  coilsAt(point: Vector): (state: State) => Vector {
    const fields = this.#coils.map(({ field }) => field(point));
    return ({ x }) =>
      [0, 1, 2].map((i) =>
        this.#coils.reduce((sum, { current }, n) => sum + x[current] * fields[n][i], 0)
      ) as unknown as Vector;
  }

  /** Some of B, H and J where there are no points to take them from. */
  beyond(point: Vector, inside: boolean, from: number, to: number): Sample {
    return (state, fields) => {
      const values = this.surroundings!.at(point, inside, state);
      for (let k = from; k < to; k++) fields[k] += values[k];
      return fields;
    };
  }

  /** B and H. Without `coils`, the air has only what the mesh adds to their field. */
  magnetic({ cell, place }: Spot, coils = true): Sample {
    if (this.magneticAt(cell).length === 0) {
      return this.beyond(this.#map.load(cell).pointAt(place), this.#isMatter[cell] === 1, 0, 6);
    }
    const [[part, rank]] = this.magneticAt(cell),
      shares = sharesAt(part.rule, place),
      own = this.#own,
      first = rank * shares.length;
    const axes = part.axes ? [0, 1, 2].map((i) => vectorAt(part.axes!, 3 * rank + i)) : AXES;
    const missing = (part.reduced ? this.#coils : []).map(({ current, field, carried }) => {
      const held = (i: number): number =>
        shares.reduce((sum, share, q) => sum + share * fieldAt(part.points, carried!, first + q, i), 0);
      const whole = coils ? field(this.#map.load(cell).pointAt(place)) : ORIGIN;
      return { current, b: carried ? minus(whole, blend(axes, [0, 1, 2].map(held))) : whole };
    });
    return (state, fields) => {
      for (let q = 0; q < shares.length; q++) {
        fieldsAt(this.coupled, part, state, first + q, own);
        for (let k = 0; k < 6; k++) {
          for (let i = 0; i < 3; i++) fields[k - k % 3 + i] += shares[q] * own[k] * axes[k % 3][i];
        }
      }
      for (const { current, b } of missing) {
        for (let k = 0; k < 6; k++) fields[k] += state.x[current] * b[k % 3] / (k < 3 ? 1 : MU0);
      }
      return fields;
    };
  }

  /** J: σE in a conductor, and the mean over the strands in a meshed winding. */
  electric({ cell, place }: Spot): Sample {
    if (this.surroundings?.open.inside && this.#isMatter[cell]) {
      return this.beyond(this.#map.load(cell).pointAt(place), true, 6, 9);
    }
    const conductors = this.#conductingAt(cell).map(([part, rank]) => ({
      part,
      rank,
      shares: sharesAt(part.rule, place),
    }));
    const strands = this.#strandsAt(cell).map(([{ rule, winding, density }, rank]) => ({
      current: this.currentOf(winding),
      j: [0, 1, 2].map((i) =>
        sharesAt(rule, place).reduce(
          (sum, share, q) => sum + share * density[3 * (rank * rule.places.length + q) + i],
          0,
        )
      ),
    }));
    return (state, fields) => {
      for (let i = 0; i < 3; i++) {
        for (const { current, j } of strands) fields[6 + i] += state.x[current] * j[i];
        for (const { part, rank, shares } of conductors) {
          for (let q = 0; q < shares.length; q++) {
            fields[6 + i] += part.medium.conductivity * shares[q] *
              electricField(this.coupled, part, state, rank * shares.length + q, i);
          }
        }
      }
      return fields;
    };
  }
}

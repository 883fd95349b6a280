/**
 * A coil's field in free space, as waves along w. It is worked out once on a lattice that moves with the coil and is
 * finer near it, and is interpolated from there for each position.
 */
import type { Point } from "../../mesh/point.ts";
import { dot, norm } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { blend, minus, type Vector } from "../../numerics/vector.ts";
import type { VolumeWinding } from "../problem/volume/volume_windings.ts";

export interface Waves {
  axisymmetric: boolean;
  /** The length or the angle after which they repeat, and its middle. */
  period: number;
  middle: number;
  numbers: number[];
}

/** A mode has two families, a quarter of a wave apart, and each has three components of A and of B. */
export const PARTS = 12;

/** The lattice's spacing, as a share of the distance to the coil. */
const FINENESS = 0.45;

/** Lagrange's cubic through −1, 0, 1 and 2. */
const cubic = (
  s: number,
): number[] => [
  -s * (s - 1) * (s - 2) / 6,
  (s + 1) * (s - 1) * (s - 2) / 2,
  -(s + 1) * s * (s - 2) / 2,
  (s + 1) * s * (s - 1) / 6,
];

export const centreLines = ({ coils }: VolumeWinding): Vector[] =>
  coils.flatMap(({ stretches }) =>
    stretches.flatMap((stretch) =>
      Array.from({ length: 12 }, (_, n) => stretch.poseAt((n + 0.5) * stretch.length / 12).centre)
    )
  );

export class ModalSource {
  readonly #nodes = new Map<string, Float64Array>();
  readonly #trace: Point[];
  readonly #thickness: number;

  /** `shift` is the part of the coil's offset that cannot be had by moving the lattice. */
  constructor(
    private readonly winding: VolumeWinding,
    private readonly waves: Waves,
    private readonly shift: Vector,
  ) {
    this.#trace = centreLines(winding).map((centre) => blend([centre, shift], [1, 1])).map(([x, y, z]) =>
      waves.axisymmetric ? [Math.hypot(x, y), z] : [x, y]
    );
    this.#thickness = Math.min(...winding.coils.flatMap(({ data }) => [data.width, data.height]));
  }

  #spacing(x: number, y: number): number {
    const gap = Math.sqrt(
      this.#trace.reduce((least, [u, v]) => Math.min(least, (x - u) ** 2 + (y - v) ** 2), Infinity),
    );
    return 2 ** Math.floor(Math.log2(FINENESS * Math.max(gap, this.#thickness / 2)));
  }

  #transform(x: number, y: number): Float64Array {
    const { axisymmetric, period, middle, numbers } = this.waves, { coils, turns, place } = this.winding;
    const count = Math.max(
      2 * numbers.length,
      Math.ceil(period * (axisymmetric ? Math.abs(x) : 1) / (1.5 * this.#spacing(x, y))),
    );
    if (count > 20_000) {
      throw new InputError(
        `${place}: its coil is too thin beside the period of the scan. Give a shorter period, or a thicker coil.`,
      );
    }
    const result = new Float64Array(PARTS * numbers.length), fields = new Float64Array(6);
    for (let n = 0; n < count; n++) {
      const w = period * ((n + 0.5) / count - 0.5), cos = Math.cos(middle + w), sin = Math.sin(middle + w);
      const axes = axisymmetric
        ? [[cos, sin, 0], [0, 0, 1], [-sin, cos, 0]]
        : [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
      fields.fill(0);
      for (const coil of coils) {
        coil.addField(
          minus(axisymmetric ? [x * cos, x * sin, y] : [x, y, middle + w], this.shift),
          turns,
          fields,
        );
      }
      // The axes r, z and φ are left-handed, which turns the curl round.
      const parts = [
        ...axes.map((axis) => dot(axis, fields)),
        ...axes.map((axis) => (axisymmetric ? -1 : 1) * dot(axis, fields.subarray(3))),
      ];
      for (let mode = 0, at = 0; mode < numbers.length; mode++, at += PARTS) {
        const size = Math.sqrt((numbers[mode] ? 2 : 1) * period) / count,
          c = size * Math.cos(numbers[mode] * w),
          s = size * Math.sin(numbers[mode] * w);
        for (let k = 0; k < 6; k++) {
          const even = k < 2 || k === 5;
          result[at + k] += parts[k] * (even ? c : s);
          result[at + 6 + k] += parts[k] * (even ? s : -c);
        }
      }
    }
    if (!(norm(result) < Infinity)) {
      throw new InputError(`${place}: its field is not finite in the part. Move the coil clear of it.`);
    }
    return result;
  }

  /** For each mode, its parts at a point of the lattice's frame. */
  at(x: number, y: number): Float32Array {
    const spacing = this.#spacing(x, y), [i, j] = [x, y].map((value) => Math.floor(value / spacing));
    const [across, up] = [cubic(x / spacing - i), cubic(y / spacing - j)],
      result = new Float64Array(PARTS * this.waves.numbers.length);
    for (let k = 0; k < 16; k++) {
      const u = (i - 1 + (k & 3)) * spacing,
        v = (j - 1 + (k >> 2)) * spacing,
        key = `${u} ${v}`,
        weight = across[k & 3] * up[k >> 2];
      const node = this.#nodes.get(key) ?? this.#nodes.set(key, this.#transform(u, v)).get(key)!;
      for (let n = 0; n < result.length; n++) result[n] += weight * node[n];
    }
    return Float32Array.from(result);
  }
}

/**
 * One backward Euler step of V·de(T)/dt + K·θ(T) + A·q(T) = P. The enthalpy e takes a peak of the heat capacity whole,
 * however long the step, and Kirchhoff's θ = ∫k dT leaves the matrix K constant.
 */
import { indicesWhere, norm, peak } from "../../numerics/arrays.ts";
import type { Equations } from "../../numerics/newton/iteration.ts";
import { DirectSolver } from "../../numerics/sparse/direct.ts";
import { entriesIn } from "../../numerics/sparse/matrix.ts";
import { addProduct, type Pattern, patternOf, restrict, slotOf } from "../../numerics/sparse/pattern.ts";
import { assemble } from "../system/system.ts";
import { isotropicTerm } from "../system/terms.ts";
import type { Piece } from "./body.ts";

const STEFAN_BOLTZMANN = 5.670374419e-8;

/** In K. */
const TOLERANCE = 1e-5, HOTTEST = 5000;

/** ∫ from 0 K, of a property that is taken as level within each kelvin. */
class Integral {
  readonly #slopes: number[] = [];
  readonly #totals = [0];

  constructor(private readonly property: (temperature: number) => number, private readonly from: number) {}

  slope(temperature: number): number {
    const n = Math.max(0, Math.floor(temperature));
    for (let k = this.#slopes.length; k <= n; k++) {
      this.#totals.push(this.#totals[k] + (this.#slopes[k] = this.property(Math.max(this.from, k + 0.5))));
    }
    return this.#slopes[n];
  }

  at(temperature: number): number {
    const n = Math.max(0, Math.floor(temperature));
    return this.slope(temperature) * (temperature - n) + this.#totals[n];
  }
}

export class Conduction implements Equations {
  readonly size: number;
  /** The nodes that have a temperature, which are the unknowns. */
  readonly nodes: Int32Array;
  /** At the start of the step, and the power into each node during it. */
  before: Float64Array;
  powers: Float64Array;
  step = 1;
  time = 0;
  /** In J above the surroundings, and in W through the surface, at the point last evaluated. */
  stored = 0;
  escaping = 0;
  readonly #pattern: Pattern;
  readonly #solver: DirectSolver;
  readonly #pieces:
    (Piece & { own: Int32Array; matrix: Float64Array; enthalpy: Integral; kirchhoff: Integral })[];
  readonly #diagonal: Float64Array;
  #temperatures: Float64Array;

  constructor(pieces: Piece[], private readonly ambient: number) {
    const count = pieces[0].volumes.length,
      whole = patternOf(count, pieces.flatMap(({ gradients }) => gradients));
    const nodes = this.nodes = indicesWhere(count, (node) => pieces.some(({ volumes }) => volumes[node] > 0));
    const pattern = this.#pattern = restrict(whole, nodes),
      kept = (list: Float64Array): Float64Array => Float64Array.from(nodes, (node) => list[node]);
    this.size = nodes.length;
    this.#solver = new DirectSolver(pattern);
    this.#pieces = pieces.map(({ thermal, gradients, volumes, areas }) => ({
      thermal,
      gradients,
      volumes: kept(volumes),
      areas: kept(areas),
      own: indicesWhere(nodes.length, (i) => volumes[nodes[i]] > 0),
      matrix: entriesIn(whole, pattern, assemble(gradients.map((points) => isotropicTerm(points, 1)), whole)),
      enthalpy: new Integral(thermal.capacity, ambient),
      kirchhoff: new Integral(thermal.conductivity, ambient),
    }));
    [this.powers, this.#diagonal] = [0, 1].map(() => new Float64Array(this.size));
    this.before = this.#temperatures = new Float64Array(this.size).fill(ambient);
  }

  evaluate(temperatures: Float64Array, residual: Float64Array): number {
    const { before, step, ambient } = this,
      diagonal = this.#diagonal.fill(0),
      potentials = new Float64Array(this.size);
    if (!(peak(this.#temperatures = temperatures) < HOTTEST)) return Infinity;
    residual.set(this.powers.map((power) => -power));
    this.stored = this.escaping = 0;
    for (const { thermal, own, volumes, areas, matrix, enthalpy, kirchhoff } of this.#pieces) {
      for (const i of own) {
        const t = Math.max(1, temperatures[i]),
          heat = enthalpy.at(temperatures[i]),
          radiance = thermal.emissivity * STEFAN_BOLTZMANN;
        const [film, warmer] = areas[i] > 0
          ? [thermal.convection(t, this.time), thermal.convection(t + 0.01, this.time)]
          : [0, 0];
        const escaping = areas[i] * (radiance * (t ** 4 - ambient ** 4) + film * (t - ambient));
        residual[i] += volumes[i] * (heat - enthalpy.at(before[i])) / step + escaping;
        diagonal[i] += volumes[i] * enthalpy.slope(t) / step +
          areas[i] * (4 * radiance * t ** 3 + film + 100 * (warmer - film) * (t - ambient));
        potentials[i] = kirchhoff.at(temperatures[i]);
        this.stored += volumes[i] * (heat - enthalpy.at(ambient));
        this.escaping += escaping;
      }
      addProduct(this.#pattern, matrix, potentials, residual);
    }
    return norm(residual);
  }

  linearise(): boolean {
    const pattern = this.#pattern, values = new Float64Array(pattern.columns.length);
    for (const { matrix, kirchhoff } of this.#pieces) {
      const slopes = this.#temperatures.map((temperature) => kirchhoff.slope(temperature));
      for (let k = 0; k < values.length; k++) values[k] += matrix[k] * slopes[pattern.columns[k]];
    }
    this.#diagonal.forEach((value, i) => values[slotOf(pattern, i, i)] += value);
    return this.#solver.factorise({ values });
  }

  correct(residual: Float64Array, correction: Float64Array): void {
    correction.set(residual.map((value) => -value));
    this.#solver.solve(correction);
  }

  slope(residual: Float64Array, correction: Float64Array): number {
    return residual.reduce((total, value, i) => total + value * correction[i], 0);
  }

  error(residual: Float64Array): number {
    return peak(residual.map((value, i) => value / this.#diagonal[i])) / TOLERANCE;
  }
}

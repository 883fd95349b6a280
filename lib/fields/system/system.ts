import { addScaled, dot, sum } from "../../numerics/arrays.ts";
import type { Iteration } from "../../numerics/newton/iteration.ts";
import { addProduct, type Pattern, patternOf, slotOf } from "../../numerics/sparse/pattern.ts";
import type { Source } from "../problem/source.ts";
import { MaterialPoints } from "./material_points.ts";
import { addNonlocal } from "./nonlocal.ts";
import { addStiffness, scatter, slotsOf } from "./points.ts";
import { type Feed, FIELD, fold, type LinearTerm, type Rows, type Terms } from "./terms.ts";

export function addFeeds(feeds: Feed[], valueOf: (source: Source) => number, vector: Float64Array): void {
  for (const { source, shares } of feeds) {
    const value = valueOf(source);
    if (value !== 0) shares.forEach((share, unknown) => vector[unknown] += share * value);
  }
}

export function patternOfTerms(
  { kinds, stiffness, damping, resistance, nonlinear, couplings }: Terms,
): Pattern {
  const pairs = Int32Array.from(couplings.flatMap(({ row, column }) => [row, column]));
  const cells = [...stiffness, ...damping, ...resistance, ...nonlinear].map(({ points }) => points);
  return patternOf(kinds.length, [...cells, { unknowns: pairs, width: 2 }]);
}

export function assemble(terms: LinearTerm[], pattern: Pattern): Float64Array {
  const values = new Float64Array(pattern.columns.length);
  for (const { points, tensor } of terms) addStiffness(points, tensor, slotsOf(points, pattern), values);
  return values;
}

/** The assembled equations and their present state. In a stage of length τ, the rates are (tracked − origin)/τ. */
export class System {
  readonly size: number;
  /** How many of the unknowns are the field's. */
  readonly fieldSize: number;
  readonly pattern: Pattern;
  readonly materials: MaterialPoints[];
  /** All whose rates are needed: x, then `force`, then R·∫x dt if there is an R, then B at the nonlinear points. */
  readonly tracked: Float64Array;
  readonly origin: Float64Array;
  readonly rates: Float64Array;
  readonly x: Float64Array;
  /** What the outside applies to each row: the load, or the reaction where the unknown is held. */
  readonly force: Float64Array;
  readonly loads: Float64Array;
  /** The values of the held unknowns. */
  readonly targets: Float64Array;
  /** The present resistance of each diode and switch. */
  readonly resistances: Float64Array;
  /** The ties where the moving part now is, and the residuals that their slaves last had. */
  rows?: Rows;
  pulls: number[] = [];
  time = 0;
  tau = Infinity;
  /** The share of the magnets' remanence that is switched on. */
  magnetShare = 1;
  /** Twice the energy that is about, in the last solution and at most. Errors are measured against them. */
  energy = 0;
  peakEnergy = 0;
  readonly #stiffness: Float64Array;
  readonly #damping?: Float64Array;
  readonly #resistance?: Float64Array;
  readonly #couplingSlots: Int32Array;
  readonly #remanence: Float64Array;
  /** N(x), and twice the energy in the nonlinear regions, at the last evaluation. */
  readonly #nonlinear: Float64Array;
  #nonlinearEnergy = 0;

  constructor(readonly terms: Terms) {
    const size = this.size = terms.kinds.length, pattern = this.pattern = patternOfTerms(terms);
    this.fieldSize = size - terms.kinds.filter((kind) => kind !== FIELD).length;
    let length = (terms.resistance.length > 0 ? 3 : 2) * size;
    this.materials = terms.nonlinear.map((term) => {
      const material = new MaterialPoints(term, terms.input, pattern, length);
      length += material.input.length;
      return material;
    });
    [this.tracked, this.origin, this.rates] = [0, 1, 2].map(() => new Float64Array(length));
    [this.x, this.force] = [this.tracked.subarray(0, size), this.tracked.subarray(size, 2 * size)];
    [this.loads, this.targets, this.#remanence, this.#nonlinear] = [0, 1, 2, 3].map(() =>
      new Float64Array(size)
    );
    this.rows = terms.ties?.rowsAt(terms.mover?.motion.start ?? 0);
    this.resistances = Float64Array.from(terms.valves, ({ off }) => off);
    this.#stiffness = assemble(terms.stiffness, pattern);
    this.#damping = terms.damping.length > 0 ? assemble(terms.damping, pattern) : undefined;
    this.#resistance = terms.resistance.length > 0 ? assemble(terms.resistance, pattern) : undefined;
    this.#couplingSlots = Int32Array.from(terms.couplings, ({ row, column }) => slotOf(pattern, row, column));
    for (const { points, offset } of terms.stiffness) if (offset) scatter(points, offset, this.#remanence, 0);
  }

  /** Sets the sources and switches to a time, with the sources scaled by `share`. */
  setTime(time: number, share = 1): void {
    const { terms } = this, valueOf = (source: Source): number => share && share * source.at(time);
    this.time = time;
    for (const check of terms.checks) check(valueOf);
    addFeeds(terms.loads, valueOf, this.loads.fill(0));
    addFeeds(terms.prescribed, valueOf, this.targets.fill(0));
    terms.valves.forEach(({ closed, on, off }, n) => {
      if (closed) this.resistances[n] = closed(time) ? on : off;
    });
  }

  /** Puts the moving part somewhere, after `setTime`. */
  place(position: number, speed: number): void {
    const { mover, ties } = this.terms, { x, targets } = this;
    this.rows = ties!.rowsAt(position);
    x[mover!.position] = targets[mover!.position] = position;
    x[mover!.speed] = targets[mover!.speed] = speed;
  }

  /** Takes the materials to x. */
  evaluateMaterials(): void {
    const nonlinear = this.#nonlinear.fill(0);
    this.#nonlinearEnergy = sum(
      this.materials.map((part) => part.evaluate(this.x, nonlinear, this.tau, this.origin)),
    );
  }

  /** Writes the residual at x, with the materials as last evaluated. Returns twice the energy that is about. */
  residual(residual: Float64Array): number {
    const { x, rates, origin, tau, terms, loads, magnetShare } = this,
      remanence = this.#remanence,
      nonlinear = this.#nonlinear;
    for (let i = 0; i < x.length; i++) rates[i] = (x[i] - origin[i]) / tau;
    addProduct(this.pattern, this.#stiffness, x, residual.fill(0));
    let energy = dot(x, residual) + this.#nonlinearEnergy;
    addNonlocal(terms.solving, this.size, x, residual);
    if (this.#damping) addProduct(this.pattern, this.#damping, rates, residual);
    this.#addIntegral(residual);
    for (let i = 0; i < x.length; i++) residual[i] += nonlinear[i] + magnetShare * remanence[i] - loads[i];
    for (const { row, column, stiffness, damping } of terms.couplings) {
      residual[row] += stiffness * x[column] + damping * rates[column];
      // A circuit that stores far more than the field must not loosen the field's tolerance.
      if (Math.max(row, column) < this.fieldSize) energy += stiffness * x[row] * x[column];
      else if (row === column && damping >= 0) {
        energy += 1e-6 * (damping + (tau < Infinity ? tau : 1) * stiffness) * x[row] ** 2;
      }
    }
    terms.valves.forEach(({ unknown, forwardVoltage, off }, n) => {
      residual[unknown] += this.resistances[n] * x[unknown] +
        forwardVoltage * (1 - this.resistances[n] / off);
    });
    if (this.rows) this.pulls = fold(this.rows, residual);
    return energy;
  }

  /** Adds R·∫x dt up to the end of the stage. */
  #addIntegral(vector: Float64Array): void {
    if (!this.#resistance || this.tau === Infinity) return;
    addScaled(vector, this.origin.subarray(2 * this.size, 3 * this.size), 1);
    addProduct(this.pattern, this.#resistance, this.x, vector, this.tau);
  }

  /** Starts R·∫x dt at what balances the present field under some loads, with the materials as last evaluated. */
  startIntegral(loads: Float64Array): void {
    if (!this.#resistance) return;
    const residual = new Float64Array(this.size);
    this.residual(residual);
    for (const { unknown, staticOnly } of this.terms.anchors) {
      if (staticOnly) {
        this.tracked[2 * this.size + unknown] = loads[unknown] - this.loads[unknown] - residual[unknown];
      }
    }
  }

  /** Writes the matrix of an iteration, for a stage of length `tau`. */
  matrix(method: Iteration, tau: number, values: Float64Array): void {
    const damping = this.#damping;
    values.set(this.#stiffness);
    for (let k = 0; damping && k < values.length; k++) values[k] += damping[k] / tau;
    if (this.#resistance && tau < Infinity) addScaled(values, this.#resistance, tau);
    for (const material of this.materials) material.addMatrix(method, values);
    this.terms.couplings.forEach((entry, n) =>
      values[this.#couplingSlots[n]] += entry.stiffness + entry.damping / tau
    );
    this.terms.valves.forEach(({ unknown }, n) =>
      values[slotOf(this.pattern, unknown, unknown)] += this.resistances[n]
    );
  }

  /** D·v. */
  damped(vector: Float64Array): Float64Array {
    const result = new Float64Array(this.size);
    if (this.#damping) addProduct(this.pattern, this.#damping, vector, result);
    for (const { row, column, damping } of this.terms.couplings) result[row] += damping * vector[column];
    return result;
  }

  /** Twice the energy that a vector of unknowns puts into the inductors, the capacitors and the field's own couplings. */
  lumpedProduct(one: Float64Array, other: Float64Array = one): number {
    const { fieldSize } = this;
    return this.terms.couplings.reduce(
      (total, { row, column, stiffness, damping }) =>
        total +
        (row < fieldSize !== column < fieldSize ? 0 : row < fieldSize ? stiffness : damping) * one[row] *
          other[column],
      0,
    );
  }

  /** The energy in the linear regions, the inductors and the capacitors, up to a constant. */
  linearEnergy(): number {
    const { x } = this, product = new Float64Array(this.size);
    addProduct(this.pattern, this.#stiffness, x, product);
    addNonlocal(this.terms.solving, this.size, x, product);
    const magnets = this.terms.input === "b" ? this.magnetShare * dot(this.#remanence, x) : 0;
    return (dot(x, product) + this.lumpedProduct(x)) / 2 + magnets;
  }

  /** The product in which a change of the unknowns has, with itself, twice the energy that it stores. */
  energyProduct(): (one: Float64Array, other: Float64Array) => number {
    const values = this.#stiffness.slice(), image = new Float64Array(this.size);
    for (const material of this.materials) material.addMatrix("newton", values);
    return (one, other) => {
      addProduct(this.pattern, values, other, image.fill(0));
      return dot(one, image) + this.lumpedProduct(one, other);
    };
  }

  /** Completes `tracked` and `rates` once x and `force` stand. */
  track(): void {
    const { tracked, origin, rates, tau } = this;
    if (this.#resistance && tau < Infinity) {
      this.#addIntegral(tracked.subarray(2 * this.size, 3 * this.size).fill(0));
    }
    for (const material of this.materials) tracked.set(material.b, material.trackedAt);
    for (let i = 0; i < rates.length; i++) rates[i] = (tracked[i] - origin[i]) / tau;
  }

  commit(): void {
    for (const material of this.materials) material.commit();
  }
}

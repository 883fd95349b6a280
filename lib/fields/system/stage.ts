/** One static solution, or one stage of a time step, as equations for the nonlinear iteration. */
import { addScaled, dot, peak, sum } from "../../numerics/arrays.ts";
import { ConvergenceError } from "../../numerics/errors.ts";
import {
  type Equations,
  type Iteration,
  NonlinearSolver,
  type Outcome,
  type Strategy,
} from "../../numerics/newton/iteration.ts";
import { addProduct, slotOf } from "../../numerics/sparse/pattern.ts";
import { checkAnchors, freeUnknowns, refuseSingular } from "./constraints.ts";
import { ReducedMatrix } from "./reduced_matrix.ts";
import type { System } from "./system.ts";
import { type Anchor, boundOf, CURRENT, FIELD, follow, type Rows } from "./terms.ts";
import { switchDiodes } from "./valves.ts";

export interface Iterating {
  strategy: Strategy;
  /** Of the correction, in the energy norm, relative to the energy. */
  tolerance: number;
}

export interface StageOptions {
  steady: boolean;
  /** Which unknowns may move, of those that are not held. Default: all. */
  moves?: (unknown: number) => boolean;
  /** Is given if the unknowns are the real and imaginary parts of phasors: a pair for each of these frequencies. */
  omegas?: number[];
}

/** Where the energy passes through zero, errors are measured against this share of its peak. */
const PEAK_SHARE = 0.1;

/** The fixed point takes fresh slopes after this many iterations. */
const POLARISATION_SPAN = 20;

export class Stage implements Equations {
  readonly size: number;
  readonly matrix: ReducedMatrix;
  readonly #iteration: NonlinearSolver;
  readonly #anchors: Anchor[];
  readonly #free: Float64Array;
  readonly #remaining: Float64Array;
  readonly #whole: Float64Array;
  readonly #values: Float64Array;
  /** Turns the residual of each of the circuit's rows into amperes. */
  readonly #admittances: Float64Array;
  /** What the factors were made for, and whether that was during this solution. */
  #factored?: { method: Iteration; circuit: string; rows?: Rows };
  #fresh = false;
  #energy = 0;
  #lastFault?: string;

  constructor(
    private readonly system: System,
    private readonly iterating: Iterating,
    private readonly options: StageOptions,
  ) {
    const { anchors } = system.terms;
    this.#anchors = anchors.filter(({ staticOnly }) => options.steady || !staticOnly);
    const free = freeUnknowns(system.size, boundOf(system.terms), this.#anchors, options.moves);
    this.size = free.length;
    this.matrix = new ReducedMatrix(system.pattern, free, system.terms, options.steady, system);
    this.#iteration = new NonlinearSolver(this, iterating.strategy);
    [this.#free, this.#remaining, this.#admittances] = [0, 1, 2].map(() =>
      new Float64Array(free.length).fill(1)
    );
    this.#whole = new Float64Array(system.size);
    this.#values = new Float64Array(system.pattern.columns.length);
  }

  /** Whether the matrix holds factors for the stage last solved. One with no residual needs none. */
  get hasFactors(): boolean {
    return this.#fresh;
  }

  get #timeScale(): number {
    return this.system.tau < Infinity ? this.system.tau : 1 / (this.options.omegas?.find(Boolean) ?? 1);
  }

  evaluate(x: Float64Array, residual: Float64Array): number {
    const { system } = this, { free } = this.matrix;
    for (let i = 0; i < x.length; i++) system.x[free[i]] = x[i];
    follow(system.rows, system.x);
    if (!(peak(x) < 1e100)) return Infinity;
    try {
      system.evaluateMaterials();
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      this.#lastFault = error.message;
      return Infinity;
    }
    this.#energy = system.residual(this.#whole);
    let squared = 0;
    for (let i = 0; i < x.length; i++) {
      squared += ((residual[i] = this.#whole[free[i]]) * this.#admittances[i]) ** 2;
    }
    return Math.sqrt(squared);
  }

  /** A branch's voltage is weighed by its impedance, with the coil's inductance guessed from the diagonal. */
  #weighBranches(): void {
    const { system } = this,
      { free, fieldSize } = this.matrix,
      { starts, columns } = system.pattern,
      values = this.#values;
    for (let i = fieldSize; i < free.length; i++) {
      if (system.terms.kinds[free[i]] !== CURRENT) continue;
      let impedance = 0;
      for (let k = starts[free[i]]; k < starts[free[i] + 1]; k++) {
        const j = columns[k];
        if (j === free[i]) impedance += values[k];
        else if (j < system.fieldSize) {
          impedance += this.#timeScale * values[k] ** 2 / (values[slotOf(system.pattern, j, j)] || Infinity);
        }
      }
      this.#admittances[i] = 1 / (impedance || 1);
    }
  }

  linearise(method: Iteration, done: number): boolean {
    const { system } = this, circuit = `${system.tau} ${system.resistances}`, last = this.#factored;
    const same = system.materials.length === 0 ||
      (method === "polarisation" && last?.method === method && done % POLARISATION_SPAN > 0);
    this.#fresh = true;
    if (same && last?.circuit === circuit && last.rows === system.rows) return true;
    system.matrix(method, system.tau, this.#values);
    this.matrix.weigh(this.#timeScale);
    if (last?.circuit !== circuit) this.#weighBranches();
    this.#factored = this.matrix.factorise(this.#values) ? { method, circuit, rows: system.rows } : undefined;
    if (!this.#factored && !this.options.steady && (method !== "newton" || system.materials.length === 0)) {
      refuseSingular(this.matrix, system.terms);
    }
    return this.#factored !== undefined;
  }

  /** Factorises the tangent matrix for another length of stage, whatever the factors were. */
  factoriseFor(tau: number): boolean {
    this.#factored = undefined;
    this.system.matrix("newton", tau, this.#values);
    this.matrix.weigh(tau);
    return this.matrix.factorise(this.#values);
  }

  /** Errors are measured against this, which is twice an energy. */
  get #scale(): number {
    return Math.max(this.#energy, PEAK_SHARE * this.system.peakEnergy);
  }

  /** An iterative solver leaves a `share` of the correction undone, or what lies well within the tolerance. */
  correct(residual: Float64Array, correction: Float64Array, share?: number): void {
    const within = this.iterating.tolerance / 100;
    share ??= this.system.materials.length > 0 ? 1e-3 : within;
    this.matrix.solve(residual, correction, -1, { share, floor: within * Math.sqrt(this.#scale) });
  }

  slope(residual: Float64Array, correction: Float64Array): number {
    const { fieldSize } = this.matrix, field = dot(residual.subarray(0, fieldSize), correction);
    const { omegas } = this.options;
    let circuit = 0;
    // The circuit's rows are integrated over the stage, which for phasors divides them by jω.
    for (let i = fieldSize; i < residual.length; i++) {
      const omega = omegas?.[(i >> 1) % omegas.length];
      circuit += correction[i] *
        (!omega ? this.#timeScale * residual[i] : (i % 2 ? -residual[i - 1] : residual[i + 1]) / omega);
    }
    return field + circuit;
  }

  error(residual: Float64Array, norm: number): number {
    this.#remaining.fill(0);
    if (norm === 0) return 0;
    if (!this.#fresh || !this.#factored) return Infinity;
    this.correct(residual, this.#remaining, 0.1);
    const energy = this.matrix.energyOf(this.#remaining);
    const error = energy &&
      Math.sqrt(energy / this.#scale) /
        this.iterating.tolerance;
    // A fixed point's matrix may be far too stiff, so the tangent has the last word.
    const unsure = error <= 1 && this.#factored.method !== "newton" && this.system.materials.length > 0;
    return unsure && this.#verified(residual, norm) > 1 ? 2 : error;
  }

  #verified(residual: Float64Array, norm: number): number {
    const { method } = this.#factored!,
      error = this.linearise("newton", 0) ? this.error(residual, norm) : Infinity;
    if (error > 1) this.linearise(method, 0);
    return error;
  }

  /**
   * Moves the held unknowns to their values. The rest of a nonlinear field follows them along the tangent, as a jump
   * at the boundary alone would saturate the cells there. Returns the number of factorisations.
   */
  #lift(): number {
    const { system } = this, { x, targets, terms } = system, shift = new Float64Array(system.size);
    const lifts = system.materials.length > 0 && this.matrix.fieldSize > 0;
    for (const unknown of terms.held) {
      if (lifts && terms.kinds[unknown] === FIELD) shift[unknown] = targets[unknown] - x[unknown];
      else x[unknown] = targets[unknown];
    }
    if (!terms.held.some((unknown) => shift[unknown] !== 0)) return 0;
    this.matrix.free.forEach((unknown, i) => this.#free[i] = x[unknown]);
    if (this.evaluate(this.#free, this.#remaining) < Infinity) {
      system.matrix("newton", system.tau, this.#values);
      addProduct(system.pattern, this.#values, shift, this.#whole);
      if (this.linearise("newton", 0)) addScaled(x, this.matrix.solveWhole(this.#whole), -1);
    }
    for (const unknown of terms.held) x[unknown] = targets[unknown];
    return 1;
  }

  /** Solves from the guess in `system.x`, at the time, length and origin that the system has. */
  solve(): Outcome & { iterations: number } {
    const { system } = this, { free } = this.matrix, x = this.#free;
    this.#fresh = false;
    this.#lastFault = undefined;
    let iterations = this.#lift();
    for (let round = 0;; round++) {
      for (let i = 0; i < x.length; i++) x[i] = system.x[free[i]];
      const { history, failure } = this.#iteration.solve(x);
      iterations += history.length - 1;
      if (failure) {
        return { history, iterations, failure: failure + (this.#lastFault ? ` (${this.#lastFault})` : "") };
      }
      // The last correction is at hand, and makes the linear equations exact, so that no flux drifts.
      for (let i = 0; i < x.length; i++) system.x[free[i]] += this.#remaining[i];
      follow(system.rows, system.x);
      if (free.at(-1)! < system.fieldSize || !switchDiodes(system, round)) {
        this.#finish();
        return { history, iterations };
      }
      if (round > 100) {
        return { history, iterations, failure: "the diodes found no state that suits them all" };
      }
      this.#fresh = false;
    }
  }

  #finish(): void {
    const { system } = this, { force, loads, x } = system, residual = this.#whole;
    if (system.tau === Infinity) system.evaluateMaterials();
    system.energy = system.residual(residual);
    system.peakEnergy = Math.max(system.peakEnergy, system.energy);
    force.set(loads);
    for (const unknown of system.terms.held) force[unknown] += residual[unknown];
    system.track();
    const { free, fieldSize } = this.matrix;
    if (fieldSize === 0 || !this.#anchors.some(({ complaint }) => complaint)) return;
    const leftOver = sum(
      Float64Array.from(free.subarray(0, fieldSize), (unknown) => Math.abs(residual[unknown])),
    );
    checkAnchors(
      this.#anchors,
      (unknown) => residual[unknown],
      leftOver,
      peak(force) + peak(x.subarray(system.fieldSize)),
    );
  }
}

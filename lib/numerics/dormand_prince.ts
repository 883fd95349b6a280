/** The embedded Runge-Kutta pair 5(4) of Dormand and Prince (1980), for one equation and for small systems. */

// deno-fmt-ignore
const
  A21 = 1 / 5,
  A31 = 3 / 40, A32 = 9 / 40,
  A41 = 44 / 45, A42 = -56 / 15, A43 = 32 / 9,
  A51 = 19372 / 6561, A52 = -25360 / 2187, A53 = 64448 / 6561, A54 = -212 / 729,
  A61 = 9017 / 3168, A62 = -355 / 33, A63 = 46732 / 5247, A64 = 49 / 176, A65 = -5103 / 18656,
  B1 = 35 / 384, B3 = 500 / 1113, B4 = 125 / 192, B5 = -2187 / 6784, B6 = 11 / 84,
  E1 = 71 / 57600, E3 = -71 / 16695, E4 = 71 / 1920, E5 = -17253 / 339200, E6 = 22 / 525, E7 = -1 / 40;

/**
 * By how much to stretch a step that made the given error. NaN shrinks it. With powers of two, nearby end points get
 * the same sequence of steps, so the result is smooth in the end point, as Newton's method and differences need.
 */
export function stepFactor(error: number, allowed: number): number {
  if (error <= allowed) return error <= allowed / 2048 ? 4 : error <= allowed / 48 ? 2 : 1;
  return error <= 24 * allowed ? 1 / 2 : error <= 768 * allowed ? 1 / 4 : 1 / 8;
}

/**
 * The equation dy/dx = `derivative(x, y)`, with the point that its solution has reached. The derivative has a term that
 * sets in once `lead` turns positive. That kink would fool the error estimate, so a step is made to end on it.
 */
export abstract class ScalarEquation {
  x = 0;
  y = 0;
  /** dy/dx at the point reached. */
  slope = 0;
  /** `derivative` sets this. */
  protected lead = 0;
  /** `derivative` includes the term only while this is set. */
  protected engaged = false;
  /** The lead at the point reached. */
  #leadHere = 0;
  // The end of the step last tried.
  #reached = 0;
  #slopeThere = 0;
  /** The first length tried last time, which saves a logarithm. */
  #length = 0;

  abstract derivative(x: number, y: number): number;

  /** The longest step that cannot jump over a feature of the solution unseen. */
  abstract longestStep(): number;

  /** Puts the solution at a point, from which `advance` goes on. */
  moveTo(x: number, y: number): void {
    this.x = x;
    this.y = y;
    this.engaged = true;
    this.slope = this.derivative(x, y);
    this.#leadHere = this.lead;
    this.engaged = this.lead >= 0;
  }

  /** Tries the step to `next`, and returns its error. */
  #attempt(next: number): number {
    const { x, y, slope: k1 } = this, h = next - x;
    const k2 = this.derivative(x + h * 0.2, y + h * A21 * k1);
    const k3 = this.derivative(x + h * 0.3, y + h * (A31 * k1 + A32 * k2));
    const k4 = this.derivative(x + h * 0.8, y + h * (A41 * k1 + A42 * k2 + A43 * k3));
    const k5 = this.derivative(x + h * (8 / 9), y + h * (A51 * k1 + A52 * k2 + A53 * k3 + A54 * k4));
    const k6 = this.derivative(next, y + h * (A61 * k1 + A62 * k2 + A63 * k3 + A64 * k4 + A65 * k5));
    this.#reached = y + h * (B1 * k1 + B3 * k3 + B4 * k4 + B5 * k5 + B6 * k6);
    const k7 = this.#slopeThere = this.derivative(next, this.#reached);
    return Math.abs(h * (E1 * k1 + E3 * k3 + E4 * k4 + E5 * k5 + E6 * k6 + E7 * k7));
  }

  /** Moves to where the lead is zero, between here and `beyond`. Missing it by δ costs only δ². */
  #moveToKink(beyond: number, tolerance: number): void {
    let low = this.x, lowLead = this.#leadHere, high = beyond, highLead = this.lead, next = beyond;
    const enough = 0.1 * Math.sqrt(tolerance) * (highLead - lowLead);
    for (let round = 0; round < 30 && Math.abs(this.lead) > enough; round++) {
      next = low + (high - low) * lowLead / (lowLead - highLead);
      this.#attempt(next);
      if (this.lead > 0) {
        high = next;
        highLead = this.lead;
      } else {
        low = next;
        lowLead = this.lead;
      }
    }
    this.moveTo(next, this.#reached);
    this.engaged = true;
  }

  /** Integrates towards `end`, keeping each step's relative error below `tolerance`. False if the budget ran out. */
  advance(end: number, tolerance: number, budget: number): boolean {
    const span = Math.abs(end - this.x), sign = end < this.x ? -1 : 1;
    // Lengths are powers of two, so that only the last step depends on where the end is.
    let length = this.#length;
    if (!(length >= span && length < 2 * span)) length = this.#length = 2 ** Math.ceil(Math.log2(span));
    while (this.x !== end) {
      for (const longest = this.longestStep(); length > longest;) length /= 2;
      const next = length >= sign * (end - this.x) ? end : this.x + sign * length,
        taken = Math.abs(next - this.x);
      if (budget-- === 0 || taken === 0) return false;
      const error = this.#attempt(next);
      const allowed = tolerance * (Math.abs(this.y) + Math.abs(this.#reached) + Math.abs(this.slope) * taken);
      if (error <= allowed && !this.engaged && this.lead > 0) this.#moveToKink(next, tolerance);
      else if (error <= allowed) {
        this.x = next;
        this.y = this.#reached;
        this.slope = this.#slopeThere;
        this.#leadHere = this.lead;
      }
      while (length >= 2 * taken) length /= 2;
      length *= stepFactor(error, allowed);
    }
    return true;
  }
}

/** The system dy/ds = `derivative(s, y)`. The caller chooses the steps, so that it can take the same ones twice. */
export abstract class SystemOfEquations {
  /** The solution at the point reached. */
  readonly y: Float64Array;
  /** The solution at the end of the step last tried. */
  readonly reached: Float64Array;
  readonly #stages: Float64Array[];

  constructor(size: number) {
    this.y = new Float64Array(size);
    this.reached = new Float64Array(size);
    this.#stages = Array.from({ length: 7 }, () => new Float64Array(size));
  }

  abstract derivative(s: number, y: Float64Array, result: Float64Array): void;

  /** Starts from y = 0 at s = 0. */
  restart(): void {
    for (let i = 0; i < this.y.length; i++) this.y[i] = 0;
    this.derivative(0, this.y, this.#stages[0]);
  }

  /** Tries the step from s to s + h, and returns the norm of its error. */
  attempt(s: number, h: number): number {
    const { y, reached: z } = this, size = y.length, stages = this.#stages;
    const k1 = stages[0], k2 = stages[1], k3 = stages[2], k4 = stages[3];
    const k5 = stages[4], k6 = stages[5], k7 = stages[6];
    for (let i = 0; i < size; i++) z[i] = y[i] + h * A21 * k1[i];
    this.derivative(s + h * 0.2, z, k2);
    for (let i = 0; i < size; i++) z[i] = y[i] + h * (A31 * k1[i] + A32 * k2[i]);
    this.derivative(s + h * 0.3, z, k3);
    for (let i = 0; i < size; i++) z[i] = y[i] + h * (A41 * k1[i] + A42 * k2[i] + A43 * k3[i]);
    this.derivative(s + h * 0.8, z, k4);
    for (let i = 0; i < size; i++) z[i] = y[i] + h * (A51 * k1[i] + A52 * k2[i] + A53 * k3[i] + A54 * k4[i]);
    this.derivative(s + h * (8 / 9), z, k5);
    for (let i = 0; i < size; i++) {
      z[i] = y[i] + h * (A61 * k1[i] + A62 * k2[i] + A63 * k3[i] + A64 * k4[i] + A65 * k5[i]);
    }
    this.derivative(s + h, z, k6);
    for (let i = 0; i < size; i++) {
      z[i] = y[i] + h * (B1 * k1[i] + B3 * k3[i] + B4 * k4[i] + B5 * k5[i] + B6 * k6[i]);
    }
    this.derivative(s + h, z, k7);
    let squared = 0;
    for (let i = 0; i < size; i++) {
      squared += (E1 * k1[i] + E3 * k3[i] + E4 * k4[i] + E5 * k5[i] + E6 * k6[i] + E7 * k7[i]) ** 2;
    }
    return h * Math.sqrt(squared);
  }

  /** Moves to the end of the step last tried. */
  accept(): void {
    const first = this.#stages[0], last = this.#stages[6];
    for (let i = 0; i < this.y.length; i++) {
      this.y[i] = this.reached[i];
      first[i] = last[i];
    }
  }
}

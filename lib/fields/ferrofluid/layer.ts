/**
 * A quarter of a tube of ferrofluid in a field across it, by bilinear elements in r and φ. Fourier's series stand for the
 * vacuum on both sides. The unknowns are the magnetic potential, the logarithm of each cell's concentration and, last, the
 * chemical potential; so Newton's method sees the whole coupling.
 */
import { dot, norm, sum, tabulate } from "../../numerics/arrays.ts";
import type { Equations } from "../../numerics/newton/iteration.ts";
import { lineRule } from "../../numerics/quadrature.ts";
import { DirectSolver } from "../../numerics/sparse/direct.ts";
import { addProduct, type Pattern, patternOf, slotOf } from "../../numerics/sparse/pattern.ts";
import { addStiffness, allocatePoints, gather, type Points, scatter, slotsOf } from "../system/points.ts";
import { chemicalPotential, type Fluid, induction } from "./fluid.ts";

const RULE = lineRule(2).points.map(([, share]) => share), NUDGE = 1e-6;

export class Layer implements Equations {
  readonly size: number;
  /** The applied field. */
  field = 0;
  /** The share of the volume in which the chemical potential falls with the concentration, as last evaluated. */
  unstable = 0;
  /** At each point, as last evaluated. */
  readonly crowding: Float64Array;
  /** Their operator gives the gradient along r and φ, that logarithm, and the chemical potential. */
  readonly points: Points;
  readonly #pattern: Pattern;
  readonly #vacuum: Float64Array;
  /** The coefficient of sin φ on the inner and on the outer circle. */
  readonly #fundamentals: Float64Array[];
  readonly #tangents: Float64Array;
  readonly #solver: DirectSolver;

  constructor(
    private readonly fluid: Fluid,
    private readonly migrates: boolean,
    private readonly ratio: number,
    private readonly rings: number,
    private readonly sectors: number,
  ) {
    const nodes = (rings + 1) * sectors,
      size = this.size = nodes + rings * sectors + 1,
      width = (ratio - 1) / rings,
      angle = Math.PI / 2 / sectors;
    const points = this.points = allocatePoints(rings * sectors, 4, 6, 4);
    for (let cell = 0, point = 0; cell < rings * sectors; cell++) {
      const ring = Math.floor(cell / sectors), kept = Math.sign(cell % sectors);
      // The potential is 0 at φ = 0, which has no unknowns.
      points.unknowns.set(
        [cell - kept, cell, cell + sectors - kept, cell + sectors, nodes + cell, size - 1],
        6 * cell,
      );
      for (const [s, t] of RULE.flatMap((s) => RULE.map((t) => [s, t]))) {
        const radius = 1 + (ring + s) * width,
          outwards = [kept * (t - 1), -t, kept * (1 - t), t],
          round = [kept * (s - 1), 1 - s, -kept * s, s];
        [outwards.map((value) => value / width), round.map((value) => value / (radius * angle)), [
          0,
          0,
          0,
          0,
          1,
        ], [0, 0, 0, 0, 0, 1]].forEach((row, i) => points.operator.set(row, 6 * (4 * point + i)));
        points.volumes[point++] = radius * width * angle / 4;
      }
    }
    const circles = [0, rings].map((ring) => ({
      width: sectors,
      unknowns: new Int32Array(sectors).map((_, k) => ring * sectors + k),
    }));
    const pattern = this.#pattern = patternOf(size, [points, ...circles]);
    const waves = Array.from({ length: 2 * sectors }, (_, k) => 2 * k + 1).map((n) =>
      tabulate(
        sectors,
        (k) =>
          (k + 1 === sectors ? 2 : 4) / Math.PI * angle * Math.sin(n * (k + 1) * angle) *
          (Math.sin(n * angle / 2) / (n * angle / 2)) ** 2,
      )
    );
    this.#vacuum = new Float64Array(pattern.columns.length);
    for (let k = 0; k < sectors ** 2; k++) {
      const i = Math.floor(k / sectors),
        j = k % sectors,
        entry = waves.reduce((total, wave, m) => total + (2 * m + 1) * wave[i] * wave[j], 0) * Math.PI / 4;
      for (const { unknowns } of circles) this.#vacuum[slotOf(pattern, unknowns[i], unknowns[j])] += entry;
    }
    this.#fundamentals = circles.map(({ unknowns }) => tabulate(size, (n) => waves[0][n - unknowns[0]] ?? 0));
    this.crowding = new Float64Array(points.volumes.length).fill(1);
    this.#tangents = new Float64Array(16 * points.volumes.length);
    this.#solver = new DirectSolver(pattern, 1);
  }

  /** The applied field alone, with the particles spread evenly. */
  guess(): Float64Array {
    const { rings, sectors, ratio, field } = this;
    return tabulate(
      this.size,
      (n) =>
        n === this.size - 1
          ? this.migrates ? chemicalPotential(this.fluid, field, 1) : 0
          : n >= (rings + 1) * sectors
          ? 0
          : field * (1 + (ratio - 1) * Math.floor(n / sectors) / rings) *
            Math.sin(Math.PI / 2 * (n % sectors + 1) / sectors),
    );
  }

  fieldAtCentre(x: Float64Array): number {
    return dot(this.#fundamentals[0], x);
  }

  evaluate(x: Float64Array, residual: Float64Array): number {
    const { points, fluid, crowding, migrates } = this,
      values = new Float64Array(4 * crowding.length),
      whole = sum(points.volumes);
    const respond = (
      h: number,
      log: number,
    ): number[] => [
      induction(fluid, h, Math.exp(log)),
      migrates ? chemicalPotential(fluid, h, Math.exp(log)) : log,
    ];
    gather(points, x, values);
    this.unstable = 0;
    for (let point = 0; point < crowding.length; point++) {
      const [hr, ht, log, potential] = values.subarray(4 * point),
        h = Math.hypot(hr, ht) || 1e-12,
        here = respond(h, log);
      const [[slope, drift], [pull, stiffness]] = [respond(h * (1 + NUDGE), log), respond(h, log + NUDGE)]
        .map((there, k) => there.map((value, i) => (value - here[i]) / (k ? NUDGE : NUDGE * h)));
      const [r, t] = [hr / h, ht / h],
        secant = here[0] / h,
        excess = slope - secant,
        share = crowding[point] = Math.exp(log);
      if (stiffness < 0) this.unstable += points.volumes[point] / whole;
      values.set([here[0] * r, here[0] * t, here[1] - potential, share - 1], 4 * point);
      // deno-fmt-ignore
      this.#tangents.set([
        secant + excess * r * r, excess * r * t, pull * r, 0,
        excess * r * t, secant + excess * t * t, pull * t, 0,
        drift * r, drift * t, stiffness, -1,
        0, 0, share, 0,
      ], 16 * point);
    }
    residual.set(this.#fundamentals[1].map((weight) => -Math.PI / 2 * this.ratio * this.field * weight));
    addProduct(this.#pattern, this.#vacuum, x, residual);
    scatter(points, values, residual);
    return norm(residual);
  }

  linearise(): boolean {
    const values = this.#vacuum.slice();
    addStiffness(this.points, this.#tangents, slotsOf(this.points, this.#pattern), values);
    return this.#solver.factorise({ values });
  }

  correct(residual: Float64Array, correction: Float64Array): void {
    correction.set(residual.map((value) => -value));
    this.#solver.solve(correction);
  }

  slope(residual: Float64Array, correction: Float64Array): number {
    return dot(residual, correction);
  }

  error(residual: Float64Array, size: number): number {
    return Math.max(
      size / (1e-9 * this.field),
      Math.abs(residual.at(-1)!) / (1e-11 * sum(this.points.volumes)),
    );
  }
}

/** Where the energy comes from and where it goes. Each point has its own entry, which gives the maps of the loss. */
import { addScaled, sum } from "../../numerics/arrays.ts";
import type { Coupled } from "./equations.ts";
import type { MaterialPoints } from "./material_points.ts";
import type { Points } from "./points.ts";
import { jouleHeat, powerOfSpeeds } from "./state.ts";
import type { System } from "./system.ts";
import { FIELD } from "./terms.ts";

export const LOSS_KINDS = ["hysteresis", "classical", "excess", "eddy", "resistive"] as const;
export type LossKind = typeof LOSS_KINDS[number];

/** A run of entries. */
export interface Account {
  kind: LossKind | "stored" | "supplied";
  /** Of the region or the branch. */
  name: string;
  from: number;
  to: number;
  /** The points that its entries belong to. */
  points?: Points;
}

/** Work first and then, for sheets, the classical and the excess loss; the conductors; the branches; the sources. */
export function accountsOf({ terms, field, circuit }: Coupled): Account[] {
  const accounts: Account[] = [];
  const open = (kind: Account["kind"], name: string, points?: Points): void => {
    const from = accounts.at(-1)?.to ?? 0;
    accounts.push({ kind, name, from, to: from + (points?.volumes.length ?? 1), points });
  };
  for (const { medium, points } of terms.nonlinear) {
    open(medium.lossless ? "stored" : medium.surface ? "eddy" : "hysteresis", medium.name, points);
    if (medium.sheet) {
      for (const kind of ["classical", "excess"] as const) open(kind, medium.name, points);
    }
  }
  for (const { medium, points } of field.conducting) open("eddy", medium.name, points);
  for (const { branch } of circuit.branches) open("resistive", branch.name);
  for (const { name, points } of field.sinks ?? []) open("eddy", name, points);
  open("supplied", "sources");
  return accounts;
}

export const totalOf = (entries: Float64Array, { from, to }: Account): number =>
  sum(entries.subarray(from, to));

/** The rows on which the outside acts. */
export function drivenRows({ terms }: Coupled): number[] {
  return [...new Set([...terms.held, ...terms.loads.flatMap(({ shares }) => [...shares.keys()])])];
}

export class Ledger {
  readonly accounts: Account[];
  /** In joules since the start. */
  readonly energies: Float64Array;
  readonly #driven: number[];
  /** For each nonlinear part: where its entries start, and H less the sheet's eddy field, now and at the last step. */
  readonly #paths: { from: number; h: Float64Array; lastH: Float64Array; lastB: Float64Array }[];

  constructor(private readonly coupled: Coupled, private readonly system: System) {
    this.accounts = accountsOf(coupled);
    this.energies = new Float64Array(this.accounts.at(-1)!.to);
    this.#driven = drivenRows(coupled);
    this.#paths = system.materials.map(({ points, h }) => ({
      from: this.accounts.find((account) => account.points === points)!.from,
      h: h.slice(),
      lastH: h.slice(),
      lastB: h.slice(),
    }));
  }

  /** All that it carries from step to step. */
  get arrays(): Float64Array[] {
    return [this.energies, ...this.#paths.flatMap(({ lastH, lastB }) => [lastH, lastB])];
  }

  #measureMaterial(
    { term, points, h, trackedAt }: MaterialPoints,
    from: number,
    own: Float64Array,
    powers: Float64Array,
  ): void {
    const { dimension, volumes } = points,
      { sheet } = term.medium,
      { rates } = this.system,
      count = volumes.length;
    for (let point = 0, at = 0; point < count; point++, at += dimension) {
      let squared = 0, work = 0, drag = 0;
      for (let i = 0; i < dimension; i++) squared += rates[trackedAt + at + i] ** 2;
      if (sheet && squared > 0) {
        const rate = Math.sqrt(squared), classical = sheet.eddyField.classical / sheet.stackingFactor;
        sheet.eddyField.at(rate / sheet.stackingFactor);
        drag = sheet.eddyField.value / rate;
        powers[from + count + point] = volumes[point] * classical * squared;
        powers[from + 2 * count + point] = sheet.eddyField.excess &&
          volumes[point] * (drag - classical) * squared;
      }
      for (let i = 0; i < dimension; i++) {
        work += (own[at + i] = h[at + i] - drag * rates[trackedAt + at + i]) * rates[trackedAt + at + i];
      }
      powers[from + point] = volumes[point] * work;
    }
  }

  /** The power of each entry in the stage just solved. */
  measure(powers: Float64Array): Float64Array {
    const { system, coupled } = this, { x, rates, force, size, terms } = system;
    powers.fill(0);
    system.materials.forEach((material, n) =>
      this.#measureMaterial(material, this.#paths[n].from, this.#paths[n].h, powers)
    );
    let at =
      this.accounts.find(({ kind }) => kind === "eddy" || kind === "resistive" || kind === "supplied")!.from;
    for (const part of coupled.field.conducting) {
      const { volumes } = part.points;
      for (let point = 0; point < volumes.length; point++) {
        powers[at++] = jouleHeat(coupled, part, system, point);
      }
    }
    let valve = 0;
    for (const { branch, current } of coupled.circuit.branches) {
      const resistance = branch.valve ? system.resistances[valve++] : 0;
      const threshold = branch.valve ? branch.valve.forwardVoltage * (1 - resistance / branch.valve.off) : 0;
      powers[at++] = ((branch.resistance + resistance) * x[current] + threshold) * x[current];
    }
    powers[at] = powerOfSpeeds(coupled, system);
    for (const row of this.#driven) {
      powers[at] += terms.kinds[row] !== FIELD
        ? force[row] * x[row]
        : terms.input === "b"
        ? force[row] * rates[row]
        : x[row] * rates[size + row];
    }
    return powers;
  }

  /**
   * Books a step, after `measure` at its end. With `alongPath` the work on the materials is ∫H dB by the trapezoidal
   * rule, which keeps a low-order integrator's own damping out of the hysteresis loss.
   */
  book(increments: Float64Array, alongPath: boolean): void {
    this.system.materials.forEach(({ points: { dimension, volumes }, b }, n) => {
      const { from, h, lastH, lastB } = this.#paths[n];
      for (let point = 0, at = 0; alongPath && point < volumes.length; point++) {
        let work = 0;
        for (let i = 0; i < dimension; i++, at++) work += (h[at] + lastH[at]) * (b[at] - lastB[at]);
        increments[from + point] = volumes[point] * work / 2;
      }
      lastH.set(h);
      lastB.set(b);
    });
    addScaled(this.energies, increments, 1);
  }

  /** Starts afresh from the system's present state, whose powers it writes. */
  restart(powers: Float64Array): void {
    this.book(this.measure(powers), false);
    this.energies.fill(0);
  }
}

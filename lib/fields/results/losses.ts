import { sum } from "../../numerics/arrays.ts";
import type { Coupled } from "../system/equations.ts";
import { type Account, accountsOf, drivenRows, LOSS_KINDS, type LossKind } from "../system/ledger.ts";
import { jouleHeat, powerOfSpeeds, type State } from "../system/state.ts";
import { FIELD } from "../system/terms.ts";

export const isLoss = (account: Account): account is Account & { kind: LossKind } =>
  LOSS_KINDS.includes(account.kind as LossKind);

/** Mean powers in W, by kind and by the region, winding or element that they heat. */
export class Losses {
  readonly total: number;
  readonly byKind: Record<LossKind, number>;
  readonly byRegion: Record<string, number>;
  /** One for each place and kind that has any. */
  readonly entries: { region: string; kind: LossKind; power: number }[];

  /** `powers` has one for each account. */
  constructor(accounts: Account[], powers: number[]) {
    const all = accounts.flatMap((account, n) =>
      isLoss(account) && powers[n] !== 0 ? { region: account.name, kind: account.kind, power: powers[n] } : []
    );
    const totalOf = (entries: typeof all): number => sum(entries.map(({ power }) => power));
    this.entries = Array.from(
      Map.groupBy(all, ({ region, kind }) => `${kind} ${region}`).values(),
      (same) => ({ ...same[0], power: totalOf(same) }),
    );
    this.total = totalOf(all);
    this.byKind = Object.fromEntries(
      LOSS_KINDS.map((kind) => [kind, totalOf(all.filter((entry) => entry.kind === kind))]),
    ) as Record<LossKind, number>;
    const names = accounts.filter(isLoss).map(({ name }) => name);
    this.byRegion = Object.fromEntries(
      names.map((name) => [name, totalOf(all.filter(({ region }) => region === name))]),
    );
  }
}

/** The mean power of each entry of the ledger under phasors, whose real and imaginary parts are the two states. */
export function phasorPowers(coupled: Coupled, states: State[], omega: number): Float64Array {
  const { terms, field, circuit } = coupled, powers = new Float64Array(accountsOf(coupled).at(-1)!.to);
  const mean = (product: (state: State) => number): number => sum(states.map(product)) / 2;
  let at = 0;
  for (const { points, medium: { sheet, lossless } } of terms.nonlinear) {
    const [re, im] = states.map(({ fields }) => fields.get(points)!), count = points.volumes.length;
    points.volumes.forEach((volume, point) => {
      let work = 0, squared = 0;
      for (let k = points.dimension * point; k < points.dimension * (point + 1); k++) {
        work += omega / 2 * (im.h[k] * re.b[k] - re.h[k] * im.b[k]);
        squared += omega ** 2 * (re.b[k] ** 2 + im.b[k] ** 2);
      }
      const classical = sheet ? sheet.eddyField.classical / sheet.stackingFactor * squared / 2 : 0;
      // The mean of |sin|^1.5 is 0.5564.
      const excess = sheet
        ? 0.556418 * sheet.eddyField.excess * squared ** 0.75 / Math.sqrt(sheet.stackingFactor)
        : 0;
      const shares = !sheet
        ? [work]
        : !lossless
        ? [work - classical - excess, classical, excess]
        : excess
        ? [0, classical, work - classical]
        : [0, work, 0];
      shares.forEach((share, n) => powers[at + n * count + point] = volume * share);
    });
    at += (sheet ? 3 : 1) * count;
  }
  for (const part of field.conducting) {
    for (let point = 0; point < part.points.volumes.length; point++) {
      powers[at++] =
        (jouleHeat(coupled, part, states[0], point) + jouleHeat(coupled, part, states[1], point)) / 2;
    }
  }
  for (const { branch: { resistance, valve }, current } of circuit.branches) {
    powers[at++] = (resistance + (!valve ? 0 : valve.closed!(0) ? valve.on : valve.off)) *
      mean(({ x }) => x[current] ** 2);
  }
  for (const sink of field.sinks ?? []) {
    powers.set(sink.powers(states[0].x, states[1].x), at);
    at += sink.points.volumes.length;
  }
  const sign = terms.input === "b" ? 1 : -1;
  powers[at] = mean((state) => powerOfSpeeds(coupled, state)) + sum(
    drivenRows(coupled).map((row) =>
      mean(({ x, rates, force }) => force[row] * (terms.kinds[row] === FIELD ? sign * rates[row] : x[row]))
    ),
  );
  return powers;
}

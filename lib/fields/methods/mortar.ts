/**
 * The mortar method with dual multipliers (Wohlmuth, 2000). On each face of the slave they are biorthogonal to its own
 * functions, so each of its unknowns is a sum over the master's nearby, and the flux across is conserved.
 */
import { tabulate } from "../../numerics/arrays.ts";
import { inverse } from "../../numerics/dense.ts";
import { InputError } from "../../numerics/errors.ts";
import { addTo, type Combination, type Rows, type Ties } from "../system/terms.ts";

/** A face of the slave. At each point it has its functions' values, and the master's potential. */
export interface MortarFace {
  unknowns: number[];
  points: { weight: number; values: number[]; master: Combination }[];
}

/** The multiplier of an unknown that is `held` joins that of the face's last free one, so that constants stay among them. */
export function mortarRows(faces: MortarFace[], held: Set<number>): Rows {
  const rows: Rows = new Map(), totals = new Map<number, number>();
  for (const { unknowns, points } of faces) {
    const size = unknowns.length, heir = unknowns.findLastIndex((unknown) => !held.has(unknown));
    const moment = (term: (values: number[]) => number): number =>
      points.reduce((sum, { weight, values }) => sum + weight * term(values), 0);
    const dual = inverse(
      tabulate(size * size, (k) => moment((values) => values[Math.floor(k / size)] * values[k % size])),
      size,
    )!;
    unknowns.forEach((unknown, i) => {
      if (heir < 0) return;
      const own = held.has(unknown) ? heir : i,
        row = rows.get(unknowns[own]) ?? new Map(),
        mass = moment((values) => values[i]);
      const sign = Math.sign(moment((values) => values[own])), share = sign * Math.abs(mass);
      for (const { weight, values, master } of points) {
        const multiplier = Math.sign(mass) * share *
          values.reduce((sum, value, j) => sum + dual[i * size + j] * value, 0);
        master.forEach((value, other) => addTo(row, other, weight * multiplier * value));
      }
      if (own === i) addTo(totals, unknown, Math.abs(mass));
      else addTo(row, unknown, -sign * mass);
      rows.set(unknowns[own], row);
    });
  }
  rows.forEach((row, slave) => row.forEach((weight, master) => row.set(master, weight / totals.get(slave)!)));
  return rows;
}

/** From the rows of each interface. The same position gives the same rows, so that factors are kept. */
export function tiesFrom(
  parts: ((position: number) => Rows)[],
  start: number,
  nudge: number,
): Ties | undefined {
  if (parts.length === 0) return undefined;
  let last: { position: number; rows: Rows } | undefined;
  const rowsAt = (position: number): Rows => {
    if (last?.position !== position) {
      last = { position, rows: new Map(parts.flatMap((part) => [...part(position)])) };
    }
    return last.rows;
  };
  const rows = rowsAt(start);
  if ([...rows.values()].some((row) => [...row.keys()].some((master) => rows.has(master)))) {
    throw new InputError("solve: two interfaces meet, or one joins a part to itself. Keep them apart.");
  }
  return { slaves: [...rows.keys()], rowsAt, nudge };
}

import type { System } from "./system.ts";

/** Rounds in which every diode that is wrong changes. After them only the first does, which ends (Murty, 1974). */
const BOLD_ROUNDS = 4;

/** Turns on the diodes that are forward biased, and off those whose current has reversed. Returns whether any changed. */
export function switchDiodes({ terms, x, resistances }: System, round: number): boolean {
  let changed = false;
  terms.valves.forEach(({ unknown, on, off, forwardVoltage, closed }, n) => {
    if (closed || (changed && round >= BOLD_ROUNDS)) return;
    const beyondKnee = x[unknown] - forwardVoltage / off;
    // The margins, of a nanovolt and a picoampere, keep rounding from switching a diode that sits on its knee.
    const wrong = resistances[n] === on ? beyondKnee < -1e-12 : beyondKnee * off > 1e-9;
    if (!wrong) return;
    resistances[n] = resistances[n] === on ? off : on;
    changed = true;
  });
  return changed;
}

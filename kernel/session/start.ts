/** Runs inside `deno jupyter` before the first cell. */
import { mathjs } from "../../lib/numerics/units.ts";
import { Plot } from "../../lib/plot/observable.ts";
import * as library from "../../mod.ts";
import { AFTER_CELL, FLUSHED } from "../handshake.ts";
import { showListsInline } from "../inline.ts";
import { keepJournal } from "../paper/journal.ts";
import { watchForInterrupts } from "./interrupts.ts";
import { spillLargeOutputs } from "./outputs.ts";

/** A global that is made at first use, and that the user's own declarations may replace. */
function defineGlobal(name: string, get: () => unknown): void {
  const set = (value: unknown): void => {
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  };
  Object.defineProperty(globalThis, name, { get, set, configurable: true });
}

/** `folder` is private to this kernel. */
export function startSession(folder: string): void {
  for (const [name, value] of Object.entries(library)) defineGlobal(name, () => value);
  defineGlobal("Plot", () => Plot);
  defineGlobal("math", mathjs);
  showListsInline();
  spillLargeOutputs(folder);
  keepJournal();

  const endCell = watchForInterrupts(folder), { broadcast } = Deno.jupyter;
  Object.defineProperty(globalThis, Symbol.for(AFTER_CELL), {
    value(interrupted: boolean): void {
      endCell(interrupted);
      broadcast(FLUSHED, {});
    },
  });
  new Worker(new URL("./watchdog.ts", import.meta.url), { type: "module" }).postMessage({
    launcher: Deno.ppid,
    folder,
  });
}

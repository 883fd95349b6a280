import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { interruptAllWork } from "../../lib/numerics/work.ts";
import { INTERRUPT_FILE } from "../handshake.ts";

const POLL_INTERVAL = 50;

/**
 * Stops the running cell when the launcher asks. The library's work is aborted and the cell's timers are cleared.
 * A cell that then waits on nothing would hang; V8 ends it when its promise is collected.
 * Returns the function to call after each cell.
 */
export function watchForInterrupts(folder: string): (interrupted: boolean) => void {
  const flag = join(folder, INTERRUPT_FILE), { setTimeout, setInterval, clearTimeout } = globalThis;
  const collectGarbage = (globalThis as unknown as { gc(): void }).gc;
  const timers = new Set<ReturnType<typeof setTimeout>>();
  const recording = (start: typeof setTimeout): typeof setTimeout =>
    new Proxy(start, {
      apply(target, _, args): unknown {
        const timer = Reflect.apply(target, globalThis, args);
        timers.add(timer);
        return timer;
      },
    });
  Object.assign(globalThis, {
    setTimeout: recording(setTimeout),
    setInterval: recording(setInterval as typeof setTimeout),
  });

  const stopEverything = (): void => {
    rmSync(flag, { force: true });
    interruptAllWork();
    timers.forEach((timer) => clearTimeout(timer));
    timers.clear();
  };
  setInterval(() => {
    if (!existsSync(flag)) return;
    stopEverything();
    setTimeout(() => collectGarbage());
  }, POLL_INTERVAL);

  return (interrupted) => {
    if (interrupted) stopEverything();
    else rmSync(flag, { force: true });
    timers.clear();
  };
}

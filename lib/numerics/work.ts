/** Long work: its progress, and its interruption. The kernel and the command line say how progress is shown. */
import { setImmediate } from "node:timers";
import { Interrupted } from "./errors.ts";

/** A bar on the user's screen. */
export interface ProgressBar {
  show(fraction: number): void;
  close(): void;
}

/** Milliseconds before a bar appears, and between its updates. */
const REFRESH_INTERVAL = 100;

let openBar: ((label: string) => ProgressBar) | undefined;
const running = new Set<Work>();

export function showProgressWith(open: (label: string) => ProgressBar): void {
  openBar = open;
}

/** Stops all running work, and its workers. */
export function interruptAllWork(): void {
  for (const work of running) work.stop(new Interrupted(`${work.label} was interrupted.`));
}

/** One piece of long work. Declare it with `using`, so that it ends with its scope. */
export class Work implements Disposable {
  readonly #controller = new AbortController();
  /** Aborted when the work is interrupted or ends, or when the caller's own signal is. */
  readonly signal: AbortSignal;
  #bar?: ProgressBar;
  #shownAt = performance.now();
  #pausedAt = performance.now();

  constructor(readonly label: string, callerSignal?: AbortSignal) {
    const own = this.#controller.signal;
    this.signal = callerSignal ? AbortSignal.any([own, callerSignal]) : own;
    running.add(this);
  }

  /** Only the outermost of nested work has a bar. */
  report(fraction: number): void {
    const now = performance.now();
    if (!openBar || now - this.#shownAt < REFRESH_INTERVAL || running.values().next().value !== this) return;
    this.#shownAt = now;
    (this.#bar ??= openBar(this.label)).show(fraction);
  }

  /** Reports, and now and then lets an interrupt in. A long loop awaits it in each round. */
  async pause(fraction: number): Promise<void> {
    this.report(fraction);
    if (performance.now() - this.#pausedAt > REFRESH_INTERVAL / 2) {
      await new Promise((resume) => setImmediate(resume));
      this.#pausedAt = performance.now();
    }
    this.signal.throwIfAborted();
  }

  stop(reason?: Error): void {
    if (!running.delete(this)) return;
    this.#bar?.close();
    this.#controller.abort(reason);
  }

  [Symbol.dispose](): void {
    this.stop();
  }
}

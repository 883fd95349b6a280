/** Independent tasks shared between the calling thread and workers. Results do not depend on who ran which. */
import { setImmediate } from "node:timers";

/** Prepares for many tasks from the data that they share. */
export type TaskRunner<Shared, Task, Result> = (shared: Shared) => (task: Task) => Result;

export interface PoolOptions<Shared, Task, Result> {
  /** A module that passes `runner` to {@linkcode serveTasks}. */
  module: URL;
  runner: TaskRunner<Shared, Task, Result>;
  shared: Shared;
  /** How many threads work, the calling one included. */
  threads: number;
  /** Ends the workers when it is aborted, which it must be in the end. */
  signal: AbortSignal;
}

interface Batch<Task> {
  tasks: Task[];
  /** The number of tasks claimed so far, in shared memory: no thread waits for another to hand it one. */
  claimed: Int32Array;
}

type Reply<Result> = { index: number; result: Result } | { error: unknown };

/** The whole of a worker's module. */
export function serveTasks<Shared, Task, Result>(runner: TaskRunner<Shared, Task, Result>): void {
  const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
  scope.onmessage = ({ data: shared }: MessageEvent<Shared>) => {
    const run = runner(shared);
    scope.onmessage = ({ data: { tasks, claimed } }: MessageEvent<Batch<Task>>) => {
      try {
        for (let index; (index = Atomics.add(claimed, 0, 1)) < tasks.length;) {
          scope.postMessage({ index, result: run(tasks[index]) });
        }
      } catch (error) {
        scope.postMessage({ error });
      }
    };
  };
}

export class Pool<Shared, Task, Result> {
  readonly #workers: Worker[];
  readonly #run: (task: Task) => Result;
  readonly #failure = new AbortController();
  readonly #signal: AbortSignal;

  constructor({ module, runner, shared, threads, signal }: PoolOptions<Shared, Task, Result>) {
    signal.throwIfAborted();
    this.#signal = AbortSignal.any([signal, this.#failure.signal]);
    this.#workers = Array.from({ length: threads - 1 }, () => {
      const worker = new Worker(module, { type: "module" });
      signal.addEventListener("abort", () => worker.terminate(), { once: true });
      worker.onerror = (event) => {
        event.preventDefault();
        this.#failure.abort(
          new Error(`A worker failed: ${event.message}. Run with { workers: 1 } to use none.`),
        );
      };
      worker.postMessage(shared);
      return worker;
    });
    this.#run = runner(shared);
  }

  /** The results of the tasks, in their order. */
  async map(tasks: Task[], onProgress: (fraction: number) => void): Promise<Result[]> {
    const results = new Array<Result>(tasks.length), signal = this.#signal;
    const claimed = new Int32Array(new SharedArrayBuffer(4));
    const { promise: ended, resolve: end } = Promise.withResolvers<void>();
    let done = 0;
    const receive = (reply: Reply<Result>): void => {
      if ("error" in reply) return this.#failure.abort(reply.error);
      results[reply.index] = reply.result;
      onProgress(++done / tasks.length);
      if (done === tasks.length) end();
    };
    signal.addEventListener("abort", () => end(), { once: true });
    for (const worker of this.#workers) {
      worker.onmessage = ({ data }) => receive(data);
      worker.postMessage({ tasks, claimed });
    }
    for (let index; !signal.aborted && (index = Atomics.add(claimed, 0, 1)) < tasks.length;) {
      receive({ index, result: this.#run(tasks[index]) });
      await new Promise((resume) => setImmediate(resume)); // Lets replies and interrupts in.
    }
    if (done < tasks.length && !signal.aborted) await ended;
    signal.throwIfAborted();
    return results;
  }
}

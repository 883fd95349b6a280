/** Thrown for bad input. The message names the place, the cause and the remedy. */
export class InputError extends Error {
  override name = "InputError";
}

/** Thrown when an iteration stops short of its tolerance, in place of a doubtful result. `partial` holds what was done. */
export class ConvergenceError extends Error {
  override name = "ConvergenceError";
  /** What the solver had when it stopped, such as the steps of a run that were done. */
  declare readonly partial?: unknown;

  constructor(message?: string, options?: ErrorOptions & { partial?: unknown }) {
    super(message, options);
    Object.defineProperty(this, "partial", { value: options?.partial, configurable: true });
  }
}

/** Thrown out of running work when the user interrupts it. */
export class Interrupted extends Error {
  override name = "Interrupted";
}

/** A value as an error message quotes it: on one short line. */
export function show(value: unknown): string {
  if (value instanceof Promise) return "a promise (put await before the call that made it)";
  const text = Deno.inspect(value, { depth: 1, iterableLimit: 4, breakLength: Infinity, compact: true });
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

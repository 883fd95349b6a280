/** What a result depends on, and what is to be checked of it. Nothing is kept unless a run listens. */
import { createHash } from "node:crypto";

/** A value that `run --check` compares. */
export interface Recorded {
  name: string;
  value: unknown;
  /** Relative to the value, or to the largest in a list. */
  tolerance: number;
  absolute: number;
}

export type Note =
  | { kind: "read"; path: string; sha256: string }
  | { kind: "seed"; seed: number }
  | { kind: "unseeded" }
  | ({ kind: "result" } & Recorded);

const listeners = new Set<(note: Note) => void>();

/** Returns the function that ends the listening. */
export function listen(listener: (note: Note) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function note(event: Note): void {
  for (const listener of listeners) listener(event);
}

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

// The originals, which a run that watches the files does not see.
const { openSync, readFileSync } = Deno;

/** For working files, which are no input. */
export const readUnwatched = (path: string): Uint8Array => readFileSync(path);

/** Undefined if it is no plain file that can be read. */
export function hashOfFile(path: string): string | undefined {
  try {
    if (!Deno.statSync(path).isFile) return undefined;
    using file = openSync(path);
    const hash = createHash("sha256"), buffer = new Uint8Array(1 << 20);
    for (let count; (count = file.readSync(buffer)) !== null;) hash.update(buffer.subarray(0, count));
    return hash.digest("hex");
  } catch {
    return undefined;
  }
}

import { join } from "node:path";
import { SPILLED } from "../handshake.ts";

/** Characters that one write to a socket is sure to take. */
const LONGEST_MESSAGE = 30_000;

type ResultHook = { jupyter?: { broadcastResult(count: number, result: unknown): Promise<void> } };

/**
 * Deno writes outputs and status messages to one socket from two tasks, so a status can land in the middle of an
 * output that needs several writes. Large outputs therefore reach the launcher through a file.
 */
export function spillLargeOutputs(folder: string): void {
  const { broadcast, format } = Deno.jupyter;
  const send: typeof broadcast = (type, content, extra) => {
    const text = JSON.stringify({ type, content });
    if (text.length <= LONGEST_MESSAGE) return broadcast(type, content, extra);
    const file = `${crypto.randomUUID()}.json`;
    Deno.writeTextFileSync(join(folder, file), text);
    return broadcast(SPILLED, { file }, extra);
  };
  const display: typeof Deno.jupyter.display = async (value, { raw, update, display_id } = {}) => {
    const data = raw ? value : await format(value);
    await send(update ? "update_display_data" : "display_data", {
      data,
      metadata: {},
      transient: display_id ? { display_id } : {},
    });
  };
  Object.assign(Deno.jupyter, { broadcast: send, display });

  const { jupyter } = Reflect.get(Deno, Reflect.get(Deno, "internal")) as ResultHook;
  if (!jupyter) return;
  jupyter.broadcastResult = async (execution_count, result) => {
    if (result === undefined) return;
    try {
      const data = result === null ? { "text/plain": "null" } : await format(result);
      await send("execute_result", { execution_count, data, metadata: {}, transient: {} });
    } catch (cause) {
      const { name, message, stack = message } = cause instanceof Error ? cause : new Error(String(cause));
      await send("error", { ename: name, evalue: message, traceback: stack.split("\n") });
    }
  };
}

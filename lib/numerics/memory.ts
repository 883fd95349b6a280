import { totalmem } from "node:os";
import process from "node:process";
import { formatNumber } from "./text.ts";

/** The bytes that this machine, or the container that the process is in, has in all. */
export function memoryLimit(): number {
  const mayAsk = Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" }).state === "granted";
  return Math.min(mayAsk ? totalmem() : Infinity, process.constrainedMemory?.() || Infinity);
}

export function formatBytes(bytes: number): string {
  return bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${formatNumber(bytes / 1e9, 3)} GB`;
}

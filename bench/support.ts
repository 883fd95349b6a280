import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { quantile } from "../lib/numerics/noise.ts";

export const inBench = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
export const PYTHON: string = Deno.env.get("REMANENCE_PYTHON") ?? "/usr/bin/python3";

/** The path of a file of public data. */
export function dataFile(name: string): string {
  const path = join(resolve(Deno.env.get("REMANENCE_DATA") || inBench("../../shared/data")), name);
  if (existsSync(path)) return path;
  throw new Error(`${path} is missing. Set REMANENCE_DATA to the folder of public data.`);
}

/** Runs a program to its end, and gives what it printed. */
export async function runProgram(
  program: string,
  args: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, ...options }).output();
  if (success) return new TextDecoder().decode(stdout);
  throw new Error(`${program} failed: ${new TextDecoder().decode(stderr).trim().split("\n").at(-1)}`);
}

/** Runs a program that prints one JSON value. */
export async function runForJson<Value>(program: string, args: string[]): Promise<Value> {
  return JSON.parse(await runProgram(program, args));
}

/** The most memory that this process has held. `maxRSS` would count the parent's from before it began. */
export function peakKilobytes(): number {
  return Deno.build.os === "linux"
    ? Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1])
    : process.resourceUsage().maxRSS;
}

/** Runs a script of this folder in a process of its own, so that nothing is compiled or cached beforehand. */
export function runCold<Value>(script: string, ...args: string[]): Promise<Value> {
  return runForJson(Deno.execPath(), ["run", "--quiet", "-A", inBench(script), ...args]);
}

export async function seconds(action: () => unknown): Promise<number> {
  const started = performance.now();
  await action();
  return (performance.now() - started) / 1000;
}

export async function medianOf(runs: number, measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < runs) values.push(await measure());
  return quantile(values, 0.5);
}

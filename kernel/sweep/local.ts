/** Points on processes of this machine. One that crashes takes only its own point with it. */
import { DENO_ENVIRONMENT, scriptOf } from "../spec.ts";
import { type Plan, writeOutcome } from "./store.ts";

/** The line with which the runner says that a point is done. */
export const DONE = "remanence: point done";

/** The command that runs a plan. Built for npm, the library finds its packages in the project that installed it. */
export function runnerCommand(plan: string): { words: string[]; env: Record<string, string> } {
  const runner = new URL("./runner.ts", import.meta.url), built = runner.pathname.endsWith(".js");
  return {
    words: [Deno.execPath(), "run", "--quiet", "-A", ...built ? [] : ["--no-config"], scriptOf(runner), plan],
    env: built ? {} : DENO_ENVIRONMENT,
  };
}

/** Takes points until none is left. Returns whether its process ended before then. */
async function work(
  path: string,
  plan: Plan,
  queue: number[],
  signal: AbortSignal,
  onDone: () => void,
): Promise<boolean> {
  const { words: [program, ...args], env } = runnerCommand(path);
  const child = new Deno.Command(program, {
    args,
    env,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    signal,
  }).spawn();
  const input = child.stdin.getWriter(),
    output = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const complaints = new Response(child.stderr).text();
  let index, ended = false;
  while (!ended && (index = queue.shift()) !== undefined) {
    await input.write(new TextEncoder().encode(`${index}\n`)).catch(() => {});
    for (let text = ""; !ended && !text.includes(DONE);) {
      const { value, done } = await output.read();
      [text, ended] = [text.slice(-DONE.length) + value, done];
    }
    onDone();
  }
  await Promise.allSettled([input.close(), output.cancel()]);
  const { code, signal: killer } = await child.status, last = (await complaints).trim().slice(-300);
  if (!ended || signal.aborted) return false;
  const { key, point } = plan.points[index!],
    error = `its process ended with ${killer ?? `status ${code}`}${last && `: ${last}`}`;
  writeOutcome(plan.folder, key, { point, error, files: {}, seeds: [] });
  return true;
}

export async function runLocally(
  path: string,
  plan: Plan,
  workers: number,
  signal: AbortSignal,
  onDone: () => void,
): Promise<void> {
  const queue = plan.points.map((_, index) => index);
  await Promise.all(Array.from({ length: Math.min(workers, queue.length) }, async () => {
    while (await work(path, plan, queue, signal, onDone) && queue.length > 0);
  }));
}

/** Points as a Slurm job array. The nodes must see the same files and the same Deno at the same paths. */
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf, show } from "../../lib/numerics/errors.ts";
import { writeAtomically } from "../../lib/numerics/files.ts";
import { readUnwatched } from "../../lib/numerics/provenance.ts";
import { runnerCommand } from "./local.ts";
import type { Plan } from "./store.ts";

/** Options of `sbatch` by their long names, such as `{ partition: "short", time: "0:30:00", mem: "2G" }`. */
export type SlurmOptions = Record<string, string | number | true>;

/** Slurm's default limit on an array. Beyond it each task takes several points. */
const MOST_TASKS = 1000;

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** It names its own log, since Slurm would take a percent sign in the folder's name for a pattern. */
function jobScript(path: string, logs: string, tasks: number): string {
  const { words, env } = runnerCommand(path);
  return [
    "#!/bin/sh",
    `exec >${quoted(logs)}/"$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log" 2>&1`,
    ...Object.entries(env).map(([name, value]) => `export ${name}=${quoted(value)}`),
    `cd ${quoted(Deno.cwd())} || exit`,
    `exec ${words.map(quoted).join(" ")} "$SLURM_ARRAY_TASK_ID" ${tasks}\n`,
  ].join("\n");
}

export function readSlurmFlags(options: true | SlurmOptions): string[] {
  if (options !== true && (typeof options !== "object" || options === null)) {
    throw new InputError(
      `sweep: slurm is ${show(options)}. Give true, or options such as { partition: "short" }.`,
    );
  }
  return Object.entries(options).map(([name, value]) => {
    if (/^[a-z][a-z-]*$/.test(name) && !["array", "wrap", "chdir"].includes(name)) {
      return value === true ? `--${name}` : `--${name}=${value}`;
    }
    throw new InputError(
      `sweep: slurm has the option "${name}". Give sbatch's long names, other than array, wrap and chdir.`,
    );
  });
}

async function slurm(
  program: string,
  args: string[],
  cwd?: string,
): Promise<{ text: string; complaint?: string }> {
  try {
    const { success, stdout, stderr } = await new Deno.Command(program, { args, cwd, stdin: "null" })
      .output();
    return {
      text: new TextDecoder().decode(stdout).trim(),
      complaint: success ? undefined : new TextDecoder().decode(stderr).trim(),
    };
  } catch (error) {
    throw new InputError(
      `sweep: ${program} could not be run (${
        messageOf(error)
      }). Run on a cluster's login node, or leave slurm out.`,
    );
  }
}

/** Waits for the job whose number is in a file, if there is one. An interrupt cancels the job. */
export async function awaitJob(ticket: string, signal: AbortSignal, onPoll: () => void): Promise<void> {
  if (!existsSync(ticket)) return;
  const job = String(parseInt(new TextDecoder().decode(readUnwatched(ticket))));
  for (let pause = 200, faults = 0; !signal.aborted; pause = Math.min(15_000, 1.15 * pause)) {
    const { text, complaint } = await slurm("squeue", ["--noheader", `--jobs=${job}`, "--format=%T"]);
    if (complaint === undefined ? text === "" : complaint.includes("Invalid job id")) break;
    if ((faults = complaint === undefined ? 0 : faults + 1) > 10) {
      throw new Error(
        `sweep: squeue fails (${complaint}). Job ${job} goes on; run the sweep again to collect it.`,
      );
    }
    onPoll();
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
  if (signal.aborted) await slurm("scancel", [job]);
  rmSync(ticket, { force: true });
}

/** Submits the plan, and leaves the job's number in `ticket`. At most `running` tasks run at once. */
export async function submit(
  path: string,
  plan: Plan,
  flags: string[],
  running: number | undefined,
  ticket: string,
): Promise<void> {
  const tasks = Math.min(MOST_TASKS, plan.points.length), script = path.replace(/plan$/, "sh");
  const logs = join(plan.folder, "logs");
  writeAtomically(script, jobScript(path, logs, tasks), "sweep");
  Deno.mkdirSync(logs, { recursive: true });
  const array = `--array=0-${tasks - 1}${running ? `%${running}` : ""}`;
  const { text, complaint } = await slurm("sbatch", [
    "--parsable",
    "--job-name=remanence",
    "--output=/dev/null",
    ...flags,
    array,
    script,
  ], plan.folder);
  if (complaint !== undefined) {
    throw new InputError(`sweep: Slurm refused the job: ${complaint}. Check the slurm options.`);
  }
  writeAtomically(ticket, text, "sweep");
}

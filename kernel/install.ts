import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { writeAtomically } from "../lib/numerics/files.ts";
import { DENO_ENVIRONMENT, KERNEL_NAME, kernelCommand, SESSION_MODULE } from "./spec.ts";

/** The user's Jupyter data folder, by the rules of jupyter_core. */
function jupyterDataFolder(): string {
  const variable = (name: string): string | undefined => Deno.env.get(name) || undefined;
  const byPlatform: Record<string, string> = {
    darwin: join(homedir(), "Library", "Jupyter"),
    windows: join(variable("APPDATA") ?? homedir(), "jupyter"),
  };
  const usual = byPlatform[Deno.build.os] ??
    join(variable("XDG_DATA_HOME") ?? join(homedir(), ".local", "share"), "jupyter");
  return resolve(variable("JUPYTER_DATA_DIR") ?? usual);
}

async function runDeno(...args: string[]): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, env: DENO_ENVIRONMENT })
    .output();
  if (success) return new TextDecoder().decode(stdout);
  throw new Error(
    `install: the kernel's packages could not be fetched. Check the network and run install again.\n${
      new TextDecoder().decode(stderr)
    }`,
  );
}

/** Fetches what the kernel needs in any folder, writes its kernelspec, and returns the kernelspec's folder. */
export async function installKernel(): Promise<string> {
  await runDeno("cache", "--quiet", "--no-config", SESSION_MODULE.href);
  const { denoDir } = JSON.parse(await runDeno("info", "--json", "--no-config"));
  const folder = join(jupyterDataFolder(), "kernels", KERNEL_NAME);
  const spec = {
    argv: kernelCommand("{connection_file}"),
    display_name: "Remanence",
    language: "typescript",
    interrupt_mode: "message",
    env: { DENO_DIR: denoDir },
  };
  writeAtomically(join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`, "install");
  return folder;
}

import { fileURLToPath } from "node:url";

export const KERNEL_NAME = "remanence";

/** What `deno jupyter` imports before the first cell. */
export const SESSION_MODULE: URL = new URL("./session/start.ts", import.meta.url);

/** A package.json above the notebook would make Deno look for the library's packages in that project. */
export const DENO_ENVIRONMENT: Readonly<Record<string, string>> = {
  DENO_NO_PACKAGE_JSON: "1",
  DENO_NO_UPDATE_CHECK: "1",
};

/** How `deno run` is given a module, on disk or in a registry. */
export const scriptOf = (module: URL): string =>
  module.protocol === "file:" ? fileURLToPath(module) : module.href;

/** The command that starts the kernel. It reads no project settings from the notebook's folder. */
export function kernelCommand(connectionFile: string): string[] {
  return [
    Deno.execPath(),
    "run",
    "--quiet",
    "--allow-all",
    "--no-config",
    "--no-npm",
    scriptOf(new URL("./launcher.ts", import.meta.url)),
    connectionFile,
  ];
}

import { fileURLToPath } from "node:url";

export const KERNEL_NAME = "remanence";

/** What `deno jupyter` imports before the first cell. */
export const SESSION_MODULE: URL = new URL("./session/start.ts", import.meta.url);

/** A package.json above the notebook would make Deno look for the library's packages in that project. */
export const DENO_ENVIRONMENT: Readonly<Record<string, string>> = {
  DENO_NO_PACKAGE_JSON: "1",
  DENO_NO_UPDATE_CHECK: "1",
};

/** The command that starts the kernel. It reads no project settings from the notebook's folder. */
export function kernelCommand(connectionFile: string): string[] {
  const launcher = fileURLToPath(new URL("./launcher.ts", import.meta.url));
  return [
    Deno.execPath(),
    "run",
    "--quiet",
    "--allow-all",
    "--no-config",
    "--no-npm",
    launcher,
    connectionFile,
  ];
}

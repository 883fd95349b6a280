#!/usr/bin/env node
// The installed command. It runs the sources in the Deno that npm installed beside them, or else in the one on the path.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** @returns {string[]} */
function denoCommand() {
  try {
    return [process.execPath, createRequire(import.meta.url).resolve("deno/bin.cjs")];
  } catch {
    return ["deno"];
  }
}

const [program, ...first] = denoCommand(), main = fileURLToPath(new URL("../cli/main.ts", import.meta.url));
const child = spawn(program, [
  ...first,
  "run",
  "--quiet",
  "-A",
  "--no-config",
  main,
  ...process.argv.slice(2),
], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_PACKAGE_JSON: "1", DENO_NO_UPDATE_CHECK: "1" },
});
child.on("error", ({ message }) => {
  console.error(`remanence: Deno could not be started (${message}). Install it, as by "npm install deno".`);
  process.exit(1);
});
child.on("exit", (code) => process.exit(code ?? 1));

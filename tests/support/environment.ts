import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const DATA = resolve(Deno.env.get("REMANENCE_DATA") || join(ROOT, "../shared/data"));
export const hasData = existsSync(join(DATA, "team32"));
export const PYTHON = Deno.env.get("REMANENCE_PYTHON") ?? "/usr/bin/python3";

/** Runs a program to its end. */
export async function run(program, args, options = {}) {
  const { code, stdout, stderr } = await new Deno.Command(program, { args, stdin: "null", ...options })
    .output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** Calls a function of the library in a process with variables of its own, as tests that run side by side share theirs. */
export async function withVariables(env, action, ...args) {
  using folder = scratch();
  const script = folder.write(
    "run.ts",
    `import * as library from "${ROOT}mod.ts";
    console.log(JSON.stringify(await (${action})(library, ...${JSON.stringify(args)})));`,
  );
  const { code, stdout, stderr } = await run(Deno.execPath(), ["run", "-qA", "--no-config", script], { env });
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export function onPath(program) {
  return (Deno.env.get("PATH") ?? "").split(":").map((folder) => join(folder, program)).find(existsSync);
}

export const CHROMIUM = Deno.env.get("REMANENCE_CHROMIUM") ?? onPath("chromium");

export function hasPythonModule(name) {
  const probe = `import importlib.util, sys; sys.exit(importlib.util.find_spec("${name}") is None)`;
  return existsSync(PYTHON) && new Deno.Command(PYTHON, { args: ["-c", probe] }).outputSync().success;
}

/** A test that skips aloud without what it `needs`, or fails if REMANENCE_NO_SKIP is set. */
export function testNeeding(needs, name, fn) {
  const missing = Object.keys(needs).filter((need) => !needs[need]).join(", ");
  const fail = () => {
    throw new Error(`This test needs ${missing}.`);
  };
  const ignore = missing !== "" && !Deno.env.get("REMANENCE_NO_SKIP");
  Deno.test({ name: ignore ? `${name} (SKIPPED: needs ${missing})` : name, ignore, fn: missing ? fail : fn });
}

/** A temporary folder. Declare it with `using`. */
export function scratch() {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "scratch-" }));
  return {
    path,
    file: (name) => join(path, name),
    write(name, content) {
      Deno.writeFileSync(
        join(path, name),
        typeof content === "string" ? new TextEncoder().encode(content) : content,
      );
      return join(path, name);
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

/** The result of an action, and the warnings that it gave. */
export async function withWarnings(action) {
  const { warn } = console, warnings = [];
  console.warn = (text) => warnings.push(text);
  try {
    return { result: await action(), warnings: warnings.join("\n") };
  } finally {
    console.warn = warn;
  }
}

export const quietly = async (action) => (await withWarnings(action)).result;

/** The rows of a file of public data that has one line of headings. Cells that are no numbers stay text. */
export function dataRows(name) {
  const [, ...lines] = Deno.readTextFileSync(join(DATA, name)).trim().split(/\r?\n/);
  return lines.map((line) => line.split(",").map((cell) => Number.isNaN(Number(cell)) ? cell : Number(cell)));
}

/** Notes each file that is read through Deno's or Node's functions, unless this process wrote it first. */
import fs from "node:fs";
import { registerHooks } from "node:module";
import { resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { hashOfFile, note } from "../../lib/numerics/provenance.ts";

/** The library's own code, packages, fonts and the system's are covered by the versions. */
const OWN = import.meta.url.startsWith("file:")
  ? ["lib", "kernel", "mod.ts"].map((name) => fileURLToPath(new URL(`../../${name}`, import.meta.url)))
  : [];
const PACKAGE = /[/\\](node_modules|npm[/\\][^/\\]*[._][^/\\]*)[/\\]/;
const isInput = (path: string): boolean =>
  !OWN.some((own) => path === own || path.startsWith(own + sep)) &&
  !PACKAGE.test(path) && !/^\/(proc|sys|dev)\//.test(path);

/** A name imported from `node:fs` stays bound to the original function, so users' imports get a copy of the module. */
function rebindImports(): void {
  registerHooks({
    resolve(specifier, context, next): ReturnType<typeof next> {
      const [, name] = /^node:(fs|fs\/promises)$/.exec(specifier) ?? [];
      if (!name || PACKAGE.test(context.parentURL ?? "")) return next(specifier, context);
      const names = Object.keys(name === "fs" ? fs : fs.promises).filter((key) => key !== "default");
      const code =
        `const all = process.getBuiltinModule("${name}"); export default all; export const { ${names} } = all;`;
      return { url: `data:text/javascript,${encodeURIComponent(code)}`, shortCircuit: true };
    },
  });
}

/** Returns the function that makes it note every file afresh. */
export function watchFiles(): () => void {
  const seen = new Set<string>();
  const meet = (given: unknown, reads: boolean): void => {
    const path = given instanceof URL && given.protocol === "file:"
      ? fileURLToPath(given)
      : typeof given === "string"
      ? resolve(given)
      : "";
    if (!path || seen.has(path)) return;
    const sha256 = reads && isInput(path) ? hashOfFile(path) : undefined;
    if (sha256 || !reads) seen.add(path);
    if (sha256) note({ kind: "read", path, sha256 });
  };
  const wrap = (owner: object, names: string[], before: (...args: never[]) => void): void => {
    for (const name of names) {
      const apply = (
        target: () => unknown,
        self: unknown,
        args: never[],
      ): unknown => (before(...args), Reflect.apply(target, self, args));
      Reflect.set(owner, name, new Proxy(Reflect.get(owner, name), { apply }));
    }
  };
  const both = (...names: string[]): string[] => names.flatMap((name) => [name, `${name}Sync`]);
  for (
    const [owner, names] of [[Deno, both("readFile", "readTextFile")], [fs, [
      ...both("readFile"),
      "createReadStream",
    ]], [fs.promises, ["readFile"]]] as const
  ) {
    wrap(owner, [...names], (path) => meet(path, true));
  }
  for (
    const [owner, names] of [[Deno, both("writeFile", "writeTextFile", "create")], [fs, both("writeFile")], [
      fs.promises,
      ["writeFile"],
    ]] as const
  ) {
    wrap(owner, [...names], (path) => meet(path, false));
  }
  wrap(
    Deno,
    both("open"),
    (path, options?: Deno.OpenOptions) => meet(path, !options?.write && !options?.append),
  );
  wrap(Deno, both("rename"), (_, path) => meet(path, false));
  let unseeded = false;
  wrap(Math, ["random"], () => {
    // Packages draw numbers for names of their own, which reach no result.
    const callers = unseeded ? [] : new Error().stack!.split("\n").slice(1);
    const caller = callers.find((line) => !line.includes(import.meta.url));
    if (caller === undefined || PACKAGE.test(caller)) return;
    unseeded = true;
    note({ kind: "unseeded" });
  });
  rebindImports();
  return () => seen.clear();
}

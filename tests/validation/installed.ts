/** The package as a user gets it, from npm's tarball and from a git URL, in projects outside the checkout. */
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, run, scratch } from "../support/environment.ts";
import { COUNTED, lines } from "../support/files.ts";
import { notebookOf } from "../support/kernel.ts";
import { atMost, near } from "./check.ts";

const SCRIPT =
  `import { circle, createMesh, fit, help, plot, preset, readLoops, solve, steadyLoop, sweep } from "remanence";
const result = await fit("jiles-atherton", await readLoops("loops.csv"), { workers: 2 });
for (const name of ["fit.png", "fit.pdf"]) await plot(result).save(name);
const mesh = createMesh({ air: circle({ radius: "10 cm" }), wire: circle({ radius: 0.01 }) }, { order: 2 });
const field = await solve({ mesh, windings: { wire: { go: "wire", current: 1 } } });
const swept = await sweep(({ k }: { k: number }) => steadyLoop(preset("FeSi"), { bPeak: 1 }).loss > 0 ? k : 0, [{ k: result.parameters.k.value }]);
// @ts-expect-error: the types have arrived, so this is known to be a number.
const linkage: string = field.linkage("wire");
console.log(JSON.stringify({ k: swept.values[0], linkage, help: String(help(fit)) }));`;

async function succeed(cwd, program, args, env) {
  const { code, stdout, stderr } = await run(program, args, { cwd, env });
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${stderr}`);
  return stdout;
}

async function tryInstall(name, source) {
  using project = scratch();
  project.write("package.json", '{ "type": "module" }');
  project.write("loops.csv", lines([["loop", "H (A/m)", "B (T)"], ...COUNTED]));
  project.write(
    "paper.ipynb",
    notebookOf(
      "# $x^2$",
      'await fit("jiles-atherton", await readLoops("loops.csv"), { workers: 2 })',
      "(await sweep(({ n }) => n, { n: [1] })).table",
    ),
  );
  project.write("use.ts", SCRIPT);
  await succeed(project.path, "npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source]);
  const tool = (program, ...args) =>
    succeed(project.path, project.file(`node_modules/.bin/${program}`), args, {
      JUPYTER_DATA_DIR: project.path,
    });
  for (
    const args of [["install"], ["fit", "loops.csv"], ["run", "paper.ipynb", "--columns", "single"], [
      "run",
      "paper.ipynb",
      "--check",
    ]]
  ) {
    await tool("remanence", ...args);
  }
  const { k, linkage, help } = JSON.parse(await tool("deno", "run", "--quiet", "--check", "-A", "use.ts"));
  const { argv } = JSON.parse(Deno.readTextFileSync(project.file("kernels/remanence/kernel.json")));
  const written = [
    "loops.model.json",
    "out/paper.html",
    "out/paper.files/figure-1.single.pdf",
    "fit.png",
    "fit.pdf",
  ];
  const found = [
    ...written.map((file) => existsSync(project.file(file))),
    help.includes("fit("),
    argv.at(-2).startsWith(project.path),
  ];
  return [
    atMost(`${name}: outputs missing`, found.filter((present) => !present).length, 0),
    near(`${name}: k, fitted on workers (A/m)`, 99, k, 0.01),
    near(`${name}: a coaxial line's inductance (H/m)`, 2e-7 * (0.25 + Math.log(10)), linkage, 0.01),
  ];
}

export async function installed() {
  using folder = scratch();
  // A repository of the working tree, so that what is not yet committed is tried too.
  const copy = folder.file("repository"), git = (...args) => succeed(copy, "git", args);
  const listed = await succeed(ROOT, "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of listed.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(copy, file));
  }
  await git("init", "--quiet");
  await git("add", ".");
  await git("-c", "user.name=Remanence", "-c", "user.email=", "commit", "--quiet", "--message=Package");
  const fromGit = tryInstall("git URL", `git+${pathToFileURL(copy)}`);
  const fromTarball = succeed(ROOT, "npm", ["pack", "--silent", "--pack-destination", folder.path])
    .then(() =>
      tryInstall("tarball", folder.file(readdirSync(folder.path).find((file) => file.endsWith(".tgz"))))
    );
  await Promise.allSettled([fromTarball, fromGit]);
  return [...await fromTarball, ...await fromGit];
}

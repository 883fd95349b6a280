/** Each notebook is run as a paper, and then checked against that run. */
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { DATA, ROOT, scratch } from "../support/environment.ts";
import { cli } from "../support/kernel.ts";
import { atMost, near } from "./check.ts";

export async function notebooks() {
  using folder = scratch();
  cpSync(join(ROOT, "notebooks/public_data.ts"), folder.file("public_data.ts"));
  const rows = [], options = { cwd: folder.path, env: { REMANENCE_DATA: DATA } };
  for (const name of readdirSync(join(ROOT, "notebooks")).filter((name) => name.endsWith(".ipynb"))) {
    cpSync(join(ROOT, "notebooks", name), folder.file(name));
    const runs = [
      await cli(["run", name, "--columns", "single"], options),
      await cli(["run", name, "--check"], options),
    ];
    const failed = runs.filter(({ code }) => code !== 0);
    for (const { stderr } of failed) console.error(stderr);
    const figures = failed.length > 0
      ? []
      : readdirSync(folder.file(`out/${name.replace(/ipynb$/, "files")}`));
    rows.push(
      atMost(`${name}: failures of run and run --check`, failed.length, 0),
      near("whether it draws", 1, Number(figures.some((file) => file.endsWith(".svg"))), 0),
    );
  }
  return rows;
}

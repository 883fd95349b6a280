/** The examples in the documentation run in the real kernel. The validation case `notebooks` runs the tutorials. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { assert, assertEquals } from "@std/assert";
import { topics } from "../kernel/help.ts";
import { readNotebook } from "../kernel/notebook/format.ts";
import { KernelProcess } from "../kernel/notebook/kernel_process.ts";
import * as library from "../mod.ts";
import { ROOT, scratch } from "./support/environment.ts";
import { lines, rowsOf } from "./support/files.ts";
import { cell } from "./support/kernel.ts";
import { noisyLoops } from "./support/models.ts";

Deno.test("every export is documented, and every example in the comments and the manual runs", async () => {
  assertEquals(topics().map(({ name }) => name).sort(), Object.keys(library).sort());
  assertEquals(
    topics().filter(({ signature, example, text }) => text.length < 20 || (signature && !example)),
    [],
  );
  const pages = [
    "README.md",
    ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
  ];
  const examples = [
    ...topics().flatMap(({ example }) => example ?? []),
    ...pages.flatMap((page) =>
      Array.from(readFileSync(join(ROOT, page), "utf8").matchAll(/```ts\n(.*?)```/gs), ([, code]) => code)
    ),
  ];
  using folder = scratch();
  const loops = noisyLoops(library.preset("FeSi"), [100, 200, 800], 0.002, 1, 80);
  folder.write(
    "epstein.csv",
    lines([
      ["loop", "H (A/m)", "B (T)"],
      ...loops.flatMap(({ h, b }, n) => rowsOf({ h: [...h], b }).map((row) => [n, ...row])),
    ]),
  );
  folder.write(
    "core.msh",
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n",
  );
  await using kernel = await KernelProcess.start(folder.path);
  for (const code of examples) {
    const { status, evalue } = await cell(kernel, code);
    assertEquals(status, "ok", `${code}\n${evalue}`);
  }
});

for (const name of readdirSync(join(ROOT, "notebooks")).filter((name) => name.endsWith(".ipynb"))) {
  Deno.test(`the notebook ${name} is stored small, with its figures`, async () => {
    const stored = await readNotebook(join(ROOT, "notebooks", name));
    assert(stored.cells.some(({ outputs }) => outputs?.some(({ data }) => data?.["image/png"])));
    assert(JSON.stringify(stored).length < 250e3);
  });
}

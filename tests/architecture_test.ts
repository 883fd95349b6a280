import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { assert, assertEquals } from "@std/assert";
import { VERSION } from "../lib/numerics/version.ts";
import { ROOT } from "./support/environment.ts";

/** A folder may import only from itself and from lower layers. */
const LAYERS = [
  ["lib/numerics"],
  ["lib/materials", "lib/measurement", "lib/mesh"],
  ["lib/simulation"],
  ["lib/fitting", "lib/fields"],
  ["lib/export", "lib/plot"],
  ["kernel"],
  ["mod.ts"],
  ["cli"],
];

const files = [
  "mod.ts",
  ...["lib", "kernel", "cli"].flatMap((top) =>
    readdirSync(join(ROOT, top), { recursive: true }).map((name) => join(top, name))
  ),
]
  .filter((file) => file.endsWith(".ts"));
const imports = new Map(files.map((file) => [
  file,
  Array.from(
    readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from|import) "(\.[^"]+\.ts)"/g),
    ([, path]) => join(dirname(file), path),
  ),
]));

Deno.test("imports point one way", () => {
  const folderOf = (file) => LAYERS.flat().find((folder) => file.startsWith(folder));
  const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
  const upward = files.flatMap((file) =>
    imports.get(file).filter((target) =>
      folderOf(target) !== folderOf(file) && layerOf(target) >= layerOf(file)
    ).map((target) => `${file} → ${target}`)
  );
  // These two turn the public surface into globals, and nothing imports them.
  assertEquals(upward.sort(), ["kernel/session/start.ts → mod.ts", "kernel/sweep/runner.ts → mod.ts"]);
});

Deno.test("imports form no cycle", () => {
  const done = new Set(),
    visit = (file, path) => {
      assert(!path.includes(file), [...path, file].join(" → "));
      if (!done.has(file)) { for (const target of imports.get(file)) visit(target, [...path, file]); }
      done.add(file);
    };
  for (const file of files) visit(file, []);
  assertEquals(done.size, files.length);
});

Deno.test("each package is imported at one version, the one in package.json, and the release has one number", () => {
  const specifiers = new Set(
    files.flatMap((file) =>
      readFileSync(join(ROOT, file), "utf8").match(/npm:(@[\w-]+\/)?[\w.-]+@[\d.]+/g) ?? []
    ),
  );
  const [npm, deno] = ["package.json", "deno.json"].map((name) =>
    JSON.parse(readFileSync(join(ROOT, name), "utf8"))
  );
  assertEquals(
    [...specifiers].filter((specifier) => !specifier.startsWith("npm:@types/")).sort(),
    Object.entries(npm.dependencies).map(([name, version]) => `npm:${name}@${version}`).sort(),
  );
  assertEquals([npm.version, deno.version], [VERSION, VERSION]);
});

import { assert, assertEquals, assertThrows } from "@std/assert";
import { InputError, plot, preset, steadyLoop } from "../../mod.ts";

const loop = steadyLoop(preset("FeSi"), { bPeak: 1 });

Deno.test("in a narrow column a long title and label wrap, and lose no word", () => {
  const title = "The major loop of a non-oriented silicon steel at one tesla",
    label = "as annealed for two hours, along the rolling direction";
  const figure = plot([loop], { title, labels: [label] }), { svg } = figure.forColumn("single");
  const lines = Array.from(svg.matchAll(/<text[^>]*>([^<]*)</g), ([, line]) => line);
  for (const text of [title, label]) assert(lines.join(" ").includes(text) && !lines.includes(text), text);
  assertThrows(() => figure.forColumn("wide"), InputError, '"single"');
});

Deno.test("a figure's CSV gives back every sample to the last bit", () => {
  const rows = plot(loop).csv.trim().split("\n").slice(1).map((row) => row.split(",").map(Number));
  assertEquals(rows.slice(0, loop.h.length), Array.from(loop.h, (h, n) => [h, loop.b[n]]));
});

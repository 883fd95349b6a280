/**
 * `deno task notebooks [name…]`: runs the tutorials and stores their outputs in them. Figures are stored as PNG, which
 * any viewer shows, which stays small, and which holds none of the measured numbers.
 */
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import UPNG from "npm:upng-js@2.1.0";
import { runInTerminal } from "../cli/terminal.ts";
import { executeNotebook } from "../kernel/notebook/execute.ts";
import { joinText, type Output, readNotebook } from "../kernel/notebook/format.ts";
import { readChoice } from "../lib/numerics/arguments.ts";
import { writeAtomically } from "../lib/numerics/files.ts";
import { Figure } from "../lib/plot/figure.ts";
import { publicData } from "./public_data.ts";

const FOLDER = fileURLToPath(new URL(".", import.meta.url)), COLOURS = 128;

const shown = (data: Record<string, string>): Output =>
  ({ output_type: "display_data", data, metadata: {} }) as Output;

function picture(svg: string): Output {
  const [width, height] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg)!.slice(1).map(Number);
  const image = UPNG.decode(new Figure(svg, width, height, "").png({ scale: 1 }).buffer);
  const small = UPNG.encode(UPNG.toRGBA8(image), image.width, image.height, COLOURS);
  return shown({ "image/png": Buffer.from(small).toString("base64") });
}

function withPictures(output: Output): Output[] {
  if (!("data" in output)) return [output];
  const [svg, html] = ["image/svg+xml", "text/html"].map((type) => joinText(output.data[type] ?? ""));
  if (svg) return [picture(svg)];
  const parts = html.split(/<img [^>]*src="data:image\/svg\+xml;base64,([^"]*)">/);
  if (parts.length === 1) return [output];
  return parts.flatMap((part, n) =>
    n % 2 === 1
      ? picture(Buffer.from(part, "base64").toString())
      : part.trim()
      ? shown({ "text/html": part })
      : []
  );
}

await runInTerminal(async () => {
  const known = readdirSync(FOLDER).flatMap((file) => /^(.*)\.ipynb$/.exec(file)?.[1] ?? []);
  for (
    const name of Deno.args.length > 0
      ? Deno.args.map((name) => readChoice(name, known, "The notebook"))
      : known
  ) {
    const path = join(FOLDER, `${name}.ipynb`),
      { notebook, failure } = await executeNotebook(await readNotebook(path), FOLDER);
    if (failure) throw new Error(`${name}, cell ${failure.cell}: ${failure.message}`);
    for (const cell of notebook.cells) cell.outputs &&= cell.outputs.flatMap(withPictures);
    const text = `${JSON.stringify(notebook, null, 1).replaceAll(publicData("."), "data")}\n`;
    writeAtomically(path, text, "notebooks");
    console.log(`${name}: ${Math.round(text.length / 1000)} kB`);
  }
});

import { stripVTControlCharacters } from "node:util";
import { Marked } from "npm:marked@18.4.2";
import { escapeMarkup } from "../../lib/numerics/text.ts";
import { htmlPage, svgImage } from "../../lib/plot/page.ts";
import { type Cell, joinText, type Notebook, type Output } from "./format.ts";

/** HTML written inside Markdown stays text. */
const markdown = new Marked({ renderer: { html: ({ text }) => escapeMarkup(text) } });

function preformatted(text: string, kind: string): string {
  return `<pre class="${kind}">${escapeMarkup(stripVTControlCharacters(text))}</pre>`;
}

function outputToHtml(output: Output): string {
  if (output.output_type === "stream") return preformatted(joinText(output.text), "output");
  if (output.output_type === "error") return preformatted(`${output.ename}: ${output.evalue}`, "error");
  const data = (type: string): string => joinText(output.data[type] ?? ""), plain = data("text/plain");
  if (data("text/html")) return data("text/html");
  if (data("image/svg+xml")) return svgImage(data("image/svg+xml"), plain);
  const raster = ["image/png", "image/jpeg"].find(data);
  if (raster) {
    return `<img alt="${escapeMarkup(plain)}" src="data:${raster};base64,${escapeMarkup(data(raster))}">`;
  }
  return data("text/markdown")
    ? markdown.parse(data("text/markdown"), { async: false })
    : preformatted(plain, "output");
}

function cellToHtml({ cell_type, source, outputs = [] }: Cell): string {
  if (cell_type === "markdown") return markdown.parse(joinText(source), { async: false });
  if (cell_type !== "code" || joinText(source).trim() === "") return "";
  return preformatted(joinText(source), "code") +
    outputs.map((output) => `<div class="result">${outputToHtml(output)}</div>`).join("\n");
}

/** An executed notebook as one page that needs no network. */
export function notebookToHtml(notebook: Notebook, title: string): string {
  return htmlPage(title, notebook.cells.map(cellToHtml).join("\n"));
}

import { existsSync, readFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Marked } from "npm:marked@18.4.2";
import { escapeMarkup } from "../../lib/numerics/text.ts";
import { htmlPage, svgImage } from "../../lib/plot/page.ts";
import { EQUATIONS, equationStyle } from "./equations.ts";
import { type Cell, joinText, type Notebook, type Output } from "./format.ts";

const IMAGE_TYPES: Record<string, string> = {
  ".png": "png",
  ".jpg": "jpeg",
  ".jpeg": "jpeg",
  ".gif": "gif",
  ".svg": "svg+xml",
};

/** A picture that is attached to the cell or lies beside the notebook, as a data URL. */
function embedded(href: string, { attachments = {} }: Cell, folder: string): string | undefined {
  const [type, data] = Object.entries(attachments[href.replace(/^attachment:/, "")] ?? {})[0] ?? [];
  if (data) return `data:${type};base64,${joinText(data)}`;
  const path = resolve(folder, href), format = IMAGE_TYPES[extname(href).toLowerCase()];
  if (format && existsSync(path)) {
    return `data:image/${format};base64,${readFileSync(path).toString("base64")}`;
  }
  return href.startsWith("data:") ? href : undefined;
}

/** HTML written inside Markdown stays text, and a picture on the network becomes its description. */
function markdownToHtml(text: string, cell: Cell, folder: string): string {
  const image = ({ href, text: alt }: { href: string; text: string }): string => {
    const source = embedded(href, cell, folder);
    return source
      ? `<img alt="${escapeMarkup(alt)}" src="${escapeMarkup(source)}">`
      : escapeMarkup(`[${alt || href}]`);
  };
  return new Marked(EQUATIONS, { renderer: { html: ({ text }) => escapeMarkup(text), image } }).parse(text, {
    async: false,
  });
}

function preformatted(text: string, kind: string): string {
  return `<pre class="${kind}">${escapeMarkup(stripVTControlCharacters(text))}</pre>`;
}

function outputToHtml(output: Output, markdown: (text: string) => string): string {
  if (output.output_type === "stream") return preformatted(joinText(output.text), "output");
  if (output.output_type === "error") return preformatted(`${output.ename}: ${output.evalue}`, "error");
  const data = (type: string): string => joinText(output.data[type] ?? ""), plain = data("text/plain");
  if (data("text/html")) return data("text/html");
  if (data("image/svg+xml")) return svgImage(data("image/svg+xml"), plain);
  const raster = ["image/png", "image/jpeg"].find(data);
  if (raster) {
    return `<img alt="${escapeMarkup(plain)}" src="data:${raster};base64,${escapeMarkup(data(raster))}">`;
  }
  const written = data("text/markdown") || data("text/latex");
  return written ? markdown(written) : preformatted(plain, "output");
}

function cellToHtml(cell: Cell, folder: string): string {
  const { cell_type, source, outputs = [] } = cell,
    markdown = (text: string): string => markdownToHtml(text, cell, folder);
  if (cell_type === "markdown") return markdown(joinText(source));
  if (cell_type !== "code" || joinText(source).trim() === "") return "";
  return preformatted(joinText(source), "code") +
    outputs.map((output) => `<div class="result">${outputToHtml(output, markdown)}</div>`).join("\n");
}

/** An executed notebook as one page that needs no network. */
export function notebookToHtml(notebook: Notebook, title: string, folder = "."): string {
  const body = notebook.cells.map((cell) => cellToHtml(cell, folder)).join("\n");
  return htmlPage(title, body, equationStyle(body));
}

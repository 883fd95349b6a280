/** TeX between dollar signs in Markdown, typeset by KaTeX with its fonts in the page. */
import { Buffer } from "node:buffer";
import defer * as katex from "npm:katex@0.19.1";
import type { MarkedExtension, Tokens } from "npm:marked@18.4.2";

const DISPLAY =
  /^(?:\$\$([^]+?)\$\$|\\\[([^]+?)\\\]|(\\begin\{(align|equation|gather)(\*?)\}[^]+?\\end\{\4\5\}))/;
/** As in Pandoc, the signs hug their formula and no digit follows, so that prices stay prices. */
const INLINE = /^(?:\$(?![\s$])((?:\\.|[^\\$\n])+?)(?<!\s)\$(?!\d)|\\\((.+?)\\\))/;

export const EQUATIONS: MarkedExtension = {
  extensions: (["block", "inline"] as const).map((level) => ({
    name: `${level}Equation`,
    level,
    start: (text: string) =>
      level === "block" ? /\n(?=\$\$|\\begin\{)/.exec(text)?.index : /\$|\\[[(]|\\begin\{/.exec(text)?.index,
    tokenizer(text: string): Tokens.Generic | undefined {
      const display = DISPLAY.exec(text), match = display ?? (level === "inline" ? INLINE.exec(text) : null);
      return match
        ? {
          type: `${level}Equation`,
          raw: match[0],
          tex: match[1] ?? match[2] ?? match[3],
          display: display !== null,
        }
        : undefined;
    },
    renderer: ({ tex, display }: Tokens.Generic) =>
      katex.default.renderToString(tex, { displayMode: display, throwOnError: false, strict: false }),
  })),
};

/** The style sheet that a page's equations need, which is none if it has none. */
export function equationStyle(body: string): string {
  if (!body.includes('<span class="katex')) return "";
  const sheet = new URL("katex.min.css", import.meta.resolve("npm:katex@0.19.1"));
  return Deno.readTextFileSync(sheet).replace(
    /src:url\(([^)]+\.woff2)\)[^;}]*/g,
    (_, font) =>
      `src:url(data:font/woff2;base64,${
        Buffer.from(Deno.readFileSync(new URL(font, sheet))).toString("base64")
      })`,
  );
}

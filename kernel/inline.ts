/** Gives results their display in any Deno notebook, and long work its progress bar. Importing it is enough. */
import { escapeMarkup } from "../lib/numerics/text.ts";
import { type ProgressBar, showProgressWith } from "../lib/numerics/work.ts";
import { Figure } from "../lib/plot/figure.ts";
import { type Block, blockToHtml, blockToText } from "../lib/plot/table.ts";
import { listView, VIEWS } from "./views.ts";

export const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

let onShow: ((blocks: Block[]) => void) | undefined;

/** Lets a headless run see what its cells show. */
export function watchDisplays(listener: (blocks: Block[]) => void): void {
  onShow = listener;
}

/** A lone figure goes as an image, which every front end shows, and anything else as HTML. */
function bundle(blocks: Block[]): Record<string, string> {
  onShow?.(blocks);
  const text = blocks.map(blockToText).join("\n\n"), [first] = blocks;
  if (blocks.length === 1 && first instanceof Figure) {
    return { "image/svg+xml": first.svg, "text/plain": text };
  }
  return { "text/html": blocks.map(blockToHtml).join("\n"), "text/plain": text };
}

for (const [{ prototype }, view] of VIEWS) {
  Object.defineProperty(prototype, DISPLAY, {
    configurable: true,
    value(this: never): Record<string, string> {
      return bundle(view(this));
    },
  });
}

/** Shows lists of loops and of models too. It touches every array, so only Remanence's own kernel calls it. */
export function showListsInline(): void {
  Object.defineProperty(Array.prototype, DISPLAY, {
    configurable: true,
    get(this: unknown[]): unknown {
      const view = listView(this);
      return view && (() => bundle(view()));
    },
    set(this: unknown[], value: unknown): void {
      Object.defineProperty(this, DISPLAY, { value, writable: true, configurable: true });
    },
  });
}

function notebookBar(label: string): ProgressBar {
  const transient = { display_id: crypto.randomUUID() };
  let type = "display_data";
  const draw = (text: string, html: string): void => {
    Deno.jupyter.broadcast(type, {
      data: { "text/plain": text, "text/html": html },
      metadata: {},
      transient,
    });
    type = "update_display_data";
  };
  return {
    show(fraction: number): void {
      const text = `${label}: ${Math.floor(100 * fraction)} %`;
      draw(text, `<progress value="${fraction.toFixed(3)}" max="1"></progress> ${escapeMarkup(text)}`);
    },
    close: () => draw("", ""),
  };
}

function inNotebook(): boolean {
  try {
    return Boolean(Deno.jupyter.broadcast);
  } catch {
    return false;
  }
}

if (inNotebook()) showProgressWith(notebookBar);

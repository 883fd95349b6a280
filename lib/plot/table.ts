/** Tables, and their rendering beside figures and notes as text or HTML. */
import { escapeMarkup, printable } from "../numerics/text.ts";
import { Figure } from "./figure.ts";
import { svgImage } from "./page.ts";

export interface Table {
  title: string;
  header: string[];
  rows: string[][];
  /** Shows every row, however many. */
  whole?: boolean;
  /** The heading of a column of computing times, which a second run need not repeat. */
  timing?: string;
}

/** A part of a report. A string is a paragraph. */
export type Block = Table | Figure | string;

/** Longer tables show their start and their end. */
const MOST_ROWS = 40;

function visibleRows({ rows, header, whole }: Table): string[][] {
  if (whole || rows.length <= MOST_ROWS) return rows;
  const gap = header.map((_, column) => column === 0 ? `… ${rows.length - MOST_ROWS + 5} more` : "");
  return [...rows.slice(0, MOST_ROWS - 10), gap, ...rows.slice(-5)];
}

/** Columns of numbers are set to the right. */
export function numericColumns({ header, rows }: Table): boolean[] {
  return header.map((_, column) =>
    column > 0 && rows.every((row) => /^([-+–]?[\d.]+(e-?\d+)?( %)?|–|)$/.test(row[column]))
  );
}

export function blockToText(block: Block): string {
  if (typeof block === "string") return printable(block);
  if (block instanceof Figure) return printable(`Figure: ${block.description}`);
  const rows = [block.header, ...visibleRows(block)], numeric = numericColumns(block);
  const widths = block.header.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: string[]): string =>
    row.map((cell, column) => numeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]))
      .join("  ").trimEnd();
  return printable([block.title, ...rows.map(line)].join("\n"));
}

export function blockToHtml(block: Block): string {
  // The class keeps Jupyter's typesetting away from dollar signs in users' text.
  const plain = 'class="tex2jax_ignore mathjax_ignore"';
  if (typeof block === "string") return `<p ${plain}>${escapeMarkup(block)}</p>`;
  if (block instanceof Figure) return svgImage(block.svg, block.description);
  const numeric = numericColumns(block);
  const line = (row: string[], tag: string): string =>
    `<tr>${
      row.map((cell, column) =>
        `<${tag} style="text-align:${numeric[column] ? "right" : "left"}">${escapeMarkup(cell)}</${tag}>`
      ).join("")
    }</tr>`;
  const caption = `<caption style="caption-side:top;text-align:left;font-weight:bold;color:inherit">${
    escapeMarkup(block.title)
  }</caption>`;
  return `<table ${plain}>${caption}<thead>${line(block.header, "th")}</thead><tbody>${
    visibleRows(block).map((row) => line(row, "td")).join("")
  }</tbody></table>`;
}

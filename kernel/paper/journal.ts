/** In a headless run, the session writes down what the cells read, record and show, and exports their figures and tables. */
import { join } from "node:path";
import { extent, rms } from "../../lib/numerics/arrays.ts";
import { listen, type Note, type Recorded } from "../../lib/numerics/provenance.ts";
import { rowsToCsv } from "../../lib/plot/data.ts";
import { DataTable } from "../../lib/plot/data_table.ts";
import { Figure } from "../../lib/plot/figure.ts";
import { tableToLatex } from "../../lib/plot/latex.ts";
import type { Block } from "../../lib/plot/table.ts";
import { watchDisplays } from "../inline.ts";
import { watchFiles } from "./watch_files.ts";

/** The variable that names the journal's file, and the key on `globalThis` of the function that exports. */
export const JOURNAL = "REMANENCE_JOURNAL", EXPORT = "remanence.export";

export type Entry = Note | ({ kind: "shown" } & Recorded);

/** What is shown is compared more loosely than a result, since its author has not said how far it can be trusted. */
const FIGURE_TOLERANCE = 1e-4, TABLE_TOLERANCE = 1e-3;

/** The least, the greatest and the rms value of each column of a figure, or the cells of a table. */
function digestOf(block: Exclude<Block, string>): unknown {
  if (!(block instanceof Figure)) {
    return block.rows.map((row) =>
      Object.fromEntries(
        row.map((
          cell,
          n,
        ) => [
          `${block.header[n] || n}`,
          /^[-+]?[\d.]+(e-?\d+)?( %)?$/.test(cell) ? parseFloat(cell) || 0 : cell,
        ]).filter(([heading]) => heading !== block.timing),
      )
    );
  }
  return Object.fromEntries(
    Object.entries(block.columns).filter(([, list]) => typeof list[0] === "number").map(([heading, list]) => {
      const values = Float64Array.from(list as ArrayLike<number>).filter(Number.isFinite);
      return [heading, values.length > 0 ? [...extent(values), rms(values)] : []];
    }),
  );
}

async function exportAll(
  shown: Map<string, Exclude<Block, string>>,
  folder: string,
  columns: string[],
): Promise<void> {
  Deno.mkdirSync(folder, { recursive: true });
  for (const [name, block] of shown) {
    const write = (ending: string, text: string): void =>
      Deno.writeTextFileSync(join(folder, name + ending), text);
    write(
      ".csv",
      block instanceof Figure || block instanceof DataTable
        ? block.csv
        : rowsToCsv([block.header, ...block.rows]),
    );
    if (!(block instanceof Figure)) write(".tex", tableToLatex(block));
    for (const column of block instanceof Figure ? columns : []) {
      const fitted = (block as Figure).forColumn(column);
      for (const ending of ["svg", "png", "pdf"]) {
        await fitted.save(join(folder, `${name}.${column.replace(/[^\w.]/g, "")}.${ending}`));
      }
    }
  }
}

export function keepJournal(): void {
  const path = Deno.env.get(JOURNAL), { writeTextFileSync } = Deno;
  if (!path) return;
  Deno.env.delete(JOURNAL);
  const write = (entry: Entry): void =>
    writeTextFileSync(path, `${JSON.stringify(entry)}\n`, { append: true });
  const stop = listen(write),
    shown = new Map<string, Exclude<Block, string>>(),
    counts = { figure: 0, table: 0 };
  watchFiles();
  watchDisplays((blocks) => {
    for (const block of blocks.filter((block) => typeof block !== "string")) {
      const kind = block instanceof Figure ? "figure" : "table", name = `${kind}-${++counts[kind]}`;
      shown.set(name, block);
      write({
        kind: "shown",
        name,
        value: digestOf(block),
        tolerance: kind === "figure" ? FIGURE_TOLERANCE : TABLE_TOLERANCE,
        absolute: 0,
      });
    }
  });
  Reflect.set(
    globalThis,
    Symbol.for(EXPORT),
    (folder: string, columns: string[]) => (stop(), exportAll(shown, folder, columns)),
  );
}

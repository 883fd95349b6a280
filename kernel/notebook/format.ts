/** Jupyter's notebook format, version 4. */
import { InputError } from "../../lib/numerics/errors.ts";
import { readJson } from "../../lib/numerics/files.ts";

/** The format lets a text be one string or a list of lines. */
export type Text = string | string[];

export type Output =
  | { output_type: "stream"; name: string; text: Text }
  | {
    output_type: "display_data" | "execute_result";
    data: Record<string, Text>;
    metadata: object;
    execution_count?: number;
  }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

export interface Cell {
  cell_type: string;
  source: Text;
  metadata: object;
  attachments?: Record<string, Record<string, Text>>;
  outputs?: Output[];
  execution_count?: number | null;
}

export interface Notebook {
  nbformat: number;
  nbformat_minor: number;
  metadata: object;
  cells: Cell[];
}

export function joinText(text: Text): string {
  return Array.isArray(text) ? text.join("") : text;
}

export async function readNotebook(path: string): Promise<Notebook> {
  const notebook = await readJson(path, "run") as Notebook | null;
  const isCell = (cell: Cell): boolean =>
    typeof cell?.cell_type === "string" && typeof joinText(cell.source) === "string";
  if (notebook?.nbformat === 4 && Array.isArray(notebook.cells) && notebook.cells.every(isCell)) {
    return notebook;
  }
  throw new InputError(`run: ${path} is not a notebook of format 4. Open it in Jupyter and save it again.`);
}

/** Values for the cell tagged "parameters". As in papermill, a cell that sets them is put after it. */
import { suggest } from "../../lib/numerics/arguments.ts";
import { InputError } from "../../lib/numerics/errors.ts";
import { type Cell, joinText, type Notebook } from "../notebook/format.ts";

const INJECTED = "injected-parameters";

const hasTag = ({ metadata }: Cell, tag: string): boolean =>
  (metadata as { tags?: string[] } | undefined)?.tags?.includes(tag) ?? false;

/** The names that a cell declares at its top level, each with its keyword. */
function declarations(source: string): Map<string, string> {
  let code = source.replace(
      /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\/\/.*|\/\*[^]*?\*\//g,
      " ",
    ),
    keyword = "";
  for (let last; code !== last;) {
    [last, code] = [code, code.replace(/\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}/g, " ")];
  }
  const found = code.matchAll(/(?:\b(const|let|var)\s|,)\s*([\p{L}_$][\p{L}\d_$]*)\s*(?=[=:,;]|$)/gmu);
  return new Map(Array.from(found, ([, own, name]) => [name, keyword = own ?? keyword]));
}

export function withParameters(notebook: Notebook, values: Record<string, unknown>, place: string): Notebook {
  if (Object.keys(values).length === 0) return notebook;
  const cells = notebook.cells.filter((cell) => !hasTag(cell, INJECTED));
  const at = cells.findIndex((cell) => cell.cell_type === "code" && hasTag(cell, "parameters"));
  if (at < 0) {
    throw new InputError(
      `${place} has no cell tagged "parameters", so nothing can be set. Add that tag to the cell that declares them.`,
    );
  }
  const declared = declarations(joinText(cells[at].source));
  const lines = Object.entries(values).map(([name, value]) => {
    if (!declared.has(name)) {
      throw new InputError(`${place} has no parameter "${name}". ${suggest(name, [...declared.keys()])}`);
    }
    const text = JSON.stringify(
      value,
      (_, entry) => ArrayBuffer.isView(entry) ? Array.from(entry as Float64Array) : entry,
    );
    return `${declared.get(name)} ${name} = ${
      text?.startsWith('{"format":"remanence-model"') ? `parseModel(${text})` : text
    };`;
  });
  const cell = {
    cell_type: "code",
    ...notebook.nbformat_minor >= 5 && { id: INJECTED },
    metadata: { tags: [INJECTED] },
    source: lines.join("\n"),
  };
  return { ...notebook, cells: cells.toSpliced(at + 1, 0, cell) };
}

import { assert } from "@std/assert";
import { executeCell } from "../../kernel/notebook/execute.ts";
import { ROOT, run } from "./environment.ts";

/** Runs a cell, and gives its reply, its outputs and the text of its value. */
export async function cell(kernel, code) {
  const outputs = [], { content } = await executeCell(kernel.client, code, outputs);
  const result = outputs.find(({ output_type }) => output_type === "execute_result");
  return { ...content, outputs, data: result?.data, value: result?.data["text/plain"] };
}

/** Waits until a condition holds. The limit is generous: it catches a hang, and measures nothing. */
export async function eventually(condition, what) {
  for (
    const deadline = Date.now() + 30_000;
    !await condition();
    await new Promise((resume) => setTimeout(resume, 25))
  ) {
    assert(Date.now() < deadline, `Still waiting for ${what}.`);
  }
}

export const cli = (args, options) =>
  run(Deno.execPath(), ["run", "--quiet", "-A", `${ROOT}cli/main.ts`, ...args], options);

/** A notebook's text. A cell that starts with "#" is Markdown, and one that starts with "// parameters" has that tag. */
export const notebookOf = (...sources) =>
  JSON.stringify({
    nbformat: 4,
    nbformat_minor: 4,
    metadata: {},
    cells: sources.map((source) =>
      source.startsWith("#") ? { cell_type: "markdown", source, metadata: {} } : {
        cell_type: "code",
        source,
        metadata: source.startsWith("// parameters") ? { tags: ["parameters"] } : {},
        outputs: [],
        execution_count: null,
      }
    ),
  });

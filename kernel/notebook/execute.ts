import { messageOf } from "../../lib/numerics/errors.ts";
import { Work } from "../../lib/numerics/work.ts";
import type { Client } from "../protocol/client.ts";
import type { Message } from "../protocol/messages.ts";
import { joinText, type Notebook, type Output } from "./format.ts";
import { KernelProcess } from "./kernel_process.ts";

/** Builds cells' outputs from the kernel's messages, as a notebook page does. */
export class OutputRecorder {
  readonly #displays = new Map<unknown, Output[]>();
  #clearAtNext = false;

  record(outputs: Output[], { header: { msg_type: type }, content }: Message): void {
    const { transient, ...fields } = content,
      id = (transient as { display_id?: string } | undefined)?.display_id;
    if (type === "update_display_data") {
      for (const output of this.#displays.get(id) ?? []) Object.assign(output, { data: fields.data });
    } else if (type === "clear_output") {
      if (fields.wait) this.#clearAtNext = true;
      else outputs.length = 0;
    }
    if (!["stream", "display_data", "execute_result", "error"].includes(type)) return;
    if (this.#clearAtNext) outputs.length = 0;
    this.#clearAtNext = false;
    const output = { output_type: type, ...fields } as Output, last = outputs.at(-1);
    if (output.output_type === "stream" && last?.output_type === "stream" && last.name === output.name) {
      last.text = joinText(last.text) + joinText(output.text);
    } else outputs.push(output);
    if (id) this.#displays.set(id, [...this.#displays.get(id) ?? [], output]);
  }
}

/** Runs one cell, appends what it puts out to `outputs`, and returns the kernel's reply. */
export async function executeCell(
  client: Client,
  code: string,
  outputs: Output[],
  recorder = new OutputRecorder(),
): Promise<Message> {
  const request = client.session.message("execute_request", {
    code,
    silent: false,
    store_history: true,
    allow_stdin: false,
  });
  const [, reply] = await Promise.all([
    client.published((message) => {
      if (message.parent.msg_id !== request.header.msg_id) return false;
      recorder.record(outputs, message);
      return message.content.execution_state === "idle";
    }),
    client.forward("shell", request),
  ]);
  return reply;
}

/** A progress bar that has finished leaves a blank display. */
function isBlank(output: Output): boolean {
  return "data" in output && Object.values(output.data).every((text) => text === "");
}

export interface Execution {
  notebook: Notebook;
  /** The first cell that failed, counted from 1 among all cells. The cells after it were not run. */
  failure?: { cell: number; message: string };
}

/** Runs a copy of the notebook in a fresh kernel that works in `folder`, and after its cells the `epilogue`. */
export async function executeNotebook(
  source: Notebook,
  folder: string,
  env?: Record<string, string>,
  epilogue?: string,
): Promise<Execution> {
  const notebook = structuredClone(source), recorder = new OutputRecorder();
  const cells = notebook.cells.filter(({ cell_type }) => cell_type === "code");
  for (const cell of cells) Object.assign(cell, { outputs: [], execution_count: null });
  using work = new Work("Running the notebook");
  await using kernel = await KernelProcess.start(folder, env);
  for (const [n, cell] of cells.entries()) {
    work.report(n / cells.length);
    let message: string | undefined;
    try {
      const { content } = await executeCell(kernel.client, joinText(cell.source), cell.outputs!, recorder);
      cell.execution_count = content.execution_count as number;
      if (content.status !== "ok") message = `${content.ename}: ${content.evalue}`;
    } catch (error) {
      message = messageOf(error);
    }
    cell.outputs = cell.outputs!.filter((output) => !isBlank(output));
    if (message) return { notebook, failure: { cell: notebook.cells.indexOf(cell) + 1, message } };
  }
  const reply = epilogue && (await executeCell(kernel.client, epilogue, [])).content;
  if (reply && reply.status !== "ok") {
    throw new Error(`run: the figures could not be written: ${reply.evalue}`);
  }
  return { notebook };
}

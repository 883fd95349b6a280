import { join } from "node:path";
import { executeCell } from "../kernel/notebook/execute.ts";
import { KernelProcess, loopbackConnection } from "../kernel/notebook/kernel_process.ts";
import { Client } from "../kernel/protocol/client.ts";
import { writeConnection } from "../kernel/protocol/messages.ts";
import { formatNumber } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { medianOf } from "./support.ts";

async function stockStart(folder: string): Promise<number> {
  const connection = loopbackConnection(), file = join(folder, `${connection.shell_port}.json`);
  writeConnection(file, connection);
  const started = performance.now(), args = ["jupyter", "--quiet", "--kernel", "--conn", file];
  await using _process = new Deno.Command(Deno.execPath(), { args, cwd: folder }).spawn();
  const client = await Client.connect(connection, AbortSignal.timeout(30_000));
  await executeCell(client, "1", []);
  client.close();
  return (performance.now() - started) / 1000;
}

async function ourStart(folder: string, code: string): Promise<number> {
  const started = performance.now();
  await using kernel = await KernelProcess.start(folder);
  await executeCell(kernel.client, code, []);
  return (performance.now() - started) / 1000;
}

/** From starting the process to the end of the first cell, in a folder outside the project. */
export async function kernelStart(): Promise<Table> {
  const folder = Deno.makeTempDirSync();
  try {
    const stock = await medianOf(5, () => stockStart(folder)),
      rows = [["deno jupyter", formatNumber(stock, 2), "1"]];
    for (
      const [name, code] of [["Remanence", "MU0"], ["Remanence, with a first figure", 'plot(preset("FeSi"))']]
    ) {
      const time = await medianOf(5, () => ourStart(folder, code));
      rows.push([name, formatNumber(time, 2), formatNumber(time / stock, 2)]);
    }
    return { title: "Kernel start, median of 5", header: ["kernel", "seconds", "times Deno's"], rows };
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

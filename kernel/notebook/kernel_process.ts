import { join } from "node:path";
import { Client } from "../protocol/client.ts";
import { type Connection, writeConnection } from "../protocol/messages.ts";
import { freePorts } from "../protocol/zmtp.ts";
import { kernelCommand } from "../spec.ts";

/** Free ports on this machine alone, and a fresh key. */
export function loopbackConnection(ip = "127.0.0.1"): Connection {
  const [shell_port, control_port, iopub_port, stdin_port, hb_port] = freePorts(ip, 5);
  const ports = { shell_port, control_port, iopub_port, stdin_port, hb_port };
  return { transport: "tcp", ip, key: crypto.randomUUID(), signature_scheme: "hmac-sha256", ...ports };
}

/** A Remanence kernel of one's own, started without Jupyter. Declare it with `await using`. */
export class KernelProcess implements AsyncDisposable {
  private constructor(
    readonly client: Client,
    readonly connection: Connection,
    readonly process: Deno.ChildProcess,
  ) {}

  static async start(
    cwd: string,
    env: Record<string, string> = {},
    connection = loopbackConnection(),
  ): Promise<KernelProcess> {
    const folder = Deno.makeTempDirSync({ prefix: "remanence-" }), file = join(folder, "connection.json");
    try {
      writeConnection(file, connection);
      const [program, ...args] = kernelCommand(file), gone = new AbortController();
      const process = new Deno.Command(program, {
        args,
        cwd,
        env: { ...env, JPY_PARENT_PID: `${Deno.pid}` },
        stdin: "null",
      }).spawn();
      process.status.then(({ code }) =>
        gone.abort(new Error(`The kernel ended unexpectedly, with status ${code}.`))
      );
      return new KernelProcess(await Client.connect(connection, gone.signal), connection, process);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.client.request("control", "shutdown_request", { restart: false }).catch(() => {});
    await this.process.status;
    this.client.close();
  }
}

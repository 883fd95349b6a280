/** The program that Jupyter starts: it runs `deno jupyter` behind a relay, and leaves nothing when it ends. */
import { join } from "node:path";
import { messageOf } from "../lib/numerics/errors.ts";
import { Client } from "./protocol/client.ts";
import { type Connection, writeConnection } from "./protocol/messages.ts";
import { freePorts } from "./protocol/zmtp.ts";
import { Relay } from "./relay.ts";
import { DENO_ENVIRONMENT } from "./spec.ts";

function readConnection(path: string | undefined): Connection {
  if (!path) {
    throw new Error(
      "No connection file was named. Jupyter starts this program: run `install` and pick the kernel.",
    );
  }
  const connection = {
    transport: "tcp",
    signature_scheme: "hmac-sha256",
    ...JSON.parse(Deno.readTextFileSync(path)),
  };
  if (connection.transport !== "tcp" || connection.signature_scheme !== "hmac-sha256") {
    throw new Error(
      `${path} asks for ${connection.transport} with ${connection.signature_scheme}. Set Jupyter to tcp with hmac-sha256.`,
    );
  }
  return connection;
}

async function launch(outer: Connection): Promise<never> {
  const listen = (port: number): Deno.TcpListener => Deno.listen({ hostname: outer.ip, port });
  const listeners = {
    shell: listen(outer.shell_port),
    control: listen(outer.control_port),
    iopub: listen(outer.iopub_port),
  };
  // Deno serves the heartbeat and stdin itself. The relayed channels need ports of their own at the same address.
  const [shell_port, control_port, iopub_port] = freePorts(outer.ip, 3, [outer.hb_port, outer.stdin_port]);
  const inner = { ...outer, shell_port, control_port, iopub_port };
  const folder = Deno.makeTempDirSync({ prefix: "remanence-" }), file = join(folder, "connection.json");
  writeConnection(file, inner);

  const deno = new Deno.Command(Deno.execPath(), {
    args: ["jupyter", "--quiet", "--kernel", "--conn", file],
    env: {
      ...DENO_ENVIRONMENT,
      DENO_V8_FLAGS: [Deno.env.get("DENO_V8_FLAGS"), "--expose-gc"].filter(Boolean).join(),
    },
    stdin: "null",
  }).spawn();
  const ended = deno.status.then(() => Deno.removeSync(folder, { recursive: true }));
  let code: number | undefined;
  const stop = (status: number): void => {
    code ??= status;
    try {
      deno.kill("SIGKILL");
    } catch {
      // It has ended already.
    }
  };
  for (const signal of Deno.build.os === "windows" ? ["SIGBREAK"] as const : ["SIGTERM", "SIGHUP"] as const) {
    Deno.addSignalListener(signal, () => stop(0));
  }
  const parent = Deno.ppid;
  if (Deno.env.has("JPY_PARENT_PID")) setInterval(() => Deno.ppid === parent || stop(0), 500);

  Client.connect(inner, new AbortController().signal).then((client) => {
    Deno.removeSync(file);
    const relay = new Relay(client, folder, () => stop(0));
    Deno.addSignalListener("SIGINT", () => relay.interrupt());
    return relay.serve(listeners);
  }).catch((error) => {
    console.error(`The Remanence kernel could not start: ${messageOf(error)}`);
    stop(1);
  });
  await ended;
  Deno.exit(code ?? 1);
}

try {
  await launch(readConnection(Deno.args[0]));
} catch (error) {
  console.error(`The Remanence kernel could not start: ${messageOf(error)}`);
  Deno.exit(1);
}

import { existsSync, readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { KernelProcess, loopbackConnection } from "../../kernel/notebook/kernel_process.ts";
import { Session } from "../../kernel/protocol/messages.ts";
import { Peer } from "../../kernel/protocol/zmtp.ts";
import { kernelCommand } from "../../kernel/spec.ts";
import { run, scratch, testNeeding } from "../support/environment.ts";
import { cell, eventually } from "../support/kernel.ts";

const LINUX = { "Linux's /proc": existsSync("/proc/net/tcp") };

function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** The addresses at which a process listens, in the kernel's hexadecimal. */
function listening(pid) {
  const own = readdirSync(`/proc/${pid}/fd`).flatMap((fd) =>
    existsSync(`/proc/${pid}/fd/${fd}`) ? readlinkSync(`/proc/${pid}/fd/${fd}`) : []
  );
  return ["tcp", "tcp6"].flatMap((table) =>
    existsSync(`/proc/net/${table}`) ? readFileSync(`/proc/net/${table}`, "utf8").split("\n") : []
  )
    .map((line) => line.trim().split(/\s+/)).filter((fields) =>
      fields[3] === "0A" && own.includes(`socket:[${fields[9]}]`)
    )
    .map((fields) => fields[1].split(":")[0]);
}

testNeeding(
  LINUX,
  "the kernel listens at its given address alone, keeps no copy of the key, and ignores forged messages",
  async () => {
    using folder = scratch();
    const connection = loopbackConnection("127.0.0.2");
    await using kernel = await KernelProcess.start(
      folder.path,
      { TMPDIR: folder.path, NO_COLOR: "1" },
      connection,
    );
    const pids = [kernel.process.pid, Number((await cell(kernel, "Deno.pid")).value)];
    assertEquals(new Set(pids.flatMap(listening)), new Set(["0200007F"]));

    const [own] = readdirSync(folder.path);
    assertEquals([statSync(folder.file(own)).mode & 0o777, readdirSync(folder.file(own))], [0o700, []]);
    assert(
      pids.every((pid) =>
        ["cmdline", "environ"].every((file) =>
          !readFileSync(`/proc/${pid}/${file}`, "utf8").includes(connection.key)
        )
      ),
    );

    // The honest request follows the forged ones on the same connection, so they have been judged by its reply.
    const peer = await Peer.connect(
      connection.ip,
      connection.shell_port,
      "DEALER",
      AbortSignal.timeout(10_000),
    );
    for (
      const [key, code] of [["wrong", "globalThis.forged = 1"], ["", "globalThis.forged = 1"], [
        connection.key,
        "1",
      ]]
    ) {
      const session = new Session(key);
      peer.send(session.encode(session.message("execute_request", { code })));
    }
    for await (const frames of peer.messages()) {
      assertEquals(new Session(connection.key).decode(frames).content.execution_count, 2);
      break;
    }
    assertEquals((await cell(kernel, "typeof forged")).value, '"undefined"');
  },
);

for (const ending of ["shutdown", "SIGTERM", "SIGKILL"]) {
  testNeeding(LINUX, `${ending} in the middle of a busy cell leaves no process and no file`, async () => {
    using folder = scratch();
    await using kernel = await KernelProcess.start(folder.path, { TMPDIR: folder.path, NO_COLOR: "1" });
    const pid = Number((await cell(kernel, "Deno.pid")).value),
      started = kernel.client.published(({ header }) => header.msg_type === "stream");
    const stuck = assertRejects(
      () => cell(kernel, 'console.log("go"); for (;;);'),
      Error,
      "The kernel ended",
    );
    await started;
    if (ending === "shutdown") await kernel.client.request("control", "shutdown_request", { restart: true });
    else kernel.process.kill(ending);
    await stuck;
    await eventually(() => !isAlive(pid), "deno jupyter to end");
    assertEquals(readdirSync(folder.path), []);
  });
}

Deno.test("a connection that the kernel cannot serve is refused in words", async () => {
  using folder = scratch();
  const [program, ...args] = kernelCommand(
    folder.write("connection.json", JSON.stringify({ ...loopbackConnection(), transport: "ipc" })),
  );
  const { code, stderr } = await run(program, args);
  assertEquals(code, 1);
  assertStringIncludes(stderr, "Set Jupyter to tcp");
});

/**
 * Stands between Jupyter and `deno jupyter`. It loads the globals before the first cell, and adds what Deno's kernel
 * lacks: outputs that all arrive before their cell ends, interrupts of waiting cells, and stopping at an error.
 */
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { AFTER_CELL, FLUSHED, INTERRUPT_FILE, SPILLED } from "./handshake.ts";
import type { Client } from "./protocol/client.ts";
import type { Content, Header, Message } from "./protocol/messages.ts";
import { acceptPeers, type Peer } from "./protocol/zmtp.ts";
import { SESSION_MODULE } from "./spec.ts";
import { describeSyntaxError } from "./syntax.ts";

/** Milliseconds for the session to hear an interrupt before its running code is cut off. */
const GRACE = 250;
const INTERRUPT_ROUNDS = 20;

const INTERRUPTED: Content = {
  ename: "Interrupted",
  evalue: "The cell was interrupted. Your variables are kept.",
  traceback: ["Interrupted: The cell was interrupted. Your variables are kept."],
};

interface Cell {
  request: Message;
  running: boolean;
  interrupted: boolean;
  errors: Content[];
}

export class Relay {
  readonly #subscribers = new Set<Peer>();
  /** Ends when all shell requests so far have been served. */
  #queue: Promise<void> = Promise.resolve();
  #received = 0;
  /** Cells up to this number were sent before an error, and are not run. */
  #abortedUpTo = 0;
  #cell?: Cell;

  constructor(
    private readonly deno: Client,
    private readonly folder: string,
    private readonly shutDown: () => void,
  ) {}

  /** Loads the globals, and only then answers Jupyter. */
  async serve(listeners: Record<"shell" | "control" | "iopub", Deno.TcpListener>): Promise<void> {
    const { session } = this.deno;
    this.deno.watch((message) => this.#onOutput(message));
    acceptPeers(listeners.iopub, "PUB", async (peer) => {
      this.#subscribers.add(peer);
      await session.listen(peer, () => {});
      this.#subscribers.delete(peer);
    });
    acceptPeers(
      listeners.control,
      "ROUTER",
      (peer) => session.listen(peer, (message) => this.#onControl(peer, message)),
    );
    await this.#runSilently(
      `(await import(${JSON.stringify(SESSION_MODULE.href)})).startSession(${JSON.stringify(this.folder)})`,
    );
    await acceptPeers(listeners.shell, "ROUTER", (peer) =>
      session.listen(peer, (message) => {
        const number = ++this.#received;
        this.#queue = this.#queue.then(() => this.#onShell(peer, message, number));
      }));
  }

  async #runSilently(code: string): Promise<void> {
    const { content } = await this.deno.request("shell", "execute_request", {
      code,
      silent: true,
      store_history: false,
    });
    if (content.status !== "ok") throw new Error(String(content.evalue));
  }

  #publish(message: Message): void {
    const frames = this.deno.session.encode(message);
    for (const peer of this.#subscribers) peer.send(frames);
  }

  #announce(type: string, content: Content, parent: Header): void {
    this.#publish(this.deno.session.message(type, content, parent));
  }

  #reply(peer: Peer, request: Message, content: Content): Promise<void> {
    const { session } = this.deno, type = request.header.msg_type.replace(/request$/, "reply");
    return peer.send(session.encode(session.message(type, content, request.header)));
  }

  #onOutput(message: Message): void {
    const type = message.header.msg_type,
      cell = this.#cell,
      own = message.parent.session === this.deno.session.id;
    if (type === SPILLED) {
      const file = join(this.folder, basename(String(message.content.file)));
      const { type, content } = JSON.parse(Deno.readTextFileSync(file));
      Deno.removeSync(file);
      return this.#onOutput({ ...message, header: { ...message.header, msg_type: type }, content });
    }
    if (type === "status") {
      if (!own && message.parent.msg_type !== "execute_request") this.#publish(message);
    } else if (type === "execute_input") {
      if (!own && !cell?.request.content.silent) this.#publish(message);
    } else if (type === "error" && cell?.running) cell.errors.push(message.content);
    // Late output carries the header of the relay's own request, and belongs to the last cell.
    else if (type !== FLUSHED) {
      this.#publish(own ? { ...message, parent: cell?.request.header ?? {} } : message);
    }
  }

  async #onShell(peer: Peer, request: Message, number: number): Promise<void> {
    const type = String(request.header.msg_type);
    if (type === "execute_request") {
      this.#announce("status", { execution_state: "busy" }, request.header);
      const content = number > this.#abortedUpTo ? await this.#execute(request) : { status: "aborted" };
      if (content.status === "error" && request.content.stop_on_error !== false && !request.content.silent) {
        await sleep(50); // "Run all" may still be sending cells.
        this.#abortedUpTo = this.#received;
      }
      this.#reply(peer, request, content);
      this.#announce("status", { execution_state: "idle" }, request.header);
    } else if (type.endsWith("_request")) this.#pass("shell", peer, request);
    else this.deno.post("shell", request);
  }

  async #pass(channel: "shell" | "control", peer: Peer, request: Message): Promise<void> {
    const { content } = await this.deno.forward(channel, request);
    const identity = { implementation: "remanence", banner: "Remanence. help() lists what is ready to use." };
    this.#reply(
      peer,
      request,
      request.header.msg_type === "kernel_info_request" ? { ...content, ...identity } : content,
    );
  }

  async #execute(request: Message): Promise<Content> {
    const cell: Cell = this.#cell = { request, running: true, interrupted: false, errors: [] };
    const { content } = await this.deno.forward("shell", request);
    const flushed = this.deno.published(({ header }) => header.msg_type === FLUSHED);
    try {
      await this.#runSilently(`globalThis[Symbol.for("${AFTER_CELL}")](${cell.interrupted})`);
      await flushed;
    } catch (error) {
      console.error(`The cell's output may be incomplete: ${error}`);
    }
    cell.running = false;

    const failed = content.status !== "ok";
    const errors = failed && cell.interrupted ? [INTERRUPTED] : cell.errors;
    if (failed && errors.length === 0) {
      const syntax = await describeSyntaxError(String(request.content.code));
      const [ename, evalue] = syntax ? ["SyntaxError", syntax] : [content.ename, content.evalue];
      errors.push({ ename, evalue, traceback: [`${ename}: ${evalue}`] });
    }
    for (const error of errors) this.#announce("error", error, request.header);
    return errors.length ? { ...content, ...errors[0], status: "error" } : content;
  }

  async #onControl(peer: Peer, request: Message): Promise<void> {
    const type = request.header.msg_type;
    if (type === "interrupt_request") {
      this.interrupt();
      this.#reply(peer, request, { status: "ok" });
    } else if (type === "shutdown_request") {
      await this.#reply(peer, request, { status: "ok", restart: request.content.restart === true });
      this.shutDown();
    } else this.#pass("control", peer, request);
  }

  /**
   * Asks the session to stop its work. Deno's own interrupt cuts off whatever code runs next, so it is used only
   * while the session is too busy to hear, when that code is the cell's.
   */
  async interrupt(): Promise<void> {
    const cell = this.#cell, flag = join(this.folder, INTERRUPT_FILE);
    for (let round = 0; cell?.running && round < INTERRUPT_ROUNDS; round++) {
      cell.interrupted = true;
      Deno.writeTextFileSync(flag, "");
      await sleep(GRACE);
      if (cell.running && existsSync(flag)) await this.deno.request("control", "interrupt_request", {});
    }
  }
}

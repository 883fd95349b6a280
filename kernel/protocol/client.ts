import { type Connection, type Content, type Message, Session } from "./messages.ts";
import { Peer } from "./zmtp.ts";

/** The shell, control and output channels of a kernel, from the client's side. */
export class Client {
  readonly #replies = new Map<string, (reply: Message) => void>();
  readonly #watchers = new Set<(message: Message) => void>();

  private constructor(
    readonly session: Session,
    private readonly peers: Record<"shell" | "control" | "iopub", Peer>,
    private readonly signal: AbortSignal,
  ) {
    for (const channel of [peers.shell, peers.control]) {
      session.listen(channel, (reply) => this.#replies.get(reply.parent.msg_id!)?.(reply));
    }
    session.listen(peers.iopub, (message) => this.#watchers.forEach((watch) => watch(message)));
  }

  /** Resolves once the kernel answers and its output arrives. `signal` ends every wait, and should say why. */
  static async connect(connection: Connection, signal: AbortSignal): Promise<Client> {
    const host = { "0.0.0.0": "127.0.0.1", "::": "::1" }[connection.ip] ?? connection.ip;
    const iopub = await Peer.connect(host, connection.iopub_port, "SUB", signal);
    const shell = await Peer.connect(host, connection.shell_port, "DEALER", signal);
    const control = await Peer.connect(host, connection.control_port, "DEALER", signal);
    const client = new Client(new Session(connection.key), { shell, control, iopub }, signal);
    // A subscription takes effect a little after it is sent, and what is published before then is lost.
    let heard = false;
    const stop = client.watch(() => heard = true);
    while (!heard) await client.request("shell", "kernel_info_request", {});
    stop();
    return client;
  }

  #wait<Value>(start: (resolve: (value: Value) => void) => void): Promise<Value> {
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(this.signal.reason);
      if (this.signal.aborted) return abort();
      this.signal.addEventListener("abort", abort, { once: true });
      start((value) => {
        this.signal.removeEventListener("abort", abort);
        resolve(value);
      });
    });
  }

  /** Shows each published message to `watcher`. Returns the function that ends this. */
  watch(watcher: (message: Message) => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** The next published message that passes the test. */
  published(test: (message: Message) => boolean): Promise<Message> {
    return this.#wait((resolve) => {
      const stop = this.watch((message) => {
        if (!test(message)) return;
        stop();
        resolve(message);
      });
    });
  }

  /** Sends a message that has no reply. */
  post(channel: "shell" | "control", message: Message): void {
    this.peers[channel].send(this.session.encode(message));
  }

  /** Sends a message, and resolves to its reply. */
  forward(channel: "shell" | "control", message: Message): Promise<Message> {
    return this.#wait((resolve) => {
      this.#replies.set(message.header.msg_id, (reply) => {
        this.#replies.delete(message.header.msg_id);
        resolve(reply);
      });
      this.post(channel, message);
    });
  }

  request(channel: "shell" | "control", type: string, content: Content): Promise<Message> {
    return this.forward(channel, this.session.message(type, content));
  }

  close(): void {
    for (const peer of Object.values(this.peers)) peer.close();
  }
}

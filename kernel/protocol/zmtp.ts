/** ZMTP 3.0 with the NULL mechanism (ZeroMQ RFC 23): as much of ZeroMQ as Jupyter uses. */
import { Buffer } from "node:buffer";

export type SocketType = "DEALER" | "ROUTER" | "PUB" | "SUB";

const MORE = 1, LONG = 2, COMMAND = 4;
const GREETING_SIZE = 64;
/** A longer frame means that the peer does not speak this protocol. */
const LONGEST_FRAME = 2 ** 30;

function frame(body: Uint8Array, flags: number): Uint8Array[] {
  if (body.length < 256) return [Uint8Array.of(flags, body.length), body];
  const head = Buffer.alloc(9, flags | LONG);
  head.writeBigUInt64BE(BigInt(body.length), 1);
  return [head, body];
}

/** One peer, to which whole messages go in the order in which they were sent. */
export class Peer {
  #writing: Promise<void> = Promise.resolve();
  readonly #buffer = new Uint8Array(1 << 16);
  #unread = this.#buffer.subarray(0, 0);

  private constructor(private readonly connection: Deno.TcpConn) {}

  static async greet(connection: Deno.TcpConn, type: SocketType): Promise<Peer> {
    connection.setNoDelay(true);
    const peer = new Peer(connection), greeting = Buffer.alloc(GREETING_SIZE);
    greeting.write("\xff\0\0\0\0\0\0\0\0\x7f\x03\0NULL", "latin1");
    const ready = Buffer.from(
      `\x05READY\x0bSocket-Type\0\0\0${String.fromCharCode(type.length)}${type}`,
      "latin1",
    );
    peer.#write([greeting, ...frame(ready, COMMAND)]);
    try {
      if ((await peer.#read(GREETING_SIZE))[0] !== 0xff) throw new Error("The peer does not speak ZMTP.");
    } catch (error) {
      peer.close();
      throw error;
    }
    if (type === "SUB") peer.send([Uint8Array.of(1)]);
    return peer;
  }

  /** Connects as soon as the port opens, unless `signal` is aborted first. */
  static async connect(hostname: string, port: number, type: SocketType, signal: AbortSignal): Promise<Peer> {
    for (;; await new Promise((retry) => setTimeout(retry, 5))) {
      signal.throwIfAborted();
      try {
        return await Peer.greet(await Deno.connect({ hostname, port }), type);
      } catch (error) {
        if (!(error instanceof Deno.errors.ConnectionRefused)) throw error;
      }
    }
  }

  async #read(size: number): Promise<Buffer> {
    const parts: Uint8Array[] = [];
    for (let missing = size; missing > 0;) {
      if (this.#unread.length === 0) {
        const count = await this.connection.read(this.#buffer);
        if (count === null) throw new Error("The peer closed the connection.");
        this.#unread = this.#buffer.subarray(0, count);
      }
      const part = this.#unread.slice(0, missing);
      this.#unread = this.#unread.subarray(part.length);
      missing -= part.length;
      parts.push(part);
    }
    return Buffer.concat(parts);
  }

  #write(parts: Uint8Array[]): Promise<void> {
    const bytes = Buffer.concat(parts);
    return this.#writing = this.#writing.then(async () => {
      for (let written = 0; written < bytes.length;) {
        written += await this.connection.write(bytes.subarray(written));
      }
    }).catch(() => this.close());
  }

  /** Resolves once the message is written, or the peer is gone. */
  send(frames: Uint8Array[]): Promise<void> {
    return this.#write(frames.flatMap((body, n) => frame(body, n < frames.length - 1 ? MORE : 0)));
  }

  /** The messages, until the connection ends. */
  async *messages(): AsyncGenerator<Uint8Array[]> {
    try {
      for (let frames: Uint8Array[] = [];;) {
        const [flags] = await this.#read(1);
        const size = flags & LONG
          ? Number((await this.#read(8)).readBigUInt64BE())
          : (await this.#read(1))[0];
        if (size > LONGEST_FRAME) return;
        const body = await this.#read(size);
        if (flags & COMMAND) continue;
        frames.push(body);
        if (flags & MORE) continue;
        yield frames;
        frames = [];
      }
    } catch {
      // A closed connection is how every stream of messages ends.
    } finally {
      this.close();
    }
  }

  close(): void {
    try {
      this.connection.close();
    } catch {
      // It was closed already.
    }
  }
}

/** Hands each peer that connects to `serve`. */
export async function acceptPeers(
  listener: Deno.TcpListener,
  type: SocketType,
  serve: (peer: Peer) => unknown,
): Promise<void> {
  for await (const connection of listener) Peer.greet(connection, type).then(serve, () => {});
}

/** Ports that are free now. */
export function freePorts(hostname: string, count: number, except: number[] = []): number[] {
  const listeners = Array.from({ length: count + except.length }, () => Deno.listen({ hostname, port: 0 }));
  const ports = listeners.map(({ addr }) => addr.port).filter((port) => !except.includes(port));
  for (const listener of listeners) listener.close();
  return ports.slice(0, count);
}

/** Jupyter's messages, version 5.3, and their signatures. */
import { Buffer } from "node:buffer";
import { createHmac, timingSafeEqual } from "node:crypto";
import type { Peer } from "./zmtp.ts";

/** What a connection file holds. */
export interface Connection {
  transport: string;
  ip: string;
  key: string;
  signature_scheme: string;
  shell_port: number;
  control_port: number;
  iopub_port: number;
  stdin_port: number;
  hb_port: number;
}

export interface Header {
  msg_id: string;
  msg_type: string;
  session: string;
}

export type Content = Record<string, unknown>;

export interface Message {
  header: Header;
  parent: Partial<Header>;
  metadata: Content;
  content: Content;
  buffers: Uint8Array[];
}

const DELIMITER = Buffer.from("<IDS|MSG>");

/** Makes, signs and verifies the messages of one session. */
export class Session {
  readonly id: string = crypto.randomUUID();

  constructor(private readonly key: string) {}

  #sign(parts: Uint8Array[]): Buffer {
    if (this.key === "") return Buffer.alloc(0);
    return Buffer.from(
      parts.reduce((hmac, part) => hmac.update(part), createHmac("sha256", this.key)).digest("hex"),
    );
  }

  message(type: string, content: Content, parent: Partial<Header> = {}): Message {
    const stamp = { date: new Date().toISOString(), username: "remanence", version: "5.3" };
    const header = { msg_id: crypto.randomUUID(), msg_type: type, session: this.id, ...stamp };
    return { header, parent, metadata: {}, content, buffers: [] };
  }

  encode({ header, parent, metadata, content, buffers }: Message): Uint8Array[] {
    const parts = [header, parent, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [DELIMITER, this.#sign(parts), ...parts, ...buffers];
  }

  /** Undefined for anything but a well-formed message with the right signature. */
  decode(frames: Uint8Array[]): Message | undefined {
    const start = frames.findIndex((frame) => DELIMITER.equals(frame));
    if (start < 0 || frames.length < start + 6) return undefined;
    const [signature, ...rest] = frames.slice(start + 1),
      parts = rest.slice(0, 4),
      expected = this.#sign(parts);
    if (this.key !== "" && (signature.length !== expected.length || !timingSafeEqual(signature, expected))) {
      return undefined;
    }
    try {
      const [header, parent, metadata, content] = parts.map((part) =>
        JSON.parse(new TextDecoder().decode(part)) ?? {}
      );
      return { header, parent, metadata, content, buffers: rest.slice(4) };
    } catch {
      return undefined;
    }
  }

  /** Hands each valid message from a peer to `receive`, until the peer is gone. */
  async listen(peer: Peer, receive: (message: Message) => void): Promise<void> {
    for await (const frames of peer.messages()) {
      const message = this.decode(frames);
      if (message) receive(message);
    }
  }
}

/** Writes a connection file that only its owner can read. */
export function writeConnection(path: string, connection: Connection): void {
  Deno.writeTextFileSync(path, JSON.stringify(connection), { mode: 0o600, createNew: true });
}

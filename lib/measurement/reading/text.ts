/** Bytes to lines, a piece at a time, since a long capture does not fit in one string. */
import { isUtf8 } from "node:buffer";
import { InputError } from "../../numerics/errors.ts";
import { LONGEST_LINE, tooLarge } from "./limits.ts";
import type { Source } from "./options.ts";

const PIECE = 1 << 20;

function detectEncoding(bytes: Uint8Array, place: string): string {
  const [first, second, third, fourth] = bytes;
  if (
    (first === 0xff && second === 0xfe && third === 0 && fourth === 0) ||
    (first === 0 && second === 0 && third === 0xfe)
  ) {
    throw new InputError(`${place} is in UTF-32. Save it as UTF-8.`);
  }
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  const start = bytes.subarray(0, 2000),
    zerosAt = (parity: number): number => start.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) > 0.3 * start.length && Math.min(even, odd) < 0.02 * start.length) {
    return odd > even ? "utf-16le" : "utf-16be";
  }
  if (start.filter((byte) => byte < 9).length > 0.02 * start.length + 4) {
    throw new InputError(
      `${place} is a binary file of an unknown sort. Export it as CSV, xlsx or MATLAB .mat.`,
    );
  }
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** A text file. */
export class Text {
  readonly encoding: string;

  constructor(private readonly bytes: Uint8Array, private readonly source: Source) {
    const { encoding = detectEncoding(bytes, source.place) } = source.options;
    try {
      this.encoding = new TextDecoder(encoding).encoding;
    } catch {
      throw new InputError(
        `${source.place}: the encoding "${encoding}" is unknown. Give one such as "utf-8" or "shift_jis".`,
      );
    }
  }

  /** Calls `visit` with each line and its number. */
  forEachLine(visit: (line: string, number: number) => void): void {
    const decoder = new TextDecoder(this.encoding), { bytes } = this;
    let rest = "", number = 0;
    for (let at = 0; at < bytes.length; at += PIECE) {
      const more = at + PIECE < bytes.length,
        text = rest + decoder.decode(bytes.subarray(at, at + PIECE), { stream: more });
      // A final CR is held back, in case the LF that belongs to it comes next.
      const held = more && text.endsWith("\r") ? "\r" : "",
        lines = splitLines(held ? text.slice(0, -1) : text);
      rest = lines.pop()! + held;
      if (rest.length > LONGEST_LINE) {
        throw tooLarge(this.source.place, "characters in a line", rest.length, LONGEST_LINE);
      }
      for (const line of lines) visit(line, ++number);
    }
    if (rest !== "") visit(rest, ++number);
  }

  /** Lines from the start, the middle and the end. */
  sample(): string[] {
    const { bytes } = this,
      size = 1 << 16,
      lines = (from: number, to: number): string[] =>
        splitLines(new TextDecoder(this.encoding).decode(bytes.subarray(from, to)));
    if (bytes.length <= 4 * size) return lines(0, bytes.length);
    const middle = 2 * Math.floor(bytes.length / 4), end = 2 * Math.floor((bytes.length - size) / 2);
    return [
      ...lines(0, size),
      ...lines(middle, middle + size).slice(1, -1),
      ...lines(end, bytes.length).slice(1),
    ];
  }
}

function splitLines(text: string): string[] {
  const plain = text.includes("\r")
    ? text.replace(/\r\r?\n?/g, (ending) => ending === "\r\r" ? "\n\n" : "\n")
    : text;
  // deno-lint-ignore no-control-regex
  return plain.replace(/[\0\x1a\ufeff]/g, "").split("\n");
}

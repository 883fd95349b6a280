import { Buffer } from "node:buffer";
import { InputError, show } from "../../numerics/errors.ts";

const NEWLINE = 10, SPACE = 32, MINUS = 45, ZERO = 48;

/** Reads the words and numbers of a Gmsh file, as text or binary. */
export class Cursor {
  readonly #bytes: Buffer;
  readonly #view: DataView;
  #at = 0;
  binary = false;
  littleEndian = true;
  /** The length in bytes of a binary count or tag of format 4.1. */
  sizeBytes = 8;
  section = "MeshFormat";

  constructor(bytes: Uint8Array, readonly place: string) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  truncated(): InputError {
    return new InputError(
      `${this.place} is truncated: it ends inside $${this.section}. Copy it again, or write it again from Gmsh.`,
    );
  }

  fault(cause: string): InputError {
    let line = 1;
    for (let k = 0; k < this.#at - 1; k++) if (this.#bytes[k] === NEWLINE) line++;
    return new InputError(
      `${this.place}, ${this.binary ? `byte ${this.#at}` : `line ${line}`}, in $${this.section}: ${cause}. ` +
        "The file is damaged or truncated; write it again from Gmsh.",
    );
  }

  /** Skips white space, and says whether anything is left. */
  hasMore(): boolean {
    const bytes = this.#bytes;
    while (this.#at < bytes.length && bytes[this.#at] <= SPACE) this.#at++;
    return this.#at < bytes.length;
  }

  /** The next line that is not blank. */
  line(): string {
    if (!this.hasMore()) throw this.truncated();
    const from = this.#at, end = this.#bytes.indexOf(NEWLINE, from);
    this.#at = end < 0 ? this.#bytes.length : end + 1;
    return this.#bytes.toString("utf8", from, Math.min(this.#at, from + 1000)).trim();
  }

  /** Passes the end of the section, which must come next unless the section is `skipped`. */
  close(skipped: boolean): void {
    const marker = `$End${this.section}`, end = this.#bytes.indexOf(marker, this.#at);
    if (end < 0) throw this.truncated();
    if (skipped) this.#at = end;
    if (this.line() !== marker) throw this.fault("there is more than the section's count announced");
  }

  #take(length: number): number {
    if (this.#at + length > this.#bytes.length) throw this.truncated();
    return (this.#at += length) - length;
  }

  #text(): number {
    if (!this.hasMore()) throw this.truncated();
    const bytes = this.#bytes, from = this.#at, negative = bytes[from] === MINUS;
    let at = negative ? from + 1 : from, value = 0;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) value = 10 * value + digit;
    const whole = bytes[at] <= SPACE;
    while (bytes[at] > SPACE) at++;
    if ((this.#at = at) === bytes.length) throw this.truncated();
    if (whole) return negative ? -value : value;
    const word = bytes.toString("latin1", from, at);
    if (Number.isFinite(value = Number(word))) return value;
    throw this.fault(
      word[0] === "$" ? "there is less than the count announced" : `${show(word)} is not a number`,
    );
  }

  real(): number {
    return this.binary ? this.#view.getFloat64(this.#take(8), this.littleEndian) : this.#text();
  }

  integer(): number {
    return this.binary ? this.#view.getInt32(this.#take(4), this.littleEndian) : this.#text();
  }

  size(): number {
    if (!this.binary || this.sizeBytes === 4) return this.integer();
    const at = this.#take(8), first = this.#view.getUint32(at, this.littleEndian);
    const second = this.#view.getUint32(at + 4, this.littleEndian);
    return this.littleEndian ? first + 2 ** 32 * second : second + 2 ** 32 * first;
  }

  /** A count of things that each take at least a byte of what is left. */
  count(value: number): number {
    if (!Number.isInteger(value) || value < 0) throw this.fault("a count is not a whole number");
    if (value > this.#bytes.length - this.#at) throw this.truncated();
    return value;
  }
}

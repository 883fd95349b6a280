/** The real numeric arrays of a MATLAB file of version 5 to 7, also inside structures and cells. */
import { inflateSync } from "node:zlib";
import { InputError, messageOf } from "../../numerics/errors.ts";
import { MOST_BYTES, MOST_CELLS, tooLarge } from "./limits.ts";

/** The values lie column by column. */
export interface Variable {
  name: string;
  rows: number;
  values: Float64Array;
}

const MATRIX = 14, COMPRESSED = 15;
const CELL_CLASS = 1,
  STRUCT_CLASS = 2,
  FIRST_NUMERIC_CLASS = 6,
  LAST_NUMERIC_CLASS = 15,
  COMPLEX_FLAG = 0x800;
const NUMBER_TYPES: Record<number, [getter: `get${string}` & keyof DataView, size: number]> = {
  1: ["getInt8", 1],
  2: ["getUint8", 1],
  3: ["getInt16", 2],
  4: ["getUint16", 2],
  5: ["getInt32", 4],
  6: ["getUint32", 4],
  7: ["getFloat32", 4],
  9: ["getFloat64", 8],
  12: ["getBigInt64", 8],
  13: ["getBigUint64", 8],
};

interface Element {
  type: number;
  bytes: Uint8Array;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).replace(/\0.*/s, "");

export function isMatlab(bytes: Uint8Array): boolean {
  return /^MATLAB \d\.\d MAT-file/.test(textOf(bytes.subarray(0, 30)));
}

class Reader {
  readonly variables: Variable[] = [];
  #unpacked = 0;
  #cells = 0;

  constructor(private readonly little: boolean, private readonly place: string) {}

  *elements(bytes: Uint8Array): Generator<Element> {
    for (let at = 0, view = viewOf(bytes); at + 8 <= bytes.length;) {
      // A short element packs its size into the upper half of the tag.
      const tag = view.getUint32(at, this.little), short = tag >>> 16, type = tag & 0xffff;
      const size = short || view.getUint32(at + 4, this.little), start = at + (short ? 4 : 8);
      if (start + size > bytes.length) throw new Error("it ends too soon");
      yield { type, bytes: bytes.subarray(start, start + size) };
      at = short ? at + 8 : start + (type === COMPRESSED ? size : 8 * Math.ceil(size / 8));
    }
  }

  #numbers({ type, bytes }: Element): Float64Array {
    const [getter, size] = NUMBER_TYPES[type], view = viewOf(bytes), count = bytes.length / size;
    if ((this.#cells += count) > MOST_CELLS) throw tooLarge(this.place, "numbers", this.#cells, MOST_CELLS);
    return new Float64Array(count).map((_, i) => Number(view[getter](i * size, this.little)));
  }

  read({ type, bytes }: Element, inherited = ""): void {
    if (type === COMPRESSED) {
      const declared = 8 +
        viewOf(inflateSync(bytes.subarray(0, 512), { finishFlush: 2 })).getUint32(4, this.little);
      if ((this.#unpacked += declared) > MOST_BYTES) {
        throw tooLarge(this.place, "bytes once unpacked", this.#unpacked, MOST_BYTES);
      }
      for (const element of this.elements(inflateSync(bytes, { maxOutputLength: declared + 8 }))) {
        this.read(element);
      }
    }
    if (type !== MATRIX || bytes.length === 0) return;
    const [flags, dimensions, label, ...parts] = this.elements(bytes),
      [word] = this.#numbers(flags),
      kind = word & 0xff;
    if (kind === CELL_CLASS) {
      parts.forEach((part, n) => this.read(part, `${inherited || textOf(label.bytes)} ${n + 1}`));
    } else if (kind === STRUCT_CLASS) {
      const [width] = this.#numbers(parts[0]), names = parts[1].bytes, count = names.length / width;
      parts.slice(2).forEach((part, n) => {
        const field = textOf(names.subarray(width * (n % count), width * (n % count + 1)));
        this.read(part, parts.length - 2 > count ? `${field} ${Math.floor(n / count) + 1}` : field);
      });
    } else if (kind >= FIRST_NUMERIC_CLASS && kind <= LAST_NUMERIC_CLASS && !(word & COMPLEX_FLAG)) {
      this.variables.push({
        name: inherited || textOf(label.bytes),
        rows: this.#numbers(dimensions)[0],
        values: this.#numbers(parts[0]),
      });
    }
  }
}

export function readVariables(bytes: Uint8Array, place: string): Variable[] {
  if (textOf(bytes.subarray(0, 10)) !== "MATLAB 5.0") {
    throw new InputError(`${place} is a MATLAB 7.3 file, which is HDF5. Save it with save(name, "-v7").`);
  }
  const reader = new Reader(bytes[126] === "I".charCodeAt(0), place);
  try {
    for (const element of reader.elements(bytes.subarray(128))) reader.read(element);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${place} is damaged (${messageOf(error)}). Save it again from MATLAB.`);
  }
  return reader.variables;
}

/**
 * Plain data with typed arrays, as one gzipped file: the length of a JSON text in four bytes, that text, and the arrays'
 * bytes, all little-endian. In the text an array is `{ "$": type, "at": byte, "length": count }`.
 */
import { Buffer } from "node:buffer";
import { gunzipSync, gzipSync } from "node:zlib";
import { Complex } from "./complex.ts";
import { InputError, show } from "./errors.ts";
import { writeAtomically } from "./files.ts";

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };

/** Turns objects of some other class into plain data and back. Each gives undefined for what is not its own. */
export interface Codec {
  pack(value: object): unknown;
  unpack(data: unknown): unknown;
}

/** `where` names the value, for messages. */
export function pack(whole: unknown, where: string, codec?: Codec, compressed = true): Uint8Array {
  const blobs: Uint8Array[] = [];
  let at = 0;
  const plain = (value: unknown, path: string, depth = 0): unknown => {
    if (typeof value === "number") {
      return Number.isFinite(value) && !Object.is(value, -0)
        ? value
        : { $: "number", text: Object.is(value, -0) ? "-0" : String(value) };
    }
    if (value === undefined) return { $: "undefined" };
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    const type = Object.keys(ARRAYS).find((name) => value instanceof ARRAYS[name as keyof typeof ARRAYS]);
    if (type) {
      const { buffer, byteOffset, byteLength, length } = value as Float64Array;
      blobs.push(new Uint8Array(buffer, byteOffset, byteLength));
      return { $: type, at: (at += byteLength) - byteLength, length };
    }
    if (value instanceof Complex) return { $: "complex", parts: plain([value.re, value.im], path) };
    if (Array.isArray(value) && depth < 100) {
      return Array.from(value, (entry, n) => plain(entry, `${path}[${n}]`, depth + 1));
    }
    if (typeof value === "object" && Object.getPrototypeOf(value) === Object.prototype && depth < 100) {
      const entries = Object.entries(value).map((
        [key, entry],
      ) => [key, plain(entry, `${path}.${key}`, depth + 1)]);
      return "$" in value ? { $: "object", entries } : Object.fromEntries(entries);
    }
    const data = typeof value === "object" ? codec?.pack(value) : undefined;
    if (data !== undefined) return { $: "coded", data: plain(data, path, depth + 1) };
    throw new InputError(
      `${path} is ${show(value)}, which cannot be stored. Give numbers, strings, arrays and plain objects${
        codec ? ", models or meshes" : ""
      }.`,
    );
  };
  const text = Buffer.from(JSON.stringify(plain(whole, where))), head = Buffer.alloc(4);
  head.writeUInt32LE(text.length);
  const bytes = Buffer.concat([head, text, ...blobs]);
  return compressed ? gzipSync(bytes, { level: 1 }) : bytes;
}

export function unpack(bytes: Uint8Array, codec?: Codec): unknown {
  const whole = gunzipSync(bytes), start = 4 + whole.readUInt32LE(0);
  const revive = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(revive);
    const { $: type, at, length, text, parts, entries, data } = value as Record<string, never>;
    if (type === undefined || type === "object") {
      return Object.fromEntries(
        (type ? entries as [string, unknown][] : Object.entries(value)).map((
          [key, entry],
        ) => [key, revive(entry)]),
      );
    }
    if (type === "undefined") return undefined;
    if (type === "number") return Number(text);
    if (type === "complex") return new Complex(...revive(parts) as [number, number]);
    if (type === "coded") return codec?.unpack(revive(data));
    const array = new ARRAYS[type as keyof typeof ARRAYS](length as number);
    new Uint8Array(array.buffer).set(whole.subarray(start + at, start + at + array.byteLength));
    return array;
  };
  return revive(JSON.parse(whole.toString("utf8", 4, start)));
}

/** A kind of file, and the version that this release writes. */
export interface Format {
  format: string;
  version: number;
}

export function writeArchive(
  path: string,
  format: Format,
  content: object,
  place: string,
  codec?: Codec,
): void {
  writeAtomically(path, pack({ ...format, ...content }, `${place}: the content`, codec), place);
}

/** `place` names the file. */
export function openArchive<Content>(
  bytes: Uint8Array,
  { format, version }: Format,
  place: string,
  codec?: Codec,
): Content {
  let stored;
  try {
    stored = unpack(bytes, codec) as Format | undefined;
  } catch (error) {
    throw new InputError(
      `${place} is damaged, cut short, or no ${format} file. Copy it again, or make it anew.`,
      { cause: error },
    );
  }
  if (stored?.format !== format) {
    throw new InputError(`${place} is a ${stored?.format} file. Give a ${format} file.`);
  }
  if (Number.isInteger(stored.version) && stored.version >= 1 && stored.version <= version) {
    return stored as Content;
  }
  throw new InputError(
    `${place} has format version ${show(stored.version)}, and this release reads up to version ${version}. ` +
      "Update Remanence if a newer release wrote it.",
  );
}

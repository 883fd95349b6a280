/** The largest inputs that the readers take. Up to these, time and memory grow in proportion to the size. */
import { InputError } from "../../numerics/errors.ts";
import { readBytes } from "../../numerics/files.ts";

/** Bytes in a file, or in the unpacked variables of a MATLAB file: some fifty million rows of a capture. */
export const MOST_BYTES = 2e9;
/** Bytes in an unpacked workbook, whose sheets end at about a million rows. */
export const MOST_WORKBOOK_BYTES = 5e8;
/** Cells in a sheet, with the empty ones that lie left of a full one. */
export const MOST_WORKBOOK_CELLS = 5e7;
/** Numbers in all the tables of a file. */
export const MOST_CELLS = 3e8;
/** Characters in one line. */
export const LONGEST_LINE = 2e7;

export function tooLarge(place: string, what: string, size: number, limit: number): InputError {
  const millions = (count: number): string => `${Math.ceil(count / 1e6)} million`;
  return new InputError(
    `${place} is too large: ${millions(size)} ${what}, and the limit is ${
      millions(limit)
    }. Split it, or export less.`,
  );
}

export async function readLimited(path: string, caller: string): Promise<Uint8Array> {
  const stat = await Deno.stat(path).catch(() => undefined);
  if (stat?.isDirectory) throw new InputError(`${caller}: ${path} is a folder. Name a file in it.`);
  if (stat && stat.size > MOST_BYTES) throw tooLarge(`${caller}: ${path}`, "bytes", stat.size, MOST_BYTES);
  return readBytes(path, caller);
}

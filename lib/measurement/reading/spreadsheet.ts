import { Buffer } from "node:buffer";
import { inflateRawSync } from "node:zlib";
import type * as XLSX from "npm:@e965/xlsx@0.20.3";
import { suggest } from "../../numerics/arguments.ts";
import { InputError, messageOf } from "../../numerics/errors.ts";
import { BlockFinder, type Cell } from "./block_finder.ts";
import type { Block } from "./blocks.ts";
import { MOST_WORKBOOK_BYTES, MOST_WORKBOOK_CELLS, tooLarge } from "./limits.ts";
import { detectDecimal } from "./numbers.ts";
import type { Source } from "./options.ts";

const startsWith = (bytes: Uint8Array, ...magic: number[]): boolean =>
  magic.every((byte, i) => bytes[i] === byte);
const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, 0x50, 0x4b, 3, 4);

export function isWorkbook(bytes: Uint8Array): boolean {
  return isZip(bytes) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0);
}

/** Refuses an archive that says it unpacks to more than the limit, or that unpacks to more than it says. */
function checkUnpackedSize(zip: Buffer, place: string): void {
  const end = zip.lastIndexOf("PK\x05\x06"),
    entries: { size: number; packed: Buffer; deflated: boolean }[] = [];
  if (end < 0) throw new Error("its end is missing");
  for (let n = zip.readUInt16LE(end + 10), at = zip.readUInt32LE(end + 16); n > 0; n--) {
    const local = zip.readUInt32LE(at + 42),
      start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const packed = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    entries.push({ size: zip.readUInt32LE(at + 24), packed, deflated: zip.readUInt16LE(at + 10) === 8 });
    at += 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  if (total > MOST_WORKBOOK_BYTES) throw tooLarge(place, "bytes once unpacked", total, MOST_WORKBOOK_BYTES);
  for (const { size, packed, deflated } of entries) {
    if (deflated && packed.length > 0) inflateRawSync(packed, { maxOutputLength: size + 1 });
  }
}

function toCell(cell: XLSX.CellObject | undefined): Cell {
  if (cell?.t === "n") return cell.v as number;
  if (cell?.t === "e") return "#N/A";
  return cell?.v === undefined ? cell?.f ? `=${cell.f}` : "" : String(cell.v);
}

/** The tables in the sheets of a workbook. Hidden sheets are passed over unless one is named. */
export async function readWorkbook(bytes: Uint8Array, { place, options }: Source): Promise<Block[]> {
  const { read } = await import("npm:@e965/xlsx@0.20.3");
  let book: XLSX.WorkBook;
  try {
    if (isZip(bytes)) checkUnpackedSize(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), place);
    book = read(bytes, { dense: true, cellText: false, cellHTML: false, sheetStubs: true });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${place} is damaged, locked or no workbook (${messageOf(error)}). Save it again as xlsx or CSV.`,
    );
  }
  const { sheet } = options;
  if (sheet !== undefined && !book.SheetNames.includes(sheet)) {
    throw new InputError(`${place} has no sheet "${sheet}". ${suggest(String(sheet), book.SheetNames)}`);
  }
  const names = sheet ? [sheet] : book.SheetNames.filter((_, n) => !book.Workbook?.Sheets?.[n]?.Hidden);
  return names.flatMap((name) => {
    const rows: (XLSX.CellObject[] | undefined)[] = book.Sheets[name]?.["!data"] ?? [];
    const spanned = rows.reduce((count, row) => count + (row?.length ?? 0), 0);
    if (spanned > MOST_WORKBOOK_CELLS) {
      throw tooLarge(place, `cells up to the last column of sheet "${name}"`, spanned, MOST_WORKBOOK_CELLS);
    }
    const texts = rows.slice(0, 5000).flatMap((row) =>
      (row ?? []).flatMap((cell) => cell?.t === "s" ? String(cell.v) : [])
    );
    const finder = new BlockFinder(options.decimal ?? detectDecimal(texts), place, name);
    for (let n = 0; n < rows.length; n++) {
      const cells = Array.from(rows[n] ?? [], toCell);
      finder.add(cells, cells.join("\t"), n + 1);
    }
    return finder.finish();
  });
}

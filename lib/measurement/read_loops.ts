// @ts-types="npm:@types/papaparse@5.5.3"
import Papa from "npm:papaparse@5.7.2";
import { InputError, show } from "../numerics/errors.ts";
import { readBytes, readPath } from "../numerics/files.ts";
import { Loop } from "./loop.ts";

const COLUMN_NAMES = {
  h: /^h([ _]*[([]?a(\/|_per_)m[)\]]?)?$/i,
  b: /^b([ _]*[([]?t[)\]]?)?$/i,
  loop: /^loop$/i,
};

/**
 * The loops in a CSV file, in the file's order. It has columns H in A/m and B in T, and optionally `loop`.
 *
 * @example
 * ```ts
 * await Deno.writeTextFile("loop.csv", "H,B\n100,1\n0,0.4\n-100,-1\n0,-0.4\n");
 * const [loop] = await readLoops("loop.csv");
 * ```
 */
export async function readLoops(path: string | URL): Promise<Loop[]> {
  const file = readPath(path, "readLoops"), place = `readLoops: ${file}`;
  const [header = [], ...rows] =
    Papa.parse<string[]>(new TextDecoder().decode(await readBytes(file, "readLoops"))).data;
  const [h, b, loop] = Object.values(COLUMN_NAMES).map((name) =>
    header.findIndex((cell) => name.test(cell.trim()))
  );
  if (h < 0 || b < 0) {
    throw new InputError(`${place}: the header is ${show(header)}. Name the columns H (A/m) and B (T).`);
  }
  const groups = Map.groupBy(rows.entries().filter(([, row]) => row.join("").trim()), ([, row]) => row[loop]);
  return Array.from(groups, ([label, members]) => {
    const column = (index: number): number[] =>
      members.map(([line, row]) => {
        if (row[index]?.trim() && Number.isFinite(Number(row[index]))) return Number(row[index]);
        throw new InputError(
          `${place}, line ${line + 2}: ${header[index]} is ${show(row[index])}. Give a number.`,
        );
      });
    return new Loop({ h: column(h), b: column(b), label: label && `loop ${label}` }, place);
  });
}

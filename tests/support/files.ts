/** Synthetic data, and writers of the layouts that the readers take. */
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import * as XLSX from "npm:@e965/xlsx@0.20.3";
import { preset, readLoops, steadyLoop } from "../../mod.ts";
import { assertEquals } from "@std/assert";
import { assertAllClose } from "./checks.ts";
import { quietly, scratch } from "./environment.ts";

export const OERSTED = 1000 / (4 * Math.PI);

/** Two loops of 40 and 60 samples, rounded as a file would hold them. */
export const LOOPS = [[300, 40], [2500, 60]].map(([hPeak, samples]) => {
  const { h, b } = steadyLoop(preset("FeSi"), { hPeak, samples });
  return {
    h: Array.from(h, (value) => Number(value.toFixed(2))),
    b: Array.from(b, (value) => Number(value.toFixed(5))),
  };
});

export const rowsOf = ({ h, b }) => h.map((value, i) => [value, b[i]]);
export const COUNTED = LOOPS.flatMap((loop, n) => rowsOf(loop).map((row) => [n + 1, ...row]));
export const lines = (rows, delimiter = ",", ending = "\n") =>
  rows.map((row) => row.join(delimiter) + ending).join("");

/** What a reader makes of some content. */
export async function reading(content, options = {}, reader = readLoops) {
  using folder = scratch();
  return await quietly(() => reader(folder.write("data.txt", content), options));
}

export function assertLoops(actual, expected = LOOPS, share = 1e-9, message = "") {
  assertEquals(actual.length, expected.length, message);
  expected.forEach(({ h, b }, n) => {
    assertAllClose(actual[n].h, h, share, message);
    assertAllClose(actual[n].b, b, share, message);
  });
}

export function workbook(sheets) {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  }
  return new Uint8Array(XLSX.write(book, { type: "array", bookType: "xlsx", compression: true }));
}

/** A MATLAB file of version 7. Each variable is a list of columns. */
export function matlab(variables) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const element = (type, bytes) =>
    Buffer.concat([words(type, bytes.length), bytes, Buffer.alloc(type === 15 ? 0 : -bytes.length & 7)]);
  const matrix = ([name, columns]) =>
    element(
      14,
      Buffer.concat([
        element(6, words(6, 0)),
        element(5, words(columns[0].length, columns.length)),
        element(1, Buffer.from(name)),
        element(9, Buffer.from(Float64Array.from(columns.flat()).buffer)),
      ]),
    );
  const header = Buffer.from(`${"MATLAB 5.0 MAT-file, synthetic".padEnd(124)}\0\x01IM`, "latin1");
  return Buffer.concat([
    header,
    ...Object.entries(variables).map((variable) => element(15, deflateSync(matrix(variable)))),
  ]);
}

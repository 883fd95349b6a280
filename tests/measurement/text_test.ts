import { Buffer } from "node:buffer";
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { InputError, MU0, readLoops, readMeasurement, seededRandom } from "../../mod.ts";
import { quietly, scratch, withWarnings } from "../support/environment.ts";
import { assertLoops, COUNTED, lines, LOOPS, OERSTED, reading, rowsOf } from "../support/files.ts";

const HEADER = ["loop", "H (A/m)", "B (T)"], TABLE = [HEADER, ...COUNTED], CLEAN = lines(TABLE);
const withCommas = (rows) => rows.map((row) => row.map((cell) => String(cell).replace(".", ",")));
const spelt = (write) => [HEADER, ...COUNTED.map(([n, h, b]) => [n, write(h), write(b)])];

const SAME_AS_CLEAN = {
  "commas": CLEAN,
  "tabs and CRLF": lines(TABLE, "\t", "\r\n"),
  "CR alone": lines(TABLE, ",", "\r"),
  "spaces": lines(TABLE, "   "),
  "single spaces": lines(TABLE, " "),
  "commas with spaces": lines(TABLE, ", "),
  "semicolons and decimal commas": lines(withCommas(TABLE), ";"),
  "tabs and decimal commas": lines(withCommas(TABLE), "\t"),
  "spaces and decimal commas": lines(withCommas(TABLE), " "),
  "quoted decimal commas": lines(withCommas(TABLE).map((row) => row.map((cell) => `"${cell}"`))),
  "German thousands": lines(
    spelt((value) => value.toLocaleString("de-DE", { maximumFractionDigits: 5 })),
    ";",
  ),
  "English thousands": lines(
    spelt((value) => `"${value.toLocaleString("en-US", { maximumFractionDigits: 5 })}"`),
  ),
  "French thousands": lines(
    spelt((value) => value.toLocaleString("fr-FR", { maximumFractionDigits: 5 })),
    ";",
  ),
  "typographic minus": CLEAN.replaceAll("-", "−"),
  "Fortran exponents": lines(spelt((value) => value.toExponential(7).replace("e", "D"))),
  "numbers stored as text": lines(spelt((value) => `'${value}`)),
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "UTF-16 big-endian without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
  "Latin-1": Buffer.from(`Prüfling bei 23 °C\n${CLEAN}`, "latin1"),
  "titles and settings": `Epstein frame, 2026\nOperator: "A. N.\nThickness;0.5;mm\n\n${CLEAN}\nEnd of file\n`,
  "Excel's sep line": `sep=;\n${lines(TABLE, ";")}`,
  "blank rows everywhere": lines(TABLE, ",", "\n,,\n\n"),
  "a commented header and comments": `# ${lines(TABLE.toSpliced(20, 0, ["# range changed"]))}`,
  "a repeated header": lines(TABLE.toSpliced(25, 0, HEADER)),
  "a remark in mid-table": lines(TABLE.toSpliced(25, 0, ["operator paused"])),
  "a row of units": lines([["loop", "H", "B"], ["", "[A/m]", "[T]"], ...COUNTED]),
  "other columns in another order": lines([
    ["B_T", "temperature (K)", "H_A_per_m", "Loop No."],
    ...COUNTED.map(([n, h, b]) => [b, 295, h, n]),
  ]),
  "a loop number only in its first row": lines(
    TABLE.map((row, i) => row[0] === TABLE[i - 1]?.[0] ? row.with(0, "") : row),
  ),
  "no loop column": lines([["H", "B"], ...LOOPS.flatMap(rowsOf)]),
  "blank lines between loops": `H,B\n${LOOPS.map((loop) => lines(rowsOf(loop))).join("\n")}`,
  "no header": lines(COUNTED),
  "labelled blocks with counts": `  2\n${
    LOOPS.map((loop, n) =>
      `Bmax=${n + 1} (T)  direction=0°\n  ${loop.h.length}\n${lines(rowsOf(loop), "  ")}`
    ).join("")
  }`,
  "blocks under their own headers": LOOPS.map((loop, n) =>
    `Loop ${n + 1}\nH [A/m] B [T]\n${lines(rowsOf(loop), " ")}`
  ).join(""),
  "loops side by side": lines([
    ["small", "", "large", ""],
    ["H/(A/m)", "B/T", "H/(A/m)", "B/T"],
    ...rowsOf(LOOPS[1]).map((row, i) => [...rowsOf(LOOPS[0])[i] ?? ["", ""], ...row]),
  ]),
};

for (const [name, content] of Object.entries(SAME_AS_CLEAN)) {
  Deno.test(`text with ${name} reads as the clean file does`, async () =>
    assertLoops(await reading(content)));
}

Deno.test("B, J, M and moment are told apart, in SI, prefixed and cgs units", async () => {
  const j = (h, b) => b - MU0 * h, same = (h) => h, volume = 2e-9, density = 7650;
  const layouts = [
    ["H (Oe)", (h) => h / OERSTED, "B (kG)", (_, b) => 10 * b],
    ["H [kA/m]", (h) => h / 1000, "B [mT]", (_, b) => 1000 * b],
    ["Field strength in A/cm", (h) => h / 100, "Induction in gauss", (_, b) => 1e4 * b],
    ["H (A m⁻¹)", same, "J (T)", j],
    ["µ0H (mT)", (h) => 1000 * MU0 * h, "µ0M (T)", j],
    ["Field (T)", (h) => MU0 * h, "M (kA/m)", (h, b) => j(h, b) / MU0 / 1000],
    ["H/kOe", (h) => h / OERSTED / 1000, "4πM (G)", (h, b) => 1e4 * j(h, b)],
    ["H_Oe", (h) => h / OERSTED, "M (emu/cm³)", (h, b) => j(h, b) / MU0 / 1000],
    ["H (MA/m)", (h) => h / 1e6, "Moment (memu)", (h, b) => 1e6 * volume * j(h, b) / MU0],
    ["H (A/m)", same, "m (A·m²)", (h, b) => volume * j(h, b) / MU0],
    ["H (A/m)", same, "M (emu/g)", (h, b) => j(h, b) / MU0 / density],
  ];
  for (const [field, toField, response, toResponse] of layouts) {
    const rows = rowsOf(LOOPS[1]).map(([h, b]) => [toField(h), toResponse(h, b)]);
    assertLoops(
      await reading(lines([[field, response], ...rows]), { volume, density }),
      [LOOPS[1]],
      1e-9,
      `${field} ${response}`,
    );
  }
});

Deno.test("what is ambiguous names its cause and the option that settles it", async () => {
  const scaled = (toH, toB) => rowsOf(LOOPS[1]).map(([h, b]) => [toH(h), toB(b)]), same = (value) => value;
  const cases = [
    [lines([["H", "B"], ...scaled(same, (b) => 1000 * b)]), "too large for tesla", { units: { b: "mT" } }],
    [lines([["H (A/m)", "B (furlong)"], ...scaled(same, same)]), 'unknown unit "furlong"', {
      units: { b: "T" },
    }],
    [lines([["H (ma/m)", "B (T)"], ...scaled((h) => h / 1e6, same)]), "{ units: { h:", {
      units: { h: "MA/m" },
    }],
    [lines([["x", "y"], ...scaled(same, same)]), "{ columns:", { columns: { x: "H (A/m)", y: "B (T)" } }],
    [lines(scaled((h) => h / 1000, same)), "{ columns:", { columns: ["H (kA/m)", "B (T)"] }],
  ];
  for (const [content, message, options] of cases) {
    await assertRejects(() => reading(content), InputError, message);
    assertLoops(await reading(content, options), [LOOPS[1]], 1e-9, message);
  }
  const marks = "H\tB (mT)\n1,500\t1,200\n0\t400\n-1,500\t-1,200\n0\t-400\n";
  await assertRejects(() => reading(marks), InputError, "{ decimal:");
  assertEquals([
    (await reading(marks, { decimal: "." }))[0].hPeak,
    (await reading(marks, { decimal: "," }))[0].hPeak,
  ], [1500, 1.5]);
  await assertRejects(() => reading(lines([["H (Oe)", "M (G)"], ...scaled(same, same)])), InputError, "4πM");
  await assertRejects(
    () => reading(lines(withCommas([["H", "B"], ...scaled((h) => h + 0.001, same)]))),
    InputError,
    "semicolons",
  );
  await assertRejects(
    () => reading(lines([["H", "B"], ...rowsOf(LOOPS[1]).sort((p, q) => p[0] - q[0])])),
    InputError,
    "sorted by H",
  );
});

Deno.test("rows with a missing value are dropped and counted aloud", async () => {
  using folder = scratch();
  const file = folder.write(
    "gaps.csv",
    lines(TABLE.with(3, [1, "", 0.5]).with(7, [1, 20, "NaN"]).with(50, ["#N/A", "#N/A", "#N/A"])),
  );
  const { result, warnings } = await withWarnings(() => readLoops(file));
  assertEquals(result.map(({ h }) => h.length), [38, 59]);
  assertStringIncludes(warnings, "3 rows with a missing value dropped");
  assertEquals((await readMeasurement(file)).droppedRows, 3);
});

Deno.test("a cell that is no number stops the reader at its line, even in the first row", async () => {
  for (const [line, cell] of [[2, "about 300"], [2, "(300)"], [9, "1O0"], [9, "0x10"], [12, "1.2.3"]]) {
    const content = lines([["H", "B"], ...rowsOf(LOOPS[0]).with(line - 2, [cell, 0.5])]);
    await assertRejects(() => reading(content), InputError, `line ${line}: "H" is "${cell}"`);
    assertEquals((await reading(content, { skipBadRows: true }))[0].h.length, 39);
  }
});

Deno.test("what is no data file is refused, and a huge one at once", async () => {
  using folder = scratch();
  await assertRejects(() => reading(""), InputError, "no table of numbers");
  await assertRejects(
    () => reading(Uint8Array.from({ length: 999 }, (_, i) => i * i % 7)),
    InputError,
    "binary",
  );
  await assertRejects(() => readLoops(folder.path), InputError, "is a folder");
  await assertRejects(() => readLoops(folder.file("none.csv")), InputError, "no such file");
  await assertRejects(() => reading(CLEAN, { unit: {} }), InputError, 'Did you mean "units"?');
  Deno.truncateSync(folder.write("huge.csv", CLEAN), 2.1e9);
  await assertRejects(() => readLoops(folder.file("huge.csv")), InputError, "too large");
});

Deno.test("no damage to a file crashes the reader or yields NaN", async () => {
  using folder = scratch();
  const random = seededRandom(3), pick = (count) => Math.floor(random.uniform(0, count));
  const sources = Object.values(SAME_AS_CLEAN).filter((content) => typeof content === "string");
  let read = 0;
  for (let trial = 0; trial < 400; trial++) {
    let text = sources[pick(sources.length)];
    for (let n = pick(4); n >= 0; n--) {
      const at = pick(trial % 2 ? 80 : text.length);
      text = text.slice(0, at) + ['"', "\n", ",", ";", "x", "-", "1e999", "\t", " ", "(", ""][pick(11)] +
        text.slice(at + (trial % 7 ? pick(3) : pick(3000)));
    }
    try {
      const loops = await quietly(() => readLoops(folder.write("damaged.csv", text)));
      assert(loops.every(({ h, b }) => [...h, ...b].every(Number.isFinite)));
      read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(text.slice(0, 300), { cause: error });
    }
  }
  assert(read > 0 && read < 400, `${read}`);
});

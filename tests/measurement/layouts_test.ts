import { Buffer } from "node:buffer";
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  InputError,
  inspect,
  MU0,
  plot,
  preset,
  readLoops,
  readLosses,
  readMeasurement,
  seededRandom,
  simulate,
  sine,
  toLoops,
} from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import {
  hasPythonModule,
  PYTHON,
  quietly,
  run,
  scratch,
  testNeeding,
  withWarnings,
} from "../support/environment.ts";
import {
  assertLoops,
  COUNTED,
  lines,
  LOOPS,
  matlab,
  OERSTED,
  reading,
  rowsOf,
  workbook,
} from "../support/files.ts";
import { gaussian, reversalCurvesOf } from "../support/models.ts";

const [, MAJOR] = LOOPS, VOLUME = 1e-8;
const momentOf = (h, b) => VOLUME * (b / MU0 - h);
const areaOf = ({ h, b }) =>
  h.reduce((area, value, i) => area + (value + h.at(i - 1)) * (b[i] - b.at(i - 1)) / 2, 0);

Deno.test("a workbook is read through titles, text cells and other sheets", async () => {
  const rows = [
    ["Synthetic loops"],
    [],
    [null, "loop", "H (A/m)", "B (T)"],
    ...COUNTED.map(([n, h, b]) => [null, n, h, String(b).replace(".", ",")]),
  ];
  assertLoops(await reading(workbook({ Notes: [["nothing here"]], Data: rows })));
  await assertRejects(
    () => reading(workbook({ Data: rows }), { sheet: "data" }),
    InputError,
    'Did you mean "Data"?',
  );
  await assertRejects(() => reading(workbook({ Data: rows }).slice(0, 900)), InputError, "damaged");
});

Deno.test("a workbook that unpacks to too much is refused, whatever it claims", async () => {
  for (const [claimed, message] of [[3e9, "too large"], [10, "damaged"]]) {
    const bytes = Buffer.from(workbook({ Data: COUNTED }));
    bytes.writeUInt32LE(claimed, bytes.indexOf("PK\x01\x02") + 24);
    await assertRejects(() => reading(bytes), InputError, message);
  }
});

Deno.test("MATLAB files give vectors, matrices, and a pair of files", async () => {
  const twice = [MAJOR, MAJOR], columns = (field) => twice.map((loop) => loop[field]);
  assertLoops(await reading(matlab({ H: [MAJOR.h], B: [MAJOR.b], gain: [[2]] })), [MAJOR]);
  assertLoops(await reading(matlab({ data: [MAJOR.h, MAJOR.b] })), [MAJOR]);
  assertLoops(await reading(matlab({ H_Oe: MAJOR.h.map((h) => [h / OERSTED]), B_T: [MAJOR.b] })), [MAJOR]);
  using folder = scratch();
  folder.write("H_steel.mat", matlab({ x: columns("h") }));
  assertLoops(
    await quietly(() => readLoops(folder.write("B_steel.mat", matlab({ y: columns("b") })))),
    twice,
  );
  await assertRejects(() => reading(matlab({ H: [MAJOR.h] }).subarray(0, 200)), InputError, "damaged");
  await assertRejects(() => reading("MATLAB 7.3 MAT-file".padEnd(600)), InputError, '"-v7"');
});

testNeeding({ SciPy: hasPythonModule("scipy") }, "a MATLAB structure that SciPy wrote is read", async () => {
  using folder = scratch();
  const code = `import json, sys, scipy.io; d = json.loads(sys.argv[2])
scipy.io.savemat(sys.argv[1], {"sample": {"name": "synthetic", "H": d["h"], "B": d["b"], "frequency": 50}})`;
  await run(PYTHON, ["-c", code, folder.file("s.mat"), JSON.stringify(MAJOR)]);
  const loops = await quietly(() => readLoops(folder.file("s.mat")));
  assertLoops(loops, [MAJOR]);
  assertEquals(loops[0].frequency, 50);
});

Deno.test("branches in any order and direction make one loop", async () => {
  const rows = rowsOf(MAJOR), falling = rows.slice(0, 31), rising = [...rows.slice(30), rows[0]];
  const tag = (name, list) => list.map((row) => [name, ...row]);
  for (
    const table of [
      [["branch", "H", "B"], ...tag("rising", rising), ...tag("falling", falling.toReversed())],
      [["H", "B"], ...rising, ...falling.toReversed()],
      [["H", "B up", "B down"], ...rising.map(([h, b], i) => [h, b, falling.at(-1 - i)[1]])],
    ]
  ) {
    const loops = await reading(lines(table));
    assertEquals(loops.length, 1);
    assertClose(loops[0].loss, areaOf(MAJOR), 1e-9);
  }
});

Deno.test("a lone branch, a second quadrant and an initial curve are open curves with the right start", async () => {
  const read = async (rows) => (await reading(lines([["H", "B"], ...rows])))[0];
  const quadrant = [[0, 1.1], [-20, 0.9], [-40, 0.3], [-50, -0.2]];
  for (const rows of [quadrant, quadrant.toReversed(), rowsOf(MAJOR).slice(0, 31)]) {
    const { closed, start, startDirection, h } = await read(rows);
    assertEquals([closed, start, startDirection, h[0] > h[1]], [false, "saturated", 1, true]);
  }
  assertClose((await read(quadrant)).coercivity, 46, 1e-12);
  assertEquals((await read(rowsOf(MAJOR).slice(30))).startDirection, -1);
  assertEquals((await read([[0, 0], [50, 0.4], [100, 0.9], [900, 1.4]])).start, "demagnetised");
});

Deno.test("a record of several cycles gives each cycle, or one history", async () => {
  const { t, h, b } = simulate(gaussian, {
    h: sine({ peak: 150, cycles: 3.4, samples: 100, frequency: 50 }),
  });
  const content = lines([["t (ms)", "H", "B"], ...Array.from(t, (time, i) => [1000 * time, h[i], b[i]])]),
    loops = await reading(content);
  assertEquals(loops.map((loop) => loop.h.length), [100, 100, 100]);
  assertClose(loops[1].frequency, 50, 1e-9);
  const [whole, ...others] = await reading(content, { split: false });
  assertEquals([whole.closed, whole.h.length, others], [false, 341, []]);
});

Deno.test("noisy cycles are cut at their period", async () => {
  const random = seededRandom(1),
    { h, b } = simulate(gaussian, {
      h: sine({ peak: 150, phase: 1.5, cycles: 5.4, samples: 2000 }),
      start: "saturated",
    });
  const loops = await reading(
    lines([
      ["H", "B"],
      ...Array.from(h, (value, i) => [value + 3 * random.normal(), b[i] + 0.02 * random.normal()]),
    ]),
  );
  assertEquals(loops.length, 5);
  assert(loops.every((loop) => Math.abs(loop.h.length - 2000) <= 1));
});

Deno.test("a finely sampled loop with a remark every few rows is one loop", async () => {
  const rows = Array.from({ length: 20_000 }, (_, i) => {
    const phase = 2 * Math.PI * i / 20_000;
    return [(500 * Math.cos(phase)).toFixed(2), (1.4 * Math.cos(phase - 0.2)).toFixed(5)];
  });
  const loops = await reading(
    lines([["H", "B"], ...rows.flatMap((row, i) => i % 12 === 5 ? [["page ends"], row] : [row])]),
  );
  assertEquals(loops.map((loop) => [loop.closed, loop.h.length]), [[true, 20_000]]);
  assertClose(loops[0].loss, Math.PI * 500 * 1.4 * Math.sin(0.2), 1e-4);
});

Deno.test("a remark at any row of a loop changes nothing", async () => {
  for (const start of [0, 1.2]) {
    const rows = Array.from({ length: 40 }, (_, i) => start + 2 * Math.PI * i / 40)
      .map((phase) => [300 * Math.cos(phase), 1.5 * Math.tanh(1.5 * Math.cos(phase - 0.3))]);
    for (const remark of ["", "operator paused", "Range B", "the range was changed"]) {
      for (let at = 1; at < rows.length; at++) {
        const loops = await reading(lines([["H", "B"], ...rows.toSpliced(at, 0, [remark])]));
        assertEquals(
          loops.map((loop) => [...loop.b]),
          [rows.map(([, b]) => b)],
          `"${remark}" before row ${at}`,
        );
      }
    }
  }
});

Deno.test("a blank row anywhere among several loops changes nothing", async () => {
  const rows = [100, 200, 300].flatMap((amplitude) =>
    Array.from({ length: 40 }, (_, i) => 2 * Math.PI * i / 40)
      .map((phase) => [amplitude * Math.cos(phase), 1.5 * Math.tanh(amplitude / 200 * Math.cos(phase - 0.3))])
  );
  for (let at = 1; at < rows.length; at++) {
    const loops = await reading(lines([["H", "B"], ...rows.toSpliced(at, 0, [""])]));
    assertEquals(loops.map((loop) => loop.h.length), [40, 40, 40], `before row ${at}`);
  }
});

Deno.test("a table of other quantities is left out aloud", async () => {
  using folder = scratch();
  const path = folder.write(
    "two.csv",
    "H (A/m),B (T)\n100,1\n0,0.5\n-100,-1\n0,-0.5\nLoad,Strain\n1,2\n2,3\n3,5\n",
  );
  const { result: loops, warnings } = await withWarnings(() => readLoops(path));
  assertEquals(loops.map((loop) => loop.h.length), [4]);
  assertStringIncludes(warnings, '3 rows were left out, in tables whose columns ("Load", "Strain")');
});

const MICROMAG = (kind, units, body) =>
  `MicroMag 2900/3900 Data File (Series 0015)\n${kind}\n\nUnits of measure:  ${units}\n${body}\nMicroMag 2900/3900 Data File ends\n`;

Deno.test("a MicroMag loop opens as moments, and becomes a loop with a volume", async () => {
  const rows = rowsOf(MAJOR).map((
    [h, b],
  ) => [h / OERSTED, 1000 * momentOf(h, b), h / OERSTED, 500 * momentOf(h, b)]);
  const script = "Segment  Time  Field\n0000001,+1.0E-01,+3.1E+01\n0000002,+1.0E-01,-3.1E+01\n\n";
  const header =
    "                 Adjusted  Adjusted\n  Field  Moment  Field  Moment\n  (Oe)  (emu)  (Oe)  (emu)\n";
  const content = MICROMAG(
    "Direct moment vs. field; Hysteresis loop",
    "cgs",
    `Volume  N/A\n${script}${header}${lines(rows.toSpliced(30, 0, []))}`,
  );
  await assertRejects(() => reading(content), InputError, "{ volume }");
  const measurement = await reading(content, {}, readMeasurement);
  assertAllClose(measurement.channel("moment"), rowsOf(MAJOR).map(([h, b]) => momentOf(h, b)), 1e-12);
  assertStringIncludes(plot(measurement).svg, "A·m²");
  assertLoops(toLoops(measurement, { volume: "10 mm^3" }), [MAJOR]);
  assertLoops(await reading(content, { adjusted: true, volume: VOLUME / 2 }), [MAJOR]);
  assertLoops(await reading(content.replace("N/A", "+1.0E-02")), [MAJOR]);
});

Deno.test("reversal curves are read from MicroMag's layout and from plain ones", async () => {
  const curves = reversalCurvesOf(gaussian, 150, 12).map(({ h, b }) => ({ h: [...h], b: [...b] }));
  const body = curves.map((curve) =>
    `\n+2.0E-04,+1.0E-02\n\n${lines(rowsOf(curve).map(([h, b]) => [MU0 * h, momentOf(h, b)]))}`
  ).join("");
  for (
    const content of [
      MICROMAG("First-order reversal curves", "Hybrid SI", `NCrv = 12\n${body}`),
      `H,B\n${curves.map((curve) => lines(rowsOf(curve))).join("\n")}`,
      `H,B\n${lines(curves.flatMap(rowsOf))}`,
      `curve,H,B\n${lines(curves.flatMap((curve, n) => rowsOf(curve).map((row) => [n, ...row])))}`,
    ]
  ) {
    const read = await reading(content, { volume: VOLUME });
    assertLoops(read, curves);
    assert(read.every(({ start, startDirection }) => start === "saturated" && startDirection === 1));
  }
});

Deno.test("a Quantum Design file gives its mass, and counts the rows without a moment", async () => {
  const rows = rowsOf(MAJOR).map(([h, b], i) => ["", i, 300, h / OERSTED, 1000 * momentOf(h, b), 0.001, ""]);
  const content = "[Header]\n; synthetic\nINFO,76.5,SAMPLE_MASS\nINFO,(1.9, 2.0, 2.7),SAMPLE_SIZE\n[Data]\n" +
    'Comment,Time Stamp (sec),Temperature (K),Magnetic Field (Oe),Moment (emu),M. Std. Err. (emu),M. Raw" (emu)\n' +
    lines([["centring", 0, 300, 0, "", "", ""], ...rows]);
  const { droppedRows, obstacle, format } = await reading(content, {}, inspect);
  assertEquals([droppedRows, format], [1, "Quantum Design"]);
  assertStringIncludes(obstacle, "{ density }");
  assertLoops(await reading(content, { density: "7.65 g/cm^3" }), [MAJOR]);
});

Deno.test("loss tables read alike in long, wide and block form", async () => {
  const flux = [0.5, 1, 1.5], rates = [50, 400], loss = (b, f) => b * b * f / 40;
  const expected = rates.flatMap((frequency) =>
    flux.map((bPeak) => ({ bPeak, frequency, power: loss(bPeak, frequency), unit: "W/kg" }))
  );
  const wide = flux.map((b) => [b, ...rates.map((f) => loss(b, f))]);
  for (
    const content of [
      lines([
        ["B_T", "f_Hz", "P_W_per_kg"],
        ...expected.map(({ bPeak, frequency, power }) => [bPeak, frequency, power]),
      ]),
      lines([["J (T)", "W/kg at 50 Hz", "W/kg at 400 Hz"], ...wide]),
      lines([["Specific loss (W/kg)"], ["B (T)", "50 Hz", "0.4 kHz"], ...wide]),
      lines([["Loss in W/kg against frequency in Hz"], ["B (T)", 50, 400], ...wide]),
      lines([["B", "Loss", "Loss"], ["", "50 Hz", "400 Hz"], ["T", "W/kg", "W/kg"], ...wide]),
      "Material:\tsynthetic\nH(A/m)\tB(T)\tJ(T)\n0\t0\t0\n70\t0.5\t0.5\n300\t1.2\t1.2\n" +
      rates.map((f) => `\t\nf=${f} Hz\nB(T)\tP(W/kg)\n${lines(flux.map((b) => [b, loss(b, f)]), "\t")}`).join(
        "",
      ),
    ]
  ) assertEquals(await reading(content, {}, readLosses), expected, content);
  await assertRejects(
    () => reading(lines([["B (T)", "50 Hz", "400 Hz"], ...wide]), {}, readLosses),
    InputError,
    "{ units: { loss:",
  );
  await assertRejects(
    () => reading(lines([["B (T)", "50 Hz (W/kg)", "400 Hz (W/kg)"], ...wide])),
    InputError,
    "readLosses",
  );
});

Deno.test("a MagNet set opens by its folder or any of its files", async () => {
  using folder = scratch();
  const cycles = [MAJOR, { h: MAJOR.h.map((h) => h / 2), b: MAJOR.b }];
  folder.write("B_Field.csv", lines(cycles.map(({ b }) => b)));
  folder.write("H_Field.csv", lines(cycles.map(({ h }) => h)));
  const times = folder.write("Sampling_Time.csv", "1e-7\n2e-7\n");
  for (const path of [folder.path, times]) assertLoops(await readLoops(path), cycles);
  const [, point] = await readLosses(folder.path);
  assertClose(point.frequency, 1 / 1.2e-5, 1e-12);
  assertClose(point.power, areaOf(cycles[1]) / 1.2e-5, 1e-12);
  folder.write("Sampling_Time.csv", "1e-7\n");
  await assertRejects(() => readLoops(folder.path), InputError, "differ in their rows");
});

Deno.test("a measurement of anything else still opens and plots", async () => {
  const { b } = simulate(preset("FeSi"), { h: sine({ peak: 100, samples: 20 }) });
  const measurement = await reading(
    lines([["depth (mm)", "hardness"], ...Array.from(b, (value, i) => [i, value])]),
    {},
    readMeasurement,
  );
  assertAllClose(measurement.channel("hardness"), b, 0);
  assertStringIncludes(plot(measurement).svg, "depth (mm)");
});

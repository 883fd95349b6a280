import { assert, assertEquals, assertRejects, assertStringIncludes, assertThrows } from "@std/assert";
import * as Plot from "npm:@observablehq/plot@0.6.19";
import { staircase } from "../../lib/plot/charts/plane.ts";
import { decimate, GAP } from "../../lib/plot/decimate.ts";
import * as R from "../../mod.ts";
import { assertClose } from "../support/checks.ts";
import { hasPythonModule, PYTHON, run, scratch, testNeeding } from "../support/environment.ts";
import { gaussian, MODELS, noisyLoops, reversalCurvesOf } from "../support/models.ts";

const steel = R.preset("FeSi"),
  loops = [100, 300, 900].map((hPeak) => R.steadyLoop(steel, { hPeak, samples: 120, frequency: 50 }));
const HOSTILE = `<script>alert("1")</script> & 'x' =1+1 \u0000]]>`;
const texts = (svg) => Array.from(svg.matchAll(/<text[^>]*>([^<]*)</g), ([, text]) => text);

/** Each kind of figure, with words that its axes and legend must show. */
async function gallery(options = {}) {
  const fitted = await R.fit("rayleigh", loops),
    turning = R.steadyLoop(steel, { b: R.rotation({ peak: 1, samples: 60 }) });
  const points = [50, 400].flatMap((frequency) =>
    [0.5, 1, 1.5].map((bPeak) => ({ bPeak, frequency, power: frequency * bPeak ** 1.7, unit: "W/kg" }))
  );
  return [
    [loops, {}, "H (A/m)", "B (T)", "peak 1.35 T, 50 Hz"],
    [fitted, {}, "measured", "model"],
    [fitted, { kind: "residuals" }, "Error of B (% of peak)", "loop 3"],
    [loops[1], { kind: "waveform" }, "Time (ms)"],
    [loops[1], { kind: "spectrum" }, "Harmonic order", "Amplitude of B (T)"],
    [R.pwm({ peak: "1 T", frequency: 50 }), { kind: "spectrum" }, "Amplitude of B (T)"],
    [R.rotation({ peak: "9 Oe" }), { kind: "locus" }, "Hx (A/m)"],
    [turning, {}, "Bx (T)", "Hy (A/m)"],
    [turning, { kind: "loop" }, "along y"],
    [R.simulate(steel, { h: [[0, 0, 0], [50, 20, 90]] }), {}, "x-z plane"],
    [loops, { kind: "permeability", model: steel }, "Relative amplitude permeability"],
    [[steel, gaussian], { kind: "loss" }, "Loss per cycle (J/m³)", "FeSi"],
    [gaussian, { history: [100, -60, 30] }, "Switch-up H (A/m)"],
    [reversalCurvesOf(gaussian, 150, 30), { kind: "forc" }, "Bias field Hu (A/m)"],
    [R.fitLoss("steinmetz", points), {}, "Loss (W/kg)", "400 Hz"],
    [await R.compare(loops, { models: ["rayleigh", "preisach"] }), {}, "errorH (%)", "preisach"],
  ].map(([data, own, ...words]) => ({ figure: R.plot(data, { ...own, ...options }), words }));
}

Deno.test("every kind of figure is one standalone SVG with its units, legend and own ground", async () => {
  for (const { figure: { svg, width, height }, words } of await gallery()) {
    assert(svg.startsWith('<svg xmlns="http://www.w3.org/2000/svg"') && svg.split("<svg").length === 2);
    assertStringIncludes(svg, `<rect width="${width}" height="${height}" fill="#ffffff"/>`);
    assert(!/NaN|undefined|Infinity|<style|<image|var\(/.test(svg), words.join());
    for (const word of words) assert(texts(svg).includes(word), `${word} in ${texts(svg)}`);
  }
});

Deno.test("every model can be drawn", () => {
  for (const [name, [model]] of Object.entries(MODELS)) {
    assert(/<path d="M[-\d.,L]{20}/.test(R.plot(model).svg), name);
  }
});

testNeeding({ Python: hasPythonModule("xml") }, "users' text stays text, in well-formed XML", async () => {
  using folder = scratch();
  const marks = [Plot.text([[1, 1]], { text: () => HOSTILE, ariaLabel: () => HOSTILE })];
  const files = (await gallery({ title: HOSTILE, x: { label: HOSTILE }, marks })).map(({ figure }, n) =>
    folder.write(`${n}.svg`, figure.svg)
  );
  files.push(folder.write("label.svg", R.plot({ ...noisyLoops(steel, [90], 0, 0)[0], label: HOSTILE }).svg));
  const code = `import sys, xml.dom.minidom as dom
for path in sys.argv[1:]:
    page = dom.parse(path)
    assert not page.getElementsByTagName("script")
    assert any(t.firstChild and t.firstChild.nodeValue.startswith('<script>alert("1")') for t in page.getElementsByTagName("text"))`;
  const { code: status, stderr } = await run(PYTHON, ["-c", code, ...files]);
  assertEquals(status, 0, stderr);
});

Deno.test("a user's marks share the loop's coordinates, and the same call gives the same bytes", () => {
  const loop = { h: [2e4, 0, -2e4, 0], b: [1, 0.5, -1, -0.5] },
    options = () => ({ marks: Plot.dot([[2e4, 1]], { fill: "red" }), y: { domain: [-2, 2] } });
  const { svg } = R.plot(loop, options()),
    [x, y] = ["cx", "cy"].map((name) => new RegExp(`<circle[^>]* ${name}="([\\d.]+)"`).exec(svg)[1]);
  assertStringIncludes(svg, `<path d="M${x},${y}L`);
  assert(texts(svg).includes("H (kA/m)"));
  assertEquals(R.plot(loop, options()).svg, svg);
});

Deno.test("arrowheads go anticlockwise round a loop", () => {
  const arrows = Array.from(
    R.plot(loops[2]).svg.matchAll(/aria-label="direction".*?translate\(([\d.]+),[\d.]+\) rotate\((-?\d+)/g),
  );
  const [left, right] = arrows.map(([, x, angle]) => ({ x: Number(x), downward: Number(angle) > 0 })).sort((
    p,
    q,
  ) => p.x - q.x);
  assertEquals([arrows.length, left.downward, right.downward], [2, true, false]);
});

Deno.test("a million samples stay under a megabyte, with their peaks", () => {
  const random = R.seededRandom(1), count = 1e6;
  const trace = R.simulate(gaussian, {
    h: R.decay({ peak: 200, cycles: 500, samples: 2000 }).values.slice(0, count).map((h) =>
      h + 3 * random.normal()
    ),
  });
  trace.b[654321] = 3;
  for (const kind of ["loop", "waveform", "spectrum"]) {
    assert(new TextEncoder().encode(R.plot(trace, { kind }).svg).length < 1e6, kind);
  }
  for (const x of [trace.h, trace.t]) {
    const kept = decimate(x, trace.b, 24000).filter((i) => i !== GAP);
    assert(kept.includes(654321));
    for (const sign of [1, -1]) {
      assertEquals(
        ...[kept.map((i) => x[i]), x].map((values) =>
          values.reduce((most, value) => Math.max(most, sign * value), -Infinity)
        ),
      );
    }
  }
});

Deno.test("thousands of loops stay under a megabyte too, with the largest among them", () => {
  const [{ h, b }] = loops,
    many = Array.from(
      { length: 8000 },
      (_, n) => new R.Loop({ h, b: b.map((value) => value * (n === 4321 ? 9 : 1 + n / 8000)) }),
    );
  const { svg } = R.plot(many);
  assert(
    svg.length < 1e6 && texts(svg).includes("6") &&
      texts(svg).some((text) => text.endsWith("of 8000 curves shown")),
  );
});

Deno.test("a long smooth loop keeps its area", () => {
  const { h, b, loss } = R.steadyLoop(gaussian, { hPeak: 200, samples: 1e5 }), kept = decimate(h, b, 24000);
  assert(kept.length < 1000);
  assertClose(new R.Loop({ h: kept.map((i) => h[i]), b: kept.map((i) => b[i]) }).loss, loss, 1e-3);
});

Deno.test("the staircase has a corner at each remembered reversal", () => {
  assertEquals(staircase([80, -50, 20], 100), [[-100, 100], [-80, 80], [-80, 80], [-50, 80], [-50, 20], [
    20,
    20,
  ]]);
  assertEquals(staircase([-80, 30], 100).slice(2), [[-80, 80], [-80, 30], [30, 30]]);
});

Deno.test("a figure saves as SVG and PNG", async () => {
  using folder = scratch();
  const figure = R.plot(loops, { width: 400, height: 300 });
  await figure.save(folder.file("a/loops.svg"));
  await figure.save(folder.file("loops.PNG"), { scale: 2 });
  assertEquals(Deno.readTextFileSync(folder.file("a/loops.svg")), figure.svg);
  const png = new DataView(Deno.readFileSync(folder.file("loops.PNG")).buffer);
  assertEquals([png.getUint32(0), png.getUint32(16), png.getUint32(20)], [0x89504e47, 800, 600]);
  await assertRejects(() => figure.save(folder.file("loops.jpg")), R.InputError, ".svg or .png");
});

Deno.test("what cannot be drawn says why", () => {
  assertThrows(() => R.plot(loops, { kind: "locus" }), R.InputError, "Choose from loop, waveform");
  assertThrows(() => R.plot(loops, { titel: "" }), R.InputError, '"title"');
  assertThrows(() => R.plot([1, 2, 3]), R.InputError, "cannot draw 1");
  assertThrows(() => R.plot({ h: [1, NaN, 2], b: [1, 2, 3] }), R.InputError, "h[1] is NaN");
  assertThrows(() => R.plot(steel, { kind: "preisach" }), R.InputError, "no Preisach density");
});

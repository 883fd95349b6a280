import { assert, assertEquals, assertRejects, assertStringIncludes, assertThrows } from "@std/assert";
import { pathToFileURL } from "node:url";
import * as R from "../../mod.ts";
import { DISPLAY } from "../../kernel/inline.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { HALF, ringCore } from "../support/devices.ts";
import { CHROMIUM, hasPythonModule, PYTHON, run, scratch, testNeeding } from "../support/environment.ts";

const HOSTILE = `<script>alert("1")</script> & 'x'`;
const ring = ringCore(R.preset("FeSi"), { resistance: 1, voltage: { peak: 2 } });
const periodic = await R.solve(ring, {
  study: "periodic",
  frequency: 50,
  steps: 20,
  keep: true,
  probes: { p: [0.025, 0] },
});
const direct = await R.solve(ringCore(R.linear({ muR: 100 }), { current: 10 }, { order: 2 }));
const ball = await R.solve({
  mesh: R.createMesh({
    air: R.circle({ radius: 2, angles: HALF }),
    [HOSTILE]: R.circle({ radius: 1, angles: HALF }),
  }),
  symmetry: "axisymmetric",
  regions: { [HOSTILE]: { conductivity: 1e4 } },
  boundaries: { outline: { field: [0, 1] } },
}, { study: "harmonic", frequency: 50 });

Deno.test("each figure of a solver's result has its axes and legend, and is small", async () => {
  const sheet = await R.skinEffect(R.linear({ muR: 1000 }), {
    thickness: 1e-3,
    conductivity: 2e6,
    bPeak: 1,
    frequency: 1e3,
    steps: 40,
  });
  const root = R.newton({ residual: Math.atan, x0: 10 });
  const gallery = [
    [ring.mesh, {}, "x (mm)", "core"],
    [direct, {}, "|B| (T)", "flux lines"],
    [direct, { quantity: "h", x: { domain: [0, "40 mm"] } }, "|H| (A/m)"],
    [direct, { kind: "convergence" }, "Residual"],
    [ball, { quantity: "j" }, "J (A/m²), peak", "r (m)"],
    [ball, { kind: "loss" }, "Mean loss (W/m³)"],
    [ball, { kind: "mesh" }, "&#60;script&#62;"],
    [periodic, {}, "Current (", "Flux linkage ("],
    [periodic, { probe: "p" }, "H (A/m)", "along y"],
    [periodic, { kind: "locus" }, "Bx ("],
    [periodic, { time: 0.005 }, "at t = 0.005 s"],
    [periodic, { kind: "flux-lines" }, "Wb apart"],
    [periodic, { kind: "energy" }, "not accounted for"],
    [periodic, { kind: "convergence" }, "Iterations"],
    [periodic, { kind: "animation" }, "<animate", "t = 0.02 s"],
    [sheet, {}, "1000 Hz"],
    [sheet, { kind: "profile" }, "Depth (µm)"],
    [root, {}, "Residual", "Relaxation factor"],
    [root.history, {}, "Iteration"],
    [[root, R.newton({ residual: (x) => x, x0: 0 })], { labels: ["far", "at the root"] }, "at the root"],
  ];
  for (const [data, options, ...words] of gallery) {
    const { svg } = R.plot(data, options);
    for (const word of words) assertStringIncludes(svg, word);
    assert(
      svg.length < 1e6 && !/NaN|undefined|Infinity|<script/.test(svg.replace(/base64,[^"]*/g, "")),
      words[0],
    );
  }
  for (const result of [ring.mesh, direct, ball, ball.at(0), ball.losses(), periodic, sheet, root]) {
    const shown = result[DISPLAY]();
    assert(
      shown["text/plain"].length > 10 && !(shown["text/html"] ?? shown["image/svg+xml"]).includes("<script"),
    );
  }
  assertThrows(() => R.plot(direct, { kind: "animation" }), R.InputError, "does not suit");
});

Deno.test("the flux lines of a ring are circles, true to scale and a logarithm apart", () => {
  const [, path] = /aria-label="lines" d="([^"]*)"/.exec(
    R.plot(direct, { kind: "flux-lines", lines: 10 }).svg,
  );
  const radii = path.split("M").slice(1).map((stroke) => {
    const steps = stroke.match(/-?[\d.]+/g).map(Number), at = [0, 0];
    const places = steps.map((step, k) => at[k % 2] += step);
    const [width, height] = [0, 1].map((axis) => places.filter((_, k) => k % 2 === axis)).map((list) =>
      Math.max(...list) - Math.min(...list)
    );
    assertClose(width, height, 0.01);
    return width / 2;
  }).sort((a, b) => a - b);
  // The core carries 40.5 of the 41.9 units of flux, in which the flux function falls as 100·ln r.
  const total = 100 * Math.log(1.5) + Math.log(4 / 3) + Math.LN2 + 0.5;
  assertClose(Math.log(radii[8] / radii[1]), 0.7 * total / 100, 0.02);
});

testNeeding({ Chromium: CHROMIUM }, "an animation shows one frame at a time in Chromium", async () => {
  using folder = scratch();
  await R.plot(periodic, { kind: "animation" }).save(folder.file("run.svg"));
  const browser = await (await import("npm:playwright-core@1.66.1")).chromium.launch({
    executablePath: CHROMIUM,
  });
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(folder.file("run.svg")).href);
    const captionsAt = (seconds) =>
      page.evaluate(async (time) => {
        for (const svg of document.querySelectorAll("svg")) svg.pauseAnimations(), svg.setCurrentTime(time);
        await new Promise(requestAnimationFrame);
        const visible = [...document.querySelectorAll("text")].filter((text) =>
          getComputedStyle(text).visibility === "visible"
        );
        return [...new Set(visible.map((text) => text.textContent).filter((text) => text.startsWith("t =")))];
      }, seconds);
    assertEquals([await captionsAt(0.1), await captionsAt(3.9)], [["t = 0.001 s"], ["t = 0.02 s"]]);
  } finally {
    await browser.close();
  }
});

const READ_VTU = `import json, sys, meshio
grid = meshio.read(sys.argv[1]); cells = grid.cells[0]
print(json.dumps({"type": cells.type, "middles": grid.points[cells.data[:, :3]].mean(axis=1).tolist(),
  "potential": {k: float(v.max()) for k, v in grid.point_data.items()}, **{k: v[0].tolist() for k, v in grid.cell_data.items()}}))`;

testNeeding({ meshio: hasPythonModule("meshio") }, "another program reads the VTU files", async () => {
  using folder = scratch();
  const read = async (name) => JSON.parse((await run(PYTHON, ["-c", READ_VTU, folder.file(name)])).stdout);
  await R.saveVtu(direct, folder.file("direct.vtu"));
  const { type, middles, H, region } = await read("direct.vtu"),
    inCore = region.findIndex((number) => Number(number) === 2),
    [x, y] = middles[inCore];
  assertEquals(type, "triangle6");
  assertAllClose(H[inCore], [-y, x, 0].map((value) => 1000 * value / (2 * Math.PI * (x * x + y * y))), 0.03);
  await R.saveVtu(ball, folder.file("ball.vtu"));
  const phasor = await read("ball.vtu");
  assertClose(phasor.potential.potential_re, 4 * Math.PI, 1e-9);
  assert(phasor.J_im.some((value) => Number(value) !== 0) && phasor.loss.length === ball.mesh.triangleCount);
  await R.saveVtu(periodic, folder.file("a & b.pvd"));
  assertStringIncludes(
    Deno.readTextFileSync(folder.file("a & b.pvd")),
    'timestep="0.02" file="a &#38; b-0020.vtu"',
  );
  assertEquals((await read("a & b-0020.vtu")).B.length, ring.mesh.triangleCount);
  await assertRejects(() => R.saveVtu(ball, folder.file("ball.vtk")), R.InputError, ".vtu");
});

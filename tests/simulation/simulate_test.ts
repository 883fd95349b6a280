import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import * as R from "../../mod.ts";
import { assertClose } from "../support/checks.ts";
import { gaussian, playSteel } from "../support/models.ts";

const steel = R.preset("M330-50A"), { parameters } = steel;

Deno.test("saturated and remanent starts lie on the major loop", () => {
  for (const model of [steel, gaussian, playSteel]) {
    const { remanence, coercivity } = R.steadyLoop(model, { hPeak: 2e4 });
    assertClose(R.simulate(model, { h: [0] }, { start: "remanent" }).b[0], remanence, 1e-4);
    assertClose(R.simulate(model, { b: [0], start: "saturated", startDirection: -1 }).h[0], coercivity, 1e-4);
    assertClose(
      R.simulate(model, { h: [[0, 0]], start: "remanent", startDirection: [0, 1] }).b.y[0],
      remanence,
      1e-3,
    );
    const [down, up] = ["saturated", "remanent"].map((start) => R.simulate(model, { h: [30], start }).b[0]);
    assert(down > up);
  }
  assertThrows(
    () => R.simulate(R.rayleigh({ muR: 1, nu: 1 }), { h: [0], start: "saturated" }),
    R.InputError,
    "does not saturate",
  );
});

Deno.test("the work done on a material without memory is the energy that it stores", () => {
  const h = Array.from({ length: 11 }, (_, i) => 10 * i);
  assertClose(R.simulate(R.linear({ mu: 1e-3 }), { h }).work, 1e-3 * 100 ** 2 / 2, 1e-12);
  assertAlmostEquals(R.steadyLoop(R.langevin({ ms: 1e6, a: 40 }), { hPeak: 500 }).loss, 0, 1e-9);
});

Deno.test("a loop's figures do not depend on how far past saturation it goes", () => {
  const [near, far] = [2e3, 1e6].map((hPeak) => R.steadyLoop(steel, { hPeak }));
  assertClose(far.coercivity, near.coercivity, 1e-4);
  assertClose(far.remanence, near.remanence, 1e-4);
});

Deno.test("the steady loop is what many cycles lead to, for slow rate-dependent models too", () => {
  const model = R.lamination(R.preset("FeSi"), { thickness: 1e-3, conductivity: 2e6, excess: 0.3 });
  const options = { peak: 60, bias: 20, frequency: 400, samples: 100 };
  const { b } = R.simulate(model, { h: R.triangle({ ...options, cycles: 400 }) });
  assertClose(R.steadyLoop(model, { h: R.triangle(options) }).bPeak, Math.max(...b.slice(-100)), 1e-4);
});

Deno.test("a loop that never crosses an axis has no coercivity, and no NaN", () => {
  const loop = R.steadyLoop(gaussian, { hPeak: 10, bias: 60, frequency: "1 kHz" });
  assertEquals([loop.coercivity, loop.remanence], [undefined, undefined]);
  assertClose(loop.power, 1000 * loop.loss, 1e-14);
});

Deno.test("noise that crosses an axis many times does not narrow a loop", () => {
  const { h, b, coercivity, remanence } = R.steadyLoop(steel, { hPeak: 200, samples: 20000 }),
    random = R.seededRandom(1);
  const noisy = new R.Loop({
    h: h.map((value) => value + random.normal()),
    b: b.map((value) => value + 0.02 * random.normal()),
  });
  assertClose(noisy.coercivity, coercivity, 0.03);
  assertClose(noisy.remanence, remanence, 0.02);
});

Deno.test("quantities may carry units", () => {
  const model = R.jilesAtherton({ ...parameters, ms: "1280 emu/cm^3", k: "1 Oe", a: "0.0261 kA/m" });
  assertClose(model.parameters.ms, 1.28e6, 1e-12);
  assertClose(model.parameters.k, 1000 / (4 * Math.PI), 1e-12);
  assertClose(R.steadyLoop(model, { bPeak: "12 kG" }).bPeak, 1.2, 1e-12);
  assertClose(
    R.lamination(model, { thickness: "350 µm", conductivity: "2 MS/m" }).parameters.thickness,
    3.5e-4,
    1e-12,
  );
});

Deno.test("bad input gets an error that names the place, the cause and the remedy", () => {
  const cases = [
    [
      () => R.jilesAtherton({ ...parameters, c: 1.2 }),
      "jilesAtherton: c is 1.2, which is out of range. Give a value of at least 0 and below 1.",
    ],
    [() => R.jilesAtherton({ ...parameters, alfa: 1 }), '"alfa" is unknown. Did you mean "alpha"?'],
    [() => R.jilesAtherton({ Ms: 1 }), 'Did you mean "ms"?'],
    [() => R.jilesAtherton({ ...parameters, k: undefined }), "k is missing"],
    [() => R.jilesAtherton({ ...parameters, k: "5 mm" }), 'k is "5 mm", whose unit does not convert to A/m'],
    [() => R.jilesAtherton({ ...parameters, ms: "1.6 T" }), "divide a value in tesla by MU0"],
    [() => R.jilesAtherton({ ...parameters, a: "26" }), "a string with no unit"],
    [() => R.jilesAtherton({ ...parameters, a: "Oe" }), "a unit with no number"],
    [() => R.jilesAtherton(), "Give an object"],
    [() => R.simulate(steel, { h: [0, 1, NaN] }), "simulate: h[2] is NaN"],
    [() => R.simulate(steel, { h: [[0, 1], [Infinity, 0]] }), "h[1][0] is Infinity"],
    [() => R.simulate(steel, { h: [0, 1, 2], t: [0, 2, 1] }), "time t runs backwards at index 2"],
    [() => R.simulate(steel, { h: [0, 1], t: [0] }), "t has 1 and the field has 2"],
    [() => R.simulate(steel, { h: [0], b: [0] }), "Give exactly one of h, b"],
    [() => R.simulate(steel, { h: [] }), "too few"],
    [() => R.simulate(steel, { h: R.sine({ peak: "1 T" }) }), "Give it as { b: … }"],
    [() => R.simulate(Promise.resolve(steel), { h: [0] }), "put await"],
    [() => R.steadyLoop(steel, { hpeak: 1 }), 'Did you mean "hPeak"?'],
    [() => R.steadyLoop(steel, { hPeak: -1 }), "out of range"],
    [
      () => R.steadyLoop(steel, { h: R.decay({ peak: 1, cycles: 1.3, ratio: 0.5 }) }),
      "does not end where it starts",
    ],
  ];
  for (const [action, message] of cases) assertThrows(action, R.InputError, message);
});

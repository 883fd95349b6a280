import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import * as R from "../../mod.ts";
import { assertClose } from "../support/checks.ts";
import { noisyLoops, playSteel } from "../support/models.ts";

const steel = R.preset("FeSi"),
  PEAKS = [120, 300, 1000],
  exact = noisyLoops(steel, PEAKS, 0, 0),
  noisy = noisyLoops(steel, PEAKS, 0.003, 1);

function assertRecovers({ model }, truth, tolerance) {
  for (const [name, value] of Object.entries(truth.parameters)) {
    if (typeof value === "number") assertClose(model.parameters[name], value, tolerance, name);
  }
}

Deno.test("every published Jiles-Atherton set is found again with no guess, in either form", async () => {
  const old = R.jilesAtherton({ ...steel.parameters, form: "1986" });
  for (const truth of [...R.presets().filter(({ name }) => name !== "team32"), old]) {
    const loops = noisyLoops(truth, [0.4, 1, 3].map((share) => share * truth.typicalField), 0, 0, 100);
    const result = await R.fit("jiles-atherton", loops, { form: truth.parameters.form });
    assertRecovers(result, truth, 5e-3);
    assertEquals([result.converged, result.warnings], [true, []], truth.name);
  }
});

Deno.test("the result depends on the seed alone, not on the number of workers", async () => {
  const [one, three] = await Promise.all(
    [1, 3].map((workers) => R.fit("jiles-atherton", noisy, { workers, seed: 5 })),
  );
  assertEquals(one.model.parameters, three.model.parameters);
});

Deno.test("the errors follow their definitions", () => {
  const loop = R.steadyLoop(R.rayleigh({ mu: 1e-3, nu: 2e-5 }), { hPeak: 20, samples: 4000 });
  const { errorB, errorLoss } = R.score(R.rayleigh({ mu: 1.1e-3, nu: 2e-5 }), loop);
  assertClose(errorB, 1e-4 * 20 / Math.SQRT2 / loop.bPeak, 1e-9);
  assert(errorLoss < 1e-12);
  assertClose(R.score(R.rayleigh({ mu: 1e-3, nu: 2.2e-5 }), [loop, loop]).errorLoss, 0.1, 1e-9);
  const line = R.steadyLoop(R.linear({ muR: 100 }), { hPeak: 20 }),
    { errorH, errorLoss: none } = R.score(R.linear({ muR: 80 }), line);
  assertClose(errorH, 0.25 / Math.SQRT2, 1e-9);
  assertEquals(none, undefined);
});

Deno.test("the default objective ignores crowding and minds the loss, where errorB does neither", async () => {
  const even = noisyLoops(playSteel, [100, 600], 0, 0, 300);
  const crowded = even.map(({ h }) => {
    const peak = Math.max(...h),
      dense = Array.from(h).flatMap((value, i) =>
        Math.abs(value) > 0.7 * peak
          ? Array.from({ length: 12 }, (_, n) => value + (h[(i + 1) % h.length] - value) * n / 12)
          : value
      );
    return R.steadyLoop(playSteel, { h: dense });
  });
  const fits = {};
  for (const objective of ["balanced", "b"]) {
    fits[objective] = await Promise.all(
      [even, crowded].map((loops) => R.fit("jiles-atherton", loops, { objective })),
    );
  }
  const shift = ([first, second]) => R.score(first.model, noisyLoops(second.model, [100, 600], 0, 0)).errorB;
  assert(
    shift(fits.balanced) < 1e-3 && shift(fits.b) > 5 * shift(fits.balanced),
    `${shift(fits.balanced)} ${shift(fits.b)}`,
  );
  assert(fits.balanced[0].errorLoss < fits.b[0].errorLoss && fits.b[0].errorB < fits.balanced[0].errorB);
});

Deno.test("noise on the H of a finely sampled loop neither moves the fit nor spoils its score", async () => {
  const random = R.seededRandom(1), [{ h, b }] = noisyLoops(steel, [500], 0.003, 2, 20000);
  const result = await R.fit("jiles-atherton", { h: h.map((value) => value + 1.5 * random.normal()), b });
  assertRecovers(result, steel, 0.05);
  assert(result.errorLoss < 0.02 && result.errorB < 0.01);
});

Deno.test("fixed values, bounds and weights are kept", async () => {
  const held = await R.fit("jiles-atherton", exact, { fixed: { ms: "1145.5 kA/m", alpha: 1.3e-4 } });
  assertRecovers(held, steel, 1e-3);
  assertEquals([held.parameters.ms.status, Object.keys(held.correlations)], ["fixed", ["a", "k", "c"]]);

  const bounded = await R.fit("jiles-atherton", exact, {
    bounds: { k: [10, 80], alpha: [0, 1e-3], ms: [0, Infinity] },
  });
  assertClose(bounded.model.parameters.k, 80, 1e-9);
  assertMatch(bounded.warnings.join(), /At a bound: k = 80 A\/m/);

  const spoilt = [...exact, { h: exact[1].h.map((h) => 1.6 * h), b: exact[1].b }];
  assertRecovers(await R.fit("jiles-atherton", spoilt, { weights: [1, 2, 1, 0] }), steel, 5e-3);
  const { form: _, ...all } = steel.parameters;
  assert((await R.fit("jiles-atherton", exact, { fixed: all })).errorB < 1e-6);
});

Deno.test("a lone branch or a second quadrant is enough", async () => {
  for (const [from, to] of [[3000, -3000], [0, -40]]) {
    const h = Array.from({ length: 120 }, (_, i) => from + (to - from) * i / 119),
      { b } = R.simulate(steel, { h, start: "saturated" });
    const { errorB, errorLoss } = await R.fit("jiles-atherton", { h, b });
    assert(errorB < 1e-3 && errorLoss === undefined, `${errorB}`);
  }
});

Deno.test("two directions give the anisotropic model", async () => {
  const [x, y] = ["team32-rolling", "team32-transverse"].map((name) =>
    noisyLoops(R.preset(name), [400, 1000, 3000], 0, 0, 100)
  );
  const { model, parameters, perLoop, correlations } = await R.fit("jiles-atherton", { x, y });
  assertClose(model.parameters.k[1], 374.975, 5e-3);
  assertEquals([parameters["k.y"].value, perLoop[3].label, correlations["k.x"]["k.y"]], [
    model.parameters.k[1],
    "y: loop 1",
    0,
  ]);
  assert(R.score(model, { x, y }).errorH < 1e-4 && R.score(model, y).errorB > 0.01);
});

Deno.test("Rayleigh's law, the play model and the laws without memory are found again", async () => {
  const rayleigh = R.rayleigh({ muR: 300, nu: 2e-5 });
  assertRecovers(await R.fit("rayleigh", noisyLoops(rayleigh, [5, 20], 0, 0)), rayleigh, 1e-5);
  const loops = noisyLoops(playSteel, [60, 150, 600], 0, 0, 100), unseen = noisyLoops(playSteel, [300], 0, 0);
  assert(R.score((await R.fit("play", loops, { pinning: [0, 20, 50, 110] })).model, unseen).errorB < 1e-3);
  assert(R.score((await R.fit("play", loops)).model, unseen).errorB < 0.02);

  const h = Array.from({ length: 60 }, (_, i) => 1.15 ** i - 1);
  for (
    const [truth, options] of [
      [R.langevin({ ms: 1.3e6, a: 60 })],
      [R.langevin({ ms: 1e6, a: 30, ms2: 4e5, a2: 700 }), { terms: 2 }],
      [R.frohlich({ ms: 1.5e6, muR: 5000 })],
      [R.brauer({ k1: 3.8, k2: 2.17, k3: 396.2 })],
      [R.linear({ muR: 40 })],
    ]
  ) assertRecovers(await R.fit(truth.kind, R.simulate(truth, { h }), options), truth, 2e-3);
  const magnet = R.magnet({ remanence: 1.2, muR: 1.05 });
  assertRecovers(
    await R.fit("magnet", R.simulate(magnet, { h: h.map((field) => -100 * field) })),
    magnet,
    1e-5,
  );
});

Deno.test("a law without memory follows the midline of the largest loop", async () => {
  const anhysteretic = R.langevin({ ms: 1.2e6, a: 40 }),
    loops = noisyLoops(R.play({ anhysteretic, pinning: [25] }), [80, 3000], 0, 0, 2000);
  assertRecovers(await R.fit("langevin", loops), anhysteretic, 0.01);
  assertClose(
    R.simulate((await R.fit("bh-table", loops)).model, { h: [90] }).b[0],
    R.simulate(anhysteretic, { h: [90] }).b[0],
    5e-3,
  );
});

Deno.test("loops at several frequencies give the dynamic terms", async () => {
  const sheet = R.lamination(steel, { thickness: 5e-4, conductivity: 2e6, excess: 0.6 });
  const loops = [[10, 1.3], [100, 0.8], [400, 1.2]].map(([frequency, bPeak]) =>
    R.steadyLoop(sheet, { frequency, bPeak, samples: 100 })
  );
  assertRecovers(await R.fit("lamination", loops, { material: steel, thickness: "0.5 mm" }), sheet, 1e-4);
  const { model } = await R.fit("lamination", loops);
  assertClose(model.parameters.classical, 2e6 * 25e-8 / 12, 0.01);
  assertClose(model.parameters.material.parameters.k, 99, 0.01);
  assertMatch((await R.fit("rayleigh", loops)).warnings.join(), /ignores the rate/);
});

Deno.test("the standard error is that of linear regression where the model is linear", async () => {
  const random = R.seededRandom(2),
    h = Array.from({ length: 4000 }, (_, i) => i / 40),
    b = h.map((field) => 1e-3 * field + 1e-3 * random.normal());
  const { muR } = (await R.fit("linear", new R.Branch({ h, b }), { objective: "b" })).parameters;
  assertClose(muR.standardError * R.MU0, 1e-3 / Math.hypot(...h), 0.08);
  assertClose(muR.interval[1] - muR.interval[0], 2 * 1.96 * muR.standardError, 0.01);
});

Deno.test("warnings name what is doubtful, and a sound fit has none", async () => {
  const warnings = async (...args) => (await R.fit(...args)).warnings.join("\n");
  assertEquals(await warnings("jiles-atherton", noisy), "");
  assertMatch(await warnings("jiles-atherton", noisyLoops(steel, [3], 1e-4, 1)), /Not identifiable/);
  assertMatch(await warnings("rayleigh", exact), /A poor fit/);
  const many = noisyLoops(steel, [80, 120, 200, 300, 500, 700, 1000], 0, 0, 100);
  many[3] = {
    h: many[3].h.map((h, i) => h + (i < 50 ? -30 : 30) * Math.abs(Math.sin(Math.PI * i / 50)) ** 0.3),
    b: many[3].b,
  };
  for (const kind of ["jiles-atherton", "preisach"]) {
    assertMatch(await warnings(kind, many), /Outlying: loop 4\./);
  }
  assertMatch(
    await warnings("rayleigh", { h: exact[0].h, b: exact[0].b.map((b, i) => b + i / 1000) }),
    /Not closed/,
  );
});

Deno.test("a fit can be aborted", async () => {
  const controller = new AbortController(),
    running = R.fit("jiles-atherton", noisy, { signal: controller.signal, workers: 2 });
  controller.abort(new Error("enough"));
  await assertRejects(() => running, Error, "enough");
});

Deno.test("bad requests get clear errors", async () => {
  const [{ h, b }] = exact;
  for (
    const [args, message] of [
      [["jiles-atherten", exact], 'Did you mean "jiles-atherton"?'],
      [["play", []], "empty"],
      [["play", Promise.resolve(exact)], "put await"],
      [["play", [{ h, b: b.with(3, NaN) }]], "loops[0]: b[3] is NaN"],
      [["play", [{ h: h.toReversed(), b: b.toReversed() }]], "clockwise"],
      [["play", [{ h, b: b.map(() => 1) }]], "does not change in B"],
      [["play", exact, { weights: [1] }], "weights has 1"],
      [["magnet", { x: exact, y: exact }], "anisotropic"],
      [["preisach", exact, { fixed: {} }], '"fixed" is unknown'],
      [["lamination", exact], "no time scale"],
      [["jiles-atherton", exact, { fixed: { Ms: 1 } }], 'Did you mean "ms"?'],
      [["jiles-atherton", exact, { fixed: { c: 2 } }], "c is 2, which is out of range"],
      [["jiles-atherton", exact, { bounds: { k: [5, 1] } }], "[least, greatest]"],
    ]
  ) await assertRejects(() => R.fit(...args), R.InputError, message);
});

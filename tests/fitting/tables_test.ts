/** The models that are tables: Preisach and Chua. And the comparison of models. */
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import * as R from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { gaussian, MODELS, noisyLoops, reversalCurvesOf } from "../support/models.ts";

/** A history that no fit here has seen. */
const UNSEEN =
  R.harmonics({ peak: 90, bias: 10, cycles: 2, samples: 150, overtones: [{ order: 4, ratio: 0.4 }] }).values;
const assertPredicts = ({ model }, truth, share) =>
  assertAllClose(R.simulate(model, { h: UNSEEN }).b, R.simulate(truth, { h: UNSEEN }).b, share);

Deno.test("symmetric loops give a Preisach model that predicts minor loops, with either input", async () => {
  const peaks = [20, 35, 50, 65, 80, 100, 130, 170];
  assertPredicts(
    await R.fit("preisach", noisyLoops(gaussian, peaks, 0, 0, 400), { input: "h" }),
    gaussian,
    0.02,
  );
  const truth = MODELS["Preisach of B"][0],
    loops = [0.2, 0.4, 0.7, 1].map((bPeak) => R.steadyLoop(truth, { bPeak }));
  const result = await R.fit("preisach", loops);
  assertEquals(result.model.input, "b");
  assertPredicts(result, truth, 0.01);
});

Deno.test("one major loop gives back a density that is a product", async () => {
  const truth = R.preisach({
    density: (up, down) => 5e-4 * Math.exp(-(((up - 70) / 30) ** 2) - ((down + 70) / 30) ** 2),
    limit: 200,
  });
  const { h, b } = R.steadyLoop(truth, { hPeak: 200, samples: 1000 });
  for (const data of [{ h, b }, { h: h.slice(0, 501), b: b.slice(0, 501) }]) {
    const result = await R.fit("preisach", data);
    assertPredicts(result, truth, 5e-3);
    assertMatch(result.warnings.join(), /assumption/);
  }
});

Deno.test("noisy reversal curves give the model by non-negative least squares", async () => {
  const random = R.seededRandom(1);
  const curves = reversalCurvesOf(gaussian, 200, 50).map(({ h, b }) =>
    new R.Branch({ h, b: b.map((x) => x + 0.004 * random.normal()), start: "saturated" })
  );
  const result = await R.fit("preisach", curves);
  assertMatch(result.method, /non-negative/);
  assertPredicts(result, gaussian, 0.01);
});

Deno.test("any history gives the model too", async () => {
  const history = R.simulate(gaussian, { h: R.decay({ peak: 180, cycles: 25, samples: 80 }) });
  assertPredicts(await R.fit("preisach", history), gaussian, 0.015);
  await assertRejects(
    () => R.fit("preisach", history, { method: "major-loop" }),
    R.InputError,
    '"least-squares"',
  );
});

Deno.test("beyond its largest loop a fitted model saturates gradually", async () => {
  const steel = R.preset("FeSi"),
    { model } = await R.fit("preisach", noisyLoops(steel, [100, 200, 500], 0, 0, 400));
  assertClose(R.simulate(model, { h: [2000] }).b[0], R.simulate(steel, { h: [2000] }).b[0], 0.04);
});

Deno.test("the Fourier split gives its loop back, and the coefficients of an ellipse", async () => {
  const ellipse = await R.fit(
    "chua",
    R.steadyLoop(R.chua({ mu: 3e-3, s: 4 }), { bPeak: 0.5, frequency: 50 }),
  );
  assertEquals(ellipse.method, "the Fourier split");
  assertClose(
    R.steadyLoop(ellipse.model, { bPeak: 0.3, frequency: 20 }).loss,
    Math.PI * 2 * Math.PI * 20 * 0.09 / 4,
    2e-3,
  );

  const loop = R.steadyLoop(R.preset("FeSi"), { hPeak: 500 }),
    { model, errorH } = await R.fit("chua", loop, { frequency: 50 });
  const again = R.steadyLoop(model, { bPeak: loop.bPeak, frequency: 50 });
  assert(errorH < 1e-3);
  assertClose(again.loss, loop.loss, 2e-3);
  assertClose(again.coercivity, loop.coercivity, 2e-3);
});

Deno.test("other waveforms give Chua's curves by least squares", async () => {
  const truth = MODELS["Chua with curves"][0],
    drive = (frequency) => ({
      b: R.harmonics({ peak: 1.3, frequency, samples: 500, overtones: [{ order: 3, ratio: 0.1 }] }),
      integrator: "bdf2",
    });
  const { model } = await R.fit("chua", [20, 80].map((frequency) => R.steadyLoop(truth, drive(frequency))));
  const { errorH, errorLoss } = R.score(model, R.steadyLoop(truth, { bPeak: 1, frequency: 50 }));
  assert(errorH < 5e-3 && errorLoss < 5e-3, `${errorH} ${errorLoss}`);
});

Deno.test("compare ranks the true model first, by loops that each fit has not seen", async () => {
  const loops = noisyLoops(R.preset("FeSi"), [80, 150, 300, 800], 0.001, 1, 100);
  const { ranking, best, failures } = await R.compare(loops, {
    models: ["rayleigh", "preisach", "jiles-atherton", "lamination"],
  });
  assertEquals(ranking.map(({ kind }) => kind), ["jiles-atherton", "preisach", "rayleigh"]);
  assertEquals([best.model.kind, Object.keys(failures)], ["jiles-atherton", ["lamination"]]);
  const alone = R.score((await R.fit("preisach", loops.toSpliced(1, 1))).model, loops[1]);
  assertClose(ranking[1].perLoop[0].errorH, alone.errorH, 1e-9);
  await assertRejects(() => R.compare(loops[0]), R.InputError, "two or more");
});

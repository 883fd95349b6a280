import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { fitLoss, InputError, lossModel, scoreLoss, seededRandom, sine, triangle } from "../../mod.ts";
import { assertClose } from "../support/checks.ts";

const table = (power) =>
  [50, 100, 400, 1000].flatMap((frequency) =>
    [0.3, 0.6, 0.9, 1.2, 1.5].map((bPeak) => ({
      bPeak,
      frequency,
      power: power(bPeak, frequency),
      unit: "W/kg",
    }))
  );
const separated = (b, f) => 0.02 * f * b ** 1.8 + 1e-4 * (f * b) ** 2 + 7e-4 * (f * b) ** 1.5;
const igse = lossModel({ kind: "igse", parameters: { k: 3, alpha: 2, beta: 2.6 }, unit: "W/m^3" });

Deno.test("iGSE is Steinmetz's law for a sine, and its closed form for a triangle", () => {
  const steinmetz = 3 * 1e3 ** 2 * 0.2 ** 2.6;
  assertClose(igse.power({ bPeak: "200 mT", frequency: "1 kHz" }), steinmetz, 1e-12);
  assertClose(igse.power(sine({ peak: 0.2, frequency: 1e3, cycles: 3 })), steinmetz, 1e-4);
  assertClose(
    igse.power(triangle({ peak: 0.2, frequency: 1e3, duty: 0.2 })),
    steinmetz * 2 / (Math.PI ** 2 * 0.2 * 0.8),
    1e-9,
  );
});

Deno.test("a minor loop counts with its own amplitude", () => {
  const b = [1, -0.2, 0.2, -1],
    phase = [0, 0.3, 0.4, 0.7],
    model = lossModel({ kind: "igse", parameters: { k: 1, alpha: 1, beta: 2 }, unit: "W/kg" });
  for (let n = 0; n < 4; n++) {
    const turned = (values) => [...values.slice(n), ...values.slice(0, n)];
    assertClose(
      model.power({ b: turned(b), phase: turned(phase).map((at) => (at - phase[n] + 1) % 1), frequency: 1 }),
      1 + 0.2 ** 2,
      1e-4,
    );
  }
});

Deno.test("Steinmetz's and Bertotti's coefficients are found again", () => {
  const power = fitLoss("steinmetz", table((b, f) => 0.005 * f ** 1.4 * b ** 1.9)).model.parameters;
  Object.entries({ k: 0.005, alpha: 1.4, beta: 1.9 }).forEach(([name, value]) =>
    assertClose(power[name], value, 1e-6)
  );
  const { model, warnings } = fitLoss("bertotti", table(separated));
  Object.entries({ hysteresis: 0.02, exponent: 1.8, classical: 1e-4, excess: 7e-4 }).forEach((
    [name, value],
  ) => assertClose(model.parameters[name], value, 1e-5));
  assertEquals(warnings, []);
});

Deno.test("Bertotti's terms never turn negative, and fixed ones stay", () => {
  const points = table((b, f) => separated(b, f) - 1.2e-3 * (f * b) ** 1.5);
  assertEquals(fitLoss("bertotti", points).model.parameters.excess, 0);
  assertEquals(fitLoss("bertotti", points, { fixed: { exponent: 2 } }).model.parameters.exponent, 2);
});

Deno.test("the composite model follows other laws, and goes on sensibly beyond its data", () => {
  const { model, meanError } = fitLoss("composite", table(separated));
  assert(meanError < 0.005);
  for (const [bPeak, frequency, tolerance] of [[1, 200, 0.01], [0.1, 50, 0.15], [1, 3000, 0.15]]) {
    assertClose(model.power({ bPeak, frequency }), separated(bPeak, frequency), tolerance);
  }
  assertEquals(model.power({ bPeak: 0, frequency: 50 }), 0);
});

Deno.test("the intervals of a loss fit hold the truth about 95 times in 100", () => {
  const random = seededRandom(1);
  let hits = 0;
  for (let trial = 0; trial < 300; trial++) {
    const { interval } = fitLoss(
      "steinmetz",
      table((b, f) => 0.005 * f ** 1.4 * b ** 1.9 * Math.exp(0.03 * random.normal())),
    ).parameters.alpha;
    hits += Number(interval[0] < 1.4 && 1.4 < interval[1]);
  }
  assert(hits >= 270 && hits <= 297, `${hits}`);
});

Deno.test("doubtful and bad points are named", () => {
  const points = table(separated);
  assertMatch(
    fitLoss("bertotti", points.with(7, { ...points[7], power: 2 * points[7].power })).warnings.join(),
    /Outlying: 0.9 T at 100 Hz/,
  );
  assertMatch(fitLoss("steinmetz", points.slice(0, 5)).warnings.join(), /Not identifiable.*alpha/);
  assertThrows(
    () => fitLoss("igse", points.with(2, { ...points[2], power: 0 })),
    InputError,
    "points[2] has no positive loss",
  );
  assertThrows(() => fitLoss("composite", points.slice(0, 4)), InputError, "cannot fix");
  assertThrows(() => scoreLoss(igse, points), InputError, "W/m³");
  assertThrows(() => igse.power({ bPeak: 1 }), InputError, "frequency is missing");
});

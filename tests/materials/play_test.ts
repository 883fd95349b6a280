import { assert, assertAlmostEquals, assertThrows } from "@std/assert";
import {
  createStep,
  InputError,
  langevin,
  linear,
  MU0,
  play,
  preset,
  rotation,
  simulate,
  steadyLoop,
} from "../../mod.ts";
import { assertAllClose, assertClose, forAll, histories } from "../support/checks.ts";
import { playSteel } from "../support/models.ts";

Deno.test("the loss is the pinning field times the path of the polarisation", () => {
  const cell = play({ anhysteretic: langevin({ ms: 1.2e6, a: 40 }), pinning: [35] });
  const alternating = steadyLoop(cell, { hPeak: 300 });
  assertClose(alternating.loss, 4 * 35 * (alternating.bPeak - MU0 * 300), 1e-4);

  const { h, b, loss } = steadyLoop(cell, { h: rotation({ peak: 200, ratio: 0.5, samples: 8000 }) });
  const j = Array.from(h.x, (_, i) => [b.x[i] - MU0 * h.x[i], b.y[i] - MU0 * h.y[i]]);
  const path = j.reduce(
    (length, [x, y], i) => length + Math.hypot(x - j.at(i - 1)[0], y - j.at(i - 1)[1]),
    0,
  );
  assertClose(loss, 35 * path, 2e-3);
});

Deno.test("a linear cell in a rotating field loses 2π·κ·μ0·χ·√(H² − κ²)", () => {
  const cell = play({ anhysteretic: linear({ muR: 1001 }), pinning: [30] });
  const errors = [500, 1000].map((samples) =>
    steadyLoop(cell, { h: rotation({ peak: 50, samples }) }).loss / (2 * Math.PI * 30 * MU0 * 1000 * 40) - 1
  );
  assert(Math.abs(errors[1]) < 5e-3 && Math.abs(errors[0] / errors[1]) > 1.9, `${errors}`);
});

Deno.test("minor loops close at once, where those of Jiles-Atherton drift", () => {
  const h = [300, -40, 20, -40, 20, -40, 20],
    [closed, open] = [playSteel, preset("FeSi")].map((model) => simulate(model, { h }).b);
  assertAlmostEquals(closed[6], closed[2], 1e-14);
  assert(Math.abs(open[6] - open[2]) > 0.01);
  const turns = simulate(playSteel, { b: rotation({ peak: 0.3, bias: 0.7, cycles: 30, samples: 60 }) }).h;
  assertAllClose(turns.x.slice(-60), turns.x.slice(-120, -60), 1e-6);
});

Deno.test("the tangent is symmetric, as that of a minimum of energy must be", () => {
  forAll(histories(300, 3), (points) => {
    const law = playSteel.law({ dimension: 3, input: "h" }), step = createStep(3, law.stateSize);
    step.trial = step.committed;
    for (const point of points) {
      step.input.set(point);
      law.update(step);
      assertAllClose(
        step.tangent,
        step.tangent.map((_, k) => step.tangent[3 * (k % 3) + Math.floor(k / 3)]),
        1e-12,
      );
    }
  });
});

Deno.test("cells that make no material are refused", () => {
  const anhysteretic = linear({ muR: 100 });
  assertThrows(() => play({ anhysteretic, pinning: [1, 2], weights: [1, 1] }), InputError, "add up to 2");
  assertThrows(() => play({ anhysteretic, pinning: [-1] }), InputError, "pinning[0]");
  assertThrows(() => play({ anhysteretic: preset("FeSi"), pinning: [1] }), InputError, "without memory");
});

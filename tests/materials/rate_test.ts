import { assert, assertThrows } from "@std/assert";
import * as R from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { gaussian, playSteel } from "../support/models.ts";

Deno.test("a lamination adds the classical and the excess loss to that of any model", () => {
  const [thickness, conductivity, excess, frequency, bPeak] = [5e-4, 2e6, 0.6, 200, 1.1];
  const classical = Math.PI ** 2 * conductivity * (thickness * frequency * bPeak) ** 2 / 6;
  // (2π)^1.5 times the mean of |cos|^1.5, which is Γ(5/4)/(√π·Γ(7/4)).
  const anomalous = (2 * Math.PI) ** 1.5 * 0.9064024771 / (Math.sqrt(Math.PI) * 0.9190625268) * excess *
    (frequency * bPeak) ** 1.5;
  for (const model of [R.linear({ muR: 1000 }), R.preset("FeSi"), gaussian, playSteel]) {
    const { power } = R.steadyLoop(R.lamination(model, { thickness, conductivity, excess }), {
      bPeak,
      frequency,
    });
    assertClose(
      power - R.steadyLoop(model, { bPeak, frequency }).power,
      classical + anomalous,
      2e-4,
      model.kind,
    );
  }
  const circle = R.steadyLoop(R.lamination(R.linear({ muR: 1000 }), { thickness, conductivity }), {
    b: R.rotation({ peak: bPeak, frequency }),
  });
  assertClose(circle.power, 2 * classical, 1e-4);
});

Deno.test("implicit Euler converges at first order, and BDF2 at second", () => {
  const mu = 3e-3, s = 4, omega = 2 * Math.PI * 200, lag = omega * mu / s;
  const error = (integrator, samples) => {
    const { t, b } = R.simulate(R.chua({ mu, s }), {
      h: R.sine({ peak: 50, frequency: 200, samples }),
      integrator,
    });
    const exact = (time) =>
      50 * mu / (1 + lag ** 2) *
      (Math.sin(omega * time) - lag * Math.cos(omega * time) + lag * Math.exp(-time * s / mu));
    return Math.max(...b.map((value, i) => Math.abs(value - exact(t[i]))));
  };
  assertClose(error("euler", 400) / error("euler", 800), 2, 0.05);
  assertClose(error("bdf2", 400) / error("bdf2", 800), 4, 0.05);
});

Deno.test("Chua's coefficients, curves and functions state the same model", () => {
  const drive = { h: R.sine({ peak: 80, frequency: 50, samples: 50 }) },
    expected = R.simulate(R.chua({ mu: 2e-3, s: 4 }), drive).b;
  for (
    const options of [
      { mu: () => 2e-3, s: () => 4 },
      { saturation: (b) => b / 2e-3, hysteresis: (rate) => rate / 4 },
      { saturation: { h: [50, 100], b: [0.1, 0.2] }, hysteresis: { rate: [4, 40], h: [1, 10] } },
      { saturation: R.linear({ mu: "2 mH/m" }), s: "4 Ω/m" },
    ]
  ) assertAllClose(R.simulate(R.chua(options), drive).b, expected, 1e-9);
});

Deno.test("s = ψ·dH/dt links Chua's model to Preisach's", () => {
  const nu = 2e-5, rayleigh = R.rayleigh({ muR: 1, nu });
  assertClose(R.chuaCoefficient(rayleigh, { h: 10, reversal: -20, rate: -4000 }), 4000 * nu, 1e-15);

  // Under a steady sweep the constant s and the density give one curve, and with a steep f_s that is Rayleigh's branch.
  const h = Array.from({ length: 4001 }, (_, i) => i / 200), t = h.map((field) => field / 4000);
  const byRate = R.simulate(R.chua({ mu: 1e-3, s: 4000 * nu }), { h, t, integrator: "bdf2" }).b;
  assertAllClose(R.simulate(R.chua({ mu: 1e-3, psi: rayleigh, reversible: 1e-6 }), { h }).b, byRate, 1e-5);
  const branch = R.simulate(rayleigh, { h: [100, 0, 20] }).b;
  assertClose(R.simulate(R.chua({ mu: 9, psi: nu }), { h: [20] }).b[0], branch[2] - branch[1], 1e-4);
  assert(!R.chua({ mu: 9, psi: gaussian }).rateDependent);
});

Deno.test("a model that depends on the rate asks for time", () => {
  const model = R.chua({ muR: 100, s: 1 });
  assertThrows(() => R.simulate(model, { h: [0, 1] }), R.InputError, "Give { t }");
  assertThrows(() => R.steadyLoop(model, { hPeak: 1 }), R.InputError, "frequency");
  assertThrows(() => R.lamination(model, { thickness: 0.5, conductivity: 2e6 }), R.InputError, "thickness");
  assertThrows(
    () => R.simulate(R.chua({ muR: 100, hysteresis: () => NaN }), { b: [0, 1], t: [0, 1] }),
    R.InputError,
    "hysteresis gives NaN",
  );
});

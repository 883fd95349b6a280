import { assert, assertRejects } from "@std/assert";
import {
  InputError,
  lamination,
  langevin,
  linear,
  MU0,
  play,
  preisach,
  preset,
  skinEffect,
  steadyLoop,
} from "../../mod.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { besselRatio } from "../support/closed_forms.ts";

Deno.test("a rod has Bessel's loss, and the estimated error is near the true one", async () => {
  const omega = 2 * Math.PI * 200,
    mu = 100 * MU0,
    meanB = new Complex(mu * 1000).over(besselRatio(omega * mu * 5e6 * 0.01 ** 2));
  const exact = -omega * 1000 * meanB.im / 2,
    options = { radius: "10 mm", conductivity: 5e6, hPeak: 1000, frequency: 200 };
  const rod = await skinEffect(linear({ muR: 100 }), { ...options, steps: 100 });
  assertClose(rod.error, Math.abs(rod.power / exact - 1), 0.3);
  const fine = await skinEffect(linear({ muR: 100 }), options);
  assertAllClose([fine.power, fine.powerPerArea / 0.005, fine.loop.power], [exact, exact, exact], 2e-4);
  assertClose(fine.loop.bPeak, meanB.abs, 1e-4);
});

Deno.test("the profiles of a plate are those of the diffusion equation, periodic and after a step", async () => {
  const plate = { thickness: 0.02, conductivity: 1e6 },
    iron = linear({ muR: 1000 }),
    skin = 1 / Math.sqrt(Math.PI * 50 * 1e9 * MU0);
  const { depth, peaks, lossProfile } = await skinEffect(iron, { ...plate, hPeak: 100, frequency: 50 });
  const size = (x, sign) => Math.cosh(2 * x / skin) + sign * Math.cos(2 * x / skin);
  assertAllClose(peaks.h, depth.map((d) => 100 * Math.sqrt(size(0.01 - d, 1) / size(0.01, 1))), 5e-4);
  assertAllClose(
    lossProfile.eddy,
    depth.map((d) => (100 / skin) ** 2 / 1e6 * size(0.01 - d, -1) / size(0.01, 1)),
    1e-3,
  );
  const step = await skinEffect(iron, { ...plate, h: 100, end: 0.02 }),
    odd = Array.from({ length: 50 }, (_, n) => (2 * n + 1) * Math.PI);
  const exact = (d) =>
    odd.reduce(
      (h, k) => h - 400 / k * Math.sin(k * d / 0.02) * Math.exp(-((k / 0.02) ** 2) * 0.02 / (1e9 * MU0)),
      100,
    );
  assertAllClose(step.at(0.02).h, step.depth.map(exact), 1e-3);
});

const MATERIALS = {
  "Jiles-Atherton": preset("M330-50A"),
  Preisach: preisach({ density: "gaussian", ms: 1.2e6, hc: 50, width: 20, interaction: 60, reversible: 500 }),
  play: play({ anhysteretic: langevin({ ms: 1.2e6, a: 40 }), pinning: [0, 20, 50, 110] }),
};

for (const [name, material] of Object.entries(MATERIALS)) {
  Deno.test(`a thin ${name} sheet is its lamination, and a thick one balances its energy`, async () => {
    const sheet = { thickness: 2e-4, conductivity: 2e6, excess: 0.3 },
      drive = { bPeak: 1.1, frequency: 20 },
      coarse = { cells: 12, steps: 300 };
    const { power, losses } = await skinEffect(material, { ...sheet, ...drive, ...coarse });
    assertClose(power, steadyLoop(lamination(material, sheet), drive).power, 3e-3);
    assertClose(losses.hysteresis, 20 * steadyLoop(material, drive).loss, 3e-3);
    assertClose(losses.classical, (Math.PI * 2e-4 * 20 * 1.1) ** 2 * 2e6 / 6, 1e-3);
    const thick = await skinEffect(material, {
      ...sheet,
      thickness: 1e-3,
      bPeak: 0.6,
      frequency: 1000,
      ...coarse,
      accuracy: 1e-3,
    });
    assertClose(thick.loop.power, thick.power, 3e-3);
    assert(thick.peaks.b[0] > 2 * thick.peaks.b.at(-1));
  });
}

Deno.test("a faulty sheet is refused", async () => {
  const iron = linear({ muR: 100 }), sheet = { thickness: 1e-3, conductivity: 1e6, bPeak: 1, frequency: 50 };
  await assertRejects(
    () => skinEffect(iron, { ...sheet, radius: 1 }),
    InputError,
    "exactly one of thickness, radius",
  );
  await assertRejects(
    () => skinEffect(iron, { ...sheet, frequency: undefined }),
    InputError,
    "frequency is missing",
  );
  await assertRejects(() => skinEffect(lamination(iron, { classical: 1 }), sheet), InputError, "already");
});

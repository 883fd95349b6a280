import { assert, assertRejects } from "@std/assert";
import {
  circle,
  createMesh,
  frohlich,
  InputError,
  lamination,
  linear,
  MU0,
  preset,
  rectangle,
  solve,
  steadyLoop,
} from "../../mod.ts";
import { PhasorLaw } from "../../lib/fields/studies/phasor_law.ts";
import { mediumOf } from "../../lib/fields/problem/regions.ts";
import { createStep } from "../../lib/materials/contract.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";
import { besselRatio } from "../support/closed_forms.ts";
import { ringCore } from "../support/devices.ts";

const parts = ({ re, im }) => [re, im];
const harmonic = (problem, frequency, options) =>
  solve(problem, { study: "harmonic", frequency, ...options });
const square = createMesh({ sheet: rectangle({ x: [0, 1], y: [0, 1], size: 0.5 }) });

Deno.test("a solid wire has Kelvin's impedance, driven by current or by voltage", async () => {
  const radius = 0.01, conductivity = 5.8e7, frequency = 1000, omega = 2 * Math.PI * frequency, depth = 3;
  const mesh = createMesh({ air: circle({ radius: 0.02 }), wire: circle({ radius, edgeSize: 1e-3 }) }, {
    order: 2,
  });
  const direct = depth / (conductivity * Math.PI * radius ** 2),
    outside = new Complex(0, omega * depth * MU0 / (2 * Math.PI) * Math.LN2);
  const exact = besselRatio(omega * MU0 * conductivity * radius ** 2).times(direct).plus(outside);
  for (const drive of [{ current: { peak: 5, phase: "40 deg" } }, { voltage: (t) => Math.sin(omega * t) }]) {
    const field = await harmonic({
      mesh,
      depth,
      regions: { wire: { conductivity } },
      windings: { wire: { go: "wire", ...drive } },
    }, frequency);
    assertAllClose(parts(field.impedance("wire")), parts(exact), 1e-4);
    assertClose(field.losses().byRegion.wire, exact.re * field.current("wire").abs ** 2 / 2, 5e-4);
    assert(field.balance.error < 1e-9);
    if (drive.voltage) assertAllClose(parts(field.voltage("wire")), [0, -1], 1e-9);
  }
  const steady = await solve({
    mesh,
    depth,
    regions: { wire: { conductivity } },
    windings: { wire: { go: "wire", voltage: 1 } },
  });
  assertAllClose([steady.current("wire"), steady.losses().total], [1 / direct, 1 / direct], 1e-5);
  assertClose(steady.inductance("wire"), depth * MU0 / (2 * Math.PI) * (0.25 + Math.LN2), 1e-4);
});

Deno.test("insulated strips off the centre of a field lose the classical amount, and shorted ones far more", async () => {
  const strips = [0.01, 0.03].map((y) => rectangle({ x: [-0.02, 0.02], y: [y, y + 0.002] }));
  const mesh = createMesh({ air: rectangle({ x: [-0.05, 0.05], y: [-0.05, 0.05] }), strips }, { order: 2 });
  const lossOf = async (region) =>
    (await harmonic({
      mesh,
      regions: { strips: { conductivity: 1e4, ...region } },
      boundaries: { outline: { field: [0.1, 0] } },
    }, 50)).losses();
  const insulated = await lossOf({ netCurrent: 0 });
  assertClose(insulated.byKind.eddy, (Math.PI * 0.002 * 50 * 0.1) ** 2 * 1e4 / 6 * 1.6e-4, 1e-4);
  assert((await lossOf({})).total > 1000 * insulated.total);
});

Deno.test("the turns of a solid axisymmetric winding are in series", async () => {
  const turns = [0, 0.02, 0.04].map((y) => rectangle({ x: [0.01, 0.02], y: [y, y + 0.01] }));
  const mesh = createMesh({ air: rectangle({ x: [0, 0.1], y: [-0.1, 0.15] }), turns }, { order: 2 });
  const problem = (count) => ({
    mesh,
    symmetry: "axisymmetric",
    regions: { turns: { conductivity: 1e6 } },
    windings: { coil: { go: "turns", turns: count, current: 2 } },
  });
  const one = 2 * Math.PI / (1e6 * 0.01 * Math.LN2), field = await harmonic(problem(3), 1);
  assertClose(field.impedance("coil").re, 3 * one, 1e-5);
  assertClose(field.inductance("coil"), (await solve(problem(3))).inductance("coil"), 1e-5);
  assertClose((await harmonic(problem(1), 1)).impedance("coil").re, one / 3, 1e-5);
  await assertRejects(() => harmonic(problem(100), 1), InputError, "3 separate pieces");
});

Deno.test("complex reluctivities lose π·Im ν·|B|² a cycle under a circular field", async () => {
  for (const [along, across, loss] of [[0, 0, 0], [30, 30, 785.398], [45, 30, 850.463]]) {
    const reluctivity = [[100, along], [400, across]].map(([size, angle]) => ({
      re: size * Math.cos(angle * Math.PI / 180),
      im: size * Math.sin(angle * Math.PI / 180),
    }));
    for (
      const given of [
        reluctivity,
        (bPeak) => reluctivity.map(({ re, im }) => ({ re: re * (1 + bPeak) / 2, im: im * (1 + bPeak) / 2 })),
      ]
    ) {
      const boundaries = { outline: { field: [1, { peak: 1, phase: "-90 deg" }] } };
      const field = await harmonic({
        mesh: square,
        regions: { sheet: { reluctivity: given, rollingDirection: 0.4 } },
        boundaries,
      }, 1);
      assert(Math.abs(field.losses().total - loss) < 1e-3);
      assertClose(field.probe([0.5, 0.4]).b, 1, 1e-7);
    }
  }
});

Deno.test("a hysteretic sheet loses what its steady loop does, kind by kind, by both potentials", async () => {
  const steel = preset("M330-50A"),
    material = lamination(steel, { thickness: 5e-4, conductivity: 2e6, excess: 0.5 });
  const walls = { "sheet.top": "flux-wall", "sheet.bottom": "flux-wall" };
  const { byKind, total } = (await harmonic({
    mesh: square,
    regions: { sheet: material },
    boundaries: { ...walls, "sheet.left": { flux: 1.33 } },
  }, 50)).losses();
  assertClose(total, steadyLoop(material, { bPeak: 1.33, frequency: 50 }).power, 2e-3);
  assertClose(byKind.hysteresis, 50 * steadyLoop(steel, { bPeak: 1.33 }).loss, 3e-3);
  assertClose(byKind.classical, (Math.PI * 5e-4 * 50 * 1.33) ** 2 * 2e6 / 6, 1e-9);
  const byH = await harmonic(
    { mesh: square, regions: { sheet: steel }, boundaries: { ...walls, "sheet.top": { mmf: 120 } } },
    50,
    { method: "scalar-potential" },
  );
  assertClose(byH.losses().total, 50 * steadyLoop(steel, { hPeak: 120 }).loss, 3e-3);
  assert(byH.balance.error < 1e-6);
});

Deno.test("the phasor law's tangent matches differences", () => {
  const material = preset("team32"),
    law = new PhasorLaw(
      {
        law: material.law({ dimension: 2, input: "b", quick: true }),
        medium: mediumOf("steel", material),
        points: { dimension: 2 },
      },
      "b",
      50,
    );
  forAll(fc.array(between(-0.8, 0.8), { minLength: 4, maxLength: 4 }), (input) => {
    const at = (k, shift) => {
      const step = createStep(4, 0);
      step.input.set(input.map((value, n) => value + (n === k ? shift : 0)));
      law.update(step);
      return step;
    };
    const differences = Array.from(
      { length: 16 },
      (_, n) => (at(n % 4, 1e-6).output[n >> 2] - at(n % 4, -1e-6).output[n >> 2]) / 2e-6,
    );
    assertAllClose(at(0, 0).tangent, differences, 1e-5);
  }, 10);
});

Deno.test("a saturated reactor draws the fundamental of its periodic current, and Newton beats Picard", async () => {
  const problem = ringCore(frohlich({ ms: 1.4e6, muR: 3000 }), { voltage: { peak: 4.5 }, resistance: 0.05 });
  const field = await harmonic(problem, 50),
    run = await solve(problem, { study: "periodic", frequency: 50, steps: 100 });
  const fundamental = run.current("coil").slice(1).reduce(
    (total, value, n) => total + value * Math.sin(Math.PI * (n + 1) / 50) / 50,
    0,
  );
  assertClose(-field.current("coil").im, fundamental, 0.03);
  const picard = await harmonic(problem, 50, { iteration: "picard", fallback: false });
  assertClose(picard.current("coil").abs, field.current("coil").abs, 1e-3);
  assert(
    picard.iterations > 1.5 * field.iterations,
    `${field.iterations} and ${picard.iterations}`,
  );
});

Deno.test("a linear laminated core in a tuned circuit is its lumped equivalent", async () => {
  const core = lamination(linear({ muR: 1000 }), { thickness: 1e-3, conductivity: 5e6 }),
    omega = 2 * Math.PI * 400;
  const alone = (await harmonic(ringCore(core, { current: 1, resistance: 2 }), 400)).impedance("coil");
  const circuit = {
    supply: { voltage: 10, between: ["in", 0] },
    tuning: { capacitance: "20 uF", inductance: "1 mH", between: ["in", "out"] },
  };
  const field = await harmonic({ ...ringCore(core, { between: ["out", 0], resistance: 2 }), circuit }, 400);
  const current = new Complex(10).over(alone.plus(new Complex(0, omega * 1e-3 - 1 / (omega * 20e-6))));
  assertAllClose([...parts(field.current("coil")), ...parts(field.voltage("out"))], [
    ...parts(current),
    ...parts(current.times(alone)),
  ], 1e-9);
  assert(field.losses().byKind.classical > 0 && field.balance.error < 1e-9);
  const rectified = {
    ...ringCore(core, { between: ["out", 0] }),
    circuit: { ...circuit, tuning: { diode: true, between: ["in", "out"] } },
  };
  await assertRejects(() => harmonic(rectified, 400), InputError, '"periodic"');
});

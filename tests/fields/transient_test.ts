import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  circle,
  ConvergenceError,
  createMesh,
  customMaterial,
  InputError,
  lamination,
  linear,
  MU0,
  preset,
  rectangle,
  simulate,
  sine,
  solve,
  steadyLoop,
} from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { mixedLosses, ringCore, softStart } from "../support/devices.ts";

const IRON = linear({ muR: 1000 }), OMEGA = 100 * Math.PI;
const transient = (problem, options) => solve(problem, { study: "transient", ...options });
const L = (await solve(ringCore(IRON, { current: 1 }))).inductance("coil");
const ORDERS = { euler: 1, bdf2: 2, sdirk: 3 };
const fixed = (integrator) => ({ integrator, ...integrator === "sdirk" && { adaptive: false } });
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

const switchedOn = (t, R) => {
  const lag = Math.atan2(OMEGA * L, R);
  return (Math.sin(OMEGA * t - lag) + Math.sin(lag) * Math.exp(-R * t / L)) / Math.hypot(R, OMEGA * L);
};

for (const [integrator, order] of Object.entries(ORDERS)) {
  Deno.test(`${integrator}: a coil's current converges at order ${order}`, async () => {
    const errors = [];
    for (const steps of [100, 200]) {
      const run = await transient(ringCore(IRON, { resistance: 1, voltage: (t) => Math.sin(OMEGA * t) }), {
        end: 0.02,
        steps,
        ...fixed(integrator),
      });
      errors.push(largest(run.current("coil").map((value, n) => value - switchedOn(run.time[n], 1))));
      assertEquals([run.time.length, run.time[0], run.time.at(-1)], [steps + 1, 0, 0.02]);
    }
    assertClose(Math.log2(errors[0] / errors[1]), order, 0.05);
  });

  Deno.test(`${integrator}: the energy balance of saturation, eddy currents and a circuit closes at order ${order}`, async () => {
    const problem = mixedLosses();
    const errors = [];
    for (const steps of [80, 160]) {
      errors.push(
        (await transient(problem, { end: 0.016, steps, tolerance: 1e-9, ...fixed(integrator) })).balance
          .error,
      );
    }
    assert(Math.log2(errors[0] / errors[1]) > order - 0.15, String(errors));
  });
}

Deno.test("adaptive steps follow the accuracy, and crowd at a pulse", async () => {
  const problem = ringCore(IRON, { resistance: 1, voltage: (t) => Math.sin(OMEGA * t) }), errors = [];
  for (const accuracy of [1e-3, 1e-6]) {
    const run = await transient(problem, { end: 0.04, step: 0.01, accuracy });
    errors.push(
      largest(run.current("coil").map((value, n) => value - switchedOn(run.time[n], 1))) /
        largest(run.current("coil")),
    );
    assert(errors.at(-1) < 5 * accuracy, String(errors));
  }
  const pulse = await transient(
    ringCore(IRON, { resistance: 100, voltage: (t) => t > 0.0103 && t < 0.0207 ? 100 : 0 }),
    { end: 0.04 },
  );
  const rise = (t) => t > 0 ? 1 - Math.exp(-100 * t / L) : 0;
  assertAllClose(pulse.current("coil"), pulse.time.map((t) => rise(t - 0.0103) - rise(t - 0.0207)), 2e-3);
  assert(pulse.rejections > 0 && pulse.time.length < 400);
});

Deno.test("a uniform hysteretic sheet follows its material, and its losses part by kind", async () => {
  const mesh = createMesh({ sheet: rectangle({ x: [0, 1], y: [0, 1], size: 0.5 }) }), steel = preset("FeSi");
  const material = lamination(steel, { thickness: 5e-4, conductivity: 2e6, excess: 0.4 });
  const boundaries = {
    "sheet.left": { flux: (t) => 0.9 * 1.2 * Math.sin(OMEGA * t) },
    "sheet.top": "flux-wall",
    "sheet.bottom": "flux-wall",
  };
  const problem = { mesh, regions: { sheet: { material, stackingFactor: 0.9 } }, boundaries },
    probes = { middle: [0.4, 0.6] };
  for (const method of ["fem", "scalar-potential"]) {
    const run = await solve(problem, { study: "periodic", frequency: 50, steps: 400, probes, method }),
      { byKind, total } = run.losses();
    assertClose(total, 0.9 * steadyLoop(material, { bPeak: 1.2, frequency: 50 }).power, 2e-3, method);
    assertClose(byKind.hysteresis, 0.9 * 50 * steadyLoop(steel, { bPeak: 1.2 }).loss, 2e-3);
    assertClose(byKind.classical, 0.9 * (Math.PI * 5e-4 * 50 * 1.2) ** 2 * 2e6 / 6, 1e-3);
    assertClose(run.loop("middle").power, total, 1e-3);
    assert(run.balance.error < 1e-3);
  }
  const run = await transient({ ...problem, regions: { sheet: steel } }, { end: 0.03, steps: 60, probes }),
    { bx, hx } = run.probe("middle");
  assertAllClose(hx, simulate(steel, { b: bx }).h, 1e-3);
  assertAllClose(run.mmf("sheet.bottom"), hx, 1e-4);
});

Deno.test("the periodic state of a slow circuit takes a few periods, and is the harmonic solution", async () => {
  const mesh = createMesh({
    air: circle({ radius: 0.05 }),
    tube: circle({ radius: 0.03, innerRadius: 0.025 }),
    coil: circle({ radius: 0.01, centre: [0.005, 0] }),
  }, { refinement: 0.4 });
  const problem = (offset) => ({
    mesh,
    regions: { tube: { conductivity: 1e6, material: linear({ muR: 100 }), netCurrent: 0 } },
    windings: {
      coil: { go: "coil", turns: 100, resistance: 0.02, voltage: (t) => offset + 10 * Math.sin(OMEGA * t) },
    },
  });
  const field = await solve(problem(0), { study: "harmonic", frequency: 50 }),
    { re, im } = field.current("coil");
  assert(field.inductance("coil") / 0.02 > 1, "the time constant is above 50 periods");
  const run = await solve(problem(0.02), { study: "periodic", frequency: 50, forces: ["coil"] });
  assertAllClose(
    run.current("coil"),
    run.time.map((t) => 1 + re * Math.cos(OMEGA * t) - im * Math.sin(OMEGA * t)),
    2e-3,
  );
  assertClose(run.losses().byKind.eddy, field.losses().byKind.eddy, 3e-3);
  assertClose(run.force("coil").x.at(-1), run.last.force("coil").x, 1e-9);
  assert(run.periods <= 6, String(run.periods));
});

Deno.test("the periodic state of a biased hysteretic core is where a long transient ends", async () => {
  const problem = ringCore(
    preset("FeSi"),
    { resistance: 1, voltage: (t) => 0.05 + 3 * Math.sin(OMEGA * t) },
    { refinement: 0.6 },
  );
  const run = await solve(problem, { study: "periodic", frequency: 50, steps: 40, accuracy: 2e-4 });
  const long = await transient(problem, { end: 1.6, step: 5e-4 });
  assertAllClose(run.current("coil"), long.current("coil").slice(-41), 3e-3);
  assert(run.periods <= 15, String(run.periods));
});

Deno.test("sources may be samples, and a run may start from rest, from direct current or from another run", async () => {
  const wave = sine({ peak: 1, frequency: 50, samples: 2000 }),
    coil = (voltage) => ringCore(IRON, { resistance: 1, voltage });
  const options = { end: 0.04, step: 2e-4, integrator: "euler" },
    whole = await transient(coil((t) => Math.sin(OMEGA * t)), options);
  assertAllClose(
    (await transient(coil({ t: wave.t, values: wave.values, period: 0.02 }), options)).current("coil"),
    whole.current("coil"),
    1e-5,
  );
  await assertRejects(() => transient(coil(wave), options), InputError, "period");
  const start = await transient(coil({ peak: 1, phase: "-90 deg", frequency: 50 }), {
    ...options,
    end: 0.02,
  });
  assertAllClose(
    (await transient(coil(wave), { ...options, end: 0.02, start })).current("coil"),
    whole.current("coil").slice(100),
    1e-5,
  );
  assertAllClose(
    (await transient(coil(2), { ...options, start: "static" })).current("coil"),
    new Array(201).fill(2),
    1e-9,
  );
  const driven = ringCore(IRON, { current: 2, resistance: 3 });
  assertAllClose((await transient(driven, { end: 1, steps: 2 })).voltage("coil"), [6, 6, 6], 1e-9);
  assertAllClose((await transient(driven, { end: 1, steps: 1, start: "rest" })).voltage("coil"), [
    0,
    6 + 2 * L,
  ], 1e-9);
});

Deno.test("fields are kept only when asked for", async () => {
  const problem = ringCore(preset("FeSi"), { current: (t) => softStart(t, 1) }),
    options = { end: 1, steps: 10, probes: { p: [0.025, 0] } };
  const lean = await transient(problem, options), full = await transient(problem, { ...options, keep: true });
  assertEquals([
    lean.keptTimes.length,
    full.keptTimes.length,
    (await transient(problem, { ...options, keep: 4 })).keptTimes.length,
  ], [1, 11, 4]);
  assertEquals(full.probe([0.025, 0]).by, lean.probe("p").by);
  assertEquals(full.at("500 ms").probe("p").hy, lean.probe("p").hy[5]);
  assertThrows(() => lean.at(0.5), InputError, "keep");
  assertEquals(lean.probe([0.025, 0]), lean.probe("p"));
  assertThrows(() => lean.probe([0.026, 0]), InputError, "probes");
});

Deno.test("a step that fails is cut, a fixed point steps in, and a run that fails keeps its steps", async () => {
  const problem = ringCore(preset("M330-50A"), { resistance: 0.5, voltage: (t) => 5 * Math.sin(OMEGA * t) });
  const options = { end: 0.01, steps: 10, integrator: "euler" },
    reference = await transient(problem, options);
  const cut = await transient(problem, { ...options, maxIterations: 4, fallback: false });
  assert(cut.cuts > 0);
  assertEquals(cut.time, reference.time);
  assertAllClose(cut.linkage("coil"), reference.linkage("coil"), 0.1);
  const error = await assertRejects(
    () => transient(problem, { ...options, maxIterations: 4, fallback: false, cuts: 0 }),
    ConvergenceError,
    "stopped at t =",
  );
  assert(!error.partial.converged && error.partial.time.length < 11);
  assertEquals(error.partial.current("coil"), reference.current("coil").slice(0, error.partial.time.length));

  const noTangent = customMaterial({
    input: "b",
    respond: (
      { input, output, tangent },
    ) => (output.set(input.map((b) => b / (1000 * MU0))), tangent.fill(-1e9)),
  });
  const rescued = await transient(ringCore(noTangent, { current: (t) => t }), { end: 1, steps: 2, cuts: 0 });
  assertClose(rescued.linkage("coil")[2], L, 1e-4);
  assert(rescued.fallbacks > 0);

  const broken = await assertRejects(
    () => transient(ringCore(IRON, { current: (t) => Math.sqrt(0.55 - t) }), { end: 1, steps: 10 }),
    InputError,
    "t = 0.6 s",
  );
  assertEquals(broken.partial.time.length, 6);
  const controller = new AbortController(), current = (t) => (t > 0.25 && controller.abort(), t);
  assertEquals(
    (await assertRejects(() =>
      transient(ringCore(IRON, { current }), { end: 1, steps: 10, signal: controller.signal })
    )).partial.time.length,
    4,
  );
});

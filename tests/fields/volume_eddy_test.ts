import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  circularCoil,
  flawSignal,
  frohlich,
  InputError,
  lamination,
  linear,
  loadSolution,
  MU0,
  play,
  preset,
  saveSolution,
  solve,
  steadyLoop,
} from "../../mod.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { VOLUME_STUDIES } from "../support/stored.ts";
import { cube, ringAndBlock, sphereWedge, wireSector } from "../support/volumes.ts";

const at = (frequency, options) => ({ study: "harmonic", frequency, ...options });
const assertNear = (actual, expected, share, message) =>
  assertAllClose([actual.re, actual.im], [expected.re, expected.im], share, message);
const coil = circularCoil({ centre: [0.5, 0.5, 0.2], innerRadius: 0.25, radius: 0.3, height: 0.05 }),
  mesh = ringAndBlock();
const shorted = (drive, block = {}) => ({
  mesh,
  regions: { ring: { conductivity: 1e6 }, block },
  windings: { coil: { coil, turns: 10, ...drive } },
});

Deno.test("a copper ball has its loss and its field by both formulations", async () => {
  const problem = {
    ...sphereWedge({ ball: [0.05, 0.015] }, { far: 0.8 }),
    regions: { ball: { conductivity: 1e7 } },
  };
  for (const method of ["fem", "t-omega"]) {
    const field = await solve(problem, at(50, { method, order: 3 }));
    assertClose(field.losses().total, 34525.3, 2e-3, method);
    assertNear(field.probe([0, 0, 0]).bz, new Complex(0.098856, -0.672025), 5e-3);
    assert(field.balance.error < 1e-8);
  }
});

Deno.test("a solid wire has Kelvin's impedance, and its voltage gives its current back", async () => {
  const metal = { conductivity: 1e7 },
    frequency = 9 / (2 * Math.PI * MU0 * 1e3),
    direct = 16 * 0.01 / (1e7 * Math.PI * 1e-4);
  assertClose(
    (await solve(wireSector(metal, { voltage: 1 }), { order: 2 })).current("wire"),
    1 / direct,
    1e-4,
  );
  for (const solver of ["direct", "iterative"]) {
    const field = await solve(wireSector(metal, { current: 1 }), at(frequency, { order: 3, solver })),
      { abs, arg } = field.voltage("wire");
    // At a·√(ωμσ) = 3, R/R₀ = 1.31809 and the inner inductance is 0.84517 of that at rest.
    const reactance = 2 * Math.PI * frequency * 16 * 0.01 * MU0 / (2 * Math.PI) * (0.84517 / 4 + Math.log(3));
    assertNear(field.impedance("wire"), new Complex(1.31809 * direct, reactance), 3e-4, solver);
    const back = await solve(
      wireSector(metal, { voltage: { peak: abs, phase: arg } }),
      at(frequency, { order: 3, solver }),
    );
    assertNear(back.current("wire"), new Complex(1), 1e-6);
    assert(back.balance.error < 1e-6);
  }
});

Deno.test("the current round a hole needs no cut, and the two formulations agree on it", async () => {
  const [edges, nodes] = await Promise.all(
    ["fem", "t-omega"].map((method) => solve(shorted({ current: 1 }), at(2, { method, order: 2 }))),
  );
  const change = (field) =>
    field.impedance("coil").minus(new Complex(0, 4 * Math.PI * 100 * coil.inductance()));
  assertNear(change(nodes), change(edges), 0.02);
  assertClose(change(edges).re / 2, edges.losses().total, 1e-6);
  assertClose(change(nodes).re / 2, nodes.losses().total, 1e-6);
  const driven = await solve({
    mesh,
    regions: { ring: { conductivity: 1e6 } },
    windings: { ring: { region: "ring", axis: [0, 0, 1] }, coil: { coil, turns: 10, current: 1 } },
  }, at(2));
  assert(driven.losses().total < edges.losses().total / 5 && driven.voltage("ring").im > 0);
});

Deno.test("coils without a mesh link each other and an imposed field as in free space", async () => {
  const other = circularCoil({ centre: [0.5, 0.5, 0.9], innerRadius: 0.1, radius: 0.2, height: 0.05 });
  const windings = { a: { coil, turns: 10, current: 2 }, b: { coil: other, turns: 3 } },
    boundaries = { outline: { field: [0, 0, 1e-5] } };
  for (const method of ["fem", "t-omega", "nodal"]) {
    const field = await solve(
      { mesh, regions: { block: linear({ muR: 1 + 1e-9 }) }, windings, boundaries },
      at(1 / (2 * Math.PI), { method }),
    );
    assertNear(
      field.voltage("b"),
      new Complex(0, 60 * coil.inductance(other) + 3e-5 * other.moment[2]),
      1e-6,
      method,
    );
    assertClose(field.probe([0.2, 0.3, 0.9]).bz.re, 1e-5 + 20 * coil.field([0.2, 0.3, 0.9])[2], 1e-6);
  }
});

Deno.test("a run settles at the phasors and balances its energy, by each method and solver", async () => {
  const smooth = (t) => Math.sin(4 * Math.PI * t) * (t < 0.5 ? Math.sin(Math.PI * t) ** 2 : 1);
  const cases = [["fem", "direct", "voltage"], ["fem", "iterative", "current"], [
    "t-omega",
    "direct",
    "current",
  ]];
  for (const [method, solver, drive] of cases) {
    const problem = shorted({ resistance: 1e-2, [drive]: smooth }),
      phasors = await solve(shorted({ resistance: 1e-2, [drive]: 1 }), at(2, { method }));
    const run = await solve(problem, {
      study: "transient",
      frequency: 2,
      end: 1.5,
      steps: solver === "direct" ? 150 : 90,
      method,
      solver,
    });
    assertClose(run.losses().byRegion.ring, phasors.losses().byRegion.ring, 0.04, `${method} ${solver}`);
    assert(run.balance.error < 0.01, `${run.balance.error}`);
    if (drive === "current") assertClose(run.voltage("coil").at(-1), phasors.voltage("coil").im, 0.05);
  }
  const periodic = await solve(shorted({ resistance: 1e-2, voltage: { peak: 1 } }), {
    study: "periodic",
    frequency: 2,
    steps: 60,
  });
  assertClose(
    periodic.losses().total,
    (await solve(shorted({ resistance: 1e-2, voltage: 1 }), at(2))).losses().total,
    0.01,
  );
});

Deno.test("a run by T-Ω goes on from an earlier one", async () => {
  const options = { study: "transient", method: "t-omega", integrator: "euler", step: 0.01 },
    lossOf = (run, from) => run.losses({ from }).total;
  const whole = await solve(shorted({ current: (t) => t }), { ...options, end: 0.06 }),
    first = await solve(shorted({ current: (t) => t }), { ...options, end: 0.03 });
  assertClose(
    lossOf(await solve(shorted({ current: (t) => t + 0.03 }), { ...options, end: 0.03, start: first }), 0),
    lossOf(whole, 0.03),
    1e-8,
  );
});

Deno.test("the iterative solver gives what the direct one does, with saturation, hysteresis and a circuit", async () => {
  const iron = { material: frohlich({ ms: 1e6, muR: 300 }), conductivity: 1e3 };
  const cases = [
    [shorted({ resistance: 1e-2, voltage: 3e3 }, iron), at(2)],
    [shorted({ current: 3e5 }, iron), at(2, { method: "t-omega" })],
    [shorted({ current: (t) => 3e4 * t }, preset("FeSi")), { study: "transient", end: 1, steps: 2 }],
  ];
  for (const [problem, options] of cases) {
    const [direct, iterative] = await Promise.all(
      ["direct", "iterative"].map((solver) => solve(problem, { ...options, solver })),
    );
    assertEquals([direct.linear.solver, iterative.linear.solver], ["direct", "iterative"]);
    assertClose(iterative.losses().byRegion.block, direct.losses().byRegion.block, 1e-3);
  }
});

Deno.test("the iterations hardly grow as the mesh is refined", async () => {
  const counts = [];
  for (const n of [14, 28]) {
    const block = cube(n, {
      regionAt: (...centre) => centre.every((value) => value > 0.25 && value < 0.5) ? "metal" : "air",
    });
    const problem = {
      mesh: block,
      regions: { metal: { conductivity: 1e6, material: linear({ muR: 100 }) } },
      boundaries: { outline: { field: [0, 0, 1] } },
    };
    counts.push((await solve(problem, at(5, { solver: "iterative" }))).linear.iterations[0]);
  }
  assert(counts[1] < 1.5 * counts[0] && counts[1] < 40, String(counts));
});

Deno.test("a laminated stack in a field along its sheets has the loss of the material alone", async () => {
  const sheet = lamination(
    play({
      anhysteretic: frohlich({ ms: 1.5e6, muR: 3000 }),
      pinning: [0, 30, 80],
      weights: [0.2, 0.4, 0.4],
    }),
    { thickness: 5e-4, conductivity: 2e6 },
  );
  const problem = {
    mesh: cube(1),
    regions: { all: { material: sheet, stackingFactor: 0.95 } },
    boundaries: { outline: { field: [{ peak: 0.57 }, { peak: 0.76 }, 0] } },
  };
  const run = await solve(problem, { study: "periodic", frequency: 50, steps: 200 });
  assertClose(run.losses().total, 0.95 * 50 * steadyLoop(sheet, { bPeak: 1, frequency: 50 }).loss, 5e-3);
});

Deno.test("a flaw's signal is the difference of two solutions, with iron and a driving voltage", async () => {
  const regionAt = (x, y, z) =>
    Math.max(...[x, y, z].map((value) => Math.abs(value - 0.5))) > 0.25
      ? "air"
      : x > 0.625 && y > 0.5 && y < 0.625 && z > 0.5
      ? "flaw"
      : "metal";
  const block = cube(8, { regionAt }),
    metal = { conductivity: 1e6, material: linear({ muR: 2 }) },
    study = at(3, { solver: "direct" });
  const problem = (conductivity) => ({
    mesh: block,
    regions: { metal, flaw: { ...metal, conductivity } },
    windings: { coil: { coil, turns: 10, voltage: 1, resistance: 1e-3 } },
  });
  const intact = await solve(problem(1e6), study);
  for (const conductivity of [0, 3e5]) {
    const flawed = await solve(problem(conductivity), study),
      signal = await flawSignal(intact, { region: "flaw", conductivity });
    assertNear(
      signal.change.probe([0.8, 0.5, 0.7]).bz,
      flawed.probe([0.8, 0.5, 0.7]).bz.minus(intact.probe([0.8, 0.5, 0.7]).bz),
      1e-7,
    );
    assertNear(signal.impedance("coil"), flawed.impedance("coil").minus(intact.impedance("coil")), 1e-7);
    assertClose(signal.flawed.losses().total, flawed.losses().total, 1e-9);
  }
  await assertRejects(() => flawSignal(intact, { region: "air" }), InputError, "does not conduct");
  await assertRejects(() => flawSignal(intact, { region: "flaw", within: 0.1 }), InputError, "circuit");
  const signal = await flawSignal(intact, { region: "flaw" });
  await assertRejects(() => saveSolution(signal.change, "unused"), InputError, "intact");
  assertThrows(() => signal.impedance("probe"), InputError, 'no winding or element "probe"');
});

Deno.test("a flaw's field at a sensor is what reciprocity gives a small coil there", async () => {
  const sensor = circularCoil({ centre: [0.7, 0.5, 1.2], innerRadius: 0.001, radius: 0.002, height: 0.001 });
  const intact = await solve({
    ...shorted({ current: 1 }, { conductivity: 1e6, material: linear({ muR: 3 }) }),
    windings: { coil: { coil, current: 1 }, sensor: { coil: sensor } },
  }, at(2));
  const signal = await flawSignal(intact, { region: "ring", conductivity: 5e5 });
  assertNear(
    signal.field([0.7, 0.5, 1.2]).bz,
    signal.change.linkage("sensor").times(1 / sensor.moment[2]),
    0.03,
  );
});

Deno.test("fields in space are stored whole, and those of earlier releases open", async () => {
  using folder = scratch();
  const answers = (field) => {
    const last = field.last ?? field,
      values = [
        last.voltage("coil"),
        ...[[0.5, 0.5, 0.45], [0.1, 0.2, 0.9]].flatMap((point) => Object.values(last.probe(point))),
      ];
    return [field.losses().total, ...values.map((value) => value.re ?? value)];
  };
  for (const [name, study] of Object.entries(VOLUME_STUDIES)) {
    const field = await study();
    await saveSolution(field, folder.file(name));
    assertEquals(answers(await loadSolution(folder.file(name))), answers(field));
    answers(await loadSolution(`${ROOT}tests/fixtures/${name}-v2.solution`)).forEach((value, n) =>
      assertClose(value, answers(field)[n], 1e-4, `${name} ${n}`)
    );
  }
});

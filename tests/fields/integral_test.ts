import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  circle,
  circularCoil,
  ConvergenceError,
  createMesh,
  frohlich,
  jilesAtherton,
  linear,
  loadSolution,
  magnet,
  MU0,
  plot,
  preset,
  rectangle,
  saveSolution,
  solve,
  surfaceImpedance,
  surfaceMesh,
} from "../../mod.ts";
import { assertAllClose, assertClose, assertNear } from "../support/checks.ts";
import { HALF } from "../support/devices.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { OPEN_STUDIES } from "../support/stored.ts";
import { layeredBall, ringOf, sphereSurface, uniform } from "../support/surfaces.ts";

const BALL = layeredBall([0, 0.6, 1], 3),
  STATIC = ["volume-integral", "fem-bem"],
  HARMONIC = { study: "harmonic", frequency: 50 },
  INSIDE = [0.01, 0.02, 0.03];
const coilAt = (z) => circularCoil({ centre: [0, 0, z], innerRadius: 1.9, radius: 2.1, height: 0.2 });

Deno.test("a magnet is a dipole outside, and a coil feels it as it feels the coil", async () => {
  const coil = coilAt(2),
    moment = BALL.volume() / MU0,
    slope = (coil.field([0, 0, 1e-3])[2] - coil.field([0, 0, -1e-3])[2]) / 2e-3;
  for (const method of STATIC) {
    const problem = (current) => ({
      mesh: BALL,
      regions: { ball: magnet({ remanence: 1, direction: [0, 0, 1] }) },
      windings: { coil: { coil, current } },
    });
    const [alone, pulled] = [await solve(problem(0), { method }), await solve(problem(1e3), { method })];
    assertClose(alone.probe([0, 0, 4]).bz, MU0 * moment / (2 * Math.PI * 64), 0.003, method);
    assertClose(alone.linkage("coil"), moment * coil.field([0, 0, 0])[2], 0.003, method);
    assertClose(pulled.force("ball").z, 1e3 * moment * slope, 0.003, method);
  }
});

Deno.test("the two static methods agree on saturation, energy and a hysteretic first curve", async () => {
  for (const material of [frohlich({ ms: 1e5, muR: 20 }), preset("FeSi")]) {
    const problem = {
      mesh: BALL,
      regions: { ball: material },
      windings: { coil: { coil: coilAt(0), turns: 1e3, voltage: 300, resistance: 2 } },
    };
    const [one, other] = await Promise.all(STATIC.map((method) => solve(problem, { method })));
    assertClose(one.probe(INSIDE).bz, other.probe(INSIDE).bz, 0.04);
    for (const read of [(field) => field.linkage("coil"), (field) => field.energy]) {
      assertClose(read(one), read(other), 0.002);
    }
    assertClose(one.energy + one.coenergy, 150 * one.linkage("coil"), 0.002);
    assertClose(one.voltage("coil"), 300, 1e-12);
  }
});

Deno.test("when the field is taken away, each method leaves a hard ball the same remanence", async () => {
  const problem = {
      mesh: layeredBall([0, 0.6, 1], 2),
      regions: { ball: jilesAtherton({ ms: 1e6, a: 2e5, k: 3e5, c: 0.1, alpha: 0 }) },
    },
    left = [];
  for (const method of STATIC) {
    const start = await solve({ ...problem, boundaries: uniform(2) }, { method });
    const { bz, hz } = (await solve({ ...problem, boundaries: uniform(0) }, { method, start })).probe(INSIDE);
    assertClose(bz, -2 * MU0 * hz, 0.1, method);
    left.push(bz);
  }
  assert(left[0] > 0.05);
  assertClose(...left, 0.05);
});

Deno.test("a volume integral that runs out of iterations says so", async () => {
  const problem = {
    mesh: BALL,
    regions: { ball: frohlich({ ms: 1.2e6, muR: 2400 }) },
    boundaries: uniform(0.4),
  };
  const { partial } = await assertRejects(
    () => solve(problem, { method: "volume-integral", scheme: "h", maxIterations: 2 }),
    ConvergenceError,
    "used up",
  );
  assert(!partial.converged);
});

Deno.test("a magnetic sheet is the same by both its methods", async () => {
  const problem = {
    mesh: sphereSurface(1, 6),
    sheets: { ball: { thickness: 1e-3, material: linear({ muR: 1500 }) } },
    boundaries: uniform(1),
  };
  assertClose((await solve(problem)).probe(INSIDE).bz, 0.5, 0.02);
  assertClose((await solve(problem, HARMONIC)).probe(INSIDE).bz.re, 0.5, 0.02);
});

Deno.test("on slender panels too, a magnetic sheet has no stray field of its own", async () => {
  const around = 16,
    profile = [[1e-3, 0], [0.35, 0], [0.7, 0], [1, 0], [1, 0.3], [1, 0.6], [1, 0.9], [1, 1.2]];
  const points = profile.flatMap(([r, z]) =>
    Array.from(
      { length: around },
      (_, k) => [r * Math.cos(2 * Math.PI * k / around), r * Math.sin(2 * Math.PI * k / around), z],
    )
  );
  const can = points.slice(around).map((_, k) => [k, k - k % around + (k + 1) % around]).map((
    [a, b],
  ) => [a, b, b + around, a + around]);
  const problem = {
    sheets: { can: { thickness: 0.01, material: linear({ muR: 1500 }) } },
    boundaries: { outline: { field: [1, 0, 0] } },
  };
  const mesh = surfaceMesh({ points, surfaces: { can } }),
    [one, other] = [await solve({ ...problem, mesh }), await solve({ ...problem, mesh }, HARMONIC)];
  for (const z of [0.2, 0.4, 0.8]) assertClose(one.probe([0, 0, z]).bx, other.probe([0, 0, z]).bx.re, 0.06);
});

Deno.test("a meshed coil in open space has its inductance, and a ring's transient closes its balance", async () => {
  const mesh = ringOf(24, 0.007),
    inAir = circularCoil({ innerRadius: 0.04, radius: 0.06, height: 0.02 }).inductance(),
    winding = { region: "ring", axis: [0, 0, 1] };
  assertClose(
    (await solve({ mesh, windings: { ring: { ...winding, current: 1 } } }, { method: "fem-bem" })).inductance(
      "ring",
    ),
    inAir,
    0.025,
  );
  const problem = {
    mesh: ringOf(36, 0.01),
    regions: { ring: { conductivity: 1e6 } },
    windings: { ring: { ...winding, voltage: 1 } },
  };
  const run = await solve(problem, { method: "fem-bem", study: "transient", end: 1e-3, steps: 25 });
  assertClose(run.current("ring").at(-1), 1e6 * 0.02 * Math.log(1.5) / (2 * Math.PI), 0.02);
  assert(run.balance.error < 0.01, `${run.balance.error}`);
});

Deno.test("from its surface alone a ball has the loss and the inner field of the axisymmetric solver", async () => {
  const regions = { ball: { conductivity: 1e4, material: linear({ muR: 3 }) } },
    windings = { coil: { coil: coilAt(0), current: 1 } };
  const mesh = createMesh({
    air: circle({ radius: 4, angles: HALF }),
    ball: circle({ radius: 1, angles: HALF, size: 0.1 }),
    coil: rectangle({ x: [1.9, 2.1], y: [-0.1, 0.1] }),
  }, { order: 2 });
  const section = await solve({
    mesh,
    symmetry: "axisymmetric",
    regions,
    windings: { coil: { go: "coil", current: 1 } },
    boundaries: { "air.rim": "open" },
  }, HARMONIC);
  const field = await solve({ mesh: sphereSurface(1, 4), regions, windings }, HARMONIC),
    [flat, solid] = [section.probe([0.5, 0.2]), field.probe([0.5, 0, 0.2])];
  assertClose(field.losses().total, section.losses().total, 0.05);
  for (
    const [one, other] of [[solid.bz, flat.by], [solid.jy, flat.j], [
      field.probe([0, 0, 1.5]).bz,
      section.probe([0, 1.5]).by,
    ]]
  ) assertNear(one, other, 0.04);
  assertNear(field.impedance("coil"), section.impedance("coil"), 0.003);
  assert(field.balance.error < 0.01 && Math.abs(field.force("ball").z) < 1e-3 * MU0);
});

Deno.test("a saturating surface has the impedance of its own field, by boundary and by finite elements", async () => {
  const metal = { material: frohlich({ ms: 1.2e6, muR: 1000 }), conductivity: 5e6, surfaceImpedance: true },
    study = { study: "harmonic", frequency: 1e3 };
  const mesh = createMesh({
    air: circle({ radius: 0.2, angles: HALF }),
    ball: circle({ radius: 0.05, angles: HALF, edgeSize: 0.004 }),
  }, { order: 2 });
  const section = await solve({
    mesh,
    symmetry: "axisymmetric",
    regions: { ball: metal },
    boundaries: { "air.rim": { field: [0, 0.05], open: true } },
  }, study);
  const field = await solve({
    mesh: sphereSurface(0.05, 4),
    regions: { ball: metal },
    boundaries: uniform(0.05),
  }, study);
  assertClose(field.losses().total, section.losses().total, 0.04);
  assert(surfaceImpedance(metal.material, { conductivity: 5e6, frequency: 1e3, hPeak: 5e4 }).depth < 0.005);
});

Deno.test("an open tube carries the current round it, which has a strip of its own", async () => {
  const around = 24, points = [], faces = [];
  for (let k = 0; k < 9 * around; k++) {
    const angle = 2 * Math.PI * k / around, next = k - k % around + (k + 1) % around;
    points.push([
      0.05 * Math.cos(angle),
      0.05 * Math.sin(angle),
      -0.02 * Math.cos(Math.PI * Math.floor(k / around) / 8),
    ]);
    if (k < 8 * around) faces.push([k, next, next + around, k + around]);
  }
  const study = { study: "harmonic", frequency: 200 }, regions = { tube: { conductivity: 3.5e7 } };
  const mesh = createMesh({
    air: circle({ radius: 0.1, angles: HALF }),
    tube: rectangle({ x: [0.04975, 0.05025], y: [-0.02, 0.02] }),
  }, { order: 2 });
  const section = await solve({
    mesh,
    symmetry: "axisymmetric",
    regions,
    boundaries: { "air.rim": { field: [0, 1], open: true } },
  }, study);
  const field = await solve({
    mesh: surfaceMesh({ points, surfaces: { tube: faces } }),
    sheets: { tube: { thickness: 5e-4, ...regions.tube } },
    boundaries: uniform(1),
  }, study);
  assertClose(field.losses().total, section.losses().total, 0.02);
  assertNear(field.probe([0, 0, 0]).bz, section.probe([0, 0]).by, 0.02);
  assert(plot(field, { quantity: "j" }).svg.includes("|K|"));
  for (
    const options of [{}, { quantity: "j" }, { kind: "loss" }, { kind: "mesh" }, { slice: { y: 0 } }]
  ) {
    assert(plot(field, options).svg.includes("<image"));
  }
});

Deno.test("a slice without air shows the field around the body too", async () => {
  const field = await solve(
    { mesh: BALL, regions: { ball: magnet({ remanence: 1, direction: [0, 0, 1] }) } },
    { method: "volume-integral" },
  );
  const rows = plot(field, { slice: { y: 0 }, quantity: "bz" }).csv.trim().split("\n").slice(1).map((
    line,
  ) => line.split(",").map(Number).slice(-3));
  const [inside, outside] = [(r) => r < 0.8, (r) => r > 1.3].map((holds) =>
    rows.filter(([x, z]) => holds(Math.hypot(x, z)))
  );
  assert(inside.length > 100 && outside.length > 100);
  assertAllClose(inside.map((row) => row[2]), inside.map(() => 2 / 3), 0.05);
  assertAllClose(
    outside.map((row) => row[2]),
    outside.map(([x, z]) => BALL.volume() / (4 * Math.PI) * (2 * z * z - x * x) / Math.hypot(x, z) ** 5),
    0.03,
  );
});

Deno.test("solutions without air are stored, and those of version 2 open whole", async () => {
  using folder = scratch();
  for (const [name, study] of Object.entries(OPEN_STUDIES)) {
    const original = await study(),
      answers = (field) =>
        [[0.3, 0.2, 0.1], [0.3, 0.2, 3]].map((point) =>
          field.probe(field.mesh.triangles ? point.slice(0, 2) : point).b
        ).concat(field.losses().total);
    await saveSolution(original, folder.file(name));
    assertEquals(answers(await loadSolution(folder.file(name))), answers(original), name);
    assertAllClose(
      answers(await loadSolution(`${ROOT}tests/fixtures/${name}-v2.solution`)),
      answers(original),
      1e-4,
      name,
    );
  }
});

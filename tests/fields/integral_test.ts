import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  circle,
  circularCoil,
  ConvergenceError,
  createMesh,
  crossCheck,
  extrudeMesh,
  frohlich,
  jilesAtherton,
  linear,
  loadSolution,
  magnet,
  MU0,
  plot,
  preset,
  readMesh,
  rectangle,
  revolveMesh,
  saveSolution,
  solve,
  surfaceImpedance,
  surfaceMesh,
} from "../../mod.ts";
import { cyclesOf } from "../../lib/mesh/surface/cycles.ts";
import { surfaceOf } from "../../lib/mesh/surface/surface.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { assertAllClose, assertClose, assertRefusals } from "../support/checks.ts";
import { HALF } from "../support/devices.ts";
import { onPath, ROOT, scratch, testNeeding } from "../support/environment.ts";
import { OPEN_STUDIES } from "../support/stored.ts";
import { icosphere, layeredBall, ringOf, sphereSurface, uniform } from "../support/surfaces.ts";
import { cube } from "../support/volumes.ts";

const BALL = layeredBall([0, 0.6, 1], 3),
  STATIC = ["volume-integral", "fem-bem"],
  HARMONIC = { study: "harmonic", frequency: 50 },
  INSIDE = [0.01, 0.02, 0.03];
const coilAt = (z) => circularCoil({ centre: [0, 0, z], innerRadius: 1.9, radius: 2.1, height: 0.2 });
const close = (one, other, share) =>
  assert(
    one.minus(other).abs <= share * other.abs,
    `${JSON.stringify([one, other])}: ${one.minus(other).abs / other.abs}`,
  );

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
  ) close(one, other, 0.04);
  close(field.impedance("coil"), section.impedance("coil"), 0.003);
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
  close(field.probe([0, 0, 0]).bz, section.probe([0, 0]).by, 0.02);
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

Deno.test("a closed surface has two strips for each handle", () => {
  const holes = (count) =>
    [0, 1, 2].slice(0, count).map((n) => rectangle({ x: [2 * n + 1, 2 * n + 2], y: [1, 2] }));
  for (const count of [0, 1, 3]) {
    const mesh = extrudeMesh(
      createMesh({ plate: rectangle({ x: [0, 7], y: [0, 3], holes: holes(count), size: 1 }) }),
      { layers: { to: 1, count: 1 } },
    );
    const faces = Array.from(mesh.topology.outline, (face) => mesh.topology.nodesOfFace(face)).flatMap((
      [a, b, c, d],
    ) => d === undefined ? [[a, b, c]] : [[a, b, c], [a, c, d]]);
    assertEquals(cyclesOf(surfaceOf(mesh.points, faces, faces.map(() => 0), String)).length, 2 * count);
  }
});

const { points: POINTS, faces: FACES } = icosphere(2), METAL = { ball: { conductivity: 1e8 } };
const ballOf = (faces, more = {}) =>
  solve({
    mesh: surfaceMesh({ points: POINTS, surfaces: { ball: faces } }),
    regions: METAL,
    boundaries: uniform(1),
    ...more,
  }, HARMONIC);

Deno.test("a surface that is inside out, or whose faces run either way, is mended", async () => {
  const losses = [];
  for (const turns of [() => false, () => true, (n) => n % 3 === 0]) {
    losses.push((await ballOf(FACES.map((face, n) => turns(n) ? face.toReversed() : face))).losses().total);
  }
  assertAllClose(losses, Array(3).fill(losses[0]), 1e-3);
});

Deno.test("surfaces and problems that these methods cannot take are refused, with the place", () => {
  const iron = { ball: linear({ muR: 10 }) },
    method = "fem-bem",
    half = cube(2, { regionAt: (x) => x < 0.5 ? "ball" : "air" });
  const twisted = surfaceMesh({
    points: [0, 1, 2, 3, 4].map((n) => [Math.cos(2.5 * n), Math.sin(2.5 * n), n % 2]),
    surfaces: { band: [0, 1, 2, 3, 4].map((n) => [n, (n + 1) % 5, (n + 2) % 5]) },
  });
  return assertRefusals([
    [() => ballOf(FACES.slice(1)), "), is open, so it bounds no solid"],
    [() => ballOf([...FACES, [FACES[0][0], FACES[0][1], 40]]), "), is not a manifold"],
    [
      () => solve({ mesh: twisted, sheets: { band: { thickness: 0.01, conductivity: 1 } } }, HARMONIC),
      "only one side",
    ],
    [() => surfaceMesh({ points: POINTS, surfaces: { ball: [[0, 1, 99]] } }), "surfaces.ball[0][2]"],
    [
      () =>
        solve({ mesh: cube(2, { regionAt: (x, y) => x < 0.5 === y < 0.5 ? "ball" : null }), regions: iron }, {
          method,
        }),
      "is not a manifold",
    ],
    [() => ballOf(FACES, { regions: iron }), "does not conduct"],
    [() => ballOf(FACES, { regions: { ball: { conductivity: 1 } } }), "far more than its size"],
    [() => ballOf(FACES, { copies: 2 }), "no copies"],
    [() => solve({ mesh: half, regions: iron }, { method }), "cuts the matter"],
    [() => solve({ mesh: sphereSurface(1, 1), regions: iron }, { method: "fem" }), "only surfaces"],
    [() => solve({ mesh: BALL, regions: METAL }, { method: "eddy-bem" }), "is for a harmonic study"],
    [() => solve({ mesh: BALL, regions: iron }, { method, scheme: "h" }), "takes no scheme"],
    [() => solve({ mesh: BALL, regions: iron }, { method, compression: "zip" }), "compression"],
    [
      () =>
        solve({ mesh: BALL, regions: { ball: { conductivity: 1, material: preset("FeSi") } } }, {
          ...HARMONIC,
          method: "eddy-bem",
          model: "full",
        }),
      '"impedance"',
    ],
  ]);
});

testNeeding({ Gmsh: onPath("gmsh") }, "the surfaces of a Gmsh file bound a solid", async () => {
  using folder = scratch();
  const file = folder.write(
    "ball.geo",
    'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Physical Surface("ball") = {1}; Mesh.MeshSizeMax = 0.25;\n',
  );
  const field = await solve({
    mesh: await readMesh(file, { surfaces: true }),
    regions: METAL,
    boundaries: uniform(1),
  }, { ...HARMONIC, model: "perfect" });
  close(field.probe([0, 0, 2]).bz, new Complex(1 - 1 / 8), 0.005);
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

Deno.test("a cross-check tabulates the methods that apply, and says why the others do not", async () => {
  const section = createMesh({
    air: circle({ radius: 6, angles: HALF, size: 3 }),
    ball: circle({ radius: 1, angles: HALF, size: 0.35 }),
  }, { grading: 0.4 });
  const problem = {
      mesh: revolveMesh(section, { layers: { to: 2 * Math.PI, count: 10 } }),
      regions: { ball: linear({ muR: 10 }) },
      boundaries: uniform(1),
    },
    probes = { middle: INSIDE };
  const check = await crossCheck(problem, { probes }),
    values = check.answers.map(({ values }) => values["|B| at middle (T)"]);
  assertEquals(check.answers.map(({ method }) => method), [
    "fem",
    "scalar-potential",
    "geometric",
    "virtual-elements",
    "volume-integral",
    "fem-bem",
  ]);
  assertAllClose(values, values.map(() => 2.5), 0.12);
  assertClose(check.spread["|B| at middle (T)"], 1 - Math.min(...values) / Math.max(...values), 1e-12);
  assert(check.refusals.every(({ reason }) => reason.includes("harmonic")));
  assert(plot(check.answers.at(-1).solution).svg.includes("<image"));
  assertEquals(
    (await crossCheck({ ...problem, mesh: BALL }, { probes })).answers.map(({ method }) => method),
    STATIC,
  );
  await assertRefusals([[() => crossCheck(problem, { methods: ["fem"] }), "Give probes"], [
    () => crossCheck({ ...problem, regions: { bal: {} } }, { probes }),
    'Did you mean "ball"',
  ]]);
});

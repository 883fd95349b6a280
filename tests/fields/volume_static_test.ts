import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  circle,
  circularCoil,
  ConvergenceError,
  createMesh,
  frohlich,
  InputError,
  linear,
  magnet,
  MU0,
  rectangle,
  revolveMesh,
  solve,
} from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { withWarnings } from "../support/environment.ts";
import { cube, ringAndBlock, sineCube, sphereWedge, wireSector } from "../support/volumes.ts";

const vector = (probe, field) => ["x", "y", "z"].map((axis) => probe[field + axis]);
const wobble = (point) =>
  point.map((value, i) =>
    value + 0.3 * point.reduce((bulge, own) => bulge * Math.sin(Math.PI * own), 0.3 - 0.25 * i)
  );
const halves = (options) => cube(2, { regionAt: (_x, _y, z) => z < 0.5 ? "iron" : "air", ...options });

Deno.test("every method and order carries a uniform field through uneven cells exactly", async () => {
  const settings = [
    ["fem", 0],
    ["fem", 2],
    ["fem", 4],
    ["t-omega", 0],
    ["t-omega", 3],
    ["scalar-potential", 1],
    ["scalar-potential", 3],
    ["nodal", 1],
    ["nodal", 2],
  ];
  for (const [method, order] of settings) {
    const mesh = cube(2, { warp: wobble, tetrahedra: method !== "nodal" });
    const field = await solve({ mesh, boundaries: { outline: { field: [1, -2, 0.5] } } }, { method, order });
    assertAllClose(vector(field.probe([0.3, 0.6, 0.45]), "b"), [1, -2, 0.5], 1e-7, `${method} ${order}`);
    assertClose(field.energy, 5.25 / (2 * MU0), 1e-8);
  }
});

Deno.test("the energy converges at twice the degree of B, plus two", async () => {
  for (const [order, rate, counts] of [[0, 2, [4, 8]], [2, 4, [2, 4]], [3, 6, [2, 3]]]) {
    const errors = [];
    for (const n of counts) {
      errors.push(
        1 - (await solve(sineCube(cube(n, { tetrahedra: true })), { order })).energy / (Math.PI ** 2 / 4),
      );
    }
    assertAlmostEquals(
      Math.log(errors[0] / errors[1]) / Math.log(counts[1] / counts[0]),
      rate,
      0.5,
      `order ${order}: ${errors}`,
    );
  }
});

Deno.test("the jump between the total and the reduced potential is exact, and its estimate nothing", async () => {
  // A far coil gives a uniform H₀ along the face of the iron, and an imposed field one across it.
  const coil = circularCoil({ innerRadius: 1e4, radius: 1.01e4, height: 1, axis: [0, 0, 1] }),
    own = coil.field([0, 0, 0])[2] / MU0;
  const mesh = cube(2, { regionAt: (x) => x < 0.5 ? "iron" : "air", tetrahedra: true });
  const field = await solve(
    {
      mesh,
      regions: { iron: linear({ muR: 1e4 }) },
      windings: { far: { coil, current: 1 / own } },
      boundaries: { x0: "flux-wall" },
    },
    { method: "scalar-potential" },
  );
  for (const x of [0.2, 0.8]) assertAllClose(vector(field.probe([x, 0.4, 0.3]), "h"), [0, 0, 1], 1e-7);
  const across = await solve({
    mesh: halves({ tetrahedra: true }),
    regions: { iron: linear({ muR: 1e4 }) },
    boundaries: { outline: { field: [0, 0, 2 * MU0] } },
  }, { method: "scalar-potential" });
  assertAllClose(vector(across.probe([0.3, 0.4, 0.2]), "h"), [0, 0, 2e-4], 1e-6);
  assert(across.estimate() < 1e-7 && field.estimate() < 1e-7, `${across.estimate()}, ${field.estimate()}`);
});

Deno.test("a magnetised ball has two thirds of its remanence within, turned as asked", async () => {
  const { mesh, copies } = sphereWedge({ ball: [0.05, 0.015] }, { far: 0.6 });
  const problem = {
    mesh,
    copies,
    regions: { ball: { material: magnet({ remanence: 1.2 }), rollingDirection: [0, 0, 1] } },
    boundaries: { start: "flux-wall", end: "flux-wall" },
  };
  for (const method of ["fem", "scalar-potential"]) {
    const field = await solve(problem, { method, order: 2 });
    assertAllClose(vector(field.probe([0.02, 0.002, 0.01]), "b"), [0, 0, 0.8], 0.01, method);
    assertClose(field.energy, 1.44 / (6 * MU0) * 4 / 3 * Math.PI * 0.05 ** 3, 0.01);
  }
});

Deno.test("a stack is in parallel with its gaps along the sheets, and in series across them", async () => {
  const regions = { all: { material: linear({ muR: 1000 }), stackingFactor: 0.9, sheetNormal: [0, 1, 0] } };
  const field = await solve({ mesh: cube(2), regions, boundaries: { outline: { field: [1, 1, 1] } } });
  assertAllClose(vector(field.probe([0.5, 0.4, 0.3]), "h").map((h) => h * MU0), [
    1 / 900.1,
    0.1009,
    1 / 900.1,
  ], 1e-9);
});

Deno.test("a meshed wire has the inductance of a coaxial line, by each method", async () => {
  for (const method of ["fem", "scalar-potential"]) {
    const field = await solve({ ...wireSector({}, { turns: 3, current: 2 }), copies: 16 }, {
      method,
      order: 2,
    });
    const exact = 48 ** 2 * 0.01 * MU0 / (2 * Math.PI) * (0.25 + Math.log(3));
    assertAllClose(
      [field.inductance("wire"), field.linkage("wire") / 2, field.energy / 2],
      [exact, exact, exact],
      5e-3,
      method,
    );
    assertClose(field.probe([0.005, 0.001, 0.005]).jz, 96 / (Math.PI * 1e-4), 0.02);
  }
});

/** A saturable plunger above the middle of a coil. */
function plunger() {
  const shapes = {
    air: rectangle({ x: [0, 0.4], y: [-0.4, 0.4], size: 0.2 }),
    iron: rectangle({ x: [0, 0.02], y: [0.01, 0.07], size: 0.008 }),
  };
  const winding = rectangle({ x: [0.04, 0.05], y: [-0.02, 0.02], size: 0.008 }),
    regions = { iron: frohlich({ ms: 1.5e6, muR: 500 }) };
  const wedge = revolveMesh(createMesh({ ...shapes, coil: winding }, { grading: 0.5 }), {
    layers: { to: Math.PI / 12, count: 1 },
  });
  const plane = {
    mesh: createMesh({ ...shapes, coil: winding }, { refinement: 2, order: 2 }),
    symmetry: "axisymmetric",
    regions,
  };
  const coil = circularCoil({ innerRadius: 0.04, radius: 0.05, height: 0.04 }),
    drive = { turns: 200, current: 200 };
  return {
    plane: { ...plane, windings: { coil: { go: "coil", ...drive } } },
    free: { mesh: wedge, copies: 24, regions, windings: { coil: { coil, ...drive } } },
    meshed: {
      mesh: wedge,
      copies: 24,
      regions,
      windings: { coil: { region: "coil", from: "start", to: "end", ...drive } },
    },
  };
}

Deno.test("a saturating plunger has the linkage, force and inductances that 2D gives, with or without a meshed coil", async () => {
  const problems = plunger(),
    loop = [[0, 0, 0.04], [0.015, 0, 0.04], [0.015 * Math.cos(0.2), 0.015 * Math.sin(0.2), 0.04]];
  const plane = await solve(problems.plane);
  const figures = (
    field,
    force,
  ) => [
    field.linkage("coil"),
    field.energy,
    field.inductance("coil"),
    field.inductance("coil", { incremental: true }),
    force,
  ];
  for (const [kind, method] of [["free", "fem"], ["free", "scalar-potential"], ["meshed", "fem"]]) {
    const field = await solve(problems[kind], { method, order: 2, probes: { loop: { loop } } }),
      { x, y, z } = field.force("iron");
    figures(field, 24 * z).forEach((value, n) =>
      assertClose(value, figures(plane, plane.force("iron").y)[n], 0.01, `${kind} ${method} ${n}`)
    );
    assertAllClose([x, y, z], [0, 0, z], 1e-9);
    assertClose(field.flux("loop") / (0.015 ** 2 * Math.sin(0.2) / 2), plane.probe([0.01, 0.04]).by, 0.02);
    assertAllClose(vector(field.probe([0.06, 0, 0.1]), "b"), [
      plane.probe([0.06, 0.1]).bx,
      0,
      plane.probe([0.06, 0.1]).by,
    ], 0.04);
  }
});

Deno.test("a magnet in a uniform field feels the torque m × B", async () => {
  const mesh = cube(7, {
    regionAt: (...centre) => centre.every((value) => value === 0.5) ? "magnet" : "air",
  });
  const field = await solve({
    mesh,
    regions: { magnet: magnet({ remanence: 1 }) },
    boundaries: { outline: { field: [0, 0.3, 0.4] } },
  });
  for (const centre of [[0.5, 0.5, 0.5], undefined]) {
    assertAllClose(
      Object.values(field.torque("magnet", centre)),
      [0, -0.4, 0.3].map((b) => b / 343 / MU0),
      0.01,
    );
  }
});

Deno.test("a closed ring runs about its axis, and the methods for B and H bound its energy", async () => {
  const problem = (course) => ({
    mesh: ringAndBlock(),
    regions: { block: linear({ muR: 5 }) },
    windings: { ring: { region: "ring", turns: 10, current: 1, ...course } },
  });
  const [edges, scalar, nodal] = await Promise.all(
    ["fem", "scalar-potential", "nodal"].map((method) => solve(problem({ axis: [0, 0, 1] }), { method })),
  );
  assert(
    [nodal, edges].every(({ energy }) => energy < scalar.energy && scalar.energy < 1.4 * energy),
    `${[nodal, edges, scalar].map(({ energy }) => energy)}`,
  );
  const back = await solve(problem({ direction: (x, y) => [y - 0.5, 0.5 - x, 0] }));
  assert(edges.probe([0.5, 0.5, 0.4]).bz > 0);
  assertClose(back.probe([0.5, 0.5, 0.4]).bz, -edges.probe([0.5, 0.5, 0.4]).bz, 0.02);
});

Deno.test("adaptive refinement lowers the error faster than even refinement, and says when it falls short", async () => {
  const problem = {
    mesh: cube(2, { regionAt: (...centre) => centre.every((value) => value < 0.5) ? "iron" : "air" }),
    regions: { iron: linear({ muR: 1000 }) },
  };
  problem.boundaries = {
    z0: "flux-gate",
    z1: { field: [0, 0, 1] },
    x1: { field: [0, 0, 1] },
    y1: { field: [0, 0, 1] },
    outline: "flux-wall",
  };
  const even = await solve(problem, { adapt: { maxUnknowns: 5000, factor: 0 } }),
    adaptive = await solve(problem, { adapt: { tolerance: even.estimate() } });
  assert(adaptive.unknowns < 0.6 * even.unknowns, `${adaptive.unknowns}, ${even.unknowns}`);
  // The scalar potential's energy rises to the true one.
  assert(adaptive.energy > even.energy);
  assert(
    adaptive.refinements.every((step, n, all) =>
      n === 0 || (step.energy > all[n - 1].energy && step.unknowns > all[n - 1].unknowns)
    ),
  );
  const error = await assertRejects(
    () => solve(problem, { adapt: { tolerance: 1e-3, maxUnknowns: 100 } }),
    ConvergenceError,
    "maxUnknowns",
  );
  assert(error.partial.unknowns <= 100);
});

Deno.test("what cannot be solved in space is refused with the reason", async () => {
  const mesh = ringAndBlock(),
    ring = (settings) => ({ mesh, windings: { ring: { region: "ring", current: 1, ...settings } } }),
    round = ring({ axis: [0, 0, 1] });
  const wire = wireSector({}, { current: 1 }),
    torus = revolveMesh(createMesh({ a: circle({ centre: [3, 0], radius: 1, size: 1 }) }), {
      layers: { to: "360 deg", count: 6 },
    });
  const cases = [
    [{ mesh, depth: 1 }, {}, '"depth" is unknown'],
    [{ mesh, boundaries: { x0: "open" } }, {}, "five times"],
    [{ mesh, boundaries: { x2: "flux-wall" } }, {}, 'no surface "x2"'],
    [{ mesh, boundaries: { x0: { field: [0, 0, 1] }, z0: "flux-wall" } }, {}, "crosses"],
    [{ mesh, boundaries: { x0: { field: [0, 0, 1] }, x1: { field: [0, 0, 2] } } }, {}, "different fields"],
    [ring({}), {}, "from, axis, direction, density"],
    [ring({ axis: [1, 0, 0] }), {}, "does not run"],
    [ring({ region: "block", axis: [0, 0, 1] }), {}, "no closed ring"],
    [ring({ from: "z0", to: "z1" }), {}, "must reach both"],
    [ring({ density: () => [1, 0, 0] }), {}, "has sources"],
    [{ mesh, windings: { a: { coil: "round" } } }, {}, "circularCoil"],
    [{ ...wire, boundaries: { "air.right": "flux-wall" } }, {}, "no way back"],
    [{ ...wire, boundaries: { "air.top": "flux-wall", "air.bottom": "flux-wall" } }, {}, "no way back"],
    [
      { ...wire, boundaries: { "air.top": "flux-wall", "air.bottom": "flux-wall" } },
      { method: "t-omega" },
      "no way back",
    ],
    [
      ring({ axis: [0, 0, 1], current: undefined, voltage: 1, resistance: 1 }),
      { method: "t-omega" },
      'method: "fem"',
    ],
    [{ mesh: torus }, { method: "scalar-potential" }, "is a ring"],
    [wire, { method: "nodal" }, "only hexahedra"],
    [
      { mesh, regions: { block: { conductivity: 1 } } },
      { method: "nodal", study: "harmonic", frequency: 1 },
      "no eddy currents",
    ],
    [round, { order: 5 }, "at most 4"],
    [round, { method: "fem", adapt: {} }, "scalar-potential"],
    [round, { order: 4, memory: "200 MB" }, "need about"],
  ];
  for (const [problem, options, words] of cases) {
    await assertRejects(() => solve(problem, options), InputError, words);
  }
  const field = await solve(round);
  assertThrows(() => field.probe([2, 0, 0]), InputError, "outside the mesh");
  assertThrows(() => field.probe([0.5, 0.5]), InputError, "three lengths");
  assertThrows(() => field.force("air"), InputError, "Air must surround");
  await assertRejects(
    () => solve(round, { probes: { a: { loop: [[0, 0, 0], [2, 0, 0], [0, 1, 0]] } } }),
    InputError,
    "leaves the mesh",
  );
  const { warnings } = await withWarnings(() => solve({ ...plunger().free, copies: 1, regions: {} }));
  assertEquals(/give copies/.test(warnings), true);
});

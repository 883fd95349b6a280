import { assert, assertRejects, assertThrows } from "@std/assert";
import {
  circle,
  createMesh,
  customMaterial,
  frohlich,
  InputError,
  linear,
  magnet,
  MU0,
  preset,
  rectangle,
  simulate,
  solve,
} from "../../mod.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";
import { evenly, gridMesh, HALF, ringCore, tJoint } from "../support/devices.ts";

const orderOf = (errors) => Math.log2(errors.at(-2) / errors.at(-1));

Deno.test("the energy converges at order 2 and 4, planar and axisymmetric", async () => {
  // A square conductor inside a wall, from its Fourier series; and an endless thick solenoid.
  let series = 0;
  for (let n = 1; n < 2000; n += 2) series += Math.tanh(n * Math.PI / 2) / n ** 5;
  const exact = {
    planar: MU0 / 12 * (1 - 192 * series / Math.PI ** 5),
    axisymmetric: MU0 * Math.PI * 11 / 24,
  };
  for (const [symmetry, inductance] of Object.entries(exact)) {
    for (const order of [1, 2]) {
      const errors = [], planar = symmetry === "planar";
      for (const cells of [16, 32]) {
        const mesh = gridMesh(
          evenly(0, 1, cells),
          evenly(0, 1, cells),
          (x) => planar || x > 0.5 ? "coil" : "air",
        );
        const field = await solve({
          mesh,
          symmetry,
          windings: { coil: { go: "coil", current: 3 } },
          boundaries: { outline: planar ? "flux-wall" : "flux-gate" },
        }, { order });
        errors.push(Math.abs(field.inductance("coil") / inductance - 1));
        assertClose(field.energy, 1.5 * field.linkage("coil"), 1e-9);
      }
      assert(orderOf(errors) > 2 * order - 0.35, `${symmetry}, order ${order}: ${errors}`);
    }
  }
});

Deno.test("a cylinder and a sphere in an open applied field, whole or by symmetry, have the closed form inside", async () => {
  const muR = 50, regions = { body: linear({ muR }) }, quarter = [0, Math.PI / 2];
  const disc = (angles, air = circle({ radius: 1.5, angles })) =>
    createMesh({ air, body: circle({ radius: 1, angles }) }, { order: 2 });
  const open = (field) => ({ outline: { field, open: true } });
  const whole = await solve({
    mesh: disc(undefined, rectangle({ x: [-1.5, 2], y: [-1.4, 1.4] })),
    depth: 0.2,
    regions,
    boundaries: open([0.3, "400 mT"]),
  });
  assertAllClose(
    [whole.probe([0.3, 0.2]).bx, whole.probe([0.3, 0.2]).by],
    [0.3, 0.4].map((b) => b * 2 * muR / (muR + 1)),
    1e-4,
  );
  const cut = { "air.start": "flux-wall", "air.end": "flux-gate" };
  assertClose(
    (await solve({ mesh: disc(quarter), regions, boundaries: { ...cut, ...open([1, 0]) } })).probe([0.2, 0.2])
      .bx,
    2 * muR / (muR + 1),
    1e-4,
  );
  for (const [order, tolerance] of [[1, 0.01], [2, 1e-3]]) {
    const sphere = await solve({
      mesh: disc(HALF),
      symmetry: "axisymmetric",
      regions,
      boundaries: open([0, 1]),
    }, { order });
    for (const point of [[0, 0], [0.5, 0.3]]) {
      assertClose(sphere.probe(point).by, 3 * muR / (muR + 2), tolerance);
    }
  }
  // On a circle of radius R with the applied potential, the cylinder's dipole is reflected.
  const reflection = (muR - 1) / (muR + 1),
    bounded = await solve({ mesh: disc(), regions, boundaries: { outline: { field: [1, 0] } } });
  assertClose(bounded.probe([0, 0]).bx, (1 + reflection) / (1 + reflection / 1.5 ** 2), 1e-4);
  await assertRejects(
    () => solve({ mesh: disc(quarter), boundaries: { ...cut, ...open([0, 1]) } }),
    InputError,
    "crosses the wall",
  );
});

Deno.test("a magnet has its demagnetising field and its torque, and wires their force", async () => {
  const mesh = createMesh({ air: circle({ radius: 2 }), rod: circle({ radius: 1, centre: [0.2, 0] }) }, {
    order: 2,
  });
  const regions = { rod: { material: magnet({ remanence: 1.2 }), rollingDirection: "30 deg" } };
  const free = await solve({ mesh, regions, boundaries: { outline: "open" } }),
    { bx, by, hx } = free.probe([0, 0.3]);
  assertAllClose([bx, by, MU0 * hx], [0.6 * Math.sqrt(0.75), 0.3, -0.6 * Math.sqrt(0.75)], 1e-4);
  assertClose(free.energy, Math.PI * 1.2 ** 2 / (4 * MU0), 1e-4);
  const turned = await solve({ mesh, regions, boundaries: { outline: { field: [0.1, 0], open: true } } });
  assertClose(turned.torque("rod", [0.2, 0]), -Math.PI * 1.2 / MU0 * 0.1 * 0.5, 1e-3);

  const wire = (x) => circle({ radius: 0.1, centre: [x, 0] }),
    line = createMesh({ air: circle({ radius: 1 }), go: wire(-0.4), back: wire(0.4) }, { order: 2 });
  const pair = await solve({
    mesh: line,
    depth: 2,
    windings: { line: { go: "go", back: "back", turns: 3, current: 10 } },
    boundaries: { outline: "open" },
  });
  assertClose(pair.force("back").x, 2 * MU0 * 900 / (2 * Math.PI * 0.8), 1e-3);
  assertClose(pair.inductance("line"), 2 * 9 * MU0 / Math.PI * (0.25 + Math.log(8)), 1e-4);
  assertClose(pair.probe([-0.4, 0]).j, 30 / (Math.PI * 0.01), 0.004);
});

Deno.test("the pull on a saturated plunger is the slope of the coenergy", async () => {
  const at = async (lift) => {
    const mesh = createMesh({
      air: rectangle({ x: [0, 0.1], y: [-0.1, 0.12] }),
      plunger: rectangle({ x: [0, 0.008], y: [lift, lift + 0.04], size: 1.5e-3 }),
      coil: rectangle({ x: [0.012, 0.022], y: [-0.02, 0.02] }),
    }, { order: 2 });
    const regions = { plunger: frohlich({ ms: 1.5e6, muR: 2000 }) };
    return await solve({
      mesh,
      symmetry: "axisymmetric",
      regions,
      windings: { coil: { go: "coil", turns: 1000, current: 15 } },
    });
  };
  const [below, middle, above] = [await at(0.004), await at(0.005), await at(0.006)];
  assert(middle.probe([0, 0.015]).by > 1.7);
  assertClose(middle.force("plunger").y, (above.coenergy - below.coenergy) / 0.002, 0.01);
  assertThrows(() => middle.force("air"), InputError, "touches");
});

Deno.test("a saturated ring has the flux of Ampère's law by every iteration, and both its inductances", async () => {
  const steel = frohlich({ ms: 1.4e6, muR: 5000 }),
    radii = evenly(0.02, 0.03, 400).slice(1).map((r) => r - 0.0000125);
  const flux = (current) =>
    simulate(steel, { h: radii.map((r) => 100 * current / (2 * Math.PI * r)) }).b.reduce(
      (total, b) => total + b * 0.01 * 0.000025,
      0,
    );
  const at = (current, options) =>
    solve(ringCore(steel, { current }, { order: 2 }), {
      probes: { core: { from: [0.02, 0], to: [0.03, 0] } },
      ...options,
    });
  const ways = [{}, { lineSearch: "halving" }, { lineSearch: "armijo" }, {
    iteration: "picard",
    fallback: false,
  }, { iteration: "polarisation", fallback: false }];
  for (const way of ways) assertClose((await at(3, way)).flux("core"), flux(3), 1e-3, JSON.stringify(way));
  const [low, middle, high] = [await at(2.99), await at(3), await at(3.01)];
  assertClose(middle.inductance("coil"), middle.linkage("coil") / 3, 1e-5);
  assertClose(
    middle.inductance("coil", { incremental: true }),
    (high.linkage("coil") - low.linkage("coil")) / 0.02,
    1e-3,
  );
  assertClose((high.coenergy - low.coenergy) / 0.02, middle.linkage("coil"), 1e-3);
});

Deno.test("the two potentials bound the energy, under imposed fluxes and under imposed mmf", async () => {
  const steel = frohlich({ ms: 1.4e6, muR: 2000 }), problem = tJoint(6, steel, 0.6, 0.7);
  const both = (given, order) =>
    Promise.all(["fem", "scalar-potential"].map((method) => solve(given, { method, order })));
  const [upper, lower] = await both(problem, 1), [finerUpper, finerLower] = await both(problem, 2);
  const complementary = (field) =>
    0.7 * field.mmf("top") * -1 + 0.6 * field.mmf("lower-right") - field.coenergy;
  assert(
    complementary(lower) < complementary(finerLower) && complementary(finerLower) < finerUpper.energy &&
      finerUpper.energy < upper.energy,
  );
  for (const field of [finerUpper, finerLower]) {
    assertAllClose(["bottom", "left", "right"].map((gate) => field.flux(gate)), [0.6, 0.7, -1.3], 1e-7);
    assertClose(field.mmf("top"), finerUpper.mmf("top"), 0.02);
  }
  const walls = {
    top: { mmf: finerUpper.mmf("top") },
    "lower-left": { mmf: finerUpper.mmf("lower-left") },
    "lower-right": "flux-wall",
  };
  const [byFlux, byPotential] = await both({ ...problem, boundaries: walls }, 2);
  assertClose(byFlux.flux("left"), 0.7, 1e-5);
  assertClose(byPotential.flux("left"), 0.7, 0.02);
  assert(byFlux.coenergy < byPotential.coenergy);
});

Deno.test("a periodic or antiperiodic sector gives the whole machine's field", async () => {
  const polar = (radius, angle) => [radius * Math.cos(angle), radius * Math.sin(angle)];
  const wire = (n) => circle({ centre: polar(0.7, 0.3 + n * Math.PI / 2), radius: 0.1 }),
    quarter = [0, Math.PI / 2];
  const shapes = (angles) => ({ air: circle({ radius: 1, angles }), rotor: circle({ radius: 0.5, angles }) }),
    regions = { rotor: linear({ muR: 20 }) };
  const full = createMesh(
    { ...shapes(), ...Object.fromEntries([0, 1, 2, 3].map((n) => [`w${n}`, wire(n)])) },
    { order: 2 },
  );
  const sector = createMesh({ ...shapes(quarter), w0: wire(0) }, {
    order: 2,
    periodic: ["air.start", "air.end"],
  });
  for (const [kind, sign] of [["periodic", 1], ["antiperiodic", -1]]) {
    const windings = Object.fromEntries([0, 1, 2, 3].map((n) => [n, { go: `w${n}`, current: sign ** n }]));
    const boundaries = { "air.start": { [kind]: "air.end" }, "air.rim": "open" };
    const whole = await solve({
      mesh: full,
      regions,
      windings,
      boundaries: { outline: sign > 0 ? "flux-wall" : "open" },
    });
    const part = await solve({
      mesh: sector,
      regions,
      windings: { 0: windings[0] },
      boundaries: { ...boundaries, ...sign > 0 && { "air.rim": "flux-wall" } },
    });
    assertClose(part.linkage("0"), whole.linkage("0"), 1e-4, kind);
    assertClose(part.probe([0.1, 0.7]).by, whole.probe([0.1, 0.7]).by, 0.02, kind);
  }
  const unmatched = createMesh({ ...shapes(quarter), w0: wire(0) });
  await assertRejects(
    () => solve({ mesh: unmatched, boundaries: { "air.start": { periodic: "air.end" } } }),
    InputError,
    "createMesh { periodic",
  );
});

Deno.test("a stack in a uniform field is its sheets beside their gaps, along any rolling direction", async () => {
  const mesh = createMesh({ stack: rectangle({ x: [0, 1], y: [0, 1], size: 0.4 }) }), cases = [];
  forAll(
    fc.tuple(between(0.5, 1), between(-3, 3), between(100, 30000), between(0, 1.5)),
    (drawn) => cases.push(drawn),
    8,
  );
  for (const [stackingFactor, angle, size, offset] of cases) {
    const material = preset("team32"),
      turned = ([x, y], by) => [x * Math.cos(by) - y * Math.sin(by), x * Math.sin(by) + y * Math.cos(by)];
    const h = turned([size, 0], offset > 0.75 ? Math.PI / 2 : 0), { b } = simulate(material, { h: [h] });
    const field = turned(
      [b.x[0], b.y[0]].map((value, axis) => stackingFactor * value + (1 - stackingFactor) * MU0 * h[axis]),
      angle,
    );
    const solved = await solve({
      mesh,
      regions: { stack: { material, stackingFactor, rollingDirection: angle } },
      boundaries: { outline: { field } },
    });
    const { hx, hy } = solved.probe([0.4, 0.6]);
    assertAllClose([hx, hy], turned(h, angle), 2e-3);
  }
});

Deno.test("a static study goes on from another's memory, and takes a user's own material", async () => {
  const steel = preset("FeSi"),
    mesh = gridMesh([0, 1], [0, 1], () => "bar", (x, y) => y === 1 ? "top" : y === 0 && x > 0 && "bottom");
  const at = (material, mmf, start) =>
    solve({ mesh, regions: { bar: material }, boundaries: { bottom: { mmf }, top: "flux-wall" } }, { start });
  const remanent = await at(steel, 0, await at(steel, 1000));
  assertClose(remanent.probe([0.5, 0.2]).bx, simulate(steel, { h: [1000, 0] }).b[1], 2e-3);
  const own = customMaterial({
    input: "h",
    respond: ({ input, output }) => output.set(input.map((h) => MU0 * h + Math.tanh(h / 100))),
  });
  assertClose((await at(own, 150)).probe([0.5, 0.2]).bx, MU0 * 150 + Math.tanh(1.5), 1e-6);
});

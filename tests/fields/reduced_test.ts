import { assert, assertEquals } from "@std/assert";
import {
  circle,
  createMesh,
  ferrofluidShield,
  linear,
  magnet,
  MU0,
  plot,
  preset,
  saveSolution,
  solve,
  steadyLoop,
} from "../../mod.ts";
import { peak } from "../../lib/numerics/arrays.ts";
import { assertAllClose, assertClose, assertRefusals, between, fc } from "../support/checks.ts";
import { besselRatio } from "../support/closed_forms.ts";
import { ringCore } from "../support/devices.ts";
import { RING_IRON, toroid, TOROID_INDUCTANCE } from "../support/reactors.ts";

const ring = (material, winding) => ({
  network: { core: { between: ["a", "a"], length: 0.2, area: 1e-4, material, windings: "coil" } },
  windings: { coil: { turns: 100, ...winding } },
});

Deno.test("a magnet drives a gap along its load line", async () => {
  const field = await solve({
    network: {
      magnet: {
        between: ["s", "n"],
        length: 0.005,
        area: 2e-4,
        material: magnet({ remanence: 1.2, muR: 1.05 }),
      },
      gap: { between: ["n", "s"], length: 0.001, area: 1e-4 },
    },
  });
  assertClose(field.flux("gap"), 1.2 * 2e-4 / (1 + 1.05 * 2e-4 / 0.005 * 0.001 / 1e-4), 1e-10);
  assertClose(field.mmf("magnet"), -field.mmf("gap"), 1e-10);
});

Deno.test("in any network flux is conserved at the nodes, and inductances are reciprocal", async () => {
  const branches = fc.array(fc.tuple(fc.nat(4), fc.nat(4), between(0.01, 0.1)), {
    minLength: 3,
    maxLength: 8,
  });
  for (const extra of fc.sample(branches, { seed: 20, numRuns: 8 })) {
    const list = [...[0, 1, 2, 3, 4].map((n) => [n, (n + 1) % 5, 0.05]), ...extra];
    const field = await solve({
      network: Object.fromEntries(
        list.map((
          [from, to, length],
          n,
        ) => [`b${n}`, {
          between: [from, to],
          length,
          area: 1e-4,
          material: RING_IRON,
          windings: ["one", "two"][n],
        }]),
      ),
      windings: { one: { turns: 50, current: 3 }, two: { turns: 20 } },
    });
    const leaving = (node) =>
      list.reduce(
        (total, [from, to], n) => total + ((from === node) - (to === node)) * field.flux(`b${n}`),
        0,
      );
    assert(peak([0, 1, 2, 3, 4].map(leaving)) < 1e-15);
    assert(
      Math.abs(field.inductance("one", "two") - field.inductance("two", "one")) <
        1e-10 * field.inductance("one"),
    );
  }
});

Deno.test("a doubly tapered block has the reluctance of its integral", async () => {
  const trapezoid = {
    sides: [2, 1],
    height: 3,
    thickness: 0.5,
    far: { sides: [4, 2], height: 6 },
    flux: "through",
  };
  const field = await solve({
    network: { block: { between: [0, 0], trapezoid, windings: "coil" } },
    windings: { coil: { current: 1 } },
  });
  assertClose(MU0 / field.flux("block"), 0.5 / 4.5 / 2, 1e-8);
});

Deno.test("a hysteretic branch has the material's own loop", async () => {
  const steel = preset("FeSi"),
    run = await solve(ring(steel, { current: { peak: 1 } }), {
      study: "periodic",
      frequency: 50,
      steps: 400,
    });
  assertClose(run.losses().total, 50 * 0.2e-4 * steadyLoop(steel, { hPeak: 500 }).loss, 0.005);
  assert(plot(run, { probe: "core" }).svg.includes("<path"));
  await assertRefusals([[() => plot(run, { kind: "locus" }), "does not suit"]]);
});

Deno.test("a round section follows Bessel's function by every method, and its mean error falls faster on a grid", async () => {
  const section = createMesh({ core: circle({ radius: 0.005, size: 4e-4 }) }),
    omega = 200 * Math.PI,
    size = 0.005 ** 2 * omega * 500 * MU0 * 2e6;
  for (const method of ["dual-mesh", "delaunay", "voronoi", "fem"]) {
    const field = await solve({ ...toroid(2, { current: 1 }), section }, {
      study: "harmonic",
      frequency: 100,
      method,
    });
    assertClose(field.probe("core").b / (500 * MU0 * 500), 1 / besselRatio(size).abs, 0.015, method);
    assert(field.balance.error < 1e-9);
  }
  const fluxes = [];
  for (const cells of [6, 12, 24]) {
    fluxes.push(
      (await solve(toroid(cells, { current: 1 }), { study: "harmonic", frequency: 100 })).flux("core"),
    );
  }
  assert(fluxes[0].minus(fluxes[1]).abs > 6 * fluxes[1].minus(fluxes[2]).abs);
});

Deno.test("a section starts from its direct current, and transforms between two windings", async () => {
  const steady = await solve(toroid(4, { voltage: 2, resistance: 4 }), {
    study: "transient",
    start: "static",
    end: 1e-3,
    steps: 3,
  });
  assertAllClose(steady.linkage("coil"), Array(4).fill(0.5 * TOROID_INDUCTANCE), 1e-9);
  const problem = toroid(4, { voltage: { peak: 1 }, resistance: 1e-6 });
  problem.windings.secondary = { turns: 50, voltage: 0, resistance: 10 };
  assertClose(
    (await solve(problem, { study: "harmonic", frequency: 100 })).current("secondary").abs,
    0.05,
    1e-4,
  );
});

Deno.test("a section's periodic state is its harmonic one", async () => {
  const problem = toroid(4, { voltage: { peak: 1 }, resistance: 2 }),
    run = await solve(problem, { study: "periodic", frequency: 100 });
  assertClose(
    peak(run.current("coil")),
    (await solve(problem, { study: "harmonic", frequency: 100 })).current("coil").abs,
    0.003,
  );
});

Deno.test("a linear balance is the harmonic solution, by elements and by a network", async () => {
  for (
    const problem of [ringCore, ring].map((device) =>
      device(linear({ muR: 800 }), { resistance: 2, voltage: { peak: 3 } })
    )
  ) {
    const [run, phasors] = [
      await solve(problem, { study: "harmonic-balance", frequency: 50 }),
      await solve(problem, { study: "harmonic", frequency: 50 }),
    ];
    assertClose(run.current("coil")[0], phasors.current("coil").re, 1e-7);
    assertEquals(run.harmonics, [1, 3, 5, 7]);
  }
});

Deno.test("what a reduced model cannot do is refused with the reason", () => {
  const core = ring(RING_IRON, { current: 1 }),
    branch = (changes) => () => solve({ ...core, network: { core: { ...core.network.core, ...changes } } });
  const bar = toroid(4, { current: 1 }), harmonic = { study: "harmonic", frequency: 50 };
  return assertRefusals([
    [branch({ between: ["a", "b"] }), "which nothing else meets"],
    [branch({ windings: "coi" }), 'Did you mean "coil"'],
    [branch({ windings: undefined }), "lies on no branch"],
    [branch({ length: -1 }), "network.core.length"],
    [() => solve(core, { method: "fem" }), "reluctance-network"],
    [async () => (await solve(core)).flux("cor"), 'Did you mean "core"'],
    [async () => (await solve(core)).force("core"), "no air"],
    [async () => saveSolution(await solve(core), "never"), "has no file"],
    [() => solve(bar), "has no static study"],
    [() => solve({ ...bar, regions: {} }, harmonic), "does not conduct"],
    [
      () => solve({ ...bar, section: createMesh({ core: circle({ radius: 2, innerRadius: 1 }) }) }, harmonic),
      "has a hole",
    ],
    [
      () => solve(ringCore(preset("FeSi"), { current: 1 }), { study: "harmonic-balance", frequency: 50 }),
      '"periodic"',
    ],
    [() => ferrofluidShield({ ratio: 1, field: 1, susceptibility: 1, fraction: 0.1 }), "ratio"],
  ]);
});

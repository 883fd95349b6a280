import { assert, assertEquals } from "@std/assert";
import {
  circle,
  createMesh,
  joinMeshes,
  linear,
  loadSolution,
  magnet,
  plot,
  saveSolution,
  solve,
} from "../../mod.ts";
import { assertAllClose, assertClose, assertRefusals } from "../support/checks.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { coilInShell, movingRing, plunger, ringMesh, team30 } from "../support/machines.ts";
import { MOTION_STUDIES } from "../support/stored.ts";
import { annulusError } from "../validation/motion.ts";

/** A round magnet in a uniform field along x. */
const compass = (motion, coupling) => ({
  mesh: joinMeshes(
    createMesh({ gap: circle({ radius: 0.015, size: 0.005 }), needle: circle({ radius: 0.01 }) }, {
      order: 2,
      grading: 0.6,
    }),
    createMesh({
      air: circle({
        radius: 0.03,
        holes: circle({ radius: 0.015, edgeSize: 0.0037, edges: { rim: "bore" } }),
      }),
    }, { order: 2, grading: 0.6 }),
  ),
  regions: { needle: magnet({ remanence: 1, muR: 1 }) },
  boundaries: { "air.rim": { field: [0.1, 0], open: true } },
  interfaces: { gap: { between: ["gap.rim", "bore"], coupling } },
  motion: { regions: "needle", ...motion },
});
const STIFFNESS = Math.PI * 1e-4 * 0.1 / (4e-7 * Math.PI);

Deno.test("a magnet's torque at any angle is m × B, by virtual work and by the stress", async () => {
  for (const position of [0.3, 2, -4]) {
    const field = await solve(compass({ position }));
    for (const torque of [field.motion.force, field.torque("needle")]) {
      assertClose(torque, -STIFFNESS * Math.sin(position), 0.003);
    }
  }
});

Deno.test("left free it swings as a pendulum, and a stop holds it", async () => {
  const inertia = 1e-3,
    period = 2 * Math.PI * Math.sqrt(inertia / STIFFNESS),
    half = { study: "transient", end: period / 2, steps: 30 };
  const run = await solve(compass({ position: 0.1, inertia }), half);
  assertAllClose(run.motion.position, run.time.map((t) => 0.1 * Math.cos(2 * Math.PI * t / period)), 0.02);
  assert(plot(run).svg.includes("Torque") && plot(run, { kind: "field" }).svg.includes("<image"));
  const { position, speed } =
    (await solve(compass({ position: 0.1, inertia, stops: [0.05, 1] }), { ...half, steps: 10 })).motion;
  assertEquals([position.at(-1), speed.at(-1)], [0.05, 0]);
});

Deno.test("an antiperiodic half is the whole, with the rotor turned past its end", async () => {
  const solveOn = (span, around) => {
    const half = span < 6, ends = (name) => half && { [`${name} start`]: { antiperiodic: `${name} end` } };
    return solve({
      mesh: joinMeshes(
        ringMesh("rotor", [0.01, 0.02], around, 3, 0, span),
        ringMesh("stator", [0.02, 0.03], 1.25 * around, 3, 0, span),
      ),
      regions: { rotor: magnet({ remanence: 1, muR: 1 }), stator: linear({ muR: [5, 2] }) },
      boundaries: { ...ends("rotor"), ...ends("stator"), outline: "flux-wall" },
      interfaces: { gap: { between: ["rotor out", "stator in"], ...half && { ends: "antiperiodic" } } },
      motion: { regions: "rotor", position: 4 },
    });
  };
  assertClose(
    2 * (await solveOn(Math.PI, 16)).motion.force,
    (await solveOn(2 * Math.PI, 32)).motion.force,
    1e-3,
  );
});

Deno.test("mortar keeps the third order, which master and slave lose", () => {
  const [mortar, pointwise] = ["mortar", "master-slave"].map((coupling) =>
    [1, 2].map((level) => annulusError(100 * level, level, 1, coupling))
  );
  assert(mortar[0] / mortar[1] > 6 && pointwise[0] / pointwise[1] < 3, `${mortar}, ${pointwise}`);
});

Deno.test("TEAM 30 at speed has its torque, and the mechanical power closes its balance", async () => {
  const field = await solve(team30(3, 400), { study: "harmonic", frequency: 60 });
  assertClose(field.torque(["steel", "aluminium"]), -3.89264, 0.005);
  assert(field.balance.error < 1e-6);
});

Deno.test("a plunger's pull is the slope of its coenergy", async () => {
  const [before, here, after] = await Promise.all(
    [0.004, 0.005, 0.006].map((position) => solve(plunger({ position }))),
  );
  assertClose(here.motion.force, (after.coenergy - before.coenergy) / 0.002, 0.02);
});

Deno.test("in 3D a coil's inductance does not depend on its angle in a round shell", async () => {
  const [one, other] = await Promise.all(
    [0, 0.7].map((position) => solve(coilInShell({ position }, 1, { size: 0.0016 }))),
  );
  assertClose(one.linkage("coil"), other.linkage("coil"), 1e-3);
});

Deno.test("solutions with motion and surfaces are stored, and those of version 2 open whole", async () => {
  using folder = scratch();
  for (const [name, study] of Object.entries(MOTION_STUDIES)) {
    const original = await study(),
      answers = (solution) => [solution.losses().total, ...solution.time ? solution.motion.force : []];
    await saveSolution(original, folder.file(name));
    assert(
      plot(await loadSolution(folder.file(name)), { kind: "field" }).svg ===
        plot(original, { kind: "field" }).svg,
      name,
    );
    assertAllClose(
      answers(await loadSolution(`${ROOT}tests/fixtures/${name}-v2.solution`)),
      answers(original),
      1e-5,
      name,
    );
  }
});

Deno.test("a saved part whose path was a function is drawn where it got to", async () => {
  using folder = scratch();
  const original = await solve(compass({ position: (t) => 0.1 + 100 * t }), {
    study: "transient",
    end: 0.01,
    steps: 2,
  });
  await saveSolution(original, folder.file("a"));
  assert(
    plot(await loadSolution(folder.file("a")), { kind: "field" }).svg ===
      plot(original, { kind: "field" }).svg,
  );
});

Deno.test("motion that cannot be followed is refused with the reason", () => {
  const ring = movingRing(), run = { study: "transient", end: 1e-4, steps: 2 }, motor = team30(1, 0);
  return assertRefusals([
    [() => solve(compass({ speed: 1 }), { study: "harmonic", frequency: 50 }), 'needs study: "transient"'],
    [() => solve(compass({ along: [1, 0], position: 0.01 })), "none opposite"],
    [() => solve({ ...motor, motion: { regions: "steel" } }), "joinMeshes"],
    [
      () => solve({ ...motor, regions: { "side 0": { conductivity: 1, speed: 1 } }, windings: {} }),
      "would leave its own outline",
    ],
    [() => solve({ ...ring, regions: { ring: linear({ muR: 5 }) } }, run), "is magnetic"],
    [
      () => solve({ ...ring, motion: { ...ring.motion, position: (t) => 1e3 * t } }, run),
      "at the position 0.05",
    ],
    [() => solve(coilInShell({}, 1, { size: 0.002 }), { method: "fem" }), '"t-omega"'],
  ]);
});

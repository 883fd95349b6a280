import { assert, assertEquals } from "@std/assert";
import { circle, createMesh, crossCheck, linear, plot, revolveMesh } from "../../mod.ts";
import { assertAllClose, assertClose, assertRefusals } from "../support/checks.ts";
import { HALF } from "../support/devices.ts";
import { layeredBall, uniform } from "../support/surfaces.ts";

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
    probes = { middle: [0.01, 0.02, 0.03] };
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
    (await crossCheck({ ...problem, mesh: layeredBall([0, 0.6, 1], 3) }, { probes })).answers.map((
      { method },
    ) => method),
    ["volume-integral", "fem-bem"],
  );
  await assertRefusals([[() => crossCheck(problem, { methods: ["fem"] }), "Give probes"], [
    () => crossCheck({ ...problem, regions: { bal: {} } }, { probes }),
    'Did you mean "ball"',
  ]]);
});

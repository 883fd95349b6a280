import { assertRejects, assertThrows } from "@std/assert";
import {
  circle,
  ConvergenceError,
  createMesh,
  InputError,
  jilesAtherton,
  lamination,
  linear,
  preset,
  solve,
} from "../../mod.ts";
import { ringCore, tJoint } from "../support/devices.ts";

const IRON = linear({ muR: 1000 }), RING = ringCore(IRON, { current: 1 }), JOINT = tJoint(2, IRON, 1, 1);
const coil = (winding) => ({ windings: { coil: { go: "coil", ...winding } } }),
  core = (region) => ({ regions: { core: region } });
const joint = (boundaries) => ({
  ...JOINT,
  windings: {},
  boundaries: { ...JOINT.boundaries, ...boundaries },
});

const FAULTS = [
  [{ regions: { cor: IRON } }, {}, 'no region "cor". Did you mean "core"?'],
  [coil({ go: "coils" }), {}, 'windings.coil.go: the mesh has no region "coils"'],
  [{ boundaries: { core: "flux-wall" } }, {}, "That is the name of a region"],
  [{ boundaries: { outline: "flux-well" } }, {}, '"flux-wall"'],
  [{ boundaries: { "core.rim": "open" } }, {}, "inside the mesh"],
  [{ boundaries: { outline: "flux-gate" } }, {}, "a net current of 100 A has no way back"],
  [{ boundaries: { outline: "flux-gate" } }, { study: "harmonic", frequency: 50 }, "no way back"],
  [{ boundaries: { outline: { flux: 1 } } }, {}, "from one"],
  [joint({ right: { flux: 1 } }), {}, "must add up to zero"],
  [joint({ left: "flux-gate" }), {}, "{ mmf: 0 }"],
  [{ mesh: Promise.resolve() }, {}, "await"],
  [{ symmetry: "axisymmetric", depth: undefined }, {}, "x ≥ 0"],
  [{ depth: "3 kg" }, {}, "depth"],
  [core({ material: undefined }), {}, "regions.core.material"],
  [core({ material: IRON, rollingDirection: 90 }), {}, '"90 deg"'],
  [core({ material: lamination(IRON, { classical: 1 }), conductivity: 1 }), {}, "laminated"],
  [core({ reluctivity: { re: 100 } }), {}, "harmonic"],
  [core(jilesAtherton({ ...preset("FeSi").parameters, form: "1986" })), {}, 'The material of "core"'],
  [coil({ current: 1, voltage: 1 }), {}, "both a voltage and a current"],
  [coil({ current: [1, 2] }), {}, "{ t, values }"],
  [coil({ solid: true }), {}, "no conductivity"],
  [coil({ back: "coil" }), {}, "both go and back"],
  [coil({ current: { peak: 1 } }), { study: "transient", end: 1, steps: 2 }, "no frequency"],
  [{}, { method: "scalar-potential" }, 'Use method: "fem"'],
  [{}, { order: 3 }, "order"],
  [{}, { end: 1 }, 'study: "transient"'],
  [{}, { study: "harmonic" }, "frequency is missing"],
  [{}, { study: "transient", end: 1, integrator: "euler" }, "step is missing"],
  [{}, { study: "transient", end: 1, step: 2 }, "step"],
  [{}, { probes: { far: [25, 0] } }, "probes.far: the point (25, 0) is outside"],
];

Deno.test("a faulty problem is refused with the place, the cause and the remedy", async () => {
  for (const [change, options, text] of FAULTS) {
    await assertRejects(() => solve({ ...RING, ...change }, options), InputError, text);
  }
});

Deno.test("a faulty question to a solution is refused", async () => {
  const field = await solve(RING);
  assertThrows(() => field.current("coyl"), InputError, 'Did you mean "coil"?');
  assertThrows(() => field.probe("none"), InputError, "has none");
  assertThrows(() => field.mmf("core.rim"), InputError, "whole flux wall");
  await assertRejects(
    () =>
      solve({ ...RING, mesh: createMesh({ core: circle({ radius: 2 }), coil: circle({ radius: 1 }) }) }, {
        start: field,
      }),
    InputError,
    "same mesh",
  );
});

Deno.test("what has not converged says so", async () => {
  const saturated = ringCore(preset("FeSi"), { current: 50 }), effort = { maxIterations: 1, cuts: 1 };
  await assertRejects(() => solve(saturated, effort), ConvergenceError, "the static field did not converge");
  await assertRejects(
    () => solve(saturated, { study: "harmonic", frequency: 1, ...effort }),
    ConvergenceError,
    "harmonic",
  );
  await assertRejects(
    () => solve(ringCore(IRON, { voltage: 1 }), { study: "periodic", frequency: 50, steps: 10 }),
    ConvergenceError,
    "No periodic state",
  );
});

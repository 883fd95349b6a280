/** Iron magnifies by μr whatever curl the discrete field of a coil without a mesh has. */
import { assert } from "@std/assert";
import {
  circle,
  circularCoil,
  createMesh,
  linear,
  magnet,
  MU0,
  pathCoil,
  rectangle,
  revolveMesh,
  solve,
} from "../../mod.ts";
import { sum } from "../../lib/numerics/arrays.ts";
import { lineRule } from "../../lib/numerics/quadrature.ts";
import { assertClose, assertRefusals } from "../support/checks.ts";
import { HALF } from "../support/devices.ts";
import { layeredBall, ringOf, uniform } from "../support/surfaces.ts";
import { cube } from "../support/volumes.ts";

const RING = { x: [0.04, 0.06], y: [-0.01, 0.01] };
const SECTION = createMesh({
  air: circle({ radius: 0.2, angles: HALF }),
  ring: rectangle({ ...RING, size: 0.01 }),
}, { grading: 0.9 });
const WITH_AIR = revolveMesh(SECTION, { layers: { to: 2 * Math.PI, count: 12 } }), BARE = ringOf(12, 0.01);
const CHOICES = [[WITH_AIR, "fem"], [WITH_AIR, "geometric"], [WITH_AIR, "scalar-potential"], [
  BARE,
  "fem-bem",
], [BARE, "volume-integral"]];

const linkagesOf = (coil, mesh, options, region = "ring") =>
  Promise.all(
    [1e3, 1e5].map(async (muR) =>
      (await solve(
        { mesh, regions: { [region]: linear({ muR }) }, windings: { coil: { coil, current: 1 } } },
        options,
      )).linkage("coil") - coil.inductance()
    ),
  );

Deno.test("what iron adds to a coil beside it levels off as its permeability grows", async () => {
  const coil = circularCoil({
    centre: [0.05, 0.01, 0.018],
    axis: [0.3, 1, 0.5],
    innerRadius: 0.004,
    radius: 0.006,
    height: 0.003,
  });
  for (const [mesh, method] of CHOICES) {
    assertClose(...await linkagesOf(coil, mesh, { method }), 0.02, method);
  }
  const block = cube(4, {
    regionAt: (...centre) => centre.every((value) => Math.abs(value - 0.5) < 0.25) ? "block" : "air",
  });
  const above = circularCoil({ centre: [0.45, 0.5, 0.8], innerRadius: 0.1, radius: 0.12, height: 0.02 });
  for (const options of [{ method: "nodal" }, { order: 1 }, { order: 2 }]) {
    assertClose(...await linkagesOf(above, block, options, "block"), 0.02, JSON.stringify(options));
  }
});

Deno.test("a thin turn that lies close on a coarse ring links it once", async () => {
  const corners = [[0.037, -0.011], [0.037, 0.011], [0.061, 0.011], [0.061, -0.011]];
  const coil = pathCoil(corners.map(([r, z]) => [r * Math.cos(0.2), r * Math.sin(0.2), z]), {
    width: 2e-4,
    height: 2e-4,
  });
  for (const [mesh, method] of CHOICES) {
    const [low, high] = await linkagesOf(coil, mesh, { method });
    assertClose(high - low, 99e3 * MU0 * 0.02 * Math.log(1.5) / (2 * Math.PI), 0.09, method);
  }
});

Deno.test("a scan past steel agrees with the axisymmetric solver", async () => {
  const shapes = (size) => ({
    air: circle({ radius: 0.3, angles: HALF }),
    ring: rectangle({ ...RING, size }),
  });
  const problem = {
    symmetry: "axisymmetric",
    regions: { ring: { material: linear({ muR: 5000 }), conductivity: 1e5 } },
  };
  const coil = circularCoil({ centre: [0, 0, 0.02], innerRadius: 0.03, radius: 0.04, height: 0.01 });
  const mesh = createMesh({ ...shapes(0.002), coil: rectangle({ x: [0.03, 0.04], y: [0.015, 0.025] }) }, {
    order: 2,
  });
  const [loaded, alone] = await Promise.all(
    [problem.regions, {}].map(async (regions) =>
      (await solve({ ...problem, regions, mesh, windings: { coil: { go: "coil", current: 1 } } }, {
        study: "harmonic",
        frequency: 1,
      })).impedance("coil")
    ),
  );
  const [change] = (await solve({
    ...problem,
    mesh: createMesh(shapes(0.003), { grading: 0.5 }),
    windings: { coil: { coil } },
  }, { study: "scan", frequency: 1 })).change();
  assertClose(change.re, loaded.re, 0.02);
  assertClose(change.im, loaded.im - alone.im, 0.02);
});

Deno.test("without air, a probe on a node, an edge or a face inside the matter reads the matter's field", async () => {
  for (const method of ["fem-bem", "volume-integral"]) {
    const field = await solve({
      mesh: layeredBall([0, 0.6, 1], 2),
      regions: { ball: linear({ muR: 10 }) },
      boundaries: uniform(1),
    }, { method });
    for (const point of [[0, 0, 0], [0, 0, 0.3], [0, 0.2, 0.1], [0.6, 0, 0]]) {
      assert(Math.abs(field.probe(point).bz / 2.5 - 1) < 0.03, `${method} at ${point}`);
    }
  }
});

Deno.test("a coil in the very cells around a magnet pulls it as its charges say", async () => {
  const mesh = cube(8, {
    tetrahedra: true,
    regionAt: (...centre) => centre.every((value) => Math.abs(value - 0.5) < 0.125) ? "block" : "air",
  });
  const coil = circularCoil({ centre: [0.5, 0.5, 0.65], innerRadius: 0.19, radius: 0.23, height: 0.04 }),
    { points, weights } = lineRule(8);
  const fluxAt = (z) =>
    sum(
      points.flatMap(([, u], i) =>
        points.map(([, v], j) =>
          weights[i] * weights[j] * coil.field([0.375 + u / 4, 0.375 + v / 4, z])[2] / 16
        )
      ),
    );
  const problem = {
    mesh,
    regions: { block: magnet({ remanence: 1e-3, direction: [0, 0, 1] }) },
    windings: { coil: { coil, turns: 50, current: 200 } },
  };
  for (const method of ["fem", "scalar-potential"]) {
    assertClose(
      (await solve(problem, { method, order: 3 })).force("block").z,
      10 * (fluxAt(0.625) - fluxAt(0.375)) / MU0,
      0.03,
      method,
    );
  }
});

Deno.test("boundary elements refuse a coil that lies in the matter, wholly or in part", () =>
  assertRefusals([0, 0.9].map((x) => [() => {
    const coil = circularCoil({ centre: [x, 0, 0], innerRadius: 0.2, radius: 0.4, height: 0.3 });
    return solve({
      mesh: layeredBall([0, 1], 3),
      regions: { ball: linear({ muR: 10 }) },
      windings: { coil: { coil, current: 1 } },
    }, { method: "fem-bem" });
  }, "windings.coil runs through the matter"])));

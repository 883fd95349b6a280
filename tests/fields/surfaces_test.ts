import { assertEquals } from "@std/assert";
import {
  createMesh,
  extrudeMesh,
  linear,
  preset,
  readMesh,
  rectangle,
  solve,
  surfaceMesh,
} from "../../mod.ts";
import { cyclesOf } from "../../lib/mesh/surface/cycles.ts";
import { surfaceOf } from "../../lib/mesh/surface/surface.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { assertAllClose, assertNear, assertRefusals } from "../support/checks.ts";
import { onPath, scratch, testNeeding } from "../support/environment.ts";
import { icosphere, layeredBall, sphereSurface, uniform } from "../support/surfaces.ts";
import { cube } from "../support/volumes.ts";

const BALL = layeredBall([0, 0.6, 1], 3), HARMONIC = { study: "harmonic", frequency: 50 };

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
    [
      () => ballOf(FACES, { regions: { ball: { conductivity: 1, material: preset("FeSi") } } }),
      "its skin is at least",
    ],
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
  assertNear(field.probe([0, 0, 2]).bz, new Complex(1 - 1 / 8), 0.005);
});

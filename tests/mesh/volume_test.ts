import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  circle,
  createMesh,
  extrudeMesh,
  InputError,
  readMesh,
  rectangle,
  revolveMesh,
  solve,
} from "../../mod.ts";
import { bisect } from "../../lib/mesh/volume/bisect.ts";
import { cochainsOn } from "../../lib/mesh/volume/cochains.ts";
import { inTetrahedra } from "../../lib/mesh/volume/draft.ts";
import { locatorOf } from "../../lib/mesh/volume/volume_locator.ts";
import { CellMap } from "../../lib/mesh/volume/cell_map.ts";
import { checkJoined } from "../../lib/mesh/volume/volume_validity.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";
import { onPath, run, scratch, testNeeding, withVariables } from "../support/environment.ts";
import { cube } from "../support/volumes.ts";

const GMSH = { Gmsh: onPath("gmsh") };
const disc = createMesh({
  air: rectangle({ x: [-2, 2], y: [-2, 2] }),
  disc: circle({ radius: 1, size: 0.5 }),
}, { grading: 0.8 });
const torus = revolveMesh(createMesh({ ring: circle({ centre: [3, 0], radius: 1, size: 0.7 }) }), {
  layers: { to: "360 deg", count: 12 },
});
const ballOf = (count) =>
  revolveMesh(createMesh({ ball: circle({ radius: 1, angles: ["-90 deg", "90 deg"], size: 6 / count }) }), {
    layers: { to: "360 deg", count },
  });

Deno.test("extruded layers are graded, renamed and left out as asked", () => {
  const mesh = extrudeMesh(disc, {
    from: -1,
    layers: [{ to: 0, count: 2 }, { to: "300 cm", size: [0.1, 1.5], regions: { disc: "lid" } }, {
      to: 4,
      count: 1,
      regions: { air: null },
    }],
  });
  assertAllClose(["disc", "lid", "air"].map((name) => mesh.volume(name)), [
    2 * Math.PI,
    3 * Math.PI,
    4 * (16 - Math.PI),
  ], 1e-4);
  const levels = [...new Set(mesh.points.filter((z, k) => k % 3 === 2 && z >= 0 && z < 3.01))].sort(),
    steps = levels.slice(1).map((z, n) => z - levels[n]);
  assert(steps[0] < 0.15 && steps.at(-1) > 0.9 && steps.at(-1) <= 1.5, String(steps));
  assertAllClose(
    steps.slice(1).map((step, n) => step / steps[n]),
    steps.slice(1).map(() => steps[1] / steps[0]),
    1e-9,
  );
  assertClose(inTetrahedra(mesh).volume(), mesh.volume(), 1e-6);
  assert(
    ["bottom", "top", "disc.rim"].every((name) => mesh.surfaces.some((surface) => surface.name === name)),
  );
});

Deno.test("revolved meshes are curved, so their volume converges at fourth order", () => {
  assertClose(torus.volume(), 6 * Math.PI ** 2, 1e-3);
  const [coarse, fine] = [16, 32].map((count) => Math.abs(ballOf(count).volume() / (4 * Math.PI / 3) - 1));
  assert(coarse < 3e-4 && fine < coarse / 12, `${coarse}, ${fine}`);
});

Deno.test("bad layers are refused with the remedy", () => {
  assertThrows(
    () => extrudeMesh(disc, { layers: [{ to: 1, count: 1 }, { to: 0.5, count: 1 }] }),
    InputError,
    "layers[1].to",
  );
  assertThrows(() => extrudeMesh(disc, { layers: { to: 1 } }), InputError, "count, size");
  assertThrows(
    () => extrudeMesh(disc, { layers: { to: 1, count: 1, regions: { disk: "air" } } }),
    InputError,
    'Did you mean "disc"',
  );
  assertThrows(() => extrudeMesh(disc, { layers: { to: 1, size: 1e-9 } }), InputError, "larger size");
  assertThrows(() => extrudeMesh(torus, { layers: { to: 1, count: 1 } }), InputError, "2D mesh");
  assertThrows(() => revolveMesh(disc, { layers: { to: 1, count: 1 } }), InputError, "radius");
  assertThrows(
    () =>
      revolveMesh(createMesh({ a: rectangle({ x: [1, 2], y: [0, 1] }) }), { layers: { to: 90, count: 100 } }),
    InputError,
    "90 deg",
  );
});

Deno.test("any bisection keeps the mesh whole, with its volume and its surfaces", () => {
  const mesh = cube(2, { tetrahedra: true, warp: ([x, y, z]) => [x + 0.2 * y, y, z * (1 + x)] });
  forAll(fc.array(fc.integer({ min: 0, max: 6 }), { minLength: 48, maxLength: 48 }), (counts) => {
    const finer = bisect(mesh, counts.map((count, cell) => cell % 3 ? 0 : count));
    checkJoined(finer, "bisected");
    assertClose(finer.volume(), mesh.volume(), 1e-12);
    assertEquals(
      finer.surfaces.reduce((total, { corners }) => total + corners.length / 4, 0),
      finer.topology.outline.length,
    );
  }, 8);
  const curved = inTetrahedra(torus);
  assertClose(bisect(curved, curved.zones.map((_, cell) => cell % 7)).volume(), curved.volume(), 1e-9);
});

Deno.test("the holes through a mesh are counted", () => {
  const holesOf = (mesh) =>
    cochainsOn(mesh, new Int32Array(mesh.topology.faceCount).map((_, n) => n), new Uint8Array(mesh.edgeCount))
      .loops.length;
  const drilled = (keeps) =>
    cube(5, {
      regionAt: (...centre) => keeps(...centre.map((value) => Math.floor(5 * value))) ? "all" : null,
    });
  assertEquals(
    [
      torus,
      ballOf(8),
      drilled((i, j) => i % 2 + j % 2 < 2),
      drilled((...cell) => cell.some((n) => n !== 2)),
      drilled((i, j, k) => j !== 2 || (i !== 2 && k !== 2)),
    ].map(holesOf),
    [1, 0, 4, 0, 3],
  );
});

Deno.test("a point in a curved cell is found again", () => {
  forAll(
    fc.tuple(fc.nat(torus.cellCount - 1), between(0.01, 0.49), between(0.01, 0.49), between(0.01, 0.99)),
    ([cell, ...place]) => {
      const spot = locatorOf(torus).locate(new CellMap(torus).load(cell).at(place).point, "point");
      assertEquals(spot.cell, cell);
      assertAllClose(spot.place, place, 1e-8);
    },
  );
});

const QUARTER = `DefineConstant[outer = 2];
Point(1) = {1, 0, 0}; Point(2) = {outer, 0, 0}; Point(3) = {outer, 0, 1}; Point(4) = {1, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Mesh.MeshSizeMax = 0.45;\n`;
const TURN = (how) =>
  `v[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} {Surface{1}; ${how}}; Physical Volume("ring") = {v[1]}; Physical Surface("start") = {1};\n`;
const GEOMETRIES = {
  tetrahedra: QUARTER + TURN(""),
  prisms: QUARTER + TURN("Layers{6}; Recombine;"),
  hexahedra: `${QUARTER}Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};\n${
    TURN("Layers{6}; Recombine;")
  }`,
  serendipity:
    `${QUARTER}Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1}; Mesh.SecondOrderIncomplete = 1;\n${
      TURN("Layers{6}; Recombine;")
    }`,
  pyramids: `${QUARTER}Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};\n${
    TURN("")
  }`,
};

for (const [name, geometry] of Object.entries(GEOMETRIES)) {
  testNeeding(GMSH, `Gmsh meshes a geometry in curved ${name}, which carry a uniform field`, async () => {
    using folder = scratch();
    const mesh = await readMesh(folder.write("a -b; c.geo", geometry), {
      order: 2,
      parameters: { outer: 2.5 },
      unit: "cm",
    });
    assertEquals(mesh.shapeOf(0).name, { serendipity: "hexahedra", pyramids: "tetrahedra" }[name] ?? name);
    assertClose(mesh.volume("ring"), Math.PI / 4 * 5.25e-6, 1e-4);
    const field = await solve(
      { mesh, boundaries: { outline: { field: [0, 2, 1] } } },
      name === "serendipity" ? { method: "nodal" } : {},
    );
    const { bx, by, bz } = field.probe([0.012, 0.011, 0.004]);
    assertAllClose([bx, by, bz], [0, 2, 1], 3e-3);
    assertClose(field.flux("start"), 2 * 1.5e-4, 1e-3);
  });
}

testNeeding(
  GMSH,
  "both of Gmsh's formats give the same mesh, and a faulty geometry its message",
  async () => {
    using folder = scratch();
    const geometry = folder.write("ring.geo", GEOMETRIES.prisms), mesh = await readMesh(geometry);
    await run("gmsh", ["-3", "-format", "msh2", geometry, "-o", folder.file("old.msh")]);
    assertAllClose((await readMesh(folder.file("old.msh"))).points.toSorted(), mesh.points.toSorted(), 1e-12);
    await assertRejects(() => readMesh(folder.write("bad.geo", "Point(1) = {0, 0;\n")), InputError, "line 1");
    await assertRejects(() => readMesh(geometry, { parameters: { "-o": 1 } }), InputError, "parameters");
    const [isInput, message] = await withVariables(
      { REMANENCE_GMSH: folder.file("absent") },
      ({ readMesh, InputError }, path) =>
        readMesh(path).catch((error) => [error instanceof InputError, error.message]),
      geometry,
    );
    assert(isInput && message.includes("Install Gmsh"), message);
  },
);

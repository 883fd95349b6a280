import { assert, assertEquals } from "@std/assert";
import {
  circle,
  circularCoil,
  createMesh,
  crossCheck,
  extrudeMesh,
  frohlich,
  glueMeshes,
  linear,
  plot,
  polygonMesh,
  polyhedralMesh,
  solve,
} from "../../mod.ts";
import { matrixOf } from "../../lib/fields/methods/polytopes/constitutive.ts";
import { defectOf, groupsOf, polyhedronOf } from "../../lib/fields/methods/polytopes/polyhedra.ts";
import { dot } from "../../lib/numerics/arrays.ts";
import { solvePositiveInPlace } from "../../lib/numerics/dense.ts";
import { assertAllClose, assertClose, assertRefusals, between, fc, forAll } from "../support/checks.ts";
import { ringCore, tJoint } from "../support/devices.ts";
import { chevrons, squareResistor, subgridded, warpedCube } from "../support/polytopes.ts";
import { cube } from "../support/volumes.ts";

const method = "virtual-elements",
  IRON = linear({ muR: 50 }),
  inMiddle = (...centre) => centre.every((value) => Math.abs(value - 0.5) < 0.25) ? "block" : "air";

Deno.test("on triangles the first order is that of finite elements", async () => {
  const problem = ringCore(frohlich({ ms: 1e6, muR: 2000 }), { current: 5 });
  assertClose(
    (await solve(problem, { method })).linkage("coil"),
    (await solve(problem)).linkage("coil"),
    1e-7,
  );
});

Deno.test("any star of a polygon passes the patch test at each order", async () => {
  for (
    const radii of fc.sample(fc.array(between(0.2, 0.9), { minLength: 4, maxLength: 9 }), {
      seed: 20,
      numRuns: 6,
    })
  ) {
    const count = radii.length,
      ring = (radiusOf) =>
        radii.map((_, k) => [Math.cos, Math.sin].map((part) => radiusOf(k) * part(2 * Math.PI * k / count)));
    const rest = radii.map((_, k) => [k, (k + 1) % count, count + (k + 1) % count, count + k]);
    const mesh = polygonMesh({
      points: [...ring((k) => radii[k]), ...ring(() => 2)],
      regions: { star: [[...radii.keys()]], rest },
    });
    for (const order of [1, 2, 3]) {
      const { bx, by } =
        (await solve({ mesh, boundaries: { outline: { field: [1, 2] } } }, { method, order })).probe([
          0.01,
          0.02,
        ]);
      assertAllClose([bx, by], [1, 2], 1e-9);
    }
  }
});

Deno.test("the two forms close in on a winding's linkage, and follow Ampère's law", async () => {
  const problem = {
      mesh: chevrons(8, (x, y) => x > 0.5 ? "iron" : y < 0.5 ? "coil" : "air"),
      regions: { iron: IRON },
      windings: { coil: { go: "coil", turns: 3, current: 2 } },
    },
    spreads = [];
  for (const order of [1, 2, 3]) {
    const { spread, answers } = await crossCheck(problem, {
      methods: ["potential", "mixed"].map((form) => ({ method, order, form })),
    });
    spreads.push(spread["linkage of coil (Wb)"]);
    for (const { solution } of answers) assertClose(solution.mmf("outline"), 6, 1e-9);
    assert(plot(answers[0].solution).svg.includes("flux lines"));
  }
  assert(spreads[0] < 0.1 && spreads[1] < spreads[0] / 5 && spreads[2] < spreads[1] / 2, `${spreads}`);
});

Deno.test("virtual elements take gates, eddy currents and open space", async () => {
  const joint = tJoint(4, IRON, 1, 0.5),
    wire = {
      ...ringCore(IRON, { current: 1 }),
      regions: { core: { conductivity: 1e7 } },
      boundaries: { outline: "open" },
    };
  assertClose(
    (await solve(joint, { method, order: 3, form: "mixed" })).energy,
    (await solve(joint, { method, order: 3 })).energy,
    0.01,
  );
  const mesh = chevrons(8, (x, y) => inMiddle(x, y)),
    lit = { mesh, regions: { block: { conductivity: 1e4 } }, boundaries: { outline: { field: [1, 0] } } },
    study = { study: "harmonic", frequency: 50 };
  assertClose(
    (await solve(lit, { ...study, method, order: 3 })).losses().total,
    (await solve(lit, { ...study, order: 2 })).losses().total,
    0.002,
  );
  assertClose(
    (await solve(wire, { ...study, method })).losses().total,
    (await solve(wire, study)).losses().total,
    1e-6,
  );
});

Deno.test("glued meshes keep their area and have no seam, at any angle", () => {
  const stator = createMesh({
      stator: circle({ radius: 2, holes: circle({ radius: 1, edgeSize: 0.2, edges: { rim: "bore" } }) }),
    }),
    rotor = createMesh({ rotor: circle({ radius: 1, size: 0.31 }) });
  forAll(between(0, 6.3), (angle) => {
    const mesh = glueMeshes(stator, rotor, { between: ["bore", "rotor.rim"], angle });
    assertEquals(mesh.topology.loops().length, 1);
    assertClose(mesh.area(), createMesh({ disc: circle({ radius: 2 }) }).area(), 0.005);
  }, 25);
});

Deno.test("every basis is definite and exact for uniform fields, on any cell with flat faces", () => {
  const leaning = cube(1, { warp: ([x, y, z]) => [x * (1 + z) + 0.3 * z, y * (1 + z), z] });
  for (
    const mesh of [
      leaning,
      cube(1, { tetrahedra: true }),
      subgridded(2),
      extrudeMesh(chevrons(2), { layers: { to: 0.3, count: 1 } }),
    ]
  ) {
    for (
      const cell of groupsOf(mesh, mesh.zones.keys()).slice(-4).map((cells) => polyhedronOf(mesh, cells))
    ) {
      for (
        const [entities, basis] of [cell.edges, cell.faces].flatMap((own) =>
          ["primal", "dual", "polyhedral"].map((name) => [own, name])
        )
      ) {
        const matrix = matrixOf(cell, entities, basis),
          field = [1, -2, 3],
          right = Float64Array.from(entities, ({ dual }) => dot(dual, field));
        assert(
          defectOf(entities, cell.volume) < 1e-12 && solvePositiveInPlace(matrix, right, entities.length),
        );
        assertAllClose(right, entities.map(({ vector }) => dot(vector, field)), 1e-9);
      }
    }
  }
});

Deno.test("on polyhedra the geometric method and the mixed form close in on finite elements", async () => {
  const coil = circularCoil({ centre: [0.5, 0.5, 0.5], innerRadius: 0.42, radius: 0.46, height: 0.1 }),
    windings = { coil: { coil, current: 1 } };
  const spreads = [];
  for (const n of [4, 8]) {
    const layers = [{ to: 0.25, count: n / 4, regions: "air" }, { to: 0.75, count: n / 2 }, {
      to: 1,
      count: n / 4,
      regions: "air",
    }];
    const mesh = extrudeMesh(chevrons(n, (x, y) => inMiddle(x, y)), { layers });
    const eddies = await crossCheck({ mesh, regions: { block: { conductivity: 1e4 } }, windings }, {
      study: "harmonic",
      frequency: 50,
      methods: ["fem", "geometric"],
    });
    const iron = await crossCheck({ mesh, regions: { block: IRON }, windings }, {
      methods: ["fem", "geometric", "scalar-potential", method],
    });
    assertEquals([eddies.answers.length, iron.answers.length], [2, 4]);
    spreads.push([eddies.spread["loss (W)"], iron.spread["linkage of coil (Wb)"]]);
  }
  // The linkage is held back by the iron's corners.
  assert(spreads[1][0] < spreads[0][0] / 2.5 && spreads[1][1] < spreads[0][1] / 1.5, `${spreads}`);
});

Deno.test("conduction conserves current, and on flat faces the curved method is the mixed one", async () => {
  const { answers: [upper, lower, curved] } = await crossCheck(squareResistor(6), { study: "conduction" });
  assert(upper.solution.conductance > 10.2341 && lower.solution.conductance < 10.2341);
  assertClose(curved.solution.power, lower.solution.power, 1e-9);
  for (const { solution } of [upper, lower]) {
    assertClose(solution.current("inner"), -solution.current("outer"), 1e-10);
  }
  assertClose(upper.solution.probe([1.55, 0.05, 0.1]).jx, 1, 0.05);
  assert(plot(upper.solution).svg.includes("<image"));
});

Deno.test("cells and problems that these methods cannot take are refused, with the place", () => {
  const square = [[0, 0], [1, 0], [1, 1], [0, 1]],
    block = { mesh: cube(1), regions: { all: { conductivity: 1 } } },
    study = "conduction";
  return assertRefusals([
    [() => polygonMesh({ points: square, regions: { a: [[0, 2, 1, 3]] } }), "crosses itself"],
    [() => polygonMesh({ points: square, regions: { a: [[0, 1, 2], [0, 1, 3]] } }), "overlaps"],
    [
      () =>
        polyhedralMesh({
          points: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]],
          regions: { a: [[[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]] },
        }),
      "regions.a[0], at",
    ],
    [
      () =>
        glueMeshes(chevrons(2), createMesh({ far: circle({ radius: 1, centre: [5, 5] }) }), {
          between: ["base", "far.rim"],
        }),
      "none opposite",
    ],
    [() => solve({ mesh: chevrons(2), symmetry: "axisymmetric" }, { method }), "axisymmetric"],
    [
      () => solve(ringCore(IRON, { voltage: 1, resistance: 1 }), { method, form: "mixed" }),
      "that a current drives",
    ],
    [() => solve(ringCore(IRON, { current: 1 }), { form: "mixed" }), "takes no form"],
    [
      () => solve({ ...block, mesh: warpedCube(2), electrodes: { z0: 1, z1: 0 } }, { study }),
      '"curved-faces"',
    ],
    [() => solve({ ...block, electrodes: { z0: 1, x0: 0 } }, { study }), 'touches "z0"'],
    [() => solve({ ...block, electrodes: { z0: 1 } }, { study }), "two electrodes"],
  ]);
});

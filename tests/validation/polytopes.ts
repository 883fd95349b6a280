/** The methods for any cells. */
import {
  circle,
  circularCoil,
  createMesh,
  extrudeMesh,
  glueMeshes,
  linear,
  magnet,
  MU0,
  preset,
  rectangle,
  solve,
} from "../../mod.ts";
import { cornerMatrix } from "../../lib/fields/methods/polytopes/constitutive.ts";
import { polyhedronOf } from "../../lib/fields/methods/polytopes/polyhedra.ts";
import { VirtualElement } from "../../lib/fields/methods/polytopes/virtual_element.ts";
import { earsOf } from "../../lib/mesh/polygons/outlines.ts";
import { peak } from "../../lib/numerics/arrays.ts";
import { HALF } from "../support/devices.ts";
import {
  chevrons,
  polarCells,
  sphericalResistor,
  squareResistor,
  subgridded,
  warpedCube,
} from "../support/polytopes.ts";
import { RING_IRON } from "../support/reactors.ts";
import { VolumeMesh } from "../../lib/mesh/volume/volume_mesh.ts";
import { atMost, near } from "./check.ts";

const method = "virtual-elements",
  FORMS = ["potential", "mixed"],
  gap = (values, exact) => peak(exact.map((value, k) => value - values[k]));
const SPOTS = [[0.13, 0.27], [0.41, 0.58], [0.62, 0.35], [0.91, 0.83]];

function firstRow(corners) {
  const triangles = earsOf(corners.flat(), [...corners.keys()], "").map((ear) => ear.map((k) => corners[k])),
    { stiffness, stabiliser } = new VirtualElement(corners, triangles, 1);
  return corners.map((_, k) => stiffness[k] + stabiliser[k]);
}

/** An even current in a square with A = 0 round it: the order of the error of B, away from the corners. */
export async function rateOf(order, form, sizes) {
  const problem = (n) => ({
    mesh: chevrons(n),
    regions: { all: linear({ mu: 1 }) },
    windings: { all: { go: "all", current: 1 } },
  });
  const places = Array.from(
    { length: 400 },
    (_, k) => [0.2 + 0.6 * (k * 0.618034 % 1), 0.2 + 0.6 * (k + 0.5) / 400],
  );
  const exact = ([x, y]) =>
    Array.from({ length: 40 }, (_, k) => (2 * k + 1) * Math.PI).reduce(
      (total, m) => total - 4 / m ** 2 * Math.sin(m * x) * Math.sinh(m * (y - 0.5)) / Math.cosh(m / 2),
      0,
    );
  const errors = [];
  for (const n of sizes) {
    const field = await solve(problem(n), { method, order, form });
    errors.push(Math.hypot(...places.map((place) => field.probe(place).bx - exact(place))));
  }
  return Math.log2(errors[0] / errors[1]);
}

async function virtualElements() {
  const rows = [
    atMost(
      "the square's matrix",
      gap(firstRow([[0, 0], [1, 0], [1, 1], [0, 1]]), [0.75, -0.25, -0.25, -0.25]),
      1e-14,
    ),
    atMost(
      "the pentagon's",
      gap(firstRow([[0, 0], [3, 0], [3, 2], [1.5, 4], [0, 4]]), [
        0.742177,
        -0.196599,
        -0.341156,
        -0.257823,
        0.053401,
      ]),
      1e-6,
    ),
  ];
  for (const order of [1, 2, 3]) {
    const patch = await solve({ mesh: chevrons(4), boundaries: { outline: { field: [-3, -2] } } }, {
      method,
      order,
    });
    rows.push(
      atMost(
        `order ${order}: patch test`,
        gap(
          SPOTS.flatMap((spot) => [patch.probe(spot).bx, patch.probe(spot).by]),
          SPOTS.flatMap(() => [-3, -2]),
        ),
        1e-10,
      ),
    );
    for (const form of FORMS) {
      {
        const rate = await rateOf(order, form, [8, 16]);
        rows.push(
          atMost(
            `order ${order}, ${form} form: what the rate of ${rate.toFixed(2)} lacks`,
            Math.max(0, order - rate),
            0.15,
          ),
        );
      }
    }
  }
  const radii = [0.01, 0.018, ...Array.from({ length: 9 }, (_, n) => 0.025 + n * 0.00125), 0.04, 0.05];
  const coaxial = (material, current) => ({
    mesh: polarCells(
      radii,
      96,
      (radius) => radius < 0.011 ? "wire" : radius > 0.0251 && radius < 0.036 ? "iron" : "air",
    ),
    regions: { iron: material },
    windings: { wire: { go: "wire", current } },
  });
  const probes = { iron: { from: [0.025, 0], to: [0.035, 0] } },
    inAir = (await solve(coaxial(linear({ muR: 1 }), 250), { order: 2 })).linkage("wire") -
      250 * MU0 / (2 * Math.PI) * Math.log(1.4);
  rows.push(
    near(
      "coaxial case: flux (Wb/m)",
      1.091771e-2,
      (await solve(coaxial(RING_IRON, 250), { method, probes })).flux("iron"),
      0.005,
    ),
  );
  rows.push(
    near(
      "the same in the mixed form",
      1.091771e-2,
      (await solve(coaxial(RING_IRON, 250), { method, form: "mixed" })).linkage("wire") - inAir,
      0.005,
    ),
  );
  const cycle = { study: "transient", frequency: 50, end: 0.04, steps: 80 },
    ring = coaxial(preset("FeSi"), (t) => 60 * Math.sin(100 * Math.PI * t)),
    loss = (await solve(ring, cycle)).losses().total;
  for (const form of FORMS) {
    rows.push(
      near(
        `hysteresis, ${form} form: loss against finite elements (W)`,
        loss,
        (await solve(ring, { ...cycle, method, form })).losses().total,
        0.01,
      ),
    );
  }
  const stator = createMesh({
    air: circle({ radius: 0.03, holes: circle({ radius: 0.015, edgeSize: 0.002, edges: { rim: "bore" } }) }),
  });
  const rotor = createMesh({
      gap: circle({ radius: 0.015, size: 0.0027 }),
      needle: circle({ radius: 0.01, size: 0.001 }),
    }),
    angle = 0.4;
  const mesh = glueMeshes(stator, rotor, { between: ["bore", "gap.rim"], angle });
  const glued = await solve({
    mesh,
    regions: { needle: { material: magnet({ remanence: 1 }), rollingDirection: angle } },
    boundaries: { outline: { field: [0.1, 0] } },
  }, { method, order: 2 });
  rows.push(
    near(
      "glued rotor: torque (N·m/m)",
      -mesh.area("needle") * 0.1 / MU0 * Math.sin(angle),
      glued.torque("needle"),
      0.005,
    ),
  );
  const layers = await solve({
    mesh: subgridded(2, (x) => x < 0.5 ? "iron" : "air"),
    regions: { iron: linear({ muR: 100 }) },
    boundaries: { outline: { field: [1, 0, 0] } },
  }, { method });
  return [
    ...rows,
    atMost(
      "3D patch test on polyhedra",
      gap(
        [[0.3, 0.4, 0.6], [0.8, 0.2, 0.3]].flatMap((spot) => [layers.probe(spot).bx, layers.probe(spot).bz]),
        [1, 0, 1, 0],
      ),
      1e-8,
    ),
  ];
}

function unitMatrices() {
  const empty = new Int32Array(), points = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
  const mesh = new VolumeMesh({
    points,
    starts: Int32Array.of(0, 4),
    corners: Int32Array.of(0, 1, 2, 3),
    zones: Int32Array.of(0),
    regions: [],
    surfaces: [],
    bentEdges: empty,
    bends: new Float64Array(),
    order: 1,
  });
  const { edges, faces, volume } = polyhedronOf(mesh, [0]),
    total = ({ nodes }) => nodes.reduce((a, b) => a + b);
  edges.sort((a, b) => a.nodes[0] - b.nodes[0] || a.nodes[1] - b.nodes[1]);
  faces.sort((a, b) => total(b) - total(a));
  return [
    [
      "24·Mσ",
      edges,
      "vector",
      24,
      "4 0 0 1 1 0 0 4 0 -1 0 1 0 0 4 0 -1 -1 1 -1 0 2 0 0 1 0 -1 0 2 0 0 1 -1 0 0 2",
    ],
    [
      "Mρ",
      edges,
      "dual",
      1,
      "21 -7.5 -7.5 1.5 1.5 0 -7.5 21 -7.5 -1.5 0 1.5 -7.5 -7.5 21 0 -1.5 -1.5 1.5 -1.5 0 33 -7.5 7.5 1.5 0 -1.5 -7.5 33 -7.5 0 1.5 -1.5 7.5 -7.5 33",
    ],
    ["6·Mν", faces, "vector", 6, "3 2 2 2 2 5 1 1 2 1 5 1 2 1 1 5"],
    ["8/3·Mμ", faces, "dual", 8 / 3, "18 2 2 2 2 10 6 6 2 6 10 6 2 6 6 10"],
  ].map(([name, entities, key, factor, entries]) =>
    atMost(
      `the unit tetrahedron's ${name}`,
      gap(cornerMatrix(entities, volume, key).map((value) => factor * value), entries.split(" ").map(Number)),
      1e-12,
    )
  );
}

async function coilOverDisc() {
  const regions = { disc: { conductivity: 3.5e7 } }, study = { study: "harmonic", frequency: 5e3 };
  const section = createMesh({
    air: circle({ radius: 0.06, angles: HALF }),
    disc: rectangle({ x: [0, 0.03], y: [-0.004, 0], size: 5e-4 }),
    coil: rectangle({ x: [0.006, 0.009], y: [0.002, 0.012] }),
  }, { order: 2 });
  const exact = await solve({
    mesh: section,
    symmetry: "axisymmetric",
    regions,
    windings: { coil: { go: "coil", current: 1 } },
    boundaries: { "air.rim": "open" },
  }, study);
  const angles = [0, Math.PI / 4],
    plan = createMesh({
      air: circle({ radius: 0.08, angles }),
      disc: [circle({ radius: 0.03, angles, size: 0.002 }), circle({ radius: 0.016, angles, size: 8e-4 })],
    }, { grading: 0.4 });
  const air = (to, size) => ({ to, size, regions: "air" }),
    mesh = extrudeMesh(plan, {
      from: -0.06,
      layers: [air(-0.004, [0.03, 0.002]), { to: 0, size: [7e-4, 1.5e-4] }, air(0.08, [4e-4, 0.02])],
    });
  const coil = circularCoil({ centre: [0, 0, 0.007], innerRadius: 0.006, radius: 0.009, height: 0.01 }),
    rows = [];
  for (const basis of ["primal", "dual", "polyhedral"]) {
    const field = await solve({ mesh, copies: 8, regions, windings: { coil: { coil, current: 1 } } }, {
      ...study,
      method: "geometric",
      basis,
    });
    rows.push(
      near(`coil over a disc, ${basis} basis: loss (W)`, exact.losses().total, field.losses().total, 0.02),
      near("its inductance (H)", exact.inductance("coil"), field.inductance("coil"), 0.02),
    );
  }
  return rows;
}

async function geometric() {
  const rows = unitMatrices(),
    study = "conduction",
    mesh = subgridded(2, (x) => x < 0.5 ? "poor" : "good"),
    regions = { poor: { conductivity: 1 }, good: { conductivity: 10 } };
  for (const form of FORMS) {
    for (
      const [name, conductance, electrodes] of [["series", 20 / 11, { x0: 1, x1: 0 }], ["parallel", 5.5, {
        z0: 1,
        z1: 0,
      }]]
    ) {
      rows.push(
        near(
          `polyhedra in ${name}, ${form} form (S)`,
          conductance,
          (await solve({ mesh, regions, electrodes }, { study, form })).conductance,
          1e-10,
        ),
      );
    }
    const [coarse, fine] = await Promise.all(
      [16, 32].map(async (n) => (await solve(squareResistor(n), { study, form })).conductance - 10.234092569),
    );
    rows.push(
      near(`square resistor, ${form} form (S)`, 10.23409, 10.234092569 + fine, 0.005),
      near("its side of the true value", form === "mixed" ? -1 : 1, Math.sign(fine), 0),
      near("its order", 1.35, Math.log2(coarse / fine), 0.1 / 1.35),
    );
  }
  return [...rows, ...await coilOverDisc()];
}

async function curvedFaces() {
  const options = { study: "conduction", method: "curved-faces" }, rows = [], errors = [];
  for (const n of [3, 4, 6, 8]) {
    const field = await solve({
      mesh: warpedCube(n),
      regions: { all: { conductivity: 1 } },
      electrodes: { z0: 1, z1: 0 },
    }, options);
    rows.push(
      near(`warped cube of ${n}³: power (W)`, 1, field.power, 1e-10),
      atMost(
        "its largest error of J",
        peak([...field.means.values()].flatMap(([, x, y, z]) => [x, y, z - 1])),
        1e-10,
      ),
    );
  }
  for (const n of [4, 8]) errors.push((await solve(sphericalResistor(n), options)).power - Math.PI);
  return [
    ...rows,
    near("spherical octant: volume (m³)", 7 * Math.PI / 6, sphericalResistor(4).mesh.volume(), 1e-4),
    near("its power (W)", Math.PI, Math.PI + errors[1], 0.02),
    near("its order", 2, Math.log2(errors[0] / errors[1]), 0.15),
  ];
}

export const POLYTOPE_CASES = { "virtual-elements": virtualElements, geometric, "curved-faces": curvedFaces };

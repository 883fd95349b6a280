/** The methods that need no air. */
import {
  carbonSteel,
  circle,
  circularCoil,
  createMesh,
  frohlich,
  linear,
  magnet,
  MU0,
  pathCoil,
  rectangle,
  revolveMesh,
  solve,
} from "../../mod.ts";
import { doubleLayer, singleLayer } from "../../lib/fields/methods/integral/layers.ts";
import { Panels } from "../../lib/fields/methods/integral/panels.ts";
import { surfaceOf } from "../../lib/mesh/surface/surface.ts";
import { dot, norm } from "../../lib/numerics/arrays.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { HierarchicalMatrix } from "../../lib/numerics/compression/hierarchical.ts";
import { seededRandom } from "../../lib/numerics/random.ts";
import { gridMesh, HALF } from "../support/devices.ts";
import { LOOP, STEEL_CURVE } from "../support/heating.ts";
import { icosphere, layeredBall, ringOf, sphereSurface, uniform } from "../support/surfaces.ts";
import { atMost, near } from "./check.ts";

const ORIGIN = [1e-4, 2e-4, 3e-4],
  shielding = (muR, ratio) => 9 * muR / ((2 * muR + 1) * (muR + 2) - 2 * ratio ** 3 * (muR - 1) ** 2);

async function volumeIntegral() {
  const method = "volume-integral", mesh = layeredBall([0, 0.4, 0.75, 1], 4), rows = [];
  const iron = {
    mesh,
    regions: { ball: frohlich({ ms: 1.2e6, muR: 1 + 1.2e6 / 500 }) },
    boundaries: uniform(3e5 * MU0),
  };
  for (
    const [name, options] of [["Newton", {}], ["the H scheme", { scheme: "h" }], ["the M scheme", {
      scheme: "m",
    }]]
  ) {
    const field = await solve(iron, { method, fallback: false, ...options }),
      { bz, hz } = field.probe(ORIGIN);
    rows.push(
      near(
        `saturating sphere by ${name}, in ${field.iterations} iterations: M (A/m)`,
        8.9559e5,
        bz / MU0 - hz,
        0.02,
      ),
    );
  }
  const ball = await solve({
    mesh,
    regions: { ball: magnet({ remanence: 1.2, muR: 1.05, direction: [0, 0, 1] }) },
  }, { method });
  rows.push(near("spherical magnet: B (T)", 2 * 1.2 / 3.05, ball.probe(ORIGIN).bz, 0.01));
  for (const [muR, radii] of [[10, [0.5, 0.6, 0.72, 0.85, 1]], [100, [0.8, 0.9, 1]]]) {
    const shell = await solve({
      mesh: layeredBall(radii, 7),
      regions: { ball: linear({ muR }) },
      boundaries: uniform(1),
    }, { method });
    rows.push(
      near(
        `shell of μr = ${muR}: the cavity's field over the applied one`,
        shielding(muR, radii[0]),
        shell.probe(ORIGIN).bz,
        0.03,
      ),
    );
  }
  const sheet = await solve({
    mesh: sphereSurface(1, 10),
    sheets: { ball: { thickness: 1e-3, material: linear({ muR: 5000 }) } },
    boundaries: uniform(1),
  });
  return [
    ...rows,
    near("thin sheet: the same", shielding(5000, 0.9995 / 1.0005), sheet.probe(ORIGIN).bz, 0.03),
  ];
}

/** The single and the double layer on a sphere of 20·n² panels. */
export function layersOn(n, accuracy) {
  const { points, faces } = icosphere(n),
    surface = surfaceOf(Float64Array.from(points.flat()), faces, faces.map(() => 0), String),
    panels = new Panels(surface.corners);
  const [double, nodal] = [false, true].map((byNodes) =>
    doubleLayer(panels, surface.triangles, surface.nodes.length, accuracy, byNodes)
  );
  return { single: singleLayer(panels, accuracy), double, "nodal double": nodal };
}

/** On a random vector, at some of the rows. */
export function productError(operator, matrix) {
  const random = seededRandom(3),
    width = operator.columns.starts.length - 1,
    x = new Float64Array(width).map(() => random.normal()),
    image = matrix.times(x);
  const rows = new Int32Array(100).map((_, n) => n * image.length / 100),
    entries = new Float64Array(100 * width);
  operator.fill(rows, new Int32Array(width).map((_, n) => n), entries);
  const exact = Array.from(rows, (_, n) => dot(x, entries.subarray(n * width)));
  return norm(exact.map((value, n) => value - image[rows[n]])) / norm(exact);
}

/** Times are in the benchmark of the same name. */
function compression() {
  const rows = [];
  for (const method of ["adaptive", "hybrid", "interpolation"]) {
    for (const accuracy of [1e-2, 1e-4, 1e-6]) {
      for (const [name, operator] of Object.entries(layersOn(12, accuracy))) {
        rows.push(
          atMost(
            `${method}, ${name} layer to ${accuracy}: error`,
            productError(operator, new HierarchicalMatrix(operator, { compression: method, accuracy })),
            10 * accuracy,
          ),
        );
      }
    }
    const [few, many] = [16, 50].map((n) =>
      new HierarchicalMatrix(layersOn(n, 1e-4).single, { compression: method, accuracy: 1e-4 }).bytes /
      (20 * n * n)
    );
    rows.push(
      atMost(`${method}: bytes for each of 50 000 unknowns`, many, 2e4),
      atMost(
        `${method}: their growth from 5120, over that of log² N`,
        many / few / (Math.log(5e4) / Math.log(5120)) ** 2,
        1,
      ),
    );
  }
  return rows;
}

const WIRE = {
  wire: {
    coil: pathCoil([[0, 0, -20], [0, 0, 20], [40, 0, 20], [40, 0, -20]], { width: 1e-3, height: 1e-3 }),
    current: 100,
  },
};

/** A copper ring beside a coil: in section, and in space. */
async function ringBesideCoil(frequency, options, count, size) {
  const coil = { x: [0.03, 0.04], y: [0.02, 0.03] },
    ring = { x: [0.04, 0.06], y: [-0.01, 0.01] },
    regions = { ring: { conductivity: 5.8e7 } },
    study = { study: "harmonic", frequency };
  const mesh = createMesh({
    air: circle({ radius: 0.15, angles: HALF }),
    ring: rectangle({ ...ring, edgeSize: 7e-4 }),
    coil: rectangle(coil),
  }, { order: 2 });
  const section = await solve({
    mesh,
    symmetry: "axisymmetric",
    regions,
    windings: { coil: { go: "coil", current: 100 } },
    boundaries: { "air.rim": "open" },
  }, study);
  const windings = {
    coil: {
      coil: circularCoil({ centre: [0, 0, 0.025], innerRadius: 0.03, radius: 0.04, height: 0.01 }),
      current: 100,
    },
  };
  const field = await solve({ mesh: ringOf(count, size), regions, windings }, { ...study, ...options });
  return [
    near(
      `ring at ${frequency} Hz, against the axisymmetric solver: loss (W)`,
      section.losses().total,
      field.losses().total,
      0.02,
    ),
    near("its force (N)", section.force("ring").y, field.force("ring").z, 0.02),
    near("the coil's inductance (H)", section.inductance("coil"), field.inductance("coil"), 0.005),
  ];
}

async function femBem() {
  const method = "fem-bem", rows = [];
  for (const muR of [10, 100, 1000]) {
    const field = await solve({
      mesh: layeredBall([0, 0.6, 1], 8),
      regions: { ball: linear({ muR }) },
      boundaries: uniform(1),
    }, { method });
    rows.push(
      near(
        `sphere of μr = ${muR}: B over the applied one`,
        3 * muR / (muR + 2),
        field.probe(ORIGIN).bz,
        0.01,
      ),
    );
  }
  const probes = {
    core: {
      loop: [[0.04, -0.01], [0.04, 0.01], [0.06, 0.01], [0.06, -0.01]].map((
        [r, z],
      ) => [r * Math.cos(Math.PI / 48) ** 2, r * Math.sin(Math.PI / 24) / 2, z]),
    },
  };
  for (const own of [method, "volume-integral"]) {
    const ring = await solve({
      mesh: ringOf(48, 0.007),
      regions: { ring: linear({ muR: 1000 }) },
      windings: WIRE,
    }, { method: own, probes });
    rows.push(near(`ring round a wire, by ${own}: flux (Wb)`, 1.62186e-4, ring.flux("core"), 0.02));
  }
  const ball = await solve({
    mesh: layeredBall([0, 0.012, 0.021, 0.028, 0.034, 0.039, 0.043, 0.047, 0.05], 8),
    regions: { ball: { conductivity: 3.5e7 } },
    boundaries: uniform(0.01),
  }, { method, study: "harmonic", frequency: 50 });
  return [
    ...rows,
    near("conducting sphere: loss (W)", 2.6916, ball.losses().total, 0.02),
    ...await ringBesideCoil(50, { method }, 120, 0.003),
  ];
}

async function eddyBem() {
  const table = [
    [0.8e6, 1, 361.24, 371.45, 21605],
    [5e6, 1, 166.16, 166.95, 23941],
    [0.8e6, 10, 833.08, 834.78, 16479],
    [2e6, 10, 626.26, 626.85, 18761],
    [5e6, 200, 1091.36, 1091.38, 13295],
  ];
  const sphere = (n, conductivity, muR, model) =>
    solve({
      mesh: sphereSurface(0.05, n),
      regions: { ball: { conductivity, material: linear({ muR }) } },
      windings: LOOP,
    }, { study: "harmonic", frequency: 1e4, model });
  const rows = [];
  for (const [conductivity, muR, loss, byImpedance] of table) {
    const name = `σ = ${conductivity}, μr = ${muR}`;
    rows.push(
      near(`${name}: loss (W)`, loss, (await sphere(10, conductivity, muR, "full")).losses().total, 0.02),
    );
    rows.push(
      near(
        `${name}: by the impedance (W)`,
        byImpedance,
        (await sphere(10, conductivity, muR, "impedance")).losses().total,
        0.02,
      ),
    );
  }
  rows.push(
    near(
      "perfect conductor: H at the equator (A/m)",
      25976,
      (await sphere(16, 1, 1, "perfect")).probe([0.0502, 0.002, 0.0004]).h,
      0.05,
    ),
  );
  for (const [model, muR] of [["full", 10], ["impedance", 200]]) {
    const counts = [];
    for (const n of [5, 10, 20]) counts.push((await sphere(n, 2e6, muR, model)).linear.iterations[0]);
    rows.push(
      atMost(
        `${model}: ${counts.join(", ")} iterations on 500, 2000 and 8000 panels; their growth`,
        counts[2] / counts[0],
        1.3,
      ),
    );
  }
  return [...rows, ...await ringBesideCoil(1000, { method: "eddy-bem" }, 48, 0.004), ...await hardenedBar()];
}

/** A short bar in a ring, through the Curie point. */
async function hardenedBar() {
  const bar = [
    rectangle({ x: [0, 0.02], y: [-0.02, 0.02], size: 0.006 }),
    rectangle({ x: [0.016, 0.02], y: [-0.008, 0.008], size: 0.0012 }),
  ];
  const regions = { bar: { material: STEEL_CURVE, conductivity: 6.25e6, thermal: carbonSteel() } },
    study = { study: "heating", frequency: 1e5, end: 0.7, step: 0.05, rise: 80 };
  const fine = [...bar, rectangle({ x: [0.0195, 0.02], y: [-0.02, 0.02], size: 5e-4 })];
  const mesh = createMesh({
    air: circle({ radius: 0.08, angles: HALF }),
    bar: fine,
    ring: rectangle({ x: [0.025, 0.035], y: [-0.005, 0.005] }),
  }, { order: 2, grading: 0.5 });
  const section = await solve({
    mesh,
    symmetry: "axisymmetric",
    regions,
    windings: { ring: { go: "ring", current: 4500 } },
    boundaries: { "air.rim": "open" },
  }, study);
  const windings = {
    ring: { coil: circularCoil({ innerRadius: 0.025, radius: 0.035, height: 0.01 }), current: 4500 },
  };
  const layers = gridMesh(
    [0, 0.008, 0.013, 0.016, 0.0175, 0.0185, 0.0192, 0.0197, 0.02],
    [-20, -15, -11, -8, -5, -2.5, 0, 2.5, 5, 8, 11, 15, 20].map((z) => z / 1000),
    () => "bar",
  );
  const run = await solve({
    mesh: revolveMesh(layers, { layers: { to: 2 * Math.PI, count: 24 } }),
    regions,
    windings,
  }, { ...study, method: "eddy-bem" });
  return [
    atMost("hardening: heat balance", run.balance.error, 0.005),
    near(
      "its heat, against the axisymmetric solver (J)",
      section.balance.supplied.at(-1),
      run.balance.supplied.at(-1),
      0.1,
    ),
    near(
      "its hardened depth (m)",
      section.hardenedDepth([0.02, 0], [0, 0]),
      run.hardenedDepth([0.02, 0, 0], [0, 0, 0]),
      0.1,
    ),
  ];
}

async function thinShell() {
  const table = [
    [0.02, 1e3, 2.5e6, -1.0149, 0.01446, -0.00541, 0.00227],
    [0.04, 1e4, 62.5, -0.00423, 0.06558, 0.99577, 0.06552],
    [0.04, 1e4, 625, -0.29986, 0.46509, 0.70021, 0.4646],
    [0.04, 1e4, 6250, -0.99677, 0.15657, 0.00374, 0.15265],
    [0.04, 1e4, 62500, -1.02983, 0.02925, -0.01091, 0.00477],
  ];
  const rows = [],
    mesh = sphereSurface(1, 10),
    dipoleOf = (field) => field.probe([0, 0, 1.3]).bz.minus(new Complex(1)).times(1.3 ** 3);
  // The table is for the time factor exp(−jωt).
  const error = (value, re, im) => value.minus(new Complex(re, -im)).abs / Math.hypot(re, im);
  for (const [thickness, frequency, conductivity, ...exact] of table) {
    const field = await solve(
      { mesh, sheets: { ball: { thickness, conductivity } }, boundaries: uniform(1) },
      { study: "harmonic", frequency },
    );
    rows.push(
      atMost(
        `σ = ${conductivity}: error of the dipole outside`,
        error(dipoleOf(field), exact[0], exact[1]),
        0.015,
      ),
      atMost(
        `σ = ${conductivity}: error of the field inside`,
        error(field.probe([0, 0, 0]).bz, exact[2], exact[3]),
        0.015,
      ),
    );
  }
  const first = await solve({
    mesh,
    sheets: { ball: { thickness: 0.02, conductivity: 2.5e6 } },
    boundaries: uniform(1),
  }, { study: "harmonic", frequency: 1e3, order: 1 });
  return [...rows, near("first order: the dipole", -1, dipoleOf(first).re, 0.015)];
}

export const INTEGRAL_CASES = {
  "volume-integral": volumeIntegral,
  compression,
  "fem-bem": femBem,
  "eddy-bem": eddyBem,
  "thin-shell": thinShell,
};

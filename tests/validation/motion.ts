/** Parts that turn and slide. */
import { joinMeshes, solve } from "../../mod.ts";
import { readProblem } from "../../lib/fields/problem/problem.ts";
import { readSource } from "../../lib/fields/problem/source.ts";
import { wire } from "../../lib/fields/circuit/stamps.ts";
import { vectorPotential } from "../../lib/fields/methods/fem/vector_potential.ts";
import { PlaneReadings } from "../../lib/fields/results/plane_readings.ts";
import { couple } from "../../lib/fields/system/equations.ts";
import { staticStudy } from "../../lib/fields/run_study.ts";
import { readEffort } from "../../lib/fields/studies/options.ts";
import { peak, sampleNumbers, sum } from "../../lib/numerics/arrays.ts";
import { coilInShell, movingRing, plunger, ringMesh, team30 } from "../support/machines.ts";
import { atMost, near } from "./check.ts";

/** Davey's analytical values: the speed, the torque, the voltage, and the loss in the rotor and in its steel. */
const TABLES = {
  3: [
    [0, 3.825857, 0.637157, 1455.644, 17.40541],
    [200, 6.505013, 0.845368, 1179.541, 16.98615],
    [400, -3.89264, 1.477981, 120.0092, 1.383889],
    [600, -5.75939, 0.76176, 1314.613, 17.87566],
    [800, -3.59076, 0.617891, 1548.24, 16.88702],
    [1000, -2.70051, 0.575699, 1710.686, 14.32059],
    [1200, -2.24996, 0.556196, 1878.926, 12.01166],
  ],
  1: [
    [0, 0, 0.536071, 341.7676, 3.944175],
    // Its torque is printed as 0.052766, which the series does not give.
    [39.79351, 0.04921, 0.537466, 341.2464, 3.933111],
    [79.58701, 0.096143, 0.541495, 340.4618, 3.900878],
    [119.3805, 0.14305, 0.548603, 340.0396, 3.848117],
    [159.174, 0.19957, 0.560074, 340.225, 3.767681],
    [198.9675, 0.2754, 0.578808, 339.2994, 3.635357],
    [238.761, 0.367972, 0.609649, 333.6163, 3.404092],
    [278.5545, 0.442137, 0.658967, 317.9933, 2.999715],
    [318.3481, 0.375496, 0.728552, 288.079, 2.355622],
    [358.1416, -0.0707, 0.790068, 256.6437, 1.674353],
  ],
};

const meanOfLast = (values, count) => sum(values.slice(-count)) / count;

async function team30Case() {
  const rows = [],
    rowsOf = (name, [, ...references], values) =>
      ["torque (N·m/m)", "voltage (V/m)", "rotor loss (W/m)", "steel loss (W/m)"].map((quantity, n) =>
        near(`${name}: ${quantity}`, references[n], values[n], references[n] ? 0.01 : 1e-4)
      );
  for (const phases of [3, 1]) {
    for (const row of TABLES[phases]) {
      const field = await solve(team30(phases, row[0], { refinement: 1.5 }), {
          study: "harmonic",
          frequency: 60,
        }),
        { total, byRegion } = field.losses();
      rows.push(
        ...rowsOf(`${phases}-phase, ${row[0]} rad/s`, row, [
          field.torque(["steel", "aluminium"]),
          field.voltage("phase 0").abs / Math.SQRT2,
          total,
          byRegion.steel,
        ]),
      );
    }
  }
  const run = await solve(team30(3, 200, { sliding: true }), {
      study: "transient",
      frequency: 60,
      end: 0.1,
      steps: 1080,
    }),
    { total, byRegion } = run.losses();
  const voltage = Math.sqrt(meanOfLast(run.voltage("phase 0").map((value) => value ** 2), 180));
  return [
    ...rows,
    ...rowsOf("in time with a sliding rotor, 200 rad/s", TABLES[3][1], [
      meanOfLast(run.motion.force, 180),
      voltage,
      total,
      byRegion.steel,
    ]),
    atMost("its energy balance", run.balance.error, 0.01),
  ];
}

/** Laplace's equation for r¹⁰·cos 10φ across an interface at 0.57 m. No boundary gives such values, so they are put in. */
export function annulusError(around, across, offset, coupling, slaves = around) {
  const mesh = joinMeshes(
    ringMesh("inner", [0.54, 0.57], slaves, across, offset * Math.PI / around),
    ringMesh("outer", [0.57, 0.6], around, across),
  );
  const device = readProblem({
    mesh,
    interfaces: { gap: { between: ["inner out", "outer in"], coupling } },
    boundaries: { outline: "flux-gate" },
  });
  const exact = (x, y) => Math.hypot(x, y) ** 10 * Math.cos(10 * Math.atan2(y, x));
  const field = vectorPotential(device, 2), { points, potentials } = field.nodes(), shares = new Map();
  potentials(sampleNumbers(field.size)).forEach((unknown, node) => {
    const [x, y] = points.subarray(2 * node);
    if (Math.abs(Math.hypot(x, y) - 0.57) > 0.03 - 1e-9) shares.set(unknown, exact(x, y));
  });
  Object.assign(field, {
    held: [...shares.keys()],
    prescribed: [{ source: readSource(1, "", "1"), shares }],
    anchors: [],
  });
  const solution = staticStudy(
    new PlaneReadings(device, couple(field, wire(field, [], true), {})),
    {},
    readEffort({}, "annulus"),
  );
  const places = Array.from(
    { length: 720 },
    (_, n) => [Math.cos, Math.sin].map((part) => 0.571 * part(n * Math.PI / 3600)),
  );
  return peak(places.map((place) => solution.probe(place).potential - exact(...place))) / 0.571 ** 10;
}

async function movingRingCase() {
  const run = await solve(movingRing(), { study: "transient", end: 80e-6, step: 2e-7, keep: true });
  const ringCurrent = (time) => {
    const field = run.at(time),
      cells = Array.from({ length: 16 }, (_, k) => [0.027 + 0.002 * (k & 3), -0.003 + 0.002 * (k >> 2)]);
    return Math.abs(sum(cells.map((at) => field.probe({ at, region: "ring" }).j))) * 0.002 ** 2;
  };
  const spring = 300,
    mass = 0.05,
    damping = 2,
    stroke = await solve(plunger({ mass, damping, load: (_, position) => -spring * position }), {
      study: "transient",
      end: 0.04,
      steps: 200,
    });
  const { position, speed } = stroke.motion,
    step = 0.04 / 200,
    integral = (values) => step * (sum(values) - (values[0] + values.at(-1)) / 2);
  const [current, linkage] = [stroke.current("coil"), stroke.linkage("coil")];
  const mechanical = mass * speed.at(-1) ** 2 / 2 + spring * position.at(-1) ** 2 / 2 +
    damping * integral(speed.map((value) => value ** 2));
  const converted = integral(current.map((i) => 12 * i - 5 * i * i)) - current.at(-1) * linkage.at(-1) / 2;
  return [
    near("the ring's peak current (A)", 294.5, peak(run.time.slice(250, 320).map(ringCurrent)), 0.02),
    ...[[30, 55.88], [50, 258.75], [60, 291.4], [80, 242.25]].map(([time, value]) =>
      near(`its current at ${time} µs (A)`, value, ringCurrent(time * 1e-6), 0.02)
    ),
    atMost("its energy balance", run.balance.error, 0.01),
    near("plunger: mechanical energy, against the electric less the stored (J)", converted, mechanical, 0.01),
    atMost("plunger: energy balance", stroke.balance.error, 0.005),
  ];
}

/** Cells around and across, the offset, and the error with 8-node quadrilaterals and with 6-node triangles, from separate codes. */
const ANNULUS = [
  [100, 1, 0, 1.87e-3, 2.3938e-3],
  [100, 1, 1, 2.9e-2, 3.171e-2],
  [200, 2, 0, 2.55e-4, 3.3166e-4],
  [200, 2, 1, 1.57e-2, 1.4846e-2],
  [400, 4, 0, 3.32e-5, 5.3888e-5],
  [400, 4, 1, 7.55e-3, 7.0831e-3],
  [800, 8, 0, 4.05e-6, 7.93e-6],
  [800, 8, 1, 3.35e-3, 3.1362e-3],
  [200, 1, 0, 4.13e-4, 5.3059e-4],
  [200, 1, 1, 7.68e-3, 1.0069e-2],
  [400, 1, 0, 3.21e-4, 3.6718e-4],
  [400, 1, 1, 1.94e-3, 2.9391e-3],
];

async function slidingMesh() {
  const rows = ANNULUS.flatMap(([around, across, offset, quadrilaterals, triangles]) => {
    const name = `annulus ${around} × ${across}, offset ${offset}, master and slave`,
      error = annulusError(around, across, offset, "master-slave");
    return [
      {
        ...atMost(name, error, 1.5 * quadrilaterals),
        shortfall: triangles > 1.5 * quadrilaterals &&
          "the table is of 8-node quadrilaterals, and 6-node triangles cannot reach it",
      },
      near("the same against a separate code's triangles", triangles, error, 0.002),
    ];
  });
  const errors = [1, 2, 4].map((level) => annulusError(100 * level, level, 1, "mortar", 130 * level));
  rows.push(near("order of convergence with mortar", 3, Math.log2(errors[0] / errors[2]) / 2, 0.1));
  // A dipole that turns is two that pulsate, a quarter of a period apart.
  const speed = 62.8,
    still = await solve(coilInShell({}, 1), { study: "harmonic", frequency: speed / (2 * Math.PI) });
  for (const coupling of ["mortar", "master-slave"]) {
    const run = await solve(coilInShell({ speed }, 1, { coupling }), {
        study: "transient",
        end: 0.02,
        steps: 20,
      }),
      loss = run.losses({ from: 0.012 }).total;
    rows.push(
      near(
        `coil turning in a shell, ${coupling}: loss, against twice that at rest (W)`,
        2 * still.losses().total,
        loss,
        coupling === "mortar" ? 0.03 : 0.1,
      ),
    );
    if (coupling === "mortar") {
      rows.push(
        near(
          "its braking torque, against the loss over the speed (N·m)",
          -loss / speed,
          meanOfLast(run.motion.force, 8),
          0.1,
        ),
      );
    }
  }
  return rows;
}

export const MOTION_CASES = {
  team30: team30Case,
  "sliding-mesh": slidingMesh,
  "moving-ring": movingRingCase,
};

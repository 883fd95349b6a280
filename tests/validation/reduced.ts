/** Models that need no mesh of the field. */
import {
  bhTable,
  chua,
  createMesh,
  effectivePermeability,
  ferrofluidShield,
  frohlich,
  linear,
  MU0,
  rectangle,
  solve,
  surfaceImpedance,
} from "../../mod.ts";
import { peak } from "../../lib/numerics/arrays.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { ringCore } from "../support/devices.ts";
import { sphereInLoop } from "../support/heating.ts";
import {
  BAR,
  fluxShare,
  reactorMesh,
  reactorNetwork,
  RING_IRON,
  stepCurrent,
  toroid,
  TOROID_INDUCTANCE,
} from "../support/reactors.ts";
import { cube, sphereWedge } from "../support/volumes.ts";
import { atMost, near } from "./check.ts";

const gap = (one, other) => one.minus(other).abs / other.abs;
export const mismatch = (one, other) => peak(one.map((value, n) => value - other[n])) / peak(other);

async function dualMesh() {
  const omega = 2 * Math.PI * 100,
    exact = fluxShare(new Complex(0, omega)).times(TOROID_INDUCTANCE),
    linkages = {};
  for (const method of ["dual-mesh", "delaunay", "voronoi"]) {
    linkages[method] =
      (await solve(toroid(24, { current: 1 }), { study: "harmonic", frequency: 100, method })).linkage(
        "coil",
      );
  }
  const step = await solve(toroid(18, { resistance: 5, voltage: 1 }), {
    study: "transient",
    end: 0.006,
    steps: 600,
  });
  const material = chua({ muR: BAR.muR, s: 0.5 }),
    driven = (cells) => toroid(cells, { resistance: 5, voltage: { peak: 3 } }, material);
  const run = await solve(driven(12), { study: "transient", frequency: 100, end: 0.06, steps: 1200 });
  // The linear Chua law is a complex permeability, which turns the series' frequency too.
  const lag = new Complex(1).over(new Complex(1, omega * BAR.muR * MU0 / 0.5)),
    s = lag.times(new Complex(0, omega));
  const current = new Complex(3).over(fluxShare(s).times(s).times(TOROID_INDUCTANCE).plus(new Complex(5)));
  const wave = run.time.slice(-200).map((t) => current.abs * Math.cos(omega * t + current.arg));
  return [
    atMost("rectangle, mean of both: error of the flux", gap(linkages["dual-mesh"], exact), 1e-3),
    ...["delaunay", "voronoi"].map((method) =>
      atMost(`rectangle, ${method} alone: error of the flux`, gap(linkages[method], exact), 1e-2)
    ),
    near(
      "the two err on opposite sides",
      -1,
      Math.sign((linkages.delaunay.re - exact.re) * (linkages.voronoi.re - exact.re)),
      0,
    ),
    ...[50, 200, 600].map((n) =>
      near(`step response at ${n / 100} ms (A)`, stepCurrent(5, step.time[n]), step.current("coil")[n], 2e-3)
    ),
    atMost(
      "sine response with Chua's law: error of the current",
      mismatch(run.current("coil").slice(-200), wave),
      3e-3,
    ),
    atMost("its energy balance", run.balance.error, 2e-3),
  ];
}

async function reluctanceNetwork() {
  const fluxOf = async (block, material, current, turns = 1) =>
    (await solve({
      network: { block: { between: [0, 0], ...block, material, windings: "coil" } },
      windings: { coil: { turns, current } },
    })).flux("block");
  const sector = { innerRadius: 0.025, radius: 0.035, angle: 2 * Math.PI, thickness: 0.01 }, rows = [];
  for (
    const [flux, reluctance] of Object.entries({ along: 0.96179669, across: 4.15888308, through: 0.11111111 })
  ) {
    rows.push(
      near(
        `trapezoid's reluctance, ${flux}`,
        reluctance,
        1 /
          await fluxOf(
            { trapezoid: { sides: [2, 1], height: 3, thickness: 0.5, flux } },
            linear({ mu: 1 }),
            1,
          ),
        2e-8,
      ),
    );
  }
  rows.push(
    near(
      "linear ring's flux (Wb)",
      1.6823612e-4,
      await fluxOf({ sector }, linear({ muR: 1000 }), 1, 250),
      1e-7,
    ),
  );
  for (const [current, flux] of [[0.1, 3.164775e-5], [1, 1.091771e-4], [10, 1.462347e-4]]) {
    rows.push(
      near(`ring's flux at ${current} A (Wb)`, flux, await fluxOf({ sector }, RING_IRON, current, 250), 1e-3),
    );
  }
  for (const current of [1, 10, 50]) {
    const [elements, network] = [await solve(...reactorMesh(current)), await solve(reactorNetwork(current))];
    const across = (j) => [5, 6, 7].reduce((total, i) => total + network.flux(`around ${i} ${j}`), 0);
    rows.push(
      near(
        `reactor at ${current} A: linkage, against finite elements (Wb)`,
        elements.linkage("coil"),
        network.linkage("coil"),
        0.03,
      ),
      near(`reactor at ${current} A: flux under the winding (Wb)`, elements.flux("under"), across(4), 0.03),
      near(`reactor at ${current} A: flux opposite (Wb)`, elements.flux("opposite"), across(22), 0.03),
    );
  }
  return rows;
}

async function harmonicBalance() {
  const rows = [], iron = frohlich({ ms: 1.3e6, muR: 3000 }), omega = 100 * Math.PI;
  const drives = {
    "sine": (t) => 4 * Math.cos(omega * t),
    "sine with a bias": (t) => 3 * Math.cos(omega * t) + 0.6,
  };
  for (const [name, voltage] of Object.entries(drives)) {
    const problem = ringCore(iron, { resistance: 2, voltage }), options = { frequency: 50 };
    const stepped = await solve(problem, { study: "periodic", steps: 1200, ...options }),
      balanced = await solve(problem, { study: "harmonic-balance", harmonics: 15, ...options });
    const [every, coil] = [1200 / (balanced.time.length - 1), Object.keys(problem.windings)[0]],
      own = stepped.current(coil).filter((_, n) => n % every === 0);
    const fundamental = await solve(problem, { study: "harmonic-balance", harmonics: 1, ...options });
    rows.push(
      atMost(`${name}: the current's error over its peak`, mismatch(balanced.current(coil), own), 0.01),
      near(`${name}: loss (W)`, stepped.losses().total, balanced.losses().total, 0.01),
      atMost(
        `${name}: the peak's error, over that with one harmonic`,
        Math.abs((peak(balanced.current(coil)) - peak(own)) / (peak(fundamental.current(coil)) - peak(own))),
        0.1,
      ),
    );
  }
  return rows;
}

async function surfaces() {
  const steep = frohlich({ ms: 1.5 / MU0, muR: 1 + 1 / (20 * MU0) }),
    steel = { conductivity: 5e6, frequency: 50 },
    degrees = ({ arg }) => arg * 180 / Math.PI;
  const fields = Array.from({ length: 140 }, (_, n) => n && 1e-3 * 1.2 ** n),
    curve = (b) => bhTable({ h: fields, b: fields.map(b) });
  const square = curve((h) => 1.5 * h / (1e-2 + h) + 1e-12 * h);
  const [step, diffused] = [[square, "step"], [steep, "diffusion"]].map(([material, model]) =>
    surfaceImpedance(material, { ...steel, hPeak: 5e4, model })
  );
  const rows = [
    near("step curve: loss (W/m²)", 65147, step.loss, 1e-4),
    near("step curve: |Z| (Ω)", 58.27e-6, step.impedance.abs, 1e-3),
    near("step curve: angle of Bossavit's permeability (°)", -36.87, degrees(step.permeability), 1e-4),
    near("diffusion into a steep curve: loss (W/m²)", 65147, diffused.loss, 0.02),
    atMost(
      "diffusion: the angle's distance from 26.6° (°)",
      Math.abs(degrees(diffused.impedance) - 26.565),
      1.5,
    ),
    near(
      "Gibson's rule over the fundamental",
      1,
      effectivePermeability(square, { hPeak: 5e4, rule: "gibson" }) /
        effectivePermeability(square, { hPeak: 5e4 }),
      0.02,
    ),
  ];
  // Muhlhaus gives the curve of the fundamental, which is the static one times this mean.
  const gain = (power) =>
    Array.from({ length: 4000 }, (_, n) => Math.cos((n + 0.5) * Math.PI / 8000) ** (1 + power) / 2000).reduce(
      (a, b) => a + b,
    );
  for (
    const [k, power, conductivity, loss, depth] of [
      [0.763, 0.118, 5e6, 0.322, 0.0313],
      [0.653, 0.128, 5e6, 0.295, 0.0339],
      [0.693, 0.106, 5e6, 0.307, 0.0324],
      [1.18, 0.0661, 2.5e6, 0.574, 0.0348],
    ]
  ) {
    const result = surfaceImpedance(curve((h) => k / gain(power) * h ** power), {
      conductivity,
      frequency: 50,
      hPeak: 1e4,
      model: "power-law",
    });
    rows.push(
      near(
        `Muhlhaus, B = ${k}·H^${power}: loss (W/m²)`,
        loss * 1e-2 * 1e4 ** (1.5 + power / 2),
        result.loss,
        0.01,
      ),
      near(
        `Muhlhaus, B = ${k}·H^${power}: depth (m)`,
        depth * 1e-3 * 1e4 ** (0.5 - power / 2),
        result.depth,
        0.01,
      ),
    );
  }
  const sphere = sphereInLoop(),
    bare = { ...sphere.regions.skin, surfaceImpedance: true },
    harmonic = { study: "harmonic", frequency: 1e4 };
  rows.push(
    near(
      "sphere in a loop, by its impedance (W)",
      626.85,
      (await solve({ ...sphere, regions: { sphere: bare, skin: bare } }, harmonic)).losses().total,
      0.005,
    ),
  );
  const wedge = sphereWedge({ ball: [0.05, 0.008] }, { far: 0.5 }),
    x = new Complex(1, 1).times(0.05 * Math.sqrt(Math.PI * 1e4 * 10 * MU0 * 2e6) / 10);
  const exact = 4 * Math.PI / 3 * 2e4 * Math.PI * 0.05 / MU0 * x.im *
    (1.5 * 0.05 / x.plus(new Complex(1)).abs) ** 2;
  rows.push(
    near(
      "sphere in 1 T, in 3D (W)",
      exact,
      (await solve({ ...wedge, regions: { ball: bare } }, { ...harmonic, order: 2 })).losses().total,
      0.01,
    ),
  );
  return [...rows, ...await saturatedRod(steep, steel), ...await stack()];
}

/** A long rod of 0.2 m radius in a coil, so that the field at its surface is known. */
async function saturatedRod(material, { conductivity, frequency }) {
  const band = (x) => rectangle({ x, y: [0, 0.02], size: 0.01 });
  const mesh = createMesh({ air: band([0, 0.25]), rod: band([0, 0.2]), coil: band([0.22, 0.24]) }, {
    order: 2,
  });
  const field = await solve({
    mesh,
    symmetry: "axisymmetric",
    regions: { rod: { material, conductivity, surfaceImpedance: true } },
    windings: { coil: { go: "coil", current: 5e4 * 0.02 } },
    boundaries: { outline: "flux-gate" },
  }, { study: "harmonic", frequency });
  return [
    near("saturated boundary: loss (W/m²)", 65147, field.losses().total / (2 * Math.PI * 0.2 * 0.02), 0.02),
  ];
}

async function stack() {
  const regions = { all: { material: linear({ muR: 1000 }), stackingFactor: 0.95, sheetNormal: [0, 0, 1] } };
  const { bx, bz, hx, hz } =
    (await solve({ mesh: cube(1), regions, boundaries: { outline: { field: [1, 0, 1] } } })).probe([
      0.5,
      0.5,
      0.5,
    ]);
  return [
    near("stack: μr along the sheets", 950.05, bx / hx / MU0, 1e-6),
    near("stack: μr across them", 19.6271, bz / hz / MU0, 1e-5),
  ];
}

function ferrofluid() {
  const fluids = [[1.748484, 0.111042], [3.496968, 0.222084], [5.245452, 0.333126]].map((
    [susceptibility, fraction],
  ) => ({ susceptibility, fraction }));
  const table = [[1, false, 1.0295, 1.0819, 1.1407], [2, false, 1.0371, 1.1203, 1.2311], [
    3,
    false,
    1.0372,
    1.1212,
    1.2343,
  ], [3, true, 1.0628, 1.1556, 1.2644]];
  const rows = table.flatMap(([model, migration, ...values]) =>
    values.map((value, n) =>
      near(
        `MF${n + 1}, model ${model}, ${migration ? "migrating" : "even"}`,
        value,
        ferrofluidShield({ ...fluids[n], ratio: 1.1, field: 3, model, migration }).shielding,
        0.002 / value,
      )
    )
  );
  for (const [ratio, values] of [[1.1, [1.08971, 1.30298, 1.62827]], [2, [1.38766, 2.3093, 3.71504]]]) {
    rows.push(
      ...values.map((value, n) =>
        near(
          `MF${n + 1}, weak field, ratio ${ratio}`,
          value,
          ferrofluidShield({ ...fluids[n], ratio, field: 0.01 }).shielding,
          ratio < 2 ? 1e-4 : 3e-3,
        )
      ),
    );
  }
  for (const [ratio, field] of [[1.1, 100], [1.01, 10]]) {
    const { concentration, concentrations: { mean }, iterations } = ferrofluidShield({
        ...fluids[0],
        ratio,
        field,
      }),
      name = `MF1, ratio ${ratio}, field ${field}`;
    rows.push(
      atMost(`${name}: iterations`, iterations, 30),
      near(`${name}: mean concentration`, 1, mean, 1e-10),
      near(`${name}: the greatest, published as about 2.4`, 2.4, concentration[0], 0.1),
      near(`${name}: the least, published as about 0.3`, 0.3, concentration.at(-1), 0.2),
    );
  }
  const [dilute, moderate] = [1, 2].map((model) =>
    ferrofluidShield({ ...fluids[1], ratio: 1.1, field: 3, model })
  );
  return [
    ...rows,
    near("MF2 migrating, model 2 beside model 3", 1.1556, moderate.shielding, 0.01),
    near("MF2 migrating, model 1: mean concentration", 1, dilute.concentrations.mean, 1e-10),
  ];
}

export const REDUCED_CASES = {
  "dual-mesh": dualMesh,
  "reluctance-network": reluctanceNetwork,
  "harmonic-balance": harmonicBalance,
  "surface-impedance": surfaces,
  "ferrofluid-shield": ferrofluid,
};

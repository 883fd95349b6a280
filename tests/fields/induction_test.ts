import { assert, assertAlmostEquals, assertRejects } from "@std/assert";
import {
  carbonSteel,
  circle,
  circularCoil,
  ConvergenceError,
  createMesh,
  linear,
  MU0,
  plot,
  preset,
  rectangle,
  solve,
} from "../../mod.ts";
import { HotCurve } from "../../lib/fields/heat/hot_curve.ts";
import { SkinColumn } from "../../lib/fields/heat/skin_column.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { assertAllClose, assertClose, assertRefusals, between, forAll } from "../support/checks.ts";
import { HALF } from "../support/devices.ts";
import { cylinderInRing, LOOP } from "../support/heating.ts";
import { PLATE, plateSection, probeAt } from "../support/probes.ts";
import { layeredBall } from "../support/surfaces.ts";
import { cube } from "../support/volumes.ts";

const PLAIN = { density: 8000, heatCapacity: 500, conductivity: 20 },
  SLOW = { study: "heating", frequency: 1e-3 };

/** A wire of 1 mm radius and 1 m length that carries almost a direct current, so that its heat is known. */
const wire = (thermal, current) => ({
  mesh: createMesh({ air: circle({ radius: 0.003 }), wire: circle({ radius: 0.001, size: 2.5e-4 }) }, {
    grading: 0.8,
  }),
  regions: { wire: { conductivity: 1e6, thermal: { ...PLAIN, ...thermal } } },
  windings: { wire: { go: "wire", current } },
});

Deno.test("a wire settles where radiation, convection and conduction put it", async () => {
  const run = await solve(wire({ emissivity: 0.8, convection: 20 }, 30), {
    ...SLOW,
    end: 400,
    step: 20,
    rise: 200,
  });
  const power = run.power.at(-1), surface = run.temperature([0.000999, 0]).at(-1);
  assertClose(power, 30 ** 2 / 2 / (1e6 * Math.PI * 1e-6), 0.02);
  assertClose(
    2e-3 * Math.PI * (0.8 * 5.670374e-8 * (surface ** 4 - 293.15 ** 4) + 20 * (surface - 293.15)),
    power,
    0.01,
  );
  assertClose(run.hottest.at(-1) - surface, power / (4 * Math.PI * 20), 0.05);
  assert(run.balance.error < 1e-4);
});

Deno.test("a resistivity that rises with temperature gives an exponential, at first order in the step", async () => {
  const errors = [];
  for (const step of [0.1, 0.05]) {
    const run = await solve(wire({ resistivity: (t) => 1e-6 * t / 293.15 }, 100), {
      ...SLOW,
      end: 1,
      step,
      rise: 30 * step / 0.1,
    });
    errors.push(
      run.hottest.at(-1) / (293.15 * Math.exp(run.power[0] / (4e6 * 293.15 * run.mesh.area("wire")))) - 1,
    );
  }
  assert(Math.abs(errors[1]) < 0.01);
  assertAlmostEquals(errors[0] / errors[1], 2, 0.5);
});

Deno.test("steel is hardened under the ring, cools when it is off, and is drawn", async () => {
  const run = await solve(cylinderInRing({ refinement: 0.4 }), {
    study: "heating",
    frequency: 1e4,
    end: 1.5,
    step: 0.1,
    rise: 150,
    envelope: (t) => Number(t < 1.2),
  });
  const depth = run.hardenedDepth([0.02, 0], [0, 0]);
  assert(depth > 0.001 && depth < 0.005 && run.hardenedDepth([0.02, 0.04], [0, 0.04]) === 0, `${depth}`);
  assertClose(Math.max(...run.temperature([0.02 - depth, 0])), 1103.15, 0.02);
  assert(
    run.power.at(-1) === 0 && run.hottest.at(-1) < Math.max(...run.hottest) && run.balance.error < 0.005,
  );
  assertClose(run.current("ring")[1].abs, 5250, 1e-9);
  for (const kind of ["field", "waveform", "energy"]) {
    assert(!/NaN|undefined/.test(plot(run, { kind }).svg.replace(/base64,[^"]*/g, "")));
  }
});

Deno.test("in 3D a block keeps the heat that its harmonic field gives it", async () => {
  const mesh = cube(4, {
    regionAt: (...centre) => centre.every((value) => Math.abs(value - 0.5) < 0.25) ? "block" : "air",
  });
  const problem = {
    mesh,
    regions: { block: { conductivity: 1e6, thermal: { ...PLAIN, conductivity: 1e7 } } },
    boundaries: { outline: { field: [0, 0, 1] } },
  };
  const run = await solve(problem, { study: "heating", frequency: 1, end: 100, step: 50 }),
    loss = (await solve(problem, { study: "harmonic", frequency: 1 })).losses().total;
  assertClose(run.temperature([0.5, 0.5, 0.5]).at(-1) - 293.15, 100 * loss / (4e6 * 0.125), 1e-3);
  for (const kind of ["field", "surface"]) assert(plot(run, { kind }).svg.includes("<image"));
});

Deno.test("a hot layer over cold steel has the impedance of two lines in cascade, and takes its share of the heat", () => {
  const omega = 6e4, curve = new HotCurve(linear({ muR: 100 })), hot = 1e6, cold = 5e6;
  const waveOf = (muR, conductivity) =>
    new Complex(1, 1).times(Math.sqrt(omega * muR * MU0 / (2 * conductivity)));
  const [own, below] = [waveOf(1, hot), waveOf(100, cold)];
  forAll(between(2e-4, 1e-2), (thickness) => {
    const column = new SkinColumn(
      curve,
      omega,
      (depth) => depth < thickness ? { share: 0, conductivity: hot } : { share: 1, conductivity: cold },
    );
    const phase = own.re * hot * thickness,
      decay = new Complex(Math.cos(phase), -Math.sin(phase)).times(Math.exp(-phase)),
      one = new Complex(1);
    const reflection = below.minus(own).over(below.plus(own)), echo = reflection.times(decay).times(decay);
    const exact = own.times(one.plus(echo)).over(one.minus(echo)),
      passed = decay.times(one.minus(reflection)).over(one.minus(echo));
    assert(column.impedance(3).minus(exact).abs < 0.03 * exact.abs, `${column.impedance(3).over(exact).abs}`);
    assertAlmostEquals(column.passing(3, [thickness])[0], passed.abs ** 2 * below.re / exact.re, 0.03);
  });
});

Deno.test("heated through its surface, a ball keeps the heat of its harmonic field", async () => {
  const ball = { material: linear({ muR: 50 }), conductivity: 5e6, thermal: PLAIN },
    study = { method: "eddy-bem", frequency: 1e4 };
  const problem = { mesh: layeredBall([0, 0.04, 0.048, 0.05], 3), regions: { ball }, windings: LOOP };
  const run = await solve(problem, { ...study, study: "heating", end: 2, step: 1 });
  assertClose(
    run.power.at(-1),
    (await solve(problem, { ...study, study: "harmonic", model: "impedance" })).losses().total,
    0.002,
  );
  assert(
    run.balance.error < 1e-3 &&
      run.temperature([0.048, 0.001, 0]).at(-1) > run.temperature([0, 0.001, 0.048]).at(-1),
  );
});

Deno.test("heating that runs away says so, and keeps its steps", async () => {
  const { partial } = await assertRejects(
    () => solve(wire({}, 1e3), { ...SLOW, end: 1, rise: 3000 }),
    ConvergenceError,
    "5000 K",
  );
  assert(!partial.converged && partial.hottest.at(-1) > 3000);
});

Deno.test("a scan over a plate gives Dodd and Deeds's impedance", async () => {
  const scan = await solve({ mesh: plateSection(0.08, 0.004), regions: PLATE, windings: probeAt(0) }, {
    study: "scan",
    frequency: 1e3,
    offsets: [[0, 0, 0], [0.002, 0, 0.3]],
  });
  for (const { re, im } of scan.change()) assertAllClose([re, im], [28.649, -65.103], 0.005);
  assert(plot(scan).svg.includes("ΔR"));
});

const ROUND = {
    symmetry: "axisymmetric",
    regions: { ball: { conductivity: 5e6, material: linear({ muR: 3 }) } },
  },
  ABOUT = { study: "scan", frequency: 500 };

Deno.test("round a ball, a coil on the axis agrees with the 2D solver, and one beside it with that", async () => {
  const shapes = {
    air: circle({ radius: 0.3, angles: HALF }),
    ball: circle({ radius: 0.02, angles: HALF, size: 0.004, edgeSize: 0.0015 }),
  };
  const mesh = createMesh({ ...shapes, coil: rectangle({ x: [0.01, 0.014], y: [0.024, 0.028] }) }, {
    order: 2,
    grading: 0.5,
  });
  const impedance = async (regions) =>
    (await solve({ ...ROUND, mesh, regions, windings: { coil: { go: "coil", current: 1 } } }, {
      ...ABOUT,
      study: "harmonic",
    })).impedance("coil");
  const exact = (await impedance(ROUND.regions)).minus(await impedance({}));
  const along = (axis) => ({
    coil: circularCoil({
      centre: axis.map((part) => 0.026 * part),
      axis,
      innerRadius: 0.01,
      radius: 0.014,
      height: 0.004,
    }),
  });
  const scan = await solve({
    ...ROUND,
    mesh,
    windings: { above: along([0, 0, 1]), beside: along([0.6, 0.8, 0]) },
  }, ABOUT);
  for (const name of ["above", "beside"]) {
    assert(
      scan.change(name)[0].minus(exact).abs < 0.01 * exact.abs,
      `${name}: ${scan.change(name)[0].minus(exact).abs / exact.abs}`,
    );
  }
  assert(scan.change("above", "beside")[0].minus(scan.change("beside", "above")[0]).abs < 1e-6 * exact.abs);
});

Deno.test("heating and scans refuse what they cannot do", () => {
  const plate = { mesh: plateSection(0, 0.01), regions: PLATE, windings: probeAt(0) },
    heat = { ...SLOW, end: 1 };
  return assertRefusals([
    [() => solve({ ...plate, regions: { plate: preset("FeSi") } }, ABOUT), "must be linear"],
    [() => solve({ ...plate, windings: { probe: { go: "plate" } } }, ABOUT), "windings.probe"],
    [() => solve(plate, { ...ABOUT, offsets: [[0, 0]] }), "offsets[0]"],
    [() => solve(plate, { ...ABOUT, offsets: [[-0.02, -0.005, 0]] }), "runs into"],
    [() => solve({ ...wire({}, 1), regions: { wire: { conductivity: 1 } } }, heat), "no region is heated"],
    [() => solve(wire({ heatCapacity: () => NaN }, 1), heat), "thermal.heatCapacity at"],
    [() => solve(wire({ ...carbonSteel(), emissivity: 2 }, 1), heat), "emissivity"],
    [
      async () => (await solve(wire({}, 1), { ...heat, step: 1 })).temperature([0.002, 0]),
      "no heated region",
    ],
  ]);
});

/** The cases in which Guérin et al. report that Newton's method fails or the flux drifts, and the energy balance. */
import {
  ConvergenceError,
  createMesh,
  fit,
  lamination,
  langevin,
  play,
  preset,
  rectangle,
  solve,
  steadyLoop,
} from "../../mod.ts";
import {
  gatedSquare,
  mixedLosses,
  softStart,
  threePhaseTransformer,
  TRANSFORMER_LINKAGE_PER_TESLA,
} from "../support/devices.ts";
import { quietly } from "../support/environment.ts";
import { atMost, near } from "./check.ts";

/** Newton's method alone: no fixed point steps in, and no step is cut. Gives the run as far as it got. */
async function strictly(problem, options) {
  try {
    return await solve(problem, {
      study: "transient",
      integrator: "euler",
      fallback: false,
      cuts: 0,
      ...options,
    });
  } catch (error) {
    if (error instanceof ConvergenceError) return error.partial;
    throw error;
  }
}

function convergedRows(label, run, steps) {
  return [
    near(`${label}: steps that converge`, steps, run.time.length - 1, 0),
    atMost(`${label}: most iterations in a step`, Math.max(...run.iterations), 20),
  ];
}

async function squareRows() {
  const steel = preset("car-body"),
    rows = [],
    wave = (peak, phase) => (t) => peak * softStart(t, 0.25) * Math.sin(2 * Math.PI * t + phase);
  const uniform = createMesh({ steel: rectangle({ x: [0, 1], y: [0, 1], size: 0.049 }) }, { order: 2 });
  const problems = {
    "uniform square, rotating": {
      mesh: uniform,
      regions: { steel },
      boundaries: { outline: { field: [wave(1.8, 0), wave(1.8, Math.PI / 2)] } },
    },
    "gated square, pulsating": gatedSquare(steel, wave(0.9, 0), 0),
    "gated square, rotating": gatedSquare(steel, wave(0.9, 0), wave(0.9, Math.PI / 2)),
  };
  for (const [name, problem] of Object.entries(problems)) {
    for (const steps of [200, 50]) {
      rows.push(
        ...convergedRows(
          `${name}, ${steps} steps a period`,
          await strictly(problem, { end: 1.5, steps: 1.5 * steps }),
          1.5 * steps,
        ),
      );
    }
  }
  return rows;
}

async function inrushRows() {
  const problem = threePhaseTransformer({
    material: lamination(preset("M330-50A"), { thickness: 5e-4, conductivity: 2.03e6 }),
  }, 1.6);
  const run = (lineSearch) => strictly(problem, { end: 0.06, steps: 300, lineSearch }),
    bare = await run("none");
  return [
    ...convergedRows("inrush at 1.6 T, energy line search", await run("energy"), 300),
    ...convergedRows("inrush at 1.6 T, halving", await run("halving"), 300),
    atMost("inrush with no line search: steps of 300 before it fails", bare.time.length - 1, 299),
  ];
}

/** The sources rise over the first period, which leaves no offset to decay. Drift is then the change of a period's mean. */
async function driftRows() {
  const steel = play({
    anhysteretic: langevin({ ms: 1.28e6, a: 30 }),
    pinning: [0, 20, 45, 90],
    weights: [0.15, 0.3, 0.35, 0.2],
  });
  const loops = [30, 45, 60, 100, 300].map((hPeak) => steadyLoop(steel, { hPeak, samples: 200 })), rows = [];
  const materials = {
    play: steel,
    Preisach: (await quietly(() => fit("preisach", loops, { input: "b" }))).model,
    "Jiles-Atherton": preset("M330-50A"),
  };
  for (const [name, material] of Object.entries(materials)) {
    const problem = threePhaseTransformer({ material }, 0.7, 0.5),
      probes = { joint: [0.003, 0.075], corner: [0.085, 0.083] },
      steps = 24;
    for (const supply of Object.values(problem.circuit)) {
      const full = supply.voltage;
      supply.voltage = (t) => Math.min(1, 50 * t) * full(t);
    }
    const run = await solve(problem, { study: "transient", end: 1.04, steps: 52 * steps, probes });
    const meanOf = (values, period) =>
      values.slice(period * steps, (period + 1) * steps).reduce((total, value) => total + value) / steps;
    const drift = (lists) =>
      Math.max(...lists.map((values) => Math.abs(meanOf(values, 51) - meanOf(values, 2))));
    const limbs = drift(["u", "v", "w"].map((phase) => run.linkage(phase))) / TRANSFORMER_LINKAGE_PER_TESLA;
    const local = drift(Object.keys(probes).flatMap((probe) => [run.probe(probe).bx, run.probe(probe).by]));
    if (name === "Jiles-Atherton") {
      rows.push(atMost("0.7 T, Jiles-Atherton for comparison: drift at two points (T)", local, 1));
    } else {rows.push(
        atMost(`0.7 T, ${name}: drift in the limbs (T)`, limbs, 0.007),
        atMost(`0.7 T, ${name}: drift at two points (T)`, local, 0.007),
      );}
  }
  return rows;
}

export const CONVERGENCE_CASES = {
  "hard-convergence": async () => [...await squareRows(), ...await inrushRows(), ...await driftRows()],

  async "energy-balance"() {
    const rows = [];
    for (const [integrator, order] of Object.entries({ euler: 1, bdf2: 2, sdirk: 3 })) {
      const errors = [];
      for (const steps of [160, 320]) {
        const options = {
          study: "transient",
          end: 0.016,
          steps,
          tolerance: 1e-10,
          integrator,
          adaptive: false,
        };
        errors.push((await solve(mixedLosses(), options)).balance.error);
      }
      rows.push(
        near(`${integrator}: the order at which it closes`, order, Math.log2(errors[0] / errors[1]), 0.1),
      );
    }
    return rows;
  },
};

/** Eddy currents and complementary forms, against closed forms and separate solutions. */
import {
  circle,
  createMesh,
  customMaterial,
  linear,
  MU0,
  preset,
  rectangle,
  skinEffect,
  solve,
} from "../../mod.ts";
import { HALF, softStart, tJoint } from "../support/devices.ts";
import { near } from "./check.ts";

/** Stoll's Fröhlich curve, which goes on with slope μ0 from 2 T at 20 kA/m. */
function stollSteel() {
  const a = MU0 * (20e3 / 2) ** 2, b = (1 - Math.sqrt(MU0 * a)) / 2;
  return customMaterial({
    input: "b",
    respond({ input: [flux], output, tangent }) {
      const size = Math.abs(flux);
      output[0] = size <= 2 ? a * flux / (1 - b * size) : Math.sign(flux) * (size - 4 * b) / MU0;
      tangent[0] = size <= 2 ? a / (1 - b * size) ** 2 : 1 / MU0;
    },
  });
}

export const EDDY_CURRENT_CASES = {
  async lamination() {
    const thickness = 0.5e-3, conductivity = 2.03e6, muR = 5000, bPeak = 1.2, rows = [];
    for (const frequency of [1, 50, 400, 5000, 100e3]) {
      const gamma = thickness * Math.sqrt(Math.PI * frequency * muR * MU0 * conductivity);
      const classical = (Math.PI * thickness * frequency * bPeak) ** 2 * conductivity / 6;
      const factor = 3 / gamma * (Math.sinh(gamma) - Math.sin(gamma)) / (Math.cosh(gamma) - Math.cos(gamma));
      const { power } = await skinEffect(linear({ muR }), { thickness, conductivity, bPeak, frequency });
      rows.push(near(`loss at ${frequency} Hz (W/m³)`, classical * factor, power, 1e-3));
    }
    return rows;
  },

  async "saturated-plate"() {
    const { powerPerArea, e, time } = await skinEffect(stollSteel(), {
      thickness: 0.02,
      conductivity: 5e6,
      hPeak: 1e4,
      frequency: 50,
    });
    const [inPhase, ahead] = [Math.sin, Math.cos].map((wave) =>
      e.slice(1).reduce((total, value, n) => total + 2 * value * wave(100 * Math.PI * time[n + 1]), 0) /
      (e.length - 1)
    );
    return [
      near("loss (W/m²)", 6168, powerPerArea, 5e-3),
      near("fundamental of the surface E (V/m)", 1.4619, Math.hypot(inPhase, ahead), 5e-3),
      near("its lead on H (degrees)", 32.45, Math.atan2(ahead, inPhase) * 180 / Math.PI, 0.3 / 32.45),
    ];
  },

  async "t-joint"() {
    const references = {
      fem: { products: [8.36051, 8.28029, 8.23496], loss: 921.9, mmfs: [320.0, 297.2, 281.0] },
      "scalar-potential": { products: [8.09323, 8.17267, 8.21788], loss: 916.0, mmfs: [318.6, 294.5, 277.9] },
    };
    const flux = (phase) => (t) => softStart(t, 0.25) * Math.cos(2 * Math.PI * t + phase), rows = [];
    for (const [method, { products, loss, mmfs }] of Object.entries(references)) {
      for (const [n, cells] of [4, 8, 32].entries()) {
        const { energy } = await solve(tJoint(cells, linear({ mu: 1 }), 1, 1), { method });
        rows.push(near(`${method}: ∫B·H at ${cells} cells a metre`, products[n], 2 * energy, 1e-5));
      }
      const problem = tJoint(12, preset("gyselinck-2004"), flux(2 * Math.PI / 3), flux(0));
      const run = await solve(problem, { method, study: "transient", end: 2, steps: 400, frequency: 1 });
      rows.push(near(`${method}: loss in the second period (J/m)`, loss, run.losses().total, 0.01));
      ["top", "lower-left", "lower-right"].forEach((wall, n) => {
        rows.push(
          near(
            `${method}: peak mmf, ${wall} (A)`,
            mmfs[n],
            Math.max(...run.mmf(wall).slice(200).map(Math.abs)),
            0.01,
          ),
        );
      });
    }
    return rows;
  },

  async "cylinder-in-loop"() {
    const bar = (y, edgeSize) => rectangle({ x: [0, 0.02], y, size: 4e-3, edgeSize });
    const mesh = createMesh({
      air: rectangle({ x: [0, 1], y: [-1, 1] }),
      steel: [bar([-0.04, 0.04], 5e-4), bar([0.04, 1], 2e-3), bar([-1, -0.04], 2e-3)],
      loop: circle({ centre: [0.025, 0], radius: 1e-4, size: 1e-4 }),
    }, { order: 2 });
    const field = await solve({
      mesh,
      symmetry: "axisymmetric",
      regions: { steel: { material: linear({ muR: 10 }), conductivity: 2e6 } },
      windings: { loop: { go: "loop", current: 1000 } },
    }, { study: "harmonic", frequency: 1e4 });
    const surface = (z) => field.probe({ at: [0.02, z], region: "steel" }).j.abs;
    return [
      near("loss (W)", 546.62, field.losses().total, 0.01),
      near("surface J under the loop (A/m²)", 4.7786e7, surface(0), 0.01),
      near("the same 1 cm along", 2.0869e7, surface(0.01), 0.01),
    ];
  },

  async "dodd-deeds"() {
    const mesh = createMesh({
      air: circle({ radius: 0.12, angles: HALF }),
      plate: rectangle({ x: [0, 0.1], y: [-0.01, 0], size: 1.2e-3 }),
      coil: rectangle({ x: [0.005, 0.01], y: [0.002, 0.007] }),
    }, { order: 2 });
    const impedance = async (conductivity) => {
      const problem = {
        mesh,
        symmetry: "axisymmetric",
        regions: { plate: { conductivity } },
        windings: { coil: { go: "coil", turns: 2500, current: 1 } },
        boundaries: { outline: "open" },
      };
      return (await solve(problem, { study: "harmonic", frequency: 1000 })).impedance("coil");
    };
    const alone = await impedance(0), change = (await impedance(35.4e6)).minus(alone);
    return [
      near("reactance in free space (Ω)", 500.508, alone.im, 1e-3),
      near("change of resistance (Ω)", 28.649, change.re, 0.01),
      near("change of reactance (Ω)", -65.103, change.im, 0.01),
    ];
  },
};

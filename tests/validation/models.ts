/** The models against tabulated loops and closed forms. */
import { chua, MU0, preset, rayleigh, rotation, simulate, steadyLoop } from "../../mod.ts";
import { settledCoercivity } from "./effective_field.ts";

const FIGURES = ["bPeak", "remanence", "coercivity", "loss"];
const near = (quantity, reference, computed, tolerance = 1e-3) => ({
  quantity,
  reference,
  computed,
  tolerance,
});

/**
 * Published parameters, with loops from a separate Runge-Kutta integration: Ĥ, then the four figures. Its coercivities
 * were interpolated between 4000 samples of the cycle, and are up to 0.12 % too high. They are compared at that
 * sampling, and ours with the exact solution.
 */
const GUERIN = {
  "FeSi": [1000, 1.36264, 0.67425, 35.031, 241.38],
  "car-body": [10000, 1.83662, 0.58450, 182.036, 1807.37],
  "M330-50A": [500, 1.53114, 1.19995, 38.837, 277.95],
  "team32-rolling": [1000, 1.45961, 0.91059, 65.54, 454.97],
};

/** Ĥ, B on the initial curve, then the four figures. */
const ALTERNATING = [
  [100, 0.80557, 0.68144, 0.54179, 51.298, 125.01],
  [150, 1.18750, 1.11663, 0.86093, 60.526, 262.04],
  [300, 1.68906, 1.68035, 1.07428, 64.794, 472.81],
];

/** Ĥ, |B|, the lag of B in degrees and the loss, from the closed form of steady rotation. */
const ROTATING = [[100, 1.03023, 47.354, 476.13], [150, 1.44315, 29.436, 668.44], [
  300,
  1.76922,
  14.234,
  820.00,
]];

export const MODEL_CASES = {
  "jiles-atherton-loops": () =>
    Object.entries(GUERIN).flatMap(([name, [hPeak, ...table]]) => {
      const loop = steadyLoop(preset(name), { hPeak });
      return [
        ...FIGURES.map((figure, n) =>
          figure === "coercivity"
            ? near(
              `${name}: coercivity at 4000 samples`,
              table[n],
              steadyLoop(preset(name), { hPeak, samples: 4000 }).coercivity,
              1e-4,
            )
            : near(`${name}: ${figure}`, table[n], loop[figure])
        ),
        near(
          `${name}: coercivity, exact`,
          settledCoercivity(preset(name).parameters, hPeak),
          loop.coercivity,
          1e-4,
        ),
      ];
    }),

  "alternating-field"() {
    const model = preset("gyselinck-2004");
    return [
      near("initial relative permeability", 1179.51, simulate(model, { h: [1e-5] }).b[0] / 1e-5 / MU0),
      ...ALTERNATING.flatMap(([hPeak, initial, ...table]) => {
        const loop = steadyLoop(model, { hPeak }),
          vector = steadyLoop(model, { h: rotation({ peak: hPeak, ratio: 0, angle: 0.7 }) });
        return [
          near(`${hPeak} A/m: initial curve`, initial, simulate(model, { h: [hPeak] }).b[0]),
          ...FIGURES.map((figure, n) => near(`${hPeak} A/m: ${figure}`, table[n], loop[figure])),
          near(`${hPeak} A/m: loss of the vector model`, table[3], vector.loss),
        ];
      }),
    ];
  },

  "rotating-field": () =>
    ROTATING.flatMap(([peak, size, lag, loss]) => {
      const loop = steadyLoop(preset("gyselinck-2004"), { h: rotation({ peak }) });
      return [
        near(`${peak} A/m: |B|`, size, loop.bPeak),
        near(`${peak} A/m: lag`, lag, -Math.atan2(loop.b.y[0], loop.b.x[0]) * 180 / Math.PI),
        near(`${peak} A/m: loss`, loss, loop.loss),
      ];
    }),

  rayleigh() {
    const mu = 4e-4, nu = 2e-5, hPeak = 20, loop = steadyLoop(rayleigh({ mu, nu }), { hPeak });
    return [
      near("loss", 4 / 3 * nu * hPeak ** 3, loop.loss, 1e-4),
      near("remanence", nu * hPeak ** 2 / 2, loop.remanence, 1e-4),
    ];
  },

  "chua-ellipse"() {
    const mu = 3e-3, s = 2, frequency = 50, bPeak = 0.5, omega = 2 * Math.PI * frequency;
    const hPeak = bPeak * Math.hypot(1 / mu, omega / s);
    return [{ bPeak }, { hPeak }].flatMap((drive) => {
      const loop = steadyLoop(chua({ mu, s }), { ...drive, frequency }), [given] = Object.keys(drive);
      const off = loop.b.map((b, i) => Math.abs(Math.hypot(b, (loop.h[i] - b / mu) * s / omega) / bPeak - 1));
      return [
        near(`given ${given}: loss`, Math.PI * omega * bPeak ** 2 / s, loop.loss, 1e-4),
        near(`given ${given}: distance from the ellipse`, 0, Math.max(...off), 1e-4),
      ];
    });
  },
};

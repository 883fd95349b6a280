import * as R from "../../mod.ts";

const anhysteretic = R.langevin({ ms: 1.2e6, a: 40 });

export const gaussian = R.preisach({
  density: "gaussian",
  ms: 1e6,
  hc: 50,
  width: 20,
  interaction: 30,
  reversible: 200,
});
export const playSteel = R.play({ anhysteretic, pinning: [0, 20, 50, 110], weights: [0.1, 0.3, 0.4, 0.2] });
export const SHEET = { thickness: 5e-4, conductivity: 2e6, excess: 0.5 };

/** One of each sort, with the dimensions that it allows. All are well into their curves at 300 A/m. */
export const MODELS = {
  "Jiles-Atherton": [R.preset("M330-50A"), [1, 2, 3]],
  "Jiles-Atherton of 1986": [R.jilesAtherton({ ...R.preset("FeSi").parameters, form: "1986" }), [1]],
  "Jiles-Atherton with a jump": [R.jilesAtherton({ ms: 1e6, a: 30, k: 20, c: 0.1, alpha: 2e-4 }), [1]],
  "anisotropic Jiles-Atherton": [R.preset("team32"), [1, 2]],
  "Gaussian Preisach": [gaussian, [1, 2, 3]],
  "Lorentzian Preisach": [
    R.preisach({ density: "lorentzian", ms: 1e6, hc: 50, width: 25, reversible: anhysteretic }),
    [1, 2],
  ],
  "Preisach of B": [
    R.preisach({
      input: "b",
      everett: (up, down) => 200 * (up - down) - 15 * (up - down) ** 2,
      limit: 2,
      beyond: { muR: 500, h: 300 },
    }),
    [1, 2],
  ],
  Rayleigh: [R.rayleigh({ muR: 500, nu: 1e-5, limit: 400 }), [1, 2]],
  play: [playSteel, [1, 2, 3]],
  "one model for each axis": [R.anisotropic({ x: playSteel, y: R.frohlich({ ms: 1.2e6, muR: 3000 }) }), [
    1,
    2,
  ]],
  "Chua with a density": [R.chua({ saturation: anhysteretic, psi: 2e-4, reversible: 100 }), [1]],
  Chua: [R.chua({ muR: 3000, s: 4 }), [1, 2, 3]],
  "Chua with curves": [
    R.chua({ saturation: { h: [50, 300], b: [0.8, 1.4] }, hysteresis: { rate: [100, 900], h: [20, 70] } }),
    [1, 2],
  ],
  "laminated play": [R.lamination(playSteel, SHEET), [1, 2]],
  "laminated Preisach": [R.lamination(gaussian, SHEET), [1]],
  "laminated Jiles-Atherton": [R.lamination(R.preset("FeSi"), SHEET), [1]],
  linear: [R.linear({ muR: [1000, 400, 20] }), [1, 2, 3]],
  magnet: [R.magnet({ remanence: 1.2, muR: 1.05 }), [1, 2, 3]],
  Fröhlich: [R.frohlich({ ms: 1.5e6, muR: 5000 }), [1, 2, 3]],
  Langevin: [R.langevin({ ms: 1e6, a: 40, ms2: 4e5, a2: 900 }), [1, 2, 3]],
  Brauer: [R.brauer({ k1: 3.8, k2: 2.17, k3: 100 }), [1, 2, 3]],
  table: [R.bhTable({ h: [30, 80, 200], b: [0.3, 1, 1.4] }), [1, 2, 3]],
};

/** Loops of a model with seeded noise on B, as plain data. */
export function noisyLoops(model, peaks, noise, seed, samples = 200) {
  const random = R.seededRandom(seed);
  return peaks.map((hPeak) => {
    const { h, b } = R.steadyLoop(model, { hPeak, samples });
    return { h, b: b.map((value) => value + noise * random.normal()) };
  });
}

/** First-order reversal curves of a model, on an even grid of fields. */
export function reversalCurvesOf(model, reach, count) {
  return Array.from({ length: count }, (_, n) => {
    const h = Array.from({ length: n + 3 }, (_, i) => reach * (1 - 2 * (n + 2 - i) / (count + 1)));
    return new R.Branch({ h, b: R.simulate(model, { h, start: "saturated" }).b, start: "saturated" });
  });
}

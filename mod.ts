/**
 * Remanence: magnetic hysteresis models, fitting and plots. Everything here is a global in the Remanence kernel.
 *
 * @module
 */
import "./kernel/inline.ts";

// Materials with memory
export { jilesAtherton } from "./lib/materials/jiles_atherton/model.ts";
export { preisach } from "./lib/materials/preisach/model.ts";
export { rayleigh } from "./lib/materials/preisach/rayleigh.ts";
export { play } from "./lib/materials/play/model.ts";
export { chua, chuaCoefficient } from "./lib/materials/chua.ts";
export { lamination } from "./lib/materials/lamination.ts";
export { preset, presets } from "./lib/materials/presets.ts";

// Materials without memory
export { linear, magnet } from "./lib/materials/linear.ts";
export { bhTable, brauer, frohlich, langevin } from "./lib/materials/saturable.ts";

// Your own materials and solvers
export { customMaterial } from "./lib/materials/custom.ts";
export { createStep } from "./lib/materials/contract.ts";

// Simulation
export { simulate } from "./lib/simulation/simulate.ts";
export { steadyLoop } from "./lib/simulation/steady_loop.ts";
export {
  decay,
  harmonics,
  pwm,
  reversalCurves,
  rotation,
  sine,
  triangle,
} from "./lib/simulation/waveforms.ts";

// Measurements
export { readLoops } from "./lib/measurement/read_loops.ts";
export { Loop } from "./lib/measurement/loop.ts";
export { Branch } from "./lib/measurement/branch.ts";

// Fitting
export { fit } from "./lib/fitting/fit.ts";
export { score } from "./lib/fitting/score.ts";
export { compare } from "./lib/fitting/compare.ts";

// Plots
export { plot } from "./lib/plot/plot.ts";

// Files
export { loadModel, parseModel, saveModel } from "./lib/materials/storage.ts";

// Constants, errors and tools
export { MU0 } from "./lib/numerics/constants.ts";
export { ConvergenceError, InputError } from "./lib/numerics/errors.ts";
export { seededRandom } from "./lib/numerics/random.ts";
export { help } from "./kernel/help.ts";

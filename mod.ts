/**
 * Remanence: magnetic hysteresis models, fitting, field problems and plots. All of it is global in the Remanence kernel.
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
export { anisotropic } from "./lib/materials/anisotropic.ts";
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
export { inspect, readLoops, readLosses, readMeasurement } from "./lib/measurement/read.ts";
export { toLoops } from "./lib/measurement/to_loops.ts";
export { clean } from "./lib/measurement/clean.ts";
export { forcDiagram } from "./lib/measurement/forc.ts";
export { Loop } from "./lib/measurement/loop.ts";
export { Branch } from "./lib/measurement/branch.ts";

// Fitting
export { fit } from "./lib/fitting/fit.ts";
export { score } from "./lib/fitting/score.ts";
export { compare } from "./lib/fitting/compare.ts";

// Loss models
export { fitLoss } from "./lib/fitting/losses/fit.ts";
export { scoreLoss } from "./lib/fitting/losses/score.ts";
export { lossModel } from "./lib/fitting/losses/model.ts";

// Geometry and meshes
export { circle, polygon, rectangle } from "./lib/mesh/geometry/shapes.ts";
export { createMesh } from "./lib/mesh/geometry/create_mesh.ts";
export { extrudeMesh, revolveMesh } from "./lib/mesh/volume/carry.ts";
export { glueMeshes, polygonMesh } from "./lib/mesh/polygons/polygon_mesh.ts";
export { polyhedralMesh } from "./lib/mesh/volume/polyhedral_mesh.ts";
export { joinMeshes } from "./lib/mesh/join.ts";
export { surfaceMesh } from "./lib/mesh/surface/surface_mesh.ts";
export { readMesh } from "./lib/mesh/gmsh/read_mesh.ts";

// Fields
export { solve } from "./lib/fields/solve.ts";
export { crossCheck } from "./lib/fields/cross_check.ts";
export { circularCoil, pathCoil, racetrackCoil } from "./lib/fields/coils/shapes.ts";
export { flawSignal } from "./lib/fields/flaw/flaw_signal.ts";
export { skinEffect } from "./lib/fields/skin_effect/skin_effect.ts";
export { effectivePermeability, surfaceImpedance } from "./lib/fields/skin_effect/surface_impedance.ts";
export { carbonSteel } from "./lib/fields/heat/steel.ts";
export { ferrofluidShield } from "./lib/fields/ferrofluid/shield.ts";
export { saveVtu } from "./lib/export/vtu.ts";

// Equations
export { newton } from "./lib/numerics/newton/newton.ts";
export { sparseMatrix } from "./lib/numerics/sparse/matrix.ts";
export { factorise } from "./lib/numerics/sparse/factorise.ts";
export { solveLinear } from "./lib/numerics/sparse/solve_linear.ts";

// Plots
export { plot } from "./lib/plot/plot.ts";
export { table } from "./lib/plot/data_table.ts";

// Sweeps and reproducible results
export { sweep } from "./kernel/sweep/sweep.ts";
export { samplePoints } from "./kernel/sweep/points.ts";
export { sampleModels } from "./lib/fitting/sample.ts";
export { record } from "./lib/numerics/record.ts";

// Saving models and solutions
export { loadModel, parseModel, saveModel } from "./lib/materials/storage.ts";
export { loadSolution, saveSolution } from "./lib/fields/storage/solutions.ts";
export { exportModel } from "./lib/export/export_model.ts";

// Constants, errors and tools
export { MU0 } from "./lib/numerics/constants.ts";
export { ConvergenceError, InputError } from "./lib/numerics/errors.ts";
export { seededRandom } from "./lib/numerics/random.ts";
export { help } from "./kernel/help.ts";

export type { Dimension, Field, Law, LawOptions, Material, Step } from "./lib/materials/contract.ts";
export type { CustomPoint } from "./lib/materials/custom.ts";
export type { Model } from "./lib/materials/model.ts";
export type { Waveform } from "./lib/simulation/waveform.ts";
export type { Cleaning, CleanOptions } from "./lib/measurement/clean.ts";
export type { ForcDiagram } from "./lib/measurement/forc.ts";
export type { LossPoint } from "./lib/measurement/losses.ts";
export type { Channel, Measurement, Recording } from "./lib/measurement/measurement.ts";
export type { Inspection } from "./lib/measurement/read.ts";
export type { ReadOptions } from "./lib/measurement/reading/options.ts";
export type { LoopOptions } from "./lib/measurement/to_loops.ts";
export type { Trace, VectorLoop, VectorTrace } from "./lib/measurement/trace.ts";
export type { Comparison } from "./lib/fitting/compare.ts";
export type { Estimate } from "./lib/fitting/estimates.ts";
export type { FitKind } from "./lib/fitting/fit.ts";
export type { FitOptions } from "./lib/fitting/identification.ts";
export type { LossFit } from "./lib/fitting/losses/fit.ts";
export type { LossModel } from "./lib/fitting/losses/model.ts";
export type { LossScore } from "./lib/fitting/losses/score.ts";
export type { FitResult } from "./lib/fitting/result.ts";
export type { Score } from "./lib/fitting/score.ts";
export type { Figure } from "./lib/plot/figure.ts";
export type { PlotOptions } from "./lib/plot/options.ts";
export type { Quantity } from "./lib/numerics/units.ts";
export type { Shape } from "./lib/mesh/geometry/shapes.ts";
export type { Mesh } from "./lib/mesh/mesh.ts";
export type { VolumeMesh } from "./lib/mesh/volume/volume_mesh.ts";
export type { Coil } from "./lib/fields/coils/coil.ts";
export type { Problem } from "./lib/fields/problem/problem.ts";
export type { Drive } from "./lib/fields/problem/source.ts";
export type { VolumeProblem } from "./lib/fields/problem/volume/volume_problem.ts";
export type { SolveOptions, VolumeSolveOptions } from "./lib/fields/solve_options.ts";
export type { NetworkProblem } from "./lib/fields/reduced/network.ts";
export type { SectionProblem } from "./lib/fields/reduced/section.ts";
export type { ScanProblem } from "./lib/fields/scan/scan.ts";
export type { Scan } from "./lib/fields/scan/result.ts";
export type { HeatingSolution } from "./lib/fields/heat/heating_solution.ts";
export type { ThermalOptions } from "./lib/fields/problem/thermal.ts";
export type { FerrofluidShield } from "./lib/fields/ferrofluid/shield.ts";
export type { CrossCheck } from "./lib/fields/cross_check.ts";
export type { ConductionProblem } from "./lib/fields/conduction/conduction.ts";
export type { Conduction } from "./lib/fields/conduction/result.ts";
export type { FlawSignal } from "./lib/fields/flaw/signal.ts";
export type { Line } from "./lib/fields/results/line.ts";
export type { HarmonicSolution } from "./lib/fields/results/harmonic_solution.ts";
export type { Losses } from "./lib/fields/results/losses.ts";
export type { Probe, Snapshot, VolumeProbe } from "./lib/fields/results/solution.ts";
export type { StaticSolution } from "./lib/fields/results/static_solution.ts";
export type { TransientSolution } from "./lib/fields/results/transient_solution.ts";
export type { SkinEffect } from "./lib/fields/skin_effect/result.ts";
export type { Complex } from "./lib/numerics/complex.ts";
export type { NewtonOptions, NewtonResult } from "./lib/numerics/newton/newton.ts";
export type { Factorisation } from "./lib/numerics/sparse/factorise.ts";
export type { SparseMatrix } from "./lib/numerics/sparse/matrix.ts";
export type { Sweep } from "./kernel/sweep/result.ts";
export type { SweepOptions } from "./kernel/sweep/sweep.ts";
export type { Band } from "./lib/numerics/band.ts";
export type { DataTable } from "./lib/plot/data_table.ts";

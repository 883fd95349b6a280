/** The solvers' results as tables and figures. */
import type { HarmonicSolution } from "../../fields/results/harmonic_solution.ts";
import type { Conduction } from "../../fields/conduction/result.ts";
import type { CrossCheck } from "../../fields/cross_check.ts";
import type { FerrofluidShield } from "../../fields/ferrofluid/shield.ts";
import type { HeatingSolution } from "../../fields/heat/heating_solution.ts";
import { ReducedReadings } from "../../fields/reduced/problem.ts";
import type { Scan } from "../../fields/scan/result.ts";
import type { Losses } from "../../fields/results/losses.ts";
import { innerOf, type Solution } from "../../fields/results/solution.ts";
import type { StaticSolution } from "../../fields/results/static_solution.ts";
import type { TransientSolution } from "../../fields/results/transient_solution.ts";
import type { SkinEffect } from "../../fields/skin_effect/result.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { NewtonResult } from "../../numerics/newton/newton.ts";
import { show } from "../../numerics/errors.ts";
import { formatNumber, formatPercent } from "../../numerics/text.ts";
import { plot } from "../plot.ts";
import type { Block, Table } from "../table.ts";

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
const verdict = ({ converged }: { converged: boolean }): string => converged ? "" : "NOT CONVERGED. ";

export function lossTable({ entries, total }: Losses): Table {
  const rows = entries.map(({ region, kind, power }) => [region, kind, formatNumber(power, 4)]);
  return {
    title: "Mean losses",
    header: ["where", "kind", "W"],
    rows: [...rows, ["all", "", formatNumber(total, 4)]],
  };
}

const lossBlocks = (losses: Losses): Block[] => losses.entries.length > 0 ? [lossTable(losses)] : [];

function branchBlocks<Value>(solution: Solution<Value, number>, format: (value: Value) => string): Block[] {
  const rows = innerOf(solution).readings.coupled.circuit.branches.map(({ branch: { name }, linkage }) => [
    name,
    format(solution.current(name)),
    format(solution.voltage(name)),
    linkage ? format(solution.linkage(name)) : "",
  ]);
  return rows.length > 0
    ? [{ title: "Circuit", header: ["branch", "current (A)", "voltage (V)", "linkage (Wb)"], rows }]
    : [];
}

/** A network or a section has a table in place of a picture. */
function fieldBlocks<Value>(field: Solution<Value, number>, format: (value: Value) => string): Block[] {
  const { readings } = innerOf(field);
  if (!(readings instanceof ReducedReadings)) return [plot(field), ...branchBlocks(field, format)];
  const rows = [...readings.probes.keys()].map((
    name,
  ) => [name, format(field.flux(name)), format(field.mmf(name)), formatNumber(field.probe(name).b, 4)]);

  return [
    { title: "Parts", header: ["part", "flux (Wb)", "mmf (A)", "mean B (T)"], rows },
    ...branchBlocks(field, format),
  ];
}

export function heatingBlocks(run: HeatingSolution): Block[] {
  const hottest = formatNumber(Math.max(...run.hottest) - 273.15, 4);
  return [
    `${verdict(run)}Heating: ${
      counted(run.time.length - 1, "step")
    }, at most ${hottest} °C. The heat balance closes to ${formatPercent(run.balance.error)}.`,
    plot(run),
  ];
}

export function conductionBlocks(result: Conduction): Block[] {
  return [
    `Direct current: ${counted(result.unknowns, "unknown")}, ${formatNumber(result.power)} W.`,
    plot(result),
  ];
}

export function crossCheckBlocks({ answers, spread, refusals }: CrossCheck): Block[] {
  const quantities = [...new Set(answers.flatMap(({ values }) => Object.keys(values)))];
  const rows = answers.map((
    { method, values, unknowns, seconds },
  ) => [
    method,
    ...quantities.map((key) => formatNumber(values[key] ?? 0)),
    String(unknowns),
    formatNumber(seconds, 2),
  ]);
  const last = answers.length > 1
    ? [["spread", ...quantities.map((key) => key in spread ? formatPercent(spread[key]) : ""), "", ""]]
    : [];
  const refused = {
    title: "Methods that do not apply",
    header: ["method", "why"],
    rows: refusals.map(({ method, reason }) => [method, reason]),
  };
  return [{
    title: "Cross-check",
    header: ["method", ...quantities, "unknowns", "seconds"],
    rows: [...rows, ...last],
    timing: "seconds",
  }, ...refusals.length > 0 ? [refused] : []];
}

export function scanBlocks(scan: Scan): Block[] {
  return [
    `Scan at ${formatNumber(scan.frequency)} Hz: ${counted(scan.modes, "mode")} of ${
      counted(scan.unknowns, "unknown")
    }, the last of which add ${formatPercent(scan.remainder)}.`,
    plot(scan),
  ];
}

export function shieldBlocks(shield: FerrofluidShield): Block[] {
  const doubt = shield.unstable > 0
    ? ` ${formatPercent(shield.unstable)} of the fluid lies within the spinodal.`
    : "";
  return [
    `Shielding factor ${formatNumber(shield.shielding)}, after ${
      counted(shield.iterations, "iteration")
    }.${doubt}`,
    plot(shield),
  ];
}

export function staticBlocks(field: StaticSolution): Block[] {
  const facts = `${verdict(field)}Static field: ${counted(field.unknowns, "unknown")}, ${
    counted(field.iterations, "iteration")
  }.`;
  return [facts, ...fieldBlocks(field, formatNumber)];
}

export function harmonicBlocks(field: HarmonicSolution): Block[] {
  const polar = ({ abs, arg }: Complex): string =>
    `${formatNumber(abs)} ∠ ${(arg * 180 / Math.PI).toFixed(2)}°`;
  const facts =
    `${verdict(field)}Peak phasors at ${formatNumber(field.frequency)} Hz: ${
      counted(field.unknowns, "unknown")
    }, ` +
    `${counted(field.iterations, "iteration")}.`;
  return [facts, ...fieldBlocks(field, polar), ...lossBlocks(field.losses())];
}

export function runBlocks(run: TransientSolution): Block[] {
  const steps = run.time.length - 1,
    what = run.harmonics
      ? `Periodic state, by the harmonics ${run.harmonics.join(", ")}`
      : run.periods
      ? `Periodic state, found in ${counted(run.periods, "period")}`
      : "Transient";
  if (steps === 0) return [`${verdict(run)}No step was done.`];
  const facts =
    `${verdict(run)}${what}: ${counted(run.unknowns, "unknown")}, ${counted(steps, "step")} with ` +
    `${formatNumber(run.meanIterations, 2)} iterations each, ${counted(run.cuts, "cut")}. ` +
    `The energy balance closes to ${formatPercent(run.balance.error)}.`;
  return [facts, plot(run), ...lossBlocks(run.losses())];
}

export function skinBlocks(sheet: SkinEffect): Block[] {
  const { hysteresis, eddy, excess, classical } = sheet.losses;
  const powers = {
    hysteresis,
    "eddy currents": eddy,
    excess,
    all: sheet.power,
    "eddy currents, were there no skin effect": classical,
  };
  const title = `${verdict(sheet)}Mean losses${
    sheet.error === undefined ? "" : `, to within about ${formatPercent(sheet.error)}`
  }`;
  return [plot(sheet), {
    title,
    header: ["kind", "W/m³"],
    rows: Object.entries(powers).map(([kind, power]) => [kind, formatNumber(power, 4)]),
  }];
}

export function newtonBlocks(result: NewtonResult<Float64Array | number>): Block[] {
  const x = typeof result.x === "number" ? result.x : Array.from(result.x.subarray(0, 10));
  return [`${verdict(result)}x = ${show(x)} after ${counted(result.iterations, "iteration")}.`, plot(result)];
}

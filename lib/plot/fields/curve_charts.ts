/** Results of the solvers against time, depth or iteration. */
import type { Line } from "../../fields/results/line.ts";
import type { Refinement } from "../../fields/results/static_solution.ts";
import { readChoice } from "../../numerics/arguments.ts";
import type { Complex } from "../../numerics/complex.ts";
import { innerOf } from "../../fields/results/solution.ts";
import type { TransientSolution } from "../../fields/results/transient_solution.ts";
import type { SkinEffect } from "../../fields/skin_effect/result.ts";
import { peak, sampleNumbers } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Iterate } from "../../numerics/newton/iteration.ts";
import { type Axis, B_AXIS, type Chart, H_AXIS, type Panel, type Stroke } from "../chart.ts";
import { TIME_AXIS } from "../charts/signals.ts";
import { familyColour } from "../theme.ts";

interface Curve {
  label: string;
  x: Float64Array;
  y: Float64Array;
  stroke?: Stroke;
}

/** Stacked panels, in which curves with the same label have the same colour. Empty ones are left out. */
export function stack(description: string, x: Axis, panels: [Axis, Curve[]][]): Chart {
  const styles = new Map(
    panels.flatMap(([, curves]) => curves.map(({ label, stroke = "line" }) => [label, stroke] as const)),
  );
  const legend = Array.from(
    styles,
    ([label, stroke], n) => ({ label, stroke, colour: familyColour(n, styles.size) }),
  );
  return {
    description,
    legend,
    panels: panels.filter(([, curves]) => curves.length > 0).map(([y, curves]): Panel => (
      {
        x,
        y,
        series: curves.map((curve) => ({ ...curve, ...legend.find(({ label }) => label === curve.label)! })),
      }
    )),
  };
}

/** The windings' currents and linkages or, without windings, those of the circuit and the boundaries. */
export function runChart(run: TransientSolution, probe?: string): Chart {
  const { readings } = innerOf(run), { windings, elements, boundaries } = readings.device, x = run.time;
  const curves = (names: string[], read: (name: string) => Float64Array): Curve[] =>
    names.map((label) => ({ label, x, y: read(label) }));
  const names = (windings.length > 0 ? windings.map(({ branch }) => branch) : elements).map(({ name }) =>
    name
  );
  const gates = boundaries.filter(({ flux }) => flux).map(({ name }) => name),
    walls = boundaries.filter(({ mmf }) => mmf).map(({ name }) => name);
  const probed = probe ??
    (names.length + gates.length + walls.length === 0 ? [...readings.probes.keys()][0] : undefined);
  if (probed !== undefined) {
    const fields = run.probe(probed) as unknown as Record<string, Float64Array>,
      both = (field: "b" | "h"): Curve[] =>
        ["x", "y", "z"].filter((axis) => field + axis in fields).map((axis) => ({
          label: `${axis} component`,
          x,
          y: fields[`${field}${axis}`],
        }));
    return stack("B and H at a probe against time.", TIME_AXIS, [[B_AXIS, both("b")], [H_AXIS, both("h")]]);
  }
  const way = readings.coupled.circuit.mover?.motion;
  const chart = stack("The currents and fluxes against time.", TIME_AXIS, [
    [{ name: "Current", unit: "A" }, curves(names, (name) => run.current(name))],
    [
      { name: "Flux linkage", unit: "Wb" },
      curves(windings.length > 0 && !way ? names : [], (name) => run.linkage(name)),
    ],
    [{ name: "Flux", unit: "Wb" }, curves(gates, (name) => run.flux(name))],
    [{ name: "Magnetomotive force", unit: "A" }, curves(walls, (name) => run.mmf(name))],
    [
      way?.along ? { name: "Force", unit: "N" } : { name: "Torque", unit: "N·m" },
      curves(way ? ["the part that moves"] : [], () => run.motion.force),
    ],
    [
      { name: "Position", unit: "m" },
      curves(way?.along ? ["the part that moves"] : [], () => run.motion.position),
    ],
    [
      { name: "Speed", unit: "rad/s" },
      curves(way && !way.along && !way.path ? ["the part that moves"] : [], () => run.motion.speed),
    ],
  ]);
  return chart.panels.length > 0 ? chart : energyChart(run);
}

export function energyChart({ time: x, balance }: TransientSolution): Chart {
  const { supplied, stored, dissipated } = balance,
    missing = supplied.map((value, n) => value - stored[n] - dissipated[n]);
  const curves = Object.entries({ supplied, stored, dissipated, "not accounted for": missing }).map((
    [label, y],
    n,
  ): Curve => ({ label, x, y, stroke: n === 0 ? "band" : "line" }));
  return stack("The energy balance against time.", TIME_AXIS, [[{ name: "Energy", unit: "J" }, curves]]);
}

export function iterationsChart({ time, iterations }: TransientSolution): Chart {
  if (iterations.length === 0) throw new InputError("plot: this run has no step. Read its error's message.");
  const axis = {
    name: "Iterations",
    whole: true,
    domain: [0, iterations.reduce((most, count) => Math.max(most, count)) + 1] as const,
  };
  return stack("The iterations of each step.", TIME_AXIS, [[axis, [{
    label: "iterations in a step",
    x: time.slice(1),
    y: iterations,
    stroke: "dots",
  }]]]);
}

export function convergenceChart(histories: (readonly Iterate[])[]): Chart {
  const labelOf = (history: readonly Iterate[], n: number): string =>
    (histories.length > 1 ? `${n + 1}: ` : "") +
    [...new Set(history.map(({ method }) => method))].join(", then ");
  const curves = (key: "residual" | "relaxation", skipped: number): Curve[] =>
    histories.map((history, n) => ({
      label: labelOf(history, n),
      x: sampleNumbers(history.length).slice(skipped),
      y: Float64Array.from(history.slice(skipped), (iterate) => iterate[key]),
      stroke: "joined-dots",
    }));
  const residuals = curves("residual", 0),
    factors = curves("relaxation", 1),
    longest = Math.max(1, ...histories.map(({ length }) => length - 1));
  const logarithmic = (list: Curve[], below: number): Axis["type"] =>
    list.some(({ y }) => y.some((value) => value > 0 && value < below)) ? "log" : "linear";
  const x = { name: "Iteration", whole: true, domain: [-0.03 * longest, 1.03 * longest] as const };
  const drawn = residuals.filter(({ y }) => y[0] > 0);
  const type = logarithmic(factors, 0.05), most = Math.max(1, ...factors.flatMap(({ y }) => [...y]));
  return stack("The residual and the relaxation factor at each iteration.", x, [
    [{ name: "Residual", type: logarithmic(residuals, Infinity) }, drawn.length > 0 ? drawn : residuals],
    [{ name: "Relaxation factor", type, domain: type === "log" ? undefined : [0, 1.1 * most] }, factors],
  ]);
}

export function profileChart({ depth: x, peaks, lossProfile }: SkinEffect): Chart {
  const material = lossProfile.material.some((value) => value !== 0)
    ? [{ label: "the material's own loss", x, y: lossProfile.material }]
    : [];
  return stack("The peak flux density and the loss against depth.", { name: "Depth", unit: "m" }, [
    [{ name: "Peak B", unit: "T", domain: [0, 1.08 * peak(peaks.b) || 1] }, [{
      label: "peak flux density",
      x,
      y: peaks.b,
    }]],
    [{ name: "Loss", unit: "W/m³" }, [{ label: "eddy-current loss", x, y: lossProfile.eddy }, ...material]],
  ]);
}

export function refinementChart(refinements: Refinement[]): Chart {
  const [x, y] = (["unknowns", "estimate"] as const).map((key) =>
    Float64Array.from(refinements, (step) => step[key])
  );
  return stack("The estimated error against the number of unknowns.", { name: "Unknowns", type: "log" }, [
    [{ name: "Error in the energy norm", type: y.includes(0) ? "linear" : "log" }, [{
      label: "estimate",
      x,
      y,
      stroke: "joined-dots",
    }]],
  ]);
}

const UNITS: Record<string, string> = { b: "T", h: "A/m", j: "A/m²" };

/** One component, or a field's length with its components. A phasor gives its real and imaginary part. */
export function lineChart(lines: Line<unknown>[], given = "b"): Chart {
  const [first] = lines,
    probesOf = ({ probes }: Line<unknown>): Record<string, number | Complex>[] =>
      probes as Record<string, number | Complex>[];
  const known = Object.keys(probesOf(first)[0]).filter((key) => key !== "potential"),
    quantity = readChoice(given, known, "plot: quantity");
  const moving = first.positions[0].flatMap((value, i) => value === first.positions.at(-1)![i] ? [] : i);
  const axis = moving.length === 1 &&
      lines.every(({ positions }) => positions[0][moving[0]] !== positions.at(-1)![moving[0]])
    ? moving[0]
    : undefined;
  const name = (key: string): string => key[0].toUpperCase() + key.slice(1);
  const keys = known.filter((key) =>
    key === quantity ||
    (lines.length === 1 && key[0] === quantity && typeof probesOf(first)[0][key] === "number")
  );
  const curves = lines.flatMap((line, n) =>
    keys.flatMap((key) => {
      const x = axis === undefined
          ? line.distance
          : Float64Array.from(line.positions, (position) => position[axis]),
        values = probesOf(line).map((probe) => probe[key]);
      const label = (lines.length > 1 ? `${n + 1}: ` : "") +
        (known.includes(`${key}x`) ? `|${name(key)}|` : name(key));
      if (typeof values[0] === "number") return [{ label, x, y: Float64Array.from(values as number[]) }];
      return (["re", "im"] as const).map((part) => ({
        label: `${label}, ${part === "re" ? "real" : "imaginary"} part`,
        x,
        y: Float64Array.from(values as Complex[], (value) => value[part]),
      }));
    })
  );
  return stack(
    "The field along a line.",
    { name: axis === undefined ? "Distance" : "xyz"[axis], unit: "m" },
    [[{ name: name(quantity), unit: UNITS[quantity[0]] }, curves]],
  );
}

/** Results of the solvers against time, depth or iteration. */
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
function stack(description: string, x: Axis, panels: [Axis, Curve[]][]): Chart {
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
    const fields = run.probe(probed),
      both = (field: "b" | "h"): Curve[] =>
        (["x", "y"] as const).map((axis) => ({
          label: `${axis} component`,
          x,
          y: fields[`${field}${axis}`],
        }));
    return stack("B and H at a probe against time.", TIME_AXIS, [[B_AXIS, both("b")], [H_AXIS, both("h")]]);
  }
  const chart = stack("The currents and fluxes against time.", TIME_AXIS, [
    [{ name: "Current", unit: "A" }, curves(names, (name) => run.current(name))],
    [
      { name: "Flux linkage", unit: "Wb" },
      curves(windings.length > 0 ? names : [], (name) => run.linkage(name)),
    ],
    [{ name: "Flux", unit: "Wb" }, curves(gates, (name) => run.flux(name))],
    [{ name: "Magnetomotive force", unit: "A" }, curves(walls, (name) => run.mmf(name))],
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

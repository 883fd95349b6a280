/** Sheets and solids that are known by their surfaces, and the cells of a conductor. */
import type { Conduction } from "../../fields/conduction/result.ts";
import { peakLength } from "../../fields/results/harmonic_solution.ts";
import type { Inner } from "../../fields/results/solution.ts";
import type { VolumeReadings } from "../../fields/results/volume/volume_readings.ts";
import { accountsOf } from "../../fields/system/ledger.ts";
import type { State } from "../../fields/system/state.ts";
import { indicesWhere, norm } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError } from "../../numerics/errors.ts";
import { vectorAt } from "../../numerics/vector.ts";
import type { Chart } from "../chart.ts";
import type { PlotOptions, QuantityName } from "../options.ts";
import { labelOf } from "./shading.ts";
import { type Subject, subjectOf } from "./subject.ts";
import { surfaceChart } from "./surface_chart.ts";

/** In W/m². */
function lossesOn({ readings: { coupled }, powers }: Inner<VolumeReadings>): Float64Array {
  if (!powers) throw new InputError("plot: an instant has no mean loss. Plot the whole solution.");
  const { skins = [], panels: { areas } } = coupled.field.open!, losses = new Float64Array(areas.length);
  for (const { points, from, to } of accountsOf(coupled)) {
    const { panels } = skins.find((skin) => skin.points === points) ?? {};
    for (let n = 0; panels && from + n < to; n++) {
      losses[panels[Math.floor(n / points!.perCell)]] += powers[from + n];
    }
  }
  return losses.map((power, t) => power / areas[t]);
}

/** B and H are those just outside, and J is the current in the whole skin. */
export function panelChart(
  inner: Inner<VolumeReadings>,
  subject: Subject,
  states: State[],
  quantity: QuantityName | "loss",
  view: unknown,
): Chart {
  const surroundings = inner.readings.sampler.surroundings!,
    { panels, owners } = surroundings.open,
    field = "bhj".indexOf(quantity[0]),
    axis = "xyz".indexOf(quantity[1] ?? "-");
  const vectorIn = (t: number, state: State): readonly number[] =>
    field === 2
      ? vectorAt(surroundings.densities(state).currents!, t)
      : vectorAt(surroundings.at(panels.centre(t), false, state), field);
  const values = quantity === "loss" ? lossesOn(inner) : panels.areas.map((_, t) => {
    const [re, im] = states.map((state) => vectorIn(t, state));
    return !im && axis >= 0
      ? re[axis]
      : peakLength((axis < 0 ? [0, 1, 2] : [axis]).map((i) => new Complex(re[i], im?.[i] ?? 0)));
  });
  const sums = new Map<string, number[]>(),
    keys = panels.corners.flatMap((corners, t) => corners.map((corner) => `${owners[t]} ${corner}`));
  keys.forEach((key, k) => {
    const [total, area] = sums.get(key) ?? [0, 0], t = Math.floor(k / 3);
    sums.set(key, [total + panels.areas[t] * values[t], area + panels.areas[t]]);
  });
  const label = labelOf(quantity, states).replace("m³", "m²").replace(/J(.*)A\/m²/, "K$1A/m");
  const all = {
    ...subject,
    shown: new Int32Array(),
    panels: panels.corners.map((corners, t) => ({ name: owners[t], corners })),
  };
  return surfaceChart(
    all,
    view,
    () => ({ label, values: Float64Array.from(keys, (key) => sums.get(key)![0] / sums.get(key)![1]) }),
  );
}

export function conductionChart({ mesh, means }: Conduction, options: PlotOptions): Chart {
  const subject = subjectOf(mesh, undefined, options.regions ?? mesh.regions.map(({ name }) => name)),
    chosen = new Set(subject.shown);
  return surfaceChart(
    {
      ...subject,
      shown: indicesWhere(mesh.cellCount, (cell) => chosen.has(cell) && means.has(cell)),
    },
    options.view,
    (triangles) => ({
      label: "|J| (A/m²)",
      values: Float64Array.from(
        triangles.flatMap(({ cell }) => Array(3).fill(norm(means.get(cell)!.slice(1)))),
      ),
    }),
  );
}

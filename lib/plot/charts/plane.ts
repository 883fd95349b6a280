/** Densities on a plane, and the Preisach plane with its staircase. */
import { createStep, type Material } from "../../materials/contract.ts";
import { typicalFieldOf } from "../../materials/model.ts";
import { relaysOf } from "../../materials/preisach/relays.ts";
import { extent, peak } from "../../numerics/arrays.ts";
import { B_AXIS, type Chart, type Columns, H_AXIS, type Ramp } from "../chart.ts";
import { type Markish, Plot } from "../observable.ts";
import { densityColour, DISTINCT, MUTED } from "../theme.ts";

/** A rectangle of the plane with one value. */
export interface Patch {
  x1: number;
  x2: number;
  y1: number;
  y2: number;
  value: number;
}

/** Patches coloured by value. Those too pale to see are left out. */
export function heatMap(
  patches: Patch[],
  label: string,
): { mark: Markish; ramp: Ramp; columns: () => Columns } {
  const values = patches.map(({ value }) => value),
    [least, greatest] = extent([0, ...values]),
    size = peak(values) || 1;
  const visible = patches.filter(({ value }) => Math.abs(value) > 0.004 * size);
  const fill = { value: ({ value }: Patch) => densityColour(value / size), scale: null };
  return {
    columns: () => ({
      x: patches.map(({ x1, x2 }) => (x1 + x2) / 2),
      y: patches.map(({ y1, y2 }) => (y1 + y2) / 2),
      [label]: values,
    }),
    mark: Plot.rect(visible, { x1: "x1", x2: "x2", y1: "y1", y2: "y2", fill, shapeRendering: "crispEdges" }),
    ramp: {
      label,
      least: least < -0.004 * size ? least : 0,
      greatest: greatest > 0.004 * size ? greatest : 0,
    },
  };
}

/** The corners, as (down, up), of the line that parts the relays that are up from those that are down. */
export function staircase(memory: number[], reach: number): [number, number][] {
  const outermost = Math.abs(memory[0]), far = Math.max(reach, outermost);
  const corners: [number, number][] = [[-far, far], [-outermost, outermost]];
  let [down, up] = corners[1], last = 0;
  for (const input of memory) {
    if (input > last) corners.push([down, up = input]);
    else corners.push([down = input, up]);
    last = input;
  }
  return [...corners, [last, last]];
}

const CELLS = 80;

export function preisachChart(material: Material, history?: Float64Array, givenReach?: number): Chart {
  const relays = relaysOf(material, "plot: the model"), { everett, input } = relays;
  const typical = input === "h" ? typicalFieldOf(material) : peak(everett.nodes);
  const reach = givenReach ?? Math.max(history ? 1.1 * peak(history) : 0, history ? 0.6 * typical : typical),
    side = 2 * reach / CELLS;
  const value = (up: number, down: number): number => (everett.at(up, down), everett.value);
  const patches: Patch[] = [];
  for (let i = 1; i < CELLS; i++) {
    for (let j = 0; j < i; j++) {
      const y1 = i * side - reach, y2 = y1 + side, x1 = j * side - reach, x2 = Math.min(x1 + side, y1);
      const mass = value(y2, x1) - value(y1, x1) - value(y2, x2) + value(y1, x2);
      patches.push({ x1, x2, y1, y2, value: mass / side ** 2 });
    }
  }
  const axis = input === "h" ? H_AXIS : B_AXIS, domain = [-reach, reach] as const;
  const { mark, ramp, columns } = heatMap(
    patches,
    `Preisach density (${input === "h" ? "T/(A/m)²" : "(A/m)/T²"})`,
  );

  const law = relays.scalarLaw((history?.length ?? 0) + 1), step = createStep(1, law.stateSize);
  step.trial = step.committed;
  for (const sample of history ?? []) {
    step.input[0] = sample;
    law.update(step);
  }
  const corners = staircase(law.memoryOf(step.committed), reach);
  const [x, y] = [0, 1].map((n) => Float64Array.from(corners, (corner) => corner[n]));
  const style = { colour: DISTINCT[1], stroke: "line" } as const;
  return {
    description:
      "The Preisach density, and the staircase that parts the relays that are up from those that are down.",
    panels: [{
      x: { ...axis, name: `Switch-down ${axis.name}`, domain },
      y: { ...axis, name: `Switch-up ${axis.name}`, domain },
      square: true,
      background: [mark, Plot.line([[-reach, -reach], [reach, reach]], { stroke: MUTED, strokeWidth: 0.7 })],
      series: [{ x, y, ...style }],
    }],
    legend: [{ label: "staircase: relays below and left of it are up", ...style }],
    ramp,
    columns,
  };
}

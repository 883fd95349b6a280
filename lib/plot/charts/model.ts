/** A model on its own, shown through the loops that it makes. */
import type { Material } from "../../materials/contract.ts";
import { Model, typicalFieldOf } from "../../materials/model.ts";
import type { Loop } from "../../measurement/loop.ts";
import { tabulate } from "../../numerics/arrays.ts";
import { formatNumber } from "../../numerics/text.ts";
import { simulate } from "../../simulation/simulate.ts";
import { steadyLoop } from "../../simulation/steady_loop.ts";
import type { Chart } from "../chart.ts";
import { amplitudeChart, type AmplitudeKind } from "./amplitude.ts";
import { loopChart } from "./loops.ts";

/** The largest amplitude, and the rate. */
export interface Sweep {
  hPeak?: number;
  bPeak?: number;
  frequency?: number;
}

const MAINS_FREQUENCY = 50;

export function modelName(material: Material): string {
  return (material instanceof Model ? material.name : undefined) ?? material.kind;
}

function loopsOf(material: Material, sweep: Sweep, shares: ArrayLike<number>): Loop[] {
  const frequency = material.rateDependent ? sweep.frequency ?? MAINS_FREQUENCY : undefined;
  return Array.from(shares, (share) => {
    const drive = sweep.bPeak
      ? { bPeak: share * sweep.bPeak }
      : { hPeak: share * (sweep.hPeak ?? typicalFieldOf(material)) };
    return steadyLoop(material, { ...drive, frequency, samples: 800, tolerance: 1e-7 });
  });
}

function hasMemory(material: Material): boolean {
  const field = typicalFieldOf(material), { b } = simulate(material, { h: [0, field, 0], t: [0, 1, 2] });
  return material.rateDependent || Math.abs(b[2] - b[0]) > 1e-12 * Math.abs(b[1] - b[0]);
}

/** A family of loops for one model, or the largest loop of each of several. */
export function modelLoopChart(materials: readonly Material[], sweep: Sweep, direction: boolean): Chart {
  const [first] = materials;
  if (materials.length === 1 && hasMemory(first)) {
    const [outer] = loopsOf(first, sweep, [1]),
      inner = loopsOf(first, { ...sweep, bPeak: outer.bPeak }, [0.4, 0.75]);
    return { ...loopChart([...inner, outer], direction), title: modelName(first) };
  }
  const hPeak = sweep.hPeak ?? Math.max(...materials.map(typicalFieldOf));
  const curves = materials.map((material) => {
    const [{ h, b }] = loopsOf(material, { ...sweep, hPeak }, [1]);
    return { h, b, closed: true, label: modelName(material) };
  });
  return loopChart(curves, direction && materials.every(hasMemory));
}

export function modelAmplitudeChart(
  kind: AmplitudeKind,
  materials: readonly Material[],
  sweep: Sweep,
): Chart {
  const groups = materials.map((material, n) => {
    // Even steps in B resolve the steep part of the curve, which even steps in H would leap over.
    const bPeak = sweep.bPeak ?? loopsOf(material, sweep, [1])[0].bPeak;
    const loops = loopsOf(material, { ...sweep, bPeak }, tabulate(40, (i) => (i + 1) / 40));
    const rate = loops[0].frequency ? `, ${formatNumber(loops[0].frequency, 3)} Hz` : "";
    return {
      label: modelName(material) + rate,
      loops,
      stroke: n % 2 ? "dashed" as const : "line" as const,
      key: `${n}`,
    };
  });
  return amplitudeChart(kind, groups);
}

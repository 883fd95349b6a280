/** The charts of scans and of ferrofluids. */
import type { FerrofluidShield } from "../../fields/ferrofluid/shield.ts";
import type { Scan } from "../../fields/scan/result.ts";
import { norm, sampleNumbers } from "../../numerics/arrays.ts";
import { minus } from "../../numerics/vector.ts";
import type { Chart } from "../chart.ts";
import type { Charts } from "../options.ts";
import { stack } from "./curve_charts.ts";

export function scanCharts(scan: Scan): Charts {
  const { offsets, windings } = scan,
    moving = [0, 1, 2].filter((i) => offsets.some((offset) => offset[i] !== offsets[0][i]));
  const x = moving.length === 1
    ? Float64Array.from(offsets, (offset) => offset[moving[0]])
    : sampleNumbers(offsets.length);
  for (let n = 1; moving.length > 1 && n < x.length; n++) {
    x[n] = x[n - 1] + norm(minus(offsets[n], offsets[n - 1]));
  }
  const partOf = (name: string, part: "re" | "im"): Float64Array =>
    Float64Array.from(scan.change(name), (change) => change[part]);
  const [resistance, reactance] = ["ΔR", "ΔX"].map((name) => ({ name, unit: "Ω" })),
    stroke = "joined-dots" as const;
  return {
    profile: () =>
      stack("The change of the impedance along the scan.", {
        name: moving.length === 1 ? `Offset in ${"xyz"[moving[0]]}` : "Distance",
        unit: "m",
      }, [
        [resistance, windings.map((label) => ({ label, x, y: partOf(label, "re"), stroke }))],
        [reactance, windings.map((label) => ({ label, x, y: partOf(label, "im"), stroke }))],
      ]),
    locus: () =>
      stack("The scan in the plane of the impedance.", resistance, [[
        reactance,
        windings.map((label) => ({ label, x: partOf(label, "re"), y: partOf(label, "im"), stroke })),
      ]]),
  };
}

export function concentrationChart({ angles, concentration }: FerrofluidShield): Chart {
  const curve = {
    label: "mean through the layer",
    x: angles.map((angle) => angle * 180 / Math.PI),
    y: concentration,
  };
  return stack("The particles' concentration round the tube.", {
    name: "φ",
    label: "Angle from across the field (°)",
  }, [[{ name: "C/C₀" }, [curve]]]);
}

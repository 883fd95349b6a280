/** The reduced models beside the full ones that they stand for, at equal error. */
import { circularCoil, createMesh, extrudeMesh, linear, rectangle, solve } from "../mod.ts";
import { peak } from "../lib/numerics/arrays.ts";
import { Complex } from "../lib/numerics/complex.ts";
import { formatNumber, formatPercent } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { seconds } from "./support.ts";

/** The flux in a toroid over two periods of a sinusoidal current. */
export async function dualMesh(): Promise<Table> {
  const run = async (method: "dual-mesh" | "fem", cells: number): Promise<Float64Array> =>
    (await solve({
      section: { width: 0.01, height: 0.006, cells },
      length: 0.2,
      regions: { core: { material: linear({ muR: 500 }), conductivity: 2e6 } },
      windings: { coil: { turns: 100, current: (t) => Math.sin(200 * Math.PI * t) } },
    }, { study: "transient", end: 0.02, steps: 400, method })).linkage("coil");
  const exact = await run("dual-mesh", 96), rows = [];
  for (const limit of [1e-2, 1e-3, 3e-4]) {
    const found = [];
    for (const method of ["dual-mesh", "fem"] as const) {
      let cells = 2, error = Infinity, time = Infinity;
      while (error > limit) {
        error = peak((await run(method, cells = Math.ceil(cells * 1.1))).map((value, n) =>
          value - exact[n]
        )) / peak(exact);
      }
      for (let round = 0; round < 3; round++) time = Math.min(time, await seconds(() => run(method, cells)));
      found.push({ cells, time });
    }
    rows.push([
      formatPercent(limit),
      ...found.flatMap(({ cells, time }) => [String(cells), formatNumber(time, 3)]),
      formatNumber(found[1].time / found[0].time, 3),
    ]);
  }
  return {
    title: "A core's section",
    header: [
      "error",
      "dual mesh: cells across",
      "seconds",
      "elements: cells across",
      "seconds",
      "times faster",
    ],
    rows,
  };
}

/** Thirty places over a plate's edge. The 3D solver has the half with z > 0, and is timed at three of them. */
export async function probeScan(): Promise<Table> {
  const regions = { plate: { conductivity: 35.4e6 } },
    offsets = Array.from({ length: 30 }, (_, n) => [0.001 * n - 0.018, 0, 0]);
  const probeAt = (x: number): { coil: ReturnType<typeof circularCoil>; turns: number } => (
    {
      coil: circularCoil({
        centre: [x, 0.0045, 0],
        axis: [0, 1, 0],
        innerRadius: 0.005,
        radius: 0.01,
        height: 0.005,
      }),
      turns: 2500,
    }
  );
  const section = (size: number): ReturnType<typeof createMesh> =>
    createMesh({
      air: rectangle({ x: [-0.12, 0.12], y: [-0.1, 0.1] }),
      plate: [
        rectangle({ x: [-0.08, 0], y: [-0.01, 0] }),
        rectangle({ x: [-0.03, 0], y: [-0.004, 0], size }),
      ],
    }, { grading: 0.6 });
  const scanOn = async (size: number): Promise<Complex[]> =>
    (await solve({ mesh: section(size), regions, windings: { probe: probeAt(0) } }, {
      study: "scan",
      frequency: 1e3,
      offsets,
    })).change();
  const exact = await scanOn(0.0012), largest = peak(exact.map(({ abs }) => abs)), places = [8, 18, 24];
  let changes: Complex[] = [];
  const rowOf = (
    name: string,
    time: number,
    own: number,
  ): string[] => [
    name,
    formatPercent(peak(places.map((n) => changes[n].minus(exact[n]).abs)) / largest),
    formatNumber(time, 3),
    formatNumber(time / own, 3),
  ];
  const own = await seconds(async () => changes = await scanOn(0.003)), rows = [rowOf("scan", own, own)];
  for (const [size, count] of [[0.002, 8], [0.001, 16]]) {
    const mesh = extrudeMesh(section(size), {
      layers: [{ to: 0.016, count }, { to: 0.1, size: [2 * size, 0.05] }],
    });
    const time = await seconds(async () => {
      for (const n of places) {
        const probe = probeAt(offsets[n][0]);
        const field = await solve(
          { mesh, copies: 2, regions, windings: { probe: { ...probe, current: 1 } } },
          { study: "harmonic", frequency: 1e3 },
        );
        changes[n] = field.impedance("probe").minus(
          new Complex(0, 2e3 * Math.PI * probe.turns ** 2 * probe.coil.inductance()),
        );
      }
    });
    rows.push(rowOf(`3D, cells of ${1e3 * size} mm`, 10 * time, own));
  }
  return { title: "A scan of 30 places", header: ["by", "error", "seconds", "times as long"], rows };
}

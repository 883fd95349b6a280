import { isDeepStrictEqual } from "node:util";
import { formatNumber } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { circle, createMesh, preset, solve, sweep } from "../mod.ts";
import { seconds } from "./support.ts";

/** Some periods of a hysteretic ring core on a voltage. */
async function ringCurrent({ volts }: { volts: number }, periods: number): Promise<Float64Array> {
  const mesh = createMesh({
    air: circle({ radius: 0.04, size: 0.005 }),
    core: circle({ radius: 0.03, innerRadius: 0.02, size: 0.002 }),
    coil: circle({ radius: 0.01, size: 0.004 }),
  });
  const coil = { go: "coil", turns: 100, resistance: 0.5, voltage: { peak: volts } };
  const problem = { mesh, depth: 0.01, regions: { core: { material: preset("FeSi") } }, windings: { coil } };
  return (await solve(problem, { study: "transient", frequency: 50, end: periods / 50, step: 1e-4 })).current(
    "coil",
  );
}

/** Each time includes starting the workers, and no point is kept from one run to the next. */
export async function sweepScaling(): Promise<Table> {
  const volts = Array.from({ length: 16 }, (_, n) => 2.5 + 0.1 * n), rows: string[][] = [];
  for (const periods of [1, 1, 1, 5, 5, 5]) {
    const times: number[] = [], values: unknown[] = [];
    for (const workers of [1, 2]) {
      const options = { shared: periods, workers, folder: Deno.makeTempDirSync() };
      times.push(
        await seconds(async () => values.push((await sweep(ringCurrent, { volts }, options)).values)),
      );
      Deno.removeSync(options.folder, { recursive: true });
    }
    const figures = [...times, times[0] / times[1]].map((value) => formatNumber(value, 3));
    rows.push([String(periods), ...figures, isDeepStrictEqual(values[0], values[1]) ? "yes" : "NO"]);
  }
  const header = ["periods in each", "1 worker (s)", "2 workers (s)", "times faster", "same numbers"];
  return { title: "A sweep of 16 transients, three times over", header, rows };
}

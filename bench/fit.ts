import { quantile } from "../lib/numerics/noise.ts";
import { formatNumber } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { fit, readLoops } from "../mod.ts";
import { dataFile, inBench, PYTHON, runCold, runForJson, seconds } from "./support.ts";

const SETS = [
  ["TEAM 32 at 0°", "team32/material/loops_00deg.csv", 11],
  ["TEAM 32 at 90°", "team32/material/loops_90deg.csv", 10],
  ["MnZn ferrite", "jamodel-loops/MnZn_ferrite.csv", 4],
] as const;

/** Neither side's time includes starting its process or reading the file. */
export async function jilesAthertonFit(): Promise<Table> {
  const rows: string[][] = [];
  for (const [name, file, count] of SETS) {
    const args = [dataFile(file), `${count}`], runs: number[][] = [];
    while (runs.length < 3) {
      const peer = await runForJson<{ errorB: number; seconds: number }>(PYTHON, [
        inBench("peers/fit.py"),
        ...args,
      ]);
      const ours = await runCold<{ errorB: number; first: number; later: number }>("fit_once.ts", ...args);
      runs.push([
        peer.errorB,
        ours.errorB,
        peer.seconds,
        ours.first,
        peer.seconds / ours.first,
        peer.seconds / ours.later,
      ]);
    }
    rows.push([
      name,
      ...runs[0].map((_, column) => formatNumber(quantile(runs.map((run) => run[column]), 0.5), 3)),
    ]);
  }
  const header = [
    "loops",
    "SciPy errorB",
    "errorB",
    "SciPy (s)",
    "first fit (s)",
    "times faster",
    "in later fits",
  ];
  return { title: "Jiles-Atherton fit against SciPy, median of 3", header, rows };
}

export async function preisachFit(): Promise<Table> {
  const rows: string[][] = [];
  for (const [name, file, count] of SETS.slice(0, 2)) {
    const loops = (await readLoops(dataFile(file))).slice(0, count), times: number[] = [];
    for (let n = 1; n < count - 1; n++) {
      times.push(await seconds(() => fit("preisach", loops.toSpliced(n, 1))));
    }
    rows.push([name, ...[0.5, 1].map((share) => formatNumber(quantile(times, share), 2))]);
  }
  return {
    title: "Preisach fit, leaving out each inner loop",
    header: ["loops", "median (s)", "slowest (s)"],
    rows,
  };
}

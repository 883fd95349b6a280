/** Field problems beside GetDP. Both programs are timed as whole processes, from reading the same mesh on. */
import { join } from "node:path";
import { peak } from "../lib/numerics/arrays.ts";
import { formatNumber, formatPercent } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { inBench, runCold, runProgram, seconds } from "./support.ts";

export interface Team32Run {
  currents: number[][];
  iterations: number;
  kilobytes: number;
}

/** A folder with the peer's model, and its mesh for an element size in the iron. */
export async function peerFolder(size: number): Promise<{ path: string; mesh: string } & Disposable> {
  const path = Deno.makeTempDirSync(), mesh = join(path, "three-limb.msh");
  for (const name of ["three-limb.pro", "three-limb-static.pro"]) {
    Deno.copyFileSync(inBench(`peers/${name}`), join(path, name));
  }
  await runProgram("gmsh", [
    "-2",
    "-format",
    "msh2",
    "-setnumber",
    "size",
    String(size),
    inBench("peers/three-limb.geo"),
    "-o",
    mesh,
  ]);
  return { path, mesh, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

function getdp(folder: string, model: string, ...flags: string[]): Promise<string> {
  const args = [model, "-msh", "three-limb.msh", "-solve", "Run", "-cpu", ...flags];
  return runProgram("getdp", args, { cwd: folder, env: { OPENBLAS_NUM_THREADS: "1" } });
}

/** The last number of each line. */
function lastColumn(path: string): number[] {
  return Deno.readTextFileSync(path).split("\n").filter((line) => line.trim()).map((line) =>
    Number(line.trim().split(/\s+/).at(-1))
  );
}

export function largestDifference(ours: number[][], theirs: number[][]): number {
  return Math.max(
    ...theirs.map((list, n) => peak(list.map((value, step) => value - ours[n][step])) / peak(list)),
  );
}

export async function team32(): Promise<Table> {
  using folder = await peerFolder(4e-3);
  let ours!: Team32Run;
  const timeOurs = (): Promise<number> =>
    seconds(async () => ours = await runCold("fields_once.ts", "team32", folder.mesh));
  const before = await timeOurs(), peer = await seconds(() => getdp(folder.path, "three-limb.pro"));
  const [, time] = [before, await timeOurs(), await timeOurs()].sort((a, b) => a - b);
  const theirs = [1, 2].map((n) => lastColumn(join(folder.path, `current-${n}.txt`)));
  const figures = [peer, time, peer / time, ours.iterations, ours.kilobytes / 1e3].map((value) =>
    formatNumber(value, 3)
  );
  return {
    title: "TEAM 32, case 3, 400 steps",
    header: [
      "GetDP (s)",
      "ours (s)",
      "times faster",
      "iterations a step",
      "peak memory (MB)",
      "currents differ by",
    ],
    rows: [[...figures, formatPercent(largestDifference(ours.currents, theirs))]],
  };
}

export async function millionUnknowns(): Promise<Table> {
  using folder = await peerFolder(2.24e-4);
  const rows: string[][] = [], times: number[] = [];
  for (
    const [name, ...flags] of [["LU"], [
      "Cholesky",
      "-pc_type",
      "cholesky",
      "-pc_factor_mat_solver_type",
      "mumps",
    ]]
  ) {
    let log = "";
    times.push(await seconds(async () => log = await getdp(folder.path, "three-limb-static.pro", ...flags)));
    const memory = Math.max(...Array.from(log.matchAll(/Mem = ([\d.]+)Mb/g), ([, size]) => Number(size)));
    const [linkage] = lastColumn(join(folder.path, "linkage.txt"));
    rows.push([
      `GetDP, MUMPS ${name}`,
      formatNumber(times.at(-1)!, 3),
      "",
      formatNumber(memory, 3),
      formatNumber(linkage, 9),
    ]);
  }
  let ours = { linkage: 0, unknowns: 0, kilobytes: 0 };
  for (const name of ["with OpenBLAS", "WebAssembly alone"]) {
    if (name === "WebAssembly alone") Deno.env.set("REMANENCE_BLAS", "none");
    const time = await seconds(async () => ours = await runCold("fields_once.ts", "static", folder.mesh));
    const figures = [time, Math.min(...times) / time, ours.kilobytes / 1e3].map((value) =>
      formatNumber(value, 3)
    );
    rows.push([`ours, ${name}`, ...figures, formatNumber(ours.linkage, 9)]);
  }
  Deno.env.delete("REMANENCE_BLAS");
  return {
    title: `A linear static field of ${ours.unknowns} unknowns`,
    header: ["program", "seconds", "times faster", "peak memory (MB)", "linkage (Wb)"],
    rows,
  };
}

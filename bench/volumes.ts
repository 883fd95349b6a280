/** TEAM problem 7 on tetrahedra. Both programs are timed as whole processes, from reading the same mesh on. */
import { join } from "node:path";
import { formatNumber, formatPercent } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { inBench, runProgram, seconds } from "./support.ts";

interface Run {
  edges: number;
  loss: number;
  iterations: number;
  kilobytes: number;
  time: number;
}

async function meshFolder(scale: number): Promise<{ path: string; mesh: string } & Disposable> {
  const path = Deno.makeTempDirSync(), mesh = join(path, "team7.msh");
  await runProgram("gmsh", [
    "-3",
    "-format",
    "msh2",
    "-setnumber",
    "scale",
    String(scale),
    inBench("peers/team7.geo"),
    "-o",
    mesh,
  ]);
  return { path, mesh, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

async function runOurs(mesh: string, solver: string, blas: boolean): Promise<Run> {
  const args = ["run", "--quiet", "-A", inBench("volumes_once.ts"), mesh, solver];
  let printed = "";
  const time = await seconds(async () =>
    printed = await runProgram(Deno.execPath(), args, blas ? {} : { env: { REMANENCE_BLAS: "none" } })
  );
  return { ...JSON.parse(printed), time };
}

export async function team7(): Promise<Table> {
  using folder = await meshFolder(0.89);
  Deno.copyFileSync(inBench("peers/team7.pro"), join(folder.path, "team7.pro"));
  let said = "";
  const peer = await seconds(async () =>
    said = await runProgram("getdp", ["team7.pro", "-msh", "team7.msh", "-solve", "Run", "-cpu"], {
      cwd: folder.path,
      env: { OPENBLAS_NUM_THREADS: "1" },
    })
  );
  const loss = Number(Deno.readTextFileSync(join(folder.path, "loss.txt")).trim().split(/\s+/)[1]);
  const rows = [[
    "GetDP",
    formatNumber(peer, 3),
    "1",
    formatNumber(Number([...said.matchAll(/Mem = ([\d.]+)Mb/g)].at(-1)![1]), 3),
    "",
  ]];
  let edges = 0;
  for (const solver of ["auto", "direct"]) {
    for (const blas of [true, false]) {
      const run = await runOurs(folder.mesh, solver, blas),
        figures = [run.time, peer / run.time, run.kilobytes / 1e3];
      rows.push([
        `${solver}, ${blas ? "with" : "without"} OpenBLAS`,
        ...figures.map((value) => formatNumber(value, 3)),
        formatPercent(run.loss / loss - 1),
      ]);
      edges = run.edges;
    }
  }
  return {
    title: `TEAM 7 at 50 Hz on ${edges} edges`,
    header: ["solver", "seconds", "times faster", "MB", "loss beside GetDP's"],
    rows,
  };
}

export async function millionEdges(): Promise<Table> {
  const rows = [];
  for (const scale of [1.14, 0.74, 0.495]) {
    using folder = await meshFolder(scale);
    const { edges, iterations, time, kilobytes, loss } = await runOurs(folder.mesh, "auto", true);
    rows.push([
      String(edges),
      String(iterations),
      ...[time, kilobytes / 1e3, loss].map((value) => formatNumber(value, 3)),
    ]);
  }
  return {
    title: "TEAM 7 at 50 Hz by the iterative solver",
    header: ["complex unknowns", "iterations", "seconds", "MB", "loss (W)"],
    rows,
  };
}

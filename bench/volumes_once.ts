/** Solves TEAM problem 7 at 50 Hz on a Gmsh mesh, and prints its results and peak memory: MESH [SOLVER]. */
import { readMesh, solve, type VolumeMesh } from "../mod.ts";
import { peakKilobytes } from "./support.ts";

const mesh = await readMesh<VolumeMesh>(Deno.args[0]), solver = (Deno.args[1] ?? "auto") as "auto" | "direct";
const beyond = (value: number, least: number, greatest: number): number =>
  value - Math.min(Math.max(value, least), greatest);
const direction = (x: number, y: number): number[] => [-beyond(y, 0.05, 0.15), beyond(x, 0.144, 0.244), 0];
const field = await solve({
  mesh,
  regions: { plate: { conductivity: 3.526e7 } },
  windings: { coil: { region: "coil", direction, turns: 2742, current: 1 } },
}, { study: "harmonic", frequency: 50, solver });
const iterations = field.linear.iterations[0] ?? 0;
console.log(
  JSON.stringify({
    edges: mesh.edgeCount,
    loss: field.losses().total,
    iterations,
    kilobytes: peakKilobytes(),
  }),
);

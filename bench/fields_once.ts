/** Solves one of the problems of `peers/` on a Gmsh mesh, and prints its results and peak memory: KIND MESH. */
import { linear, preset, readMesh, solve } from "../mod.ts";
import type { WindingOptions } from "../lib/fields/problem/windings.ts";
import { peakKilobytes } from "./support.ts";

const mesh = await readMesh(Deno.args[1]), boundaries = { rim: "flux-wall" } as const;
const sides = (n: number): WindingOptions => ({ go: `coil${n}-go`, back: `coil${n}-return`, turns: 90 });

async function team32(): Promise<object> {
  const rise = (t: number): number => t < 0.05 ? (1 - Math.cos(20 * Math.PI * t)) / 2 : 1;
  const [first, second] = [Math.sin, Math.cos].map((wave, n) => (
    { ...sides(n + 1), resistance: 11.42, voltage: (t: number) => 14.5 * rise(t) * wave(20 * Math.PI * t) }
  ));
  const run = await solve(
    {
      mesh,
      depth: 2.4e-3,
      regions: { iron: preset("team32-rolling") },
      windings: { first, second },
      boundaries,
    },
    { study: "transient", end: 0.2, step: 5e-4, integrator: "euler", probes: { joint: [1e-4, 0.0695] } },
  );
  return {
    currents: ["first", "second"].map((name) => [...run.current(name).slice(1)]),
    iterations: run.meanIterations,
  };
}

async function linearStatic(): Promise<object> {
  const field = await solve({
    mesh,
    regions: { iron: linear({ muR: 1000 }) },
    windings: { first: { ...sides(1), current: 1 } },
    boundaries,
  });
  return { linkage: field.linkage("first"), unknowns: field.unknowns };
}

const results = await (Deno.args[0] === "team32" ? team32 : linearStatic)();
console.log(JSON.stringify({ ...results, kilobytes: peakKilobytes() }));

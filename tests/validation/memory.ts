/** Peak memory, each figure from a process of its own. */
import { fileURLToPath } from "node:url";
import { createMesh, linear, MU0, preset, rectangle, solve } from "../../mod.ts";
import { peakKilobytes, runForJson } from "../../bench/support.ts";
import { ringCore } from "../support/devices.ts";
import { atMost, near } from "./check.ts";

const JOBS = {
  async million() {
    const mesh = createMesh({ bar: rectangle({ x: [0, 1], y: [0, 1], size: 1.135e-3 }) });
    const field = await solve({
      mesh,
      regions: { bar: linear({ muR: 1 }) },
      windings: { bar: { go: "bar", current: 1 } },
    });
    return { unknowns: field.unknowns, linkage: field.linkage("bar") };
  },

  async transient(steps) {
    const problem = ringCore(preset("FeSi"), { current: (t) => Math.sin(t) }, { refinement: 2 });
    const run = await solve(problem, { study: "transient", end: steps / 20, step: 0.05 });
    return { unknowns: run.unknowns };
  },
};

const inProcess = (...args) =>
  runForJson(Deno.execPath(), ["run", "--quiet", "-A", fileURLToPath(import.meta.url), ...args]);

if (import.meta.main) {
  console.log(
    JSON.stringify({ ...await JOBS[Deno.args[0]](Number(Deno.args[1])), kilobytes: peakKilobytes() }),
  );
}

export const MEMORY_CASES = {
  async "million-unknowns"() {
    const { unknowns, linkage, kilobytes } = await inProcess("million");
    return [
      near("unknowns", 1.01e6, unknowns, 0.01),
      near("linkage of a square bar, from its series (Wb)", 0.0351442537 * MU0, linkage, 1e-5),
      atMost("peak memory, with the meshing (MB)", kilobytes / 1e3, 2000),
    ];
  },

  async "transient-memory"() {
    const [short, long] = [await inProcess("transient", "1000"), await inProcess("transient", "10000")];
    return [
      near(
        "peak memory after 10 000 steps, against 1000 (MB)",
        short.kilobytes / 1e3,
        long.kilobytes / 1e3,
        0.1,
      ),
    ];
  },
};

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

  /** The bytes that are alive after a collection, at two steps of a run. */
  async transient(keep) {
    const alive = [],
      current = (t) => {
        if (t === 500 || t === 2500) {
          for (let round = 0; round < 3; round++) globalThis.gc();
          alive.push(Deno.memoryUsage().heapUsed + Deno.memoryUsage().external);
        }
        return Math.sin(t / 20);
      };
    await solve(ringCore(preset("FeSi"), { current }, { refinement: 2 }), {
      study: "transient",
      end: 2500,
      step: 1,
      keep: keep === "keep",
    });
    return { growth: (alive[1] - alive[0]) / 2000 };
  },
};

const inProcess = (...args) =>
  runForJson(Deno.execPath(), [
    "run",
    "--quiet",
    "-A",
    "--v8-flags=--expose-gc",
    fileURLToPath(import.meta.url),
    ...args,
  ]);

if (import.meta.main) {
  console.log(
    JSON.stringify({ ...await JOBS[Deno.args[0]](Deno.args[1]), kilobytes: peakKilobytes() }),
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
    const [lean, full] = [await inProcess("transient"), await inProcess("transient", "keep")];
    return [
      atMost("bytes that a step adds", lean.growth, 300),
      atMost("the same, as a share of what it adds if fields are kept", lean.growth / full.growth, 0.01),
    ];
  },
};

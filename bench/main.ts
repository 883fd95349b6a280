/** `deno task bench [name…]`: times the project beside its peers. */
import { runInTerminal } from "../cli/terminal.ts";
import { readChoice } from "../lib/numerics/arguments.ts";
import { blockToText, type Table } from "../lib/plot/table.ts";
import { compression } from "./compression.ts";
import { millionUnknowns, team32 } from "./fields.ts";
import { jilesAthertonFit, preisachFit } from "./fit.ts";
import { kernelStart } from "./kernel.ts";
import { preisachThroughput } from "./preisach.ts";
import { dualMesh, probeScan } from "./reduced.ts";
import { sweepScaling } from "./sweep.ts";
import { millionEdges, team7 } from "./volumes.ts";
import { captureReading } from "./read.ts";

const BENCHMARKS: Record<string, () => Promise<Table>> = {
  fit: jilesAthertonFit,
  "preisach-fit": preisachFit,
  preisach: preisachThroughput,
  kernel: kernelStart,
  read: captureReading,
  team32,
  million: millionUnknowns,
  team7,
  "million-edges": millionEdges,
  "dual-mesh": dualMesh,
  "probe-scan": probeScan,
  compression,
  sweep: sweepScaling,
};

await runInTerminal(async () => {
  const known = Object.keys(BENCHMARKS),
    names = Deno.args.map((name) => readChoice(name, known, "bench: the name"));
  for (const name of names.length > 0 ? names : known) {
    console.log(`${blockToText(await BENCHMARKS[name]())}\n`);
  }
});

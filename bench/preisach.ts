import { tabulate } from "../lib/numerics/arrays.ts";
import { formatNumber } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { preisach, seededRandom, simulate } from "../mod.ts";
import { medianOf, seconds } from "./support.ts";

const SAMPLES = 4e6, REACH = 200;

/** The textbook way, as a yardstick: visit every relay at every sample. */
function relayGrid(count: number, h: Float64Array): number {
  const nodes = tabulate(count, (i) => REACH * (2 * i / (count - 1) - 1)),
    states = new Float64Array(count * (count + 1) / 2);
  let total = 0;
  for (const field of h) {
    for (let i = 0, at = 0; i < count; i++) {
      for (let j = 0; j <= i; j++, at++) {
        total += states[at] = field >= nodes[i] ? 1 : field <= nodes[j] ? -1 : states[at];
      }
    }
  }
  return total;
}

/** Times the whole of `simulate`, with its checks and copies. */
export async function preisachThroughput(): Promise<Table> {
  const random = seededRandom(1), rows: string[][] = [];
  const smooth = tabulate(SAMPLES, (i) => 0.6 * REACH * (Math.sin(i / 160) + 0.6 * Math.sin(i / 23)));
  const noise = tabulate(SAMPLES, () => random.uniform(-REACH, REACH));
  for (const count of [32, 128, 512, 2048]) {
    const nodes = Array.from({ length: count }, (_, i) => REACH * (2 * i / (count - 1) - 1));
    const values = nodes.map((up, i) =>
      nodes.slice(0, i + 1).map((down) => (Math.tanh(up / 80) - Math.tanh(down / 80)) ** 2 / 2)
    );
    const model = preisach({ everett: { nodes, values } }), rates: number[] = [];
    for (const h of [smooth, noise]) {
      rates.push(SAMPLES / await medianOf(5, () => seconds(() => simulate(model, { h }))));
    }
    const few = smooth.subarray(0, Math.ceil(2e8 / count ** 2)),
      yardstick = few.length / await seconds(() => relayGrid(count, few));
    rows.push([
      `${count} × ${count}`,
      ...[rates[0] / 1e6, rates[1] / 1e6, rates[0] / yardstick].map((value) => formatNumber(value, 3)),
    ]);
  }
  return {
    title: "Scalar Preisach, million samples a second",
    header: ["grid", "two sines", "white noise", "times a relay grid"],
    rows,
  };
}

import { formatNumber } from "../lib/numerics/text.ts";
import type { Table } from "../lib/plot/table.ts";
import { PYTHON, runCold, runForJson } from "./support.ts";

const NUMPY =
  "import numpy, sys, time; t = time.perf_counter(); numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1); " +
  "print(time.perf_counter() - t)";

/** A synthetic oscilloscope record. */
function writeCapture(path: string, rows: number): void {
  Deno.writeTextFileSync(path, "Time (s),Voltage (V),Current (A)\n");
  for (let first = 0; first < rows; first += 1e5) {
    const lines = Array.from({ length: 1e5 }, (_, n) => {
      const i = first + n, angle = i / 1591.7;
      return `${(i * 1e-8).toExponential(8)},${(12 * Math.cos(angle)).toFixed(5)},${
        (0.2 * Math.sin(angle + 0.3)).toFixed(6)
      }\n`;
    });
    Deno.writeTextFileSync(path, lines.join(""), { append: true });
  }
}

/** NumPy only parses the numbers. Ours also finds the period and averages the cycles. */
export async function captureReading(): Promise<Table> {
  const path = Deno.makeTempFileSync({ suffix: ".csv" }), rows: string[][] = [];
  try {
    for (const count of [1e6, 3e6, 1e7]) {
      writeCapture(path, count);
      const ours = await runCold<{ seconds: number; kilobytes: number }>("read_once.ts", path);
      const peer = await runForJson<number>(PYTHON, ["-c", NUMPY, path]);
      rows.push(
        [count / 1e6, Deno.statSync(path).size / 1e6, ours.seconds, ours.seconds / peer, ours.kilobytes / 1e3]
          .map((value) => formatNumber(value, 3)),
      );
    }
  } finally {
    Deno.removeSync(path);
  }
  return {
    title: "From a capture to its loop",
    header: ["million rows", "file (MB)", "seconds", "times numpy.loadtxt", "peak memory (MB)"],
    rows,
  };
}

import { assert, assertAlmostEquals, assertRejects } from "@std/assert";
import { InputError, seededRandom } from "../../mod.ts";
import { assertClose } from "../support/checks.ts";
import { lines, reading } from "../support/files.ts";

const CORE = { turns: { primary: 20, secondary: 50 }, area: "1 cm^2", length: 0.1 };
const INTERVAL = 1e-6, FREQUENCY = 2345.6, OMEGA = 2 * Math.PI * FREQUENCY;

/** B = 0.3·sin ωt with H = 80·sin(ωt + 0.4) plus a third harmonic, which adds no loss. */
const LOSS = Math.PI * 0.3 * 80 * Math.sin(0.4);

/** Rows of time, voltage and current, with offsets, drift and noise. */
function record(cycles, noise = 0.01) {
  const random = seededRandom(1),
    count = Math.round(cycles / FREQUENCY / INTERVAL),
    volts = 50e-4 * 0.3 * OMEGA;
  return Array.from({ length: count }, (_, i) => {
    const angle = OMEGA * i * INTERVAL + 1, h = 80 * Math.sin(angle + 0.4) - 15 * Math.sin(3 * angle);
    const flaw = noise * (3 + 2 * i / count + random.normal());
    return [
      i * INTERVAL - 1e-3,
      volts * (Math.cos(angle) + flaw),
      (h + 80 * noise * (5 + random.normal())) * 0.1 / 20,
    ];
  });
}

function assertRecovered([loop, ...others], tolerance = 5e-3) {
  assert(others.length === 0);
  assertClose(loop.frequency, FREQUENCY, tolerance / 5);
  assertClose(loop.loss, LOSS, tolerance);
  assertClose(loop.bPeak, 0.3, tolerance);
  assertAlmostEquals(Math.max(...loop.h), -Math.min(...loop.h), 2);
}

Deno.test("a capture becomes a loop: the period is found, offset and drift go, and the cycles are averaged", async () => {
  const header = ["Time (s)", "Voltage (V)", "Current (A)"];
  for (const cycles of [7.3, 60.5]) assertRecovered(await reading(lines([header, ...record(cycles)]), CORE));
  assertRecovered(await reading(lines([header, ...record(1.4, 0.001)]), CORE));
  assertRecovered(await reading(lines([header, ...record(1, 0)]), CORE));
  assertRecovered(await reading(lines([header, ...record(5).map(([t, v, i]) => [t, -v, i])]), CORE));
});

Deno.test("oscilloscope and logger layouts give the same loop", async () => {
  const rows = record(6.2), channels = { ...CORE, voltage: "CH1", current: "CH2", shunt: "0.5 ohm" };
  const onShunt = rows.map(([t, v, i]) => [t, v, i / 2]),
    clock = (t) => `2026-03-01 10:59:${(30 + t).toFixed(6)}`;
  for (
    const [table, options] of [
      [[["x-axis", "CH1", "CH2"], ["second", "Volt", "Volt"], ...onShunt], channels],
      [[
        ["X", "CH1", "CH2", "Start", "Increment", ""],
        ["Sequence", "Volt", "Volt", -1e-3, INTERVAL],
        ...onShunt.map((row, n) => row.with(0, n)),
      ], channels],
      [[
        ["Model", "synthetic"],
        ["Sample Interval", INTERVAL],
        ["Record Length", rows.length],
        ["CH1", "CH2"],
        ...onShunt.map((row) => row.slice(1)),
      ], channels],
      [[["Sample rate: 1 MS/s"], ["u (V)", "i (mA)"], ...rows.map(([, v, i]) => [v, 1000 * i])], CORE],
      [[
        ["Time", "Channel A", "Channel B"],
        ["(ms)", "(V)", "(mV)"],
        [],
        ...onShunt.map(([t, v, i]) => [1000 * t, v, 1000 * i]),
      ], { ...channels, voltage: "Channel A", current: "Channel B" }],
      [[["Time", "Voltage (V)", "Current (A)"], ...rows.map(([t, v, i]) => [clock(t), v, i])], CORE],
      [[["v", "i"], ...rows.map((row) => row.slice(1))], { ...CORE, interval: "1 µs" }],
    ]
  ) assertRecovered(await reading(lines(table), options));
});

Deno.test("a probe's delay is undone, and a bias can be kept", async () => {
  const rows = record(6, 0),
    late = [["t", "v", "i"], ...rows.slice(8).map(([t, v], n) => [t, v, rows[n][2] + 0.1])];
  assertRecovered(await reading(lines(late), { ...CORE, delay: "8 µs" }));
  const [{ h }] = await reading(lines(late), { ...CORE, bias: true });
  assertClose((Math.max(...h) + Math.min(...h)) / 2, 20, 1e-3);
});

Deno.test("a capture says what it lacks", async () => {
  const rows = record(3), named = (header, data = rows) => lines([header, ...data]);
  await assertRejects(() => reading(named(["t", "v", "i"]), { turns: 5 }), InputError, "{ area, length }");
  await assertRejects(() => reading(named(["t", "CH1", "CH2"]), CORE), InputError, "{ voltage, current }");
  await assertRejects(
    () => reading(named(["t", "CH1", "CH2"]), { ...CORE, current: "CH2" }),
    InputError,
    "{ shunt }",
  );
  await assertRejects(() => reading(named(["t", "v", "i"], record(0.7)), CORE), InputError, "no period");
  await assertRejects(
    () => reading(named(["t", "v", "i"], rows.toReversed()), CORE),
    InputError,
    "runs backwards",
  );
});

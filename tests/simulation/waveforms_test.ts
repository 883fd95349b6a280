import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { harmonicAmplitudes } from "../../lib/numerics/fourier.ts";
import { turningPoints } from "../../lib/numerics/arrays.ts";
import { decay, harmonics, InputError, pwm, reversalCurves, rotation, sine, triangle } from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";

const slopes = ({ t, values }) =>
  values.subarray(1).map((value, i) => (value - values[i]) / (t[i + 1] - t[i]));
const extremes = ({ values }) => turningPoints(values).map((i) => values[i]);

Deno.test("a sine has its peak, bias, phase and time", () => {
  const { t, values } = sine({ peak: 2, bias: 1, phase: "90°", frequency: 50, samples: 4 });
  assertAllClose(values, [3, 1, -1, 1, 3], 1e-15);
  assertAllClose(t, [0, 0.005, 0.01, 0.015, 0.02], 1e-15);
});

Deno.test("a triangle reaches its corners between samples", () => {
  const wave = triangle({ peak: 1, duty: 0.23, samples: 10, cycles: 2 });
  assertAllClose(extremes(wave), [0, 1, -1, 1, -1, 0], 1e-12);
  assert(slopes(wave).every((slope) => Math.abs(slope - (slope > 0 ? 2 / 0.23 : -2 / 0.77)) < 1e-9));
});

Deno.test("harmonics have the amplitudes that were asked for", () => {
  const { t, values } = harmonics({ peak: 2, bias: 0.5, overtones: [{ order: 3, ratio: 0.25, phase: 1 }] });
  assertAllClose(harmonicAmplitudes(t, values).slice(0, 5), [0.5, 2, 0, 0.5, 0], 1e-4);
  assertThrows(
    () => harmonics({ peak: 1, overtones: [{ order: 900, ratio: 1 }] }),
    InputError,
    "more samples",
  );
});

Deno.test("PWM flux has two or three slopes, closes, and follows a sine", () => {
  for (const levels of [2, 3]) {
    const wave = pwm({ peak: 1.2, pulses: 51, levels }), steepest = Math.max(...slopes(wave));
    assertEquals(
      new Set(Array.from(slopes(wave), (slope) => Math.round(1e4 * slope / steepest) + 0)).size,
      levels,
    );
    assertClose(Math.max(...wave.values), 1.2, 1e-9);
    assertAlmostEquals(wave.values.at(-1), 0, 1e-12);
    assertClose(harmonicAmplitudes(wave.t, wave.values)[1], 1.2, 0.05);
    assertEquals(extremes(wave).length > 50, levels === 2);
  }
});

Deno.test("a decay starts at its peak and falls as asked", () => {
  const tips = extremes(decay({ peak: 8, cycles: 4, ratio: 0.5 })).filter((value) => value > 1e-9);
  assertClose(tips[0], 8, 1e-12);
  assertClose(tips[3] / tips[2], 0.5, 1e-9);
  assertAlmostEquals(decay({ peak: 8 }).values.at(-1), 0, 1e-12);
});

Deno.test("reversal curves go down in even steps and return to the peak", () => {
  assertAllClose(extremes(reversalCurves({ peak: 100, curves: 4 })), [
    100,
    50,
    100,
    0,
    100,
    -50,
    100,
    -100,
    100,
  ], 1e-12);
});

Deno.test("a rotation traces its ellipse anticlockwise", () => {
  const { x, y } = rotation({ peak: 2, ratio: 0.5, angle: "90 deg", samples: 4 }).values;
  assertAllClose([...x, ...y], [0, -1, 0, 1, 0, 2, 0, -2, 0, 2], 1e-15);
});

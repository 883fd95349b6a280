/** The updates that field solvers ask for, against the exact ones. */
import { assert } from "@std/assert";
import {
  anisotropic,
  createStep,
  fit,
  jilesAtherton,
  preset,
  presets,
  score,
  steadyLoop,
} from "../../mod.ts";
import { stacked } from "../../lib/materials/stack.ts";
import { assertAllClose, assertClose, between, fc, forAll, histories } from "../support/checks.ts";
import { quietly } from "../support/environment.ts";
import { gaussian, playSteel } from "../support/models.ts";

/** Each step's output and tangent. `inspect` may try other inputs before a step is committed. */
function follow(material, options, points, inspect = () => {}) {
  const law = material.law({ dimension: points[0].length, ...options }),
    step = createStep(points[0].length, law.stateSize);
  const at = (
    input,
  ) => (step.input.set(input), law.update(step), { output: [...step.output], tangent: [...step.tangent] });
  return points.map((point) => {
    inspect(at, point);
    const result = at(point);
    step.committed.set(step.trial);
    return result;
  });
}

const ellipse = (peak, ratio) =>
  Array.from(
    { length: 400 },
    (_, n) =>
      [Math.sin((n + 1) / 32), ratio * Math.min(1, n / 32) * Math.cos((n + 1) / 32)].map((value) =>
        peak * value
      ),
  );
const outputs = (...args) => follow(...args).flatMap(({ output }) => output);

Deno.test("the quick Jiles-Atherton update follows the exact one, into deep saturation and across a jump", () => {
  for (const model of [...presets(), jilesAtherton({ ms: 1e6, a: 30, k: 20, c: 0.1, alpha: 2e-4 })]) {
    for (
      const [input, peak, ratio, share] of [
        ["b", 1.2, 0, 2e-3],
        ["b", 0.2, 0.5, 2e-3],
        ["b", 1.2, 0.6, 0.01],
        ["b", 2.5, 0.1, 2e-3],
        ["h", model.typicalField, 0.3, 0.01],
      ]
    ) {
      if (!model.name && ratio > 0) continue;
      const path = ellipse(peak, ratio);
      assertAllClose(
        outputs(model, { input, quick: true }, path),
        outputs(model, { input, tolerance: 1e-7 }, path),
        share,
        `${model.name} ${input} ${peak}`,
      );
    }
  }
});

Deno.test("quick tangents match differences, and earlier trials leave no trace, on random histories", () => {
  const materials = [preset("team32"), preset("M330-50A"), stacked(preset("FeSi"), 0.9), playSteel];
  forAll(
    fc.tuple(fc.constantFrom(...materials), histories(1.3, 2, 6), between(0, 6.3)),
    ([material, points, angle]) => {
      const options = { input: "b", quick: true }, direction = [Math.cos(angle), Math.sin(angle)];
      const moved = (point, by) => point.map((value, i) => value + by * direction[i]);
      const tried = outputs(material, options, points, (at, point) => {
        const [behind, { output, tangent }, ahead] = [-1e-5, 0, 1e-5].map((by) => at(moved(point, by)));
        for (const i of [0, 1]) {
          const slopes = [(ahead.output[i] - output[i]) / 1e-5, (output[i] - behind.output[i]) / 1e-5];
          const error = tangent[2 * i] * direction[0] + tangent[2 * i + 1] * direction[1] -
            (slopes[0] + slopes[1]) / 2;
          assert(
            Math.abs(error) <= 1e-3 * Math.hypot(...tangent) + Math.abs(slopes[0] - slopes[1]),
            `${error} against ${tangent}`,
          );
        }
      });
      assertAllClose(tried, outputs(material, options, points), 1e-6);
    },
    100,
  );
});

const loopsOf = (material) =>
  [40, 70, 120, 250, 500].map((hPeak) => steadyLoop(material, { hPeak, samples: 200 }));

Deno.test("the quick Preisach model of B is the scalar one along a line, with a slope that stays positive", async () => {
  const { model } = await quietly(() => fit("preisach", loopsOf(preset("FeSi")), { input: "b" }));
  forAll(histories(1.2, 1), (points) => {
    const results = follow(model, { input: "b", quick: true }, points.map(([b]) => [0.6 * b, 0.8 * b]));
    const scalar = outputs(model, { input: "b" }, points);
    results.forEach(({ output, tangent: [xx, xy, yx, yy] }, n) => {
      assert(Math.abs(output[0] / 0.6 - scalar[n]) < 3, `${output[0] / 0.6} against ${scalar[n]} A/m`);
      assert(0.36 * xx + 0.48 * (xy + yx) + 0.64 * yy > 0);
    });
  });
});

Deno.test("one model for each axis follows each along its axis, and any kind can be fitted so", async () => {
  const sheet = anisotropic({ x: playSteel, y: gaussian }), line = ellipse(1, 0);
  assertAllClose(outputs(sheet, { input: "b" }, line), outputs(playSteel, { input: "b" }, line), 1e-12);
  const turned = line.map(([b]) => [0, b]);
  assertAllClose(outputs(sheet, { input: "b" }, turned), outputs(gaussian, { input: "b" }, turned), 1e-12);
  const loops = { x: loopsOf(preset("FeSi")), y: loopsOf(playSteel) },
    result = await quietly(() => fit("preisach", loops));
  assert(result.model.kind === "anisotropic" && result.errorH < 0.02);
  assertClose(steadyLoop(result.model, { bPeak: loops.x[3].bPeak }).loss, loops.x[3].loss, 0.02);
  assert(score(result.model, loops).errorH < 0.02);
});

Deno.test("the quick Jiles-Atherton update in 3D follows the exact one, and its tangent matches differences", () => {
  const knot = (peak) =>
    Array.from(
      { length: 300 },
      (_, n) => [1, 0.6, 1.7].map((rate, i) => peak * [0.8, 0.5, 0.3][i] * Math.sin(rate * (n + 1) / 25)),
    );
  for (const [input, peak] of [["b", 1.5], ["h", 400]]) {
    for (const model of [preset("M330-50A"), preset("FeSi")]) {
      assertAllClose(
        outputs(model, { input, quick: true }, knot(peak)),
        outputs(model, { input }, knot(peak)),
        0.01,
        input,
      );
    }
    forAll(histories(peak / 1.5, 3, 5), (points) => {
      follow(
        preset("M330-50A"),
        { input, quick: true },
        points.map((point, n) => point.map((value) => value + 1e-2 * peak * (n + 1))),
        (at, point) => {
          const shift = 1e-5 * peak,
            slopes = [0, 1, 2].map((j) =>
              [1, -1].map((sign) => at(point.with(j, point[j] + sign * shift)).output)
            );
          assertAllClose(
            at(point).tangent,
            [0, 1, 2].flatMap((i) => slopes.map(([above, below]) => (above[i] - below[i]) / (2 * shift))),
            0.02,
          );
        },
      );
    }, 15);
  }
});

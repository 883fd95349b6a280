import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  createStep,
  customMaterial,
  InputError,
  jilesAtherton,
  MU0,
  preset,
  simulate,
  steadyLoop,
} from "../../mod.ts";
import { assertAllClose, assertClose, forAll, histories } from "../support/checks.ts";
import { MODELS } from "../support/models.ts";

const DT = 1e-3;

/** The outputs along a history, committing each step. `inspect` sees each step before it is committed. */
function drive(model, input, points, inspect = () => {}) {
  const dimension = points[0].length,
    law = model.law({ dimension, input }),
    step = createStep(dimension, law.stateSize);
  step.dt = DT;
  return points.map((point) => {
    step.input.set(point);
    law.update(step);
    const output = Array.from(step.output), trial = step.trial.slice();
    inspect(law, step);
    step.committed.set(trial);
    return output;
  });
}

/** The tangent must match central differences, or lie between the one-sided ones at a kink. */
function checkTangent(law, step) {
  const size = step.input.length,
    input = step.input.slice(),
    base = step.output.slice(),
    tangent = step.tangent.slice();
  const scale = Math.max(...tangent.map(Math.abs)), shift = 2e-6 * Math.max(...input.map(Math.abs), 1e-3);
  for (let j = 0; j < size; j++) {
    const slopes = [shift, -shift].map((change) => {
      step.input.set(input.with(j, input[j] + change));
      law.update(step);
      return step.output.map((value, i) => (value - base[i]) / change);
    });
    for (let i = 0; i < size; i++) {
      const [ahead, behind] = [slopes[0][i], slopes[1][i]];
      assertAlmostEquals(
        tangent[i * size + j],
        (ahead + behind) / 2,
        2e-3 * scale + Math.abs(ahead - behind) / 2,
      );
    }
  }
}

for (const [name, [given, dimensions]] of Object.entries(MODELS)) {
  for (const dimension of dimensions) {
    const walks = histories(300, dimension), runs = dimension === 1 ? 40 : 15;

    Deno.test(`${name} in ${dimension}D: B-driven inverts H-driven`, () => {
      // Between two samples a vector path cannot be straight in both H and B, so the model is told which.
      const model = given.kind === "jiles-atherton" && dimension > 1
        ? jilesAtherton({ ...given.parameters, path: "h" })
        : given;
      forAll(
        walks,
        (h) => assertAllClose(drive(model, "b", drive(model, "h", h)).flat(), h.flat(), 2e-4),
        runs,
      );
    });

    Deno.test(`${name} in ${dimension}D: tangents match differences, for either input`, () => {
      forAll(walks, (h) => drive(given, "b", drive(given, "h", h, checkTangent), checkTangent), runs);
    });

    Deno.test(`${name} in ${dimension}D: a trial leaves no trace, and stays within its slice`, () => {
      forAll(walks, (h) => {
        const law = given.law({ dimension, input: "h" }),
          { stateSize } = law,
          step = createStep(dimension, 3 * stateSize);
        Object.assign(step, { offset: stateSize, dt: DT });
        const outputs = h.map((point) => {
          const before = step.committed.slice();
          for (const input of [point.map((value) => -1.7 * value), point]) {
            step.input.set(input);
            law.update(step);
          }
          assertEquals(step.committed, before);
          assert(step.trial.every((value, i) => value === 0 || Math.floor(i / stateSize) === 1));
          [step.committed, step.trial] = [step.trial, step.committed];
          return Array.from(step.output);
        });
        assertEquals(outputs, drive(given, "h", h));
      }, 5);
    });

    if (given.rateDependent) continue;
    Deno.test(`${name} in ${dimension}D: the slope is never negative`, () => {
      forAll(walks, (h) => {
        const b = drive(
          given,
          "h",
          h,
          (_, { tangent }) => assert(tangent.every((value, k) => k % (dimension + 1) || value > 0)),
        );
        for (let n = 1; n < h.length; n++) {
          assert(
            h[n].reduce((work, value, i) => work + (value - h[n - 1][i]) * (b[n][i] - b[n - 1][i]), 0) >= 0,
          );
        }
      }, runs);
    });
  }
}

Deno.test("a model cannot be changed", () => {
  const model = preset("team32");
  assertThrows(() => model.parameters.ms[0] = 1, TypeError);
  assertThrows(() => model.kind = "other", TypeError);
});

Deno.test("a user's own law gets its inverse, its tangent and its memory", () => {
  const backlash = customMaterial({
    input: "h",
    memory: 1,
    respond({ input, output, memory }) {
      input.forEach((h, i) => {
        memory[i] = Math.min(h + 30, Math.max(h - 30, memory[i]));
        output[i] = MU0 * h + 1.5 * Math.tanh(memory[i] / 100);
      });
    },
  });
  const loop = steadyLoop(backlash, { bPeak: 1.2 });
  assertClose(loop.loss, 4 * 30 * (1.2 - MU0 * loop.hPeak), 1e-4);
  forAll(
    histories(200, 2),
    (h) => assertAllClose(drive(backlash, "b", drive(backlash, "h", h, checkTangent)).flat(), h.flat(), 1e-6),
    10,
  );
  assertThrows(
    () => simulate(customMaterial({ input: "h", respond() {} }), { h: [1] }),
    InputError,
    "finite number",
  );
});

import { assert, assertThrows } from "@std/assert";
import { InputError, jilesAtherton, MU0, preset, rotation, simulate, steadyLoop } from "../../mod.ts";
import { assertAllClose, assertClose, forAll, histories } from "../support/checks.ts";

const steel = preset("M330-50A");

/** The same path with each step cut into parts. */
const refine = (points, parts) =>
  points.flatMap((point, n) =>
    Array.from(
      { length: parts },
      (_, k) => point.map((value, i) => value + ((points[n - 1]?.[i] ?? 0) - value) * (1 - (k + 1) / parts)),
    )
  );

Deno.test("the result does not depend on the sampling", () => {
  const old = jilesAtherton({ ...preset("FeSi").parameters, form: "1986" });
  for (const [input, output, peak] of [["h", "b", 2000], ["b", "h", 1.6]]) {
    for (const model of [steel, old]) {
      forAll(histories(peak, 1), (points) => {
        const [coarse, fine] = [1, 37].map((parts) =>
          simulate(model, { [input]: refine(points, parts).flat() })[output]
        );
        assertAllClose(coarse, fine.filter((_, i) => i % 37 === 36), 1e-6);
      }, 15);
    }
    forAll(histories(peak / 1.5, 2), (points) => {
      const [coarse, fine] = [1, 37].map((parts) =>
        simulate(steel, { [input]: refine(points, parts) })[output].y
      );
      assertAllClose(coarse, fine.filter((_, i) => i % 37 === 36), 1e-5);
    }, 10);
  }
});

Deno.test("a step across a hundred million pinning lengths is as good as many", () => {
  assertAllClose(
    simulate(steel, { h: [5e9, 0, -40] }).b.slice(1),
    simulate(steel, { h: [2e4, 0, -40] }).b.slice(1),
    1e-7,
  );
  assertAllClose(
    simulate(steel, { b: [1e3, 0] }).h.slice(1),
    simulate(steel, { b: [1.7, 0] }).h.slice(1),
    1e-6,
  );
});

Deno.test("the 1986 form follows its equations, integrated here by small explicit steps", () => {
  const { ms, a, k, c, alpha } = preset("FeSi").parameters, corners = [600, -150, 90], expected = [];
  const anhysteretic = (field) =>
    Math.abs(field) < 1e-3 ? ms * field / (3 * a) : ms * (1 / Math.tanh(field / a) - a / field);
  let h = 0, irreversible = 0, m = 0;
  for (const corner of corners) {
    const dh = (corner - h) / 3e5, sign = Math.sign(dh);
    for (let n = 0; n < 3e5; n++) {
      const lag = anhysteretic(h + alpha * m) - irreversible;
      if (sign * lag > 0) irreversible += dh * lag / (sign * k - alpha * lag);
      h += dh;
      for (let pass = 0; pass < 4; pass++) m = (1 - c) * irreversible + c * anhysteretic(h + alpha * m);
    }
    expected.push(MU0 * (h + m));
  }
  assertAllClose(
    simulate(jilesAtherton({ ms, a, k, c, alpha, form: "1986" }), { h: corners }).b,
    expected,
    1e-4,
  );
});

Deno.test("along any fixed direction the vector model is the scalar one, also through a jump", () => {
  for (const model of [steel, jilesAtherton({ ms: 1e6, a: 30, k: 20, c: 0.1, alpha: 2e-4 })]) {
    forAll(histories(400, 1), (points) => {
      const { b } = simulate(model, { h: points.map(([h]) => [2 * h / 7, -3 * h / 7, 6 * h / 7]) });
      assertAllClose(b.z.map((value) => 7 * value / 6), simulate(model, { h: points.flat() }).b, 1e-5);
    }, 10);
  }
});

Deno.test("along each principal direction the anisotropic model is that direction's scalar one", () => {
  const h = [900, -300, 120], none = [0, 0, 0];
  assertAllClose(
    simulate(preset("team32"), { h: { x: h, y: none } }).b.x,
    simulate(preset("team32-rolling"), { h }).b,
    1e-6,
  );
  assertAllClose(
    simulate(preset("team32"), { h: { x: none, y: h } }).b.y,
    simulate(preset("team32-transverse"), { h }).b,
    1e-6,
  );
});

Deno.test("with paths straight in each input, the two vector drives agree at second order in the step", () => {
  const [coarse, fine] = [100, 200].map((samples) => {
    const forward = simulate(steel, { h: rotation({ peak: 150, ratio: 0.6, cycles: 2, ramp: 1, samples }) });
    const back = simulate(steel, { b: forward.b });
    return Math.max(...back.h.x.map((value, i) => Math.abs(value - forward.h.x[i])));
  });
  assert(coarse / fine > 3.3 && fine < 0.005 * 150, `${coarse} then ${fine}`);
});

Deno.test("a small biased loop creeps to the state that thousands of cycles reach", () => {
  const h = Array.from({ length: 8000 }, (_, i) => i % 2 ? 58 : 62);
  assertClose(
    steadyLoop(preset("FeSi"), { hPeak: 2, bias: 60 }).bPeak,
    simulate(preset("FeSi"), { h }).b.at(-2),
    1e-5,
  );
});

Deno.test("what the model cannot do is refused", () => {
  const old = jilesAtherton({ ...steel.parameters, form: "1986" });
  assertThrows(() => simulate(old, { h: [[1, 1]] }), InputError, "scalar only");
  assertThrows(() => simulate(preset("team32"), { h: [[1, 1, 1]] }), InputError, "Add one for z");
  assertThrows(() => jilesAtherton({ ...steel.parameters, c: 0.9 }), InputError, "initial permeability");
});

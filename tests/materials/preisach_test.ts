import { assert, assertAlmostEquals, assertThrows } from "@std/assert";
import { decay, InputError, MU0, preisach, rayleigh, rotation, simulate, steadyLoop } from "../../mod.ts";
import { assertAllClose, assertClose, between, fc, forAll, histories } from "../support/checks.ts";
import { gaussian, MODELS } from "../support/models.ts";

const ofB = MODELS["Preisach of B"][0];

for (const [model, input, output, peak] of [[gaussian, "h", "b", 150], [ofB, "b", "h", 1.8]]) {
  const response = (points) => simulate(model, { [input]: points })[output];
  const cases = fc.tuple(
    histories(peak, 1),
    histories(peak, 1),
    between(-peak, peak),
    between(-peak, peak),
    fc.array(between(0, 1)),
  );

  Deno.test(`with ${input.toUpperCase()} as input, passing an extreme wipes out the loops inside it`, () => {
    forAll(cases, ([before, after, from, to, shares]) => {
      const detour = shares.map((share) => from + share * (to - from));
      const [plain, wiggled] = [[], detour].map((inner) =>
        response([...before.flat(), from, to, ...inner, from, to, ...after.flat()])
      );
      const direct = response([...before.flat(), from, to, from, to, ...after.flat()]);
      assertAllClose(wiggled.slice(-after.length), plain.slice(-after.length), 1e-12);
      assertAllClose(plain, direct, 0);
    });
  });

  Deno.test(`with ${input.toUpperCase()} as input, minor loops between the same inputs are congruent`, () => {
    forAll(cases, ([first, second, from, to, [share = 0.3]]) => {
      const middle = from + share * (to - from),
        [left, right] = [first, second].map((before) => {
          const values = response([...before.flat(), from, to, from, middle, to, middle, from]).slice(-5);
          return values.map((value) => value - values[0]);
        });
      left.forEach((value, i) => assertAlmostEquals(value, right[i], 1e-10));
      assertAlmostEquals(left[4], 0, 1e-10);
    });
  });
}

Deno.test("the stack gives what a grid of relays gives", () => {
  const count = 500, side = 500 / count, relays = [];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= i; j++) {
      const up = (i + 0.5) * side - 250, down = (j + 0.5) * side - 250;
      const weight = Math.exp(-0.5 * (((up - down) / 2 - 50) / 20) ** 2 - 0.5 * ((up + down) / 2 / 30) ** 2) /
        (i === j ? 2 : 1);
      relays.push({ up, down, weight, state: -Math.sign(up + down) });
    }
  }
  const total = relays.reduce((sum, { weight }) => sum + weight, 0),
    h = [70, -40, 55, -10, 30, -90, 20, 130, -61];
  const expected = h.map((field) => {
    for (const relay of relays) relay.state = field >= relay.up ? 1 : field <= relay.down ? -1 : relay.state;
    return MU0 *
      (200 * field + 1e6 * relays.reduce((sum, { weight, state }) => sum + weight * state, 0) / total);
  });
  assertAllClose(simulate(gaussian, { h }).b, expected, 2e-4);
});

Deno.test("a constant density is Rayleigh's law, whichever way it is given", () => {
  const nu = 2e-5, nodes = [-50, -20, -3, 10, 50], h = [37, -12, 5, -44, 18], reversible = 300;
  const table = (entry) => ({ nodes, values: nodes.map((up) => nodes.map((down) => entry(up, down))) });
  const everett = (up, down) => nu * (up - down) ** 2 / 2;
  const sources = [{ density: () => nu, limit: 50 }, { everett, limit: 50 }, { density: table(() => nu) }, {
    everett: table(everett),
  }];
  for (const source of sources) {
    assertAllClose(
      simulate(preisach({ ...source, reversible }), { h }).b,
      simulate(rayleigh({ muR: 300, nu }), { h }).b,
      1e-10,
    );
  }
});

Deno.test("a Lorentzian density saturates at ms, and its tabulation meets the tolerance", () => {
  const [usual, fine] = [5e-5, 4e-6].map((tolerance) =>
    preisach({ density: "lorentzian", ms: 1e6, hc: 50, width: 25, tolerance })
  );
  assertClose(simulate(usual, { h: [1e6] }).b[0], MU0 * 2e6, 1e-12);
  const h = decay({ peak: 400, cycles: 5, samples: 97 });
  assertAllClose(simulate(usual, { h }).b, simulate(fine, { h }).b, 2e-4);
});

Deno.test("thousands of nested reversals are all remembered", () => {
  const h = [...Array.from({ length: 3000 }, (_, n) => (-1) ** n * (150 - n / 20)), 100];
  const { b } = simulate(gaussian, { h });
  assertAlmostEquals(b.at(-1), b[1000], 1e-12);
  assertAlmostEquals(b.at(-2), 0, 1e-3);
});

Deno.test("the vector model is the scalar one along any line", () => {
  for (const [model, input, output, peak] of [[gaussian, "h", "b", 300], [ofB, "b", "h", 1.8]]) {
    const { values } = decay({ peak, cycles: 4, samples: 60 });
    const { y } = simulate(model, {
      [input]: {
        x: values.map((v) => 0.6 * v),
        y: values.map((v) => 0.8 * v),
      },
    })[output];
    assertAllClose(y.map((value) => value / 0.8), simulate(model, { [input]: values })[output], 1e-3);
  }
});

Deno.test("Rayleigh's law in a rotating field loses 4π/3·ν·H³", () => {
  const loop = steadyLoop(rayleigh({ muR: 300, nu: 2e-5, limit: 200 }), {
    h: rotation({ peak: 80, samples: 360 }),
    tolerance: 1e-7,
  });
  assertClose(loop.loss, 4 * Math.PI / 3 * 2e-5 * 80 ** 3, 0.01);
  assert(loop.b.x.every((x, i) => Math.abs(Math.hypot(x, loop.b.y[i]) / loop.bPeak - 1) < 1e-3));
});

Deno.test("a table or function that makes no material is refused", () => {
  assertThrows(() => preisach({ density: () => -1, limit: 10 }), InputError, "negative slope");
  assertThrows(() => preisach({ density: () => NaN, limit: 10 }), InputError, "gives NaN at up =");
  assertThrows(() => preisach({ everett: { nodes: [0, 1], values: [[0], [1, 1]] } }), InputError, "is not 0");
  assertThrows(() => preisach({ density: "gauss", ms: 1, hc: 1, width: 1 }), InputError, "gaussian");
});

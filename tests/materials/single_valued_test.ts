import { assert, assertThrows } from "@std/assert";
import { bhTable, brauer, frohlich, InputError, langevin, linear, magnet, MU0, simulate } from "../../mod.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";

const flux = (model, h) => simulate(model, { h: [h] }).b[0];

Deno.test("each law gives its formula", () => {
  assertClose(flux(linear({ muR: 700 }), -3), -2100 * MU0, 1e-14);
  assertClose(flux(frohlich({ ms: 1e6, muR: 1001 }), 1000), MU0 * (1000 + 5e5), 1e-14);
  for (const x of [0.1, 0.124, 0.126, 0.7123, 3.0157, 19.99, 30]) {
    assertClose(
      flux(langevin({ ms: 1e6, a: 50 }), 50 * x),
      MU0 * (50 * x + 1e6 * (1 / Math.tanh(x) - 1 / x)),
      1e-12,
    );
  }
  assertClose(
    simulate(brauer({ k1: 3.8, k2: 2.17, k3: 396.2 }), { b: [1.5] }).h[0],
    (3.8 * Math.exp(2.17 * 2.25) + 396.2) * 1.5,
    1e-14,
  );
  const { b } = simulate(magnet({ remanence: 1.2, muR: 1.05, direction: [0, 2] }), { h: [[1000, -1e5]] });
  assertAllClose([b.x[0], b.y[0]], [1050 * MU0, 1.2 - 1.05e5 * MU0], 1e-14);
});

Deno.test("Brauer's law goes on with the slope of vacuum", () => {
  const { h } = simulate(brauer({ k1: 3.8, k2: 2.17, k3: 396.2 }), { b: [30, 31] });
  assertClose(h[1] - h[0], 1 / MU0, 1e-9);
});

Deno.test("a table passes through its points, rises between them, and tends to the slope of vacuum", () => {
  forAll(fc.array(fc.tuple(between(-1, 4), between(0.001, 0.5)), { minLength: 1, maxLength: 8 }), (steps) => {
    const h = [], b = [];
    for (const [power, rise] of steps) {
      [h[h.length], b[b.length]] = [(h.at(-1) ?? 0) + 10 ** power, (b.at(-1) ?? 0) + rise];
    }
    const table = bhTable({ h, b });
    assertAllClose(simulate(table, { h }).b, b, 1e-12);
    const dense = simulate(table, { h: Array.from({ length: 600 }, (_, i) => 10 ** (i / 60 - 2)) }).b;
    assert(dense.every((value, i) => i === 0 || value > dense[i - 1]));
    assertClose((flux(table, 2e9) - flux(table, 1e9)) / 1e9, MU0, 1e-3);
  });
});

Deno.test("a table that does not rise, or a direction that does not fit, is refused", () => {
  assertThrows(() => bhTable({ h: [1, 2, 3], b: [1, 0.9, 2] }), InputError, "b runs backwards at index 1");
  assertThrows(() => bhTable({ h: [0, 2], b: [1, 2] }), InputError, "through the origin");
  assertThrows(
    () => simulate(magnet({ remanence: 1, direction: [0, 1] }), { h: [0] }),
    InputError,
    "direction",
  );
  assertThrows(() => linear({ mu: 1000 }), InputError, "as muR");
});

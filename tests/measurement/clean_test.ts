import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { clean, forcDiagram, InputError, MU0, plot, preisach, steadyLoop } from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { reversalCurvesOf } from "../support/models.ts";

const model = preisach({ density: "gaussian", ms: 1e6, hc: 50, width: 15, interaction: 20 });
const { h, b, loss } = steadyLoop(model, { hPeak: 400, samples: 400 });

function assertRestored({ loops: [loop] }, share) {
  assertAllClose(loop.h, h, share);
  assertAllClose(loop.b, b, share);
}

Deno.test("each correction undoes its own fault", () => {
  assertRestored(clean({ h, b: b.map((value, i) => value + 0.2 * i / 400) }, { close: true }), 2e-3);
  assertRestored(
    clean({ h: h.map((value) => value + 7), b: b.map((value) => value - 0.1) }, { centre: true }),
    1e-4,
  );
  const sloped = { h, b: b.map((value, i) => value + 300 * MU0 * h[i]) };
  for (const slope of [true, 300]) assertRestored(clean(sloped, { slope }), 1e-6);
  const applied = h.map((value, i) => value + 1e-4 * (b[i] / MU0 - value));
  assertRestored(
    clean({ h: applied, b: b.map((value, i) => value + MU0 * (applied[i] - h[i])) }, { demagnetising: 1e-4 }),
    1e-12,
  );
});

Deno.test("symmetrising removes an even distortion, with or without times", () => {
  const warped = { h: h.map((value, i) => value + 6 * b[i] ** 2), b };
  assertRestored(clean({ ...warped, frequency: 50 }, { symmetrise: true }), 1e-9);
  const [loop] = clean(warped, { symmetrise: true }).loops;
  assertClose(loop.loss, loss, 5e-3);
  assertClose(Math.max(...loop.h), -Math.min(...loop.h), 1e-3);
});

Deno.test("nothing is corrected unasked, and the raw loop is kept and drawn", () => {
  const raw = { h, b: b.map((value) => value + 0.1) }, result = clean(raw, { centre: true });
  assertEquals(result.raw[0].b, raw.b);
  assertStringIncludes(result.steps[0][0], "0.1 T");
  assert([">raw<", ">cleaned<"].every((label) => plot(result).svg.includes(label)));
  assertThrows(() => clean(raw), InputError, "no correction");
  assertThrows(() => clean(raw, { demagnetising: 4.2 }), InputError, "at most 1");
  assertThrows(() => clean({ h: [0, -1, -2], b: [1, 0.8, 0.1] }, { centre: true }), InputError, "open curve");
});

Deno.test("the FORC diagram of a Gaussian density is that density", () => {
  const { hc, hu, density } = forcDiagram(reversalCurvesOf(model, 150, 150), { smoothing: 1.5 });
  // ρ integrates to ms over the plane of H and Hr, whose element is 2·dHc·dHu.
  const height = 1e6 / (2 * 2 * Math.PI * 15 * 20), known = density.flat().filter((value) => value !== null);
  const expected = density.flatMap((column, i) =>
    column.flatMap((value, j) =>
      value === null ? [] : height * Math.exp(-0.5 * ((hc[i] - 50) / 15) ** 2 - 0.5 * (hu[j] / 20) ** 2)
    )
  );
  assert(known.length > 1500);
  assertAllClose(known, expected, 0.02);
  assertThrows(() => forcDiagram([{ h, b }]), InputError, "not reversal curves");
});

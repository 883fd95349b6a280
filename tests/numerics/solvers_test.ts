import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { findInterval } from "../../lib/numerics/arrays.ts";
import { leastSquares } from "../../lib/numerics/least_squares.ts";
import { Locator } from "../../lib/numerics/locator.ts";
import { noiseLevel } from "../../lib/numerics/noise.ts";
import { nonNegativeLeastSquares, NormalEquations } from "../../lib/numerics/non_negative.ts";
import { isotonic, studentFactor } from "../../lib/numerics/statistics.ts";
import { seededRandom } from "../../mod.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";

Deno.test("least squares finds Rosenbrock's minimum, stops at a bound, and says when it has not converged", () => {
  const residuals = ([x, y]) => Float64Array.of(10 * (y - x * x), 1 - x);
  const problem = {
    residuals,
    lower: [-5, -5],
    upper: [5, 5],
    differenceStep: 1e-8,
    tolerance: 1e-12,
    noise: 1e-20,
    maxIterations: 200,
    damping: 0.1,
  };
  assertAllClose(leastSquares(problem, [-1.2, 1]).x, [1, 1], 1e-6);
  assertAllClose(leastSquares({ ...problem, upper: [0.5, 5] }, [-1.2, 1]).x, [0.5, 0.25], 1e-6);
  assertEquals(leastSquares({ ...problem, maxIterations: 2 }, [-1.2, 1]).converged, false);
});

Deno.test("non-negative least squares meets the conditions of optimality", () => {
  forAll(fc.nat(), (seed) => {
    const random = seededRandom(seed), size = 12, equations = new NormalEquations(size);
    for (let n = 0; n < 15; n++) {
      equations.add(Float64Array.from({ length: size }, () => 1 + random.normal()), random.normal() + 1);
    }
    const { matrix, rhs } = equations, x = nonNegativeLeastSquares(matrix, rhs);
    x.forEach((value, i) => {
      const slope = x.reduce(
        (total, other, j) => total + matrix[Math.max(i, j) * size + Math.min(i, j)] * other,
        -rhs[i],
      );
      assert(value >= 0 && slope > -1e-6 && Math.abs(value * slope) < 1e-6);
    });
  }, 200);
});

Deno.test("the locator agrees with bisection on any nodes", () => {
  forAll(
    fc.tuple(fc.uniqueArray(between(-6, 9), { minLength: 2, maxLength: 60 }), between(0, 1)),
    ([powers, share]) => {
      const nodes = Float64Array.from(powers, Math.sinh).sort(), locator = new Locator(nodes);
      for (let i = 0; i < nodes.length - 1; i++) {
        const x = nodes[i] + (0.01 + 0.98 * share) * (nodes[i + 1] - nodes[i]);
        assertEquals([locator.find(x), findInterval(nodes, x)], [i, i]);
      }
    },
  );
});

Deno.test("the statistics match their tables and definitions", () => {
  for (const [degrees, factor] of [[1, 12.706], [3, 3.182], [10, 2.228], [120, 1.980]]) {
    assertClose(studentFactor(degrees), factor, 2e-3);
  }
  assertAllClose(isotonic([1, 3, 2, 4], [1, 1, 3, 1]), [1, 2.25, 2.25, 4], 0);
  const random = seededRandom(4),
    samples = Float64Array.from({ length: 2e4 }, (_, i) => Math.sin(i / 50) + 0.02 * random.normal());
  assertAlmostEquals(noiseLevel(samples), 0.02, 1e-3);
});

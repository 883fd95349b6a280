import { segmentRule, tetrahedronRule, triangleRule } from "../../lib/numerics/quadrature.ts";
import { assertClose, fc, forAll } from "../support/checks.ts";

const factorial = (n) => n < 2 ? 1 : n * factorial(n - 1);

Deno.test("each rule is exact for every product of barycentric coordinates of its degree", () => {
  [[segmentRule, 90], [triangleRule, 70], [tetrahedronRule, 24]].forEach(([ruleOf, highest], k) => {
    for (let degree = 1, corners = k + 2; degree <= highest; degree++) {
      const { points, weights } = ruleOf(degree);
      forAll(fc.array(fc.nat(corners - 1), { minLength: degree, maxLength: degree }), (factors) => {
        const powers = points[0].map((_, corner) => factors.filter((own) => own === corner).length);
        assertClose(
          weights.reduce(
            (total, weight, q) =>
              total + powers.reduce((product, power, corner) => product * points[q][corner] ** power, weight),
            0,
          ),
          powers.reduce((product, power) => product * factorial(power), factorial(corners - 1)) /
            factorial(degree + corners - 1),
          1e-11,
        );
      }, 6);
    }
  });
});

import { assert, assertEquals, assertThrows } from "@std/assert";
import { ConvergenceError, InputError, newton, sparseMatrix } from "../../mod.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";

const ARCTANGENT = { residual: ([x]) => [Math.atan(x)], jacobian: ([x]) => [[1 / (1 + x * x)]], x0: [10] };

Deno.test("each line search finds the root from which plain Newton runs away", () => {
  for (const lineSearch of ["halving", "armijo", "energy"]) {
    const { x, iterations, history } = newton({ ...ARCTANGENT, lineSearch });
    assert(Math.abs(x[0]) < 1e-10 && iterations < 12 && history[1].relaxation < 1, lineSearch);
    assertEquals([history.length, history.at(-1).relaxation], [iterations + 1, 1]);
  }
  const { partial } = assertThrows(
    () => newton({ ...ARCTANGENT, lineSearch: "none" }),
    ConvergenceError,
    "did not converge",
  );
  assert(!partial.converged && partial.history[2].residual > partial.history[0].residual);
});

Deno.test("halving keeps the last factor before the residual rises, and halves at most 12 times", () => {
  const full = Math.atan(10) * 101,
    sizes = Array.from({ length: 13 }, (_, n) => Math.abs(Math.atan(10 - full / 2 ** n)));
  const expected = 2 ** -sizes.findIndex((size, n) => sizes[n + 1] >= size);
  assertEquals(newton({ ...ARCTANGENT, lineSearch: "halving" }).history[1].relaxation, expected);
  const uphill = {
    residual: ([x]) => [x],
    jacobian: () => [[-1]],
    x0: [1],
    lineSearch: "halving",
    maxIterations: 1,
  };
  assertEquals(assertThrows(() => newton(uphill), ConvergenceError).partial.history[1].relaxation, 2 ** -12);
});

Deno.test("convergence is quadratic, and differences stand in for the Jacobian", () => {
  const residual = ([x, y]) => [x * x + y * y - 4, x * y - 1],
    root = [Math.sqrt(2 + Math.sqrt(3)), Math.sqrt(2 - Math.sqrt(3))];
  const { x, history } = newton({ residual, jacobian: ([x, y]) => [[2 * x, 2 * y], [y, x]], x0: [3, 0] });
  assertAllClose(x, root, 1e-12);
  const [a, b, c] = history.map((entry) => entry.residual).filter((size) => size > 1e-13).slice(-3);
  assertClose(Math.log(c / b) / Math.log(b / a), 2, 0.15);
  assertAllClose(newton({ residual, x0: [3, 0] }).x, root, 1e-10);
  assertAllClose(newton({ residual: ([x, y]) => [10 * (y - x * x), 1 - x], x0: [-1.2, 1] }).x, [1, 1], 1e-9);
});

Deno.test("roots of any size are found to the tolerance, from any start and across a bad domain", () => {
  forAll(
    fc.tuple(between(-12, 12), between(-3, 3), fc.constantFrom("halving", "armijo", "energy")),
    ([size, away, lineSearch]) => {
      const root = 10 ** size;
      assertClose(
        newton({ residual: (x) => x ** 3 - root ** 3, x0: root * 10 ** away, lineSearch }).x,
        root,
        1e-9,
      );
    },
  );
  assertClose(newton({ residual: Math.log, x0: 50 }).x, 1, 1e-10);
  assertClose(newton({ residual: (x) => Math.exp(x) - 2, jacobian: Math.exp, x0: 60 }).x, Math.LN2, 1e-10);
  assertClose(newton({ residual: (x) => x - 1e12, x0: 0 }).x, 1e12, 1e-10);
  assertEquals(newton({ residual: (x) => x - 2, x0: 2 }).iterations, 0);
});

/** Bratu's problem u″ + e^u = 0, whose middle is at 0.1405392. */
function bratu(size) {
  const h = 1 / (size + 1), rows = [], columns = [];
  for (let i = 0; i < size; i++) {
    for (const j of [i - 1, i, i + 1].filter((j) => j >= 0 && j < size)) rows.push(i), columns.push(j);
  }
  const matrix = (diagonal) =>
    sparseMatrix({ rows, columns, values: rows.map((i, k) => i === columns[k] ? diagonal(i) : -1) });
  const residual = (u) =>
    u.map((value, i) => 2 * value - (u[i - 1] ?? 0) - (u[i + 1] ?? 0) - h * h * Math.exp(value));
  return {
    system: { residual, x0: new Float64Array(size) },
    jacobian: (u) => matrix((i) => 2 - h * h * Math.exp(u[i])),
    laplacian: matrix(() => 2),
  };
}

Deno.test("a large sparse system is solved with its Jacobian, with its pattern, and by both fixed points", () => {
  const { system, jacobian, laplacian } = bratu(9999);
  const ways = [{ jacobian }, { sparsity: laplacian }, { method: "picard", secant: () => laplacian }, {
    method: "polarisation",
    fixedMatrix: laplacian,
  }];
  for (const way of ways) assertClose(newton({ ...system, ...way }).x[4999], 0.1405392, 1e-6);
  assertThrows(() => newton(system), InputError, "sparseMatrix");
});

Deno.test("a fixed point takes over where Newton's matrix is singular", () => {
  const stuck = { residual: (x) => x ** 3 - 8, jacobian: (x) => 3 * x * x, x0: 0 };
  assertThrows(() => newton(stuck), ConvergenceError, "singular");
  const { x, history } = newton({ ...stuck, fixedMatrix: 12 });
  assertClose(x, 2, 1e-9);
  assertEquals(history.at(-1).method, "polarisation");
});

Deno.test("a system with no root, and bad arguments, are reported", () => {
  for (const lineSearch of ["halving", "armijo", "energy", "none"]) {
    assertThrows(() => newton({ residual: (x) => x * x + 1, x0: 0.7, lineSearch }), ConvergenceError);
    assertThrows(() => newton({ residual: (x) => 1 / x, x0: 1, lineSearch }), ConvergenceError);
  }
  assertThrows(() => newton({ ...ARCTANGENT, lineSearch: "halfing" }), InputError, '"halving"');
  assertThrows(() => newton({ ...ARCTANGENT, residual: () => [1, 2] }), InputError, "one number for each");
  assertThrows(() => newton({ ...ARCTANGENT, jacobian: () => [[1, 2]] }), InputError, "jacobian");
  assertThrows(() => newton({ residual: Math.log, x0: -1 }), InputError, "not finite at x0");
  assertThrows(() => newton({ ...ARCTANGENT, method: "picard" }), InputError, "secant");
});

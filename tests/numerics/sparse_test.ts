import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  ConvergenceError,
  factorise,
  InputError,
  seededRandom,
  solveLinear,
  sparseMatrix,
} from "../../mod.ts";
import { systemBlas } from "../../lib/numerics/sparse/blas.ts";
import { assertAllClose, fc, forAll } from "../support/checks.ts";
import { ROOT, run, scratch, testNeeding, withVariables } from "../support/environment.ts";

/** Entries on a grid with `side` nodes along each of `dimension` axes. `entry(i, j)` gives [re, im]. */
function onGrid(side, dimension, entry, complex = false) {
  const size = side ** dimension, list = [];
  for (let i = 0; i < size; i++) {
    list.push([i, i, ...entry(i, i)]);
    for (let stride = 1; stride < size; stride *= side) {
      if (Math.floor(i / stride) % side + 1 < side) {
        list.push([i, i + stride, ...entry(i, i + stride)], [i + stride, i, ...entry(i + stride, i)]);
      }
    }
  }
  return tripletsOf(size, list, complex);
}

function tripletsOf(size, list, complex) {
  const [rows, columns, values, imaginary] = [0, 1, 2, 3].map((k) => list.map((entry) => entry[k] ?? 0));
  return { size, rows, columns, values, ...complex && { imaginary } };
}

/** A known solution, and its right side by a product of the test's own. */
function manufactured({ size, rows, columns, values, imaginary }, seed = 1) {
  const random = seededRandom(seed),
    [re, im] = [0, 1].map(() => Array.from({ length: size }, () => random.normal()));
  const right = { re: new Float64Array(size), im: new Float64Array(size) };
  rows.forEach((i, k) => {
    right.re[i] += values[k] * re[columns[k]] - (imaginary?.[k] ?? 0) * im[columns[k]];
    right.im[i] += values[k] * im[columns[k]] + (imaginary?.[k] ?? 0) * re[columns[k]];
  });
  return imaginary ? { x: [...re, ...im], right } : { x: re, right: right.re };
}

const flat = (x) => x.re ? [...x.re, ...x.im] : x;
const noise = (i, j) => Math.sin(12.9898 * i + 78.233 * j + 1);

const KINDS = {
  "positive definite": [(i, j) => [i === j ? 6.01 : -1], false, "cg"],
  "symmetric indefinite": [(i, j) => [i === j ? 2.1 : -1], false],
  "symmetric with a zero diagonal": [(i, j) => [i === j ? 0 : 1.5 + noise(i + j, i * j % 97)], false],
  unsymmetric: [(i, j) => [i === j ? 6.5 : -1 + 0.6 * noise(i, j)], false, "gmres"],
  "unsymmetric with a weak diagonal": [(i, j) => [i === j ? 1e-9 : noise(i, j)], false],
  "complex symmetric": [(i, j) => i === j ? [6, 0.5] : [-1, 0.02], true, "cocg"],
  "complex unsymmetric": [(i, j) => i === j ? [6.5, 1] : [-1, 0.4 * noise(i, j)], true, "gmres"],
  "complex with a zero diagonal": [(i, j) => i === j ? [0, 0] : [noise(j, i), noise(i, j + 1)], true],
};

for (const [name, [entry, complex, method]] of Object.entries(KINDS)) {
  Deno.test(`a matrix that is ${name} gives back a known solution`, () => {
    for (const [side, dimension] of [[30, 2], [10, 3]]) {
      const triplets = onGrid(side, dimension, entry, complex),
        { x, right } = manufactured(triplets),
        matrix = sparseMatrix(triplets);
      assertAllClose(flat(solveLinear(matrix, right).x), x, 1e-8);
      if (!method) continue;
      const counts = ["incomplete", "jacobi", "none"].map((preconditioner) => {
        const solution = solveLinear(matrix, right, {
          method,
          preconditioner,
          tolerance: 1e-12,
          restart: 20,
        });
        assertAllClose(flat(solution.x), x, 1e-8, preconditioner);
        return solution.iterations;
      });
      assert(counts[0] < 0.6 * counts[2], String(counts));
    }
  });
}

Deno.test("random patterns, with rows exchanged and badly scaled, are solved", () => {
  forAll(
    fc.record({ size: fc.integer({ min: 1, max: 300 }), seed: fc.nat(), complex: fc.boolean() }),
    ({ size, seed, complex }) => {
      const random = seededRandom(seed),
        pick = () => Math.floor(Math.abs(random.normal()) * 1e6) % size,
        shift = pick();
      const list = Array.from({ length: size }, (_, i) => {
        const scale = 10 ** (2 * random.normal());
        return [
          [i, (i + shift) % size, 9 * scale, scale],
          ...[0, 1, 2].map(() => [i, pick(), scale * Math.sin(pick()), 0]),
        ];
      });
      const triplets = tripletsOf(size, list.flat(), complex), { x, right } = manufactured(triplets);
      assertAllClose(flat(factorise(sparseMatrix(triplets)).solve(right)), x, 1e-7);
    },
    60,
  );
});

Deno.test("a saddle point is solved, and new values reuse the factorisation's analysis", () => {
  const constrained = (diagonal) => {
    const { size, rows, columns, values } = onGrid(20, 2, (i, j) => [i === j ? diagonal : -1]);
    const links = Array.from({ length: 40 }, (_, n) => [[size + n, 7 * n, 1], [size + n, 7 * n + 3, -1]])
      .flat();
    return tripletsOf(size + 40, [
      ...rows.map((i, k) => [i, columns[k], values[k]]),
      ...links,
      ...links.map(([i, j, value]) => [j, i, value]),
    ]);
  };
  const factors = factorise(sparseMatrix(constrained(4)));
  for (const diagonal of [4, 5, 0.3]) {
    const { x, right } = manufactured(constrained(diagonal));
    factors.refactorise(sparseMatrix(constrained(diagonal)));
    assertAllClose(factors.solve(right), x, 1e-9);
  }
});

Deno.test("nested dissection keeps the fill of a grid near George's n log n", () => {
  for (const side of [50, 200]) {
    const { fill } = factorise(sparseMatrix(onGrid(side, 2, (i, j) => [i === j ? 4 : -1])));
    assert(fill < 5 * side ** 2 * Math.log2(side), `${fill} entries for side ${side}`);
  }
});

Deno.test("bad matrices and unconverged iterations say what is wrong", () => {
  const floating = sparseMatrix({ rows: [0, 0, 1, 1], columns: [0, 1, 0, 1], values: [1, -1, -1, 1] });
  assertThrows(() => factorise(floating), InputError, "singular");
  assertThrows(
    () => factorise(sparseMatrix({ size: 3, rows: [0, 1], columns: [0, 1], values: [1, 1] })),
    InputError,
    "unknown 2",
  );
  assertThrows(
    () => sparseMatrix({ size: 2, rows: [0, 2], columns: [0, 1], values: [1, 1] }),
    InputError,
    "rows[1]",
  );
  assertThrows(() => sparseMatrix({ rows: [0], columns: [0], values: [NaN] }), InputError, "values[0]");
  assertThrows(() => solveLinear(floating, [1]), InputError, "2 rows");
  const skew = sparseMatrix(onGrid(9, 2, KINDS.unsymmetric[0])), ones = new Array(81).fill(1);
  assertThrows(() => solveLinear(skew, ones, { method: "cg" }), InputError, "symmetric");
  const { partial } = assertThrows(
    () => solveLinear(skew, ones, { method: "gmres", maxIterations: 2 }),
    ConvergenceError,
  );
  assertEquals(partial.history.length, 2);
  assertThrows(
    () => solveLinear(floating, [1, 1], { method: "cg", preconditioner: "none" }),
    ConvergenceError,
  );
});

testNeeding({ OpenBLAS: systemBlas() }, "OpenBLAS and WebAssembly give the same solution", async () => {
  const triplets = onGrid(24, 3, KINDS["complex symmetric"][0], true), { x, right } = manufactured(triplets);
  for (const kernels of ["WebAssembly", "OpenBLAS"]) {
    const [used, solution] = await withVariables(
      kernels === "WebAssembly" ? { REMANENCE_BLAS: "none" } : {},
      ({ factorise, sparseMatrix }, triplets, right) => {
        const factors = factorise(sparseMatrix(triplets)), { re, im } = factors.solve(right);
        return [factors.kernels, [...re, ...im]];
      },
      triplets,
      { re: [...right.re], im: [...right.im] },
    );
    assertEquals(used, kernels);
    assertAllClose(solution, x, 1e-11);
  }
});

Deno.test("the committed WebAssembly is what its source compiles to", async () => {
  using folder = scratch();
  const { code, stderr } = await run(Deno.execPath(), [
    "run",
    "-A",
    "assembly/build.ts",
    folder.file("built.json"),
  ], { cwd: ROOT });
  assertEquals(code, 0, stderr);
  assert(
    Deno.readTextFileSync(folder.file("built.json")) ===
      Deno.readTextFileSync(`${ROOT}lib/numerics/sparse/kernels.json`),
  );
});

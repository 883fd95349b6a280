import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { circularCoil, InputError, MU0, pathCoil, racetrackCoil } from "../../mod.ts";
import { basisAt } from "../../lib/fields/methods/volume/basis.ts";
import { EdgeSpace, everywhere, WHOLE } from "../../lib/fields/methods/volume/edge_space.ts";
import { NodalSpace } from "../../lib/fields/methods/volume/nodal_potential.ts";
import { assemble } from "../../lib/fields/system/system.ts";
import { isotropicTerm } from "../../lib/fields/system/terms.ts";
import { tableOf } from "../../lib/mesh/volume/cell_map.ts";
import { HEXAHEDRON, PRISM, TETRAHEDRON } from "../../lib/mesh/volume/cell_shapes.ts";
import { Draft } from "../../lib/mesh/volume/draft.ts";
import { dot, peak } from "../../lib/numerics/arrays.ts";
import { blockOf, productOf } from "../../lib/numerics/sparse/blocks.ts";
import { realBlocks } from "../../lib/numerics/sparse/hierarchy.ts";
import { SparseMatrix } from "../../lib/numerics/sparse/matrix.ts";
import { addProduct, patternOf } from "../../lib/numerics/sparse/pattern.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";
import { cube } from "../support/volumes.ts";

/** Of a full, symmetric, semidefinite matrix, by elimination with the largest pivot. */
function rankOf(values, size) {
  const matrix = values.slice(),
    least = 1e-11 * peak(values),
    all = Array.from({ length: size }, (_, i) => i);
  for (let rank = 0;; rank++) {
    const best = all.reduce((one, i) => matrix[i * (size + 1)] > matrix[one * (size + 1)] ? i : one),
      row = matrix.slice(best * size, (best + 1) * size);
    if (row[best] < least) return rank;
    for (let k = 0; k < matrix.length; k++) {
      matrix[k] -= row[Math.floor(k / size)] * row[k % size] / row[best];
    }
  }
}

const curlOf = (field, point, step) => {
  const slope = (i, j) =>
    (field(point.with(j, point[j] + step))[i] - field(point.with(j, point[j] - step))[i]) / (2 * step);
  return [slope(2, 1) - slope(1, 2), slope(0, 2) - slope(2, 0), slope(1, 0) - slope(0, 1)];
};

Deno.test("one tetrahedron has the counts and ranks of each order, and its gradient blocks are inverted exactly", () => {
  const draft = new Draft();
  draft.addCell(
    [[0, 0, 0], [1, 0.1, 0], [0.2, 0.9, 0.1], [0.1, 0.3, 1.2]].map((point) => draft.addNode(point)),
    0,
  );
  const mesh = draft.finish(), all = everywhere(mesh);
  [[6, 0, 3], [12, 6, 3], [30, 16, 11], [60, 31, 26], [105, 52, 50]].forEach(
    ([size, gradients, rank], order) => {
      const space = new EdgeSpace(mesh, order, { lowest: all, gradient: all, rotational: all });
      const batch = { cells: Int32Array.of(0), rule: tableOf(TETRAHEDRON, 2 * Math.max(1, order)) };
      const terms = ["curl", "value"].map((quantity) =>
          isotropicTerm(space.points(batch, WHOLE, quantity), 1)
        ),
        pattern = patternOf(size, [terms[0].points]);
      const [stiffness, mass] = terms.map((term) => assemble([term], pattern));
      assertEquals([
        space.size,
        space.unknownsOn(["gradient"]).length,
        rankOf(stiffness, size),
        rankOf(mass, size),
      ], [size, gradients, rank, size]);
      for (const row of space.unknownsOn(["gradient"])) {
        assert(
          peak(stiffness.subarray(row * size, (row + 1) * size)) < 1e-12 * peak(stiffness),
        );
      }
      const matrix = new SparseMatrix(pattern, stiffness, mass.map((value) => 7 * value));
      for (
        const { from, to, inverse } of realBlocks(matrix, space, true).filter(({ from }) =>
          space.gradients[from]
        )
      ) {
        const { re, im } = productOf(inverse, blockOf(matrix, from, to));
        assertAllClose(
          [...re, ...im],
          [...re.map((_, k) => k % (to - from + 1) ? 0 : 1), ...im.map(() => 0)],
          1e-10,
        );
      }
    },
  );
});

Deno.test("each basis function's curl matches differences", () => {
  forAll(fc.tuple(between(0, 0.3), between(0, 0.3), between(0, 0.3)), (place) => {
    for (const [shape, order] of [[TETRAHEDRON, 4], [PRISM, 0], [HEXAHEDRON, 0]]) {
      const known = new Map(),
        at = (point) =>
          known.get(String(point)) ??
            known.set(String(point), basisAt(shape, order, point)).get(String(point));
      assertAllClose(
        at(place).flatMap(({ curl }) => curl),
        at(place).flatMap((_, n) => curlOf((point) => at(point)[n].value, place, 1e-5)),
        1e-8,
      );
    }
  }, 3);
});

Deno.test("a nodal hexahedron has its rank, trace and energies", () => {
  for (const [order, size, rank, trace] of [[1, 24, 14, 16 / 3], [2, 60, 35, 472 / 15]]) {
    const space = new NodalSpace(cube(1), order),
      points = space.points({ cells: Int32Array.of(0), rule: tableOf(HEXAHEDRON, 5) }, "curl");
    const pattern = patternOf(size, [points]),
      values = assemble([isotropicTerm(points, 1)], pattern),
      diagonal = values.filter((_, k) => k % (size + 1) === 0);
    assertEquals(rankOf(values, size), rank);
    assertClose(diagonal.reduce((a, b) => a + b), trace, 1e-12);
    if (order === 1) assertAllClose(diagonal, diagonal.map(() => 2 / 9), 1e-12);
    const energyOf = (field) => {
      const a = space.interpolate(field, Array(size / 3).keys(), new Float64Array(size)),
        product = a.map(() => 0);
      addProduct(
        pattern,
        assemble([{ points, tensor: Float64Array.of(1, 0, 0, 0, 2, 0, 0, 0, 3) }], pattern),
        a,
        product,
      );
      return dot(a, product) / 2;
    };
    assertClose(energyOf(([x, y, z]) => [z - 1.5 * y, 1.5 * x - z / 2, y / 2 - x]), 18, 1e-12);
    assertAlmostEquals(energyOf(([x, y, z]) => [y * z, x * z, x * y]), 0, 1e-12);
  }
});

Deno.test("coils have the fields and inductances of the closed forms", () => {
  const square = pathCoil([[1, -1, 0], [1, 1, 0], [-1, 1, 0], [-1, -1, 0]], { width: 1e-5 });
  assertAllClose(square.field([0, 0, 0]), [0, 0, Math.SQRT2 * MU0 / Math.PI], 1e-6);
  assertAllClose(square.moment, [0, 0, 4], 1e-6);
  const loop = (centre) =>
    circularCoil({ innerRadius: 0.995, radius: 1.005, height: 0.01, centre, axis: [1, 0, 0] });
  // A square's geometric mean distance from itself is 0.44705 of its side.
  assertClose(loop([0, 0, 0]).inductance(), MU0 * (Math.log(8 / 0.0044705) - 2), 1e-4);
  // Maxwell's formula at m = 1/2, where K = 1.8540747 and E = 1.3506439.
  assertClose(
    loop([0, 0, 0]).inductance(loop([2, 0, 0])),
    MU0 * Math.SQRT2 * (1.5 * 1.8540747 - 2 * 1.3506439),
    1e-4,
  );
  assertClose(
    circularCoil({ innerRadius: "5 mm", radius: "10 mm", height: "5 mm" }).inductance() * 2500 ** 2 * 2e3 *
      Math.PI,
    500.51,
    1e-4,
  );
});

Deno.test("in and around a winding, B is the curl of A and μ0·J that of B", () => {
  const coil = racetrackCoil({ size: [2, 3], width: 0.3, height: 0.5, cornerRadius: 0.6 }),
    fields = (point) => coil.addField(point, 1, new Float64Array(6));
  forAll(fc.tuple(between(0, 1.5), between(0, 2), between(-0.5, 0.5)), (point) => {
    assertAllClose(curlOf(fields, point, 1e-3), coil.field(point), 2e-3);
  });
  const current = (point) => curlOf((at) => coil.field(at), point, 1e-2).map((value) => value / MU0);
  assertAllClose(current([0.85, 0.2, 0.1]), [0, 1 / 0.15, 0], 1e-3);
  assertAllClose(current([0.4 + 0.27, 0.9 + 0.36, -0.1]), [-0.8 / 0.15, 0.6 / 0.15, 0], 2e-3);
});

Deno.test("a coil that cannot be wound is refused", () => {
  assertThrows(() => circularCoil({ innerRadius: 2, radius: 1, height: 1 }), InputError, "innerRadius");
  assertThrows(
    () => racetrackCoil({ size: [1, 1], width: 0.2, height: 1, cornerRadius: 0.1 }),
    InputError,
    "cornerRadius",
  );
  assertThrows(
    () => pathCoil([[0, 0, 0], [1, 0, 0], [0, 0, 0]], { width: 0.1 }),
    InputError,
    "three different points",
  );
  assertThrows(
    () => pathCoil([[0, 0, 0], [1, 0, 0], [0, 0.05, 0]], { width: 0.1 }),
    InputError,
    "too sharply",
  );
});

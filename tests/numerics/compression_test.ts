import { assert, assertAlmostEquals, assertThrows } from "@std/assert";
import { InputError, seededRandom } from "../../mod.ts";
import { Decaying } from "../../lib/fields/methods/integral/decaying.ts";
import { doubleLayer, singleLayer } from "../../lib/fields/methods/integral/layers.ts";
import { Panels } from "../../lib/fields/methods/integral/panels.ts";
import { surfaceOf } from "../../lib/mesh/surface/surface.ts";
import { dot, norm, sum } from "../../lib/numerics/arrays.ts";
import { HierarchicalMatrix } from "../../lib/numerics/compression/hierarchical.ts";
import { COMPRESSIONS } from "../../lib/numerics/compression/operator.ts";
import { minus } from "../../lib/numerics/vector.ts";
import { iterate } from "../../lib/fields/system/nonlocal.ts";
import { assertAllClose, assertClose, between, fc, forAll } from "../support/checks.ts";
import { cube } from "../support/volumes.ts";
import { layersOn, productError } from "../validation/integral.ts";

const TRIANGLE = new Panels([[[0, 0, 0], [1, 0, 0], [0, 1, 0]]]);

Deno.test("a panel's integrals are those of a fine rule, with and without decay", () => {
  TRIANGLE.integrate(0, 0, 0, 0);
  assertClose(TRIANGLE.potential, Math.SQRT2 * Math.log(1 + Math.SQRT2), 1e-12);
  const { points } = TRIANGLE.quadrature(60);
  forAll(
    fc.tuple(
      between(-0.2, 0.9),
      between(-0.2, 0.9),
      between(0.15, 0.5),
      fc.constantFrom(-1, 1),
      between(0.3, 3),
    ),
    ([x, y, height, side, depth]) => {
      const point = [x, y, side * height], exact = new Float64Array(18), slope = new Float64Array(3);
      for (let q = 0; q < points.length; q += 4) {
        const way = minus(points.subarray(q), point),
          r = norm(way),
          phase = r / depth,
          weight = points[q + 3] / r,
          size = weight * Math.exp(-phase) / (4 * Math.PI);
        const [re, im] = [size * Math.cos(phase), -size * Math.sin(phase)],
          pull = [re * (1 + phase) - im * phase, im * (1 + phase) + re * phase];
        [
          re,
          im,
          ...way.flatMap((part) => [re * part, im * part]),
          ...way.flatMap((part) => pull.map((own) => own * part / r ** 2)),
          weight,
          ...way.map((part) => weight * part / r ** 2),
        ]
          .forEach((value, k) => exact[k] += value);
      }
      TRIANGLE.gradient(0, ...point, slope);
      TRIANGLE.integrate(0, ...point);
      assertAllClose([TRIANGLE.potential, ...slope], exact.subarray(14), 1e-6);
      assertAllClose(new Decaying(TRIANGLE, depth).at(0, ...point), exact.subarray(0, 14), 1e-4);
    },
  );
});

Deno.test("a faceted sphere has the capacitance that its facets give", () => {
  for (const [n, capacitance] of [[4, 0.98872], [8, 0.99714]]) {
    const { single } = layersOn(n, 1e-4),
      matrix = new HierarchicalMatrix(single, { compression: "hybrid", accuracy: 1e-4 });
    const areas = new Float64Array(20 * n * n).map((_, t) => 3 * single.rows.points[12 * t + 3]);
    assertClose(
      dot(areas, iterate((x) => matrix.times(x), areas, 1e-8).x) / (4 * Math.PI),
      capacitance,
      6e-4,
    );
  }
});

Deno.test("on a cube, whose edges fool a plain cross, each compression keeps its accuracy and its transpose", () => {
  const mesh = cube(9, { tetrahedra: true }),
    faces = Array.from(mesh.topology.outline, (face) => mesh.topology.nodesOfFace(face));
  const surface = surfaceOf(mesh.points, faces, faces.map(() => 0), String),
    panels = new Panels(surface.corners),
    random = seededRandom(1);
  const operators = [
    singleLayer(panels, 1e-3),
    ...[false, true].map((byNodes) =>
      doubleLayer(panels, surface.triangles, surface.nodes.length, 1e-3, byNodes)
    ),
  ];
  for (const compression of COMPRESSIONS) {
    for (const operator of operators) {
      const matrix = new HierarchicalMatrix(operator, { compression, accuracy: 1e-3 });
      const [y, x] = [operator.rows, operator.columns].map(({ starts }) =>
        new Float64Array(starts.length - 1).map(() => random.normal())
      );
      assert(
        productError(operator, matrix) < (compression === "interpolation" ? 2e-2 : 2e-3),
        `${compression}: ${productError(operator, matrix)}`,
      );
      assertClose(dot(y, matrix.times(x)), dot(x, matrix.times(y, true)), 1e-10);
      assertAllClose(
        matrix.times(new Float64Array(4 * x.length).map((_, k) => k % 4 * x[k >> 2])).filter((_, k) =>
          k % 4 === 1
        ),
        matrix.times(x),
        1e-12,
      );
      if (operator !== operators[0]) assertAlmostEquals(sum(matrix.times(x.fill(1))), -3, 5e-3);
    }
  }
  assertThrows(
    () => new HierarchicalMatrix(operators[0], { compression: "none", accuracy: 1e-3 }, 1e5),
    InputError,
    "coarser mesh",
  );
});

import { assert, assertEquals, assertThrows } from "@std/assert";
import { circle, createMesh, InputError, polygon, rectangle } from "../../mod.ts";
import { checkConforming } from "../../lib/mesh/validity.ts";
import { assertClose, between, fc, forAll } from "../support/checks.ts";

/** Each corner's angle in degrees, the length of the side that leaves it, and its place. */
function cornersOf({ points, triangles }) {
  return Array.from(triangles, (node, k) => {
    const [[ux, uy], [vx, vy]] = [1, 2].map((n) =>
      [0, 1].map((axis) => points[2 * triangles[k - k % 3 + (k + n) % 3] + axis] - points[2 * node + axis])
    );
    return {
      angle: Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy) * 180 / Math.PI,
      side: Math.hypot(ux, uy),
      x: points[2 * node],
      y: points[2 * node + 1],
    };
  });
}

const leastAngle = (mesh) => cornersOf(mesh).reduce((least, { angle }) => Math.min(least, angle), 180);
const mean = (values) => values.reduce((total, value) => total + value) / values.length;
const lengthOf = ({ points, curves }, name) =>
  curves.find((curve) => curve.name === name).edges.reduce(
    (total, a, k, edges) =>
      k % 2 ? total : total +
        Math.hypot(
          points[2 * a] - points[2 * edges[k + 1]],
          points[2 * a + 1] - points[2 * edges[k + 1] + 1],
        ),
    0,
  );

Deno.test("random layouts keep their areas, conform, and have no sharp triangle", () => {
  const layouts = fc.record({
    scale: between(-5, 2),
    gap: between(0.005, 0.5),
    radius: between(0.02, 0.45),
    height: between(0.05, 1),
    slant: between(0, 0.5),
  });
  forAll(layouts, ({ scale, gap, radius, height, slant }) => {
    const unit = 10 ** scale, at = (...values) => values.map((value) => value * unit);
    const mesh = createMesh({
      air: rectangle({ x: at(-1, 4), y: at(-1, 2) }),
      frame: rectangle({
        x: at(0, 1),
        y: at(0, 1),
        holes: circle({ centre: at(0.5, 0.5), radius: radius * unit }),
      }),
      block: [
        rectangle({ x: at(1 + gap, 2), y: at(0, height) }),
        rectangle({ x: at(-1, 0), y: at(0.3, 0.6) }),
      ],
      wedge: polygon([at(2, 0), at(2, 1), at(3 + slant, 1), at(3, 0)]),
    });
    checkConforming(mesh, [], "test");
    assert(leastAngle(mesh) >= 26.99, String(leastAngle(mesh)));
    assertClose(mesh.area(), 15 * unit ** 2, 1e-10);
    assertClose(mesh.area("block"), ((1 - gap) * height + 0.3) * unit ** 2, 1e-10);
    assertClose(mesh.area("wedge"), (1 + slant / 2) * unit ** 2, 1e-10);
    assertClose(unit ** 2 - mesh.area("frame"), Math.PI * (radius * unit) ** 2, 0.003);
    assertClose(lengthOf(mesh, "frame.left"), unit, 1e-10);
  }, 12);
});

Deno.test("elements have the size asked for, and grow away from it at the grading", () => {
  const shapes = {
    air: rectangle({ x: [-1, 1], y: [-1, 1], size: 1 }),
    fine: rectangle({ x: [-0.1, 0.1], y: [-0.1, 0.1], size: "10 mm" }),
  };
  const sizeAt = (mesh, from, to) =>
    mean(
      cornersOf(mesh).filter(({ x, y }) => (x = Math.max(Math.abs(x), Math.abs(y))) >= from && x < to).map((
        { side },
      ) => side),
    );
  const mesh = createMesh(shapes, { grading: 0.2 });
  assertClose(sizeAt(mesh, 0, 0.1), 0.01, 0.1);
  assertClose(sizeAt(mesh, 0.45, 0.55), 0.01 + 0.2 * 0.4, 0.25);
  assertClose(createMesh(shapes, { grading: 0.2, refinement: 2 }).triangleCount / mesh.triangleCount, 4, 0.2);
  const skin = createMesh({ bar: rectangle({ x: [-1, 1], y: [-1, 1], size: 0.2, edgeSize: 0.02 }) });
  assert(sizeAt(skin, 0.999, 2) < 0.025 && sizeAt(skin, 0, 0.3) > 0.15);
});

Deno.test("sharp corners, touching circles, sectors and holes that cut an edge are meshed", () => {
  const sharp = createMesh({
    air: rectangle({ x: [-1, 3], y: [-1, 1] }),
    sliver: polygon([[0, 0], [2, 0], [2, 0.1]]),
  });
  assertClose(sharp.area("sliver"), 0.1, 1e-12);
  const wires = createMesh({
    slot: rectangle({ x: [-2, 2], y: [-1, 2] }),
    wires: [-1, 1].map((x) => circle({ centre: [x, 0], radius: 1 })),
  });
  assertClose(wires.area("wires"), 2 * Math.PI, 0.003);
  const notched = createMesh({ plate: rectangle({ x: [0, 2], y: [0, 1], holes: circle({ radius: 0.5 }) }) });
  assertClose(notched.area(), 2 - Math.PI / 16, 1e-3);
  assertClose(lengthOf(notched, "plate.hole"), Math.PI / 4, 1e-3);
  assertClose(lengthOf(notched, "plate.bottom"), 1.5, 1e-12);
  const sector = createMesh({
    pole: circle({ radius: 2, innerRadius: 1, angles: [0, "300 deg"], edges: { bore: "gap" } }),
  });
  assertClose(lengthOf(sector, "gap"), 5 * Math.PI / 3, 1e-3);
  for (const mesh of [sharp, wires, notched, sector]) assert(leastAngle(mesh) > 0);
});

Deno.test("overlapping and malformed shapes are refused with their place", () => {
  const left = rectangle({ x: [0, 2], y: [0, 1] });
  for (
    const right of [
      rectangle({ x: [1, 3], y: [0, 1] }),
      circle({ radius: 0.5 }),
      rectangle({ x: [0, 2], y: [0, 1] }),
    ]
  ) {
    assertThrows(() => createMesh({ left, right }), InputError, '"left" and "right" overlap at (');
  }
  assertEquals(
    createMesh({ both: [left, rectangle({ x: [1, 3], y: [0, 1] })] }).area().toFixed(9),
    "3.000000000",
  );
  assertThrows(() => polygon([[0, 0], [1, 1], [1, 0], [0, 1]]), InputError, "meet at (0.5, 0.5)");
  assertThrows(() => polygon([[0, 0], [1, 0], [2, 0]]), InputError, "meet");
  assertThrows(() => rectangle({ x: [1, 1], y: [0, 1] }), InputError, "no width");
  assertThrows(() => circle({ radius: 1, angles: [0, 90] }), InputError, "deg");
  assertThrows(() => rectangle({ x: [0, 1], y: [0, 1], edges: { lft: "a" } }), InputError, '"left"');
  assertThrows(() => createMesh({ left }, { size: 1e-5 }), InputError, "larger sizes");
  assertThrows(() => createMesh(left), InputError, "Name each shape");
  assertThrows(
    () =>
      createMesh({ left, a: rectangle({ x: [0, 1], y: [0, 1] }), b: rectangle({ x: [1, 2], y: [0, 1] }) }),
    InputError,
    "nothing is left",
  );
});

import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import {
  circularCoil,
  createMesh,
  extrudeMesh,
  InputError,
  plot,
  rectangle,
  revolveMesh,
  saveVtu,
  solve,
} from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { hasPythonModule, PYTHON, run, scratch, testNeeding } from "../support/environment.ts";
import { cube } from "../support/volumes.ts";

const NAME = '<b>"core"</b>',
  mesh = cube(4, {
    regionAt: (...centre) => centre.every((value) => Math.abs(value - 0.5) < 0.25) ? NAME : "air",
  });
const coil = circularCoil({ centre: [0.5, 0.5, 0.1], innerRadius: 0.3, radius: 0.4, height: 0.1 });
const problem = {
  mesh,
  regions: { [NAME]: { conductivity: 1e6 } },
  windings: { coil: { coil, current: { peak: 1 } } },
};
const field = await solve(problem, { study: "harmonic", frequency: 5 }),
  uniform = await solve({ mesh, boundaries: { outline: { field: [3, 0, -4] } } });

const columnOf = (figure, heading) => {
  const [headings, ...rows] = figure.csv.trim().split(/\r?\n/),
    at = headings.split(",").findIndex((own) => own.includes(heading));
  return rows.map((row) => Number(row.split(",")[at]));
};

Deno.test("each kind of picture in space is drawn, and users' names stay text", async () => {
  const timed = await solve(problem, {
    study: "transient",
    frequency: 5,
    end: 0.1,
    steps: 2,
    keep: true,
    probes: { p: [0.5, 0.5, 0.3] },
  });
  const figures = [
    plot(mesh),
    plot(mesh, { slice: { at: [0.5, 0.5, 0.5], normal: [1, 1, 1] } }),
    plot(field, { kind: "mesh", view: [0, 0, 1] }),
    ...["field", "surface", "loss", "flux-lines"].map((kind) => plot(field, { kind, quantity: "j" })),
    plot(timed),
    plot(timed, { probe: "p" }),
    plot(timed, { kind: "animation", quantity: "jx", lines: 0 }),
    plot(field.along([0, 0, 0], [1, 1, 1], { count: 9 }), { quantity: "hz" }),
  ];
  for (const { svg } of figures) {
    assertEquals(svg.replace(/base64,[^"]*/g, "").match(/.{0,60}(NaN|undefined|Infinity|<b>).{0,20}/), null);
  }
  assertStringIncludes(figures[0].svg, "&#60;b&#62;");
  assertStringIncludes(figures[9].svg, "<animate");
});

Deno.test("a slice and a surface show the field's own values, and its direction", () => {
  const slice = plot(uniform, { slice: { y: 1 } });
  assertAllClose(columnOf(slice, "|B|"), columnOf(slice, "|B|").map(() => 5), 1e-6);
  assertClose(columnOf(plot(uniform, { kind: "surface", regions: NAME, quantity: "bz" }), "Bz")[0], -4, 1e-6);
  const points = /aria-label="lines" d="M([^M"]*)/.exec(slice.svg)[1].split("L").map((point) =>
    point.split(",").map(Number)
  );
  assertClose((points.at(-1)[1] - points[0][1]) / (points.at(-1)[0] - points[0][0]), 4 / 3, 0.01);
  assertEquals(uniform.along([0, 0, 0], [0.6, 0.8, 0], { count: 3 }).distance, Float64Array.of(0, 0.5, 1));
});

Deno.test("a picture that cannot be made says why", () => {
  assertThrows(() => plot(field, { slice: { z: 3 } }), InputError, "misses the mesh");
  assertThrows(() => plot(field, { slice: { x: 0, y: 0 } }), InputError, "exactly one");
  assertThrows(() => plot(field, { kind: "surface", regions: "iron" }), InputError, 'no region "iron"');
  assertThrows(() => plot(uniform, { kind: "animation" }), InputError, "does not suit");
});

/** The volumes of the cells' first corners, which are positive in meshio's order, and how far the middles are from their chords. */
const READ = `import json, sys, meshio, numpy as np
grid = meshio.read(sys.argv[1]); block = grid.cells[0]; p = grid.points[block.data]
a, b, c = (1, 3, 4) if block.type.startswith("hex") else (1, 2, 3)
volumes = np.einsum("ij,ij->i", np.cross(p[:, a] - p[:, 0], p[:, b] - p[:, 0]), p[:, c] - p[:, 0])
ends = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)] if block.type == "tetra10" else []
sags = [np.max(np.linalg.norm(p[:, 4 + k] - (p[:, i] + p[:, j]) / 2, axis=1) / np.linalg.norm(p[:, i] - p[:, j], axis=1)) for k, (i, j) in enumerate(ends)]
print(json.dumps({"type": block.type, "least": volumes.min(), "sag": max(sags, default=0), **{k: v[0].tolist() for k, v in grid.cell_data.items()}}))`;

testNeeding(
  { meshio: hasPythonModule("meshio") },
  "another program reads the VTU files of space, with every cell upright",
  async () => {
    using folder = scratch();
    const read = async (data) => {
      await saveVtu(data, folder.file("own.vtu"));
      const { stdout, stderr } = await run(PYTHON, ["-c", READ, folder.file("own.vtu")]);
      assert(stdout, stderr);
      return JSON.parse(stdout);
    };
    const section = createMesh({ all: rectangle({ x: [0, 1], y: [0, 1] }) });
    const grids = [
      await read(uniform),
      await read(extrudeMesh(section, { layers: { to: 1, count: 2 } })),
      await read(revolveMesh(section, { layers: { to: 1, count: 3 } })),
    ];
    assertEquals(grids.map(({ type, least }) => [type, least > 0]), [["hexahedron", true], ["wedge", true], [
      "tetra10",
      true,
    ]]);
    assertAllClose(grids[0].B[17], [3, 0, -4], 1e-7);
    assert(grids[2].sag > 0 && grids[2].sag < 0.15);
    assert((await read(field)).J_im.flat().some((value) => value !== 0));
  },
);

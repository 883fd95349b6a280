import { assert, assertEquals, assertRejects } from "@std/assert";
import { InputError, linear, MU0, readMesh, solve } from "../../mod.ts";
import { assertClose } from "../support/checks.ts";
import { onPath, run, scratch, testNeeding } from "../support/environment.ts";

const GMSH = { Gmsh: onPath("gmsh") };

const COAX = `SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 3};
BooleanFragments{ Surface{:}; Delete; }{}
Reverse Surface{2};
Physical Surface("the wire", 7) = {1}; Physical Surface(8) = {2}; Physical Surface("all", 9) = {1, 2};
Physical Curve("shield", 7) = {CombinedBoundary{ Surface{:}; }};
Mesh.MeshSizeMax = 0.3;
`;

async function meshed(folder, geometry, ...flags) {
  const { code, stderr } = await run("gmsh", [
    folder.write("model.geo", geometry),
    "-2",
    ...flags,
    "-o",
    folder.file("model.msh"),
  ]);
  assertEquals(code, 0, stderr);
  return folder.file("model.msh");
}

for (const format of ["msh22", "msh41"].flatMap((name) => [["-format", name], ["-format", name, "-bin"]])) {
  testNeeding(
    GMSH,
    `gmsh ${format.join(" ")} gives a coaxial line its inductance, and is refused when cut short`,
    async () => {
      using folder = scratch();
      for (
        const [geometry, order, tolerance] of [[COAX, 1, 0.02], [COAX + "Recombine Surface{:};", 2, 2e-4], [
          COAX,
          2,
          1e-4,
        ]]
      ) {
        const mesh = await readMesh(await meshed(folder, geometry, ...format, "-order", String(order)), {
          unit: "mm",
        });
        assertEquals([mesh.order, mesh.regions.map(({ name }) => name)], [order, ["the wire", "8", "all"]]);
        const field = await solve({
          mesh,
          regions: { 8: linear({ muR: 2 }) },
          windings: { wire: { go: 7, current: 1 } },
          boundaries: { shield: "flux-wall" },
        });
        assertClose(field.inductance("wire"), MU0 / (2 * Math.PI) * (0.25 + 2 * Math.log(3)), tolerance);
        assertClose(mesh.area("all"), 9e-6 * Math.PI, 0.01);
      }
      const whole = Deno.readFileSync(folder.file("model.msh"));
      for (let n = 1; n < 60; n++) {
        const length = n < 30 ? 12 + 11 * n : Math.floor((whole.length - 3) * (n - 29) / 30);
        await assertRejects(
          () => readMesh(folder.write("cut.msh", whole.subarray(0, length))),
          InputError,
          "truncated",
        );
      }
    },
  );
}

testNeeding(GMSH, "surfaces or volumes that are not joined are refused", async () => {
  using folder = scratch();
  const apart = await meshed(
    folder,
    'SetFactory("OpenCASCADE"); Rectangle(1) = {0,0,0,1,1}; Rectangle(2) = {1,0,0,1,1};\n',
  );
  await assertRejects(() => readMesh(apart), InputError, "BooleanFragments");
  const solid = await meshed(
    folder,
    'SetFactory("OpenCASCADE"); Box(1) = {0,0,0,1,1,1}; Box(2) = {1,0,0,1,1,1};\n',
    "-3",
  );
  await assertRejects(() => readMesh(solid), InputError, "BooleanFragments");
});

/** Four triangles round a middle node, with sparse tags and Windows line ends. */
function square(middle, last = "50 40 10") {
  const nodes = ["10 0 0 0", "20 1 0 0", "30 1 1 0", "40 0 1 0", `50 ${middle} 0`];
  const elements = ["50 10 20", "50 20 30", "50 30 40", last].map((list, n) => `${n + 101} 2 2 1 1 ${list}`);
  return [
    "$MeshFormat",
    "2.2 0 8",
    "$EndMeshFormat",
    "$Comments",
    "by hand",
    "$EndComments",
    "$Nodes",
    5,
    ...nodes,
    "$EndNodes",
    "$Elements",
    4,
    ...elements,
    "$EndElements",
  ].join("\r\n");
}

Deno.test("faulty elements and damaged files are named", async () => {
  using folder = scratch();
  const read = (text) => readMesh(folder.write("square.msh", text));
  assertClose((await read(square("0.5 0.5"))).area(1), 1, 1e-15);
  await assertRejects(() => read(square("1.2 0.5")), InputError, "element 102 at (1.0667, 0.5) is inverted");
  await assertRejects(() => read(square("0.5 0.5", "50 10 40")), InputError, "element 104");
  await assertRejects(() => read(square("0.5 0")), InputError, "element 101 at (0.5, 0) is degenerate");
  await assertRejects(() => read(square("0.5 0.5", "50 40 40")), InputError, "degenerate");
  await assertRejects(() => read(square("0.5 0.5", "50 10 20")), InputError, "overlaps");
  await assertRejects(() => read(square("0.5 0.5", "50 40 60")), InputError, "node 60");
  await assertRejects(() => read(square("0.5 x")), InputError, "line 13");
  await assertRejects(() => read(square("0.5 0.5").replace("2.2", "4")), InputError, "msh41");
  await assertRejects(() => read(""), InputError, "no Gmsh mesh");
  assert(
    (await assertRejects(() => readMesh(folder.file("none.msh")), InputError)).message.includes(
      "no such file",
    ),
  );
});

import { assert, assertEquals, assertRejects } from "@std/assert";
import { exportModel, InputError, langevin, play, preset, readLoops, simulate } from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { onPath, run, scratch, testNeeding } from "../support/environment.ts";
import { MODELS, playSteel } from "../support/models.ts";

const steel = preset("M330-50A"), CORE = { turns: 100, area: 1e-4, length: 0.2 };

Deno.test("a B-H table holds the initial curve, or the midline", async () => {
  using folder = scratch();
  const table = async (model, options) => {
    await exportModel(model, folder.file("bh.csv"), options);
    return (await readLoops(folder.file("bh.csv")))[0];
  };
  const { h, b } = await table(steel, { hPeak: "5 kA/m", points: 40 });
  assertEquals([h.length, h.at(-1)], [40, 5000]);
  assertAllClose(b, simulate(steel, { h }).b, 1e-4);
  const anhysteretic = langevin({ ms: 1.2e6, a: 40 }),
    middle = await table(play({ anhysteretic, pinning: [30] }), { curve: "midline", hPeak: 5000 });
  assertAllClose(middle.b, simulate(anhysteretic, { h: middle.h }).b, 1e-3);
});

testNeeding(
  { GetDP: onPath("getdp") },
  "GetDP's own Jiles-Atherton law gives our B from the exported parameters",
  async () => {
    using folder = scratch();
    await exportModel(steel, folder.file("steel.pro"), { name: "steel" });
    await exportModel(steel, folder.file("curve.pro"), { name: "soft", curve: "initial" });
    folder.write(
      "mesh.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n1 0 0 0\n$EndNodes\n$Elements\n1\n1 15 2 1 1 1\n$EndElements\n",
    );
    folder.write(
      "main.pro",
      `Include "steel.pro"
    Include "curve.pro"
    Group { Spot = Region[1]; }
    Jacobian { { Name Point; Case { { Region All; Jacobian Vol; } } } }
    Integration { { Name One; Case { { Type Gauss; Case { { GeoElement Point; NumberOfPoints 1; } } } } } }
    FunctionSpace { { Name Space; Type Form0; BasisFunction { { Name s; NameOfCoef u; Function BF_Node; Support Spot; Entity NodesOf[All]; } } } }
    Formulation { { Name Empty; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace Space; } } 
      Equation { Galerkin { [Dof{u}, {u}]; In Spot; Jacobian Point; Integration One; } } } }
    Resolution { { Name Run; System { { Name A; NameOfFormulation Empty; } } Operation {
      Evaluate[$b = Vector[0, 0, 0]];
      For n In {1:400}
        Evaluate[$b = b_Jiles[$b, Vector[(n - 1) / 4, 0, 0], Vector[n / 4, 0, 0]]{steel()}];
      EndFor
      Print[{CompX[$b], InterpolationLinear[1.44]{soft_nu_b2()}}, Format "RESULT %g %g"];
    } } }`,
    );
    const { stdout, stderr } = await run("getdp", ["main.pro", "-msh", "mesh.msh", "-solve", "Run"], {
      cwd: folder.path,
    });
    const [, b, reluctivity] = /RESULT (\S+) (\S+)/.exec(stdout) ?? assert(false, stdout + stderr);
    assertClose(Number(b), simulate(steel, { h: [100] }).b[0], 2e-3);
    assertClose(1.2 * reluctivity, simulate(steel, { b: [1.2] }).h[0], 5e-3);
  },
);

/** The columns that ngspice writes for a core in a circuit, at distinct times. */
async function spice(model, circuit, outputs) {
  using folder = scratch();
  await exportModel(model, folder.file("core.cir"), CORE);
  folder.write(
    "main.cir",
    `core\n.include core.cir\nX1 p 0 h b core\n${circuit}\n.control\ntran 10u 30m uic\nwrdata out.txt ${outputs}\nquit\n.endc\n.end\n`,
  );
  const { code, stderr } = await run("ngspice", ["-b", "main.cir"], { cwd: folder.path });
  assertEquals(code, 0, stderr);
  const rows = Deno.readTextFileSync(folder.file("out.txt")).trim().split("\n").map((line) =>
    line.trim().split(/\s+/).map(Number)
  )
    .filter((row, n, all) => n === 0 || row[0] > all[n - 1][0]);
  assertClose(rows.at(-1)[0], 0.03, 1e-6, stderr);
  return [0, 1, 3].map((column) => rows.map((row) => row[column]));
}

const misfit = (actual, expected) =>
  Math.hypot(...actual.map((value, i) => value - expected[i])) / Math.sqrt(actual.length) /
  Math.max(...expected);

for (
  const name of [
    "Jiles-Atherton",
    "Jiles-Atherton of 1986",
    "Gaussian Preisach",
    "Preisach of B",
    "laminated play",
    "Chua with curves",
    "Brauer",
  ]
) {
  testNeeding(
    { ngspice: onPath("ngspice") },
    `ngspice draws our loop from the ${name} subcircuit`,
    async () => {
      const [model] = MODELS[name], volts = 1.2 * 100 * 1e-4 * 2 * Math.PI * 50;
      const [t, b, current] = await spice(model, `V1 p 0 SIN(0 ${volts} 50 0 0 90)`, "v(b) i(V1)");
      assertAllClose(b, t.map((time) => 1.2 * Math.sin(2 * Math.PI * 50 * time)), 1e-3);
      // `simulate` reaches its first sample infinitely slowly, and the source does not.
      const error = misfit(
        current.slice(1).map((amperes) => -amperes * 100 / 0.2),
        simulate(model, { b, t }).h.slice(1),
      );
      assert(error < 0.005, `${error}`);
    },
  );
}

testNeeding(
  { ngspice: onPath("ngspice") },
  "the subcircuit also works behind a resistor that limits its current",
  async () => {
    for (const model of [steel, playSteel]) {
      const [, b, h] = await spice(model, "V1 s 0 SIN(0 10 50)\nR1 s p 10", "v(b) v(h)");
      assert(Math.max(...h) > 400 && misfit(b, simulate(model, { h }).b) < 0.005);
    }
  },
);

Deno.test("what a format cannot hold is refused, and names stay names", async () => {
  await assertRejects(() => exportModel(playSteel, "unwritten.pro"), InputError, '{ curve: "initial" }');
  await assertRejects(() => exportModel(steel, "unwritten.cir"), InputError, "turns is missing");
  await assertRejects(
    () => exportModel(steel, "unwritten.cir", { ...CORE, name: "a\n.control" }),
    InputError,
    "Give a letter",
  );
  await assertRejects(() => exportModel(steel, "unwritten.txt"), InputError, "{ format }");
});

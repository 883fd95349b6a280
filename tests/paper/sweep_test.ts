import { readdirSync } from "node:fs";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { readOutcome, readPlan } from "../../kernel/sweep/store.ts";
import { fit, preset, sampleModels, samplePoints, steadyLoop, sweep } from "../../mod.ts";
import { assertClose } from "../support/checks.ts";
import { onPath, quietly, ROOT, run, scratch, testNeeding, withWarnings } from "../support/environment.ts";
import { cli, notebookOf } from "../support/kernel.ts";
import { noisyLoops } from "../support/models.ts";

const loss = ({ bPeak, steel }, { samples }) => ({ loss: steadyLoop(steel, { bPeak, samples }).loss });
const GRID = { steel: [preset("FeSi"), preset("M330-50A")], bPeak: [0.5, 1] }, shared = { samples: 100 };

Deno.test("a sweep gives the function's own values on any number of workers, and then only what is missing", async () => {
  using folder = scratch();
  const one = await sweep(loss, GRID, { shared, workers: 1, folder: folder.file("1") });
  const options = { shared, workers: 3, folder: folder.file("3") }, three = await sweep(loss, GRID, options);
  assertEquals(one.values, one.points.map((point) => loss(point, shared)));
  assertEquals([three.values, three.computed], [one.values, 4]);
  folder.write(`3/${readdirSync(folder.file("3"))[0]}`, "damaged");
  assertEquals((await sweep(loss, { ...GRID, bPeak: [0.5, 1, 1.2] }, options)).computed, 3);
  assertEquals((await sweep(loss, GRID, options)).computed, 0);
  assertEquals((await sweep(loss, GRID, { ...options, shared: { samples: 50 } })).computed, 4);
});

Deno.test("points that throw or crash are reported and retried, and a changed input is computed anew", async () => {
  using folder = scratch();
  const task = ({ n }, home) => {
    Deno.writeTextFileSync(`${home}/tries-${n}`, "x", { append: true });
    if (n === 1 && Deno.statSync(`${home}/tries-1`).size === 1) throw new Error("once");
    if (n === 2) Deno.exit(3);
    return n === 3 ? Deno.readTextFileSync(`${home}/input`) : n;
  };
  const go = () =>
    withWarnings(() =>
      sweep(task, { n: [0, 1, 2, 3] }, { shared: folder.path, folder: folder.file("kept") })
    );
  const { result, warnings } = await go();
  assertEquals(result.values, [0, 1, undefined, undefined]);
  assertMatch(warnings, /2 of 4 points failed.*status 3/);
  assertEquals([0, 1, 2, 3].map((n) => Deno.statSync(folder.file(`tries-${n}`)).size), [1, 2, 2, 2]);
  for (const text of ["first", "second"]) {
    folder.write("input", text);
    const { values, computed } = (await go()).result;
    assertEquals([values[3], computed], [text, 2]);
  }
  const outer = await quietly(() =>
    sweep(() => folder.path, [{}], { folder: folder.file("kept"), retries: 0 })
  );
  assertStringIncludes(outer.failures[0].message, "pass that in `shared`");
});

const NOTEBOOK = notebookOf(
  "// parameters\nconst bPeak = 1, name = '';",
  'record("loss", steadyLoop(preset("FeSi"), { bPeak }).loss); record("echo", name)',
);

Deno.test("the command sweeps a notebook into a table", async () => {
  using folder = scratch();
  const { code, stderr } = await cli([
    "sweep",
    folder.write("n.ipynb", NOTEBOOK),
    "--grid",
    "bPeak=0.5,-1",
    "--retries",
    "0",
  ], { cwd: folder.path });
  assertEquals(code, 1);
  assertMatch(stderr, /1 of 2 points failed.*cell \d: InputError/);
  assertStringIncludes(
    Deno.readTextFileSync(folder.file("out/n.sweep.csv")),
    `0.5,${steadyLoop(preset("FeSi"), { bPeak: 0.5 }).loss}`,
  );
});

testNeeding(
  { Slurm: onPath("sbatch") },
  "a Slurm job array gives the same numbers, whatever its folder is called",
  async () => {
    using folder = scratch();
    const cwd = folder.file(`=1+1 <script> "it's" $(touch hit) %j`), name = "'; touch hit; `touch hit`";
    Deno.mkdirSync(cwd);
    const notebook = folder.write("n.ipynb", NOTEBOOK);
    const script = folder.write(
      "main.ts",
      `import { preset, sweep } from "${ROOT}mod.ts";
    const grid = { steel: [preset("FeSi"), preset("M330-50A")], bPeak: [0.5, 1] }, shared = { samples: 100 };
    const [first, paper] = await Promise.all([
      sweep(${loss}, grid, { shared, slurm: { comment: ${JSON.stringify(name)} } }),
      sweep(${JSON.stringify(notebook)}, [{ name: ${JSON.stringify(name)} }], { slurm: true }),
    ]);
    const refused = await sweep(() => 1, [{}], { slurm: { partition: "none" } }).catch(({ message }) => message);
    console.log(JSON.stringify([first.values, paper.values, (await sweep(${loss}, grid, { shared })).computed, refused]));`,
    );
    const { code, stdout, stderr } = await run(`${ROOT}.ci/slurm`, [
      Deno.execPath(),
      "run",
      "-qA",
      "--no-config",
      script,
    ], { cwd });
    assertEquals(code, 0, stderr);
    const [values, [paper], again, refused] = JSON.parse(stdout);
    assertEquals(
      values,
      GRID.steel.flatMap((steel) => GRID.bPeak.map((bPeak) => loss({ steel, bPeak }, shared))),
    );
    assertEquals([paper.echo, again, readdirSync(`${cwd}/sweeps/logs`).length], [name, 0, 5]);
    assertStringIncludes(refused, "Slurm refused the job");
    assertEquals(readdirSync(folder.path, { recursive: true }).filter((path) => path.endsWith("hit")), []);
  },
);

Deno.test("a sample has one point in each stratum, and a band holds its share of the curves", async () => {
  using folder = scratch();
  const points = samplePoints({ a: [0, 200], b: [-1, 1] }, { count: 200, seed: 3 });
  assertEquals(new Set(points.map(({ a }) => Math.floor(a))).size, 200);
  const runs = await sweep(({ a }) => ({ y: [a, -2 * a] }), points, { folder: folder.path });
  const { lower, median, upper } = runs.band("y", { level: 0.9 });
  [[lower[0], 10], [median[0], 100], [upper[0], 190], [lower[1], -380]].forEach(([value, exact]) =>
    assert(Math.abs(value - exact) < 2)
  );
});

Deno.test("drawn models scatter as the fit's errors and correlations say", async () => {
  const result = await fit("jiles-atherton", noisyLoops(preset("FeSi"), [100, 800], 0.003, 1, 80));
  const models = sampleModels(result, { count: 4000 }),
    mean = (f) => models.reduce((total, model) => total + f(model.parameters), 0) / 4000;
  const scaled = (parameters, name) =>
    (parameters[name] - result.parameters[name].value) / result.parameters[name].standardError;
  for (const [one, other] of [["k", "k"], ["a", "a"], ["a", "alpha"], ["k", "c"]]) {
    assertClose(
      mean((parameters) => scaled(parameters, one) * scaled(parameters, other)),
      result.correlations[one][other],
      0.1,
    );
  }
});

Deno.test("a point and a plan of version 1 open", () => {
  const { value, point } = readOutcome(`${ROOT}tests/fixtures`, "sweep-v1", new Map());
  assertEquals([value, point.steel.kind], [{ y: Float64Array.of(1, 2) }, "jiles-atherton"]);
  const { task, shared, points } = readPlan(`${ROOT}tests/fixtures/sweep-v1.plan`);
  assertEquals([task.source, shared.mesh.triangles.length > 0, points.length], ["() => 1", true, 1]);
});

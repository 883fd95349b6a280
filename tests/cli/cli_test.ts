import { existsSync } from "node:fs";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { loadModel } from "../../mod.ts";
import { assertClose } from "../support/checks.ts";
import { hasPythonModule, PYTHON, ROOT, run, scratch, testNeeding } from "../support/environment.ts";
import { COUNTED, lines } from "../support/files.ts";
import { cli, notebookOf } from "../support/kernel.ts";

const CSV = lines([["loop", "H (A/m)", "B (T)"], ...COUNTED]);

Deno.test("fit writes the model and a report, in which a file's name stays text", async () => {
  using folder = scratch();
  const name = `<script>"a'&.csv`,
    { code, stdout, stderr } = await cli([
      "fit",
      folder.write(name, CSV),
      "--fixed",
      "c=0.55",
      "--bounds=k=50..200",
    ], { cwd: folder.path });
  assertEquals(code, 0, stderr);
  assertMatch(stdout, /95 % interval.*fixed.*errorLoss.*Report: /s);
  assertClose((await loadModel(folder.file(name.replace(".csv", ".model.json")))).parameters.k, 99, 0.01);
  const report = Deno.readTextFileSync(folder.file(name.replace(".csv", ".report.html")));
  assert(
    !report.includes("<script") && report.includes("&#60;script&#62;") && report.split("<img").length === 3,
  );
});

Deno.test("inspect and plot take what settles a file", async () => {
  using folder = scratch();
  const file = folder.write("bare.txt", lines(COUNTED.map(([n, h, b]) => [n, h / 1000, b])));
  assertStringIncludes((await cli(["inspect", file])).stdout, "{ columns:");
  assertMatch((await cli(["inspect", file, "--columns", "loop,H (kA/m),B (T)"])).stdout, /loop 2 +60/);
  assertEquals(
    (await cli(["plot", file, "--columns", "loop,H (kA/m),B (T)", "--out", folder.file("loops.png")])).code,
    0,
  );
  assert(Deno.statSync(folder.file("loops.png")).size > 1e4);
});

Deno.test("a mistake on the command line gets one clear line and a failing status", async () => {
  for (
    const [args, message] of [[["fitt"], '"fit"'], [["fit"], "one FILE"], [
      ["fit", "x", "--modle", "a"],
      '"--model"',
    ], [["fit", "none.csv"], "no such file"]]
  ) {
    const { code, stderr } = await cli(args);
    assertEquals([code, stderr.trim().split("\n").length], [1, 1]);
    assertStringIncludes(stderr, message);
  }
});

Deno.test("run reports a failing cell, keeps what came before, and leaves its input alone", async () => {
  using folder = scratch();
  const text = notebookOf(
    "# Title <script>x</script>",
    'console.log("<b>first")',
    'preset("none")',
    'console.log("never" + "run")',
  );
  const { code, stderr } = await cli(["run", folder.write("broken.ipynb", text)], { cwd: folder.path });
  assertEquals([code, Deno.readTextFileSync(folder.file("broken.ipynb"))], [1, text]);
  assertStringIncludes(stderr, "cell 3: InputError: preset");
  const page = Deno.readTextFileSync(folder.file("out/broken.html"));
  assert(page.includes("&#60;b&#62;first\n") && !/<script|neverrun/.test(page));
});

Deno.test("start fits the user's file, or a sample that says it is synthetic, with no Python in reach", async () => {
  using folder = scratch();
  for (const [args, expected] of [[[], /Loops: synthetic/], [["mine.csv"], /Loops: .*mine\.csv/]]) {
    folder.write("mine.csv", CSV);
    const env = { PATH: "", REMANENCE_DATA: folder.file("none"), REMANENCE_OUT: folder.path };
    const { stdout, stderr } = await run(Deno.execPath(), [
      "run",
      "--quiet",
      "-A",
      `${ROOT}cli/start.ts`,
      ...args,
    ], { cwd: folder.path, env });
    const report = /^Report: (.*)$/m.exec(stdout)?.[1];
    assert(report && existsSync(report), stderr);
    assertMatch(Deno.readTextFileSync(report), expected);
  }
});

testNeeding(
  { Python: hasPythonModule("pty") },
  "on a terminal, long work shows a bar that updates in place",
  async () => {
    using folder = scratch();
    const notebook = folder.write(
      "slow.ipynb",
      notebookOf(...Array(3).fill("await new Promise((resume) => setTimeout(resume, 150))")),
    );
    const command = [Deno.execPath(), "run", "--quiet", "-A", `${ROOT}cli/main.ts`, "run", notebook];
    const { stdout } = await run(PYTHON, ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", ...command], {
      cwd: folder.path,
    });
    assertMatch(stdout, /Running the notebook \[#+ +\] 33 %\r[^\n]*66 %/);
  },
);

import { existsSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { compareRuns } from "../../kernel/paper/compare.ts";
import { readManifest } from "../../kernel/paper/manifest.ts";
import {
  CHROMIUM,
  hasPythonModule,
  onPath,
  PYTHON,
  ROOT,
  run,
  scratch,
  testNeeding,
} from "../support/environment.ts";
import { COUNTED, lines } from "../support/files.ts";
import { cli, notebookOf } from "../support/kernel.ts";

const csvOf = (rows) => lines([["loop", "H (A/m)", "B (T)"], ...rows]);
const PAPER = notebookOf(
  "// parameters\nconst scale = 1, label = 'a';\nlet workers = 1;",
  'const loops = await readLoops("loops.csv");\nrecord("loss", scale * loops[1].loss, { tolerance: 0.01 });\nrecord("label", label);\nloops',
  'record("k", (await fit("jiles-atherton", loops, { workers, seed: 7 })).parameters.k.value, { tolerance: 0 })',
);

Deno.test("run sets parameters and keeps a manifest, and --check says what has changed", async () => {
  using folder = scratch();
  const paper = folder.write("paper.ipynb", PAPER),
    go = (...args) => cli(["run", paper, ...args], { cwd: folder.path });
  folder.write("loops.csv", csvOf(COUNTED));
  assertStringIncludes((await go("--check")).stderr, "Run it once without --check");
  assertStringIncludes((await go("--set", "scal=2")).stderr, '"scale"');
  const first = await go("--set", "scale=2", "--set", 'label=x"; throw 1; "', "--columns", "single");
  assertEquals([first.code, first.stderr], [0, ""]);
  const manifest = await readManifest(folder.file("out/paper.manifest.json"));
  assertEquals([Object.keys(manifest.files), manifest.seeds, manifest.results[1].value], [
    ["loops.csv"],
    [7],
    'x"; throw 1; "',
  ]);
  assertEquals(manifest.versions.deno, Deno.version.deno);
  assertEquals(Deno.readTextFileSync(paper), PAPER);

  const same = await go("--check", "--set", "scale=2.01", "--set", "workers=2");
  assertEquals(same.code, 0, same.stderr);
  const moved = await go("--check", "--set", "scale=2.1");
  assertEquals(moved.code, 1);
  assertMatch(moved.stderr, /"loss" was [\d.]+, and is now [\d.]+: it is off by/);
  folder.write("loops.csv", csvOf(COUNTED.with(50, [2, COUNTED[50][1], COUNTED[50][2] + 1e-5])));
  const changed = await go("--check");
  assertEquals(changed.code, 1);
  assertStringIncludes(changed.stderr, "the file loops.csv has changed");
});

Deno.test("a cross-check repeats whatever time it takes, and not with another answer", async () => {
  using folder = scratch();
  const paper = folder.write(
      "methods.ipynb",
      notebookOf(
        "// parameters\nconst current = 100;",
        "const mesh = createMesh({ air: circle({ radius: 0.1 }), wire: circle({ radius: 0.01 }) });",
        'await crossCheck({ mesh, windings: { wire: { go: "wire", current } } })',
      ),
    ),
    go = (...args) => cli(["run", paper, ...args], { cwd: folder.path });
  assertEquals((await go()).code, 0);
  assertStringIncludes(Deno.readTextFileSync(folder.file("out/methods.files/table-1.csv")), "seconds");
  const { code, stderr } = await go("--check", "--set", "current=101");
  assertEquals([code, stderr.includes("linkage of wire"), stderr.includes("seconds")], [1, true, false]);
  assertEquals((await go("--check")).code, 0);
});

Deno.test("run notes files that a cell reads for itself, and numbers that have no seed", async () => {
  using folder = scratch();
  folder.write("a.txt", "1"), folder.write("b.txt", "2"), folder.write("helper.ts", "export const c = 3;");
  const paper = folder.write(
    "own.ipynb",
    notebookOf(
      'import { readFileSync } from "node:fs";\nimport { c } from "./helper.ts";\nawait Deno.writeTextFile("made.txt", "x");\nawait Deno.readTextFile("made.txt");',
      'record("sum", +await Deno.readTextFile("a.txt") + +readFileSync("b.txt", "utf8") + c + Math.random())',
    ),
  );
  assertStringIncludes((await cli(["run", paper], { cwd: folder.path })).stderr, "Math.random was called");
  assertEquals(Object.keys((await readManifest(folder.file("out/own.manifest.json"))).files), [
    "a.txt",
    "b.txt",
    "helper.ts",
  ]);
});

Deno.test("a manifest of version 1 opens, and is compared entry by entry", async () => {
  const old = await readManifest(`${ROOT}tests/fixtures/manifest-v1.json`), now = structuredClone(old);
  assertEquals(compareRuns(old, now), { failures: [], notes: [] });
  now.versions.deno = "9.0.0";
  now.files = { "elsewhere/loops.csv": old.files["loops.csv"] };
  assertEquals(compareRuns(old, now).failures, []);
  now.results.pop();
  now.shown.find(({ name }) => name === "figure-1").value = {};
  assertMatch(compareRuns(old, now).failures.join(), /"k" is gone.*"figure-1".* is now absent/);
});

const HOSTILE = `=1+1 <script>document.title="hit"</script> 'q' \\input{x} $&_%#`;

testNeeding(
  {
    Chromium: CHROMIUM,
    nbformat: hasPythonModule("nbformat"),
    pdfLaTeX: onPath("pdflatex"),
    Poppler: onPath("pdftotext"),
  },
  "a paper's page, figures and tables open in their own programs, and users' text stays text",
  async () => {
    using folder = scratch();
    const name = `=1+1 <script>"it's"`,
      text = JSON.stringify(HOSTILE),
      out = (ending) => folder.file(`out/${name}${ending}`);
    const paper = folder.write(
      `${name}.ipynb`,
      notebookOf(
        "# Loss <script>x</script>\n\nIt costs \\$5, and $W = \\oint H\\,dB$ or\n\n$$\\frac{a_1}{b_2}$$",
        "// parameters\nconst bPeak = 1",
        `plot([steadyLoop(preset("FeSi"), { bPeak })], { title: ${text}, labels: [${text}] })`,
        `table([{ [${text}]: ${text}, "W (J/m³)": 1.5e-7 }], { title: ${text} })`,
      ),
    );
    const { code, stderr } = await cli(["run", paper, "--set", "bPeak=1.2"], { cwd: folder.path });
    assertEquals(code, 0, stderr);
    const python = async (program, path) => {
      const { code, stdout, stderr } = await run(PYTHON, ["-W", "error::UserWarning", "-c", program, path]);
      return (assertEquals(code, 0, stderr), stdout);
    };
    await python(
      "import nbformat, sys; nbformat.validate(nbformat.read(sys.argv[1], 4))",
      out(".executed.ipynb"),
    );
    assertEquals(readdirSync(out(".files")).length, 9);
    for (const file of ["figure-1.csv", "table-1.csv"]) {
      const [header] = JSON.parse(
        await python(
          "import csv, json, sys; print(json.dumps(list(csv.reader(open(sys.argv[1])))))",
          out(`.files/${file}`),
        ),
      );
      assert(header[0].startsWith(`'${HOSTILE}`), header[0]);
    }
    const svg = await python(
      "import sys, xml.etree.ElementTree as T; r = T.parse(sys.argv[1]).getroot(); print(r.get('width'), *r.itertext())",
      out(".files/figure-1.double.svg"),
    );
    assert(svg.startsWith("182.00mm") && svg.includes(HOSTILE), svg);

    const tool = async (program, ...args) => (await run(program, args, { cwd: folder.path })).stdout;
    assertMatch(await tool("pdfinfo", out(".files/figure-1.single.pdf")), /Page size: +252 x/);
    assertEquals(
      (await tool("pdfimages", "-list", out(".files/figure-1.single.pdf"))).trim().split("\n").length,
      2,
    );
    assertStringIncludes(await tool("pdftotext", out(".files/figure-1.double.pdf"), "-"), HOSTILE);
    folder.write(
      "t.tex",
      `\\documentclass{article}\\usepackage{booktabs}\\pdfpagewidth=60cm\\begin{document}${
        Deno.readTextFileSync(out(".files/table-1.tex"))
      }\\end{document}`,
    );
    const log = await tool("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex");
    assert(existsSync(folder.file("t.pdf")), log);
    assertMatch(
      await tool("pdftotext", "t.pdf", "-"),
      /=1\+1 <script>document.title="hit"<\/script> .q. \\input\{x\} \$&/,
    );

    const { chromium } = await import("npm:playwright-core@1.66.1");
    const browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
      ],
    });
    try {
      const page = await (await browser.newContext({ offline: true })).newPage(), asked = [];
      page.on("request", (request) => asked.push(request.url().split(":")[0]));
      await page.goto(pathToFileURL(out(".html")).href);
      assertEquals([
        await page.title(),
        await page.locator("script").count(),
        await page.locator(".katex").count(),
      ], [name, 0, 2]);
      assertEquals(await page.textContent("caption"), HOSTILE);
      assertStringIncludes(await page.textContent("p"), "It costs $5, and");
      assert(
        await page.evaluate(
          "document.fonts.ready.then((all) => [...all].some((font) => font.status === 'loaded'))",
        ),
      );
      assert(await page.evaluate("document.images[0].naturalWidth > 300"));
      assertEquals(asked.filter((scheme) => scheme !== "data"), ["file"]);
    } finally {
      await browser.close();
    }
  },
);

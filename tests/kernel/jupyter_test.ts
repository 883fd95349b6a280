import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { freePorts } from "../../kernel/protocol/zmtp.ts";
import {
  CHROMIUM,
  hasPythonModule,
  PYTHON,
  ROOT,
  run,
  scratch,
  testNeeding,
} from "../support/environment.ts";
import { COUNTED, lines } from "../support/files.ts";
import { cli, eventually } from "../support/kernel.ts";

/** Installs the kernel for a Jupyter that keeps everything in the folder, and gives its environment. */
async function install(folder) {
  const env = {
    JUPYTER_DATA_DIR: folder.file("data"),
    JUPYTER_CONFIG_DIR: folder.file("config"),
    JUPYTER_RUNTIME_DIR: folder.file("run"),
    NO_COLOR: "1",
  };
  const { code, stdout, stderr } = await cli(["install"], { env });
  assertEquals(code, 0, stderr);
  assertStringIncludes(stdout, folder.file("data/kernels/remanence"));
  folder.write("loops.csv", lines([["loop", "H (A/m)", "B (T)"], ...COUNTED]));
  return env;
}

testNeeding(
  { nbclient: hasPythonModule("nbclient") },
  "jupyter_client and nbclient run, interrupt, restart and stop the kernel",
  async () => {
    using folder = scratch();
    const env = await install(folder);
    await run(Deno.execPath(), ["jupyter", "--install"], { env });
    const { stdout, stderr } = await run(PYTHON, [
      `${ROOT}tests/kernel/drive_jupyter.py`,
      folder.path,
      new URL("../../mod.ts", import.meta.url).href,
    ], { env });
    assertEquals(stdout.trim(), "done", stderr);
  },
);

testNeeding(
  { Chromium: CHROMIUM, "Jupyter Notebook": hasPythonModule("notebook") },
  "a notebook page in Chromium shows a fit",
  async () => {
    using folder = scratch();
    const env = await install(folder),
      [port] = freePorts("127.0.0.1", 1),
      token = crypto.randomUUID(),
      origin = `http://127.0.0.1:${port}`;
    const cells = ['const loops = await readLoops("loops.csv"); loops', 'await fit("jiles-atherton", loops)']
      .map((source) => ({ cell_type: "code", source, metadata: {}, outputs: [], execution_count: null }));
    const metadata = { kernelspec: { name: "remanence", display_name: "Remanence", language: "typescript" } };
    folder.write("page.ipynb", JSON.stringify({ nbformat: 4, nbformat_minor: 4, metadata, cells }));
    const args = ["-m", "notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1", `--port=${port}`];
    await using _server = new Deno.Command(PYTHON, {
      args,
      cwd: folder.path,
      env: { ...env, JUPYTER_TOKEN: token },
      stderr: "null",
    }).spawn();
    await eventually(
      () => fetch(`${origin}/api`).then((response) => response.text(), () => false),
      "the notebook server",
    );

    const browser = await (await import("npm:playwright-core@1.66.1")).chromium.launch({
      executablePath: CHROMIUM,
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    try {
      const page = await browser.newPage({ viewport: { width: 1100, height: 2200 } });
      await page.goto(`${origin}/notebooks/page.ipynb?token=${token}`);
      await page.waitForSelector(".kernel_idle_icon");
      await page.click(".CodeMirror");
      for (const _ of cells) await page.keyboard.press("Shift+Enter");
      await page.waitForSelector(".output_html table");
      assertEquals(await page.textContent(".kernel_indicator_name"), "Remanence");
      assertStringIncludes(await page.textContent(".output_html:has(table)"), "95 % interval");
      await page.waitForFunction(
        "[...document.querySelectorAll('.output_html img')].filter((image) => image.naturalWidth > 300).length === 2",
      );
      assert((await page.locator(".output_svg svg, .output_svg img").boundingBox()).height > 300);
      const picture = Deno.env.get("REMANENCE_SCREENSHOT");
      if (picture) await page.screenshot({ path: picture });
    } finally {
      await browser.close();
    }
  },
);

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { KernelProcess } from "../../kernel/notebook/kernel_process.ts";
import * as library from "../../mod.ts";
import { scratch } from "../support/environment.ts";
import { cell, eventually } from "../support/kernel.ts";

Deno.test("a session in a foreign folder", async (t) => {
  using folder = scratch();
  folder.write("package.json", "{}");
  folder.write("helper.ts", "export const answer: number = 42;");
  folder.write("loop.csv", "H (A/m),B (T)\n100,1\n0,0.4\n-100,-1\n0,-0.4\n");
  await using kernel = await KernelProcess.start(folder.path, { NO_COLOR: "1" });
  const value = async (code) => (await cell(kernel, code)).value;

  await t.step("has the library, Plot and math as globals, and counts cells from 1", async () => {
    const first = await cell(
      kernel,
      `${JSON.stringify(Object.keys(library))}.filter((name) => globalThis[name] === undefined)`,
    );
    assertEquals([first.value, first.execution_count], ["[]", 1]);
    assertEquals(
      await value('[typeof Plot.dot, Math.round(math.unit("1 kOe").toNumber("A/m"))]'),
      '[ "function", 79577 ]',
    );
  });

  await t.step("finds files and modules beside the notebook", async () => {
    assertEquals(
      await value('import { answer } from "./helper.ts"; answer + (await readLoops("loop.csv"))[0].loss'),
      "122",
    );
  });

  await t.step("shows results as figures and tables, each with a text", async () => {
    await cell(
      kernel,
      'const steel = preset("FeSi"), loop = steadyLoop(steel, { hPeak: 300, samples: 100, label: "<b>" })',
    );
    for (
      const code of [
        "loop",
        "[loop, loop]",
        "plot(loop)",
        "sine({ peak: 1 })",
        "simulate(steel, { h: [[0, 1], [9, 9]] })",
      ]
    ) {
      const { data } = await cell(kernel, code);
      assert(data["image/svg+xml"].startsWith("<svg") && data["text/plain"].startsWith("Figure: "), code);
    }
    for (
      const code of [
        "steel",
        "presets()",
        "score(steel, loop)",
        'await fit("jiles-atherton", loop)',
        'await inspect("loop.csv")',
      ]
    ) {
      const { data } = await cell(kernel, code);
      assert(
        data["text/html"].includes("<table") && !data["text/html"].includes("<b>") &&
          data["text/plain"].includes("\n"),
        code,
      );
    }
    assertEquals(await value("[1, 2]"), "[ 1, 2 ]");
  });

  await t.step("explains itself", async () => {
    const overview = (await cell(kernel, "help()")).data["text/markdown"];
    for (const name of Object.keys(library)) assertStringIncludes(overview, `\`${name}\``);
    assertMatch(await value("help(steadyLoop)"), /steadyLoop\(material, options\).*hPeak/s);
  });

  await t.step("delivers every output, large or late, before the cell ends", async () => {
    const { outputs, data } = await cell(
      kernel,
      'for (let i = 0; i < 200; i++) Deno.jupyter.display(i); Deno.jupyter.html`${"x".repeat(6e6)}`',
    );
    assertEquals([outputs.length, data["text/html"].length], [201, 6e6]);
    assertEquals(
      (await cell(kernel, 'console.log("before"); throw new Error("after")')).outputs.map((output) =>
        output.output_type
      ),
      ["stream", "error"],
    );
  });

  await t.step("names the place of a syntax error", async () => {
    assertMatch((await cell(kernel, "const a = 1;\nconst b = a +* 2;")).evalue, /\+\* 2.*line 2, column 14/s);
  });

  await t.step("skips the cells that were queued behind an error", async () => {
    const replies = await Promise.all(["throw 1", "globalThis.ran = true"].map((code) => cell(kernel, code)));
    assertEquals([replies.map(({ status }) => status), await value("typeof ran")], [
      ["error", "aborted"],
      '"undefined"',
    ]);
  });

  await t.step("lets the user take a global's name", async () => {
    assertEquals(
      await value(
        "const plot = 1; let fit = 2; var math = 3; function score() { return 4; } plot + fit + math + score()",
      ),
      "10",
    );
    assert((await cell(kernel, "loop")).data["image/svg+xml"]);
  });
});

Deno.test("an interrupt stops any cell, and keeps the variables", async (t) => {
  using folder = scratch();
  await using kernel = await KernelProcess.start(folder.path, { NO_COLOR: "1" });
  const { client } = kernel;
  await cell(
    kernel,
    'const kept = 7, loops = [100, 300, 900].map((hPeak) => steadyLoop(preset("FeSi"), { hPeak, samples: 200 }))',
  );

  async function interrupt(code, underWay) {
    const started = client.published(underWay), running = cell(kernel, code);
    await started;
    await client.request("control", "interrupt_request", {});
    const { ename, outputs } = await running;
    assertEquals([ename, outputs.at(-1).ename], ["Interrupted", "Interrupted"]);
    assertEquals(
      (await cell(kernel, "await new Promise((resume) => setTimeout(resume, 1)); kept")).value,
      "7",
    );
    return outputs;
  }

  for (
    const code of [
      "for (;;);",
      "await 0; for (;;);",
      "await new Promise(() => {})",
      "for (;;) await new Promise((go) => setTimeout(go, 1e7))",
    ]
  ) {
    await t.step(
      code,
      () => interrupt(`console.log("go"); ${code}`, ({ header }) => header.msg_type === "stream"),
    );
  }

  await t.step("a fit, whose bar updates in place and whose workers end", async () => {
    const outputs = await interrupt(
      'await fit("jiles-atherton", loops, { starts: 9999, workers: 3 })',
      ({ header, content }) =>
        header.msg_type === "update_display_data" && content.data["text/html"].includes("<progress"),
    );
    assertEquals(
      outputs.filter(({ output_type }) => output_type === "display_data").map(({ data }) =>
        data["text/plain"]
      ),
      [""],
    );
    const busy =
      "const { user } = process.cpuUsage(); await new Promise((go) => setTimeout(go, 300)); process.cpuUsage().user - user > 1e5";
    await eventually(async () => (await cell(kernel, busy)).value === "false", "the workers to stop");
    assertEquals(
      (await cell(kernel, '(await fit("jiles-atherton", loops, { workers: 2 })).errorB < 1e-4')).value,
      "true",
    );
  });

  await t.step("a long simulation", async () => {
    const code =
      'simulate(preset("FeSi"), { h: rotation({ peak: 1e6, cycles: 3e4, samples: 100 }), tolerance: 1e-12 })';
    await interrupt(code, ({ header }) => header.msg_type === "display_data");
  });

  await t.step("nothing, when nothing runs", async () => {
    await client.request("control", "interrupt_request", {});
    assertEquals((await cell(kernel, "kept")).value, "7");
  });
});

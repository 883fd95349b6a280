import { copyFileSync, existsSync } from "node:fs";
import { assert, assertEquals, assertRejects } from "@std/assert";
import { customMaterial, InputError, loadSolution, MU0, plot, saveSolution, solve } from "../../mod.ts";
import { assertAllClose } from "../support/checks.ts";
import { mixedLosses } from "../support/devices.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { eventually } from "../support/kernel.ts";
import { plunger } from "../support/machines.ts";
import { chevrons } from "../support/polytopes.ts";
import { hysteretic, rectifier, STUDIES, TRANSIENT } from "../support/stored.ts";
import { sphereSurface, uniform } from "../support/surfaces.ts";

const answers = (solution) => {
  return {
    current: solution.current("coil"),
    linkage: solution.linkage("coil"),
    probe: solution.probe(solution.time ? "middle" : [0.025, 0]),
    losses: solution.losses(),
    balance: solution.balance,
  };
};
const numbersIn = (value) =>
  typeof value === "number"
    ? [value]
    : Object.values(value ?? {}).flatMap((entry) => typeof entry === "string" ? [] : numbersIn(entry));

const MORE = {
  periodic: () =>
    solve(mixedLosses(), {
      probes: TRANSIENT.probes,
      study: "periodic",
      frequency: 50,
      steps: 20,
      accuracy: 0.05,
      keep: 5,
    }),
  "saturated harmonic": () => solve(hysteretic(), { study: "harmonic", frequency: 50 }),
  "second-order": () => solve(hysteretic(), { ...TRANSIENT, order: 2, end: 0.002 }),
};

for (const [name, study] of Object.entries({ ...STUDIES, ...MORE })) {
  Deno.test(`a saved ${name} solution answers and plots as the original`, async () => {
    using folder = scratch();
    const original = await study();
    await saveSolution(original, folder.file("a"));
    await saveSolution(await loadSolution(folder.file("a")), folder.file("b"));
    const opened = await loadSolution(folder.file("b"));
    assertEquals(answers(opened), answers(original));
    for (
      const kind of [
        "field",
        "loss",
        "convergence",
        ...original.time ? ["waveform", "loop", "energy", "animation"] : [],
      ]
    ) {
      if (kind === "loss" && name === "static") continue;
      assert(plot(opened, { kind }).svg === plot(original, { kind }).svg, kind);
    }
  });
}

Deno.test("virtual elements of each order and form are saved whole", async () => {
  using folder = scratch();
  const problem = { mesh: chevrons(3), windings: { all: { go: "all", current: 1e3 } } };
  for (const order of [1, 2, 3]) {
    for (const form of ["potential", "mixed"]) {
      const original = await solve(problem, { method: "virtual-elements", order, form });
      await saveSolution(original, folder.file("a"));
      assertEquals((await loadSolution(folder.file("a"))).probe([0.4, 0.3]), original.probe([0.4, 0.3]));
    }
  }
});

Deno.test("a solid's surface solution opens without the code of its material", async () => {
  using folder = scratch();
  const material = customMaterial({
    input: "h",
    respond: ({ input, output }) => output.set(input.map((h) => 100 * MU0 * h)),
  });
  const original = await solve({
    mesh: sphereSurface(1, 1),
    regions: { ball: { material, conductivity: 1e6 } },
    boundaries: uniform(1e-3),
  }, { study: "harmonic", frequency: 50 });
  await saveSolution(original, folder.file("a"));
  assertEquals((await loadSolution(folder.file("a"))).losses().total, original.losses().total);
});

Deno.test("solutions of version 1 open whole", async () => {
  for (const [name, study] of Object.entries(STUDIES)) {
    const opened = await loadSolution(`${ROOT}tests/fixtures/${name}-v1.solution`);
    assertAllClose(numbersIn(answers(opened)), numbersIn(answers(await study())), 1e-5, name);
    assert(plot(opened, { kind: "field" }).svg.includes("<image"));
  }
});

Deno.test("a damaged, cut or foreign file is refused", async () => {
  using folder = scratch();
  const bytes = Deno.readFileSync(`${ROOT}tests/fixtures/static-v1.solution`), middle = bytes.length >> 1;
  for (
    const content of [
      bytes.subarray(0, middle),
      bytes.with(middle, ~bytes[middle]),
      "text",
      Deno.readFileSync(`${ROOT}tests/fixtures/transient-v1.checkpoint`),
    ]
  ) {
    await assertRejects(() => loadSolution(folder.write("bad", content)), InputError, folder.file("bad"));
  }
});

for (
  const options of [{ integrator: "euler" }, { integrator: "bdf2" }, { integrator: "sdirk", accuracy: 1e-2 }]
) {
  Deno.test(`a killed ${options.integrator} run with diode and hysteresis goes on to the same result`, async () => {
    using folder = scratch();
    const path = folder.file("run.checkpoint"), study = { ...TRANSIENT, end: 0.03, ...options };
    // The source holds the process, so that the kill falls inside a step two thirds of the way through.
    const script = folder.write(
      "run.ts",
      `import { existsSync } from "node:fs";
      import { solve } from "${ROOT}mod.ts";
      import { rectifier } from "${ROOT}tests/support/stored.ts";
      const hold = (t) => { if (t > 0.021 && existsSync("run.checkpoint")) for (Deno.writeTextFileSync("held", "");;); };
      await solve(rectifier(hold), { ...${
        JSON.stringify(study)
      }, checkpoint: { path: "run.checkpoint", every: 0 } });`,
    );
    const child = new Deno.Command(Deno.execPath(), {
      args: ["run", "-qA", "--no-config", script],
      cwd: folder.path,
    }).spawn();
    await eventually(() => existsSync(folder.file("held")), "the run").finally(() => child.kill("SIGKILL"));
    await child.status;

    await assertRejects(
      () => solve({ ...rectifier(), depth: 0.02 }, { ...study, checkpoint: path }),
      InputError,
      "differs in its problem",
    );
    const calls = [0, 0], resumed = await solve(rectifier(() => calls[0]++), { ...study, checkpoint: path });
    const whole = await solve(rectifier(() => calls[1]++), { ...study, checkpoint: path });
    assert(calls[0] < calls[1] && !existsSync(path));
    assertEquals(resumed.time, whole.time);
    assertEquals(answers(resumed), answers(whole));
    assertEquals(resumed.keptTimes, whole.keptTimes);
  });
}

Deno.test("a checkpoint of version 1 is taken up", async () => {
  using folder = scratch();
  copyFileSync(`${ROOT}tests/fixtures/transient-v1.checkpoint`, folder.file("c"));
  const resumed = await solve(hysteretic(), { ...TRANSIENT, checkpoint: folder.file("c") });
  assertAllClose(resumed.current("coil"), (await STUDIES.transient()).current("coil"), 1e-5);
});

Deno.test("a moving part goes on from a checkpoint, but not under another load", async () => {
  using folder = scratch();
  const path = folder.file("c"), study = { study: "transient", end: 0.01, steps: 6 };
  const on = (spring, watch = () => {}) =>
    plunger({ mass: 0.05, load: (t, position) => (watch(t), -spring * position) });
  const stop = (t) => assert(t < 0.006 || !existsSync(path), "stopped");
  await assertRejects(
    () => solve(on(300, stop), { ...study, checkpoint: { path, every: 0 } }),
    Error,
    "stopped",
  );
  await assertRejects(
    () => solve(on(330), { ...study, checkpoint: path }),
    InputError,
    "differs in its sources",
  );
  const resumed = await solve(on(300), { ...study, checkpoint: path }), whole = await solve(on(300), study);
  assertAllClose(resumed.motion.position, whole.motion.position, 1e-9);
});

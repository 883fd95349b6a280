import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  chua,
  InputError,
  loadModel,
  lossModel,
  parseModel,
  preset,
  presets,
  saveModel,
  simulate,
} from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { scratch } from "../support/environment.ts";
import { MODELS } from "../support/models.ts";

const DRIVE = { h: [250, -80, 40], t: [0, 0.001, 0.002] };

Deno.test("every model comes back from its file, to the last digit", async () => {
  using folder = scratch();
  for (const [name, [model]] of Object.entries(MODELS)) {
    await saveModel(model, folder.file("deep/model.json"));
    const loaded = await loadModel(folder.file("deep/model.json"));
    assertEquals(simulate(loaded, DRIVE).b, simulate(model, DRIVE).b, name);
    assertEquals(JSON.stringify(loaded), JSON.stringify(model), name);
  }
});

Deno.test("stored models of version 1 open and respond as they did", async () => {
  const read = async (name) =>
    JSON.parse(await Deno.readTextFile(new URL(`../fixtures/${name}`, import.meta.url)));
  for (const { model, b } of await read("models-v1.json")) {
    assertAllClose(simulate(parseModel(model), DRIVE).b, b, 1e-4, model.kind);
  }
  for (const { model, power } of await read("loss-models-v1.json")) {
    assertClose(
      lossModel(JSON.stringify(model)).power({ bPeak: 1.1, frequency: 300 }),
      power,
      1e-6,
      model.kind,
    );
  }
});

Deno.test("presets carry their names and sources", () => {
  assert(presets().length >= 7 && presets().every(({ name, source }) => name && source.length > 20));
  assertEquals(parseModel(JSON.stringify(preset("FeSi"))).source, preset("FeSi").source);
  assertThrows(() => preset("M330"), InputError, "M330-50A");
});

Deno.test("what cannot be saved or read says so, and the old file stays", async () => {
  using folder = scratch();
  const file = folder.write("model.json", "kept"), stored = preset("FeSi").toJSON();
  await assertRejects(() => saveModel(chua({ muR: 1, s: () => 1 }), file), InputError, "your own code");
  assertEquals(await Deno.readTextFile(file), "kept");
  await assertRejects(() => loadModel(file), InputError, "not valid JSON");
  await assertRejects(() => loadModel(folder.file("none.json")), InputError, "no such file");
  assertThrows(() => parseModel({ ...stored, version: 2 }), InputError, "Update Remanence");
  assertThrows(() => parseModel({ ...stored, kind: "constructor" }), InputError, "unknown");
  assertThrows(
    () => parseModel({ ...stored, parameters: { ...stored.parameters, k: -1 } }),
    InputError,
    "k is -1",
  );
});

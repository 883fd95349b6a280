import { checkKeys, readChoice } from "../numerics/arguments.ts";
import { InputError, messageOf, show } from "../numerics/errors.ts";
import { parseJson, readJson, readPath, writeAtomically } from "../numerics/files.ts";
import { anisotropic } from "./anisotropic.ts";
import { chua } from "./chua.ts";
import type { Material } from "./contract.ts";
import { jilesAtherton } from "./jiles_atherton/model.ts";
import { lamination, type LaminationOptions } from "./lamination.ts";
import { linear, magnet } from "./linear.ts";
import { Model, MODEL_FORMAT, MODEL_VERSION, readMaterial } from "./model.ts";
import { play } from "./play/model.ts";
import { preisach } from "./preisach/model.ts";
import { rayleigh } from "./preisach/rayleigh.ts";
import { bhTable, brauer, frohlich, langevin } from "./saturable.ts";

/** Each builder checks its own parameters. */
const BUILDERS: Record<string, (parameters: never) => Model<object>> = {
  "jiles-atherton": jilesAtherton,
  preisach,
  rayleigh,
  chua,
  play,
  linear,
  magnet,
  anisotropic,
  frohlich,
  langevin,
  brauer,
  "bh-table": bhTable,
  lamination: ({ material, ...sheet }: { material: Material } & LaminationOptions) =>
    lamination(material, sheet),
};

function isStoredModel(value: unknown): value is Record<string, unknown> {
  return (value as { format?: unknown } | null)?.format === MODEL_FORMAT;
}

function revive(stored: unknown, place: string): Model {
  if (!isStoredModel(stored)) {
    throw new InputError(
      `${place} is not a model: its "format" is not "${MODEL_FORMAT}". Give what saveModel wrote.`,
    );
  }
  if (stored.version !== MODEL_VERSION) {
    throw new InputError(
      `${place} has format version ${
        show(stored.version)
      }, and this release reads version ${MODEL_VERSION}. ` +
        "Update Remanence if a newer release wrote it.",
    );
  }
  checkKeys(stored, ["format", "version", "kind", "name", "source", "parameters"], place);
  const build = BUILDERS[readChoice(stored.kind, Object.keys(BUILDERS), `${place}: kind`)];
  const parameters = Object.entries(stored.parameters ?? {}).map(([key, value]) =>
    [key, isStoredModel(value) ? revive(value, `${place}: ${key}`) : value] as const
  );
  try {
    return build(
      { ...Object.fromEntries(parameters), name: stored.name, source: stored.source } as never,
    ) as Model;
  } catch (error) {
    throw new InputError(`${place}: ${messageOf(error)}`, { cause: error });
  }
}

/**
 * The model in a JSON text or object, as `JSON.stringify(model)` writes it.
 *
 * @example
 * ```ts
 * parseModel(JSON.stringify(preset("FeSi"))).parameters;
 * ```
 */
export function parseModel(json: string | object): Model {
  const place = "parseModel: the text";
  return revive(typeof json === "string" ? parseJson(json, place) : json, place);
}

/**
 * Reads a model that `saveModel` wrote.
 *
 * @example
 * ```ts
 * await saveModel(preset("FeSi"), "steel.json");
 * const steel = await loadModel("steel.json");
 * ```
 */
export async function loadModel(path: string | URL): Promise<Model> {
  const file = readPath(path, "loadModel");
  return revive(await readJson(file, "loadModel"), `loadModel: ${file}`);
}

/**
 * Writes a model as versioned JSON, whole or not at all.
 *
 * @example
 * ```ts
 * await saveModel(preset("FeSi"), "steel.json");
 * ```
 */
// deno-lint-ignore require-await
export async function saveModel(model: Material, path: string | URL): Promise<void> {
  if (!(readMaterial(model, "saveModel: the model") instanceof Model)) {
    throw new InputError(
      "saveModel: this material is your own code, which JSON cannot hold. Keep the code instead.",
    );
  }
  // A list of numbers stays on one line.
  const text = JSON.stringify(model, null, 2).replace(
    /\[\n[-+\d.e,\s]+\]/g,
    (list) => JSON.stringify(JSON.parse(list)),
  );
  writeAtomically(readPath(path, "saveModel"), `${text}\n`, "saveModel");
}

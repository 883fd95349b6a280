import { extname } from "node:path";
import type { Material } from "../materials/contract.ts";
import { Model, readMaterial, typicalFieldOf } from "../materials/model.ts";
import { checkKeys, POSITIVE, readChoice, readNumber } from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";
import { readPath, writeAtomically } from "../numerics/files.ts";
import type { Quantity } from "../numerics/units.ts";
import { type CurveKind, singleCurve } from "./curve.ts";
import { getDpCurve, getDpHysteresis, suitsGetDpHysteresis } from "./getdp.ts";
import { spiceSubcircuit } from "./spice.ts";

const CURVE_KEYS = ["curve", "hPeak", "points"];
const FORMATS = {
  "bh-table": CURVE_KEYS,
  getdp: ["name", ...CURVE_KEYS],
  spice: ["name", "turns", "area", "length"],
};
const ENDINGS: Record<string, keyof typeof FORMATS> = {
  ".csv": "bh-table",
  ".pro": "getdp",
  ".cir": "spice",
  ".lib": "spice",
  ".sub": "spice",
};

/** A scalar field sees only the x axis of an anisotropic material. */
function scalarKind(model: Material): string {
  return model instanceof Model && model.kind === "anisotropic"
    ? scalarKind(model.parameters.x as Material)
    : model.kind;
}

/** The options of {@linkcode exportModel}. */
export interface ExportOptions {
  format?: keyof typeof FORMATS;
  name?: string;
  curve?: CurveKind;
  hPeak?: Quantity;
  points?: number;
  turns?: number;
  area?: Quantity;
  length?: Quantity;
}

function readName(name: unknown, fallback: string): string {
  if (name === undefined || (typeof name === "string" && /^[A-Za-z]\w*$/.test(name))) return name ?? fallback;
  throw new InputError(
    `exportModel: name is ${show(name)}. Give a letter followed by letters, digits and underscores.`,
  );
}

function readCurve(model: Material, options: ExportOptions): { h: number[]; b: number[] } {
  if (model.kind === "magnet") {
    throw new InputError(
      "exportModel: a magnet's curve misses the origin. Use its remanence and muR as they are.",
    );
  }
  return singleCurve(
    model,
    readChoice(options.curve ?? "initial", ["initial", "midline"], "exportModel: curve"),
    readNumber(
      options.hPeak ?? (model.saturationField ? 10 : 1) * typicalFieldOf(model),
      "A/m",
      "exportModel: hPeak",
      POSITIVE,
    ),
    readNumber(options.points ?? 80, "", "exportModel: points", { atLeast: 3, atMost: 2000, whole: true }),
  );
}

function linesOf(model: Material, format: keyof typeof FORMATS, options: ExportOptions): string[] {
  if (format === "bh-table") {
    const { h, b } = readCurve(model, options);
    return ["H (A/m),B (T)", ...h.map((field, i) => `${field},${b[i]}`)];
  }
  if (format === "spice") {
    const [turns, area, length] = ([["turns", ""], ["area", "m^2"], ["length", "m"]] as const)
      .map(([key, unit]) => readNumber(options[key], unit, `exportModel: ${key}`, POSITIVE));
    return spiceSubcircuit(model, readName(options.name, "core"), { turns, area, length });
  }
  const name = readName(options.name, "material"),
    hysteretic = model instanceof Model && suitsGetDpHysteresis(model) && !options.curve;
  const losesMemory = /jiles|preisach|play|rayleigh|chua|lamination|custom/.test(scalarKind(model));
  if (hysteretic) return getDpHysteresis(model, name);
  if (!losesMemory || options.curve) return getDpCurve(readCurve(model, options), name);
  throw new InputError(
    "exportModel: GetDP's only hysteresis model is the isotropic Jiles-Atherton one in its default form. Fit that, " +
      'or give { curve: "initial" } to export a curve without hysteresis.',
  );
}

/**
 * Writes a model for another program. The ending chooses the format: .csv is a B-H table, .pro holds GetDP
 * parameters, and .cir, .lib or .sub an ngspice subcircuit of a wound core.
 *
 * @param options.format "bh-table", "getdp" or "spice", for any other ending.
 * @param options.curve For a table: "initial" (default), or the "midline" of the loop. Also `hPeak` and `points`.
 * @param options.turns For SPICE, with the core's `area` and `length`.
 * @param options.name Of the GetDP variable or the subcircuit.
 * @example
 * ```ts
 * await exportModel(preset("M330-50A"), "core.cir", { turns: 100, area: "1 cm^2", length: "20 cm" });
 * ```
 */
// deno-lint-ignore require-await
export async function exportModel(
  model: Material,
  path: string | URL,
  options: ExportOptions = {},
): Promise<void> {
  readMaterial(model, "exportModel: the model");
  const file = readPath(path, "exportModel"), asked = options?.format ?? ENDINGS[extname(file).toLowerCase()];
  if (!asked) {
    throw new InputError(
      `exportModel: the format of ${file} is unknown. End it in ${
        Object.keys(ENDINGS).join(", ")
      }, or give { format }.`,
    );
  }
  const format = readChoice(asked, Object.keys(FORMATS), "exportModel: format") as keyof typeof FORMATS;
  checkKeys(options, ["format", ...FORMATS[format]], `exportModel as ${format}`);
  writeAtomically(file, `${linesOf(model, format, options).join("\n")}\n`, "exportModel");
}

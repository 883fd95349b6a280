import { checkKeys, oneKeyOf, POSITIVE, readChoice, readNumber } from "../../numerics/arguments.ts";
import { peak } from "../../numerics/arrays.ts";
import type { Curve } from "../../numerics/curve.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { type Field, FIELD_UNITS, type Material } from "../contract.ts";
import { type Description, DESCRIPTION_KEYS, Model } from "../model.ts";
import { EverettTable, gradedNodes, triangleIndex } from "./everett.ts";
import { DEFAULT_CELLS, Relays } from "./relays.ts";
import { readBeyond, readReversible } from "./reversible.ts";
import {
  guarded,
  type PlaneTable,
  readAnalytic,
  readPlaneTable,
  tabulateAnalytic,
  tabulateDensityTable,
  toPlaneTable,
} from "./sources.ts";
import {
  integrateDensity,
  type PlaneFunction,
  sampleEverett,
  tabulateEverett,
  type Tabulation,
} from "./tabulation.ts";

/** The parameters of {@linkcode preisach}. */
export interface PreisachOptions extends Description {
  density?: "gaussian" | "lorentzian" | PlaneFunction | PlaneTable;
  everett?: PlaneFunction | PlaneTable;
  ms?: Quantity;
  hc?: Quantity;
  width?: Quantity;
  interaction?: Quantity;
  limit?: Quantity;
  tolerance?: number;
  reversible?: number | Material;
  input?: Field;
  cells?: number;
  beyond?: { muR: number; h: Quantity };
}

const COMMON_KEYS = ["density", "everett", "reversible", "input", "cells", "beyond", ...DESCRIPTION_KEYS];
const ANALYTIC_KEYS = ["ms", "hc", "width", "tolerance"];
const DEFAULT_TOLERANCE = 5e-5;

/** The table, and the parameters that give it again. A function is kept as its table, which can be saved. */
function readSource(
  options: PreisachOptions,
  input: Field,
): { table: Tabulation; parameters: PreisachOptions } {
  const key = oneKeyOf(options, ["density", "everett"], "preisach"), source = options[key];
  const place = `preisach: ${key}`, unit = FIELD_UNITS[input];
  const tolerance = readNumber(options.tolerance ?? DEFAULT_TOLERANCE, "", "preisach: tolerance", {
    above: 0,
    atMost: 0.1,
  });
  if (typeof source === "string" && key === "density") {
    const shape = readChoice(source, ["gaussian", "lorentzian"], place);
    const extra = shape === "gaussian" ? ["interaction"] : [];
    checkKeys(options, [...ANALYTIC_KEYS, ...extra, ...COMMON_KEYS], `preisach with a ${shape} density`);
    if (input === "b") {
      throw new InputError(
        `preisach: a ${shape} density is a density of H, but input is "b". Leave input out, since B can drive ` +
          "any model, or give a table or a function of B.",
      );
    }
    const analytic = readAnalytic({ ...options }, shape);
    return {
      table: tabulateAnalytic(analytic, tolerance),
      parameters: { ...analytic, tolerance: options.tolerance },
    };
  }
  if (typeof source === "function") {
    checkKeys(options, ["limit", "tolerance", ...COMMON_KEYS], "preisach with a function");
    const limit = readNumber(options.limit, unit, "preisach: limit", POSITIVE);
    const sample = (key === "density" ? integrateDensity : sampleEverett)(guarded(source, place));
    const table = tabulateEverett(sample, gradedNodes(limit, limit / 100, 96), tolerance, place);
    return { table, parameters: { everett: toPlaneTable(table) } };
  }
  checkKeys(options, COMMON_KEYS, "preisach with a table");
  const given = readPlaneTable(source, unit, place), parameters = { [key]: toPlaneTable(given) };
  if (key === "density") return { table: tabulateDensityTable(given), parameters };
  const offDiagonal = given.nodes.findIndex((_, i) => given.values[triangleIndex(i, i)] !== 0);
  if (offDiagonal < 0) return { table: given, parameters };
  throw new InputError(
    `${place}.values[${offDiagonal}][${offDiagonal}] is not 0, but a branch of no length changes nothing. ` +
      "Row i holds E(nodes[i], nodes[j]) for j from 0 to i, and ends in 0.",
  );
}

/** Refuses a table in which some branch runs backwards. */
function checkMonotone({ nodes, values }: Tabulation, reversible: Curve): void {
  const base = nodes.map((node) => (reversible.at(node), reversible.value)), rounding = 1e-12 * peak(values);
  for (let i = 1; i < nodes.length; i++) {
    for (let j = 0; j < i; j++) {
      const here = values[triangleIndex(i, j)];
      const rise = here - values[triangleIndex(i - 1, j)] + base[i] - base[i - 1];
      const fall = here - values[triangleIndex(i, j + 1)] + base[j + 1] - base[j];
      if (Math.min(rise, fall) >= -rounding) continue;
      throw new InputError(
        `preisach: a branch between ${nodes[j]} and ${
          nodes[i]
        } has a negative slope. The Everett function must ` +
          "grow with the distance between its reversal points: check its sign, smooth it, or add a reversible part.",
      );
    }
  }
}

/** The input at which the initial curve has made nine tenths of its rise. */
function kneeOf(everett: EverettTable): number {
  const sizes = everett.nodes.map(Math.abs).sort(), total = peak(everett.values);
  return sizes.find((size) => size > 0 && (everett.at(size, -size), everett.value >= 0.9 * total)) ??
    peak(sizes);
}

/**
 * The Preisach model, for scalar, 2D and 3D fields: output = reversible(input) + relays. A relay switches up at the
 * input `up` and down at `down`. State the relays by `density` or by `everett`.
 *
 * @param options.density "gaussian" or "lorentzian" with `ms`, `hc` and `width`; a function ψ(up, down) with
 * `limit`; or a table `{ nodes, values }`. It is in T/(A/m)², and its integral is the change of B along a branch.
 * @param options.everett That change itself: a function E(up, down) with `limit`, or a table.
 * @param options.ms Saturation magnetisation of the relays in A/m.
 * @param options.hc Coercive field of the commonest relay in A/m.
 * @param options.width Spread of the coercive fields in A/m.
 * @param options.interaction Spread of the bias fields in A/m, for "gaussian". Default: `width`.
 * @param options.limit The largest input at which a function has relays.
 * @param options.reversible A relative permeability, or a material without memory. Default: vacuum.
 * @param options.input "h" (default), or "b" for a table or function that gives H from B.
 * @param options.beyond `{ muR, h }`: B goes on past the last node with this relative permeability, which falls to 1
 * as 1/(1 + ΔH/h)². Default: as in vacuum.
 * @param options.tolerance Error of the tabulation, as a share of saturation. Default 5e-5.
 * @param options.cells Play operators in the vector model. Default 64.
 * @example
 * ```ts
 * const steel = preisach({ density: "lorentzian", ms: 1.1e6, hc: 50, width: 25, reversible: 200 });
 * plot(simulate(steel, { h: decay({ peak: 300, cycles: 6 }) }));
 * ```
 */
export function preisach(options: PreisachOptions): Model<PreisachOptions> {
  checkKeys(options, [...COMMON_KEYS, ...ANALYTIC_KEYS, "interaction", "limit"], "preisach");
  const input = readChoice(options.input ?? "h", ["h", "b"], "preisach: input");
  const cells = readNumber(options.cells ?? DEFAULT_CELLS, "", "preisach: cells", {
    atLeast: 2,
    atMost: 1024,
    whole: true,
  });
  const { table, parameters } = readSource(options, input), { nodes } = table;
  const beyond = readBeyond(options.beyond),
    reversible = readReversible(options.reversible, beyond, input, nodes);
  checkMonotone(table, reversible());

  const everett = new EverettTable(nodes, table.values),
    relays = new Relays(everett, reversible, input, cells);
  const fieldAt = (size: number): number => {
    if (input === "h") return size;
    const curve = reversible();
    curve.at(size);
    everett.at(size, -size);
    return curve.value + everett.value / 2;
  };
  return relays.attachTo(
    new Model({
      kind: "preisach",
      parameters: { ...parameters, reversible: options.reversible, input, cells: options.cells, beyond },
      units: { ms: "A/m", hc: "A/m", width: "A/m", interaction: "A/m" },
      input,
      saturationField: fieldAt(peak(nodes)),
      typicalField: input === "h" ? Math.min(2 * kneeOf(everett), peak(nodes)) : fieldAt(peak(nodes)),
      law: (law) => relays.law(law),
    }, options),
  );
}

/** The ways to state a Preisach model's relays, each read into a table of the Everett function. */
import {
  checkIncreasing,
  checkKeys,
  isList,
  NOT_NEGATIVE,
  POSITIVE,
  readNumber,
  readSamples,
  type Samples,
} from "../../numerics/arguments.ts";
import { findInterval, peak } from "../../numerics/arrays.ts";
import { MU0 } from "../../numerics/constants.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { gradedNodes, triangleIndex } from "./everett.ts";
import {
  integrateDensity,
  type PlaneFunction,
  subdivide,
  tabulateEverett,
  type Tabulation,
} from "./tabulation.ts";

/** Values on the Preisach plane: `values[i][j]` belongs to up = `nodes[i]` and down = `nodes[j]`, for j ≤ i. */
export interface PlaneTable {
  nodes: Samples;
  values: ArrayLike<ArrayLike<number>>;
}

export interface AnalyticDensity {
  density: "gaussian" | "lorentzian";
  ms: number;
  hc: number;
  width: number;
  interaction?: number;
}

export function readAnalytic(
  options: Record<string, unknown>,
  density: AnalyticDensity["density"],
): AnalyticDensity {
  const width = readNumber(options.width, "A/m", "preisach: width", POSITIVE);
  return {
    density,
    ms: readNumber(options.ms, "A/m", "preisach: ms", POSITIVE),
    hc: readNumber(options.hc, "A/m", "preisach: hc", NOT_NEGATIVE),
    width,
    interaction: density === "gaussian"
      ? readNumber(options.interaction ?? width, "A/m", "preisach: interaction", POSITIVE)
      : undefined,
  };
}

/** The density is scaled so that all relays together carry ±μ0·ms. */
export function tabulateAnalytic(analytic: AnalyticDensity, tolerance: number): Tabulation {
  const { ms, hc, width, interaction = width } = analytic, gaussian = analytic.density === "gaussian";
  const density: PlaneFunction = gaussian
    ? (up, down) =>
      Math.exp(-0.5 * (((up - down) / 2 - hc) / width) ** 2 - 0.125 * ((up + down) / interaction) ** 2)
    : (up, down) => 1 / ((1 + ((up - hc) / width) ** 2) * (1 + ((down + hc) / width) ** 2));

  // Seeds crowd around the peak at ±hc. A Lorentzian is cut where 0.006 % of it is left.
  const spread = gaussian ? Math.hypot(width, interaction) : width;
  const offsets = gradedNodes(hc + (gaussian ? 6.5 : 1e4) * spread, spread, gaussian ? 24 : 48);
  const positive = offsets.map((offset) => hc + offset).filter((node) => node > spread / 20);
  const seeds = Float64Array.from([...positive.map((node) => -node).reverse(), 0, ...positive]);
  const { nodes, values } = tabulateEverett(
    integrateDensity(density),
    seeds,
    tolerance,
    "preisach: the density",
  );
  const scale = 2 * MU0 * ms / peak(values);
  return { nodes, values: values.map((value) => scale * value) };
}

/** A user's function that is made to say where it fails. */
export function guarded(formula: PlaneFunction, place: string): PlaneFunction {
  return (up, down) => {
    const value = formula(up, down);
    if (Number.isFinite(value)) return value;
    throw new InputError(
      `${place} gives ${
        show(value)
      } at up = ${up}, down = ${down}. It must be finite for all up > down within limit.`,
    );
  };
}

export function readPlaneTable(table: unknown, unit: string, place: string): Tabulation {
  checkKeys(table, ["nodes", "values"], place);
  const { nodes: given, values: rows } = table as PlaneTable;
  const nodes = readSamples(given, unit, `${place}.nodes`, 2);
  checkIncreasing(nodes, `${place}.nodes`, "Give the nodes in rising order, each once.");
  if (!isList(rows) || rows.length !== nodes.length) {
    throw new InputError(
      `${place}.values is ${show(rows)}. Give one row for each of the ${nodes.length} nodes.`,
    );
  }
  const values = new Float64Array(triangleIndex(nodes.length, 0));
  for (let i = 0; i < nodes.length; i++) {
    const row = isList(rows[i]) ? Array.prototype.slice.call(rows[i], 0, i + 1) : rows[i];
    values.set(readSamples(row, "", `${place}.values[${i}]`, i + 1), triangleIndex(i, 0));
  }
  return { nodes, values };
}

/** A table in the form that users give, and files hold. */
export function toPlaneTable({ nodes, values }: Tabulation): { nodes: number[]; values: number[][] } {
  return {
    nodes: Array.from(nodes),
    values: Array.from(
      nodes,
      (_, i) => Array.from(values.subarray(triangleIndex(i, 0), triangleIndex(i + 1, 0))),
    ),
  };
}

/** Integrates a density that is bilinear between tabulated values, and linear in the cells on the diagonal. */
export function tabulateDensityTable({ nodes, values }: Tabulation): Tabulation {
  const density: PlaneFunction = (up, down) => {
    const i = findInterval(nodes, up), j = findInterval(nodes, down);
    const u = (up - nodes[i]) / (nodes[i + 1] - nodes[i]), v = (down - nodes[j]) / (nodes[j + 1] - nodes[j]);
    const near = triangleIndex(i, j), far = near + i + 1;
    if (i === j) return (1 - u) * values[near] + (u - v) * values[far] + v * values[far + 1];
    return (1 - u) * ((1 - v) * values[near] + v * values[near + 1]) +
      u * ((1 - v) * values[far] + v * values[far + 1]);
  };
  const fine = subdivide(nodes, Math.ceil(512 / nodes.length));
  return { nodes: fine, values: integrateDensity(density)(fine) };
}

import type { Model } from "../materials/model.ts";
import { parseModel } from "../materials/storage.ts";
import { checkKeys, POSITIVE, readNumber } from "../numerics/arguments.ts";
import { InputError, messageOf, show } from "../numerics/errors.ts";
import { seededRandom } from "../numerics/random.ts";
import { FitResult } from "./result.ts";

interface Stored {
  kind: string;
  parameters: Record<string, unknown>;
}

/** Sets a fitted parameter, such as "k", "k.y" or "material.k", in a stored model. False if it has no such number. */
function assign({ kind, parameters }: Stored, name: string, value: number): boolean {
  const [first, ...rest] = name.split("."), axis = "xyz".indexOf(rest.at(-1) ?? "-"), own = parameters[first];
  if (kind === "anisotropic") return assign(parameters["xyz"[axis]] as Stored, name.slice(0, -2), value);
  if (typeof own === "number" && rest.length === 0) parameters[first] = value;
  else if (Array.isArray(own) && axis >= 0) own[axis] = value;
  else if (own && typeof own === "object" && "kind" in own) {
    return assign(own as Stored, rest.join("."), value);
  } else return "material" in parameters && assign(parameters.material as Stored, name, value);
  return true;
}

/** The lower triangle L of L·Lᵀ, for a matrix that may be only semidefinite. */
function choleskyFactor(matrix: number[][]): number[][] {
  const factor = matrix.map((row) => row.map(() => 0));
  factor.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const rest = matrix[i][j] -
        row.reduce((total, value, k) => total + (k < j ? value * factor[j][k] : 0), 0);
      row[j] = i === j ? Math.sqrt(Math.max(0, rest)) : factor[j][j] > 1e-8 ? rest / factor[j][j] : 0;
    }
  });
  return factor;
}

/**
 * Models drawn from a fit's uncertainty, with its correlations, to carry it through to any result by `sweep`. Each
 * parameter is log-normal, so it keeps its sign. Like the intervals, the draws cover scatter and not a poor model.
 *
 * @param options.count How many. Also `seed`, by default 0.
 * @example
 * ```ts
 * const result = await fit("jiles-atherton", await readLoops("epstein.csv"));
 * sampleModels(result, { count: 5 }).map((model) => steadyLoop(model, { bPeak: 1 }).loss);
 * ```
 */
export function sampleModels(result: FitResult, options: { count: number; seed?: number }): Model[] {
  const place = "sampleModels", refuse = (cause: string): InputError => new InputError(`${place}: ${cause}.`);
  if (!(result instanceof FitResult)) throw refuse(`got ${show(result)}. Give what fit returns`);
  checkKeys(options, ["count", "seed"], place);
  const count = readNumber(options.count, "", `${place}: count`, { ...POSITIVE, whole: true, atMost: 1e6 }),
    random = seededRandom(options.seed);
  const free = Object.entries(result.parameters).filter(([, { status }]) => status !== "fixed"),
    text = JSON.stringify(result.model);
  if (free.length === 0) {
    throw refuse('this fit has no free parameter with an interval. Fit a model such as "jiles-atherton"');
  }
  for (const [name, { value, standardError, status }] of free) {
    if (!assign(JSON.parse(text), name, value)) {
      throw refuse(`a ${result.model.kind} model is not stored by its fitted parameters. Fit another kind`);
    }
    if (!(standardError < Math.abs(value))) {
      throw refuse(`${name} is ${status}, with an error as large as itself. Fix it, and fit again`);
    }
  }
  const factor = choleskyFactor(free.map(([one]) => free.map(([other]) => result.correlations[one][other]))),
    models: Model[] = [];
  for (let refused = 0; models.length < count;) {
    const normals = free.map(() => random.normal()), stored = JSON.parse(text);
    free.forEach(([name, { value, standardError }], i) => {
      assign(
        stored,
        name,
        value *
          Math.exp(
            standardError / value * factor[i].reduce((total, weight, k) => total + weight * normals[k], 0),
          ),
      );
    });
    try {
      models.push(parseModel(stored));
    } catch (error) {
      if (++refused > 20 + 3 * count) {
        throw refuse(
          `most draws are no valid model (${messageOf(error)}). Fix the parameter at fault, and fit again`,
        );
      }
    }
  }
  return models;
}

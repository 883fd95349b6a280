/** Along a principal direction an anisotropic model is the scalar one, so each is fitted alone. */
import { anisotropic } from "../materials/anisotropic.ts";
import { jilesAtherton, type JilesAthertonOptions } from "../materials/jiles_atherton/model.ts";
import type { Identification } from "./identification.ts";

/** Jiles-Atherton has a tensor form of its own. Any other kind keeps one model for each direction. */
function joinModels(fits: Identification[]): Identification["model"] {
  const [x, y, z] = fits.map(({ model }) => model);
  if (x.kind !== "jiles-atherton") return anisotropic({ x, y, z }) as Identification["model"];
  const lists = Object.keys(fits[0].estimates!.parameters).map((
    name,
  ) => [name, fits.map(({ estimates }) => estimates!.parameters[name].value)]);
  return jilesAtherton(Object.fromEntries(lists) as JilesAthertonOptions);
}

/** The parameters are named as in "ms.x". */
function joinEstimates(fits: Identification[]): Identification["estimates"] {
  if (fits.some(({ estimates }) => !estimates)) return undefined;
  const renamed = <Entry>(entries: Record<string, Entry>, axis: number): [string, Entry][] =>
    Object.entries(entries).map(([name, entry]) => [`${name}.${"xyz"[axis]}`, entry]);
  const rows = fits.flatMap(({ estimates }, axis) =>
    renamed(estimates!.correlations, axis).map(([name, row]) =>
      [name, Object.fromEntries(renamed(row, axis))] as const
    )
  );
  const independent = Object.fromEntries(rows.map(([name]) => [name, 0]));
  return {
    parameters: Object.fromEntries(
      fits.flatMap(({ estimates }, axis) => renamed(estimates!.parameters, axis)),
    ),
    correlations: Object.fromEntries(rows.map(([name, row]) => [name, { ...independent, ...row }])),
    warnings: [],
  };
}

/** One model from those of the directions. */
export function joinDirections(fits: Identification[]): Identification {
  return {
    model: joinModels(fits),
    method: `${fits[0].method}, along each direction`,
    converged: fits.every(({ converged }) => converged),
    estimates: joinEstimates(fits),
    warnings: fits.flatMap(({ estimates, warnings = [] }, axis) =>
      [...estimates?.warnings ?? [], ...warnings].map((warning) => `Along ${"xyz"[axis]}: ${warning}`)
    ),
  };
}

/** Along a principal direction the anisotropic Jiles-Atherton model is the scalar one, so each is fitted alone. */
import { jilesAtherton, type JilesAthertonOptions } from "../materials/jiles_atherton/model.ts";
import type { Identification } from "./identification.ts";

/** One model from those of the directions. Its parameters are named as in "ms.x". */
export function joinDirections(fits: Identification[]): Identification {
  const names = Object.keys(fits[0].estimates!.parameters);
  const lists = Object.fromEntries(
    names.map((name) => [name, fits.map(({ estimates }) => estimates!.parameters[name].value)]),
  );
  const renamed = <Entry>(entries: Record<string, Entry>, axis: number): [string, Entry][] =>
    Object.entries(entries).map(([name, entry]) => [`${name}.${"xyz"[axis]}`, entry]);
  const rows = fits.flatMap(({ estimates }, axis) =>
    renamed(estimates!.correlations, axis).map(([name, row]) =>
      [name, Object.fromEntries(renamed(row, axis))] as const
    )
  );
  const independent = Object.fromEntries(rows.map(([name]) => [name, 0]));
  return {
    model: jilesAtherton(lists as unknown as JilesAthertonOptions),
    method: `${fits[0].method}, along each direction`,
    converged: fits.every(({ converged }) => converged),
    estimates: {
      parameters: Object.fromEntries(
        fits.flatMap(({ estimates }, axis) => renamed(estimates!.parameters, axis)),
      ),
      correlations: Object.fromEntries(rows.map(([name, row]) => [name, { ...independent, ...row }])),
      warnings: [],
    },
    warnings: fits.flatMap(({ estimates, warnings = [] }, axis) =>
      [...estimates!.warnings, ...warnings].map((warning) => `Along ${"xyz"[axis]}: ${warning}`)
    ),
  };
}

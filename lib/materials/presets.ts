import { readChoice } from "../numerics/arguments.ts";
import { MU0 } from "../numerics/constants.ts";
import {
  jilesAtherton,
  type JilesAthertonOptions,
  type JilesAthertonParameters,
} from "./jiles_atherton/model.ts";
import type { Model } from "./model.ts";

const GUERIN = "C. Guérin, K. Jacques, R. V. Sabariego, P. Dular, C. Geuzaine and J. Gyselinck, " +
  "Using a Jiles-Atherton vector hysteresis model for isotropic magnetic materials with the FEM, " +
  "Newton-Raphson method and relaxation procedure";
const BASTOS = "Bastos et al., IEEE Transactions on Magnetics 50(2), 2014";
const GYSELINCK = "J. Gyselinck, L. Vandevelde, J. Melkebeek and P. Dular, COMPEL 23(4), 959-967, 2004";

const PRESETS = {
  "FeSi": { ms: 1.1455e6, a: 59, k: 99, c: 0.55, alpha: 1.3e-4, source: GUERIN },
  "car-body": { ms: 1.5441e6, a: 672.919, k: 1138.68, c: 0.78054, alpha: 1.0648e-3, source: GUERIN },
  "M330-50A": { ms: 1.28e6, a: 26.1, k: 52.3, c: 0.13, alpha: 7.45e-5, source: GUERIN },
  "team32-rolling": { ms: 1.33e6, a: 172.856, k: 232.652, c: 0.652, alpha: 417e-6, source: BASTOS },
  "team32-transverse": { ms: 1.31e6, a: 233.78, k: 374.975, c: 0.736, alpha: 562e-6, source: BASTOS },
  // Anisotropic, with the rolling direction along x.
  "team32": {
    ms: [1.33e6, 1.31e6],
    a: [172.856, 233.78],
    k: [232.652, 374.975],
    c: [0.652, 0.736],
    alpha: [417e-6, 562e-6],
    source: BASTOS,
  },
  "gyselinck-2004": { ms: 2.1 / MU0, a: 50, k: 82, c: 0.1, alpha: 82 * MU0 / 2.1, source: GYSELINCK },
} satisfies Record<string, JilesAthertonOptions>;

/** The name of a published parameter set. */
export type PresetName = keyof typeof PRESETS;

/**
 * A published parameter set as a model, with its `source`. `presets()` lists them.
 *
 * @example
 * ```ts
 * preset("M330-50A").source;
 * ```
 */
export function preset(name: PresetName): Model<JilesAthertonParameters> {
  readChoice(name, Object.keys(PRESETS), "preset: the name");
  return jilesAtherton({ ...PRESETS[name], name });
}

/**
 * All the published parameter sets, as models.
 *
 * @example
 * ```ts
 * presets().map(({ name }) => name);
 * ```
 */
export function presets(): Model<JilesAthertonParameters>[] {
  return (Object.keys(PRESETS) as PresetName[]).map(preset);
}

import type { Material } from "../../materials/contract.ts";
import type { Form } from "../../materials/jiles_atherton/coefficients.ts";
import type { Loop } from "../../measurement/loop.ts";
import { type Family, type Scales, scalesOf } from "../family.ts";
import { jilesAthertonFamily } from "./jiles_atherton.ts";
import { laminationFamily } from "./lamination.ts";
import { playFamily } from "./play.ts";
import {
  brauerFamily,
  frohlichFamily,
  langevinFamily,
  linearFamily,
  magnetFamily,
  rayleighFamily,
} from "./simple.ts";

/** Names a family. It is plain data, which can be sent to a worker, unless `material` is a model. */
export interface FamilySpec {
  kind: string;
  form?: Form;
  terms?: number;
  pinning?: number[];
  material?: string | Material;
  thickness?: number;
}

export const STATIC_FAMILIES: Record<
  string,
  { keys: string[]; make(scales: Scales, spec: FamilySpec): Family }
> = {
  "jiles-atherton": { keys: ["form"], make: (scales, { form }) => jilesAthertonFamily(scales, form) },
  play: { keys: ["pinning"], make: (scales, { pinning }) => playFamily(scales, pinning) },
  rayleigh: { keys: [], make: rayleighFamily },
  langevin: { keys: ["terms"], make: (scales, { terms }) => langevinFamily(scales, terms) },
  frohlich: { keys: [], make: frohlichFamily },
  brauer: { keys: [], make: brauerFamily },
  linear: { keys: [], make: linearFamily },
  magnet: { keys: [], make: magnetFamily },
};

export function familyOf(spec: FamilySpec, loops: readonly Loop[]): Family {
  const { kind, material = "jiles-atherton", thickness } = spec;
  if (kind !== "lamination") return STATIC_FAMILIES[kind].make(scalesOf(loops), spec);
  if (typeof material !== "string") return laminationFamily(loops, material, thickness);
  // The slowest loops are the best guide to the static model's width.
  const slowest = Math.min(...loops.map(({ frequency }) => frequency!)),
    { hPeak, bPeak, mPeak } = scalesOf(loops);
  const scales = {
    ...scalesOf(loops.filter(({ frequency }) => frequency! < 1.5 * slowest)),
    hPeak,
    bPeak,
    mPeak,
  };
  return laminationFamily(loops, STATIC_FAMILIES[material].make(scales, spec), thickness);
}

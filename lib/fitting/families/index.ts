import type { Form } from "../../materials/jiles_atherton/coefficients.ts";
import type { Loop } from "../../measurement/loop.ts";
import { type Family, scalesOf } from "../family.ts";
import { jilesAthertonFamily } from "./jiles_atherton.ts";

/** Names a family in plain data, which can be sent to a worker. */
export interface FamilySpec {
  kind: string;
  form?: Form;
}

export function familyOf(spec: FamilySpec, loops: readonly Loop[]): Family {
  return jilesAthertonFamily(scalesOf(loops), spec.form);
}

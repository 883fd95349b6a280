import { checkKeys, NOT_NEGATIVE, type Range, readNumber } from "../numerics/arguments.ts";
import { Curve } from "../numerics/curve.ts";
import type { Quantity } from "../numerics/units.ts";
import type { Material } from "./contract.ts";
import { type Description, DESCRIPTION_KEYS, Model, readMaterial, typicalFieldOf } from "./model.ts";
import { withRateField } from "./rate_law.ts";

/** A thickness of 0.1 or more is surely in millimetres. */
export const THICKNESS: Range = { above: 0, below: 0.1 };

/** Below this rate in T/s the excess field turns linear, which keeps its tangent finite. */
const CREEP_RATE = 1e-6;

/** classical·r + excess·sign(r)·√|r| at the rate r = dB/dt (Bertotti, 1988). */
export class EddyField extends Curve {
  constructor(readonly classical: number, readonly excess: number) {
    super();
  }

  at(rate: number): void {
    const squared = rate * rate + CREEP_RATE * CREEP_RATE;
    const secant = this.excess / Math.sqrt(Math.sqrt(squared));
    this.value = (this.classical + secant) * rate;
    this.slope = this.classical + secant * (1 - 0.5 * rate * rate / squared);
  }
}

/** A material's own law, and the eddy field that `lamination` adds to it, if any. */
export function splitLamination(material: Material): { inner: Material; eddyField?: EddyField } {
  return sheets.get(material) ?? { inner: material };
}

const sheets = new WeakMap<Material, { inner: Material; eddyField: EddyField }>();

/** The sheet of {@linkcode lamination}. */
export interface LaminationOptions extends Description {
  thickness?: Quantity;
  conductivity?: Quantity;
  classical?: Quantity;
  excess?: number;
}

/**
 * Any material as a thin sheet with eddy currents: H = H_material(B) + σd²/12·dB/dt + C·sign(dB/dt)·√|dB/dt|.
 * It holds while the sheet is thinner than the skin depth. The field lies in the plane of the sheet.
 *
 * @param options.thickness d in m.
 * @param options.conductivity σ in S/m.
 * @param options.classical σd²/12 in S·m, in place of those two.
 * @param options.excess Bertotti's C in (A/m)/√(T/s). Default 0.
 * @example
 * ```ts
 * const sheet = lamination(preset("M330-50A"), { thickness: "0.5 mm", conductivity: "2.03 MS/m", excess: 0.6 });
 * steadyLoop(sheet, { bPeak: 1.5, frequency: 50 }).loss;
 * ```
 */
export function lamination(
  material: Material,
  options: LaminationOptions,
): Model<
  { material: Material; thickness?: number; conductivity?: number; classical?: number; excess: number }
> {
  readMaterial(material, "lamination: the material");
  const lumped = options?.classical !== undefined;
  checkKeys(options, [
    ...lumped ? [] : ["thickness", "conductivity"],
    "classical",
    "excess",
    ...DESCRIPTION_KEYS,
  ], "lamination");
  const sheet = lumped
    ? { classical: readNumber(options.classical, "S m", "lamination: classical", NOT_NEGATIVE) }
    : {
      thickness: readNumber(options.thickness, "m", "lamination: thickness", THICKNESS),
      conductivity: readNumber(options.conductivity, "S/m", "lamination: conductivity", NOT_NEGATIVE),
    };
  const excess = readNumber(options.excess ?? 0, "", "lamination: excess", NOT_NEGATIVE);
  const classical = sheet.classical ?? sheet.conductivity * sheet.thickness ** 2 / 12;
  const model = new Model({
    kind: "lamination",
    parameters: { material, ...sheet, excess },
    units: { thickness: "m", conductivity: "S/m", classical: "S m", excess: "(A/m)/√(T/s)" },
    rateDependent: true,
    input: "b",
    saturationField: material.saturationField,
    typicalField: typicalFieldOf(material),
    law: (law) => withRateField(material.law({ ...law, input: "b" }), new EddyField(classical, excess), law),
  }, options);
  sheets.set(model, { inner: material, eddyField: new EddyField(classical, excess) });
  return model;
}

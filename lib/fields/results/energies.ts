import { createStep, type Dimension } from "../../materials/contract.ts";
import { dot } from "../../numerics/arrays.ts";
import { inverse } from "../../numerics/dense.ts";
import { lineRule } from "../../numerics/quadrature.ts";
import type { MagneticPart } from "../methods/method.ts";
import type { Coupled } from "../system/equations.ts";
import { fieldsAt, type State } from "../system/state.ts";

/** The knee of a saturated point lies near the end of its way, so the pieces shrink towards there, or towards the start. */
const PIECES = [0, 0.5, 0.75, 0.875, 0.94, 0.97, 1], RULE = lineRule(4);

/** ∫H·dB and ∫B·dH over a part, along the straight way from no field, or from no H in a magnet. */
export function energiesOf(coupled: Coupled, part: MagneticPart, state: State): [number, number] {
  const term = coupled.termOf.get(part)!,
    { volumes, dimension } = part.points,
    byB = coupled.terms.input === "b";
  const fields = new Float64Array(2 * dimension),
    unturned = { ...part, angles: undefined },
    b = fields.subarray(0, dimension),
    h = fields.subarray(dimension);
  const step = createStep(dimension as Dimension, "law" in term ? term.law.stateSize : 0),
    input = byB ? b : h;
  const lookup = { ...coupled, termOf: new Map([[unturned, term]]) };
  Object.assign(step, { trial: null, needsTangent: false });
  const permeability = "law" in term ? undefined : byB ? inverse(term.tensor, dimension)! : term.tensor;
  let energy = 0, product = 0;
  for (let point = 0; point < volumes.length; point++) {
    fieldsAt(lookup, unturned, state, point, fields);
    const both = dot(b, h);
    let density = both / 2;
    if ("law" in term) {
      let integral = 0;
      for (let n = 1; n < PIECES.length; n++) {
        RULE.points.forEach(([, s], q) => {
          const width = PIECES[n] - PIECES[n - 1],
            share = PIECES[n - 1] + s * width,
            along = byB ? share : (1 - share) ** 3;
          for (let i = 0; i < dimension; i++) step.input[i] = along * input[i];
          term.law.update(step);
          integral += width * RULE.weights[q] * (byB ? 1 : 3 * (1 - share) ** 2) * dot(step.output, input);
        });
      }
      density = byB ? integral : both - integral;
    } else if (term.offset) {
      density = permeability!.reduce((total, entry, k) =>
        total + entry * h[Math.floor(k / dimension)] * h[k % dimension], 0) / 2;
    }
    energy += volumes[point] * density;
    product += volumes[point] * both;
  }
  return [energy, product - energy];
}

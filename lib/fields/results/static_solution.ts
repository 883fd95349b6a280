import { createStep } from "../../materials/contract.ts";
import { checkKeys } from "../../numerics/arguments.ts";
import { dot, sum } from "../../numerics/arrays.ts";
import { ConvergenceError } from "../../numerics/errors.ts";
import type { Iterate } from "../../numerics/newton/iteration.ts";
import { lineRule } from "../../numerics/quadrature.ts";
import type { MagneticPart } from "../methods/method.ts";
import type { StaticOutcome } from "../studies/static.ts";
import type { Coupled } from "../system/equations.ts";
import { accountsOf, totalOf } from "../system/ledger.ts";
import { ReducedMatrix } from "../system/reduced_matrix.ts";
import { freeUnknowns } from "../system/constraints.ts";
import { fieldsAt, type State } from "../system/state.ts";
import { System } from "../system/system.ts";
import { combine } from "../system/terms.ts";
import { Losses } from "./losses.ts";
import { type Inner, innerOf, Snapshot } from "./solution.ts";

/** The knee of a saturated point lies near the end of its way, so the pieces shrink towards there, or towards the start. */
const PIECES = [0, 0.5, 0.75, 0.875, 0.94, 0.97, 1], RULE = lineRule(4);

/** ∫H·dB and ∫B·dH over a part, along the straight way from no field, or from no H in a magnet. */
function energiesOf(coupled: Coupled, part: MagneticPart, state: State): [number, number] {
  const term = coupled.termOf.get(part)!, { volumes } = part.points, byB = coupled.terms.input === "b";
  const fields = new Float64Array(4),
    unturned = { ...part, angles: undefined },
    b = fields.subarray(0, 2),
    h = fields.subarray(2);
  const step = createStep(2, "law" in term ? term.law.stateSize : 0), input = byB ? b : h;
  const lookup = { ...coupled, termOf: new Map([[unturned, term]]) };
  Object.assign(step, { trial: null, needsTangent: false });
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
          for (let i = 0; i < 2; i++) step.input[i] = along * input[i];
          term.law.update(step);
          integral += width * RULE.weights[q] * (byB ? 1 : 3 * (1 - share) ** 2) * dot(step.output, input);
        });
      }
      density = byB ? integral : both - integral;
    } else if (term.offset) {
      const [hx, hy] = h, [a, c, , d] = term.tensor;
      density =
        (byB ? (d * hx * hx - 2 * c * hx * hy + a * hy * hy) / (a * d - c * c) : both - dot(h, term.offset)) /
        2;
    }
    energy += volumes[point] * density;
    product += volumes[point] * both;
  }
  return [energy, product - energy];
}

/** The result of a static study. */
export class StaticSolution extends Snapshot {
  readonly iterations: number;
  readonly history: Iterate[];
  readonly converged: boolean;
  #energies?: number[];
  readonly #matrices = new Map<boolean, ReducedMatrix>();

  constructor(inner: Inner, outcome: StaticOutcome) {
    super(inner);
    this.iterations = outcome.iterations;
    this.history = outcome.history;
    this.converged = !outcome.failure;
  }

  #energy(n: number): number {
    const { readings: { coupled }, states } = innerOf(this);
    if (!this.#energies) {
      const parts = coupled.field.magnetic.map((part) => energiesOf(coupled, part, states[0]));
      this.#energies = [0, 1].map((k) => sum(parts.map((both) => both[k])));
    }
    return this.#energies[n];
  }

  /** ∫∫H·dB in J. */
  get energy(): number {
    return this.#energy(0);
  }

  /** ∫∫B·dH in J. Its slope with a displacement, at constant currents, is the force. */
  get coenergy(): number {
    return this.#energy(1);
  }

  losses(): Losses {
    const { readings, powers } = innerOf(this), accounts = accountsOf(readings.coupled);
    return new Losses(accounts, accounts.map((account) => totalOf(powers!, account)));
  }

  #matrix(incremental: boolean): ReducedMatrix {
    const { readings: { coupled: { terms } }, states } = innerOf(this), system = new System(terms);
    system.x.set(states[0].x);
    system.materials.forEach(({ memory }, n) => memory.set(innerOf(this).memories?.[n] ?? []));
    system.evaluateMaterials();
    const free = freeUnknowns(
      system.size,
      terms.held,
      terms.anchors,
      (unknown) => unknown < system.fieldSize,
    );
    const matrix = new ReducedMatrix(system.pattern, free, terms.kinds),
      values = new Float64Array(system.pattern.columns.length);
    system.matrix(incremental ? "newton" : "picard", Infinity, values);
    if (matrix.factorise(values)) return matrix;
    throw new ConvergenceError(
      "inductance: the field's matrix is singular at this solution. Check that each material's B rises with H.",
    );
  }

  /**
   * In H: the linkage of one winding for each ampere in another, by default itself. The permeabilities are frozen as
   * they are, or with `incremental` are the slopes that a small further current meets.
   */
  inductance(
    name: string,
    other: string | { incremental?: boolean } = name,
    options: { incremental?: boolean } = {},
  ): number {
    if (typeof other === "object") return this.inductance(name, name, other);
    checkKeys(options, ["incremental"], "inductance");
    const { readings } = innerOf(this),
      [linked, fed] = [name, other].map((winding) => readings.branch(winding, "inductance", true).linkage!);
    const incremental = Boolean(options.incremental), load = new Float64Array(this.unknowns);
    if (!this.#matrices.has(incremental)) this.#matrices.set(incremental, this.#matrix(incremental));
    fed.forEach((weight, unknown) => load[unknown] = weight);
    return combine(linked, this.#matrices.get(incremental)!.solveWhole(load));
  }
}

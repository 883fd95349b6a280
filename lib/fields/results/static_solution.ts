import { checkKeys } from "../../numerics/arguments.ts";
import { dot, sum } from "../../numerics/arrays.ts";
import { ConvergenceError, InputError } from "../../numerics/errors.ts";
import type { Iterate } from "../../numerics/newton/iteration.ts";
import { addProduct } from "../../numerics/sparse/pattern.ts";
import type { FieldsOf } from "../methods/method.ts";
import { fieldsAt } from "../system/state.ts";
import type { StaticOutcome } from "../studies/static.ts";
import { freeUnknowns } from "../system/constraints.ts";
import { accountsOf, totalOf } from "../system/ledger.ts";
import { ReducedMatrix } from "../system/reduced_matrix.ts";
import { System } from "../system/system.ts";
import { boundOf, combine } from "../system/terms.ts";
import { energiesOf } from "./energies.ts";
import { Losses } from "./losses.ts";
import { type Inner, innerOf, Snapshot } from "./solution.ts";
import { errorIndicators, relativeError } from "./volume/estimate.ts";

/** One mesh of an adaptive solution. */
export interface Refinement {
  cells: number;
  unknowns: number;
  energy: number;
  estimate: number;
}

/** The factors, and the whole matrix's column for each winding whose current is a field's unknown. */
interface Frozen {
  matrix: ReducedMatrix;
  columns: Map<number, Float64Array>;
}

/** The result of a static study. */
export class StaticSolution<D extends 2 | 3 = 2> extends Snapshot<D> {
  readonly iterations: number;
  readonly history: Iterate[];
  readonly converged: boolean;
  /** The meshes on the way to this one, which is the last, if it was solved with `adapt`. */
  readonly refinements: Refinement[] = [];
  #energies?: number[];
  readonly #matrices = new Map<boolean, Frozen>();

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
      const currents = new Map(
        coupled.circuit.branches.map(({ branch, current }) => [branch, states[0].x[current]]),
      );
      const fields = new Float64Array(6),
        fieldsOf: FieldsOf = (part, point) => fieldsAt(coupled, part, states[0], point, fields);
      const extra = coupled.field.extraEnergy?.(states[0].x, ({ branch }) =>
        currents.get(branch)!, fieldsOf) ?? 0;
      this.#energies = [0, 1].map((k) => extra + sum(parts.map((both) => both[k])));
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

  /** The estimated error of the field in the energy norm, as a share of it. It errs on the high side, about threefold. */
  estimate(): number {
    const { readings, states } = innerOf(this);
    return relativeError(errorIndicators(readings, states[0]), this);
  }

  losses(): Losses {
    const { readings, powers } = innerOf(this), accounts = accountsOf(readings.coupled);
    return new Losses(accounts, accounts.map((account) => totalOf(powers!, account)));
  }

  #matrix(incremental: boolean): Frozen {
    const { readings: { coupled: { terms, field } }, states } = innerOf(this), system = new System(terms);
    if (field.solveStatic) {
      throw new InputError(
        'inductance: this method keeps no matrix. Divide the linkage by the current, or use method: "fem-bem".',
      );
    }
    system.x.set(states[0].x);
    if (terms.mover) system.place(system.x[terms.mover.position], 0);
    system.materials.forEach(({ memory }, n) => memory.set(innerOf(this).memories?.[n] ?? []));
    system.evaluateMaterials();
    const free = freeUnknowns(
      system.size,
      boundOf(terms),
      terms.anchors,
      (unknown) => unknown < system.fieldSize,
    );
    const matrix = new ReducedMatrix(system.pattern, free, terms, true, system),
      values = new Float64Array(system.pattern.columns.length);
    system.matrix(incremental ? "newton" : "picard", Infinity, values);
    const columns = new Map(Array.from(field.carriers?.values() ?? [], (carrier) => {
      const column = new Float64Array(system.size);
      addProduct(system.pattern, values, column.map((_, unknown) => Number(unknown === carrier)), column);
      return [carrier, column];
    }));
    if (matrix.factorise(values)) return { matrix, columns };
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
      [linked, fed] = [name, other].map((winding) => readings.branch(winding, "inductance", true));
    const incremental = Boolean(options.incremental), load = new Float64Array(this.unknowns);
    if (!this.#matrices.has(incremental)) this.#matrices.set(incremental, this.#matrix(incremental));
    const { matrix, columns } = this.#matrices.get(incremental)!;
    if (fed.carrier !== undefined) {
      const column = columns.get(fed.carrier)!;
      return column[linked.carrier!] - dot(columns.get(linked.carrier!)!, matrix.solveWhole(column));
    }
    fed.linkage!.forEach((weight, unknown) => load[unknown] = weight);
    return combine(linked.linkage!, matrix.solveWhole(load)) + (linked.linkage!.get(fed.current) ?? 0);
  }
}

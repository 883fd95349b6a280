import type { Orderings } from "./analysis.ts";
import { DirectSolver } from "./direct.ts";
import type { LinearSolver } from "./linear_solver.ts";
import { entriesIn } from "./matrix.ts";
import { type Pattern, restrict } from "./pattern.ts";
import type { Entries } from "./scaling.ts";

/** The direct solver for a singular matrix with a consistent right side. The unknowns that are not `kept` stay at zero. */
export class GaugedSolver implements LinearSolver {
  readonly direct: DirectSolver;
  readonly #part: ReturnType<typeof restrict>;

  constructor(
    private readonly pattern: Pattern,
    private readonly kept: Int32Array,
    trailing = 0,
    orderings?: Orderings,
  ) {
    this.#part = restrict(pattern, kept);
    this.direct = new DirectSolver(this.#part, trailing, orderings);
  }

  get singularAt(): number {
    return this.kept[this.direct.singularAt] ?? -1;
  }

  factorise({ values, imaginary }: Entries): boolean {
    const within = (whole: Float64Array): Float64Array => entriesIn(this.pattern, this.#part, whole);
    return this.direct.factorise({ values: within(values), imaginary: imaginary && within(imaginary) });
  }

  solve(vector: Float64Array): void {
    const { kept, pattern: { size } } = this,
      parts = vector.length / size,
      own = new Float64Array(parts * kept.length);
    for (let part = 0, n = 0; part < parts; part++) {
      for (let i = 0; i < kept.length; i++) own[n++] = vector[part * size + kept[i]];
    }
    this.direct.solve(own);
    vector.fill(0);
    for (let part = 0, n = 0; part < parts; part++) {
      for (let i = 0; i < kept.length; i++) vector[part * size + kept[i]] = own[n++];
    }
  }
}

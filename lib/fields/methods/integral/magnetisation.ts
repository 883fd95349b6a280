/**
 * φ = ψ[M(H₀ − ∇φ)], where ψ is the potential of the magnetisation at the nodes (Canova and Repetto, 2001). Each iteration
 * takes M as χ·H plus a remainder, through a point of the material's curve, and solves that linear problem.
 */
import { createStep, type Dimension, type Law, type Step } from "../../../materials/contract.ts";
import { addScaled, extent, peak, rms } from "../../../numerics/arrays.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Equations, Iteration } from "../../../numerics/newton/iteration.ts";
import { DirectSolver } from "../../../numerics/sparse/direct.ts";
import { addProduct, type Pattern, patternOf, slotOf } from "../../../numerics/sparse/pattern.ts";
import { iterate } from "../../system/nonlocal.ts";
import { addStiffness, fieldsOf, type Points, slotsOf } from "../../system/points.ts";
import { assemble } from "../../system/system.ts";
import { isotropicTerm } from "../../system/terms.ts";
import type { MagneticPart } from "../method.ts";

interface Iron {
  points: Points;
  laws: Record<"h" | "b", Law>;
  steps: Record<"h" | "b", Step>;
  h: Float64Array;
  m: Float64Array;
  /** dM/dH on the curve, and as the iteration takes it. */
  tangents: Float64Array;
  slopes: Float64Array;
  /** M less χ·H. */
  remainder: Float64Array;
}

/** A fixed point takes a fresh constant after this many iterations. */
const SPAN = 20;

function multiplied(tensors: Float64Array, vectors: Float64Array, dimension: number): Float64Array {
  return vectors.map((_, k) => {
    let total = 0;
    for (let j = 0, first = k - k % dimension; j < dimension; j++) {
      total += tensors[k * dimension + j] * vectors[first + j];
    }
    return total;
  });
}

export class Magnetisation implements Equations {
  /** The products with the integral operator that each linear problem took. */
  readonly products: number[] = [];
  readonly #irons: Iron[];
  readonly #pattern: Pattern;
  readonly #laplacian: Float64Array;
  readonly #solver: DirectSolver;
  #scale = 0;
  /** Of the residual, where the remainders are not those at the present H. */
  #shift?: Float64Array;

  /** The first `size` entries of `x` are φ, and the rest are the sources. `reach` is the size of the whole. */
  constructor(
    readonly size: number,
    private readonly x: Float64Array,
    parts: MagneticPart[],
    private readonly potentialOf: (magnetisations: Float64Array[]) => Float64Array,
    private readonly settings: {
      scheme: "h" | "m";
      tolerance: number;
      reach: number;
      memories: Map<Points, Float64Array>;
    },
  ) {
    this.#irons = parts.map(({ points, medium: { material } }) => {
      const dimension = points.dimension as Dimension,
        count = points.volumes.length * dimension,
        tolerance = Math.min(1e-5, settings.tolerance / 10),
        memory = settings.memories.get(points);
      const [h, b] = (["h", settings.scheme === "m" ? "b" : "h"] as const).map((input) =>
        material.law({ input, dimension, tolerance, quick: true })
      );
      if (settings.scheme === "m" && memory?.some(Boolean)) {
        throw new InputError(
          'solve: the scheme "m" sets out from demagnetised iron. Leave out start or scheme.',
        );
      }
      const stepOf = ({ stateSize }: Law): Step =>
        Object.assign(
          createStep(dimension, stateSize),
          { trial: null, dt: Infinity },
          memory?.some(Boolean) && { committed: memory },
        );
      const [field, m, remainder, tangents, slopes] = [1, 1, 1, dimension, dimension].map((factor) =>
        new Float64Array(factor * count)
      );
      return {
        points,
        laws: { h, b },
        steps: { h: stepOf(h), b: stepOf(b) },
        h: field,
        m,
        remainder,
        tangents,
        slopes,
      };
    });
    const pattern = this.#pattern = patternOf(x.length, parts.map(({ points }) => points));
    this.#laplacian = assemble(parts.map(({ points }) => isotropicTerm(points, 1)), pattern);
    for (let n = 0; n < x.length; n++) {
      this.#laplacian[slotOf(pattern, n, n)] = n < size
        ? this.#laplacian[slotOf(pattern, n, n)] * (1 + 1 / size ** (2 / 3))
        : 1e30;
    }
    this.#solver = new DirectSolver(pattern, x.length - size);
  }

  get magnetisations(): Float64Array[] {
    return this.#irons.map(({ m }) => m);
  }

  #respond({ points: { dimension }, laws, steps: { h: step }, h, m, tangents }: Iron): void {
    for (let at = 0; at < h.length; at += dimension) {
      for (let i = 0; i < dimension; i++) step.input[i] = h[at + i];
      step.offset = step.committed.length > laws.h.stateSize ? at / dimension * laws.h.stateSize : 0;
      laws.h.update(step);
      for (let i = 0; i < dimension; i++) m[at + i] = step.output[i] / MU0 - h[at + i];
      for (let k = 0; k < dimension ** 2; k++) {
        tangents[at * dimension + k] = step.tangent[k] / MU0 - Number(k % (dimension + 1) === 0);
      }
    }
  }

  /** Sets φ to the solution for the slopes at H = 0, from which Newton's method climbs a saturating curve safely. */
  start(phi: Float64Array): void {
    this.x.fill(0, 0, this.size);
    for (const iron of this.#irons) {
      this.#respond(iron);
      iron.slopes.set(iron.tangents);
      iron.remainder.set(iron.m);
      iron.h = fieldsOf(iron.points, this.x);
    }
    this.#factorise();
    this.correct(this.potentialOf(this.#linear()).map((value) => -value), phi, this.settings.tolerance / 10);
  }

  #linear(): Float64Array[] {
    return this.#irons.map(({ slopes, h, remainder, points }) =>
      multiplied(slopes, h, points.dimension).map((value, k) => value + remainder[k])
    );
  }

  evaluate(phi: Float64Array, residual: Float64Array): number {
    this.x.set(phi);
    for (const iron of this.#irons) {
      iron.h = fieldsOf(iron.points, this.x);
      this.#respond(iron);
    }
    this.potentialOf(this.magnetisations).forEach((value, n) => residual[n] = phi[n] - value);
    this.#scale = Math.max(rms(phi), ...this.#irons.map(({ h }) => rms(h) * this.settings.reach));
    return rms(residual);
  }

  /** One χ for the region: the mean of the extreme slopes of B by H, or of H by B. */
  #constant({ tangents, points: { dimension } }: Iron): number {
    const [least, greatest] = extent(tangents.filter((_, k) => k % dimension ** 2 % (dimension + 1) === 0));
    return this.settings.scheme === "h"
      ? (least + greatest) / 2
      : 2 / (1 / (1 + least) + 1 / (1 + greatest)) - 1;
  }

  /** The M scheme corrects M and H together at a constant B, which needs no cut-off where M saturates. */
  #anchorAtFlux(
    { points: { dimension }, laws, steps: { b: step }, h }: Iron,
    linear: Float64Array,
  ): Float64Array[] {
    const flux = linear.map((value, k) => value + h[k]), own = h.slice();
    for (let at = 0; at < h.length; at += dimension) {
      for (let i = 0; i < dimension; i++) step.input[i] = MU0 * flux[at + i];
      laws.b.update(step);
      own.set(step.output, at);
    }
    return [own, flux.map((value, k) => value - own[k])];
  }

  linearise(method: Iteration, done: number): boolean {
    const byFlux = method === "polarisation" && this.settings.scheme === "m",
      fresh = method !== "polarisation" || done % SPAN === 0,
      before = this.#linear();
    this.#irons.forEach((iron, n) => {
      const { slopes, tangents, points: { dimension } } = iron,
        [h, m] = byFlux ? this.#anchorAtFlux(iron, before[n]) : [iron.h, iron.m];
      const constant = fresh && method !== "newton" ? this.#constant(iron) : 0;
      if (fresh) {
        slopes.set(
          tangents.map((value, k) =>
            method === "newton" ? value : k % dimension ** 2 % (dimension + 1) ? 0 : constant
          ),
        );
      }
      iron.remainder = multiplied(slopes, h, dimension).map((value, k) => m[k] - value);
    });
    this.#shift = byFlux
      ? this.potentialOf(this.#linear().map((own, n) => own.map((value, k) => this.#irons[n].m[k] - value)))
      : undefined;
    return !fresh || this.#factorise();
  }

  /** Within the iron, the equations are like those of finite elements divided by the Laplacian. */
  #factorise(): boolean {
    const values = this.#laplacian.slice();
    for (const { points, slopes } of this.#irons) {
      addStiffness(points, slopes, slotsOf(points, this.#pattern), values);
    }
    return this.#solver.factorise({ values });
  }

  correct(residual: Float64Array, correction: Float64Array, share = 1e-3): void {
    const whole = (own: Float64Array): Float64Array => {
      const full = new Float64Array(this.x.length);
      full.set(own);
      return full;
    };
    const right = residual.map((value) => -value);
    const eased = (own: Float64Array): Float64Array => {
      const image = new Float64Array(this.x.length);
      addProduct(this.#pattern, this.#laplacian, whole(own), image);
      this.#solver.solve(image);
      return image.subarray(0, this.size);
    };
    if (this.#shift) addScaled(right, this.#shift, -1);
    const { x, count } = iterate(
      (own) => {
        const change = eased(own), full = whole(change);
        return this.potentialOf(
          this.#irons.map(({ points, slopes }) =>
            multiplied(slopes, fieldsOf(points, full), points.dimension)
          ),
        ).map((value, n) => change[n] - value);
      },
      right,
      share,
    );
    this.products.push(count);
    correction.set(eased(x));
  }

  slope(): number {
    return 0;
  }

  error(residual: Float64Array): number {
    return peak(residual) && peak(residual) / (this.settings.tolerance * this.#scale);
  }
}

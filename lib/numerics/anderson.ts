import { addScaled } from "./arrays.ts";
import { solveInPlace } from "./dense.ts";

/** Anderson's acceleration (1965) of x ← P(x): the blend of the last images whose residuals cancel best. */
export class Anderson {
  #history: { image: Float64Array; residual: Float64Array }[] = [];

  constructor(private readonly depth: number) {}

  forget(): void {
    this.#history = [];
  }

  /** The next x, from P(x) and P(x) − x. `product` is the inner product in which the residuals are compared. */
  next(
    image: Float64Array,
    residual: Float64Array,
    product: (one: Float64Array, other: Float64Array) => number,
  ): Float64Array {
    const earlier = this.#history, count = earlier.length, result = image.slice();
    const changes = earlier.map((entry) => residual.map((value, i) => value - entry.residual[i]));
    const matrix = Float64Array.from(
      changes.flatMap((one, i) => changes.map((other, j) => product(one, other) * (i === j ? 1 + 1e-6 : 1))),
    );
    const weights = Float64Array.from(changes, (change) => product(change, residual));
    if (solveInPlace(matrix, weights, count)) {
      earlier.forEach((entry, n) => {
        addScaled(result, entry.image, weights[n]);
        addScaled(result, image, -weights[n]);
      });
    }
    this.#history = [...earlier, { image, residual }].slice(-this.depth);
    return result;
  }
}

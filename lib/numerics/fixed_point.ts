/**
 * The secant method for a slowly converging iteration x ← P(x), which is Anderson's method of depth one. It watches
 * a few numbers of x and says how far to extrapolate all of it.
 */
export class SecantAccelerator {
  /** The size of the last plain step, |P(x) − x|. */
  change = Infinity;
  /** The estimated distance to the fixed point. Infinite until the iteration is seen to contract. */
  distance = Infinity;
  /** The fixed point is near P(x) + `leap`·(P(x) − P(x before)). */
  leap = 0;
  readonly #lastX: number[] = [];
  readonly #lastImage: number[] = [];
  /** The longest leap in plain steps, which grows each time that it binds. */
  #reach = 10;

  observe(x: ArrayLike<number>, image: ArrayLike<number>): void {
    // Sums over the residual r = P(x) − x and the changes Δr, Δx and ΔP since the last call, which are NaN at the first.
    let rr = 0, rDr = 0, drDr = 0, drDx = 0, dpDp = 0;
    for (let i = 0; i < x.length; i++) {
      const r = image[i] - x[i],
        dx = x[i] - (this.#lastX[i] ?? NaN),
        dp = image[i] - (this.#lastImage[i] ?? NaN),
        dr = dp - dx;
      rr += r * r;
      rDr += r * dr;
      drDr += dr * dr;
      drDx += dr * dx;
      dpDp += dp * dp;
      this.#lastX[i] = x[i];
      this.#lastImage[i] = image[i];
    }
    this.change = Math.sqrt(rr);
    this.distance = Infinity;
    this.leap = 0;
    if (!(drDx < 0)) return;
    this.distance = this.change * Math.max(1, -drDx / drDr);
    const wanted = -rDr / drDr, longest = this.#reach * Math.sqrt(rr / dpDp);
    if (Math.abs(wanted) > longest) this.#reach *= 4;
    this.leap = Math.max(-longest, Math.min(longest, wanted)) || 0;
  }
}

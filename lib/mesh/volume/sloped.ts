import { ORIGIN, plus, times, type Vector } from "../../numerics/vector.ts";

/** A function's value with its gradient, which sums and products carry along. */
export class Sloped {
  constructor(readonly value: number, readonly gradient: Vector = ORIGIN) {}

  plus(other: Sloped, factor = 1): Sloped {
    return new Sloped(this.value + factor * other.value, plus(this.gradient, other.gradient, factor));
  }

  times(other: Sloped | number): Sloped {
    if (typeof other === "number") return new Sloped(this.value * other, times(this.gradient, other));
    return new Sloped(
      this.value * other.value,
      plus(times(this.gradient, other.value), other.gradient, this.value),
    );
  }
}

export const ONE: Sloped = new Sloped(1);

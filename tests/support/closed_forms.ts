import { Complex } from "../../lib/numerics/complex.ts";

/** (z/2)·I0(z)/I1(z) for z² = j·`size`, by its continued fraction. It is a round wire's impedance over its resistance. */
export function besselRatio(size) {
  let tail = new Complex(1e3);
  for (let n = 200; n >= 1; n--) tail = new Complex(2 * n).plus(new Complex(0, size).over(tail));
  return tail.times(0.5);
}

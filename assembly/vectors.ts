/** Operations on runs of consecutive numbers. */

/** y ← y − factor·x. */
export function subtractMultiple(y: usize, x: usize, count: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (; count >= 2; count -= 2, x += 16, y += 16) {
    v128.store(y, f64x2.relaxed_nmadd(v128.load(x), factors, v128.load(y)));
  }
  if (count) store<f64>(y, load<f64>(y) - factor * load<f64>(x));
}

export function dot(x: usize, y: usize, count: i32): f64 {
  let top = f64x2.splat(0), low = top;
  for (; count >= 4; count -= 4, x += 32, y += 32) {
    top = f64x2.relaxed_madd(v128.load(x), v128.load(y), top);
    low = f64x2.relaxed_madd(v128.load(x, 16), v128.load(y, 16), low);
  }
  top = f64x2.add(top, low);
  let sum = f64x2.extract_lane(top, 0) + f64x2.extract_lane(top, 1);
  for (; count > 0; count--, x += 8, y += 8) sum += load<f64>(x) * load<f64>(y);
  return sum;
}

/** Unlike `memory.copy`, this is quick for short runs. */
export function copy(to: usize, from: usize, count: i32): void {
  for (; count >= 2; count -= 2, from += 16, to += 16) v128.store(to, v128.load(from));
  if (count) store<f64>(to, load<f64>(from));
}

/** Multiplies by re + j·im. The imaginary parts lie `plane` bytes after the real ones; 0 means that there are none. */
export function scale(x: usize, count: i32, plane: usize, re: f64, im: f64): void {
  if (plane) {
    for (; count > 0; count--, x += 8) {
      const real = load<f64>(x), imaginary = load<f64>(x + plane);
      store<f64>(x, real * re - imaginary * im);
      store<f64>(x + plane, real * im + imaginary * re);
    }
    return;
  }
  const factors = f64x2.splat(re);
  for (; count >= 2; count -= 2, x += 16) v128.store(x, f64x2.mul(v128.load(x), factors));
  if (count) store<f64>(x, load<f64>(x) * re);
}
